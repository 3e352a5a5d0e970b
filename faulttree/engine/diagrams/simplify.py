"""Rewriting passes. Each maps a graph to a graph with the same Boolean functions at its roots."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from heapq import heapify, heappop, heappush

from faulttree.engine.diagrams.graph import FALSE, TRUE, Graph

# The contexts of ``propagate`` take memory in the square of the graph's size.
_MAX_PROPAGATED_GATES = 10_000
_MAX_ROUNDS = 8


def tidy(graph: Graph) -> Graph:
    """The passes that pay on every graph."""
    return group(flatten(graph))


def rewrite(graph: Graph, check_time: Callable[[], None] = lambda: None) -> Graph:
    """All passes, again and again while they help: worth its time on a hard module."""
    size = graph.size()
    for _ in range(_MAX_ROUNDS):
        check_time()
        if len(graph.args) - graph.events < _MAX_PROPAGATED_GATES:
            graph = flatten(propagate(graph))
        graph = flatten(factor(graph))
        before, size = size, graph.size()
        if size > 0.98 * before:
            break
    return group(graph)


def flatten(graph: Graph) -> Graph:
    """a ∧ (b ∧ c) = a ∧ b ∧ c, where nothing else uses the inner gate."""
    fanout = graph.fanout()
    gates = graph.live_gates(fanout)
    inner = {
        literal
        for node in gates
        if graph.is_and(node)
        for literal in graph.args[node]
        if not literal & 1 and fanout[literal >> 1] == 1 and graph.is_and(literal >> 1)
    }
    if not inner:
        return graph

    def make(new: Graph, node: int, image: list[int]) -> int:
        if not graph.is_and(node):
            return new.like(graph, node, [image[literal] for literal in graph.args[node]])
        args, pending = [], list(graph.args[node])
        while pending:
            literal = pending.pop()
            if literal in inner:
                pending += graph.args[literal >> 1]
            else:
                args.append(image[literal])
        return new.all_of(args)

    return graph.rebuilt([node for node in gates if 2 * node not in inner], make)


def group(graph: Graph) -> Graph:
    """Gives literals that occur in exactly the same ANDs a gate of their own.

    Events that always occur together then form a module, and count as one variable.
    """
    gates = graph.live_gates(graph.fanout())
    # Places other than an AND get a number that no other literal shares.
    places: defaultdict[int, list[int]] = defaultdict(list)
    for root in graph.roots:
        places[root].append(-root - 1)
    for node in gates:
        is_and = graph.is_and(node)
        for literal in graph.args[node]:
            places[literal].append(node if is_and else -literal - 1)
    together = defaultdict(list)
    for literal, where in places.items():
        if literal ^ 1 not in places and (len(where) > 1 or literal >> 1 <= graph.events):
            together[tuple(where)].append(literal)
    group_of = {literal: same for same in together.values() if len(same) > 1 for literal in same}
    if not group_of:
        return graph

    def make(new: Graph, node: int, image: list[int]) -> int:
        args = []
        for literal in graph.args[node]:
            same = group_of.get(literal)
            if same is None:
                args.append(image[literal])
            elif literal == same[0]:
                args.append(new.all_of([image[member] for member in same]))
        return new.all_of(args) if graph.is_and(node) else new.like(graph, node, args)

    return graph.rebuilt(gates, make)


def propagate(graph: Graph) -> Graph:
    """a ∧ f(a) = a ∧ f(true), at any depth.

    A gate's context is the set of literals that hold whenever its value matters, along every
    path from a root. An AND adds to the context of an argument only what the arguments before
    it imply, so no two arguments are simplified by each other.
    """
    fanout = graph.fanout()
    gates = graph.live_gates(fanout)
    bit = [0] * (2 * len(graph.args))
    for position, node in enumerate(n for n, uses in enumerate(fanout) if uses > 1):
        bit[2 * node], bit[2 * node + 1] = 1 << 2 * position, 2 << 2 * position
    implied = bit.copy()
    for node in gates:
        if graph.is_and(node):
            for literal in graph.args[node]:
                implied[2 * node] |= implied[literal]
    context = [-1] * len(graph.args)
    for root in graph.roots:
        context[root >> 1] = 0
    reduced: dict[int, list[int]] = {}
    for node in reversed(gates):
        known, is_and = context[node], graph.is_and(node)
        if known == -1:
            continue
        args = reduced[node] = []
        for literal in graph.args[node]:
            if known & bit[literal]:
                args.append(TRUE)
            elif known & bit[literal ^ 1]:
                args.append(FALSE)
            else:
                args.append(literal)
                context[literal >> 1] &= known
                if is_and:
                    known |= implied[literal]
    return graph.rebuilt(
        reversed(reduced),
        lambda new, node, image: new.like(graph, node, [image[arg] for arg in reduced[node]]),
    )


def factor(graph: Graph) -> Graph:
    """(a ∨ b) ∧ (a ∨ c) = a ∨ (b ∧ c), taking the most frequent argument out first."""
    fanout = graph.fanout()

    def make(new: Graph, node: int, image: list[int]) -> int:
        if not graph.is_and(node):
            return new.like(graph, node, [image[literal] for literal in graph.args[node]])
        others, clauses = [], []
        for old in graph.args[node]:
            literal = image[old]
            if literal & 1 and new.is_and(literal >> 1) and fanout[old >> 1] == 1:
                clauses.append(set(new.args[literal >> 1]))
            else:
                others.append(literal)
        return new.all_of(others + _none_of(new, clauses, 0))

    return graph.rebuilt(graph.live_gates(fanout), make)


def _none_of(graph: Graph, terms: list[set[int]], depth: int) -> list[int]:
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
