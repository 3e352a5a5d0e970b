"""``importance``: what should be fixed first."""

from __future__ import annotations

import math
from dataclasses import dataclass

from faulttree.analysis.core.probability import Kind, Probability, probability_by
from faulttree.analysis.core.results import Result
from faulttree.analysis.core.solving import exactly
from faulttree.analysis.core.study import Duration, Study, budget_of
from faulttree.engine.budget import Exhausted
from faulttree.engine.diagrams.kernel import Coverage
from faulttree.engine.threads import run_deep
from faulttree.errors import InputError, suggest
from faulttree.model.model import Model

MEASURES = ("birnbaum", "criticality", "fussell_vesely", "diagnostic", "raw", "rrw")
SORT_KEYS = (*MEASURES, "probability", "event")

# Steps of the kernel that the exact Fussell-Vesely values of all events together may take.
_EXACT_WORK = 600_000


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


@dataclass(frozen=True)
class Importance(Result):
    """The importance measures of all events beneath a top event."""

    top: str
    probability: Probability
    sort: str
    events: tuple[EventImportance, ...]


def importance(
    model: Model,
    *,
    top: str | None = None,
    time: Duration | None = None,
    sort: str = "criticality",
    time_limit: Duration | None = None,
    memory_limit: str | int | None = None,
) -> Importance:
    """Six importance measures for each event, the greatest by ``sort`` first."""
    return rank_events(Study(model, top, time, budget_of(time_limit, memory_limit)), sort)


def rank_events(study: Study, sort: str = "criticality") -> Importance:
    sort = sort.lower().replace("-", "_")
    if sort not in SORT_KEYS:
        hint = suggest(sort, SORT_KEYS, f"choose from {', '.join(SORT_KEYS)}")
        raise InputError(f"cannot sort by '{sort}'", hint=hint)
    study.need_probabilities("importance")
    study.check_laws()
    with exactly(study, "importance"):
        top = study.top_state.failed
    influences = study.compiled.influences(study.failed, study.working)
    rows = []
    for name, q, influence, (share, kind) in zip(
        study.events, study.failed, influences, _cut_set_shares(study), strict=True
    ):
        # A cut set with the event has occurred only if the event has.
        together = min(q * influence.if_failed, top)
        rows.append(
            EventImportance(
                event=name,
                probability=q,
                birnbaum=influence.birnbaum,
                criticality=_ratio(influence.birnbaum * q, top),
                fussell_vesely=_ratio(min(share, together), top),
                diagnostic=_ratio(together, top),
                raw=_ratio(influence.if_failed, top),
                rrw=_ratio(top, influence.if_working),
                fussell_vesely_kind=kind,
            )
        )
    rows.sort(key=lambda row: row.event)
    if sort != "event":  # Values that differ only by rounding keep the order of the names.
        rows.sort(key=lambda row: -float(f"{getattr(row, sort) or 0:.12g}"))
    return Importance(study.top, probability_by(study, "exact", study.top_state), sort, tuple(rows))


def _ratio(numerator: float, denominator: float) -> float | None:
    if denominator:
        return numerator / denominator
    return math.inf if numerator else None


def _cut_set_shares(study: Study) -> list[tuple[float, Kind]]:
    """For each event, the probability that the top and a cut set with the event have occurred."""
    shares: list[tuple[float, Kind]] = [(1.0, "upper-bound")] * len(study.events)

    def refine() -> None:
        family, compiled = study.family, study.compiled
        counts = family.totals_by_event([1.0] * len(shares))
        for event, total in enumerate(family.totals_by_event(study.failed)):
            alone = counts[event] < 1.5 and study.coherent
            shares[event] = total, "exact" if alone or not total else "upper-bound"
        coverage = Coverage(family, study.failed, study.working)
        coverage.work_limit = _EXACT_WORK
        if not study.coherent and not coverage.require(compiled.diagram, compiled.root):
            return
        for event, (_, kind) in enumerate(shares):
            if kind != "exact":
                if (exact := coverage.probability(event)) is None:
                    return
                shares[event] = exact, "exact"

    try:
        run_deep(refine, len(shares), study.budget)
    except Exhausted:
        return shares  # What was not refined is still an upper bound, and says so.
    return shares
