"""Formulas and plans: the stages between the text and a net."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from . import _input, _native
from ._errors import Error
from ._geometry import Net
from ._input import Number, Options, Ranges, Triangle
from ._value import Value

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray


class Formula(Value):
    """A formula multiplied out: a numerator for each coordinate, over one denominator.

    `parse` makes one. `str(formula)` is stable text that parses back to an equal formula.
    """

    __module__ = "polarform"
    __slots__ = ("_native", "_options", "_text")
    _native: _native.Formula
    _options: Options
    _text: str

    def __init__(self, text: str, options: Options) -> None:
        self._set(_native=_native.Formula(text, options.native()), _options=options, _text=text)

    @property
    def parameters(self) -> tuple[str, ...]:
        """The parameters' names, in order."""
        return tuple(self._native.parameters())

    @property
    def coordinates(self) -> tuple[str, ...]:
        """The coordinates' names, in order."""
        return tuple(self._native.coordinates())

    @property
    def numerators(self) -> list[dict[tuple[int, ...], Fraction]]:
        """For each coordinate, a dict from the parameters' exponents to the coefficient."""
        return [{tuple(exponents): c for exponents, c in terms} for terms in self._native.numerators()]

    @property
    def denominator(self) -> dict[tuple[int, ...], Fraction]:
        """The least common denominator, with coprime integer coefficients. It is 1 for a polynomial."""
        return {tuple(exponents): c for exponents, c in self._native.denominator()}

    @property
    def rational(self) -> bool:
        """Whether the denominator is other than 1."""
        return self._native.is_rational()

    @property
    def tree(self) -> str:
        """The syntax tree, as an indented outline."""
        return _native.Formula.tree(self._text, self._options.native())

    def __str__(self) -> str:
        return self._native.text()

    def __repr__(self) -> str:
        text = "; ".join(str(self).splitlines())
        return f"<Formula {text if len(text) < 200 else text[:190] + ' …'}>"

    def __eq__(self, other: object) -> bool:
        return self._native == other._native if isinstance(other, Formula) else NotImplemented

    def __hash__(self) -> int:
        return hash(str(self))

    def _state(self) -> Any:
        return self._text, tuple(self._options)

    def _restore(self, state: Any) -> None:
        Formula.__init__(self, state[0], Options(*state[1]))


class PolarValue(NamedTuple):
    """One value of the polar form. Where the weight is zero, the point is an undivided direction."""

    point: list[Fraction]
    weight: Fraction

    @property
    def homogeneous(self) -> list[Fraction]:
        """(w·x, w·y, …, w)."""
        return [x * (self.weight or 1) for x in self.point] + [self.weight]


PolarValue.__module__ = "polarform"


class Plan(Value):
    """A formula that is parsed and lowered once, for any number of frames.

    `compile` makes one. A plan in two parameters serves both rectangles and triangles; the shape that
    it was not compiled for is lowered on first use, at its lowest degree.
    """

    __module__ = "polarform"
    __slots__ = ("_formula", "_lowered")
    _formula: Formula
    _lowered: dict[bool, _native.Plan]

    def __init__(self, formula: Formula) -> None:
        own = _native.Plan(formula._native, formula._options.native())
        self._set(_formula=formula, _lowered={formula._options.triangle is not None: own})

    def _for(self, triangle: bool | None = None) -> _native.Plan:
        if triangle is None:
            triangle = self._formula._options.triangle is not None
        if triangle not in self._lowered:
            options = Options(triangle="" if triangle else None)
            self._lowered[triangle] = _native.Plan(self._formula._native, options.native())
        return self._lowered[triangle]

    @property
    def formula(self) -> Formula:
        """The formula that was lowered."""
        return self._formula

    @property
    def parameters(self) -> tuple[str, ...]:
        """The parameters' names, in order."""
        return self._formula.parameters

    @property
    def coordinates(self) -> tuple[str, ...]:
        """The coordinates' names, in order."""
        return self._formula.coordinates

    @property
    def shape(self) -> str:
        """The shape that it was compiled for: "curve", "rectangle", "box" or "triangle"."""
        return self._for().shape()

    @property
    def degree(self) -> tuple[int, ...]:
        """The degree in each parameter, or a triangle's one total degree."""
        return tuple(self._for().degree())

    def net(self, over: Ranges | None = None, *, triangle: Triangle | None = None) -> Net:
        """The exact net over these ranges or this triangle; by default, those it was compiled with."""
        if over is None and triangle is None:
            triangle = self._formula._options.triangle == "" or self._formula._options.triangle
        options = _input.options(over=over, triangle=triangle)._replace(limits=self._formula._options.limits)
        return Net(self._for(options.triangle is not None).net(self._formula._native, options.native()))

    def polar(
        self,
        *arguments: Number | Iterable[Any],
        method: Literal["sigma", "direct", "closed"] = "sigma",
        triangle: bool | None = None,
    ) -> PolarValue:
        """The polar value (blossom) at as many arguments as the degree.

        They are numbers for a curve, `polar(0, 1, 1)`; a list for each parameter of a rectangle or a box,
        `polar([0, 1], [1, 1])`; and points for a triangle, `polar((1, 0), (0, 1))`. They may also come
        together in one list.
        """
        plan = self._for(triangle)
        lists: list[Any] = [list(item) if _input.is_list(item) else item for item in arguments]  # type: ignore[arg-type]
        if len(lists) == 1 and isinstance(lists[0], list) and all(map(_input.is_list, lists[0])):
            lists = lists[0]
        if not any(map(_input.is_list, lists)) and plan.shape() == "curve":
            lists = [lists]
        return PolarValue(
            *plan.polar(_input.rows(item if _input.is_list(item) else [item] for item in lists), method)
        )

    def nets(self, frames: ArrayLike) -> NDArray[np.float64]:
        """The nets over many frames at once, in doubles. Needs NumPy.

        `frames` has the shape (n, parameters, 2) for boxes, or (n, 3, 2) for triangles. The result has the
        shape (n, points, coordinates + 1), and holds (w·x, w·y, …, w). It is not correctly rounded:
        docs/performance.md gives the bound on its error. A frame that is not finite is an error.
        """
        import numpy as np

        array = np.require(frames, np.float64, ["C", "A"])
        count = len(self.parameters)
        if count == 1 and array.shape[1:] == (2,):
            array = array[:, np.newaxis]
        is_triangle = count == 2 and array.shape[1:] == (3, 2)
        if not is_triangle and array.shape[1:] != (count, 2):
            wanted = f"(n, {count}, 2)" + (" or (n, 3, 2)" if count == 2 else "")
            raise Error(f"the frames have the shape {array.shape}, and need {wanted}", "frame")
        plan = self._for(is_triangle)
        nets = np.empty((len(array), plan.point_count(), len(self.coordinates) + 1))
        plan.nets(array.reshape(-1), nets.reshape(-1))
        return nets

    def __str__(self) -> str:
        return self._for().text()

    def __repr__(self) -> str:
        return (
            f"<Plan {self.shape} in {', '.join(self.parameters)}, degree {' × '.join(map(str, self.degree))}>"
        )

    def _key(self) -> tuple[object, ...]:
        return self._formula, self.degree, self._formula._options.triangle

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Plan) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def _state(self) -> Any:
        return self._formula

    def _restore(self, state: Any) -> None:
        Plan.__init__(self, state)
