"""``analyze``: what brings the system down, and how likely that is."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from faulttree.analysis.core import hand
from faulttree.analysis.core.probability import (
    CUT_SET_METHODS,
    HAND_METHODS,
    Probability,
    bounded,
    check_method,
    probability_by,
)
from faulttree.analysis.core.results import Result
from faulttree.analysis.core.selection import CutSets, Selection, check_truncation, critical_events
from faulttree.analysis.core.spofs import Spof, find_spofs
from faulttree.analysis.core.study import Duration, Study, budget_of
from faulttree.engine.budget import Exhausted
from faulttree.model.logic.networks import no_route
from faulttree.model.model import Model

if TYPE_CHECKING:
    from faulttree.analysis.analyze.over_time import Frequency, Mission

# The part of the time limit in which the exact diagram is tried. The rest is kept for bounds.
_EXACT_SHARE = 0.5


@dataclass(frozen=True)
class Analysis(Result):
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
    frequency: Frequency | None = None
    """For a model with repair."""
    mission: Mission | None = None
    """For a model with laws in time, if a time is given."""
    notes: tuple[str, ...] = ()
    """What is to be said about these two."""
    no_route: tuple[str, ...] = ()
    """A sentence for each network whose terminals are never connected."""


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
    study.check_laws()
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
    exact = selection = None
    try:
        with study.budget.share(_EXACT_SHARE):
            study.solve()
        exact = study.top_state if study.quantified else None
        if cut_sets or method in (*CUT_SET_METHODS, "inclusion-exclusion"):
            with study.budget.share(0.7):
                found = Selection(study, study.family, max_order, cutoff)
                found.count()
            selection = found
    except Exhausted as error:
        if method not in ("exact", *HAND_METHODS):
            raise study.budget.refusal(f"all cut sets, which {method} needs,", error) from None
        reason = study.budget.reason(error)
    else:
        found_all = _complete(
            study, method, terms, selection.summary(limit) if selection and cut_sets else None
        )
        return _with_extras(study, found_all)

    from faulttree.analysis.core.fallback import Fallback

    fallback, solved = Fallback(study), study.solved
    with study.budget.required(f"the method {method}"):
        figures = [probability_by(study, m, exact) for m in _hand_methods(study, method)]
    if not solved:
        fallback.tighten(0.2)
    if cut_sets:
        selection = fallback.cut_sets(
            max_order, cutoff, 0.3 if study.quantified and not solved else 1
        )
    summary = selection.summary(limit) if selection else None
    if exact is not None:
        figures.insert(0, probability_by(study, "exact", exact))
    elif study.quantified:
        fallback.tighten(1)
        figures.insert(0, bounded(study, *fallback.bounds(), reason))
    main = next(
        (figure for figure in figures if figure.method == method), figures[0] if figures else None
    )
    partial = Analysis(
        top=study.top,
        coherent=study.coherent if solved else fallback.coherent or None,
        probability=main,
        approximations=tuple(figure for figure in figures if figure is not main),
        spofs=fallback.spofs,
        critical_events=None,
        cut_sets=summary,
        occurs=_occurs(study) if solved else None,
    )
    return _with_extras(study, partial)


def _with_extras(study: Study, result: Analysis) -> Analysis:
    topologies = (node.topology for node in study.circuit.nodes if node.topology)
    result = replace(result, no_route=tuple(no_route(net) for net in topologies if net.is_cut(())))
    if not study.solved or not study.quantified or not any(law.timed for law in study.laws):
        return result
    from faulttree.analysis.analyze.over_time import frequency, mission

    notes: list[str] = []
    result = replace(result, frequency=frequency(study, notes), mission=mission(study, notes))
    return replace(result, notes=tuple(notes))


def _complete(study: Study, method: str, terms: int | None, sets: CutSets | None) -> Analysis:
    probability, others = None, []
    if study.quantified:
        with study.budget.required(f"the method {method}"):
            probability = probability_by(study, method, study.top_state, terms)
        wanted = ["exact", *(CUT_SET_METHODS if sets else ()), *_hand_methods(study, method)]
        others = [probability_by(study, m, study.top_state) for m in wanted if m != method]
    return Analysis(
        top=study.top,
        coherent=study.coherent,
        probability=probability,
        approximations=tuple(others),
        spofs=find_spofs(study.circuit, study.family.singletons() if sets else None),
        critical_events=critical_events(study.family, study.events) if sets else None,
        cut_sets=sets,
        occurs=_occurs(study),
    )


def _hand_methods(study: Study, asked: str) -> tuple[str, ...]:
    has_network = any(node.topology for node in study.circuit.nodes)
    if study.quantified and hand.affordable(study.circuit) and not has_network:
        return HAND_METHODS
    return (asked,) if asked in HAND_METHODS else ()


def _occurs(study: Study) -> Literal["always", "never", "sometimes"]:
    constant = study.compiled.constant
    return "sometimes" if constant is None else "always" if constant else "never"
