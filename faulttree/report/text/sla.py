"""``sla`` on a terminal."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from faulttree.report import terminal, verdicts
from faulttree.report.terminal import alarm, bold, paragraph, table
from faulttree.report.text.cutsets import cut_set_table
from faulttree.report.words import number, percent

if TYPE_CHECKING:
    from faulttree.analysis.sla.sla import ServiceLevel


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
            yield from cut_set_table(demand.obstacles)
        elif result.required_guarantee == 0:
            yield f"Any guarantee from {demand.event} will do."
        else:
            yield from paragraph(
                f"To breach it only once in {result.theta:g}, demand from {demand.event} a "
                "guarantee "
                f"of {bold(percent(result.required_guarantee))} (theta {demand.theta:g})."
            )
    yield from terminal.assumptions(result.assumptions)
