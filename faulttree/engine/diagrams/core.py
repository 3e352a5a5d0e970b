"""A tree whose exact diagram does not fit: its easy modules solved, and the hard core left."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from faulttree.engine.budget import Budget
from faulttree.engine.diagrams.compiler import Compiled, Compiler
from faulttree.engine.diagrams.graph import Graph
from faulttree.engine.diagrams.kernel import (
    Diagram,
)
from faulttree.engine.diagrams.ordering import candidates
from faulttree.engine.diagrams.simplify import rewrite, tidy
from faulttree.engine.threads import run_deep


class Core:
    def __init__(self, graph: Graph, budget: Budget) -> None:
        self.budget, self.events = budget, graph.events
        self.compiler = Compiler(graph.events, budget)
        simplified = rewrite(tidy(graph), budget.check)
        self.graph, self.variables = run_deep(
            lambda: self.compiler.hard_core(simplified), self.events, budget
        )
        self._candidates = candidates(self.graph)

    @cached_property
    def orders(self) -> list[list[int]]:
        """The variable orders found so far."""
        return [next(self._candidates)]

    def all_orders(self) -> list[list[int]]:
        orders = self.orders
        for order in self._candidates:
            if order not in orders:
                orders.append(order)
        return orders

    def by_level(self, order: Sequence[int], values: Sequence[float]) -> list[float]:
        """From a value for each variable of the diagram, those of the core's in their order."""
        return [values[self.variables[node - 1]] for node in order]

    def compiled(self, diagram: Diagram, order: Sequence[int], budget: Budget) -> Compiled:
        """The one module of a diagram over the core's levels, as a function of the events."""
        members = [self.variables[node - 1] for node in order]
        root = self.compiler.diagram.take(diagram, [len(order)], members)
        self.compiler.members[root] = members
        same = {number: number for number in range(self.events)}
        return Compiled(self.compiler, root).alone(same, self.events, budget)
