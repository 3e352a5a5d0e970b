"""Models written in Python, as in ``build(event("a") & event("b"))``."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from faulttree.errors import InputError
from faulttree.model import logic, values
from faulttree.model.assembly import assemble
from faulttree.model.declarations import (
    Attribute,
    Declaration,
    Event,
    Gate,
    House,
    Parameter,
    Setting,
    Top,
)
from faulttree.model.logic import Formula, Reference
from faulttree.model.model import Model


@dataclass(frozen=True, slots=True)
class _Declared(Reference):
    """A name that carries its declaration along, for ``build`` to collect."""

    declaration: Declaration | None = field(default=None, compare=False, repr=False)


def _value(given: str | float, what: str) -> values.Value:
    if not isinstance(given, str):
        if given != given:
            raise InputError(f"{what} is not a number")
        return values.number(repr(float(given)))
    from faulttree.formats.ft_reader import read_value

    return values.quantity(given) or read_value(given, what)


def event(name: str, label: str = "", **attributes: str | float) -> Formula:
    """A basic event. Attributes are those of ``.ft``: numbers, or text such as ``mttr="4h"``."""
    given = tuple(Attribute(key, _value(v, f"<{key} of {name}>")) for key, v in attributes.items())
    return _Declared(name, None, Event(name, given, label))


def gate(name: str, formula: Formula, label: str = "") -> Formula:
    """A formula with a name of its own."""
    return _Declared(name, None, Gate(name, formula, label))


def house(name: str, state: bool, label: str = "") -> Formula:
    """A switch."""
    return _Declared(name, None, House(name, bool(state), label))


def atleast(k: int, *inputs: Formula) -> Formula:
    """Fails when at least ``k`` of the inputs do."""
    return logic.connective("atleast", inputs, k)


def build(
    top: Formula, parameters: Mapping[str, str | float] | None = None, *, mission: str | None = None
) -> Model:
    """The model beneath a formula. Unless the formula is a named gate, it is called ``top``."""
    if not isinstance(top, Reference):
        top = gate("top", top)
    assert isinstance(top, Reference)
    declarations: list[Declaration] = [Top(top.name)]
    declarations += (Parameter(k, _value(v, f"<{k}>")) for k, v in (parameters or {}).items())
    if mission is not None:
        declarations.append(
            Setting("mission", (Attribute("mission", _value(mission, "<mission>")),))
        )
    known: dict[str, Declaration] = {}
    pending = [top]
    while pending:
        named = pending.pop()
        if isinstance(named, _Declared) and named.declaration is not None:
            first = known.get(named.name)
            if first is not named.declaration and first != named.declaration:
                known[named.name] = named.declaration
                declarations.append(named.declaration)
                if isinstance(named.declaration, Gate) and first is None:
                    pending += reversed(logic.references(named.declaration.formula))
    return assemble(declarations)
