"""The causes of the top event as a report ranks them: its most probable kinds of cut set."""

from __future__ import annotations

from typing import NamedTuple

from faulttree.analysis.analyze.analyze import Analysis
from faulttree.analysis.core.study import Study
from faulttree.model.spelling import array_of

_SHOWN = 6


class Cause(NamedTuple):
    events: tuple[str, ...]
    sets: int
    """How many cut sets it stands for, which differ only by their indices."""
    is_hidden: bool
    """Whether it is a hidden single point of failure."""
    probability: float | None
    share: float | None
    """Of the top's figure. Causes can occur together, so the shares may add up to more than 1."""
    downtime_hours_per_year: float | None


def causes(study: Study, analysis: Analysis) -> list[Cause]:
    sets, top = analysis.cut_sets, analysis.probability
    kinds = [(own.events, own.count, own.probability) for own in analysis.alike_cut_sets]
    kinds = kinds or [(own.events, 1, own.probability) for own in (sets.listed if sets else ())]
    # Cut sets leave out order, idle spares and what must work, so then they are no part of the top.
    is_part = bool(top and sets and top.measure == sets.measure and top.value)
    is_part = is_part and bool(analysis.coherent) and not study.is_dependent
    hidden = {name for s in analysis.spofs if s.hidden for name in (s.event, array_of(s.event))}
    found = []
    for events, count, each in kinds:
        failures = [name for name in events if name not in study.initiators]
        is_hidden = len(failures) == 1 and failures[0] in hidden
        chance = None if each is None else each * count
        if top and is_part and chance is not None:
            hours = study.downtime(top.measure, min(chance, top.value))
            found.append(
                Cause(events, count, is_hidden, chance, min(1.0, chance / top.value), hours)
            )
        else:
            found.append(Cause(events, count, is_hidden, chance, None, None))
    return sorted(found, key=lambda cause: -float(f"{cause.probability or 0:.12g}"))[:_SHOWN]
