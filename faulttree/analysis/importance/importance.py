"""``importance``: what should be fixed first."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from faulttree.analysis.core.measures.measure import effective, exact_of, measured, rises_and_falls
from faulttree.analysis.core.probability import Kind, Probability
from faulttree.analysis.core.results import Tabular
from faulttree.analysis.core.solving import exactly, with_a_diagram
from faulttree.analysis.core.study import Duration, Study, budget_of
from faulttree.analysis.importance.effects import Effect, effects_at
from faulttree.analysis.importance.groups import GROUPINGS, GroupImportance, rank_groups
from faulttree.errors import InputError, LimitError, suggest
from faulttree.model.model import Model

_INDICES = ("birnbaum", "criticality", "fussell_vesely", "diagnostic", "raw", "rrw")
SORT_KEYS = (*_INDICES, "probability", "event")


@dataclass(frozen=True)
class EventImportance:
    """A ratio is None when it is 0/0, as it is for a top event that cannot occur."""

    event: str
    probability: float
    birnbaum: float
    criticality: float | None
    fussell_vesely: float | None
    diagnostic: float | None
    raw: float | None
    rrw: float | None
    fussell_vesely_kind: Kind
    downtime_saved_hours_per_year: float | None = None
    """If the event never failed. None unless the figure is a share of time."""


@dataclass(frozen=True)
class Importance(Tabular):
    """The importance measures of all events beneath a top event."""

    top: str
    probability: Probability
    sort: str
    events: tuple[EventImportance, ...]
    on_average: Importance | None = None
    """The same for the mean, if no measure was asked for and the curve rises and falls."""
    by: str | None = None
    groups: tuple[GroupImportance, ...] = ()


def importance(
    model: Model,
    *,
    top: str | None = None,
    time: Duration | None = None,
    sort: str = "criticality",
    time_limit: Duration | None = None,
    memory_limit: str | int | None = None,
    measure: str | None = None,
    by: str | None = None,
) -> Importance:
    """Six importance measures for each event, the greatest by ``sort`` first.

    ``by`` also ranks groups of events: those of each array, component, gate or parameter.
    """
    if by not in (None, *GROUPINGS):
        raise InputError(f"cannot group by '{by}'", hint=f"choose from {', '.join(GROUPINGS)}")
    study = Study(model, top, time, budget_of(time_limit, memory_limit), measure)
    _sort_key(sort)
    study.need_probabilities("importance")
    study = with_a_diagram(study)
    found = rank_events(study, sort, by=by)
    if study.asked or not rises_and_falls(study):
        return found
    try:
        return replace(found, on_average=rank_events(study, sort, "mean", by))
    except LimitError as error:
        note = f"The curve rises and falls, but no mean is given, because {error.message}."
        assumptions = (*found.probability.assumptions, note)
        return replace(found, probability=replace(found.probability, assumptions=assumptions))


def _sort_key(sort: str) -> str:
    sort = sort.lower().replace("-", "_")
    if sort not in SORT_KEYS:
        hint = suggest(sort, SORT_KEYS, f"choose from {', '.join(SORT_KEYS)}")
        raise InputError(f"cannot sort by '{sort}'", hint=hint)
    return sort


def rank_events(
    study: Study,
    sort: str = "criticality",
    measure: str | None = None,
    by: str | None = None,
    cut_set_shares: bool = True,
) -> Importance:
    """Without ``cut_set_shares``, Fussell-Vesely is only bounded, which is quicker."""
    sort = _sort_key(sort)
    study.need_probabilities("importance")
    study.check_laws()
    with exactly(study, "importance"):
        study.solve()
    with study.budget.required("following the mission"):
        figure, top, effects = _effects(
            study if cut_set_shares else study.without_cut_sets(), effective(study, measure)
        )
    if study.enclosure:
        note = "The measures of the events are estimates."
        figure = replace(figure, assumptions=(*figure.assumptions, note))
        effects = [e._replace(by_cut_sets_kind="estimate") for e in effects]
    rows = []
    for name, effect in zip(study.events, effects, strict=True):
        # A cut set with the event has occurred only if the event has.
        together = min(effect.together, top)
        rows.append(
            EventImportance(
                event=name,
                probability=effect.probability,
                birnbaum=effect.birnbaum,
                criticality=_ratio(effect.removable, top),
                fussell_vesely=_ratio(min(effect.by_cut_sets, together), top),
                diagnostic=_ratio(together, top),
                raw=None if name in study.initiators else _ratio(effect.if_failed, top),
                rrw=_ratio(top, effect.if_working),
                fussell_vesely_kind=effect.by_cut_sets_kind,
                downtime_saved_hours_per_year=study.downtime(figure.measure, effect.removable),
            )
        )
    rows.sort(key=lambda row: row.event)
    if sort != "event":  # Values that differ only by rounding keep the order of the names.
        rows.sort(key=lambda row: -float(f"{getattr(row, sort) or 0:.12g}"))
    with study.budget.required("the importance of the groups"):
        groups = rank_groups(study, by, effective(study, measure)) if by else ()
    return Importance(study.top, figure, sort, tuple(rows), by=by, groups=groups)


def _effects(study: Study, measure: str) -> tuple[Probability, float, list[Effect]]:
    """The top's figure, the value that the effects refer to, and the effects."""
    if (ends := exact_of(study)) and ends.exact and measure != "frequency":
        from faulttree.analysis.importance.dependent import with_the_chains

        figure, top, effects = _effects(ends.worst, measure)
        note = (
            "For an event in a chain, criticality and RRW come from the model in which it never "
            "fails, and the other measures from the chances given its state."
        )
        notes = (*figure.assumptions, *[note] * study.is_dependent)
        figure = replace(measured(study, measure), assumptions=notes)
        return figure, top, with_the_chains(study, ends.worst, effects, top, measure)
    if ends:
        study = study.as_independent("importance needs exact chains, and not the frequency")
    figure = measured(study, measure)
    if measure == "instant":
        return figure, study.top_state.failed, effects_at(study, study.time)
    from faulttree.analysis.core.measures.profile import profile_of
    from faulttree.analysis.importance.over_time import frequency_effects, mean_effects

    if measure == "peak":
        peak = profile_of(study).peak
        note = f"Events are ranked as they stand at the peak, after {peak.time:.6g} h."
        figure = replace(figure, assumptions=(*figure.assumptions, note))
        return figure, peak.reached, effects_at(study, peak.time)
    if measure == "frequency":
        note = (
            "An event that stays failed begins no outage, so Birnbaum and RAW can be 0 or below "
            "for a single point of failure; go by the criticality."
        )
        figure = replace(figure, assumptions=(*figure.assumptions, note))
    return figure, figure.value, (mean_effects if measure == "mean" else frequency_effects)(study)


def _ratio(numerator: float, denominator: float) -> float | None:
    if denominator:  # The two may be one sum, added up in different orders.
        return (
            1.0 if math.isclose(numerator, denominator, rel_tol=3e-16) else numerator / denominator
        )
    return math.inf if numerator else None
