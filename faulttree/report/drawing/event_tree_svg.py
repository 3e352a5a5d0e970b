"""The classic event tree: headings above, success straight on, failure downward."""

from __future__ import annotations

from itertools import accumulate
from typing import TYPE_CHECKING

from faulttree.report import words
from faulttree.report.drawing import svg
from faulttree.report.drawing.svg import add, group
from faulttree.report.drawing.symbols import FONT, box, caption
from faulttree.report.drawing.typesetting import text_width

if TYPE_CHECKING:
    from faulttree.analysis.sequences.picture import Picture

_ROW = 26
_GAP = 8


def event_tree_sheet(picture: Picture) -> svg.Sheet:
    root = svg.sheet_root()
    heads = [
        caption(name, label, "", None, 96) for name, label in (picture.initiator, *picture.headings)
    ]
    edges = [0.0, *accumulate(head.width + _GAP for head in heads)]
    for head, left in zip(heads, edges, strict=False):
        box(group(root, left + head.width / 2, 0, "gate"), head)
    top = max(head.height for head in heads) + _ROW
    begun: dict[object, float] = {(): top}
    """For each start of a path, the height at which it runs."""
    for number, (turns, _) in enumerate(picture.rows):
        y, x = top + _ROW * number, 0.0 if not number else edges[-1]
        for length, (column, failed) in enumerate(turns, 1):
            if turns[:length] not in begun:
                begun[turns[:length]], left = y, edges[column + 1]
                x = min(x, left)
                add(root, "path", "line", d=f"M{left:g} {begun[turns[: length - 1]]:g}V{y:g}")
                add(root, "text", "left figure", "yes" if failed else "no", x=left + 5, y=y - 4)
        add(root, "path", "line", d=f"M{x:g} {y:g}H{edges[-1]:g}")
    yearly = any(row.frequency_per_year is not None for _, row in picture.rows)
    figures = (row.frequency_per_year if yearly else row.probability for _, row in picture.rows)
    columns = [
        ["Sequence", *(words.shortened(row.name, 60) for _, row in picture.rows)],
        ["End state", *(words.shortened(row.end_state, 60) for _, row in picture.rows)],
        [
            f"{'A year' if yearly else 'Probability'} ({words.kind(picture.kind)})",
            *("-" if figure is None else words.number(figure) for figure in figures),
        ],
    ]
    width = edges[-1] + _GAP
    for title, *cells in columns:
        add(root, "text", "left name", title, x=width, y=top - _ROW)
        for number, cell in enumerate(cells):
            add(root, "text", "left", cell, x=width, y=top + _ROW * number + 4)
        width += max(text_width(text, FONT, bold=True) for text in (title, *cells)) + 2 * _GAP
    return svg.Sheet(root, width, top + _ROW * (len(picture.rows) - 0.5))
