"""Modules: gates whose descendants are used nowhere else, so that they can be solved alone."""

from __future__ import annotations

from collections.abc import Container
from typing import NamedTuple

from faulttree.engine.diagrams.graph import Graph


class Module(NamedTuple):
    node: int
    """Its gate; 0 for the outermost part, which holds the graph's roots."""
    gates: list[int]
    leaves: list[int]
    """The events and the inner modules that it uses."""


def find_modules(graph: Graph) -> list[Module]:
    """All modules, inner ones first, by the visiting times of Dutuit and Rauzy (1996)."""
    args, size = graph.args, len(graph.args)
    first, last, leave = [0] * size, [0] * size, [0] * size
    clock = 0
    stack = [root >> 1 for root in graph.roots]
    while stack:
        node = stack.pop()
        clock += 1
        if node < 0:
            leave[-node] = clock
            continue
        last[node] = clock
        if not first[node]:
            first[node] = clock
            if node > graph.events:
                stack.append(-node)
                stack += [literal >> 1 for literal in args[node]]
    # The earliest and the latest visit of each node or anything beneath it.
    earliest, latest = first.copy(), last.copy()
    heads = set()
    for node in range(graph.events + 1, size):
        if first[node]:
            low = min([earliest[literal >> 1] for literal in args[node]])
            high = max([latest[literal >> 1] for literal in args[node]])
            if first[node] < low and high < leave[node]:
                heads.add(node)
            earliest[node], latest[node] = min(low, first[node]), max(high, last[node])
    if len(graph.roots) == 1:
        heads.discard(graph.roots[0] >> 1)

    inner = [enclosed(graph, head, heads) for head in sorted(heads)]
    return [*inner, enclosed(graph, 0, heads)]


def enclosed(graph: Graph, head: int, boundary: Container[int]) -> Module:
    """What lies beneath a gate, or beneath the roots for 0, down to the nodes of ``boundary``."""
    gates, leaves = [head] if head else [], []
    seen, pending = {0}, [literal >> 1 for literal in (graph.args[head] if head else graph.roots)]
    while pending:
        node = pending.pop()
        if node not in seen:
            seen.add(node)
            if node <= graph.events or node in boundary:
                leaves.append(node)
            else:
                gates.append(node)
                pending += [literal >> 1 for literal in graph.args[node]]
    return Module(head, sorted(gates), sorted(sorted(leaves), key=graph.first.__getitem__))


def extract(graph: Graph, module: Module, leaves: dict[int, int]) -> Graph:
    """A module as a graph of its own, whose events are its leaves.

    ``leaves`` may say, by a literal of the new graph, that a leaf is negated or constant.
    """
    part = Graph(len(module.leaves))
    image = {0: 0} | {node: part.event(number) for number, node in enumerate(module.leaves)}
    image |= leaves
    for node in module.gates:
        args = [image[literal >> 1] ^ (literal & 1) for literal in graph.args[node]]
        image[node] = part.like(graph, node, args)
    roots = [2 * module.node] if module.node else graph.roots
    part.roots = [image[root >> 1] ^ (root & 1) for root in roots]
    return part
