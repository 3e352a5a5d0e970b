"""``analyze``: what brings the system down, and how likely that is."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal, NamedTuple

from faulttree.analysis.analyze.ranking import AlikeSets, SpofWeight, alike_sets, worst_first
from faulttree.analysis.core import hand
from faulttree.analysis.core.measures.measure import effective, quantitative, rises_and_falls
from faulttree.analysis.core.probability import (
    CUT_SET_METHODS,
    HAND_METHODS,
    Probability,
    check_method,
    probability_by,
)
from faulttree.analysis.core.results import Tabular
from faulttree.analysis.core.selection import CutSets, check_truncation, critical_events
from faulttree.analysis.core.solving import CLOSE_ENOUGH, Solution, Wanted
from faulttree.analysis.core.spofs import Spof, find_spofs
from faulttree.analysis.core.study import Duration, Study, budget_of
from faulttree.engine.budget import Budget
from faulttree.errors import InputError
from faulttree.model.model import Model, contents_of
from faulttree.model.values.units import HOURS_PER_YEAR

if TYPE_CHECKING:
    from faulttree.analysis.analyze.over_time import Frequency, Mission


_MAX_POINTS = 1_000_000


@dataclass(frozen=True)
class PhaseResult:
    """The analysis of one phase of an alignment."""

    name: str
    time_fraction: float
    probability: Probability | None
    spofs: tuple[Spof, ...]
    cut_sets: CutSets | None


@dataclass(frozen=True)
class Analysis(Tabular):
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
    worst_spofs: tuple[SpofWeight, ...] = ()
    """As many as the limit allows, the most probable first."""
    alike_cut_sets: tuple[AlikeSets, ...] = ()
    """For a model with indexed names, the most probable kinds of cut set."""
    share_of_time: bool = False
    """Whether the data are availabilities and rates, so that the result is one of downtime."""
    phases: tuple[PhaseResult, ...] = ()
    """For a model with an alignment. ``probability`` is then their weighted mean."""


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
    measure: str | None = None,
    points: int | None = None,
    precision: float | None = None,
) -> Analysis:
    """The cut sets, the single points of failure and the probability of the top event.

    ``points`` asks for the curve of the mission, at so many even steps and at every test.
    With ``precision``, bounds within that ratio will do, if they come before the exact value.
    """
    wanted = wanted_of(cut_sets, max_order, cutoff, precision, limit, points)
    question = Question(time, measure, wanted, method, terms, points)
    return answer(model, top, question, budget_of(time_limit, memory_limit))


class Question(NamedTuple):
    time: Duration | None
    measure: str | None
    wanted: Wanted
    method: str
    terms: int | None
    points: int | None


def wanted_of(
    cut_sets: bool,
    max_order: int | None,
    cutoff: float | None,
    precision: float | None,
    limit: int | None,
    points: int | None,
) -> Wanted:
    if precision is not None and not CLOSE_ENOUGH <= precision <= 1:
        raise InputError(f"the precision must lie from {CLOSE_ENOUGH:g} to 1, not at {precision:g}")
    if precision is None and not cut_sets and points is None:
        precision = CLOSE_ENOUGH
    return Wanted(cut_sets, max_order, cutoff, precision, limit)


def answer(
    model: Model,
    top: str | None,
    question: Question,
    budget: Budget,
    prepare: Callable[[Study], None] = lambda study: None,
) -> Analysis:
    time, measure, wanted, method, terms, points = question

    def of(own: Model) -> Analysis:
        study = Study(own, top, time, budget, measure)
        study.check_laws()
        if points is not None:
            _check_curve(study, points)
        prepare(study)
        return overview(study, wanted, wanted.listed, method, terms, points)

    if not contents_of(model).declared.phases:
        return of(model)
    from faulttree.analysis.analyze.over_phases import over_phases

    return over_phases(model, of)


def _check_curve(study: Study, points: int) -> None:
    if not 2 <= points <= _MAX_POINTS:
        raise InputError(f"a curve takes from 2 to {_MAX_POINTS:,} points, not {points}")
    study.need_probabilities("a curve")
    study.need_a_probability("a curve")
    if not any(law.timed for law in study.laws):
        raise InputError(f"nothing beneath '{study.top}' changes with time, so it has no curve")
    if not study.time:
        raise InputError("a curve needs an end", hint="add --time 1y, or a line 'mission 1y'")


def overview(
    study: Study,
    wanted: Wanted,
    limit: int | None,
    method: str = "exact",
    terms: int | None = None,
    points: int | None = None,
) -> Analysis:
    check_method(study, method, terms)
    check_truncation(study, limit, wanted.max_order, wanted.cutoff)
    at_an_instant = effective(study) == "instant"
    if method != "exact" and not at_an_instant:
        message = f"the method {method} gives the value at an instant, not the {effective(study)}"
        hint = "add --measure instant, or " * (not study.initiators) + "leave out --method"
        raise InputError(message, hint=hint)
    needs_all = "" if method in ("exact", *HAND_METHODS) else method
    solution = Solution(
        study, wanted._replace(cut_sets=wanted.cut_sets or bool(needs_all)), needs_all
    )
    fallback = solution.fallback
    all_sets = wanted.cut_sets and not fallback
    methods = [*(CUT_SET_METHODS if all_sets else ()), *_hand_methods(study, method)]
    figures = {}
    if study.quantified and at_an_instant:
        exact = quantitative(study).top_state if study.solved else None
        with study.budget.required(f"the method {method}"):
            for name in dict.fromkeys([*methods, method]):
                if name != "exact":
                    figures[name] = probability_by(study, name, exact, terms)
    selection = solution.cut_sets() if wanted.cut_sets else None
    sets = selection.summary(limit) if selection else None
    if study.quantified:
        figures = {"exact": solution.probability(), **figures}
    singletons = study.family.singletons() if all_sets and not study.initiators else None
    spofs = fallback.spofs if fallback else find_spofs(study.circuit, singletons)
    result = Analysis(
        top=study.top,
        coherent=fallback.coherent or None if fallback and not study.solved else study.coherent,
        probability=figures.pop(method, None),
        approximations=tuple(figures.values()),
        spofs=spofs,
        worst_spofs=worst_first(study, spofs, limit),
        alike_cut_sets=alike_sets(study, selection, limit) if selection else (),
        share_of_time=study.quantified and study.is_share_of_time,
        critical_events=critical_events(study.family, study.events) if all_sets else None,
        cut_sets=sets,
        occurs=_occurs(study) if study.solved else None,
    )
    return _with_extras(study, result, points)


def _with_extras(study: Study, result: Analysis, points: int | None) -> Analysis:
    topologies = (node.topology for node in study.circuit.nodes if node.topology)
    result = replace(result, no_route=tuple(net.no_route() for net in topologies if net.is_cut(())))
    if study.initiators and (found := result.probability):
        from faulttree.analysis.analyze.over_time import Frequency

        per_year = found.value * HOURS_PER_YEAR
        return replace(
            result, frequency=Frequency(found.value, per_year, None, None, None, found.kind)
        )
    figures = quantitative(study) if study.solved else study
    if not study.quantified or not any(law.timed for law in figures.laws):
        return result
    if not study.solved:
        warning = "The curve rises and falls, so its last value says little; try --measure peak."
        misleads = rises_and_falls(study) and not study.asked
        return replace(result, notes=(warning,) * misleads)
    from faulttree.analysis.analyze.over_time import frequency, mission

    notes: list[str] = []
    result = replace(
        result, frequency=frequency(figures, notes), mission=mission(figures, notes, points)
    )
    said = result.probability.assumptions if result.probability else ()
    return replace(result, notes=tuple(note for note in notes if note not in said))


def _hand_methods(study: Study, asked: str) -> tuple[str, ...]:
    has_network = any(node.topology for node in study.circuit.nodes)
    if study.quantified and hand.affordable(study.circuit) and not has_network:
        return HAND_METHODS
    return (asked,) if asked in HAND_METHODS else ()


def _occurs(study: Study) -> Literal["always", "never", "sometimes"]:
    constant = study.compiled.constant
    if constant is not None and study.is_dependent:
        takeover = any(node.standby and node.standby.takeover for node in study.circuit.nodes)
        constant = None if takeover or study.may_miss_cut_sets else constant
    return "sometimes" if constant is None else "always" if constant else "never"
