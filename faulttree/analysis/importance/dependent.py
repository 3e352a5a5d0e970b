"""What an event inside a Markov chain does to the top: from solving the model again."""

from __future__ import annotations

from collections.abc import Sequence

from faulttree.analysis.core.dependent.exact import Chained, Ends, chained
from faulttree.analysis.core.measures.measure import measured
from faulttree.analysis.core.measures.profile import profile_of
from faulttree.analysis.core.study import Study
from faulttree.analysis.importance.effects import Effect
from faulttree.model.laws.basic import NEVER


def with_the_chains(
    study: Study, own: Chained, effects: Sequence[Effect], top: float, measure: str
) -> list[Effect]:
    """The effects of the study's events, from those of the events of the study that stands in."""
    time = profile_of(own).peak.time if measure == "peak" else study.time
    chains = own.reduction.chains

    def figure(ends: Ends) -> float:
        if measure == "mean":
            return measured(ends.worst, "mean").value
        states = [law.state(time) for law in ends.worst.laws]
        return float(
            ends.worst.compiled.state(
                [s.failed for s in states], [s.working for s in states]
            ).failed
        )

    def effect(name: str) -> Effect:
        chance = figure(chained(study, together_with=name, alone=True, chains=chains))
        together = figure(chained(study, together_with=name, chains=chains))
        never = figure(chained(study, {name: NEVER}, chains=chains))
        if_failed = together / chance if chance else top
        otherwise = max(0.0, top - together) / (1 - chance) if chance < 1 else never
        return Effect(
            chance, if_failed - otherwise, if_failed, never, top - never, together, 0, "exact"
        )

    outside = dict(zip(own.events, effects, strict=True))
    found = (outside.get(name) or effect(name) for name in study.events)
    return [e._replace(by_cut_sets=e.together, by_cut_sets_kind="upper-bound") for e in found]
