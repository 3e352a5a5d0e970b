"""The logic beneath one top event as a flat list of nodes, in the shape it was written in.

Names are resolved, switches are constants, and each node comes after its inputs. Analyses and
the engine read this form, so none of them needs recursion or knows the language's shorthands.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from faulttree.model.logic.formulas import (
    Connective,
    Formula,
    Reference,
    plain_operator,
    references,
)
from faulttree.model.ordering import dependency_order

if TYPE_CHECKING:
    from faulttree.model.contents import Contents
    from faulttree.model.logic.topology import Topology
    from faulttree.model.values.expressions import Value


class Standby(NamedTuple):
    takeover: Value | None


class Node(NamedTuple):
    op: str
    """One of event, true, false, and, or, not, xor, atleast and disconnected."""
    args: tuple[int, ...] = ()
    k: int = 0
    """The threshold of a vote, or the number of an event."""
    name: str = ""
    """Empty for a part of a formula that has no name of its own."""
    owner: str = ""
    """The named gate in whose formula the node stands."""
    topology: Topology | None = None
    standby: Standby | None = None
    """Set on the AND that stands for a standby; its first input is the primary."""
    form: str = ""
    """How it was written, if that was as a block: need, series or parallel."""

    @property
    def is_or(self) -> bool:
        """Whether the drawing shows no redundancy here: any one input is enough."""
        single = len(self.args) == 1 and self.op in ("and", "xor")
        return self.op == "or" or single or (self.op == "atleast" and self.k == 1)


class Circuit:
    """``nodes[-1]`` is the top; ``events`` holds the events' names by their number."""

    def __init__(self, nodes: list[Node], events: list[str]) -> None:
        self.nodes = nodes
        self.events = events

    @property
    def top(self) -> str:
        return self.nodes[-1].name

    def dual(self) -> Circuit:
        """The top's success in terms of its events' success. Its cut sets are the path sets."""
        nodes: list[Node] = []
        moved: list[int] = []
        for node in self.nodes:
            nodes.append(node._replace(args=tuple([moved[arg] for arg in node.args])))
            if node.op == "event":
                nodes.append(Node("not", (len(nodes) - 1,), 0, "", node.name))
            moved.append(len(nodes) - 1)
        return Circuit([*nodes, Node("not", (moved[-1],), 0, self.top, self.top)], self.events)


def vote_band(k: int, count: int, index: int) -> range:
    """In a vote tallied input by input: the tallies, high to low, that input ``index`` changes.

    Those that can no longer reach ``k`` are left out.
    """
    return range(min(k, index + 1), max(0, k - count + index), -1)


def circuit_of(contents: Contents, top: str | None = None, dependencies: bool = False) -> Circuit:
    """With ``dependencies`` it also holds all that its events depend on."""
    return _Lowering(contents).run(contents.definitions.top(top), dependencies)


class _Lowering:
    def __init__(self, contents: Contents) -> None:
        self.own = contents.definitions
        self.nodes: list[Node] = []
        self.events: list[str] = []
        self.named: dict[str, int] = {}
        self.shared: dict[int, int] = {}

    def run(self, top: str, dependencies: bool) -> Circuit:
        own = self.own

        def uses(name: str) -> list[Reference]:
            if name in own.forced:
                return []
            if name in own.gates:
                return references(own.gates[name].formula)
            return list(own.events[name].depends_on) if dependencies and name in own.events else []

        for name in dependency_order([top], uses):
            if name in own.gates and name not in own.forced:
                self.named[name] = self.gate(name, own.gates[name].formula)
            elif name in own.houses or name in own.forced:
                state = own.houses[name].state if name in own.houses else own.forced[name]
                self.named[name] = self.add(Node("true" if state else "false", (), 0, name, name))
            else:
                self.named[name] = self.event(name)
        return Circuit(self.nodes, self.events)

    def add(self, node: Node) -> int:
        self.nodes.append(node)
        return len(self.nodes) - 1

    def event(self, name: str) -> int:
        self.events.append(name)
        return self.add(Node("event", (), len(self.events) - 1, name, name))

    def gate(self, name: str, formula: Formula) -> int:
        self.shared.clear()
        if isinstance(formula, Connective):
            return self.connective(formula, name, name)
        return self.add(Node("or", (self.part(formula, name),), 0, name, name))

    def part(self, formula: Formula, owner: str) -> int:
        if isinstance(formula, Reference):
            return self.named[formula.name]
        assert isinstance(formula, Connective)
        if id(formula) not in self.shared:
            self.shared[id(formula)] = self.connective(formula, "", owner)
        return self.shared[id(formula)]

    def connective(self, formula: Connective, name: str, owner: str) -> int:
        op, k = plain_operator(formula)
        args = [self.part(arg, owner) for arg in formula.args]
        standby = Standby(formula.takeover) if formula.op == "standby" else None
        form = formula.op if formula.op in ("need", "series", "parallel") else ""
        if op in ("and", "or"):
            args = list(dict.fromkeys(args))
        return self.add(Node(op, tuple(args), k, name, owner, formula.topology, standby, form))
