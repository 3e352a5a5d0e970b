"""Guaranteed bounds on the probability of a hard core, tighter with every round.

Each gate is built twice, once never above and once never below the true gate. A negation swaps
the two. The probabilities of the two roots then enclose the true one, whatever was dropped.
"""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from faulttree.engine.diagrams.core import Core
from faulttree.engine.diagrams.kernel import BoundingBuilder, Diagram, Frontier, OutOfMemory
from faulttree.engine.diagrams.race import program
from faulttree.engine.threads import run_deep, run_together

QUICK_TRY = 300

_FIRST_THRESHOLD = 0.1
# Orders are compared in the first round that takes this many steps: a cheaper one says little.
_COMPARISON_WORK = 1_500_000
_CLOSE_ENOUGH = 1e-12


class _Round(NamedTuple):
    lower: float
    upper: float
    work: int
    dropped: int


class Bounds:
    def __init__(self, core: Core, failed: Sequence[float], working: Sequence[float]) -> None:
        self.core = core
        self.failed, self.working = core.compiler.diagram.probabilities(failed, working)
        self.lower, self.upper = 0.0, 1.0
        self.exact = False
        self._threshold = _FIRST_THRESHOLD
        self._compared = bool(core.graph.sweeps)  # A network dictates its order.

    def tighten(self) -> None:
        """Goes on until the bounds meet or the budget ends it; what was reached stays."""
        budget, work = self.core.budget, 1
        while not self.exact and self.upper - self.lower > _CLOSE_ENOUGH * self.upper:
            budget.check()
            budget.stage = f"tightening the bounds {self.lower:.4g} to {self.upper:.4g}"
            start, before = time.monotonic(), work
            job = partial(self._round, self.core.orders[0])
            work = self._keep(run_deep(job, self.core.events, budget))
            seconds = time.monotonic() - start
            if work > _COMPARISON_WORK and not (self._compared or self.exact):
                self._compared = True
                self._compare_orders()
            # Long strides while the work hardly grows; short ones when the time runs out.
            stride = (
                1000 if work < 1.2 * before else 10 if budget.remaining() > 12 * seconds else 2.5
            )
            self._threshold /= stride

    def _compare_orders(self) -> None:
        """Puts the order first that leaves the smallest gap for its work."""
        core, costs = self.core, []
        orders = core.all_orders()

        def attempt(order: list[int]) -> _Round | None:
            try:
                return self._round(order)
            except OutOfMemory:
                return None

        for start in range(0, len(orders), 2):
            jobs = [partial(attempt, order) for order in orders[start : start + 2]]
            for found in run_together(jobs, core.events, core.budget):
                costs.append(self._keep(found) * (found.upper - found.lower) if found else math.inf)
        orders.insert(0, orders.pop(costs.index(min(costs))))

    def _keep(self, found: _Round) -> int:
        if found.dropped and not self.exact:
            self.lower, self.upper = max(self.lower, found.lower), min(self.upper, found.upper)
        elif not found.dropped:
            self.lower, self.upper, self.exact = found.lower, found.upper, True
        return found.work

    def _round(self, order: list[int]) -> _Round:
        core, count = self.core, len(order)
        tables: list[Frontier] = []

        def table(node: int) -> Frontier:
            weights = [x for arg in core.graph.args[node] for x in self._guess(arg)]
            tables.append(core.graph.sweeps[node].table(core.budget, weights, self._threshold))
            return tables[-1]

        gates, roots = program(core.graph, order, table)

        def side(literal: int, upward: int) -> int:
            gate, negated = (literal >> 1) - count, literal & 1
            return literal if gate < 0 else 2 * (count + 2 * gate + (upward ^ negated)) + negated

        doubled = [(k, [side(arg, up) for arg in args]) for k, args in gates for up in (0, 1)]
        failed, working = core.by_level(order, self.failed), core.by_level(order, self.working)
        builder = BoundingBuilder(
            core.budget,
            count,
            doubled,
            [side(roots[0], 0), side(roots[0], 1)],
            [0, 1] * len(gates),
            failed,
            working,
            self._threshold,
        )
        builder.quick_try = QUICK_TRY
        builder.run()
        diagram = Diagram(core.budget, count)
        # These diagrams give no cut sets, so whether they are monotone need not be found out.
        lower, upper = (diagram.add(builder, root, range(count), True) for root in (0, 1))
        chances = diagram.probabilities(failed, working)[0]
        work = builder.work + sum(found.size for found in tables)
        dropped = builder.dropped + sum(found.dropped for found in tables)
        return _Round(chances[lower], chances[upper], work, dropped)

    def _guess(self, literal: int) -> tuple[float, float]:
        """The chances of a network's input. They only steer what is dropped, so may be rough."""
        if literal >> 1 > self.core.graph.events:
            return 0.1, 0.9
        variable = self.core.variables[(literal >> 1) - 1]
        chances = self.failed[variable], self.working[variable]
        return chances[::-1] if literal & 1 else chances
