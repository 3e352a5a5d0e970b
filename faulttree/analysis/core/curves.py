"""The top event's probability as a function of time, and integrals over it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from faulttree.engine.diagrams.batch import Array, Evaluator
from faulttree.engine.diagrams.compiler import Compiled
from faulttree.model.laws.basic import Law

_TOLERANCE = 1e-11
_MAX_HALVINGS = 60
_POINTS = 12


class Curve:
    def __init__(self, compiled: Compiled, laws: Sequence[Law]) -> None:
        rows: dict[object, tuple[int, Law]] = {}
        numbers = [rows.setdefault(law.identity(), (len(rows), law))[0] for law in laws]
        self.laws = [law for _, law in rows.values()]
        self._evaluator = Evaluator(compiled, numbers)

    def at(self, times: Array, slope: bool = False) -> Array:
        """The chances of being failed and of working; with ``slope``, the density of failing."""

        def inputs(chunk: slice) -> Array:
            values = np.empty((2 + slope, len(self.laws), len(times[chunk])))
            with np.errstate(all="ignore"):
                for row, law in enumerate(self.laws):
                    values[0, row], values[1, row] = law.state(times[chunk])
                    if slope:
                        values[2, row] = law.frequency(times[chunk])
            return values

        return self._evaluator.evaluate(len(times), 2 + slope, inputs)

    def landmarks(self, horizon: float) -> list[float]:
        return sorted({t for law in self.laws for t in law.landmarks(horizon) if 0 < t < horizon})


def panels(edges: Iterable[float]) -> Array:
    """0 and the edges, with more between any two that are over a factor of 4 apart."""
    filled = [0.0]
    for edge in edges:
        if filled[-1] and edge > 4.001 * filled[-1]:
            count = math.ceil((math.log(edge) - math.log(filled[-1])) / math.log(4.001))
            filled += np.geomspace(filled[-1], edge, count + 1)[1:-1].tolist()
        filled.append(edge)
    return np.array(filled)


def integrate(function: Callable[[Array], Array], edges: Array) -> float:
    """Adaptive Gauss-Legendre quadrature of a function that is not negative.

    A panel is halved until its halves agree with it. All panels of a round go to the function
    in one call, since a diagram is evaluated far faster for many times at once.
    """
    nodes, weights = np.polynomial.legendre.leggauss(_POINTS)

    def areas(low: Array, high: Array) -> Array:
        half = (high - low) / 2
        times = (low + half)[:, None] + half[:, None] * nodes
        result: Array = (function(times.ravel()).reshape(times.shape) * weights).sum(axis=1) * half
        return result

    low, high = edges[:-1], edges[1:]
    rough, total = areas(low, high), 0.0
    for _ in range(_MAX_HALVINGS):
        middle = low + (high - low) / 2
        low, high = np.concatenate([low, middle]), np.concatenate([middle, high])
        halves = areas(low, high)
        fine = halves[: len(rough)] + halves[len(rough) :]
        allowed = _TOLERANCE * np.maximum(fine, (total + fine.sum()) / len(edges))
        open_ = np.abs(fine - rough) > allowed
        total += math.fsum(fine[~open_])
        both = np.concatenate([open_, open_])
        low, high, rough = low[both], high[both], halves[both]
        if not len(rough):
            break
    return total + math.fsum(rough)


def mean_unavailability(curve: Curve, start: float, end: float) -> float:
    edges = panels([*curve.landmarks(end), end])
    edges = np.concatenate([[start], edges[edges > start]])
    return min(1.0, integrate(lambda times: curve.at(times)[0], edges) / (end - start))
