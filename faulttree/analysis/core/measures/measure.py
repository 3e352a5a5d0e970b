"""The top event in the measure that was asked for. Every command takes its figure from here."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from faulttree.analysis.core.probability import Kind, Probability, probability_by
from faulttree.analysis.core.study import Measure, Study
from faulttree.errors import InputError, listing
from faulttree.model.values.state import State

if TYPE_CHECKING:
    from faulttree.analysis.core.dependent.exact import Ends
    from faulttree.analysis.core.measures.profile import Profile

_FOR_THE_CHAINS = 0.8
_ROUNDING = 1e-12


def _profile(study: Study) -> Profile:
    from faulttree.analysis.core.measures.profile import profile_of  # It needs NumPy.

    return profile_of(study)


def exact_of(study: Study) -> Ends | None:
    """The studies that honour the dependence of the events, if there is any and they can."""
    apart = study.is_dependent or len(study.initiators) > 1
    if study.chained is None and apart and study.quantified and not study.substituted:
        from faulttree.analysis.core.dependent.exact import ends_of  # It needs NumPy.

        study.chained = ends_of(study, _FOR_THE_CHAINS)
    if study.chained is None or isinstance(study.chained, str):
        return None
    for end in study.chained:
        end.asked = study.asked
    return study.chained


def quantitative(study: Study) -> Study:
    """The one from which to take figures. If there are only bounds, it is their worse end."""
    ends = exact_of(study)
    return ends.worst if ends else study


def measured_between(ends: Ends, measure: str | None) -> Probability:
    if ends.exact:
        return measured(ends.worst, measure)
    return _between(ends.best, ends.worst, measure, "bounded-chain")


def _between(best: Study, worst: Study, measure: str | None, method: str) -> Probability:
    high = measured(worst, measure)
    if high.measure == "frequency" and not worst.initiators:
        return high
    if (high.kind == "estimate" and not worst.stands_in) or Study.ignored(worst, worst.time):
        return high
    low = measured(best, "instant" if high.measure == "peak" else measure)
    lower, upper = low.value * (1 - _ROUNDING), min(1.0, high.value * (1 + _ROUNDING))
    return replace(high, method=method, kind="bounds", lower=lower, upper=upper)


def rises_and_falls(study: Study) -> bool:
    """Whether the value at the end of the mission may say little about the rest of it."""
    return bool(study.time and study.quantified and not study.initiators) and not study.only_rises()


def leading(study: Study) -> str:
    """The measure with which drawings and reports lead."""
    return study.asked or ("mean" if rises_and_falls(study) else "instant")


def effective(study: Study, measure: str | None = None) -> str:
    """The measure, or "instant" where the two are the same by their nature."""
    measure = measure or study.asked or "instant"
    if study.initiators:  # The mean of its figure is the mean frequency.
        measure = "mean"
    if measure in ("instant", "frequency") or not study.quantified:
        return measure if study.quantified else "instant"
    if study.time == 0 or not any(law.timed for law in study.laws):
        return "instant"
    if study.time is None and (
        measure == "mean" or study.only_rises() or not all(x.transient_known for x in study.laws)
    ):
        return "instant"
    return measure


def measured(study: Study, measure: str | None = None) -> Probability:
    """By default in the study's own measure. It needs the exact diagram."""
    if not study.initiators:
        return _measured(study, measure)
    found = _measured(study, effective(study))
    if len(study.initiators) > 1 and not exact_of(study):
        note = "The initiators are taken as independent within an hour, which loses their overlap."
        found = replace(
            found, kind="estimate", lower=None, upper=None, assumptions=(*found.assumptions, note)
        )
    return replace(found, measure="frequency")


def _measured(study: Study, measure: str | None) -> Probability:
    if ends := exact_of(study):
        return measured_between(ends, measure)
    if study.enclosure and effective(study, measure) != "frequency":
        found = _between(study.side(False), study.side(True), measure, "bounded-diagram")
        return replace(found, assumptions=(*found.assumptions, study.enclosure))
    instant = probability_by(study, "exact", study.top_state)
    measure = effective(study, measure)
    if measure == "instant":
        return instant
    if measure == "frequency":
        return _frequency(study, instant)
    profile = _profile(study)
    if measure == "mean":
        failed, working = profile.mean
        if all(law.smooth for law in study.laws):
            return _figure(study, "mean", failed, working, "exact")
        note = "A formula of time can jump, and the mean may miss a very short spell."
        return _figure(study, "mean", failed, working, "estimate", [note])
    if profile.only_rises:
        return replace(instant, measure="peak")
    peak = profile.peak
    kind: Kind = "exact" if peak.closed else "upper-bound"
    found = _figure(study, "peak", peak.upper, 1 - peak.upper, kind)
    return found if found.lower is None else replace(found, lower=peak.reached)


def _figure(
    study: Study,
    measure: Measure,
    value: float,
    availability: float,
    kind: Kind,
    notes: Sequence[str] = (),
) -> Probability:
    kind = "estimate" if study.ignored(study.time) else kind
    ranges = {
        "exact": (value, value),
        "upper-bound": (0.0, value),
        "lower-bound": (value, math.inf),
    }
    lower, upper = ranges.get(kind, (None, None))
    assumptions = (*study.assumptions(), *notes)
    return Probability(
        value, "exact", kind, lower, upper, assumptions, availability, measure, study.time
    )


class Rate(NamedTuple):
    """How often an hour the top event begins."""

    per_hour: float
    top: State
    kind: Kind
    notes: list[str]


def rate_at(study: Study, time: float | None) -> Rate:
    """The sum over the events of Birnbaum importance times their own frequency."""
    failed, working = zip(*(law.state(time) for law in study.laws), strict=True)
    influences = study.compiled.influences(failed, working)
    pairs = zip(study.events, study.laws, influences, strict=True)
    relevant = [(name, law, found.birnbaum) for name, law, found in pairs if found.birnbaum]
    total = max(0.0, math.fsum(birnbaum * law.frequency(time) for _, law, birnbaum in relevant))
    notes = []
    if timeless := [name for name, law, _ in relevant if not law.timed and law.state(None).failed]:
        notes.append(
            f"The frequency counts no outage begun by {listing(timeless, 3)}, for want of a "
            "repair time."
        )
    kind: Kind = "estimate" if study.ignored(time) else "lower-bound" if notes else "exact"
    return Rate(total, study.compiled.state(failed, working), kind, notes)


def _frequency(study: Study, instant: Probability) -> Probability:
    if not study.has_frequency():
        cause = "no event beneath it has a rate or a life"
        if formulas := [name for name, x in zip(study.events, study.laws, strict=True) if x.opaque]:
            cause = f"the probability of {listing(formulas, 3)} is a formula of time"
        elif any(law.timed for law in study.laws):
            cause = "with negations, a repair can cause an outage"
        raise InputError(
            f"'{study.top}' has no failure frequency: {cause}", hint="use --measure mean or peak"
        )
    value, _, kind, notes = rate_at(study, study.time)
    if not study.time:
        return _figure(study, "frequency", value, instant.availability, kind, notes)
    profile = _profile(study)
    if profile.misses_failures():
        kind = "estimate"
        notes.append("A life ends so abruptly that the frequency misses some of its failures.")
    return _figure(study, "frequency", profile.frequency, profile.mean.working, kind, notes)


class Weights(NamedTuple):
    """The events' chances in a measure, by which cut sets are ranked and cut off."""

    failed: list[float]
    measure: Measure
    time: float | None
    of_set: Callable[[Sequence[int]], float] | None = None
    """A set's own chance, where that is not the product of its events'."""


def weights(study: Study) -> Weights:
    """For the peak, those at its time. Without the exact diagram, those of the instant."""
    measure = effective(study) if study.solved else "instant"
    if measure == "peak":
        time = _profile(study).peak.time
        return Weights([law.state(time).failed for law in study.laws], "peak", time)
    if measure == "instant" or not study.time:
        return Weights(study.failed, *study.instant())
    profile = _profile(study)
    name: Measure = "frequency" if study.initiators else "mean"
    return Weights(profile.event_means[0].tolist(), name, study.time, profile.mean_of_all)
