"""Pictures."""

from __future__ import annotations

from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._input import Options
from ._value import Value

if TYPE_CHECKING:
    from ._geometry import Geometry

View: TypeAlias = str | tuple[float, float]
Style: TypeAlias = tuple[str | None, bool | None, bool, tuple[int, int] | None]


def style(view: View | None, net: bool | None, axes: bool, size: tuple[int, int] | None) -> Style:
    named = view if view is None or isinstance(view, str) else ",".join(str(float(angle)) for angle in view)
    points = None if size is None else (min(max(int(size[0]), 0), 9999), min(max(int(size[1]), 0), 9999))
    return named, None if net is None else bool(net), bool(axes), points


class Picture(Value):
    """A drawing of a curve or a surface, which shows itself in Jupyter. `plot` makes one."""

    __module__ = "polarform"
    __slots__ = ("_native", "_recipe")
    _native: _native.Picture
    _recipe: tuple[Geometry | tuple[str, tuple[Any, ...]], Style]

    def __init__(self, subject: Geometry | tuple[str, tuple[Any, ...]], style: Style) -> None:
        if isinstance(subject, tuple):
            native = _native.Picture(subject[0], Options(*subject[1]).native(), style)
        else:
            native = subject._native.plot(style)
        self._set(_native=native, _recipe=(subject, style))

    def to_svg(self) -> str:
        """The picture as SVG text."""
        return self._native.svg()

    def to_png(self) -> bytes:
        """The picture as the bytes of a PNG file."""
        return self._native.png()

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the picture as .svg or .png, by the path's extension."""
        self._native.save(path)

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def __repr__(self) -> str:
        subject = self._recipe[0]
        return f"<Picture of {subject[0][:80] if isinstance(subject, tuple) else subject!r}>"

    def __eq__(self, other: object) -> bool:
        return self.to_svg() == other.to_svg() if isinstance(other, Picture) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.to_svg())

    def _state(self) -> Any:
        return self._recipe

    def _restore(self, state: Any) -> None:
        Picture.__init__(self, *state)
