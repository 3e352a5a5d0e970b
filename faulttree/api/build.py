"""Models written in Python, as in ``build(event("a") & event("b"))``."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from faulttree.errors import InputError, Location, Source
from faulttree.model.assembly import assemble
from faulttree.model.declarations import (
    Attribute,
    Declaration,
    Event,
    Gate,
    House,
    Mode,
    Network,
    Parameter,
    Setting,
    Top,
)
from faulttree.model.logic import formulas
from faulttree.model.logic.formulas import Formula, Reference
from faulttree.model.logic.networks import inputs_of
from faulttree.model.model import Model
from faulttree.model.values import expressions

_GRAPH = Source("<graph>")


@dataclass(frozen=True, slots=True)
class _Declared(Reference):
    """A name that carries its declarations along, for ``build`` to collect."""

    declarations: tuple[Event | Gate | House | Network, ...] = field(
        default=(), compare=False, repr=False
    )


def _value(given: str | float, what: str) -> expressions.Value:
    if not isinstance(given, str):
        if given != given:
            raise InputError(f"{what} is not a number")
        return expressions.number(repr(float(given)))
    from faulttree.formats.ft.reader import read_value

    return expressions.quantity(given) or read_value(given, what)


def _attributes(given: Mapping[str, str | float], owner: str) -> tuple[Attribute, ...]:
    return tuple(
        Attribute(key, _value(value, f"<{key} of {owner}>")) for key, value in given.items()
    )


def event(
    name: str,
    label: str = "",
    *,
    depends_on: Formula | Sequence[Formula] = (),
    modes: Mapping[str, Mapping[str, str | float]] | None = None,
    **attributes: str | float,
) -> Formula:
    """A basic event. Attributes are those of ``.ft``: numbers, or text such as ``mttr="4h"``."""
    given = [depends_on] if isinstance(depends_on, Formula) else list(depends_on)
    named = tuple(other for other in given if isinstance(other, Reference))
    if len(named) < len(given):
        raise InputError("'depends_on' takes events and named gates", hint="name it with gate()")
    own_modes = tuple(Mode(key, _attributes(data, key)) for key, data in (modes or {}).items())
    declared = Event(name, _attributes(attributes, name), label, None, own_modes, named)
    return _Declared(name, None, (declared,))


def gate(name: str, formula: Formula, label: str = "") -> Formula:
    """A formula with a name of its own."""
    return _Declared(name, None, (Gate(name, formula, label),))


def house(name: str, state: bool, label: str = "") -> Formula:
    """A switch."""
    return _Declared(name, None, (House(name, bool(state), label),))


def atleast(k: int, *inputs: Formula) -> Formula:
    """Fails when at least ``k`` of the inputs do."""
    return formulas.connective("atleast", inputs, k)


def series(*parts: Formula) -> Formula:
    """Fails when any part does."""
    return formulas.connective("series", parts)


def parallel(*parts: Formula) -> Formula:
    """Fails when all parts do."""
    return formulas.connective("parallel", parts)


def need(k: int, *parts: Formula) -> Formula:
    """Fails when fewer than ``k`` of the parts work."""
    return formulas.connective("need", parts, k)


def disconnected(graph: Any, *terminals: object, name: str = "net") -> Formula:
    """Fails unless the first terminal of a NetworkX graph reaches the others.

    Nodes and edges take the attributes of an event, such as ``availability=0.999``. An edge's
    ``via`` may name an event that several share, or be a formula.
    """
    from faulttree.formats.graphs.networkx_graph import graph_parts
    from faulttree.formats.graphs.parts import declare_network

    start = Location(_GRAPH)
    network, events = declare_network(name, graph_parts(graph, start), [], start)
    named = _Declared(name, None, (network, *events))
    return formulas.connective(
        "disconnected", [named, *(Reference(str(node)) for node in terminals)]
    )


def standby(primary: Formula, *spares: Formula, takeover: str | None = None) -> Formula:
    """Down while no unit serves. A spare cannot fail until it has taken over."""
    group = formulas.connective("standby", (primary, *spares))
    return group if takeover is None else replace(group, takeover=_value(takeover, "<takeover>"))


def _formulas_in(item: Declaration) -> Sequence[Formula]:
    if isinstance(item, Network):
        return inputs_of(item)
    if isinstance(item, Event):
        return item.depends_on
    return [item.formula] if isinstance(item, Gate) else []


def build(
    top: Formula,
    parameters: Mapping[str, str | float] | None = None,
    *,
    mission: str | None = None,
    requests: Mapping[str, str] | None = None,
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
    if requests is not None:
        declarations.append(Setting("requests", _attributes(requests, "requests")))
    known: dict[tuple[type, str], Declaration] = {}
    pending = [top]
    while pending:
        named = pending.pop()
        for item in named.declarations if isinstance(named, _Declared) else ():
            first = known.get((type(item), item.name))
            if first is not item and first != item:
                known[type(item), item.name] = item
                declarations.append(item)  # A second one under one name is refused below.
                if first is None:
                    pending += reversed(
                        [part for f in _formulas_in(item) for part in formulas.references(f)]
                    )
    return Model(assemble(declarations))
