"""The logic of a circuit in another Boolean algebra, such as that of SymPy or PyEDA."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from importlib import import_module
from types import ModuleType
from typing import Any, NamedTuple

from faulttree.errors import InputError
from faulttree.model.logic.circuit import Circuit, vote_band


class Algebra(NamedTuple):
    """``all_of()`` must be true and ``any_of()`` false."""

    variable: Callable[[str], Any]
    all_of: Callable[..., Any]
    any_of: Callable[..., Any]
    negation: Callable[[Any], Any]
    parity: Callable[..., Any]


def translate(circuit: Circuit, algebra: Algebra) -> Any:
    values: list[Any] = []
    for node in circuit.nodes:
        args = [values[arg] for arg in node.args]
        if node.op == "event":
            values.append(algebra.variable(node.name))
        elif node.op in ("and", "true"):
            values.append(algebra.all_of(*args))
        elif node.op in ("or", "false"):
            values.append(algebra.any_of(*args))
        elif node.op == "not":
            values.append(algebra.negation(args[0]))
        elif node.op == "xor":
            values.append(algebra.parity(*args))
        elif node.topology:
            values.append(node.topology.as_logic(args, algebra.all_of, algebra.any_of))
        else:
            values.append(_at_least(node.k, args, algebra))
    return values[-1]


def _at_least(k: int, args: Sequence[Any], algebra: Algebra) -> Any:
    reached = [algebra.all_of()] + [algebra.any_of()] * k
    for index, arg in enumerate(args):
        for j in vote_band(k, len(args), index):
            reached[j] = algebra.any_of(reached[j], algebra.all_of(arg, reached[j - 1]))
    return reached[k]


def to_sympy(circuit: Circuit) -> Any:
    import sympy

    return translate(circuit, Algebra(sympy.Symbol, sympy.And, sympy.Or, sympy.Not, sympy.Xor))


def to_pyeda(circuit: Circuit) -> Any:
    expr = pyeda("expr")
    return translate(circuit, Algebra(expr.exprvar, expr.And, expr.Or, expr.Not, expr.Xor))


def pyeda(module: str) -> ModuleType:
    """A module of ``pyeda.boolalg``, or the error that says how to get it."""
    try:
        return import_module(f"pyeda.boolalg.{module}")
    except ImportError:
        raise InputError(
            "this needs PyEDA, which is not installed",
            hint='install the extra "logic" from a clone of faulttree:\n'
            '  CFLAGS="-Wno-incompatible-pointer-types" pip install -e ".[logic]"\n'
            "PyEDA 0.29 does not compile with GCC 14 or later without that flag",
        ) from None
