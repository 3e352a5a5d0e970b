"""One batch of an uncertainty analysis. It holds all that it needs, so it can run anywhere."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from faulttree.engine.diagrams.batch import Array, chunk_size
from faulttree.engine.diagrams.kernel import Batch
from faulttree.errors import InputError
from faulttree.model.declarations import Event, Parameter
from faulttree.model.laws.attributes import law_of
from faulttree.model.values.distributions import Distribution
from faulttree.model.values.evaluation import Scope
from faulttree.model.values.numeric import Real


class Job(NamedTuple):
    batch: Batch
    nodes: int
    parameters: dict[str, Parameter]
    events: list[Event]
    """One for each row of the batch."""
    time: float | None
    scale: float
    """Near the results, so that their squares neither overflow nor vanish."""


class Drawn(NamedTuple):
    results: Array
    out_of_range: dict[str, int]
    moments: dict[str, tuple[float, float, float]]
    """For each uncertain value x, scaled and centred: Σx, Σx² and Σxy with the scaled result y."""


class _Sampling(Scope):
    """Draws each distribution once. A parameter keeps its samples for all who use it."""

    def __init__(
        self,
        parameters: Mapping[str, Parameter],
        time: float | None,
        rng: np.random.Generator,
        size: int,
    ) -> None:
        self.rng, self.size = rng, size
        self.owner = ""
        self.draws: dict[str, Array] = {}
        self.strays: dict[str, Real] = {}
        super().__init__(parameters, time)

    def _define(self, name: str) -> None:
        self.owner = name
        super()._define(name)

    def realised(self, distribution: Distribution) -> Real:
        samples = distribution.draw(self.rng, self.size)
        if isinstance(samples, np.ndarray):
            name, number = self.owner, 1
            while name in self.draws:
                number += 1
                name = f"{self.owner} ({number})"
            # The centre must be the same in every batch, which a mean that is drawn is not.
            centre = distribution.mean if np.ndim(distribution.mean) == 0 else 0.0
            self.draws[name] = (samples - centre) * (1 / (abs(centre) or 1.0))
        return samples

    def within(self, value: Real, low: float, high: float, event: str) -> Real:
        if not isinstance(value, np.ndarray) or (low <= value.min() and value.max() <= high):
            return value
        if np.isnan(value).any():
            raise InputError(
                f"for some samples, the data of '{event}' have no value",
                hint="narrow the distribution",
            )
        self.strays[event] = self.strays.get(event, False) | (value < low) | (value > high)
        return np.clip(value, low, high)


def draw(job: Job, seed: int, number: int, size: int, check: Callable[[], None]) -> Drawn:
    rng = np.random.Generator(np.random.SFC64([seed, number]))
    inputs, outputs = np.empty((2, len(job.events), size)), np.empty((2, size))
    with np.errstate(all="ignore"):
        scope = _Sampling(job.parameters, job.time, rng, size)
        for row, event in enumerate(job.events):
            scope.owner = event.name
            inputs[0, row], inputs[1, row] = law_of(event, scope).state(job.time)
    step = chunk_size(1, job.nodes)
    for start in range(0, size, step):
        check()
        job.batch.run(inputs[..., start : start + step], outputs[:, start : start + step])
    results = np.minimum(outputs[0], 1.0)
    if np.isnan(results).any():
        raise InputError(
            "for some samples, an event's law has no value", hint="narrow the distributions"
        )
    y = results / job.scale
    # einsum, because the order in which a BLAS library adds depends on its threads.
    moments = {
        name: (float(x.sum()), float(np.einsum("i,i", x, x)), float(np.einsum("i,i", x, y)))
        for name, x in scope.draws.items()
    }
    return Drawn(
        results, {name: int(strays.sum()) for name, strays in scope.strays.items()}, moments
    )
