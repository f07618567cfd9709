"""What every object of the package is: immutable, and pickled in a versioned form."""

from __future__ import annotations

from typing import Any, NoReturn

from ._errors import Error

PICKLE_VERSION = 1


class Value:
    __slots__ = ()

    def _set(self, **fields: object) -> None:
        for name, value in fields.items():
            object.__setattr__(self, name, value)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} cannot be changed")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} cannot be changed")

    def _state(self) -> Any:
        """Plain data from which `_restore` makes an equal object."""
        raise NotImplementedError

    def _restore(self, state: Any) -> None:
        raise NotImplementedError

    def __getstate__(self) -> tuple[int, Any]:
        return PICKLE_VERSION, self._state()

    def __setstate__(self, pickled: tuple[int, Any]) -> None:
        version, state = pickled
        if version != PICKLE_VERSION:
            raise Error(f"this pickle has format version {version}; upgrade polarform to open it", "format")
        self._restore(state)
