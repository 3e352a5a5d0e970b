"""``fit`` on a terminal."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from faulttree.analysis.fit.account import Fit
from faulttree.analysis.fit.fit import OutageFit, PeriodFit, RateFit
from faulttree.model.values.units import HOURS_PER_YEAR
from faulttree.report import terminal, words
from faulttree.report.terminal import alarm, bold, table
from faulttree.report.words import duration, life, number, percent

if TYPE_CHECKING:
    pass


def fit(result: Fit) -> Iterator[str]:
    if isinstance(result, RateFit | OutageFit | PeriodFit):
        yield from _figures(result)
    else:
        from faulttree.report.text import lives

        yield from lives.fit(result)
    if result.columns:
        columns = (
            f"{role} from '{words.one_line(title)}'" for role, title in result.columns.items()
        )
        yield from terminal.paragraph(
            f"Read {words.plural(result.rows_read, 'row')}: {', '.join(columns)}."
        )
    for part in result.left_out:
        place = (
            f"line {part.first_line}" if part.rows == 1 else f"the first in line {part.first_line}"
        )
        yield f"Left out {words.plural(part.rows, 'row')} ({place}): {words.one_line(part.reason)}."


def _figures(result: RateFit | OutageFit | PeriodFit) -> Iterator[str]:
    if isinstance(result, RateFit):
        title, rows = "Survivor counts", _rate_rows(result)
    elif isinstance(result, OutageFit):
        title = "Outage log"
        rows = [
            ("availability", percent(result.availability)),
            ("outages", f"{result.outages:,} in {duration(result.service_hours, 6)}"),
            ("downtime", duration(result.downtime_hours, 4)),
            ("MTTF", life(result.mttf_hours)),
            ("MTTR", duration(result.mttr_hours, 4)),
        ]
    else:
        title = words.plural(result.periods, "contract period")
        rows = [("mean downtime", f"{number(100 * result.mean_downtime)} %")]
        if result.downtime_hours is not None:
            rows.append(("downtime in all", duration(result.downtime_hours, 4)))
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
        ("MTTF", life(result.mttf_hours)),
        ("constant rate", verdict),
        (
            f"next {duration(result.next_period_hours)}",
            f"{number(result.expected_failures)} failures expected (stock {stock:,})",
        ),
    ]
