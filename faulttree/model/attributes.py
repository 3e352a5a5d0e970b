"""From an event's attributes to its failure law."""

from __future__ import annotations

from faulttree.errors import InputError, suggest
from faulttree.model import units
from faulttree.model.declarations import Event
from faulttree.model.evaluation import Scope
from faulttree.model.laws import Fixed, Law
from faulttree.model.numeric import complement


def law_of(event: Event, scope: Scope) -> Law:
    first, *others = event.attributes
    for attribute in event.attributes:
        if attribute.name not in ("probability", "availability"):
            hint = suggest(attribute.name, ("probability", "availability"))
            raise InputError(f"unknown attribute '{attribute.name}'", attribute.location, hint)
    if others:
        raise InputError(f"'{others[0].name}' contradicts '{first.name}'", others[0].location)
    value = scope.measure(first.value, units.PLAIN, first.name)
    if not 0 <= value <= 1:
        raise InputError(
            f"the {first.name} of '{event.name}' is {value:g}, outside 0 to 1", first.value.location
        )
    if first.name == "probability":
        return Fixed(value, complement(value))
    return Fixed(complement(value), value)
