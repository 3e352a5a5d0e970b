"""The importance of a group of events: from changing all of them together, never from a sum."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from faulttree.analysis.core.measures.measure import measured
from faulttree.analysis.core.study import Study
from faulttree.model.laws.basic import NEVER, Fixed, Law
from faulttree.model.ordering import dependency_order
from faulttree.model.spelling import array_of, cause_array_of, owners_of
from faulttree.model.values.expressions import names_among
from faulttree.model.values.state import State

GROUPINGS = ("array", "component", "gate", "parameter")

_ALWAYS = Fixed(State(1.0, 0.0))


@dataclass(frozen=True)
class GroupImportance:
    group: str
    event_count: int
    if_working: float
    """The top's figure if none of its events ever failed."""
    if_failed: float
    criticality: float | None
    """The share of the figure that would then go."""
    downtime_saved_hours_per_year: float | None


def _declared_names(study: Study) -> list[str]:
    """For each event, its member's name if it is the own failure of one, or else its own."""
    members = {own: member for member, own in study.contents.definitions.own_failures.items()}
    return [members.get(name, name) for name in study.events]


def _memberships(study: Study, by: str) -> Iterator[tuple[str, int]]:
    own = study.contents.definitions
    if by == "gate":
        beneath: list[frozenset[int]] = []
        for node in study.circuit.nodes[:-1]:
            study.budget.check()
            inner = (beneath[arg] for arg in node.args)
            beneath.append(frozenset([node.k]) if node.op == "event" else frozenset().union(*inner))
            if node.name and node.args:
                yield from ((node.name, event) for event in beneath[-1])
        return
    instances = own.structure.instances if own.structure else {}
    causes = tuple(f"{name}[" for name in own.common_causes)
    for event, name in enumerate(_declared_names(study)):
        if by == "array":
            array = re.sub(r"(.*\]).*", r"\1", array_of(name))
            yield cause_array_of(name) if name.startswith(causes) else array, event
        elif by == "component":
            found = {instances[owner].component for owner in owners_of(name) if owner in instances}
            yield from ((group, event) for group in sorted(found) or [name])
        else:
            data = own.events[study.events[event]].all_attributes
            roots = [x.name for item in data for x in names_among(item.value, own.parameters)]
            used = dependency_order(
                roots, lambda p: names_among(own.parameters[p].value, own.parameters)
            )
            yield from ((p, event) for p in used if p in study.contents.declared.parameters)


def rank_groups(study: Study, by: str, measure: str) -> tuple[GroupImportance, ...]:
    groups: dict[str, set[int]] = {}
    for name, event in _memberships(study, by):
        groups.setdefault(name, set()).add(event)
    top = measured(study, measure)

    def figure(events: set[int], law: Law) -> float:
        study.budget.check()
        other = study.with_laws([law if i in events else own for i, own in enumerate(study.laws)])
        if measure == "frequency" and not any(own.timed for own in other.laws):
            return 0.0
        found = measured(other, measure)
        return found.value if found.availability or found.measure == "frequency" else 1.0

    rows = []
    for name, events in groups.items():
        low, high = figure(events, NEVER), figure(events, _ALWAYS)
        share = 1 - low / top.value if top.value else None
        saved = study.downtime(top.measure, top.value - low)
        rows.append(GroupImportance(name, len(events), low, high, share, saved))
    return tuple(sorted(rows, key=lambda row: (float(f"{row.if_working:.12g}"), row.group)))
