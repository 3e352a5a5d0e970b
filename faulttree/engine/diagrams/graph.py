"""The engine's form of the logic: votes over literals, with equal gates stored once.

A literal is twice a node's number, plus 1 if it is negated. Node 0 is true, the events follow,
and then the gates, each after its arguments. A gate holds when at least ``k`` of its arguments
do. An AND is the gate whose ``k`` is all of them, and an OR is the negated AND of the negations,
so every rewriting rule covers its dual as well. A network is a gate with a sweep in place of ``k``.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from faulttree.engine.graphs.kernel import Store
from faulttree.model.logic.circuit import Circuit, Node

if TYPE_CHECKING:
    from faulttree.engine.diagrams.network import Sweep
    from faulttree.model.logic.topology import Topology

TRUE, FALSE = 0, 1


class Graph(Store):
    sweeps: dict[int, Sweep]

    def __init__(self, events: int) -> None:
        super().__init__(events)
        self._networks: dict[object, int] = {}

    @staticmethod
    def event(number: int) -> int:
        return 2 * (number + 1)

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
        return self.swept(sweep, [literals[index] for index in sweep.inputs])

    def swept(self, sweep: Sweep, literals: Sequence[int]) -> int:
        if min(literals) <= FALSE:
            given = dict(zip(sweep.inputs, literals, strict=True))
            return self.network(
                sweep.topology, [given.get(i, FALSE) for i in range(sweep.topology.input_count)]
            )
        key = (sweep.key, *literals)
        if key not in self._networks:
            self._networks[key] = self.new_network(literals)
            self.sweeps[self._networks[key] >> 1] = sweep
        return self._networks[key]

    def add_circuit(self, circuit: Circuit, events: Sequence[int]) -> list[int]:
        """The literal of each node of a circuit whose events have the given literals."""

        def other(node: Node, args: list[int]) -> int:
            if node.topology:
                return self.network(node.topology, args)
            if node.op in ("true", "false"):
                return TRUE if node.op == "true" else FALSE
            return args[0] ^ 1 if node.op == "not" else self.parity(args)

        return self.add_nodes(circuit.nodes, events, other)


def graph_of(circuit: Circuit) -> Graph:
    graph = Graph(len(circuit.events))
    events = range(graph.event(0), graph.event(graph.events), 2)
    graph.roots = graph.add_circuit(circuit, events)[-1:]
    return graph
