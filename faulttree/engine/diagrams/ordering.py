"""Variable orders. No one heuristic suits all trees, so ``candidates`` offers a portfolio.

An order is a list of a graph's event nodes, the top of the diagram first.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from heapq import heapify, heappop, heappush

from faulttree.engine.diagrams.graph import Graph

# Steps of Python that one heuristic may take beyond a few for each edge.
_EFFORT = 400_000
# Past so many events a module can be solved only if its sharing is mostly local.
_LARGE = 1000


class Shape:
    """A graph without its signs: all that an order depends on."""

    def __init__(self, graph: Graph) -> None:
        self.events = graph.events
        self.fanout = graph.fanout()
        self.gates = graph.live_gates(self.fanout)
        self.roots = [root >> 1 for root in graph.roots if root >> 1]
        self.children = [[literal >> 1 for literal in args] for args in graph.args]
        self.edges = sum(self.fanout)
        # The number of leaves beneath each node, if no gate were shared.
        self.weight = [1.0] * len(graph.args)
        for gate in self.gates:
            self.weight[gate] = sum([self.weight[child] for child in self.children[gate]])


def candidates(graph: Graph) -> Iterator[list[int]]:
    """Orders of different families, those that win most often first."""
    if graph.sweeps:
        yield as_written(graph)
    shape = Shape(graph)
    overlapping = by_overlap(shape, discount=shape.events > _LARGE)
    yield overlapping
    heavy = depth_first(shape, heavy_first=True)
    if shape.events > _LARGE:
        yield as_written(graph)
    weighted = by_weight(shape) if shape.events * shape.edges < 10 * _EFFORT else heavy
    balanced = force(shape, weighted, by_gate=True)
    yield balanced
    yield force(shape, overlapping, by_gate=False)
    yield heavy
    yield force(shape, overlapping, by_gate=True)
    if shape.events <= _LARGE:
        yield force(shape, heavy, by_gate=False)


def as_written(graph: Graph) -> list[int]:
    """Events as the model's author came to them, which often keeps related ones together.

    Those of networks come first, in the order of the frontier, the widest network leading.
    """
    fanout = graph.fanout()
    networks = [node for node in graph.sweeps if fanout[node]]
    stack = sorted(networks, key=lambda node: (graph.sweeps[node].width, -node))
    seen: dict[int, None] = {}
    while stack:
        if (node := stack.pop()) not in seen:
            seen[node] = None
            stack += [literal >> 1 for literal in reversed(graph.args[node])]
    rest = [node for node in range(1, graph.events + 1) if fanout[node] and node not in seen]
    return [node for node in seen if node <= graph.events] + rest


def depth_first(shape: Shape, heavy_first: bool = False) -> list[int]:
    """Events as a walk meets them that takes the lightest, or the heaviest, argument first."""
    sign, weight, fanout = (1 if heavy_first else -1), shape.weight, shape.fanout
    order, seen, stack = [], set(), shape.roots.copy()
    while stack:
        node = stack.pop()
        if node not in seen:
            seen.add(node)
            if node <= shape.events:
                order.append(node)
            else:
                stack += sorted(
                    shape.children[node], key=lambda n: (sign * weight[n], fanout[n], -n)
                )
    return order


def by_overlap(shape: Shape, discount: bool = False) -> list[int]:
    """A walk that takes next the argument with the largest share of its events placed.

    It follows the sharing, so the order in which arguments were written hardly matters.
    With ``discount``, a widely shared event counts for little: a supply that feeds parts all
    over a large tree must not draw the walk away from its neighbourhood.
    """
    support: dict[int, set[int]] = {}
    above: defaultdict[int, list[int]] = defaultdict(list)
    effort = _EFFORT + 20 * shape.edges
    for gate in shape.gates:
        support[gate] = set().union(*(support.get(c, (c,)) for c in shape.children[gate]))
        effort -= len(support[gate])
        if effort < 0:
            return depth_first(shape)
        for event in support[gate]:
            above[event].append(gate)
    total = [0] * len(shape.children)
    for event in range(1, shape.events + 1):
        total[event] = 1 + 10_000 // max(2, shape.fanout[event]) ** 2 if discount else 1
        for gate in above[event]:
            total[gate] += total[event]
    missing = total.copy()
    # For each gate, the queues of the open gates that still have it to visit.
    queues: defaultdict[int, list[list[tuple[float, int, int, int]]]] = defaultdict(list)

    def entry(node: int) -> tuple[float, int, int, int]:
        return missing[node] / total[node], missing[node], -shape.fanout[node], node

    def queue_of(nodes: list[int]) -> list[tuple[float, int, int, int]]:
        queue = [entry(node) for node in nodes if missing[node]]
        heapify(queue)
        for *_, node in queue:
            queues[node].append(queue)
        return queue

    order, stack = [], [queue_of(shape.roots)]
    while stack:
        if not stack[-1]:
            stack.pop()
            continue
        node = heappop(stack[-1])[-1]
        if not missing[node]:
            continue
        queues.pop(node, None)
        if node > shape.events:
            stack.append(queue_of(shape.children[node]))
            continue
        order.append(node)
        missing[node] = 0
        for gate in above[node]:
            missing[gate] -= total[node]
            if missing[gate] and gate in queues:
                for queue in queues[gate]:
                    heappush(queue, entry(gate))
    return order


def by_weight(shape: Shape) -> list[int]:
    """Minato's dynamic weights: next comes the event that gets most of the top's weight."""
    children = {gate: shape.children[gate] for gate in reversed(shape.gates)}
    left = [node for node in range(1, shape.events + 1) if shape.fanout[node]]
    batch = 1 + len(left) * shape.edges // _EFFORT
    order: list[int] = []
    while left:
        weight = [0.0] * len(shape.children)
        for root in shape.roots:
            weight[root] = 1.0
        for gate, below in children.items():
            share = weight[gate] / len(below)
            for child in below:
                weight[child] += share
        left.sort(key=lambda node: (-weight[node], node))
        gone = set(left[:batch])
        order += left[:batch]
        del left[:batch]
        for gate in reversed(list(children)):
            if not gone.isdisjoint(children[gate]):
                children[gate] = [child for child in children[gate] if child not in gone]
                if not children[gate]:
                    gone.add(gate)
                    del children[gate]
    return order


def force(shape: Shape, start: list[int], by_gate: bool) -> list[int]:
    """FORCE (Aloul, Markov and Sakallah): each node moves to the centre of its groups.

    A group is a gate with its arguments, or else a node with the gates that use it. Small
    groups pull harder.
    """
    position = [0.0] * len(shape.children)
    for place, event in enumerate(start):
        position[event] = place
    for gate in shape.gates:
        below = shape.children[gate]
        position[gate] = sum([position[child] for child in below]) / len(below)
    if by_gate:
        groups = [[gate, *shape.children[gate]] for gate in shape.gates]
    else:
        users: dict[int, list[int]] = {}
        for gate in shape.gates:
            for child in shape.children[gate]:
                users.setdefault(child, [child]).append(gate)
        groups = list(users.values())
    pull = [0.0] * len(position)
    for members in groups:
        for node in members:
            pull[node] += 1 / len(members)
    nodes = [node for node, strength in enumerate(pull) if strength]
    for _ in range(max(3, min(30, _EFFORT // (1 + shape.edges)))):
        target = [0.0] * len(position)
        for members in groups:
            centre = sum([position[node] for node in members]) / len(members) ** 2
            for node in members:
                target[node] += centre
        for node in nodes:
            target[node] /= pull[node]
        nodes.sort(key=target.__getitem__)
        for place, node in enumerate(nodes):
            position[node] = place
    return sorted(start, key=position.__getitem__)
