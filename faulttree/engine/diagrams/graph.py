"""The engine's form of the logic: votes over literals, with equal gates stored once.

A literal is twice a node's number, plus 1 if it is negated. Node 0 is true, the events follow,
and then the gates, each after its arguments. A gate holds when at least ``k`` of its arguments
do. An AND is the gate whose ``k`` is all of them, and an OR is the negated AND of the negations,
so every rewriting rule covers its dual as well. A network is a gate with a sweep in place of ``k``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from faulttree.model.logic.circuit import Circuit

if TYPE_CHECKING:
    from faulttree.engine.diagrams.network import Sweep
    from faulttree.model.logic.topology import Topology

TRUE, FALSE = 0, 1


class Graph:
    def __init__(self, events: int) -> None:
        self.events = events
        self.args: list[tuple[int, ...]] = [()] * (events + 1)
        self.k: list[int] = [-1] * (events + 1)
        self.sweeps: dict[int, Sweep] = {}
        self.roots: list[int] = []
        self.first = list(range(events + 1))
        """For each node, the lowest event beneath it: its place in the model as written."""
        self._unique: dict[object, int] = {}

    @staticmethod
    def event(number: int) -> int:
        return 2 * (number + 1)

    def is_and(self, node: int) -> bool:
        return self.k[node] == len(self.args[node])

    def _add(self, key: object, k: int, args: tuple[int, ...]) -> int:
        literal = self._unique.get(key)
        if literal is None:
            literal = self._unique[key] = 2 * len(self.args)
            self.args.append(args)
            self.k.append(k)
            self.first.append(min([self.first[arg >> 1] for arg in args]))
        return literal

    def all_of(self, literals: Iterable[int]) -> int:
        distinct = set(literals)
        distinct.discard(TRUE)
        if len(distinct) < 2:
            return distinct.pop() if distinct else TRUE
        if FALSE in distinct or len({literal >> 1 for literal in distinct}) < len(distinct):
            return FALSE
        args = tuple(sorted(distinct))
        return self._add(args, len(args), args)

    def any_of(self, literals: Iterable[int]) -> int:
        return self.all_of([literal ^ 1 for literal in literals]) ^ 1

    def at_least(self, k: int, literals: Sequence[int]) -> int:
        k -= literals.count(TRUE)
        args = tuple(sorted(literal for literal in literals if literal > FALSE))
        if k <= 0 or k > len(args):
            return TRUE if k <= 0 else FALSE
        if k in (1, len(args)):
            return self.any_of(args) if k == 1 else self.all_of(args)
        return self._add((k, args), k, args)

    def parity(self, literals: Sequence[int]) -> int:
        if len(literals) == 1:
            return literals[0]
        a, b = self.parity(literals[::2]), self.parity(literals[1::2])
        return self.any_of((self.all_of((a, b ^ 1)), self.all_of((a ^ 1, b))))

    def network(self, topology: Topology, literals: Sequence[int]) -> int:
        """Fails when the network is cut. ``literals`` has one for each of its inputs."""
        from faulttree.engine.diagrams.network import MAX_WIDTH, Sweep

        if topology.is_cut([literal == TRUE for literal in literals]):
            return TRUE
        if not topology.is_cut([literal != FALSE for literal in literals]):
            return FALSE
        sweep = Sweep(
            topology.settled({i: x == TRUE for i, x in enumerate(literals) if x <= FALSE})
        )
        if sweep.width > MAX_WIDTH:
            logic = topology.as_logic(
                literals, lambda *a: self.all_of(a), lambda *a: self.any_of(a)
            )
            return int(logic)
        return self._swept(sweep, [literals[index] for index in sweep.inputs])

    def _swept(self, sweep: Sweep, literals: Sequence[int]) -> int:
        if min(literals) <= FALSE:
            given = dict(zip(sweep.inputs, literals, strict=True))
            return self.network(
                sweep.topology, [given.get(i, FALSE) for i in range(sweep.topology.input_count)]
            )
        literal = self._add((sweep.key, *literals), -1, tuple(literals))
        self.sweeps.setdefault(literal >> 1, sweep)
        return literal

    def like(self, source: Graph, node: int, literals: Sequence[int]) -> int:
        """A gate of the kind of ``node`` in ``source``, over other arguments."""
        k = source.k[node]
        if k < 0:
            return self._swept(source.sweeps[node], literals)
        return self.all_of(literals) if k == len(literals) else self.at_least(k, literals)

    def fanout(self) -> list[int]:
        """For each node, how many roots and live gates use it. A dead node has 0."""
        uses = [0] * len(self.args)
        for root in self.roots:
            uses[root >> 1] += 1
        for node in range(len(self.args) - 1, self.events, -1):
            if uses[node]:
                for literal in self.args[node]:
                    uses[literal >> 1] += 1
        return uses

    def live_gates(self, fanout: Sequence[int]) -> list[int]:
        return [node for node in range(self.events + 1, len(self.args)) if fanout[node]]

    def size(self) -> int:
        """The number of live edges."""
        return sum(self.fanout())

    def values_while_all_work(self) -> list[int]:
        """For each node, 1 if it holds while no event does."""
        values = [1] + [0] * self.events
        for node in range(len(values), len(self.args)):
            inputs, k = [values[arg >> 1] ^ (arg & 1) for arg in self.args[node]], self.k[node]
            values.append(int(self.sweeps[node].is_cut(inputs) if k < 0 else sum(inputs) >= k))
        return values

    def signed_nodes(self) -> set[int]:
        """The literals that remain when all negations are pushed down to the events."""
        reached = set(self.roots)
        for node in range(len(self.args) - 1, self.events, -1):
            for sign in (0, 1):
                if 2 * node + sign in reached:
                    reached.update([literal ^ sign for literal in self.args[node]])
        return reached

    def has_negated_events(self) -> bool:
        negated = range(self.event(0) + 1, self.event(self.events), 2)
        return not self.signed_nodes().isdisjoint(negated)

    def rebuilt(self, gates: Iterable[int], make: Rule) -> Graph:
        """A new graph in which each of ``gates`` is what ``make`` returns for it."""
        new = Graph(self.events)
        image = list(range(2 * len(self.args)))
        for node in gates:
            literal = make(new, node, image)
            image[2 * node], image[2 * node + 1] = literal, literal ^ 1
        new.roots = [image[root] for root in self.roots]
        return new

    def add_circuit(self, circuit: Circuit, events: Sequence[int]) -> list[int]:
        """The literal of each node of a circuit whose events have the given literals."""
        image: list[int] = []
        for node in circuit.nodes:
            args = [image[arg] for arg in node.args]
            if node.op == "event":
                image.append(events[node.k])
            elif node.op in ("and", "true"):
                image.append(self.all_of(args))
            elif node.op in ("or", "false"):
                image.append(self.any_of(args))
            elif node.op == "not":
                image.append(args[0] ^ 1)
            elif node.op == "xor":
                image.append(self.parity(args))
            elif node.topology:
                image.append(self.network(node.topology, args))
            else:
                image.append(self.at_least(node.k, args))
        return image


Rule = Callable[[Graph, int, list[int]], int]
"""Given the new graph, an old gate and the new literal of each old one: the gate's literal."""


def graph_of(circuit: Circuit) -> Graph:
    graph = Graph(len(circuit.events))
    events = [graph.event(number) for number in range(graph.events)]
    graph.roots = graph.add_circuit(circuit, events)[-1:]
    return graph
