"""The cut sets of a hard core within an order or a cut-off, dropping the others during the work.

Each event has a cost, and a set may cost at most an allowance.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from faulttree.engine.diagrams.compiler import Compiled
from faulttree.engine.diagrams.core import Core
from faulttree.engine.diagrams.graph import FALSE, TRUE, Graph
from faulttree.engine.diagrams.kernel import (
    Family,
    Frontier,
    OutOfTime,
    SetAlgebra,
    TruncatingBuilder,
)
from faulttree.engine.diagrams.race import Attempt, program
from faulttree.engine.graphs.kernel import depth_first
from faulttree.engine.threads import run_deep
from faulttree.model.logic.circuit import vote_band

_NO_SETS, _EMPTY_SET = 0, 1

# Costs are whole numbers: so many for each power of ten of a probability.
_COSTS_PER_DECADE = 6
_UNAFFORDABLE = 10_000_000


class Pruner:
    """Each family is exactly the tree's within its limit; or None after ``most`` steps."""

    def __init__(self, core: Core) -> None:
        self.core, self.work = core, 0
        self._by_diagram = bool(core.graph.sweeps) or core.graph.has_negated_events()

    def up_to(self, max_order: int, most: int) -> Family | None:
        return self._within([1] * self.core.events, min(max_order, self.core.events), most)

    def down_to(self, cutoff: float, failed: Sequence[float], most: int) -> Family | None:
        def cost(probability: float, slack: float) -> int:
            if not probability:
                return _UNAFFORDABLE
            return max(0, math.floor(-math.log10(probability) * _COSTS_PER_DECADE + slack))

        # Rounding costs down keeps more sets than asked for, never fewer.
        return self._within([cost(q, 1e-9) for q in failed], cost(cutoff, 1e-3), most)

    def _within(self, costs: Sequence[int], allowance: int, most: int) -> Family | None:
        core = self.core
        cheapest = [int(min(cost, _UNAFFORDABLE)) for cost in core.compiler.diagram.costs(costs)]
        build = self._diagram if self._by_diagram else self._algebra
        root = run_deep(lambda: build(cheapest, allowance, most), core.events, core.budget)
        self.work += core.graph.size()
        return None if root is None else Compiled(core.compiler, root).minimal_cut_sets()

    def _diagram(self, cheapest: list[int], allowance: int, most: int) -> int | None:
        core, order = self.core, self.core.orders[0]
        own = [cheapest[core.variables[node - 1]] for node in order]

        def table(node: int) -> Frontier:
            # Only a variable that the network meets for the first time has a sure cost.
            unmet = {2 * event: cost for event, cost in zip(order, own, strict=True)}
            costs = [min(unmet.pop(x, 0), allowance + 1) for x in core.graph.args_of(node)]
            weights = [weight for cost in costs for weight in (0.9**cost, 1.0)]
            least = 0.9 ** (allowance + 0.5)
            return core.graph.sweeps[node].table(core.budget, weights, least, True)

        gates, roots = program(core.graph, order, table)
        builder = TruncatingBuilder(core.budget, len(order), gates, roots, own, allowance)
        attempt = Attempt(order, builder)
        attempt.advance(most)
        self.work += builder.work
        return core.compiler.store(attempt, None, core.variables)[0] if attempt.finished else None

    def _algebra(self, cheapest: list[int], allowance: int, most: int) -> int | None:
        """Without negated events, each gate is needed with one sign only."""
        core, graph = self.core, self.core.graph
        order = depth_first(graph) if self.work < 300_000 else core.orders[0]
        members = [core.variables[node - 1] for node in order]
        costs = [cheapest[variable] for variable in members]
        algebra = SetAlgebra(core.budget, costs, allowance)
        algebra.work_limit = most
        family = {TRUE: _EMPTY_SET, FALSE: _NO_SETS}
        family |= {2 * node: algebra.variable(level) for level, node in enumerate(order)}
        by_literal = {2 * node: cost for node, cost in zip(order, costs, strict=True)}
        try:
            for literal, k, inputs, left in _affordable(graph, by_literal, allowance):
                args = sorted([family.get(x, _NO_SETS) for x in inputs], key=algebra.level)
                reached = [_EMPTY_SET] + [_NO_SETS] * k
                for index, arg in enumerate(reversed(args)):
                    for j in vote_band(k, len(args), index):
                        more = algebra.both(arg, reached[j - 1], left) if j > 1 else arg
                        reached[j] = algebra.either(reached[j], more)
                family[literal] = reached[k]
        except OutOfTime:
            if algebra.work <= most:
                raise
            return None
        finally:
            self.work += algebra.work
        root = algebra.store(family.get(graph.roots[0], _NO_SETS), core.compiler.diagram, members)
        core.compiler.members[root] = members
        return root


def _affordable(
    graph: Graph, costs: dict[int, int], allowance: int
) -> list[tuple[int, int, list[int], int]]:
    """The gates that can be part of a set, inner ones first, each with what its sets may cost.

    On the way from a gate to the top, other inputs must fail too. What only they can reach is
    in no set of the gate, so its cost is taken off the gate's allowance.
    """
    fanout, gates = graph.fanout(), []
    private = {literal: cost for literal, cost in costs.items() if fanout[literal >> 1] == 1}
    for literal in sorted(x for x in graph.signed_nodes() if x >> 1 > graph.events):
        sign, k = literal & 1, graph.k_of(literal >> 1)
        inputs = [arg ^ sign for arg in graph.args_of(literal >> 1)]
        k = len(inputs) - k + 1 if sign else k
        cheapest = sorted([private.get(arg, 0) for arg in inputs])[:k]
        gates.append((literal, k, inputs, sum(cheapest), cheapest[-1]))
        if fanout[literal >> 1] == 1:
            private[literal] = gates[-1][3]
    lefts, found = {graph.roots[0]: allowance}, []
    for literal, k, inputs, least, dearest in reversed(gates):
        if (left := lefts.get(literal, -1)) >= least:
            found.append((literal, k, inputs, left))
            for arg in inputs:
                rest = left - least + min(private.get(arg, 0), dearest)
                lefts[arg] = max(rest, lefts.get(arg, -1))
    return found[::-1]
