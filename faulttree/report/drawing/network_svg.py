"""A network drawn as its graph.

Nodes stand in columns by their distance from the first terminal. Each link has a place of its
own in the gap between two columns, so no line crosses a box and no two boxes overlap.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from statistics import fmean
from xml.etree.ElementTree import Element

from faulttree.analysis.draw.draw import Sketch
from faulttree.model.logic.signs import written
from faulttree.model.logic.topology import NEVER_FAILS, Topology
from faulttree.report import words
from faulttree.report.drawing.svg import add, group
from faulttree.report.drawing.symbols import Caption, box, caption
from faulttree.report.drawing.typesetting import text_width

_MAX_LINKS = 2000
_REACH = 34
_GAP = 12
_HEADING = 26


def _columns(net: Topology) -> list[list[int]]:
    near: list[list[int]] = [[] for _ in net.vertices]
    for a, b, *_ in net.edges:
        near[a].append(b)
        near[b].append(a)
    columns: list[list[int]] = []
    seen: set[int] = set()
    for start in (net.terminals[0], *range(len(near))):
        column = [start] * (start not in seen)
        while column:
            seen.update(column)
            columns.append(column)
            behind: dict[int, list[int]] = {}
            for place, vertex in enumerate(column):
                for other in (other for other in near[vertex] if other not in seen):
                    behind.setdefault(other, []).append(place)
            column = sorted(behind, key=lambda vertex: fmean(behind[vertex]))
    return columns


def _spread(wanted: Sequence[float], heights: Sequence[float]) -> list[float]:
    """Centres in the same order that keep their distance, and on average lie where wanted."""
    centres: list[float] = []
    for index, centre in enumerate(wanted):
        least = centres[-1] + (heights[index - 1] + heights[index]) / 2 + _GAP if index else centre
        centres.append(max(centre, least))
    shift = fmean(wanted) - fmean(centres)
    return [centre + shift for centre in centres]


def draw_network(parent: Element, sketch: Sketch, index: int) -> tuple[float, float]:
    """Draws it from (0, 0) on, and returns its width and height."""
    gate = sketch.circuit.nodes[index]
    net = gate.topology
    assert net
    title = words.shortened(f"{gate.owner}: {written(sketch.circuit, index, open_up=True)}", 90)
    too_large = len(net.edges) > _MAX_LINKS
    title += f", whose {len(net.edges):,} links are too many to draw" * too_large
    add(parent, "text", "heading", title, y=12)
    least_width = text_width(title, 13, bold=True)
    if too_large:
        return least_width, _HEADING

    def part(position: int, name: str) -> tuple[int, Caption]:
        node = -1 if position == NEVER_FAILS else gate.args[position]
        if node >= 0 and not name:
            name = sketch.circuit.nodes[node].name or written(sketch.circuit, node)
        chance = sketch.probabilities.get(node)
        figure = "" if chance is None else words.number(chance)
        text = caption(name, sketch.labels.get(name, ""), figure, sketch.spofs.get(node), least=28)
        return node, text

    # Vertices are numbered as they are, and links from there on.
    parts = [part(*pair) for pair in zip(net.vertex_inputs, net.vertices, strict=True)]
    parts += [part(edge.input, "") for edge in net.edges]
    places, width = _place(net, [text for _, text in parts])
    top = min(places[i][1] - text.height / 2 for i, (_, text) in enumerate(parts))
    bottom = max(places[i][1] + text.height / 2 for i, (_, text) in enumerate(parts))
    canvas = group(parent, 0, _HEADING + 4 - top)
    for number, (a, b, both_ways, _) in enumerate(net.edges):
        link = len(net.vertices) + number
        x, y, half = places[link]
        bow = places[a][0] == places[b][0] and not parts[link][1].lines
        _draw_link(canvas, places[a], (x, y, 0 if bow else half), places[b], both_ways)
    for number, (node, text) in enumerate(parts):
        is_link = number >= len(net.vertices)
        kind = (
            "spof"
            if text.badge
            else "pill"
            if is_link
            else "terminal"
            if number in net.terminals
            else ""
        )
        x, y, _ = places[number]
        box(
            group(
                canvas,
                x,
                y - text.height / 2,
                f"part {kind}",
                data_node=node,
                data_name=sketch.circuit.nodes[node].name * (node >= 0),
            ),
            text,
            2 if is_link or text.badge else 9,
        )
    return max(width, least_width), _HEADING + 8 + bottom - top


_Point = tuple[float, float]
_Place = tuple[float, float, float]
"""A centre, and half the width of its column."""


def _place(net: Topology, captions: Sequence[Caption]) -> tuple[dict[int, _Place], float]:
    columns = _columns(net)
    column_of = {vertex: number for number, column in enumerate(columns) for vertex in column}
    gaps: list[list[int]] = [[] for _ in columns]
    for number, (a, b, *_) in enumerate(net.edges):
        gaps[min(column_of[a], column_of[b])].append(len(net.vertices) + number)
    ys: dict[int, float] = {}
    for column, gap in zip(columns, gaps, strict=True):
        room = sum(captions[link].height + _GAP for link in gap) / len(column)
        heights = [max(captions[vertex].height + 22, min(room, 120)) for vertex in column]
        ys.update(zip(column, _spread([0.0] * len(column), heights), strict=True))
    for gap in filter(None, gaps):
        wanted = {
            link: fmean(ys[end] for end in net.edges[link - len(net.vertices)][:2]) for link in gap
        }
        gap.sort(key=wanted.__getitem__)
        ys.update(
            zip(
                gap,
                _spread([wanted[link] for link in gap], [captions[link].height for link in gap]),
                strict=True,
            )
        )
    places: dict[int, _Place] = {}
    x = 0.0
    for members in (
        members for pair in zip(columns, gaps, strict=True) for members in pair if members
    ):
        half = (
            max(captions[member].width if captions[member].lines else 0 for member in members) / 2
        )
        places |= {member: (x + half, ys[member], half) for member in members}
        x += 2 * half + _REACH
    return places, x - _REACH


def _draw_link(canvas: Element, tail: _Place, link: _Place, head: _Place, both_ways: bool) -> None:
    """From the tail's column through the link's own place to the head's, if that needs a detour."""
    leaves, enters = (1 if link[0] > tail[0] else -1), (1 if head[0] > link[0] else -1)
    start, end = (tail[0] + leaves * tail[2], tail[1]), (head[0] - enters * head[2], head[1])
    path = f"M{tail[0]:.7g} {tail[1]:.7g}H{start[0]:.7g}"
    if leaves != enters and link[2] <= 0:  # Within one column: a bow.
        bend = start[0] + leaves * 1.3 * _REACH
        curve = start, (bend, start[1] - 6), (bend, end[1] + 6), end
    else:
        if link[2] > 0:
            entry, exit_ = (
                (link[0] - leaves * link[2], link[1]),
                (link[0] + enters * link[2], link[1]),
            )
            path += _cubic(_level_ends(start, entry)) + f"H{link[0]:.7g}H{exit_[0]:.7g}"
            start = exit_
        curve = _level_ends(start, end)
    add(canvas, "path", "line", d=f"{path}{_cubic(curve)}H{head[0]:.7g}")
    if not both_ways:  # Not at the end, where it could belong to any of the links that meet there.
        t = 0.7
        weights = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3
        slopes = -((1 - t) ** 2), (1 - t) * (1 - 3 * t), t * (2 - 3 * t), t * t
        x, y, dx, dy = (
            sum(factor * point[axis] for factor, point in zip(factors, curve, strict=True))
            for factors in (weights, slopes)
            for axis in (0, 1)
        )
        turn = f"translate({x:.7g} {y:.7g}) rotate({math.degrees(math.atan2(dy, dx)):.4g})"
        add(canvas, "path", "arrow", d="M5 0L-4 -4V4Z", transform=turn)


def _level_ends(start: _Point, end: _Point) -> tuple[_Point, _Point, _Point, _Point]:
    middle = (start[0] + end[0]) / 2
    return start, (middle, start[1]), (middle, end[1]), end


def _cubic(points: Sequence[_Point]) -> str:
    return "C" + " ".join(f"{x:.7g} {y:.7g}" for x, y in points[1:])
