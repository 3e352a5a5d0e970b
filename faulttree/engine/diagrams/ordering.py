"""Variable orders. No one heuristic suits all trees, so ``candidates`` offers a portfolio.

An order is a list of a graph's event nodes, the top of the diagram first.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from heapq import heapify, heappop, heappush

from faulttree.engine.diagrams.graph import Graph
from faulttree.engine.graphs.kernel import by_weight, depth_first, force, gates_above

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
    overlapping = by_overlap(graph, discount=large)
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


def by_overlap(graph: Graph, discount: bool = False) -> list[int]:
    """A walk that takes next the argument with the largest share of its events placed.

    It follows the sharing, so the order in which arguments were written hardly matters.
    With ``discount``, a widely shared event counts for little: a supply that feeds parts all
    over a large tree must not draw the walk away from its neighbourhood.
    """
    above = gates_above(graph, _EFFORT + 20 * graph.size())
    if above is None:
        return depth_first(graph)
    fanout = graph.fanout()
    total = [0] * len(fanout)
    for event in range(1, graph.events + 1):
        total[event] = 1 + 10_000 // max(2, fanout[event]) ** 2 if discount else 1
        for gate in above[event]:
            total[gate] += total[event]
    missing = total.copy()
    # For each gate, the queues of the open gates that still have it to visit.
    queues: defaultdict[int, list[list[tuple[float, int, int, int]]]] = defaultdict(list)

    def entry(node: int) -> tuple[float, int, int, int]:
        return missing[node] / total[node], missing[node], -fanout[node], node

    def queue_of(nodes: list[int]) -> list[tuple[float, int, int, int]]:
        queue = [entry(node) for node in nodes if missing[node]]
        heapify(queue)
        for *_, node in queue:
            queues[node].append(queue)
        return queue

    order, stack = [], [queue_of([root >> 1 for root in graph.roots])]
    while stack:
        if not stack[-1]:
            stack.pop()
            continue
        node = heappop(stack[-1])[-1]
        if not missing[node]:
            continue
        queues.pop(node, None)
        if node > graph.events:
            stack.append(queue_of([literal >> 1 for literal in graph.args_of(node)]))
            continue
        order.append(node)
        missing[node] = 0
        for gate in above[node]:
            missing[gate] -= total[node]
            if missing[gate] and gate in queues:
                for queue in queues[gate]:
                    heappush(queue, entry(gate))
    return order
