"""``importance`` on a terminal."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from faulttree.report import verdicts, words
from faulttree.report.terminal import bold, paragraph, table

if TYPE_CHECKING:
    from faulttree.analysis.core.probability import Probability
    from faulttree.analysis.importance.importance import Importance


def _figure(probability: Probability) -> str:
    name = verdicts.in_a_sentence(verdicts.measure(probability))
    return f"{name} {words.number(probability.value)} ({words.kind(probability.kind)})"


def _at_the_end(instant: Importance, mean: Importance, limit: int) -> str:
    text = (
        f"The curve rises and falls, so these are means. At the end: {_figure(instant.probability)}"
    )
    pairs = zip(instant.events[:limit], mean.events, strict=False)
    for place, (then, overall) in enumerate(pairs, 1):
        if then.event != overall.event:
            return (
                f"{text}. The two disagree on the ranking: that instant has {then.event} in place "
                f"{place}, not {overall.event}. --measure instant shows it."
            )
    return f"{text}, with the same ranking."


def importance(result: Importance, limit: int) -> Iterator[str]:
    instant, result = result, result.on_average or result
    probability = result.probability
    yield bold(f"Top event: {result.top}") + f", {_figure(probability)}"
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
    if instant is not result:
        yield from paragraph(_at_the_end(instant, result, limit))
    if any(row.fussell_vesely_kind != "exact" for row in shown):
        yield "≤ marks an upper bound: the exact Fussell-Vesely value is not worked out."
    yield from paragraph(" ".join(probability.assumptions), bold("Assumptions: "))
