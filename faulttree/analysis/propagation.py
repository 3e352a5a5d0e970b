"""What changes in a circuit when one event fails while all others work. It needs no diagram."""

from __future__ import annotations

from heapq import heappop, heappush

from faulttree.model.circuit import Circuit, Node


def holds(node: Node, true_inputs: int) -> bool:
    """The value of a gate of which so many inputs are true."""
    if node.op in ("or", "false", "event"):
        return true_inputs > 0
    if node.op in ("and", "true"):
        return true_inputs == len(node.args)
    if node.op == "atleast":
        return true_inputs >= node.k
    return true_inputs % 2 == (node.op == "xor")


class Propagation:
    def __init__(self, circuit: Circuit) -> None:
        self.nodes = circuit.nodes
        self.root = len(self.nodes) - 1
        self.event_nodes = [i for i, node in enumerate(self.nodes) if node.op == "event"]
        self.users: list[list[int]] = [[] for _ in self.nodes]
        self.idle: list[bool] = []
        """The value of each node while all events work."""
        self._true_inputs = []
        for index, node in enumerate(self.nodes):
            count = 0
            for arg in node.args:
                self.users[arg].append(index)
                count += self.idle[arg]
            self._true_inputs.append(count)
            self.idle.append(holds(node, count))

    def step(self, start: int) -> list[int]:
        """Follows a change of ``start`` until it has again narrowed to a single node.

        Returns the nodes on the paths of change from the one to the other, both included, or
        nothing if the change dies out. All that happens above depends on the last node alone.
        """
        changed = {start: None}
        shift: dict[int, int] = {}
        queue: list[int] = []
        node = start
        while True:
            for user in self.users[node]:
                if user not in shift:
                    heappush(queue, user)
                shift[user] = shift.get(user, 0) + (-1 if self.idle[node] else 1)
            while queue:
                node = heappop(queue)
                if (
                    holds(self.nodes[node], self._true_inputs[node] + shift[node])
                    != self.idle[node]
                ):
                    break
            else:
                return []
            changed[node] = None
            if not queue:
                on_path = {node}
                for earlier in reversed(changed):
                    if not on_path.isdisjoint(self.users[earlier]):
                        on_path.add(earlier)
                return sorted(on_path)

    def to_top(self, start: int) -> list[int]:
        """All nodes on the paths of change from ``start`` to the top, which it must reach."""
        changed = [start]
        while changed[-1] != self.root:
            changed[-1:] = self.step(changed[-1])
        return changed

    def is_defeated(self, index: int, changed: set[int]) -> bool:
        """Whether a node that changed is drawn so that one input alone would not change it."""
        node = self.nodes[index]
        if node.op in ("not", "xor"):
            return False
        if self.idle[index]:  # Beneath a negation, an OR is the redundant gate.
            return node.op != "and" and sum(arg in changed for arg in node.args) > 1
        return not node.is_or
