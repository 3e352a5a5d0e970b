"""Prepares a network for the frontier method: the order of its vertices, and the moves."""

from __future__ import annotations

import weakref
from collections.abc import Sequence
from functools import cached_property, partial
from heapq import heappop, heappush, nsmallest
from typing import TypeAlias

from faulttree.engine.diagrams.kernel import Frontier, Meter
from faulttree.model.logic.topology import NEVER_FAILS, Topology

MAX_WIDTH = 32

_ENTER, _ONE_WAY, _BOTH_WAYS, _LEAVE = range(4)
_SOURCE, _TARGET, _NO_INPUT = 1, 2, 0x7FFFFFFF
# The states of a frontier grow by about this factor with each vertex on it.
_GROWTH = 4.0
_WORTH_A_BEAM = 3e6
_EFFORT = 40_000

_Path: TypeAlias = "tuple[int, _Path | None]"
_Growth: TypeAlias = "tuple[int, float, tuple[int, ...], _Path]"
"""Of a set of placed vertices: the frontier's size, the cost, the frontier, the way there."""


class Sweep:
    """A network as moves. ``inputs`` lists the topology's inputs in the order they are decided."""

    def __init__(self, topology: Topology) -> None:
        self.topology = topology
        neighbours = _neighbours(topology)
        order = _vertex_order(neighbours)
        place = {vertex: index for index, vertex in enumerate(order)}
        # An edge is decided when its later end enters.
        due: dict[int, list[tuple[int, int]]] = {vertex: [] for vertex in order}
        open_edges = dict.fromkeys(order, 0)
        for number, (a, b, *_) in enumerate(topology.edges):
            if a != b and a in place:
                early, late = sorted((a, b), key=place.__getitem__)
                due[late].append((early, number))
                open_edges[a] += 1
                open_edges[b] += 1
        role = dict.fromkeys(topology.terminals, _TARGET) | {topology.terminals[0]: _SOURCE}
        self._exact: weakref.ref[Frontier] | None = None
        self.inputs: list[int] = []
        self.width = 0
        # The kernel wants an input first, so it gets a link that does nothing.
        self.moves: list[int] = [_ONE_WAY, 0, 0, 0]
        slot: dict[int, int] = {}
        free: list[int] = []
        for vertex in order:
            slot[vertex] = heappop(free) if free else self.width
            self.width = max(self.width, slot[vertex] + 1)
            self._move(_ENTER, slot[vertex], role.get(vertex, 0), topology.vertex_inputs[vertex])
            # Edges that let a vertex leave come first.
            for early, number in sorted(due[vertex], key=lambda e: (open_edges[e[0]], place[e[0]])):
                a, b, both_ways, index = topology.edges[number]
                self._move(_BOTH_WAYS if both_ways else _ONE_WAY, slot[a], slot[b], index)
                for end in (early, vertex):
                    open_edges[end] -= 1
                    if not open_edges[end]:
                        self._move(_LEAVE, slot[end], 0, NEVER_FAILS)
                        heappush(free, slot[end])

    def _move(self, kind: int, slot: int, other: int, index: int) -> None:
        self.moves += kind, slot, other, _NO_INPUT if index == NEVER_FAILS else len(self.inputs)
        if index != NEVER_FAILS:
            self.inputs.append(index)

    @cached_property
    def key(self) -> tuple[int, ...]:
        """Equal for sweeps that are the same function of their inputs."""
        return tuple(self.moves)

    def is_cut(self, values: Sequence[int]) -> bool:
        failed = {index for index, value in zip(self.inputs, values, strict=True) if value}
        return self.topology.support(failed) is None

    def exact_table(self, meter: Meter) -> Frontier:
        """Shared by all attempts that live at one time, and freed with the last of them."""
        table = self._exact() if self._exact else None
        if table is None:
            table = self.table(meter)
            self._exact = weakref.ref(table)
        return table

    def table(
        self,
        meter: Meter,
        weights: Sequence[float] | None = None,
        threshold: float = 0,
        best: bool = False,
    ) -> Frontier:
        goals = len(self.topology.terminals) - 1
        if all(edge.both_ways for edge in self.topology.edges):
            goals = min(goals, self.width + 1)  # Then the goals are disjoint.
        return Frontier(meter, self.moves, self.width, goals, weights, threshold, best)


def _neighbours(topology: Topology) -> dict[int, set[int]]:
    """Those of the vertices that are joined to the source, in either direction."""
    every: list[set[int]] = [set() for _ in topology.vertices]
    for a, b, *_ in topology.edges:
        if a != b:
            every[a].add(b)
            every[b].add(a)
    return {vertex: every[vertex] for vertex in sorted(_by_distance(every, topology.terminals[0]))}


def _by_distance(neighbours: Sequence[set[int]] | dict[int, set[int]], start: int) -> list[int]:
    order, seen = [start], {start}
    for vertex in order:
        fresh = sorted(neighbours[vertex] - seen)
        seen.update(fresh)
        order += fresh
    return order


def _vertex_order(neighbours: dict[int, set[int]]) -> list[int]:
    """An order with a narrow frontier. It ignores the terminals, so all uses of a network agree."""
    far = _by_distance(neighbours, _by_distance(neighbours, min(neighbours))[-1])
    orders = [far, _by_distance(neighbours, far[-1]), _beam(neighbours, [far[0]], 1)]
    best = min(orders, key=partial(_cost, neighbours))
    if (cost := _cost(neighbours, best)) > _WORTH_A_BEAM:
        breadth = min(_EFFORT // len(neighbours), int(cost / _WORTH_A_BEAM * 3))
        starts = list(neighbours) if len(neighbours) <= 2 * breadth else [far[0], far[-1]]
        wider = _beam(neighbours, starts, max(1, breadth))
        if _cost(neighbours, wider) < cost:
            return wider
    return best


def _cost(neighbours: dict[int, set[int]], order: list[int]) -> float:
    place = {vertex: index for index, vertex in enumerate(order)}
    change = [0] * (len(order) + 1)
    for vertex, index in place.items():
        change[index] += 1
        change[max([index, *(place[other] for other in neighbours[vertex])])] -= 1
    total = width = 0.0
    for step in change:
        width += step
        total += _GROWTH ** min(width, 100)
    return total


def _beam(neighbours: dict[int, set[int]], starts: list[int], breadth: int) -> list[int]:
    """Grows the ``breadth`` most promising sets of vertices, one vertex at a time."""
    masks = {vertex: sum(1 << other for other in near) for vertex, near in neighbours.items()}
    beam: dict[int, _Growth] = {1 << start: (1, 0.0, (start,), (start, None)) for start in starts}
    for _ in range(len(neighbours) - 1):
        grown: dict[int, _Growth] = {}
        for placed, (_, cost, frontier, path) in beam.items():
            near = (
                other
                for vertex in frontier
                for other in neighbours[vertex]
                if not placed >> other & 1
            )
            for vertex in dict.fromkeys(near):
                now = placed | 1 << vertex
                left = ~now
                kept = tuple([other for other in (*frontier, vertex) if masks[other] & left])
                total = cost + _GROWTH ** min(len(kept), 100)
                if now not in grown or total < grown[now][1]:
                    grown[now] = len(kept), total, kept, (vertex, path)
        beam = dict(nsmallest(breadth, grown.items(), key=lambda item: item[1][:2]))
    link: _Path | None = next(iter(beam.values()))[3]
    order = []
    while link:
        order.append(link[0])
        link = link[1]
    return order[::-1]
