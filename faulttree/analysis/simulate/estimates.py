"""What the replications so far add up to."""

from __future__ import annotations

import math

import numpy as np

from faulttree.analysis.core import intervals
from faulttree.analysis.core.intervals import Interval
from faulttree.analysis.simulate.plan import Batch, Experiment
from faulttree.engine.diagrams.batch import Array
from faulttree.engine.simulator.kernel import HISTOGRAM_BINS, HISTOGRAM_BINS_PER_DECADE
from faulttree.model.values.units import HOURS_PER_YEAR

FEW_OUTAGES = 20
_FEW_FAILURES = 5

DOWN_HOURS, OUTAGES, LOST_HOURS, BREACHES, BEGAN_DOWN = range(5)


class Tally:
    def __init__(self, experiment: Experiment, confidence: float, parts: dict[str, float]) -> None:
        """``parts`` is each event's expected part in the unavailability."""
        self.experiment, self.window, self.confidence = experiment, experiment.window, confidence
        self.count = 0
        self._parts = parts
        self._totals: list[Array] = []
        self._by_component = np.zeros((2, len(experiment.names)))
        self._histogram = np.zeros(HISTOGRAM_BINS if self.window.period else 1)

    def add(self, batch: Batch) -> None:
        self._totals.append(batch[0])
        self._by_component += batch[1]
        self._histogram += batch[2]
        self.count += len(batch[0])

    @property
    def totals(self) -> Array:
        """One row a replication."""
        if len(self._totals) > 1:
            self._totals = [np.concatenate(self._totals)]
        return self._totals[0]

    def causes(self) -> dict[str, int]:
        pairs = zip(self.experiment.names, self._by_component[1].tolist(), strict=True)
        return {name: int(count) for name, count in pairs if count}

    def unseen(self) -> dict[str, float]:
        """The parts of those events that failed too seldom for the spread to show them."""
        pairs = zip(self.experiment.names, self._by_component[0].tolist(), strict=True)
        rare = (name for name, failures in pairs if failures < _FEW_FAILURES)
        return {name: self._parts[name] for name in rare if self._parts.get(name)}

    def episodes(self, count: int | None = None) -> float:
        """The outages seen, with those that were already going on at the start."""
        return float(self.totals[:count, [OUTAGES, BEGAN_DOWN]].sum())

    def availability(self, column: int = DOWN_HOURS, count: int | None = None) -> Interval:
        """By time or by requests, from the first ``count`` replications."""
        shares = np.minimum(self.totals[:count, column] / self.window.horizon, 1.0)
        seen, mean = self.episodes(count), float(shares.mean())
        if seen >= FEW_OUTAGES:
            lost = intervals.of_share(shares, self.confidence)
        else:
            length = self.experiment.longest_outage + self.window.service * (column == LOST_HOURS)
            share = min(1.0, length / self.window.horizon) if length else 1.0
            share = max(share, mean * len(shares) / seen if seen else 0)
            lost = Interval(
                mean, 0.0, intervals.most_events(seen, self.confidence) * share / len(shares)
            )
        # Even a bound too small to subtract from 1 must not make the interval a point at 100 %.
        upper = max(lost.upper + math.fsum(self.unseen().values()), 2**-53)
        return Interval(lost.mean, lost.lower, min(1.0, upper)).complement()

    def outages_per_year(self) -> Interval:
        counts = self.totals[:, OUTAGES]
        found = Interval(
            float(counts.mean()),
            0.0,
            intervals.most_events(counts.sum(), self.confidence) / self.count,
        )
        if counts.sum() >= FEW_OUTAGES:
            found = intervals.of_mean(counts, self.confidence)
        return found.scaled(HOURS_PER_YEAR / self.window.horizon)

    def mean_outage_hours(self) -> Interval | None:
        hours, counts = self.totals[:, DOWN_HOURS], self.totals[:, OUTAGES]
        if not all(law.timed for law in self.experiment.laws):
            # A replication that an event without time keeps down throughout holds no outage.
            hours = np.where(hours < self.window.horizon * (1 - 1e-12), hours, 0.0)
        if counts.sum() >= FEW_OUTAGES:
            return intervals.of_ratio(hours, counts, self.confidence)
        return Interval(float(hours.sum() / counts.sum()), 0.0, math.inf) if counts.any() else None

    def breach_share(self) -> Interval:
        breaches, periods = self.totals[:, BREACHES], self.window.periods
        if min(breaches.sum(), self.count * periods - breaches.sum()) < FEW_OUTAGES:
            return intervals.of_proportion(
                float(breaches.sum()), self.count * periods, self.confidence
            )
        return intervals.of_share(breaches / periods, self.confidence)

    def guarantee(self, theta: float) -> Interval:
        """The level that one period in ``theta`` misses, with an interval by order statistics."""
        periods = self.count * self.window.periods
        worse = np.cumsum(self._histogram[::-1])

        def level(share: float) -> float:
            step = int(np.searchsorted(worse, share * periods, side="right"))
            return 1.0 if step >= HISTOGRAM_BINS else 1 - 10 ** (-step / HISTOGRAM_BINS_PER_DECADE)

        shares = intervals.of_proportion(periods / theta, periods, self.confidence)
        lowest = level(shares.lower) if shares.lower * periods >= 1 else 0.0
        return Interval(level(1 / theta), lowest, level(shares.upper))
