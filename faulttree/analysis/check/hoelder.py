"""An upper bound on the mean top event, however many draws the events share.

The top is no likelier than the sum over its cut sets. Events that no chain of shared draws links
are independent, and for k linked ones Hölder's inequality gives E[q₁···qₖ] ≤ Π E[qᵢᵏ]^(1/k), with
equality if they are alike.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cache

import numpy as np

from faulttree.analysis.check.expectation import Dependence, Expectation
from faulttree.analysis.core.study import Study
from faulttree.analysis.core.uncertain.draws import Draw
from faulttree.engine.diagrams.batch import Array
from faulttree.model.values.numeric import Real

_MOST_LISTED = 50_000


def _groups(dependence: Dependence) -> list[int]:
    """For each event, a number that it has in common with those that it is linked to."""
    leader = list(range(len(dependence.draws)))

    def find(event: int) -> int:
        while leader[event] != event:
            leader[event] = leader[leader[event]]
            event = leader[event]
        return event

    first: dict[Draw, int] = {}
    for event, draws in enumerate(dependence.draws):
        for draw in draws:
            leader[find(event)] = find(first.setdefault(draw, event))
    return [find(event) for event in range(len(leader))]


class Terms:
    """The sum over the cut sets, as a diagram whose nodes are (event, k, without, with).

    Node 0 is no set and node 1 the empty set. Where the sets are too many to list, each event
    has the highest k that it could need, which is safe because the norms rise with k.
    """

    def __init__(self, study: Study, dependence: Dependence) -> None:
        groups = _groups(dependence)
        table, self.root = study.family.table()
        counts, orders = [0, 1], [0, 0]
        for _, with_, without in table:
            counts.append(counts[without] + counts[with_])
            orders.append(max(orders[without], orders[with_] + 1))
        sizes, order = Counter(groups), orders[self.root]
        self.nodes = [(e, min(order, sizes[groups[e]]), a, b) for e, b, a in table]
        if self.root < 2 or counts[self.root] > _MOST_LISTED:
            return
        self.nodes, total = [], 0
        pending: list[tuple[int, tuple[int, ...]]] = [(self.root, ())]
        while pending:
            node, events = pending.pop()
            if node > 1:
                event, with_, without = table[node - 2]
                pending += [(without, events), (with_, (*events, event))]
            elif node:
                linked, rest = Counter(groups[event] for event in events), 1
                for place, event in enumerate(events, 1):
                    others = total if place == len(events) else 0
                    self.nodes.append((event, linked[groups[event]], others, rest))
                    rest = len(self.nodes) + 1
                total = rest
        self.root = total


class HoelderBound(Expectation):
    def __init__(self, study: Study, dependence: Dependence, terms: Terms, step: float) -> None:
        super().__init__(study, dependence, (), step)
        self.terms = terms
        self.points += len(terms.nodes)

    def top(self, count: int, values: list[Sequence[Real]]) -> Array:
        slope = len(values[0]) > 2

        @cache
        def norm(row: int, channel: int, k: int) -> Real:
            return self.rows[row].mean(values[row][channel] ** k)[:, 0] ** (1 / k)

        chance: list[Real] = [0.0, 1.0]
        frequency: list[Real] = [0.0, 0.0]
        for event, k, without, with_ in self.terms.nodes:
            failed = norm(self.numbers[event], 0, k)
            chance.append(chance[without] + failed * chance[with_])
            if slope:
                begun = norm(self.numbers[event], 2, k) * chance[with_]
                frequency.append(frequency[without] + failed * frequency[with_] + begun)
        root = self.terms.root
        return np.broadcast_to(frequency[root] if slope else np.minimum(chance[root], 1), count)
