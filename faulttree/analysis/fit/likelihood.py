"""Maximum likelihood for lives whose logarithm is ``mu + sigma * Z``, with suspensions.

Z has the smallest-extreme-value law for a Weibull life and the normal law for a lognormal one.
For both, the log-likelihood is concave in (mu/sigma, 1/sigma), so each equation below has one
root. SciPy's censored fits take neither counts nor give intervals; the tests compare with them.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq
from scipy.special import chdtri, erfcx, log_ndtr, logsumexp

from faulttree.model.laws.lives import Lifetimes

_Array: TypeAlias = NDArray[np.float64]
_LARGEST_EXPONENT = 500.0


class Estimate(NamedTuple):
    value: float
    lower: float
    upper: float


class LogLife(NamedTuple):
    mu: Estimate
    sigma: Estimate
    log_likelihood: float


def _root(falling: Callable[[float], float], start: float, step: float) -> float:
    """Where a falling function is 0, looked for in doubling steps from ``start``."""
    direction = 1 if falling(start) > 0 else -1
    far = start + direction * step
    while falling(far) * direction > 0:
        step *= 2
        start, far = far, far + direction * step
    return float(brentq(falling, start, far, xtol=1e-13, rtol=1e-13, maxiter=500))


class _Likelihood:
    """Of the ages' logarithms, which are moved and scaled so that the failures span -1 to 0."""

    def __init__(self, data: Lifetimes, weibull: bool) -> None:
        rows = [*data.failures.items(), *(row for row in data.suspensions.items() if row[0])]
        ages, self.counts = np.array(rows, dtype=float).T
        self.weibull, self.failures = weibull, sum(data.failures.values())
        self.failed = np.arange(len(rows)) < len(data.failures)
        self.origin = math.log(max(data.failures))
        self.span = self.origin - math.log(min(data.failures))
        self.logs: _Array = (np.log(ages) - self.origin) / self.span
        # From the density of the scaled logarithm to that of the age in hours.
        self.offset = -float((self.counts * np.log(ages * self.span))[self.failed].sum())

    def value(self, mu: float, log_sigma: float) -> float:
        z = (self.logs - mu) * math.exp(-log_sigma)
        if self.weibull:
            terms = self.failed * z - np.exp(np.minimum(z, _LARGEST_EXPONENT))
        else:
            terms = np.where(self.failed, -(z * z + math.log(math.tau)) / 2, log_ndtr(-z))
        return float((self.counts * terms).sum()) - self.failures * log_sigma

    def _pulls(self, z: _Array) -> _Array:
        """Minus the derivative of each row's term by z."""
        if self.weibull:
            return np.asarray(
                self.counts * (np.exp(np.minimum(z, _LARGEST_EXPONENT)) - self.failed)
            )
        hazard = math.sqrt(2 / math.pi) / erfcx(z / math.sqrt(2))
        return np.asarray(self.counts * np.where(self.failed, z, hazard))

    def sigma_slope(self, mu: float, log_sigma: float) -> float:
        z = (self.logs - mu) * math.exp(-log_sigma)
        return float((self._pulls(z) * z).sum()) - self.failures

    def best_mu(self, log_sigma: float) -> float:
        sigma = math.exp(log_sigma)
        if self.weibull:
            return sigma * float(logsumexp(self.logs / sigma, b=self.counts / self.failures))
        return _root(lambda mu: float(self._pulls((self.logs - mu) / sigma).sum()), 0.0, sigma)

    def best_log_sigma(self, mu: float) -> float:
        return _root(lambda log_sigma: self.sigma_slope(mu, log_sigma), 0.0, 1.0)


def fit_log_life(data: Lifetimes, confidence: float, *, weibull: bool) -> LogLife:
    """With profile-likelihood intervals. It needs failures at two ages, and none at age 0."""
    like = _Likelihood(data, weibull)
    log_sigma = _root(lambda s: like.sigma_slope(like.best_mu(s), s), 0.0, 1.0)
    mu = like.best_mu(log_sigma)
    peak = like.value(mu, log_sigma)
    floor = peak - max(float(chdtri(1, 1 - confidence)) / 2, 1e-12 * abs(peak), 1e-12)

    def around(best: float, profile: Callable[[float], float]) -> tuple[float, float, float]:
        step = 1 / math.sqrt(like.failures)
        lower = _root(lambda x: floor - profile(x), best, step)
        return best, lower, _root(lambda x: profile(x) - floor, best, step)

    mus = around(mu, lambda m: like.value(m, like.best_log_sigma(m)))
    log_sigmas = around(log_sigma, lambda s: like.value(like.best_mu(s), s))
    return LogLife(
        Estimate(*(like.origin + like.span * m for m in mus)),
        Estimate(*(like.span * math.exp(s) for s in log_sigmas)),
        peak + like.offset,
    )
