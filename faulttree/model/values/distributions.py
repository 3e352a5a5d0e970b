"""Probability distributions: of lives and repair times in hours, and of uncertain values."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any

from faulttree.model.values import numeric
from faulttree.model.values.numeric import Real, divide, exp, expm1, log, where
from faulttree.model.values.state import State

# A life is followed until its chance to last has fallen to about e to the minus this.
_FAR = 120.0


class Distribution:
    """Its arguments are floats, or arrays with one entry a sample."""

    def __init__(self, *args: Real) -> None:
        self.args = args

    @property
    def mean(self) -> Real:
        raise NotImplementedError

    def draw(self, rng: Any, size: int) -> Real:
        """Samples from a NumPy generator."""
        raise NotImplementedError

    def signature(self) -> tuple[object, ...]:
        return (type(self).__name__, *(tuple(a) if isinstance(a, list) else a for a in self.args))


class TimeDistribution(Distribution):
    def state(self, time: Real) -> State:
        """The chances that the time is over by then, and that it is not."""
        raise NotImplementedError

    def density(self, time: Real) -> Real:
        raise NotImplementedError

    def landmarks(self) -> list[float]:
        """Times that an integration must not step over. After the last, nothing is left."""
        raise NotImplementedError


class Exponential(TimeDistribution):
    """(rate)"""

    @property
    def mean(self) -> Real:
        return divide(1.0, self.args[0])

    def draw(self, rng: Any, size: int) -> Real:
        return rng.exponential(self.mean, size)

    def state(self, time: Real) -> State:
        exposure = self.args[0] * time
        return State(0.0 - expm1(-exposure), exp(-exposure))

    def density(self, time: Real) -> Real:
        return self.args[0] * exp(-self.args[0] * time)

    def landmarks(self) -> list[float]:
        # Rounded to powers of 4, so that many events with similar rates share them.
        near = 4.0 ** min(500, math.floor(math.log(self.mean, 4))) if self.args[0] else 0
        return [near, 4 * 128 * near] if near else []


class Weibull(TimeDistribution):
    """(shape, scale, shift)"""

    @property
    def mean(self) -> Real:
        shape, scale, shift = self.args
        return shift + scale * exp(numeric.lgamma(1 + 1 / shape))

    def draw(self, rng: Any, size: int) -> Real:
        shape, scale, shift = self.args
        return shift + scale * rng.weibull(shape, size)

    def _log_age(self, time: Real) -> Real:
        return log(numeric.maximum(time - self.args[2], 0.0) / self.args[1])

    def state(self, time: Real) -> State:
        exposure = exp(self.args[0] * self._log_age(time))
        return State(0.0 - expm1(-exposure), exp(-exposure))

    def density(self, time: Real) -> Real:
        shape, scale, shift = self.args
        age = self._log_age(time)
        growth = (shape - 1) * where(shape == 1, 0.0, age)
        return where(time < shift, 0.0, shape / scale * exp(growth - exp(shape * age)))

    def landmarks(self) -> list[float]:
        shape, scale, shift = self.args
        exposures = (
            (1e-9, 1e-3, 0.1, 1, 5, 30, _FAR + 3 / shape) if shape > 3 else (1, _FAR + 3 / shape)
        )
        return [shift, *(shift + scale * exp(math.log(x) / shape) for x in exposures)]


class Lognormal(TimeDistribution):
    """(μ, σ) of the logarithm"""

    @property
    def mean(self) -> Real:
        return exp(self.args[0] + self.args[1] * self.args[1] / 2)

    def draw(self, rng: Any, size: int) -> Real:
        return exp(self.args[0] + self.args[1] * rng.standard_normal(size))

    def state(self, time: Real) -> State:
        z = (log(time) - self.args[0]) / (self.args[1] * math.sqrt(2))
        return State(numeric.erfc(-z) / 2, numeric.erfc(z) / 2)

    def density(self, time: Real) -> Real:
        z = (log(time) - self.args[0]) / self.args[1]
        return divide(exp(-z * z / 2), time * self.args[1] * math.sqrt(2 * math.pi))

    def landmarks(self) -> list[float]:
        mu, sigma = self.args
        return [
            exp(mu + z * sigma) for z in ((-7, -2, 0, 2, 7, 15) if sigma < 0.4 else (0, 15 + sigma))
        ]


class Gamma(TimeDistribution):
    """(shape, scale)"""

    @property
    def mean(self) -> Real:
        return self.args[0] * self.args[1]

    def draw(self, rng: Any, size: int) -> Real:
        return rng.gamma(*self.args, size)

    def state(self, time: Real) -> State:
        shape, x = self.args[0], time / self.args[1]
        return State(numeric.special("gammainc")(shape, x), numeric.special("gammaincc")(shape, x))

    def density(self, time: Real) -> Real:
        shape, x = self.args[0], time / self.args[1]
        return (
            exp(numeric.special("xlogy")(shape - 1, x) - x - numeric.lgamma(shape)) / self.args[1]
        )

    def landmarks(self) -> list[float]:
        shape, scale = self.args
        steps = (shape + z * math.sqrt(shape) for z in (-7, -2, 0, 2, 7))
        return [scale * x for x in (*steps, shape + 15 * math.sqrt(shape) + _FAR) if x > 0]


class Uniform(TimeDistribution):
    """(low, high)"""

    @property
    def mean(self) -> Real:
        return (self.args[0] + self.args[1]) / 2

    def draw(self, rng: Any, size: int) -> Real:
        return self.args[0] + (self.args[1] - self.args[0]) * rng.random(size)

    def state(self, time: Real) -> State:
        low, high = self.args
        inside = numeric.minimum(numeric.maximum(time, low), high)
        return State((inside - low) / (high - low), (high - inside) / (high - low))

    def density(self, time: Real) -> Real:
        low, high = self.args
        return where((low <= time) & (time < high), 1 / (high - low), 0.0)

    def landmarks(self) -> list[float]:
        return list(self.args)


class Constant(TimeDistribution):
    """(value)"""

    @property
    def mean(self) -> Real:
        return self.args[0]

    def draw(self, rng: Any, size: int) -> Real:
        return self.args[0]

    def state(self, time: Real) -> State:
        return State(where(time >= self.args[0], 1.0, 0.0), where(time >= self.args[0], 0.0, 1.0))

    def density(self, time: Real) -> Real:
        return where(time == self.args[0], math.inf, 0.0)

    def landmarks(self) -> list[float]:
        return list(self.args)


class Normal(Distribution):
    """(mean, standard deviation)"""

    @property
    def mean(self) -> Real:
        return self.args[0]

    def draw(self, rng: Any, size: int) -> Real:
        return self.args[0] + self.args[1] * rng.standard_normal(size)


class Beta(Distribution):
    """(α, β)"""

    @property
    def mean(self) -> Real:
        return self.args[0] / (self.args[0] + self.args[1])

    def draw(self, rng: Any, size: int) -> Real:
        return rng.beta(*self.args, size)


class Histogram(Distribution):
    """(bounds, weights): uniform within each bin."""

    @property
    def mean(self) -> Real:
        bounds, weights = self.args
        bins = zip(pairwise(bounds), weights, strict=True)
        return sum((low + high) / 2 * weight for (low, high), weight in bins) / sum(weights)

    def draw(self, rng: Any, size: int) -> Real:
        bounds, weights = self.args
        left, found = rng.random(size) * sum(weights), bounds[0]
        for (low, high), weight in zip(pairwise(bounds), weights, strict=True):
            inside = low + (high - low) * numeric.minimum(divide(left, weight), 1.0)
            found, left = where(left > 0, inside, found), left - weight
        return found
