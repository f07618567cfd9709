"""Time `plan.nets` beside SciPy, and beside merely filling the output: python frames.py"""

import numpy as np
from scipy.interpolate import BPoly, PPoly

import polarform as pf
from compare import best_times
from workloads import dense

PIECES, DEGREE = 100_000, 10


def main() -> None:
    plan = pf.compile(dense("curve", DEGREE, rational=False, seed=0).text)
    breaks = np.linspace(-1, 1, PIECES + 1)
    frames = np.stack([breaks[:-1], breaks[1:]], axis=1)[:, np.newaxis]
    # SciPy is handed each piece's own Taylor coefficients, which polarform works out within its time.
    coefficients = [[[float(p.get((k,), 0)) for p in plan.formula.numerators]] for k in range(DEGREE, -1, -1)]
    whole = PPoly(np.array(coefficients), [0, 1])
    factorials = np.cumprod([1, *range(1, DEGREE + 1)])
    pieces = PPoly(np.stack([whole(breaks[:-1], k) / factorials[k] for k in range(DEGREE, -1, -1)]), breaks)

    nets = plan.nets(frames)
    if not np.allclose(nets[..., :3], BPoly.from_power_basis(pieces).c.transpose(1, 0, 2), rtol=0, atol=1e-9):
        raise SystemExit("the nets differ from SciPy's")
    runs = lambda: plan.nets(frames), lambda: BPoly.from_power_basis(pieces), lambda: np.full(nets.shape, 1.0)
    ours, scipy, fill = best_times(*runs, seconds=3)
    print(f"plan.nets {ours * 1e3:.1f} ms")
    print(f"SciPy     {scipy * 1e3:.1f} ms, {scipy / ours:.1f} times as long")
    print(f"filling   {fill * 1e3:.1f} ms, {fill / ours:.2f} times as long")


if __name__ == "__main__":
    main()
