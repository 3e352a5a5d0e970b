"""``importance`` on a terminal."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from faulttree.report import words
from faulttree.report.terminal import bold, paragraph, table

if TYPE_CHECKING:
    from faulttree.analysis.importance import Importance


def importance(result: Importance, limit: int) -> Iterator[str]:
    probability = result.probability
    yield (
        bold(f"Top event: {result.top}")
        + f", probability {words.number(probability.value)} ({words.kind(probability.kind)})"
    )
    yield ""
    shown = result.events[:limit]
    header = (
        "event",
        "probability",
        "Birnbaum",
        "criticality",
        "Fussell-Vesely",
        "diagnostic",
        "RAW",
        "RRW",
    )
    rows = [
        (
            row.event,
            *(words.number(value, 4) for value in (row.probability, row.birnbaum, row.criticality)),
            "≤" * (row.fussell_vesely_kind != "exact") + words.number(row.fussell_vesely, 4),
            words.number(row.diagnostic, 4),
            words.ratio(row.raw),
            words.ratio(row.rrw),
        )
        for row in shown
    ]
    yield from table([tuple(map(bold, header)), *rows], "")
    if more := len(result.events) - len(shown):
        yield f"... and {more:,} more; see them with --limit or --csv"
    yield ""
    yield f"Sorted by {result.sort}."
    if any(row.fussell_vesely_kind != "exact" for row in shown):
        yield "≤ marks an upper bound: the exact Fussell-Vesely value would take too long."
    yield from paragraph(" ".join(probability.assumptions), bold("Assumptions: "))
