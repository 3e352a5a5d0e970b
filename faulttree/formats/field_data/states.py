"""The outages of a log whose rows say up or down."""

from __future__ import annotations

import math
import shlex
from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise

from faulttree.errors import InputError, listing
from faulttree.formats.field_data.common import Reader
from faulttree.formats.tables.table import Column

_IS_DOWN = dict.fromkeys(("down", "offline", "unavailable", "problem"), True)
_IS_DOWN |= dict.fromkeys(("up", "online", "available", "ok"), False)
_UNWATCHED = ("paused", "started", "resumed")

Span = tuple[int, float, float]
"""A row with its start and its end, which is infinite if the outage is still open."""


def is_state(text: str, unit: str = "") -> bool:
    return text.lower() in (*_IS_DOWN, *_UNWATCHED)


def several_services(column: Column) -> InputError:
    names = list(dict.fromkeys(filter(None, column.texts)))
    flag = shlex.quote(f"{column.title.text}={names[0]}")
    hint = f"choose one with --where {flag}, or take all as one with --column service="
    message = f"the log holds several services: {listing(names)}"
    return InputError(message, column.title.location, hint)


def down_spans(reader: Reader, starts: list[float], ends: list[float] | None) -> list[Span]:
    """An outage without an end of its own lasts until its service's next up."""
    column = reader.columns["state"]
    for row, text in enumerate(column.texts):
        if not is_state(text):
            hint = "if the column does not tell the rows apart, add --column state="
            raise InputError(f"'{text}' is neither up nor down", column.cells[row].location, hint)
    said = [_IS_DOWN.get(text.lower()) for text in column.texts]
    closed = ends and any(d and end < math.inf for d, end in zip(said, ends, strict=True))
    if "end" in reader.columns and not closed and not reader.reading.choice.columns.get("state"):
        flag = shlex.quote(f"state={column.title.text}")
        hint = f"if they are outages, add --column state=; if not, --column {flag}"
        raise InputError(
            "the rows that say up may be outages that are over", column.title.location, hint
        )
    reader.leave_out(
        "it is no change between up and down", [r for r, d in enumerate(said) if d is None]
    )
    down = {row: state for row, state in enumerate(said) if state is not None}
    newest_first = all(a >= b for a, b in pairwise(starts)) and starts[0] > starts[-1]
    order = sorted(reversed(down) if newest_first else down, key=starts.__getitem__)
    has_ends = ends is not None and not any(math.isnan(ends[row]) for row in down if down[row])
    spans: list[Span] = []
    for rows in [order] if has_ends else _by_service(reader, order, down):
        if not has_ends:
            _check_ties(column, rows, starts, down)
        next_up = math.inf
        for row in reversed(rows):
            if not down[row]:
                next_up = starts[row]
            else:
                own = ends[row] if ends else math.nan
                spans.append((row, starts[row], next_up if math.isnan(own) else own))
    if ends:
        reader.leave_out("the service was up", [row for row in order if not down[row]])
    return sorted(spans, key=lambda span: (span[1], span[0]))


def _by_service(reader: Reader, order: list[int], down: Mapping[int, bool]) -> list[list[int]]:
    """Whatever its title, a column names services if their outages overlap."""
    telling = []
    for column in reader.table.others():
        names = column.texts
        recover = {names[row] for row in order if not down[row]}
        fail = {names[row] for row in order if down[row]}
        if 2 * len(fail & recover) < len(fail) or "" in fail:
            continue  # It holds causes or messages.
        waiting: set[str] = set()
        for row in order:
            (waiting.add if down[row] else waiting.discard)(names[row])
            if not down[row] and waiting and (names[row] in fail or waiting & recover):
                telling.append(column)
                break
    if telling and reader.reading.choice.columns.get("service") != "":
        raise several_services(telling[0])
    services: dict[tuple[str, ...], list[int]] = {}
    texts = [column.texts for column in telling]
    for row in order:
        services.setdefault(tuple(own[row] for own in texts), []).append(row)
    return list(services.values())


def _check_ties(
    column: Column, rows: list[int], starts: Sequence[float], down: Mapping[int, bool]
) -> None:
    """Rows of one time stand in the file's order, unless the next row speaks against that."""
    moments = [list(same) for _, same in groupby(rows, starts.__getitem__)]
    for number, (same, following) in enumerate(pairwise(moments)):
        before = bool(number) and down[moments[number - 1][-1]]
        mixed = len({down[row] for row in same}) > 1
        if mixed and before != down[same[-1]] == down[following[0]]:
            message = "rows of this time say both up and down, and their order is in doubt"
            raise InputError(message, column.cells[same[0]].location, "give one a later time")
