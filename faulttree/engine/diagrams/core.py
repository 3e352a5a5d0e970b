"""A tree whose exact diagram does not fit: its easy modules solved, and the hard core left."""

from __future__ import annotations

import math
from collections.abc import Sequence

from faulttree.engine.budget import Budget
from faulttree.engine.diagrams.compiler import Compiled, Compiler
from faulttree.engine.diagrams.graph import FALSE, TRUE, Graph
from faulttree.engine.diagrams.kernel import Family, Frontier, SetAlgebra, TruncatingBuilder
from faulttree.engine.diagrams.ordering import candidates
from faulttree.engine.diagrams.race import Attempt, program
from faulttree.engine.diagrams.simplify import rewrite, tidy
from faulttree.engine.threads import run_deep
from faulttree.model.logic.circuit import vote_band

_NO_SETS, _EMPTY_SET = 0, 1

# The costs of events are whole numbers: so many for each power of ten of their probability.
_COSTS_PER_DECADE = 2
_UNAFFORDABLE = 10_000_000


class Core:
    def __init__(self, graph: Graph, budget: Budget) -> None:
        self.budget, self.events = budget, graph.events
        self.compiler = Compiler(graph.events, budget)
        simplified = rewrite(tidy(graph), budget.check)
        self.graph, self.variables = run_deep(
            lambda: self.compiler.hard_core(simplified), self.events, budget
        )
        self._candidates = candidates(self.graph)
        self.orders = [next(self._candidates)]
        """The variable orders found so far, the best known first."""

    def all_orders(self) -> list[list[int]]:
        for order in self._candidates:
            if order not in self.orders:
                self.orders.append(order)
            self.budget.check()
        return self.orders

    def by_level(self, order: Sequence[int], values: Sequence[float]) -> list[float]:
        """From a value for each variable of the diagram, those of the core's in their order."""
        return [values[self.variables[node - 1]] for node in order]

    def cut_sets_up_to(self, max_order: int) -> Family:
        """A family whose sets of at most this order are exactly the tree's."""
        return self._cut_sets([1] * self.events, min(max_order, self.events))

    def cut_sets_down_to(self, cutoff: float, failed: Sequence[float]) -> Family:
        """A family whose sets of at least this probability are exactly the tree's."""

        def cost(probability: float, slack: float) -> int:
            if not probability:
                return _UNAFFORDABLE
            return max(0, math.floor(-math.log10(probability) * _COSTS_PER_DECADE + slack))

        # Rounding costs down keeps more sets than asked for, never fewer.
        return self._cut_sets([cost(q, 1e-9) for q in failed], cost(cutoff, 1e-3))

    def _cut_sets(self, costs: Sequence[int], allowance: int) -> Family:
        order = self.orders[0]
        cheapest = self.compiler.diagram.costs(costs)
        own = [int(min(cost, _UNAFFORDABLE)) for cost in self.by_level(order, cheapest)]

        def table(node: int) -> Frontier:
            # Only a variable that the network meets for the first time has a sure cost.
            unmet = {2 * event: cost for event, cost in zip(order, own, strict=True)}
            costs = [min(unmet.pop(literal, 0), allowance + 1) for literal in self.graph.args[node]]
            weights = [weight for cost in costs for weight in (0.9**cost, 1.0)]
            return self.graph.sweeps[node].table(
                self.budget, weights, 0.9 ** (allowance + 0.5), True
            )

        def by_diagram() -> int:
            gates, roots = program(self.graph, order, table)
            builder = TruncatingBuilder(self.budget, len(order), gates, roots, own, allowance)
            builder.run()
            return self.compiler.store(Attempt(order, builder), None, self.variables)[0]

        def by_sets() -> int:
            algebra = SetAlgebra(self.budget, own, allowance)
            members = [self.variables[node - 1] for node in order]
            root = algebra.store(self._sets(algebra, order), self.compiler.diagram, members)
            self.compiler.members[root] = members
            return root

        build = by_diagram if self.graph.sweeps or self.graph.has_negated_events() else by_sets
        return Compiled(self.compiler, run_deep(build, self.events, self.budget)).minimal_cut_sets()

    def _sets(self, algebra: SetAlgebra, order: Sequence[int]) -> int:
        """The root's family. Without negated events, each gate is needed with one sign only."""
        graph = self.graph
        family = {TRUE: _EMPTY_SET, FALSE: _NO_SETS}
        family |= {2 * node: algebra.variable(level) for level, node in enumerate(order)}
        for literal in sorted(graph.signed_nodes() - family.keys()):
            self.budget.check()
            sign, k = literal & 1, graph.k_of(literal >> 1)
            args = [family[arg ^ sign] for arg in graph.args_of(literal >> 1)]
            k = len(args) - k + 1 if sign else k
            reached = [_EMPTY_SET] + [_NO_SETS] * k
            for index, arg in enumerate(sorted(args, key=algebra.level, reverse=True)):
                for j in vote_band(k, len(args), index):
                    more = algebra.both(arg, reached[j - 1]) if j > 1 else arg
                    reached[j] = algebra.either(reached[j], more)
            family[literal] = reached[k]
        return family[graph.roots[0]]
