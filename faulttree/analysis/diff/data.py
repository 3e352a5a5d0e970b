"""A model's data in a form that can be compared, whatever units and parameters they were put in."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from faulttree.analysis.core.study import Study
from faulttree.model.declarations import Event
from faulttree.model.logic.circuit import circuit_of
from faulttree.model.logic.dependence import takeover_of
from faulttree.model.logic.signs import written
from faulttree.model.notation import attributes_text, data_text, duration_text, value_text
from faulttree.model.values import expressions
from faulttree.model.values.distribution_calls import FORMS
from faulttree.model.values.evaluation import Scope
from faulttree.model.values.expressions import Call, Value


class Fact(NamedTuple):
    text: str
    signature: tuple[object, ...]


def _spreads(events: Sequence[Event], scope: Scope) -> dict[str, tuple[object, ...]]:
    """Each event's uncertain values (its law has only their means), and who shares them."""
    draws: dict[str, list[tuple[object, Call]]] = {}
    sharers: dict[object, list[str]] = {}
    for event in events if scope.uncertain else ():
        roots: list[Value] = []
        for name, value, _ in event.all_attributes:
            roots += (
                value.args if name in ("life", "repair") and isinstance(value, Call) else [value]
            )
        inline = {id(part) for value in roots for part in expressions.parts(value)}
        for call in (
            call for value in roots for call in scope.calls_in(value) if call.function in FORMS
        ):
            draw = id(call), event.name if id(call) in inline else ""
            draws.setdefault(event.name, []).append((draw, call))
            sharers.setdefault(draw, []).append(event.name)
    return {
        name: tuple(
            sorted(
                {(scope.distribution(call)[0].signature(), sharers[draw][0]) for draw, call in own},
                key=repr,
            )
        )
        for name, own in draws.items()
    }


def _behind_dependencies(study: Study) -> dict[str, Fact]:
    """The events and gates that a ``depends_on`` rests on. A gate is compared as it is written."""
    events = study.contents.definitions.events
    if not any(events[name].depends_on for name in study.circuit.events):
        return {}
    circuit = circuit_of(study.contents, study.top, dependencies=True)
    wanted = {other.name for name in circuit.events for other in events[name].depends_on}
    found = {}
    for index in range(len(circuit.nodes) - 1, -1, -1):
        node = circuit.nodes[index]
        if node.owner in wanted:
            wanted.update(circuit.nodes[arg].owner for arg in node.args)
            if node.name:
                text = written(circuit, index, open_up=True)
                found[node.name] = Fact(text, (text,))
    return found


def facts(study: Study, events: Iterable[str]) -> dict[str, Fact]:
    """The data of these events by name."""
    own = study.contents.definitions
    found: dict[str, Fact] = {}
    behind = _behind_dependencies(study)
    events = [
        *events,
        *(name for name in behind if name in own.events and name not in study.circuit.events),
    ]
    found |= {name: fact for name, fact in behind.items() if name not in own.events}
    draws = _spreads([own.events[name] for name in events], study.contents.scope)
    for name in events:
        event = own.events[name]
        if event.has_data:
            used = [
                part.name for item in event.all_attributes for part in expressions.names(item.value)
            ]
            known = [own.parameters[p] for p in dict.fromkeys(used) if p in own.parameters]
            where = ", ".join(f"{item.name} = {value_text(item.value)}" for item in known)
            text = " ".join(data_text(event).split()) + (f" with {where}" if where else "")
            needs = sorted(other.name for other in event.depends_on)
            law, spreads = study.contents.law(name), draws.get(name, ())
            found[name] = Fact(text, (law.signature(), law.guarantee, spreads, *needs))
    for node in study.circuit.nodes:
        if node.standby:
            units = [written(study.circuit, arg) for arg in node.args]
            takeover = takeover_of(node.standby.takeover, study.contents.scope)
            text = f"{units[0]} first, takeover {duration_text(takeover.mean)}"
            found[f"(standby of {units[1]})"] = Fact(text, (*units, takeover.signature()))
    if requests := study.contents.requests:
        found["(requests)"] = Fact(attributes_text(own.settings["requests"].attributes), requests)
    if study.contents.mission is not None:
        hours = study.contents.mission
        found["(mission)"] = Fact(f"{hours:g}h", (hours,))
    return found
