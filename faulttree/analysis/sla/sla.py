"""``sla``: what may be promised.

Without a period, the downtime per contract period is taken as exponential. A level G is then missed
with the chance exp(−(1 − G)/U), where U is the expected unavailability; θ is one over that chance.
With a period, its distribution follows from the up and repair times; see ``period.py``.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from faulttree.analysis.core.contract import check_contract
from faulttree.analysis.core.measures.measure import measured, quantitative
from faulttree.analysis.core.probability import Kind
from faulttree.analysis.core.results import Tabular
from faulttree.analysis.core.solving import Share, attempt, exactly, with_a_diagram
from faulttree.analysis.core.study import Duration, Study, budget_of
from faulttree.analysis.sla.demand import Demand, demand_for_period, demand_of, is_searched
from faulttree.analysis.sla.outages import outages_of
from faulttree.analysis.sla.tail import Tail
from faulttree.errors import InputError
from faulttree.model.laws.basic import DEFAULT_THETA
from faulttree.model.model import Model
from faulttree.model.values import units
from faulttree.model.values.numeric import complement, divide, exp
from faulttree.model.values.units import HOURS_PER_YEAR

_DISAGREEMENT = 1.5
"""The factor from which two downtimes, or two chances of a breach, are said to disagree."""
_NEGLIGIBLE = 1e-9
_SMALLEST = 1e-200


@dataclass(frozen=True)
class Downtime:
    """Hours in a twelfth, a quarter and the whole of a year."""

    month_hours: float
    quarter_hours: float
    year_hours: float


@dataclass(frozen=True)
class PeriodLevel:
    """What the up and repair times give for contract periods of one length."""

    period_hours: float
    guarantee: float
    guaranteed_downtime_hours: float
    breach_probability: float | None
    method: str
    kind: Kind
    """Of the chance of a breach and of the downtime."""
    disagrees: bool = False
    """With the figures for an exponential downtime."""


@dataclass(frozen=True)
class ServiceLevel(Tabular):
    """The availability to expect, and the guarantee that follows from it."""

    top: str
    expected_availability: float
    expected_unavailability: float
    guarantee: float
    """Missed in one period out of ``theta``. 0 if no level is met that often."""
    theta: float
    naive_guarantee: float
    """What comes out if guarantees are taken for probabilities."""
    expected_downtime: Downtime
    guaranteed_downtime: Downtime
    promise: float | None
    periods_between_breaches: float | None
    required_guarantee: float | None
    """None if no supplier was asked about, or if no guarantee suffices."""
    solved: Demand | None
    method: str
    kind: Kind
    assumptions: tuple[str, ...]
    period_hours: float | None = None
    breach_probability: float | None = None
    """That one period misses the promise. None without a period or a promise."""
    periods: tuple[PeriodLevel, ...] = ()
    """The period that was asked for; or else a month, a quarter and a year, if they are known."""
    time_hours: float | None = None
    """Set if the expected availability is that at one instant."""
    mean_unavailability: float | None = None
    """From 0 to that instant."""
    warnings: tuple[str, ...] = ()


def sla(
    model: Model,
    *,
    top: str | None = None,
    time: Duration | None = None,
    theta: float = DEFAULT_THETA,
    promise: float | None = None,
    solve: str | None = None,
    period: Duration | None = None,
    time_limit: Duration | None = None,
    memory_limit: str | int | None = None,
) -> ServiceLevel:
    """The expected availability, and the guarantee that can be given.

    ``promise`` is a level to test, such as 0.997. ``solve`` names the event of a supplier from
    whom to demand a guarantee that keeps it. With ``period``, the length of a contract period,
    all follows from the distribution of the downtime in it.
    """
    study = Study(model, top, time, budget_of(time_limit, memory_limit))
    check_contract(theta, promise)
    if study.quantified and not study.initiators:
        study = with_a_diagram(study)
    with exactly(study, "sla"):
        return service_level(study, theta, promise, solve, period)


def service_level(
    study: Study,
    theta: float = DEFAULT_THETA,
    promise: float | None = None,
    solve: str | None = None,
    period: Duration | None = None,
) -> ServiceLevel:
    check_contract(theta, promise)
    study.need_probabilities("sla")
    study.need_a_probability("sla")
    if solve is not None and promise is None:
        raise InputError("--solve needs the level that is to be kept", hint="add --promise 99.7%")
    hours = None if period is None else units.hours(period, "the period")
    if hours is not None and not 0 < hours < math.inf:
        raise InputError("the period must be above 0", hint="write for example --period 30d")
    study.check_laws()
    if hours is not None:
        return _for_period(study, theta, promise, solve, hours)
    return _with_periods(study, _with_mean(study, _exponential(study, theta, promise, solve)))


def _naive(study: Study) -> float:
    face_values = [
        law.guarantee.level if law.guarantee else state
        for law, state in zip(study.laws, study.states, strict=True)
    ]
    naive = study.compiled.state([s.failed for s in face_values], [s.working for s in face_values])
    return float(naive.working)


def _exponential(
    study: Study, theta: float, promise: float | None, solve: str | None
) -> ServiceLevel:
    figures = quantitative(study)
    down, up = figures.top_state
    notes = figures.assumptions()
    allowed = min(1.0, down * math.log(theta))
    required = demand = periods = None
    if promise is not None:
        periods = exp(divide(complement(float(promise)), down)) if down else math.inf
        if solve is not None:
            required, demand = demand_of(study, solve, theta, float(promise))
            if solve not in figures.events and not is_searched(study, solve):
                notes += [f"For the demand: {note}" for note in study.ignored(None)]
    return ServiceLevel(
        top=study.top,
        expected_availability=up,
        expected_unavailability=down,
        guarantee=1 - allowed,
        theta=theta,
        naive_guarantee=_naive(study),
        expected_downtime=_downtime(down),
        guaranteed_downtime=_downtime(allowed),
        promise=promise,
        periods_between_breaches=periods,
        required_guarantee=required,
        solved=demand,
        method="exponential-downtime",
        kind="estimate",
        assumptions=(*notes, *_assumptions(study, theta)),
    )


def _with_mean(study: Study, result: ServiceLevel) -> ServiceLevel:
    if not study.time or study.measure() == "probability":
        return result
    result = replace(result, time_hours=study.time)
    warning = f"These figures hold at the instant {study.time:g} h, but a contract is about periods"
    with attempt(study, Share.SECTION_OF_A_REPORT):
        mean = measured(study, "mean").value
        result = replace(result, mean_unavailability=mean)
        if math.isclose(mean, result.expected_unavailability, rel_tol=0.05):
            return result
        warning += (
            f": the unavailability is {result.expected_unavailability:.3g} then, and {mean:.3g} "
            "on average until then"
        )
    return replace(result, warnings=(f"{warning}. Use --period.",))


def _with_periods(study: Study, result: ServiceLevel) -> ServiceLevel:
    events = [event for event in map(outages_of, study.laws) if event is not None]
    if len(events) < len(study.laws) or not any(event.modes for event in events):
        return result
    from faulttree.analysis.sla.period import chained_tail, long_run_tail, unless_too_low

    rows = []
    with attempt(study, Share.SECTION_OF_A_REPORT):
        tail = chained_tail(study, 16) or unless_too_low(
            study, long_run_tail(study, events, quick=True)
        )
        for parts in (12, 4, 1):
            row = _level(study, tail, HOURS_PER_YEAR / parts, result.theta, result.promise)
            rows.append(replace(row, disagrees=_disagrees(row, result)))
    warnings = result.warnings
    names = ("a month", "a quarter", "a year")
    if odd := [name for name, row in zip(names, rows, strict=False) if row.disagrees]:
        lengths = " or ".join(filter(None, [", ".join(odd[:-1]), odd[-1]]))
        warnings += (
            f"The exponential downtime disagrees with the model's repair times for {lengths}. "
            "Give the contract's own period with --period before you promise anything.",
        )
    return replace(result, periods=tuple(rows), warnings=warnings)


def _disagrees(row: PeriodLevel, result: ServiceLevel) -> bool:
    taken = result.guaranteed_downtime.year_hours / HOURS_PER_YEAR
    pairs = [(row.guaranteed_downtime_hours / row.period_hours, taken)]
    if row.breach_probability is not None and result.periods_between_breaches:
        chances = (row.breach_probability, 1 / result.periods_between_breaches)
        pairs += [chances] if max(chances) > _NEGLIGIBLE else []
    # A bound that lies above a figure does not contradict it.
    return any(
        assumed > _DISAGREEMENT * real
        or (real > _DISAGREEMENT * assumed and row.kind != "upper-bound")
        for real, assumed in pairs
    )


def _level(
    study: Study, tail: Tail, period: float, theta: float, promise: float | None
) -> PeriodLevel:
    study.budget.stage = "working out the downtime in a period"
    hours = tail.allowance(period, theta)
    breach = None if promise is None else tail.breach(complement(float(promise)) * period, period)
    kind = tail.kind
    if promise and tail.unavailability and breach is not None and breach < _SMALLEST:
        breach, kind = _SMALLEST, "estimate" if kind == "estimate" else "upper-bound"
    if (tail.honours or study).ignored(
        None if all(law.has_long_run for law in study.laws) else study.time
    ):
        kind = "estimate"
    return PeriodLevel(period, 1 - hours / period, hours, breach, tail.method, kind)


def _for_period(
    study: Study, theta: float, promise: float | None, solve: str | None, period: float
) -> ServiceLevel:
    from faulttree.analysis.sla.period import exact_long_run, tail_of

    required = demand = None
    if solve is not None and promise is not None:
        required, demand = demand_for_period(study, solve, theta, float(promise), period)
    tail = tail_of(study, period)
    row = _level(study, tail, period, theta, promise)
    breach = row.breach_probability
    warnings = (*tail.warnings, *(tail.honours or study).ignored(None))
    down = exact_long_run(study) or tail.unavailability
    if solve is not None and tail.honours and not is_searched(study, solve):
        warnings += tuple(f"For the demand: {note}" for note in study.ignored(None))
    notes = (tail.honours or study).assumptions(
        at_a_time=not all(law.has_long_run for law in study.laws)
    )
    missed = f"The guarantee is missed in at most one period out of {theta:g}."
    guaranteed = any(law.guarantee for law in study.laws)
    return ServiceLevel(
        top=study.top,
        expected_availability=1 - down,
        expected_unavailability=down,
        guarantee=row.guarantee,
        theta=theta,
        naive_guarantee=_naive(study) if guaranteed else 1 - down,
        expected_downtime=_downtime(down),
        guaranteed_downtime=_downtime(row.guaranteed_downtime_hours / period),
        promise=promise,
        periods_between_breaches=None if breach is None else divide(1.0, breach),
        required_guarantee=required,
        solved=demand,
        method=row.method,
        kind=row.kind,
        assumptions=(*notes, *tail.assumptions, missed),
        period_hours=period,
        breach_probability=breach,
        periods=(row,),
        warnings=warnings,
    )


def _assumptions(study: Study, theta: float) -> Iterator[str]:
    if study.measure() in ("unreliability", "unavailability-at-time"):
        yield f"The expected availability is that at {study.time:g} h."
    yield (
        "The combined service's downtime per period is taken as exponential too, which is an "
        f"approximation. The guarantee is missed in one period out of {theta:g}."
    )


def _downtime(share: float) -> Downtime:
    hours = share * HOURS_PER_YEAR
    return Downtime(hours / 12, hours / 4, hours)
