"""Formulas to export, each beside the same function written independently in NumPy."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

import polarform as pf


@dataclass
class Shape:
    text: str
    function: Callable
    keywords: dict = field(default_factory=dict)

    def net(self):
        return pf.net(self.text, **self.keywords)

    def at(self, *parameters):
        """The point at the formula's own parameters, padded to three coordinates."""
        point = np.broadcast_arrays(*self.function(*parameters))
        return np.stack(point + (0 * point[0],) * (3 - len(point)), axis=-1).astype(float)

    def at_nurbs(self, *parameters):
        """The point at the B-spline's parameters, which for a triangle run over the unit square."""
        if "triangle" not in self.keywords:
            return self.at(*parameters)
        (a, b), (r, s, t) = parameters, np.array(self.net().frame, float)
        return self.at(*(a * r[c] + (1 - a) * (b * s[c] + (1 - b) * t[c]) for c in (0, 1)))


def _sphere(u, v):
    w = u * u + v * v + 1
    return 2 * u / w, 2 * v / w, (w - 2) / w


def _enneper(u, v):
    return u - u**3 / 3 + u * v * v, v - v**3 / 3 + u * u * v, u * u - v * v


_SPHERE = "(2u, 2v, u^2 + v^2 - 1)/(u^2 + v^2 + 1)"
_ENNEPER = "u - u^3/3 + uv^2, v - v^3/3 + u^2v, u^2 - v^2"

CURVES = {
    "twisted-cubic": Shape("t, t^2, t^3", lambda t: (t, t * t, t**3), {"over": (-1, 2)}),
    "closed-curve": Shape("t^2 - 1, t^3 - t", lambda t: (t * t - 1, t**3 - t), {"over": (-1, 1)}),
    "arc-with-knots": Shape(
        "(1 - t^2, 2t)/(1 + t^2)",
        lambda t: ((1 - t * t) / (1 + t * t), 2 * t / (1 + t * t)),
        {"over": (-3, 5)},
    ),
    "backwards": Shape("t, 1/t, t^4", lambda t: (t, 1 / t, t**4), {"over": (3, "1/2")}),
    "graph": Shape("1/(1 + 25x^2)", lambda x: (x, 1 / (1 + 25 * x * x)), {"over": (-1, 1)}),
    "constant-graph": Shape("f(t) = 2", lambda t: (t, 2)),
}

SURFACES = {
    "enneper": Shape(_ENNEPER, _enneper, {"over": (-1, 1)}),
    "unequal-degrees": Shape(
        "u, v + u^3/4, 1/(2 + u + 3v^2)",
        lambda u, v: (u, v + u**3 / 4, 1 / (2 + u + 3 * v * v)),
        {"over": {"u": (0, 2), "v": ("1/3", -1)}},
    ),
    "inserted-knots": Shape(_SPHERE, _sphere, {"over": (-2, 2)}),
    "extrusion": Shape("u, u^2, v", lambda u, v: (u, u * u, v)),
    "collapsed-edge": Shape("uv, u, u v^2", lambda u, v: (u * v, u, u * v * v)),
    "closed-section": Shape("u^2 - 1, u^3 - u, v", lambda u, v: (u * u - 1, u**3 - u, v), {"over": (-1, 1)}),
    "plane-region": Shape("u + v^2, v - u^2/4", lambda u, v: (u + v * v, v - u * u / 4)),
    "graph": Shape("x^2 y/(1 + y^2)", lambda x, y: (x, y, x * x * y / (1 + y * y)), {"over": (-1, 2)}),
    "constant-direction": Shape("f(u, v) = u^2", lambda u, v: (u, v, u * u)),
    "triangle": Shape(_ENNEPER, _enneper, {"triangle": [(1, 0.25), (-0.5, 1), (0, -1)]}),
    "triangle-with-knots": Shape(_SPHERE, _sphere, {"triangle": [(3, -1), (-1, 3), (-2, -2)]}),
    "triangle-graph": Shape("1/(1 + u + v^2)", lambda u, v: (u, v, 1 / (1 + u + v * v)), {"triangle": True}),
    "high-triangle": Shape("u, v, (u - 2v)^7", lambda u, v: (u, v, (u - 2 * v) ** 7), {"triangle": True}),
}
