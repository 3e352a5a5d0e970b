"""``uncertainty``: how sure the number is, given the distributions of the uncertain values."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from functools import partial

import numpy as np

from faulttree.analysis.core.results import FrozenMap, Result
from faulttree.analysis.core.solving import exactly
from faulttree.analysis.core.study import Duration, Measure, Study, budget_of
from faulttree.analysis.uncertainty.sampling import Job, draw
from faulttree.engine.budget import watcher
from faulttree.engine.diagrams.batch import Array, chunk_size
from faulttree.engine.diagrams.kernel import Batch
from faulttree.engine.executors import check_seed, in_order
from faulttree.errors import InputError
from faulttree.model.declarations import Event
from faulttree.model.model import Model
from faulttree.model.notation import data_text
from faulttree.model.ordering import dependency_order
from faulttree.model.values import expressions
from faulttree.model.values.distribution_calls import is_uncertain

MAX_SAMPLES = 50_000_000

_QUANTILES = {"p05": 0.05, "p50": 0.5, "p95": 0.95}
_LARGEST_BATCH = 12_500
_BINS = 50


@dataclass(frozen=True)
class Driver:
    """An uncertain value, under the name of the parameter or event in which it is written."""

    name: str
    correlation: float
    variance_share: float
    """The square of the correlation: the share of the variance that it explains in a line."""


@dataclass(frozen=True)
class Histogram:
    edges: tuple[float, ...]
    counts: tuple[int, ...]
    logarithmic: bool


@dataclass(frozen=True)
class Uncertainty(Result):
    """The distribution of the top event's probability."""

    top: str
    mean: float
    p05: float
    p50: float
    p95: float
    standard_deviation: float
    standard_errors: Mapping[str, float]
    """The sampling error of the mean and of each quantile."""
    point_value: float
    """With every uncertain value at its mean, as ``analyze`` gives it."""
    drivers: tuple[Driver, ...]
    out_of_range: Mapping[str, int]
    """For each event, how many samples had to be brought back into their range."""
    histogram: Histogram
    samples: int
    seed: int
    measure: Measure
    assumptions: tuple[str, ...]
    method: str = "monte-carlo"
    kind: str = "estimate"


def uncertainty(
    model: Model,
    *,
    top: str | None = None,
    time: Duration | None = None,
    samples: int = 10_000,
    seed: int = 1,
    jobs: int | None = None,
    executor: Executor | None = None,
    time_limit: Duration | None = None,
    memory_limit: str | int | None = None,
) -> Uncertainty:
    """The result depends on the seed, but not on ``jobs`` or ``executor``."""
    samples = int(samples)
    if not 2 <= samples <= MAX_SAMPLES:
        raise InputError(
            f"the number of samples must lie from 2 to {MAX_SAMPLES:,}, but is {samples}"
        )
    check_seed(seed)
    study = Study(model, top, time, budget := budget_of(time_limit, memory_limit))
    study.need_probabilities("uncertainty")
    study.check_laws()
    with exactly(study, "uncertainty"):
        job = _job(study)
    if time_limit is None:  # The default limit is for the diagram; samples take what they take.
        budget.deadline = math.inf
    size = min(
        _LARGEST_BATCH, chunk_size(len(job.events) + len(job.parameters), 1), -(-samples // 4)
    )
    starts = range(0, samples, size)
    tasks = (
        partial(draw, job, seed, n, min(size, samples - start)) for n, start in enumerate(starts)
    )
    results, done = np.empty(samples), 0
    strays: Counter[str] = Counter()
    moments: dict[str, Array] = {}

    def waiting() -> None:
        if watch := watcher.get():
            watch(f"{done:,} samples", done / samples)

    with (
        budget.required("the samples"),
        closing(in_order(tasks, jobs, executor, budget, waiting)) as batches,
    ):
        for batch in batches:
            results[done : done + len(batch.results)] = batch.results
            done += len(batch.results)
            strays.update(batch.out_of_range)
            for name, sums in batch.moments.items():
                moments[name] = moments.get(name, 0.0) + np.array(sums)
    return _summary(study, results / job.scale, job.scale, moments, strays, seed)


def _job(study: Study) -> Job:
    own = study.contents.definitions
    # Events whose data are written alike have the same values, unless each draws its own.
    rows: dict[object, tuple[int, Event]] = {}
    numbers = []
    for event in (own.events[name] for name in study.events):
        draws = any(is_uncertain(attribute.value) for attribute in event.all_attributes)
        numbers.append(
            rows.setdefault((data_text(event), event.name if draws else ""), (len(rows), event))[0]
        )
    events = [event for _, event in rows.values()]

    def used(value: expressions.Value) -> list[expressions.Name]:
        return expressions.names_among(value, own.parameters)

    roots = [
        name.name for event in events for item in event.all_attributes for name in used(item.value)
    ]
    needed = dependency_order(roots, lambda name: used(own.parameters[name].value))
    compiled = study.compiled
    return Job(
        Batch(compiled.diagram, compiled.root, numbers),
        compiled.diagram.size,
        {name: own.parameters[name] for name in needed},
        events,
        study.time,
        2.0 ** math.frexp(study.top_state.failed)[1],
    )


def _summary(
    study: Study,
    scaled: Array,
    scale: float,
    moments: dict[str, Array],
    strays: Counter[str],
    seed: int,
) -> Uncertainty:
    count = len(scaled)
    scaled.sort()
    mean = float(np.clip(scaled.mean(), scaled[0], scaled[-1]))
    deviation = float(scaled.std(ddof=1)) if scaled[0] < scaled[-1] else 0.0

    def quantile(share: float) -> float:
        return scale * float(np.interp(share * (count - 1), np.arange(count), scaled))

    errors = {"mean": scale * deviation / math.sqrt(count)}
    for name, share in _QUANTILES.items():
        step = math.sqrt(share * (1 - share) / count)
        errors[name] = (quantile(share + step) - quantile(share - step)) / 2
    drivers = []
    for name, (x, xx, xy) in moments.items():
        if deviation and (spread := xx - x * x / count) > 0:
            r = float(np.clip((xy - x * mean) / math.sqrt(spread * (count - 1)) / deviation, -1, 1))
            drivers.append(Driver(name, r, r * r))
    notes = ["The uncertain values are independent; a parameter is drawn once a sample."]
    if not moments:
        notes = ["No value beneath this top event is uncertain, so all samples are the same."]
    if strays:
        notes.append("Samples out of range were taken at the nearest allowed value.")
    return Uncertainty(
        study.top,
        scale * mean,
        quantile(0.05),
        quantile(0.5),
        quantile(0.95),
        standard_deviation=scale * deviation,
        standard_errors=FrozenMap(errors),
        point_value=study.top_state.failed,
        drivers=tuple(sorted(drivers, key=lambda driver: (-driver.variance_share, driver.name))),
        out_of_range=FrozenMap(dict(strays.most_common())),
        histogram=_histogram(scaled * scale),
        samples=count,
        seed=seed,
        measure=study.measure(),
        assumptions=(*study.assumptions(means=False), *notes),
    )


def _histogram(rising: Array) -> Histogram:
    low, high = float(rising[0]), float(rising[-1])
    logarithmic = low > 0 and high > 20 * low
    edges = (np.geomspace if logarithmic else np.linspace)(
        low, high, _BINS + 1 if low < high else 2
    )
    counts = np.diff(np.searchsorted(rising, edges[:-1]), append=len(rising))
    return Histogram(tuple(edges.tolist()), tuple(counts.tolist()), logarithmic)
