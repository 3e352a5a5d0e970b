"""From a model's values to SymPy, and from SymPy to text. No user's text is ever parsed by it."""

from __future__ import annotations

import builtins
import keyword
from collections.abc import Iterable
from functools import reduce
from typing import Any

import sympy
from sympy.printing.str import StrPrinter

from faulttree.model.contents import Contents
from faulttree.model.notation import value_text
from faulttree.model.ordering import dependency_order
from faulttree.model.values import expressions, units
from faulttree.model.values.distribution_calls import is_uncertain
from faulttree.model.values.evaluation import Scope
from faulttree.model.values.expressions import Call, Name, Number, Value

_MAX_OPERATIONS = 200


def exact_number(value: float) -> Any:
    """The decimal that a float was written as, or the simple fraction that it stands for."""
    decimal = sympy.Rational(repr(float(value)))
    simple = decimal.limit_denominator(10**7)
    return simple if float(simple) == value and decimal.q > 10**12 else decimal


class Symbols:
    """A parameter stays a symbol unless it is made of other parameters. Times are in hours."""

    def __init__(self, contents: Contents, time: Any) -> None:
        self.time = time
        self.parameters = contents.definitions.parameters
        self.scope = Scope(self.parameters)
        self.known: dict[str, Any] = {}
        for name in dependency_order(self.parameters, self._parameters_in_definition):
            value = self.parameters[name].value
            self.known[name] = sympy.Symbol(name)
            if (self.parameters_in(value) or self.scope.is_timed(value)) and not is_uncertain(
                value
            ):
                derived = self.expression(value)
                if sympy.count_ops(derived) < _MAX_OPERATIONS:
                    self.known[name] = derived

    def _parameters_in_definition(self, name: str) -> list[Name]:
        return self.parameters_in(self.parameters[name].value)

    def parameters_in(self, value: Value) -> list[Name]:
        return expressions.names_among(value, self.parameters)

    def expression(self, value: Value) -> Any:
        if isinstance(value, Call) and value.function == "time":
            return self.time
        if isinstance(value, Name) and value.name in self.known:
            return self.known[value.name]
        if isinstance(value, Number) and value.unit in units.UNITS:
            return exact_number(value.magnitude) * exact_number(units.UNITS[value.unit][0])
        if isinstance(value, Call) and value.function in _OPERATIONS:
            args = [self.expression(arg) for arg in value.args]
            if (
                value.function != "**"
                or not args[0].is_number
                or not args[1].is_number
                or abs(args[1]) < 100
            ):
                return _OPERATIONS[value.function](*args)
        if isinstance(value, Call) and value.function in ("exp", "log", "sqrt", "expm1"):
            inner = self.expression(value.args[0])
            return (
                sympy.exp(inner) - 1
                if value.function == "expm1"
                else getattr(sympy, value.function)(inner)
            )
        if self.scope.is_timed(value) or self.parameters_in(value):
            return sympy.Symbol(value_text(value))  # It must not pass for a constant.
        return exact_number(self.scope.quantity(value).value)


_OPERATIONS: dict[str, Any] = {
    "+": sympy.Add,
    "-": lambda first, *others: first - sympy.Add(*others),
    "*": sympy.Mul,
    "/": lambda *args: reduce(lambda a, b: a / b, args),
    "**": sympy.Pow,
    "neg": lambda value: -value,
}


class _Printer(StrPrinter):  # type: ignore[misc]
    """Text that ``sympify`` reads back, also for names such as ``lambda``, ``E`` or ``a b``."""

    def _print_Symbol(self, symbol: Any) -> str:
        name: str = symbol.name
        taken = keyword.iskeyword(name) or hasattr(sympy, name) or hasattr(builtins, name)
        return name if name.isascii() and name.isidentifier() and not taken else f"Symbol({name!r})"


def text(expression: Any) -> str:
    return str(_Printer().doprint(expression))


def latex(expression: Any) -> str:
    symbols = {symbol: _latex_name(symbol) for symbol in expression.free_symbols}
    return str(sympy.latex(expression, symbol_names=symbols, mul_symbol=r"\,"))


def _latex_name(symbol: Any) -> str:
    name: str = symbol.name
    if name.isascii() and name.isalnum():
        own = str(sympy.latex(symbol))
        if len(name.rstrip("0123456789")) == 1 or own.split("_")[0] == "\\" + name.rstrip(
            "0123456789"
        ):
            return own
    escapes = {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}"} | {
        c: f"\\{c}" for c in "_%&#${}"
    }
    return r"\text{" + "".join(escapes.get(c, c) for c in name) + "}"


def sum_text(terms: Iterable[Any], as_latex: bool) -> str:
    """A sum in the order given, which SymPy itself would not keep."""
    result = ""
    for term in terms:
        negative = not term.is_Add and term.could_extract_minus_sign()
        body = (latex if as_latex else text)(-term if negative else term)
        body = f"({body})" if term.is_Add else body
        result += f" {'-' if negative else '+'} {body}" if result else "-" * negative + body
    return result or "0"
