"""Errors and warnings."""

import re
import warnings


class Error(ValueError):
    """A formula, a frame or a file was refused. `str(error)` draws the place under the formula.

    `kind` names the fault: "syntax", "name", "not_rational", "limit", "pole" and so on.
    `span` is the start and end, in characters, of the part of the formula at fault, or None.
    """

    __module__ = "polarform"

    def __init__(self, message: str, kind: str = "argument", span: tuple[int, int] | None = None) -> None:
        super().__init__(message)
        self.kind = kind
        self.span = span


class FileError(Error, OSError):
    """A file could not be written. Any earlier file of that name is left whole."""

    __module__ = "polarform"


class FormulaWarning(UserWarning):
    """Something was accepted that may not have been meant, or a constant had to be rounded."""

    __module__ = "polarform"


_KEYWORDS = [
    (r"`--let (\S+)=1`", r'`values={"\1": 1}`'),
    (r"`--limit (\w+)=(\d+)`", r'`limits={"\1": \2}`'),
    (r"`--(vars|project) (\S+)`", r'`\1="\2"`'),
    (r"`--degree (\S+,\S+)`", r"`degree=(\1)`"),
    (r"`--(degree|tolerance) (\S+)`", r"`\1=\2`"),
    (r"--let\b", "values"),
    (r"--limit\b", "limits"),
    (r"--(over|vars|triangle|transform|tolerance|unit|float)\b", r"\1"),
    (r"`nurbs --format json`", "`to_json()`"),
]


def _in_python_terms(drawn: str) -> str:
    """Puts keyword arguments in place of the command's options, outside the quoted formula."""

    def reword(line: re.Match[str]) -> str:
        text = line[0]
        for option, keyword in _KEYWORDS:
            text = re.sub(option, keyword, text)
        return text

    message = drawn.rstrip().partition(": ")[2]
    return re.sub(r"^ *(-->|= help:).*", reword, message, flags=re.MULTILINE)


def from_native(drawn: str, kind: str, span: tuple[int, int] | None) -> Error:
    """The native module calls this to make the exception that it raises."""
    return (FileError if kind == "io" else Error)(_in_python_terms(drawn), kind, span)


def warn(messages: list[str]) -> None:
    """Issues warnings at the line that called the caller."""
    for message in messages:
        warnings.warn(_in_python_terms(message), FormulaWarning, stacklevel=3)
