"""Places a tree's boxes: subtrees as close as their outlines allow, each parent in the middle.

``templates/report.js`` does the same in the browser when a gate is folded.
"""

from __future__ import annotations

from collections.abc import Sequence

GAP = 12


def arrange(children: Sequence[Sequence[int]], widths: Sequence[float]) -> list[float]:
    """The centre of each box, with the root's at 0. Parents come before their children."""
    offsets = [0.0] * len(widths)
    # For each subtree, the (left, right) edge of each of its levels, relative to its root.
    outlines: dict[int, list[tuple[float, float]]] = {}
    for index in range(len(widths) - 1, -1, -1):
        below: list[tuple[float, float]] = []
        for child in children[index]:
            own = outlines.pop(child)
            shift = max((a[1] + GAP - b[0] for a, b in zip(below, own, strict=False)), default=0.0)
            offsets[child] = shift
            for level, (left, right) in enumerate(own):
                if level < len(below):
                    below[level] = below[level][0], right + shift
                else:
                    below.append((left + shift, right + shift))
        kids = children[index]
        middle = (offsets[kids[0]] + offsets[kids[-1]]) / 2 if kids else 0.0
        for child in kids:
            offsets[child] -= middle
        half = widths[index] / 2
        outlines[index] = [
            (-half, half),
            *((left - middle, right - middle) for left, right in below),
        ]
    for index, kids in enumerate(children):
        for child in kids:
            offsets[child] += offsets[index]
    return offsets
