"""SymPy expressions as text that means the same. SymPy is imported only once one is in hand."""

import re
from collections.abc import Iterable
from typing import Any

from . import _native
from ._errors import Error


def text(expression: Any) -> str:
    """As `str` gives it, but with every digit of each number."""
    import sympy  # type: ignore[import-untyped]

    if expression.has(sympy.I):
        raise Error("a formula must be real, and this one has the imaginary unit", "not_rational")
    if getattr(expression, "is_Equality", False):
        return f"{text(expression.lhs)} = {text(expression.rhs)}"
    if getattr(expression, "is_Poly", False):
        expression = expression.as_expr()
    printer = sympy.printing.StrPrinter({"order": "none"})
    printer._print_Integer = lambda number: _native.digits(number.p)
    printer._print_Rational = lambda number: (
        _native.digits(number.p) + f"/{_native.digits(number.q)}" * (number.q > 1)
    )
    printer._print_Float = lambda number: repr(float(number)) if number._prec == 53 else str(number)
    return str(printer.doprint(expression))


def check_names(items: Iterable[Any], declarations: str) -> None:
    """Refuses a symbol that text would read as another, or as an undeclared constant or product."""
    symbols = sorted({symbol for item in items for symbol in getattr(item, "free_symbols", ())}, key=str)
    read_as: dict[str, Any] = {}
    for symbol in symbols:
        key = _native.name_key(str(symbol))
        if key is None:
            raise Error(f"the symbol `{symbol}` would not be read as one name; rename it", "ambiguous")
        if (other := read_as.setdefault(key, symbol)) is not symbol:
            raise Error(f"the symbols `{other}` and `{symbol}` would be read as one; rename one", "ambiguous")
    names = set(map(str, symbols))
    for name in sorted(names - set(re.findall(r"\w+", declarations))):
        is_product = 1 < len(name) == len(set(name)) and set(name) <= names | set("stuvxy")
        if is_product or name.lower() in ("e", "pi"):
            meaning = "a product" if is_product else "a constant"
            raise Error(
                f"the symbol `{name}` would be read as {meaning}; list it in `vars` or `values`", "ambiguous"
            )
