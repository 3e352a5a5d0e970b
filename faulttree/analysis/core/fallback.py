"""What can still be said when the exact diagram, or that of the cut sets, does not fit."""

from __future__ import annotations

import gc
import math
from collections.abc import Iterator
from contextlib import suppress

from faulttree.analysis.core.selection import Selection
from faulttree.analysis.core.spofs import find_spofs
from faulttree.analysis.core.study import Study
from faulttree.engine.budget import Budget, Exhausted
from faulttree.engine.diagrams.bounds import Bounds
from faulttree.engine.diagrams.compiler import compile_graph
from faulttree.engine.diagrams.core import Core
from faulttree.engine.diagrams.graph import Graph, graph_of

# Bounds are widened by this much, which is more than rounding can have narrowed them.
_ROUNDING = 1e-12


class Fallback:
    def __init__(self, study: Study) -> None:
        self.study, self.budget = study, study.budget
        if self.budget.used > self.budget.limit / 20:
            gc.collect()  # Tracebacks may still hold the tables of the attempt that failed.
        self.budget.stage = "simplifying the tree for bounds"
        self.spofs = find_spofs(study.circuit)
        graph = graph_of(study.circuit)
        self.coherent = not graph.has_negated_events()
        """True if the form shows it. False proves nothing."""
        self.occurs_unprovoked = bool(
            graph.values_while_all_work()[graph.roots[0] >> 1] ^ graph.roots[0] & 1
        )
        self._core: Core | None = None
        self._bounds: Bounds | None = None
        with suppress(*Exhausted):
            self.budget.check()
            self._core = Core(graph, self.budget)

    def tighten(self, share: float) -> None:
        """Spends this part of the remaining time on the bounds."""
        if self._core and self.study.quantified:
            self._bounds = self._bounds or Bounds(self._core, self.study.failed, self.study.working)
            with suppress(*Exhausted), self.budget.share(share):
                self._bounds.tighten()

    def bounds(self) -> tuple[float, float]:
        """Equal if the probability was found exactly after all."""
        if self._bounds and self._bounds.exact:
            return self._bounds.lower, self._bounds.lower
        lower, upper = (self._bounds.lower, self._bounds.upper) if self._bounds else (0.0, 1.0)
        if self.coherent:
            chance = dict(zip(self.study.events, self.study.failed, strict=True))
            single = [min(chance[spof.event], 1 - 1e-16) for spof in self.spofs]
            lower = max(lower, -math.expm1(math.fsum(math.log1p(-q) for q in single)))
        return lower * (1 - _ROUNDING), min(1.0, upper * (1 + _ROUNDING) + 1e-300)

    def cut_sets(self, max_order: int | None, cutoff: float | None, share: float) -> Selection:
        """The sets within the two limits, or within the tightest limits that there is time for."""
        best = self._single_events(cutoff)
        with suppress(*Exhausted), self.budget.share(share):
            for found in self._deepening(max_order, cutoff):
                found.count()
                best = found
        return best

    def _deepening(self, max_order: int | None, cutoff: float | None) -> Iterator[Selection]:
        core, study = self._core, self.study
        if core is None:
            return
        if cutoff and max_order is None:
            steps = [float(f"1e-{n}") for n in range(2, 300, 2) if 10.0**-n > cutoff * 1.01]
            for level in [*steps, cutoff]:
                self.budget.stage = f"finding the cut sets down to {level:g}"
                self.budget.check()
                family = core.cut_sets_down_to(level, study.failed)
                yield Selection(study, family, None, level, whole=False)
            return
        for order in range(2, (max_order or len(study.events)) + 1):
            self.budget.stage = f"finding the cut sets of order {order}"
            self.budget.check()
            yield Selection(study, core.cut_sets_up_to(order), order, cutoff, whole=False)

    def _single_events(self, cutoff: float | None) -> Selection:
        names = {spof.event for spof in self.spofs}
        graph = Graph(len(self.study.events))
        single = [graph.event(n) for n, name in enumerate(self.study.events) if name in names]
        graph.roots = [graph.all_of([]) if self.occurs_unprovoked else graph.any_of(single)]
        unlimited = Budget(math.inf, 1 << 50)  # One OR: it takes less than reading the model did.
        family = compile_graph(graph, unlimited)[0].minimal_cut_sets()
        return Selection(self.study, family, 1, cutoff, whole=False, budget=unlimited)
