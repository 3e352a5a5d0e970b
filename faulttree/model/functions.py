"""The operators and functions of values: their arguments, their units and their results."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

from faulttree.errors import InputError, suggest
from faulttree.model import numeric, units
from faulttree.model.numeric import Real
from faulttree.model.values import Call


class Quantity(NamedTuple):
    value: Real
    dimension: float = units.PLAIN


class Function(NamedTuple):
    compute: Callable[..., Real]
    dimension: Callable[[Call, Sequence[Quantity]], float]
    arity: int = 0
    """The number of arguments; 0 for one or more."""


def _alike(call: Call, args: Sequence[Quantity]) -> float:
    for arg in args:
        if arg.dimension != args[0].dimension:
            raise InputError(
                f"'{call.function}' cannot combine {units.describe(args[0].dimension)} "
                f"with {units.describe(arg.dimension)}",
                call.location,
                "give every term a unit of the same kind",
            )
    return args[0].dimension


def _product(call: Call, args: Sequence[Quantity]) -> float:
    return sum(arg.dimension for arg in args)


def _quotient(call: Call, args: Sequence[Quantity]) -> float:
    return args[0].dimension - _product(call, args[1:])


def _power(call: Call, args: Sequence[Quantity]) -> float:
    base, exponent = args
    if exponent.dimension or (base.dimension and not isinstance(exponent.value, float)):
        raise InputError("an exponent must be a fixed, plain number", call.location)
    return float(base.dimension and base.dimension * exponent.value)


def _folded(operation: Callable[[Real, Real], Real]) -> Callable[..., Real]:
    return lambda *args: reduce(operation, args)


def _minus(a: Real, b: Real) -> Real:
    return numeric.complement(b) if isinstance(a, float) and a == 1 else a - b


FUNCTIONS = {
    "+": Function(_folded(operator.add), _alike),
    "-": Function(_folded(_minus), _alike),
    "*": Function(_folded(operator.mul), _product),
    "/": Function(_folded(operator.truediv), _quotient),
    "**": Function(numeric.power, _power, 2),
    "neg": Function(operator.neg, _alike, 1),
}


def lookup(call: Call) -> Function:
    """The function of a call whose arguments fit it."""
    function = FUNCTIONS.get(call.function)
    if function is None:
        hint = suggest(call.function, FUNCTIONS)
        raise InputError(f"'{call.function}' is not a function of numbers", call.location, hint)
    if call.keywords:
        raise InputError(f"'{call.function}' takes no named arguments", call.location)
    if len(call.args) != (function.arity or max(len(call.args), 1)):
        raise InputError(
            f"'{call.function}' takes {function.arity or 'one or more'} argument(s), "
            f"not {len(call.args)}",
            call.location,
        )
    return function
