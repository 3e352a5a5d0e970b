"""A network with its terminals, by numbers: the form in which a gate holds it."""

from __future__ import annotations

from collections.abc import Callable, Container, Mapping, Sequence
from functools import cached_property
from heapq import heappop, heappush
from typing import Any, NamedTuple

from faulttree.errors import listing

NEVER_FAILS = -1


class Edge(NamedTuple):
    tail: int
    head: int
    both_ways: bool
    input: int
    """The gate's input that cuts it, or ``NEVER_FAILS``."""


class Topology:
    """It fails unless the first terminal reaches all others, and all of them work."""

    def __init__(
        self,
        name: str,
        vertices: Sequence[str],
        vertex_inputs: Sequence[int],
        edges: Sequence[Edge],
        terminals: Sequence[int],
    ) -> None:
        self.name, self.vertices = name, tuple(vertices)
        self.vertex_inputs, self.edges = tuple(vertex_inputs), tuple(edges)
        self.terminals = tuple(terminals)

    @cached_property
    def outgoing(self) -> list[list[tuple[int, int]]]:
        """For each vertex, the (edge, vertex) pairs that it leads to."""
        found: list[list[tuple[int, int]]] = [[] for _ in self.vertices]
        for number, edge in enumerate(self.edges):
            found[edge.tail].append((number, edge.head))
            if edge.both_ways:
                found[edge.head].append((number, edge.tail))
        return found

    def support(self, failed: Container[int]) -> set[int] | None:
        """Inputs that are enough to connect the terminals while they work; None if it is cut."""
        source = self.terminals[0]
        came_by: dict[int, tuple[int, int]] = {source: (source, NEVER_FAILS)}
        queue = [] if self.vertex_inputs[source] in failed else [source]
        for vertex in queue:
            for number, other in self.outgoing[vertex]:
                link = self.edges[number].input
                if not (other in came_by or link in failed or self.vertex_inputs[other] in failed):
                    came_by[other] = vertex, link
                    queue.append(other)
        if not queue or any(terminal not in came_by for terminal in self.terminals):
            return None
        used = set()
        for vertex in self.terminals:
            while vertex in came_by:
                used.add(self.vertex_inputs[vertex])
                vertex, link = came_by.pop(vertex)
                used.add(link)
        return used

    @property
    def terminal_names(self) -> list[str]:
        return [self.vertices[terminal] for terminal in self.terminals]

    def no_route(self) -> str:
        first, *others = self.terminal_names
        goal = others[0] if len(others) == 1 else f"one or more of {listing(others)}"
        return f"the network '{self.name}' has no route from {first} to {goal}"

    @property
    def input_count(self) -> int:
        return 1 + max([*self.vertex_inputs, *(edge.input for edge in self.edges)])

    def settled(self, states: Mapping[int, bool]) -> Topology:
        """The network in which these inputs are failed or never fail. No terminal is failed."""
        dead = {vertex for vertex, index in enumerate(self.vertex_inputs) if states.get(index)}
        edges = [
            edge._replace(input=NEVER_FAILS) if edge.input in states else edge
            for edge in self.edges
            if not (states.get(edge.input) or edge.tail in dead or edge.head in dead)
        ]
        inputs = [NEVER_FAILS if index in states else index for index in self.vertex_inputs]
        # With two-way links only, it makes no difference which terminal comes first.
        terminals = sorted(self.terminals) if all(e.both_ways for e in edges) else self.terminals
        return Topology(self.name, self.vertices, inputs, edges, terminals)

    def is_cut(self, values: Sequence[object]) -> bool:
        return self.support({index for index, value in enumerate(values) if value}) is None

    def as_logic(
        self, inputs: Sequence[Any], all_of: Callable[..., Any], any_of: Callable[..., Any]
    ) -> Any:
        """The same function from ANDs and ORs, by eliminating one vertex after another.

        It is Gaussian elimination in the Boolean semiring, and takes n·w² gates for width w.
        """
        symmetric = all(edge.both_ways for edge in self.edges)
        never = any_of()
        fails = [never if index == NEVER_FAILS else inputs[index] for index in self.vertex_inputs]
        # into[b][a]: no route leads from a to b through the vertices eliminated so far.
        into: list[dict[int, Any]] = [{} for _ in self.vertices]
        out_of: list[set[int]] = [set() for _ in self.vertices]

        def add(a: int, b: int, cut: Any, both_ways: bool) -> None:
            into[b][a] = all_of(into[b][a], cut) if a in into[b] else cut
            out_of[a].add(b)
            if symmetric:
                into[a][b] = into[b][a]
                out_of[b].add(a)
            elif both_ways:
                add(b, a, cut, False)

        for a, b, both_ways, index in self.edges:
            if a != b:
                add(a, b, never if index == NEVER_FAILS else inputs[index], both_ways)
        source, targets = self.terminals[0], set(self.terminals[1:])

        def rank(vertex: int) -> tuple[bool, int, int]:
            return vertex in targets, len(into[vertex]) * len(out_of[vertex]), vertex

        queue = sorted(rank(vertex) for vertex in range(len(self.vertices)) if vertex != source)
        gone: dict[int, None] = {}
        while queue:
            entry = heappop(queue)
            vertex = entry[-1]
            if vertex in gone or entry != rank(vertex):
                continue
            gone[vertex] = None
            onward = {b: into[b].pop(vertex) for b in sorted(out_of[vertex])}
            for a, before in into[vertex].items():
                out_of[a].discard(vertex)
                for b, after in onward.items():
                    if a < b or (a > b and not symmetric):
                        add(a, b, any_of(before, fails[vertex], after), False)
            for neighbour in {*onward, *into[vertex]} - {source}:
                heappush(queue, rank(neighbour))
        # The targets went last, so each is reached from the source or from a later target.
        unreached = {source: fails[source]}
        for vertex in [vertex for vertex in reversed(gone) if vertex in targets]:
            routes = (any_of(unreached[a], cut) for a, cut in into[vertex].items())
            unreached[vertex] = any_of(fails[vertex], all_of(*routes))
        return any_of(*unreached.values())
