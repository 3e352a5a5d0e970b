"""``reliability`` on a terminal."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from faulttree.report import terminal, words
from faulttree.report.terminal import bold, table
from faulttree.report.words import duration, life, number

if TYPE_CHECKING:
    from faulttree.analysis.reliability import Reliability


def reliability(result: Reliability) -> Iterator[str]:
    subjects = (result, *result.compared)
    for subject in subjects:
        yield (
            bold(f"Reliability of {subject.top}, without repair") + f" ({words.kind(subject.kind)})"
        )
        rows: list[tuple[str, ...]] = [("MTTF", life(subject.mttf_hours))]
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
