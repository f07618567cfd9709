"""Write tests/cases/arb.jsonl, the Taylor coefficients by Arb that the enclosures are tested against.

pip install python-flint && python scripts/arb_table.py > tests/cases/arb.jsonl
"""

import json
import math
import random
from collections.abc import Callable

from flint import arb, arb_series, ctx

ctx.prec, ctx.cap = 1200, 12
ORDER = 8
Series = Callable[[arb_series], arb_series]


def sinh(t: arb_series) -> arb_series:
    return (t.exp() - (-t).exp()) / 2


def cosh(t: arb_series) -> arb_series:
    return (t.exp() + (-t).exp()) / 2


def atanh(t: arb_series) -> arb_series:
    return ((1 + t) / (1 - t)).log() / 2


ANYWHERE = [-37.5, -2.0, -1e-7, 0.0, 1e-30, 0.7, 3.0, 11.0]
POSITIVE = [1e-12, 0.01, 0.7, 1.0, 9.0, 1e8]
INSIDE = [-0.999999, -0.4, 0.0, 1e-9, 0.8]
ANGLES = [-4.7, 1e-8, 1.0, math.pi / 2, math.pi, 355.0, 1e7, 1e22]
FUNCTIONS: dict[str, tuple[Series, list[float]]] = {
    "sqrt(t)": (arb_series.sqrt, POSITIVE),
    "cbrt(-t)": (lambda t: -(t.log() / 3).exp(), POSITIVE),
    "t^-2.7": (lambda t: (t.log() * -27 / 10).exp(), POSITIVE),
    "t^pi": (lambda t: (t.log() * arb.pi()).exp(), POSITIVE),
    "t^t": (lambda t: (t * t.log()).exp(), POSITIVE[:-1]),
    "exp(t)": (arb_series.exp, [*ANYWHERE, -740.0, 690.0]),
    "ln(t)": (arb_series.log, POSITIVE),
    "log2(t)": (lambda t: t.log() / arb(2).log(), POSITIVE),
    "log10(t)": (lambda t: t.log() / arb(10).log(), POSITIVE),
    "sin(t)": (arb_series.sin, ANGLES),
    "cos(t)": (arb_series.cos, ANGLES),
    "tan(t)": (arb_series.tan, ANGLES),
    "cot(t)": (lambda t: t.cos() / t.sin(), ANGLES),
    "sec(t)": (lambda t: 1 / t.cos(), ANGLES),
    "csc(t)": (lambda t: 1 / t.sin(), ANGLES),
    "asin(t)": (arb_series.asin, INSIDE),
    "acos(t)": (arb_series.acos, INSIDE),
    "atan(t)": (arb_series.atan, ANYWHERE),
    "atan2(t, -1)": (lambda t: arb.pi() - t.atan(), POSITIVE),
    "sinh(t)": (sinh, ANYWHERE),
    "cosh(t)": (cosh, ANYWHERE),
    "tanh(t)": (lambda t: sinh(t) / cosh(t), ANYWHERE),
    "sech(t)": (lambda t: 1 / cosh(t), ANYWHERE),
    "asinh(t)": (lambda t: (t + (t * t + 1).sqrt()).log(), ANYWHERE),
    "acosh(t)": (lambda t: (t + (t * t - 1).sqrt()).log(), [1.000001, 1.5, 1e8]),
    "atanh(t)": (atanh, INSIDE),
    "hypot(t, 3)": (lambda t: (t * t + 9).sqrt(), ANYWHERE),
    "erf(t)": (arb_series.erf, ANYWHERE),
    "sinc(t)": (lambda t: t.sin() / t, [-37.5, -2.0, -1e-7, 0.0, 0.7, math.pi, 1e7]),
    "fresnelc(t)": (arb_series.fresnel_c, [*ANYWHERE, 1.6, 2.5, 4.2, 6.0, 300.0]),
    "fresnels(t)": (arb_series.fresnel_s, [*ANYWHERE, 1.6, 2.5, 4.2, 6.0, 300.0]),
}


def neighbours(ball: arb) -> list[float]:
    """The nearest double on each side."""
    nearest = float(ball)
    low = math.nextafter(nearest, -math.inf) if ball < nearest else nearest
    return [low, math.nextafter(nearest, math.inf) if ball > nearest else nearest]


def main() -> None:
    rng = random.Random(0)
    for text, (function, places) in FUNCTIONS.items():
        for at in [*places, rng.uniform(*places[1:3]), rng.uniform(*places[1:3])]:
            series = function(arb_series([at, 1]))
            taylor = [neighbours(series[k]) for k in range(ORDER + 1)]
            print(json.dumps({"formula": text, "at": at, "taylor": taylor}))


if __name__ == "__main__":
    main()
