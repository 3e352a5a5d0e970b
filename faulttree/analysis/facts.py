"""A model's data in a form that can be compared, whatever units and parameters they were put in."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from faulttree.analysis.derivation import written
from faulttree.analysis.study import Study
from faulttree.model import values
from faulttree.model.declarations import Event
from faulttree.model.dependence import takeover_of
from faulttree.model.distribution_calls import FORMS
from faulttree.model.evaluation import Scope
from faulttree.model.notation import attributes_text, data_text, value_text
from faulttree.model.values import Call, Value


class Fact(NamedTuple):
    text: str
    signature: tuple[object, ...]


def _spreads(event: Event, scope: Scope) -> tuple[object, ...]:
    """The distributions of its uncertain values, which its law shows only by their means."""
    roots: list[Value] = []
    for name, value, _ in event.all_attributes:
        roots += value.args if name in ("life", "repair") and isinstance(value, Call) else [value]
    calls = (call for value in roots for call in scope.calls_in(value) if call.function in FORMS)
    return tuple(sorted({scope.distribution(call)[0].signature() for call in calls}, key=repr))


def facts(study: Study, events: Iterable[str]) -> dict[str, Fact]:
    """The data of these events by name."""
    own, found = study.model._definitions, {}
    for name in events:
        event = own.events[name]
        if event.has_data:
            used = [part.name for item in event.all_attributes for part in values.names(item.value)]
            known = [own.parameters[p] for p in dict.fromkeys(used) if p in own.parameters]
            where = ", ".join(f"{item.name} = {value_text(item.value)}" for item in known)
            text = " ".join(data_text(event).split()) + (f" with {where}" if where else "")
            needs = sorted(other.name for other in event.depends_on)
            spreads = _spreads(event, study.model._scope) if study.model._scope.uncertain else ()
            found[name] = Fact(text, (study.model._law(name).signature(), spreads, *needs))
    for node in study.circuit.nodes:
        if node.standby:
            units = [written(study.circuit, arg) for arg in node.args]
            takeover = takeover_of(node.standby.takeover, study.model._scope)
            text = f"{units[0]} first, takeover {takeover.mean:g}h"
            found[f"(standby of {units[1]})"] = Fact(text, (*units, takeover.signature()))
    if requests := study.model._requests:
        found["(requests)"] = Fact(attributes_text(own.settings["requests"].attributes), requests)
    if study.model._mission is not None:
        hours = study.model._mission
        found["(mission)"] = Fact(f"{hours:g}h", (hours,))
    return found
