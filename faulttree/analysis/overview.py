"""``analyze``: what brings the system down, and how likely that is."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from faulttree.analysis import hand
from faulttree.analysis.cut_sets import CutSets, Selection, check_truncation, critical_events
from faulttree.analysis.probability import (
    CUT_SET_METHODS,
    HAND_METHODS,
    Probability,
    check_method,
    probability_by,
)
from faulttree.analysis.spofs import Spof, find_spofs
from faulttree.analysis.study import Duration, Study, budget_of
from faulttree.model.model import Model


@dataclass(frozen=True)
class Analysis:
    """What brings the system down, and how likely that is."""

    top: str
    coherent: bool | None
    """Whether no repair can cause the top event. None if a limit left that open."""
    probability: Probability | None
    """None for a qualitative model."""
    approximations: tuple[Probability, ...]
    """The same by the other methods."""
    spofs: tuple[Spof, ...]
    critical_events: tuple[str, ...] | None
    cut_sets: CutSets | None
    occurs: Literal["always", "never", "sometimes"] | None
    """What the logic alone says. None if a limit left that open."""


def analyze(
    model: Model,
    *,
    top: str | None = None,
    time: Duration | None = None,
    method: str = "exact",
    terms: int | None = None,
    limit: int | None = 100,
    max_order: int | None = None,
    cutoff: float | None = None,
    cut_sets: bool = True,
    time_limit: Duration | None = None,
    memory_limit: str | int | None = None,
) -> Analysis:
    """The cut sets, the single points of failure and the probability of the top event."""
    study = Study(model, top, time, budget_of(time_limit, memory_limit))
    return overview(study, method, terms, limit, max_order, cutoff, cut_sets)


def overview(
    study: Study,
    method: str = "exact",
    terms: int | None = None,
    limit: int | None = 100,
    max_order: int | None = None,
    cutoff: float | None = None,
    cut_sets: bool = True,
) -> Analysis:
    check_method(study, method, terms)
    check_truncation(study, limit, max_order, cutoff)
    with study.budget.required("the exact analysis"):
        summary = critical = candidates = probability = None
        if cut_sets:
            summary = Selection(study, study.family, max_order, cutoff).summary(limit)
            critical = critical_events(study.family, study.events)
            candidates = study.family.singletons()
        others = []
        if not study.model.qualitative:
            probability = probability_by(study, method, study.top_state, terms)
            wanted = ["exact", *(CUT_SET_METHODS if cut_sets else ())]
            wanted += HAND_METHODS if hand.affordable(study.circuit) else ()
            others = [probability_by(study, m, study.top_state) for m in wanted if m != method]
    constant = study.compiled.constant
    return Analysis(
        top=study.top,
        coherent=study.coherent,
        probability=probability,
        approximations=tuple(others),
        spofs=find_spofs(study.circuit, candidates),
        critical_events=critical,
        cut_sets=summary,
        occurs="sometimes" if constant is None else "always" if constant else "never",
    )
