"""Failure modes that exclude each other: while the event is down by one, no other can strike."""

from __future__ import annotations

from collections.abc import Sequence

from faulttree.errors import InputError
from faulttree.model.laws.basic import Law, Lifetime, Repairable
from faulttree.model.values.distributions import Exponential, TimeDistribution
from faulttree.model.values.numeric import Real
from faulttree.model.values.state import State


class Earliest(TimeDistribution):
    """The first of several independent times to be over."""

    def __init__(self, parts: Sequence[TimeDistribution]) -> None:
        super().__init__(*(part.signature() for part in parts))
        self.parts = parts

    def state(self, time: Real) -> State:
        failed, working = 0.0, 1.0
        for part in self.parts:
            own = part.state(time)
            failed, working = failed + working * own.failed, working * own.working
        return State(failed, working)

    def density(self, time: Real) -> Real:
        density, working = 0.0, 1.0
        for part in self.parts:
            own = part.state(time).working
            density, working = density * own + working * part.density(time), working * own
        return density

    def landmarks(self) -> list[float]:
        return [time for part in self.parts for time in part.landmarks()]


class Modes(Law):
    """Each mode's life runs only while the event works, and begins anew after its own repair."""

    needs_time = "one of its modes is never repaired"

    def __init__(self, name: str, parts: Sequence[Lifetime | Repairable]) -> None:
        self.name, self.parts = name, parts
        self._mended = [part for part in parts if isinstance(part, Repairable)]
        self.repaired = bool(self._mended)
        self.has_long_run = len(self._mended) == len(parts)
        self._memoryless = all(isinstance(part.life, Exponential) for part in parts)
        exact = self._memoryless and all(part.transient_known for part in parts)
        self.transient_known = exact or not self.repaired

    def state(self, time: Real | None) -> State:
        if not self.repaired:
            return self.without_repair().state(time)
        if time is not None and self.transient_known:
            return self._markov(time)
        if not self.has_long_run:
            raise InputError(
                f"'{self.name}' has modes with and without repair, not all of them exponential",
                hint="there is no formula for that; use 'faulttree simulate'",
            )
        odds = sum(part.rate * part.repair.mean for part in self._mended)
        return State(odds / (1 + odds), 1 / (1 + odds))

    def _markov(self, time: Real) -> State:
        """The chain is a star around the working state, so P(working) is a mix of decays."""
        import numpy as np

        fatal = sum(part.life.args[0] for part in self.parts if isinstance(part, Lifetime))
        pairs = [(part.rate, part.repair.args[0]) for part in self._mended]
        shape = np.broadcast_shapes(np.shape(fatal), *(np.shape(x) for pair in pairs for x in pair))
        matrix = np.zeros((*shape, len(pairs) + 1, len(pairs) + 1))
        matrix[..., 0, 0] = fatal + sum(rate for rate, _ in pairs)
        for i, (rate, repair) in enumerate(pairs, 1):
            matrix[..., i, i] = repair
            matrix[..., 0, i] = matrix[..., i, 0] = np.sqrt(rate * repair)
        speeds, vectors = np.linalg.eigh(matrix)
        # The slowest decay can be lost in the rounding of the fastest; its own equation finds it.
        slowest = speeds[..., 0]
        clear = slowest < speeds[..., 1] * 1e-3
        for _ in range(8):
            with np.errstate(all="ignore"):
                better = fatal / (1 + sum(rate / (repair - slowest) for rate, repair in pairs))
            slowest = np.where(clear, better, slowest)
        speeds[..., 0] = slowest
        exposures, weights = np.asarray(time)[..., None] * speeds, vectors[..., 0, :] ** 2
        failed, working = (
            (weights * -np.expm1(-exposures)).sum(-1),
            (weights * np.exp(-exposures)).sum(-1),
        )
        return State(failed, working) if failed.ndim else State(float(failed), float(working))

    def frequency(self, time: Real | None) -> Real:
        if not self.repaired:
            return self.without_repair().frequency(time)
        rates = (p.rate if isinstance(p, Repairable) else p.life.args[0] for p in self.parts)
        return sum(rates) * self.state(time).working

    def without_repair(self) -> Law:
        if self._memoryless:
            return Lifetime(Exponential(sum(part.life.args[0] for part in self.parts)))
        return Lifetime(Earliest([part.life for part in self.parts]))

    def landmarks(self, horizon: float) -> list[float]:
        return [time for part in self.parts for time in part.landmarks(horizon)]

    def signature(self) -> tuple[object, ...]:
        return ("modes", *sorted((part.signature() for part in self.parts), key=repr))
