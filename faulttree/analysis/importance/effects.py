"""What each event does to the top at one time. The importance measures are ratios of these."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from faulttree.analysis.core.probability import Kind
from faulttree.analysis.core.solving import Share, attempt
from faulttree.analysis.core.study import Study
from faulttree.engine.diagrams.kernel import Coverage
from faulttree.engine.threads import run_deep

# Steps of the kernel that the exact Fussell-Vesely values of all events together may take.
_EXACT_WORK = 600_000


class Effect(NamedTuple):
    """All but the first are in the top's measure."""

    probability: float
    birnbaum: float
    if_failed: float
    if_working: float
    removable: float
    """What would go if the event never failed."""
    together: float
    """The part of the top during which the event is failed."""
    by_cut_sets: float
    """The part of the top during which a cut set with the event has occurred."""
    by_cut_sets_kind: Kind


def effects_at(study: Study, time: float | None) -> list[Effect]:
    states = study.states if time == study.time else [law.state(time) for law in study.laws]
    failed, working = [s.failed for s in states], [s.working for s in states]
    influences = study.compiled.influences(failed, working)
    shares = cut_set_shares(study, failed, working)
    return [
        Effect(q, slope, high, low, slope * q, q * high, *share)
        for q, (high, low, slope), share in zip(failed, influences, shares, strict=True)
    ]


def cut_set_shares(
    study: Study, failed: Sequence[float], working: Sequence[float]
) -> list[tuple[float, Kind]]:
    """For each event, the probability that the top and a cut set with the event have occurred."""
    shares: list[tuple[float, Kind]] = [(1.0, "upper-bound")] * len(study.events)

    def refine() -> None:
        family, compiled = study.family, study.compiled
        counts = family.totals_by_event([1.0] * len(shares))
        for event, total in enumerate(family.totals_by_event(failed)):
            alone = counts[event] < 1.5 and study.coherent
            shares[event] = total, "exact" if alone or not total else "upper-bound"
        coverage = Coverage(family, failed, working)
        coverage.work_limit = _EXACT_WORK
        if not study.coherent and not coverage.require(compiled.diagram, compiled.root):
            return
        for event, (_, kind) in enumerate(shares):
            if kind != "exact":
                if (exact := coverage.probability(event)) is None:
                    return
                shares[event] = exact, "exact"

    if study.stands_in:  # Its cut sets are not those of the model.
        return shares
    with attempt(study, Share.ALL):  # What is not refined is still an upper bound, and says so.
        run_deep(refine, len(shares), study.budget)
    return shares
