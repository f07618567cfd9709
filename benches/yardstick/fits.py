"""Time proven fits beside CadQuery's unproven ones, then a spring as it grows: python fits.py"""

import json
import math
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import cadquery as cq

import polarform as pf
from compare import best_times

ROOT = Path(__file__).parents[2]
sys.path.append(str(ROOT / "python" / "tests"))
import measure  # noqa: E402

Case = dict[str, Any]
# Run in a process of its own, so that the peak is the fit's.
GROWTH = """
import sys, time, polarform as pf
peak = lambda: int(next(line for line in open("/proc/self/status") if "VmHWM" in line).split()[1]) / 1024
before, start = peak(), time.perf_counter()
spring = pf.nurbs(f"15cos t, 15sin t, 3t/(2pi); t = 0..{2 * int(sys.argv[1])}pi", tolerance=1e-4)
print(f"{spring.size[0]} | {(time.perf_counter() - start) * 1e3:.0f} ms | {peak() - before:.1f}", end="")
"""


def peer(case: Case) -> Callable[[], cq.Shape]:
    """CadQuery with its smoothing off, which is its more accurate setting."""
    box = measure.box_of(case["over"]).tolist()
    coordinates = ", ".join([*case["means"], "0"][:3])
    point = eval(f"lambda {', '.join(case['over'])}: ({coordinates})", vars(math).copy())
    settings = {"tol": case["tolerance"], "smoothing": None}
    if len(box) == 1:
        ((start, stop),) = box
        return lambda: (
            cq.Workplane().parametricCurve(point, start=start, stop=stop, makeWire=False, **settings).val()
        )
    (u0, u1), (v0, v1) = box

    def unit(a: float, b: float) -> tuple[float, ...]:
        return point(u0 + a * (u1 - u0), v0 + b * (v1 - v0))

    return lambda: cq.Workplane().parametricSurface(unit, N=40, **settings).val()


def peers_error(case: Case, shape: cq.Shape) -> float:
    if len(case["over"]) == 1:
        spline = shape._geomAdaptor().BSpline()
        poles, degree, knots = list(spline.Poles()), [spline.Degree()], [list(spline.KnotSequence())]
    else:
        spline = shape._geomAdaptor()
        poles = [
            spline.Pole(i + 1, j + 1) for i in range(spline.NbUPoles()) for j in range(spline.NbVPoles())
        ]
        degree = [spline.UDegree(), spline.VDegree()]
        knots = [list(spline.UKnotSequence()), list(spline.VKnotSequence())]
    nurbs = {"points": [pole.Coord() for pole in poles], "weights": [1] * len(poles), "knots": knots}
    nurbs |= {"degree": degree, "size": [len(axis) - n - 1 for axis, n in zip(knots, degree)]}
    formula = measure.formula_map([*case["means"], "0"][:3], list(case["over"]))
    return measure.distance(nurbs, formula, measure.box_of(case["over"]), case["tolerance"] / 10)


def race(case: Case) -> float:
    def ours() -> pf.Nurbs:
        return pf.nurbs(case["formula"], over=case["options"][1], tolerance=case["tolerance"])

    theirs = peer(case)
    mine, other = best_times(ours, theirs, seconds=1)
    points, miss = " × ".join(map(str, ours().size)), peers_error(case, theirs()) / case["tolerance"]
    times = f"{mine * 1e3:.2f} ms | {other * 1e3:.0f} ms | {other / mine:.1f}"
    print(f"| {case['name']} | {points} | {times} | {miss:,.1f} |", flush=True)
    return other / mine


def main() -> None:
    cases = map(json.loads, (ROOT / "tests" / "cases" / "fits.jsonl").read_text().splitlines())
    timed = [case for case in cases if case.get("timed")]
    for kind, parameters in (("curves", 1), ("surfaces", 2)):
        ratios = [race(case) for case in timed if len(case["over"]) == parameters]
        print(f"| **{kind}, geometric mean** | | | | **{geometric_mean(ratios):.1f}** | |")
    for turns in ("120", "1200"):
        print(f"| {turns} | {subprocess.check_output([sys.executable, '-c', GROWTH, turns], text=True)} |")


if __name__ == "__main__":
    main()
