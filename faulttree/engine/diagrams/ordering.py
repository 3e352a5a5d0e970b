"""Variable orders. No one heuristic suits all trees, so ``candidates`` offers a portfolio.

An order is a list of a graph's event nodes, the top of the diagram first.
"""

from __future__ import annotations

from collections.abc import Iterator

from faulttree.engine.diagrams.graph import Graph
from faulttree.engine.graphs.kernel import by_overlap, by_weight, depth_first, force

# Steps that one heuristic may take beyond a few for each edge.
_EFFORT = 400_000
# Past so many events a module can be solved only if its sharing is mostly local.
_LARGE = 1000


def candidates(graph: Graph) -> Iterator[list[int]]:
    """Orders of different families, those that win most often first."""
    if graph.sweeps:
        yield as_written(graph)
    edges, large = graph.size(), graph.events > _LARGE
    rounds = max(3, min(30, _EFFORT // (1 + edges)))
    overlapping = by_overlap(graph, large, _EFFORT + 20 * edges)
    yield overlapping
    heavy = depth_first(graph, heavy_first=True)
    if large:
        yield as_written(graph)
    weighted = by_weight(graph, _EFFORT) if graph.events * edges < 10 * _EFFORT else heavy
    yield force(graph, weighted, True, rounds)
    yield force(graph, overlapping, False, rounds)
    yield heavy
    yield force(graph, overlapping, True, rounds)
    if not large:
        yield force(graph, heavy, False, rounds)


def as_written(graph: Graph) -> list[int]:
    """Events as the model's author came to them, which often keeps related ones together.

    Those of networks come first, in the order of the frontier, the widest network leading.
    """
    fanout = graph.fanout()
    if not graph.sweeps:
        return [node for node in range(1, graph.events + 1) if fanout[node]]
    networks = [node for node in graph.sweeps if fanout[node]]
    stack = sorted(networks, key=lambda node: (graph.sweeps[node].width, -node))
    seen: dict[int, None] = {}
    while stack:
        if (node := stack.pop()) not in seen:
            seen[node] = None
            stack += [literal >> 1 for literal in reversed(graph.args_of(node))]
    rest = [node for node in range(1, graph.events + 1) if fanout[node] and node not in seen]
    return [node for node in seen if node <= graph.events] + rest
