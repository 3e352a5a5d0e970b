"""Rewriting passes. Each maps a graph to a graph with the same Boolean functions at its roots."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from heapq import heapify, heappop, heappush

from faulttree.engine.diagrams.graph import Graph
from faulttree.engine.graphs.kernel import flatten, group, propagate, with_clauses

_MAX_ROUNDS = 8


def tidy(graph: Graph) -> Graph:
    """The passes that pay on every graph."""
    return group(flatten(graph))


def rewrite(graph: Graph, check_time: Callable[[], None] = lambda: None) -> Graph:
    """All passes, again and again while they help: worth its time on a hard module."""
    size = graph.size()
    for _ in range(_MAX_ROUNDS):
        check_time()
        graph = flatten(factor(flatten(propagate(graph))))
        before, size = size, graph.size()
        if size > 0.98 * before:
            break
    return group(graph)


def factor(graph: Graph) -> Graph:
    """(a ∨ b) ∧ (a ∨ c) = a ∨ (b ∧ c), taking the most frequent argument out first."""
    return with_clauses(graph, _none_of)


def _none_of(graph: Graph, terms: list[set[int]], depth: int = 0) -> list[int]:
    """Literals whose AND says that none of the conjunctions ``terms`` holds."""
    holders = defaultdict(set)
    if len(terms) > 1 and depth < 50:
        for index, term in enumerate(terms):
            for literal in term:
                holders[literal].add(index)
    queue = [(-len(held), -literal) for literal, held in holders.items() if len(held) > 1]
    heapify(queue)
    left = set(range(len(terms)))
    result = []
    while queue:
        count, literal = heappop(queue)
        held = holders[-literal] & left
        if len(held) == -count:
            left -= held
            common = set.intersection(*(terms[index] for index in held))
            rests = [terms[index] - common for index in sorted(held)]
            rest = graph.all_of(_none_of(graph, rests, depth + 1))
            result.append(graph.all_of([*common, rest ^ 1]) ^ 1)
        elif len(held) > 1:
            heappush(queue, (-len(held), literal))
    return result + [graph.all_of(terms[index]) ^ 1 for index in sorted(left)]
