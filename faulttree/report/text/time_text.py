"""``reliability``, ``sla`` and ``fit`` on a terminal."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from faulttree.analysis.fit.fit import OutageFit, PeriodFit, RateFit
from faulttree.model.values.units import HOURS_PER_YEAR
from faulttree.report import terminal, verdicts, words
from faulttree.report.terminal import alarm, bold, paragraph, table
from faulttree.report.text import overview_text
from faulttree.report.words import duration, number, percent

if TYPE_CHECKING:
    from faulttree.analysis.reliability import Reliability
    from faulttree.analysis.sla.sla import ServiceLevel


def _life(hours: float | None) -> str:
    if hours is None or not 72 <= hours < math.inf:
        return duration(hours, 4)
    return f"{number(hours, 7)} h ({duration(hours, 4)})"


def reliability(result: Reliability) -> Iterator[str]:
    subjects = (result, *result.compared)
    for subject in subjects:
        yield (
            bold(f"Reliability of {subject.top}, without repair") + f" ({words.kind(subject.kind)})"
        )
        rows: list[tuple[str, ...]] = [("MTTF", _life(subject.mttf_hours))]
        if subject.time_hours is not None:
            hazard = subject.hazard_per_hour
            rows[:0] = [
                (f"R({duration(subject.time_hours, 6)})", number(subject.reliability)),
                ("unreliability", number(subject.unreliability)),
                ("hazard rate", "undefined" if hazard is None else f"{number(hazard)}/h"),
            ]
        yield from table(rows)
    if result.time_hours is None and not result.curve:
        yield "For R(t) and the hazard rate, add --time."
    if result.curve:
        yield ""
        header = ("hours", *(f"R of {subject.top}" for subject in subjects))
        curves = zip(*(subject.curve for subject in subjects), strict=True)
        rows = [(number(at[0].time_hours), *(number(p.reliability) for p in at)) for at in curves]
        yield from table([header, *rows])
    yield from terminal.assumptions(dict.fromkeys(a for s in subjects for a in s.assumptions))


def service_level(result: ServiceLevel) -> Iterator[str]:
    yield bold(f"Service level of {result.top}")
    yield from table(
        [("", "", "downtime a month", "a quarter", "a year"), *verdicts.service_levels(result)]
    )
    if not result.guarantee:
        yield alarm("No level can be guaranteed: the service is down too often.")
    if result.promise is not None and (periods := result.periods_between_breaches) is not None:
        often = (
            "practically never"
            if periods > 1e9
            else f"once in {number(periods, 4)} contract periods"
        )
        yield from ("", f"A promise of {percent(result.promise)} is breached {often}.")
    if demand := result.solved:
        if result.required_guarantee is None:
            yield alarm(f"No guarantee from {demand.event} suffices.")
            yield (
                f"If it never failed, {percent(demand.best_guarantee)} could be promised. In "
                "the way:"
            )
            yield from overview_text.cut_set_table(demand.obstacles)
        elif result.required_guarantee == 0:
            yield f"Any guarantee from {demand.event} will do."
        else:
            yield from paragraph(
                f"To breach it only once in {result.theta:g}, demand from {demand.event} a "
                "guarantee "
                f"of {bold(percent(result.required_guarantee))} (theta {demand.theta:g})."
            )
    yield from terminal.assumptions(result.assumptions)


def fit(result: RateFit | OutageFit | PeriodFit) -> Iterator[str]:
    if isinstance(result, RateFit):
        title, rows = "Survivor counts", _rate_rows(result)
    elif isinstance(result, OutageFit):
        title = "Outage log"
        rows = [
            ("availability", percent(result.availability)),
            ("outages", f"{result.outages:,} in {duration(result.service_hours, 6)}"),
            ("downtime", duration(result.downtime_hours, 4)),
            ("MTTF", _life(result.mttf_hours)),
            ("MTTR", duration(result.mttr_hours, 4)),
        ]
    else:
        title = words.plural(result.periods, "contract period")
        rows = [("mean downtime", f"{number(100 * result.mean_downtime)} %")]
        if result.guarantee is None:
            rows.append(("theta", "add --guarantee, such as --guarantee 99.7%"))
        else:
            met, seen = (
                number(100 * (x or 0), 4) for x in (result.share_met, result.observed_share_met)
            )
            rows.append((f"theta for {percent(result.guarantee)}", number(result.theta, 4)))
            rows.append(("periods that meet it", f"{met} % expected, {seen} % observed"))
    yield bold(title)
    yield from table(rows)
    yield from ("", result.event_line)
    yield from terminal.assumptions(result.assumptions)


def _rate_rows(result: RateFit) -> list[tuple[str, str]]:
    low, high = (
        number(x * HOURS_PER_YEAR, 4)
        for x in (result.rate_lower_per_hour, result.rate_upper_per_hour)
    )
    verdict = "too few data to tell"
    if result.constant_rate_fits is not None:
        verdict = (
            "fits" if result.constant_rate_fits else alarm("does not fit; consider a Weibull life")
        )
        verdict += f" (p = {number(result.p_value, 2)})"
    stock = math.ceil(result.expected_failures - 1e-9)
    return [
        ("rate", f"{number(result.rate_per_year)} a year"),
        (f"{percent(result.confidence)} interval", f"{low} to {high} a year"),
        ("MTTF", _life(result.mttf_hours)),
        ("constant rate", verdict),
        (
            f"next {duration(result.next_period_hours)}",
            f"{number(result.expected_failures)} failures expected (stock {stock:,})",
        ),
    ]
