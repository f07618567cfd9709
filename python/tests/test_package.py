import copy
import json
import math
import multiprocessing
import os
import pickle
import subprocess
import sys
import sysconfig
import threading
from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pytest
import sympy

import polarform as pf

CIRCLE = "(1 - t^2, 2t)/(1 + t^2)"
SADDLE = "u, v, u^2 - v^2/3"


def test_the_shared_cases_hold(root):
    for line in (root / "tests" / "cases" / "core.jsonl").read_text().splitlines():
        case = json.loads(line)
        if "net" in case and not case["options"]:
            net = pf.net(case["formula"])
            assert net.points == [[F(x) for x in point] for point in case["net"]["points"]]
            assert net.weights == [F(weight) for weight in case["net"]["weights"]]


def test_parse_gives_monomial_maps():
    formula = pf.parse("u/2, a/(1 + uv)", values={"a": 3})
    assert (formula.parameters, formula.coordinates) == (("u", "v"), ("x", "y"))
    assert formula.numerators == [{(2, 1): F(1, 2), (1, 0): F(1, 2)}, {(0, 0): 3}]
    assert formula.denominator == {(1, 1): 1, (0, 0): 1}
    assert pf.parse(str(formula)) == formula


def test_every_stage_prints_its_snapshot_text(root):
    text = (root / "examples" / "rose.formula").read_text()
    stages = {
        "tree": pf.parse(text).tree,
        "formula": pf.parse(text),
        "plan": pf.compile(text),
        "net": pf.net(text),
    }
    for name, stage in stages.items():
        assert str(stage) == (root / "snapshots" / name / "rose.snap").read_text().split("---\n", 2)[2]


@pytest.mark.parametrize(
    "tenth",
    [
        0.1,
        F(1, 10),
        Decimal("0.10"),
        "1/10",
        "1e-1",
        np.float64(0.1),
        np.float32(0.1),
        np.array(0.1),
        sympy.Rational(1, 10),
    ],
)
def test_numbers_go_in_as_they_print(tenth):
    assert pf.net("a t", (0, tenth), values={"a": tenth}).points == [[0], [F(1, 100)]]
    assert pf.net("t")(tenth) == [F(1, 10)]


@pytest.mark.parametrize("bad", [math.nan, -math.inf, np.float32("inf"), Decimal("NaN"), sympy.oo])
def test_numbers_that_are_not_finite_are_errors(bad):
    with pytest.raises(pf.Error, match="not a finite number"):
        pf.net("t", (0, bad))


def test_numbers_pass_pythons_limit_on_digits():
    huge = F(10**6000 + 1, 3**13000)
    net = pf.net("t", (np.int8(0), huge))
    assert net.points[1] == [huge] and net(huge) == [huge] and pickle.loads(pickle.dumps(net)) == net


@pytest.mark.parametrize(
    "over",
    [
        {"u": (-1, 2), "v": (0, "1/2")},
        {"u": "-1..2", "v": np.array([0, 0.5])},
        [(-1, 2), (0, 0.5)],
        "u=-1..2, v=0..1/2",
    ],
)
def test_ranges(over):
    assert pf.net(SADDLE, over).frame == [[-1, 2], [0, F(1, 2)]]
    assert pf.compile(SADDLE).net(over) == pf.net(SADDLE, over)


def test_lists_and_sympy_are_formulas():
    u, v, x = sympy.symbols("u v x")
    expressions = [u, v, u**2 - v**2 / 3]
    for formula in (
        ["u  # across", "v", "u^2 - v^2/3"],
        expressions,
        sympy.Matrix(expressions),
        pf.parse(SADDLE),
    ):
        assert pf.net(formula) == pf.net(SADDLE)
    assert pf.net(sympy.Eq(x, 1 / (2 * u)), {u: (1, 2)}).points == [[F(1, 2)], [F(1, 4)]]
    assert pf.nurbs([sympy.cos(u), sympy.sin(u)], (0, sympy.pi)).exact


def test_sympy_keeps_its_meaning():
    t, e, u, v, uv = sympy.symbols("t e u v uv")
    assert pf.net([t / 3.0, t * 10**5000 / 7, -(sympy.Rational(2, 3) ** 2) / (1 + t) ** 0])[1] == [
        F(repr(1 / 3)),
        F(10**5000, 7),
        F(-4, 9),
    ]
    assert pf.net(e * t, values={e: 2})[1] == [2]
    for misread in (e * t, [u, v, uv], [2 * sympy.I, 1]):
        with pytest.raises(pf.Error):
            pf.nurbs(misread)


def test_doubles_are_correctly_rounded_and_shaped_like_the_net():
    net = pf.net("(u^3, v, 10^400 + uv)/(3*10^400 + v)", (0, "1/7"))
    with pytest.raises(pf.Error, match="too large"):
        net.weights_to_numpy()
    assert net.to_numpy().shape == (4, 2, 3)
    assert net.to_numpy().reshape(-1, 3).tolist() == [[float(x) for x in point] for point in net.points]
    assert pf.net(SADDLE, triangle=True).to_numpy(homogeneous=True).shape == (6, 4)


def test_nets_evaluate_exactly_at_numbers_and_in_doubles_over_arrays():
    us, vs = np.linspace(-1, 1, 5)[:, None], np.linspace(0, 2, 7)
    for shape in (
        pf.net(SADDLE),
        pf.net(SADDLE, triangle=True),
        pf.nurbs("(u, v, u^2 - v^2/3)(1 + u^2)/(1 + u^2)"),
    ):
        assert shape(0.5, "1/4") == [F(1, 2), F(1, 4), F(11, 48)]
        assert shape(us, vs)[..., 2] == pytest.approx(us**2 - vs**2 / 3)


def test_indexing():
    net = pf.net(SADDLE, triangle=True)
    assert [net[index] for index in net.indices] == net.points == list(net)
    assert pf.net(CIRCLE).weight(2) == 2
    with pytest.raises(IndexError):
        net[2, 1]


def test_polar_values():
    assert (
        pf.compile("t, t^2").polar(2, 5)
        == pf.compile("t, t^2").polar([2, 5], method="closed")
        == ([F(7, 2), 10], 1)
    )
    plan = pf.compile("u^2 v")
    assert plan.polar([2, 3], [5]).point == plan.polar([[2, 3], [5]], method="direct").point == [30]
    assert plan.polar((1, 0), (1, 0), (0, 1), triangle=True).homogeneous == [F(1, 3), 1]


def test_a_plan_keeps_the_frame_that_it_was_compiled_with():
    for keywords in (
        {"over": (2, 3)},
        {"triangle": True, "degree": 4},
        {"triangle": [(0, 0), (2, 0), (0, 2)]},
    ):
        assert pf.compile(SADDLE, **keywords).net() == pf.net(SADDLE, **keywords)
    assert pf.compile(SADDLE).net(triangle=True) == pf.net(SADDLE, triangle=True)


def test_many_frames_agree_with_the_exact_nets():
    plan, frames = pf.compile("(u, v, u^2 v)/(9 + u)"), np.random.default_rng(1).uniform(-2, 2, (11, 3, 2))
    boxes, triangles = plan.nets(frames[:, :2]), plan.nets(frames)
    for frame, box, triangle in zip(frames, boxes, triangles, strict=True):
        assert box == pytest.approx(np.array(plan.net(frame[:2]).homogeneous, float), abs=1e-12)
        assert triangle == pytest.approx(np.array(plan.net(triangle=frame).homogeneous, float), abs=1e-12)
    assert plan.nets(np.empty((0, 2, 2))).shape == (0, 6, 4)
    for bad in (np.zeros((4, 5)), [[[0, 1], [math.nan, 1]]]):
        with pytest.raises(pf.Error, match="frame"):
            plan.nets(bad)


def test_reshaping():
    net = pf.net(SADDLE)
    assert net.split(u=0.25) == [pf.net(SADDLE, {"u": ends}) for ends in ((0, 0.25), (0.25, 1))]
    assert len(net.split(0.5, 0.5)) == 4
    assert net.raise_degree((3, 4)) == pf.net(SADDLE, degree=(3, 4))
    assert net.project("z,x").points == pf.net("u^2 - v^2/3, u").points
    assert net.transform(np.diag([2, 1, 1, 2])).points == pf.net("u, v/2, u^2/2 - v^2/6").points


def test_an_error_has_the_drawn_message_the_kind_and_the_span_in_characters():
    with pytest.raises(ValueError, match=r"\^\^\^\^\^\^\^") as caught:
        pf.net("θ², sqrt(θ)")
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert (type(error), error.kind, error.span) == (pf.Error, "not_rational", (4, 11))
    with pytest.raises(pf.Error, match='values={"a": 1}'):
        pf.net("a*t")


def test_limits_can_be_raised():
    with pytest.raises(pf.Error, match='limits={"degree": 10000}'):
        pf.parse("t^6000")
    assert pf.compile("t^6000", limits={"degree": 6000}).degree == (6000,)


def test_a_file_that_cannot_be_written_is_an_os_error_too(tmp_path):
    with pytest.raises(OSError, match="cannot write") as caught:
        pf.net(CIRCLE).save(tmp_path / "missing" / "arc.step")
    assert isinstance(caught.value, pf.Error)
    assert pickle.loads(pickle.dumps(caught.value)).kind == "io"


def test_warnings_point_at_the_caller():
    with pytest.warns(pf.FormulaWarning, match="not used") as caught:
        pf.net("k = 2; t")
    assert caught[0].filename == __file__
    with pytest.warns(pf.FormulaWarning, match="not exact"):
        circle = pf.nurbs("cos t, sin t", (0, 2 * math.pi))
    assert not circle.exact and circle.points == pf.nurbs("cos t, sin t").points


def objects():
    plan = pf.compile("a u v", values={"a": 2}, triangle=True, degree=3, limits={"degree": 9})
    return [
        pf.parse(CIRCLE, (0, 2)),
        plan,
        pf.net(CIRCLE, (-1, 1)),
        pf.nurbs("cos t, sin t"),
        pf.plot(CIRCLE),
    ]


def test_objects_are_immutable_values():
    for one, same in zip(objects(), objects()):
        assert one == same == copy.deepcopy(one) and hash(one) == hash(same) and one != "something else"
        assert repr(one).startswith(f"<{type(one).__name__}")
        with pytest.raises(AttributeError):
            one._native = None
    net = pf.net(CIRCLE)
    net.points[0][0] = net.weights[0] = 7
    assert net.points[0][0] == net.weights[0] == 1 and net != pf.net(CIRCLE, (0, 2))


def test_version_1_pickles_open(root):
    assert pickle.loads((root / "tests" / "stored" / "objects-v1.pickle").read_bytes()) == objects()


LARGE = "(1 + 2u - 3v)^40, (u + v - 7)^40"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_threads_survive_a_fork():
    before = pf.net(LARGE, ("-1/3", "5/7"))
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.starmap_async(pf.net, [(LARGE, ("-1/3", "5/7"))] * 2).get(timeout=120) == [before] * 2


def test_long_calls_release_the_gil():
    plan, ran, order = pf.compile("(1 + 2u - 3v)^150"), threading.Event(), []
    thread = threading.Thread(target=lambda: ran.wait() and order.append("other thread"))
    interval = sys.getswitchinterval()
    # With no forced switches, the other thread runs only if the call lets go of the GIL.
    sys.setswitchinterval(1000)
    try:
        thread.start()
        ran.set()
        plan.net(("-1/3", "5/7"))
        order.append("call")
        thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert order == ["other thread", "call"]


def test_numpy_is_needed_only_by_those_who_call_it(tmp_path):
    script = f"""
import sys
sys.modules["numpy"] = None
import polarform as pf
net = pf.net({SADDLE!r})
net.save({str(tmp_path / "saddle.stl")!r})
print(net(1, 0)[2])
try:
    net.to_numpy()
except ImportError:
    print("no numpy")
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "1\nno numpy\n"


def test_jupyter_gets_a_table_and_a_picture():
    html = pf.net(CIRCLE)._repr_html_()
    assert "<svg" in html and "<tr><td>2</td><td>0</td><td>1</td><td>2</td></tr>" in html
    assert "<svg" in pf.nurbs("cos u, sin u, v")._repr_html_()
    assert "<svg" not in pf.net("t, t, t, t")._repr_html_()


def test_the_command_is_installed():
    command = os.path.join(sysconfig.get_path("scripts"), "polarform")
    assert subprocess.check_output([command, "net", CIRCLE], text=True) == str(pf.net(CIRCLE))
    assert subprocess.run([command, "net", "t +"], capture_output=True).returncode == 1


@pytest.mark.parametrize("keywords", [{"degree": 6}, {"triangle": True}, {"triangle": True, "degree": 4}])
def test_a_plan_brings_its_shape_and_degree(keywords):
    plan = pf.compile("u, v, u v^2", **keywords)
    assert pf.net(plan) == pf.compile(plan).net() == plan.net()
    assert pf.nurbs(plan) == plan.net().to_nurbs()
    assert pf.net(plan, over=(1, 2)) == plan.net(over=(1, 2))
    assert pf.net(pf.parse("t^5001", limits={"degree": 6000})).degree == (5001,)


@pytest.mark.parametrize("names", [("y2", "y_2"), ("theta", "θ"), ("t", "t"), ("t", "u+v"), ("t", "2t")])
def test_symbols_that_text_would_confuse_are_refused(names):
    import sympy

    with pytest.raises(pf.Error, match="rename"):
        pf.net(sympy.Symbol(names[0]) * sympy.Symbol(names[1], positive=True))


def test_a_piece_remembers_that_it_was_rounded():
    with pytest.warns(pf.FormulaWarning):
        piece = pf.nurbs("t, sqrt(3) t^2").pieces()[0]
    for net in [piece, piece.split(0.5)[0].raise_degree(3), pickle.loads(pickle.dumps(piece))]:
        assert not net.to_nurbs().exact
