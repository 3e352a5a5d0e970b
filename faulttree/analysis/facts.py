"""A model's data in a form that can be compared, whatever units and parameters they were put in."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from faulttree.analysis.study import Study
from faulttree.model import values
from faulttree.model.notation import attributes_text, value_text


class Fact(NamedTuple):
    text: str
    signature: tuple[object, ...]


def facts(study: Study, events: Iterable[str]) -> dict[str, Fact]:
    """The data of these events by name."""
    own, found = study.model._definitions, {}
    for name in events:
        attributes = own.events[name].attributes
        if attributes:
            used = [part.name for item in attributes for part in values.names(item.value)]
            known = [own.parameters[p] for p in dict.fromkeys(used) if p in own.parameters]
            where = ", ".join(f"{item.name} = {value_text(item.value)}" for item in known)
            text = attributes_text(attributes) + (f" with {where}" if where else "")
            found[name] = Fact(text, study.model._law(name).signature())
    if study.model._mission is not None:
        hours = study.model._mission
        found["(mission)"] = Fact(f"{hours:g}h", (hours,))
    return found
