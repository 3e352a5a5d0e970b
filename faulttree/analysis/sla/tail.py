"""The distribution of the downtime in a period, as every method offers it."""

from __future__ import annotations

from faulttree.analysis.core.probability import Kind
from faulttree.analysis.core.study import Study

PRECISION = 1e-8
"""Relative, of a downtime or an unavailability that is searched for."""


class Tail:
    method: str
    kind: Kind
    unavailability: float
    """The mean share of the period that is downtime."""
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    honours: Study | None = None
    """The study from which it comes, if that honours the dependence of the events."""
    margin = 2 * PRECISION
    """Added to a downtime that was searched for, to land beyond a jump of the distribution."""

    def beyond(self, hours: float, period: float) -> float:
        """The chance of more than so many hours of downtime, which are less than the period."""
        raise NotImplementedError

    def breach(self, hours: float, period: float) -> float:
        if hours >= period or not self.unavailability:
            return 0.0
        return min(1.0, max(0.0, self.beyond(hours, period)))

    def allowance(self, period: float, theta: float) -> float:
        """The least downtime that is exceeded in at most one period out of ``theta``."""
        from scipy.optimize import brentq

        def surplus(hours: float) -> float:
            return self.breach(hours, period) * theta - 1

        if surplus(0.0) <= 0:
            return 0.0
        # By Markov's inequality, no distribution with this mean needs more.
        most = period * min(1.0, theta * self.unavailability)
        if surplus(most) >= 0:
            return most
        found = brentq(surplus, 0.0, most, xtol=most * 1e-14, rtol=PRECISION, disp=False)
        return min(period, float(found) * (1 + self.margin))
