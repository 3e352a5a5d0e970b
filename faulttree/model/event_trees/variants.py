"""The same model in one phase, or without its data."""

from __future__ import annotations

from copy import copy

from faulttree.errors import listing
from faulttree.model.definitions import Definitions


def in_phase(declared: Definitions, name: str) -> Definitions:
    own, phase = copy(declared), declared.phases[name]
    own.houses = own.houses | {
        switch: own.houses[switch]._replace(state=state) for switch, state in phase.switches
    }
    own.phases, own.time_share = {}, phase.fraction
    own.caveats = [*own.caveats, f"It is in the phase {name}, whose share of any mission counts."]
    return own


def without_data(declared: Definitions, missing: list[str]) -> Definitions:
    own = copy(declared)
    own.events = {n: e._replace(attributes=(), modes=()) for n, e in own.events.items()}
    own.caveats = [*own.caveats, f"There is no value for {listing(missing)}."]
    return own
