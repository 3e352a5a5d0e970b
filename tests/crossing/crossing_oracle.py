"""A construct, the small system in which it is tried, and that system's truth table."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product

import numpy as np
from crossing_laws import WEIGHTS, Law, repairable
from scipy.linalg import expm

# The construct x is one of a redundant pair, which the shared event s defeats.
FRAME = """\
mission 1000h
top down = (x | s) & (r | s)
event r rate=4e-3/h mttr=100h
event s rate=1e-4/h mttr=40h
"""
_FRAME_EVENTS = {"r": repairable(4e-3, 100), "s": repairable(1e-4, 40)}


def of_measure(curve, measure):
    return {"instant": curve[-1], "peak": curve.max()}.get(measure, curve @ WEIGHTS)


@dataclass(frozen=True)
class Construct:
    """``text`` declares ``x``, which ``fails`` for a state of the ``events`` and of r and s.

    ``refused`` and ``flagged`` map a command, a measure, both, or "*" to the words, as a regular
    expression, that must name the reason. The command's key comes first, and None exempts it.
    Any other pair must give the oracle's answer.
    """

    name: str
    text: str
    events: dict[str, Law]
    fails: Callable[[dict[str, bool]], bool] = lambda state: state["x"]
    refused: dict[str, str] = field(default_factory=dict)
    flagged: dict[str, str] = field(default_factory=dict)
    actual: Law | None = None  # the law of x, if its events depend on each other
    first_failure: float | None = None  # the top's unreliability, if x can end without a repair
    drawn: tuple | None = None  # a SciPy distribution, and the events for a value drawn from it
    parameters: dict[str, float] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    measure: str = "instant"  # what the text asks for

    @cached_property
    def laws(self):
        return {**self.events, **_FRAME_EVENTS}

    @cached_property
    def table(self):
        """Whether the top fails, with one axis for each event."""
        states = [
            dict(zip(self.laws, bits, strict=True))
            for bits in product((False, True), repeat=len(self.laws))
        ]
        top = [(self.fails(e) or e["s"]) and (e["r"] or e["s"]) for e in states]
        return np.array(top, dtype=float).reshape((2,) * len(self.laws))

    @cached_property
    def coherent(self):
        return all((np.diff(self.table, axis=i) >= 0).all() for i in range(self.table.ndim))

    @cached_property
    def cut_sets(self):
        names = np.array(list(self.laws))
        failing = {frozenset(names[bits == 1].tolist()) for bits in np.argwhere(self.table)}
        return {one for one in failing if not any(other < one for other in failing)}

    @cached_property
    def spofs(self):
        return {name for one in self.cut_sets if len(one) == 1 for name in one}

    @cached_property
    def truth(self):
        """The same system, made of independent events."""
        return Construct(self.name, self.text, {"x": self.actual}) if self.actual else self

    def chance(self, chances):
        result = self.table[..., None]
        for name in self.laws:
            result = result[0] * (1 - chances[name]) + result[1] * chances[name]
        return result

    def curve(self, **fixed):
        return self.chance({name: law.down for name, law in self.laws.items()} | fixed)

    def birnbaum(self, name):
        return self.curve(**{name: 1.0}) - self.curve(**{name: 0.0})

    def value(self, measure):
        if self.actual:
            return self.truth.value(measure)
        if measure == "frequency":
            return sum(self.birnbaum(n) * law.frequency for n, law in self.laws.items()) @ WEIGHTS
        return of_measure(self.curve(), measure)

    def having(self, events):
        return replace(self, events=events)

    def unreliability(self):
        if self.first_failure is not None:
            return self.first_failure
        return self.truth.chance({n: law.unrepaired for n, law in self.truth.laws.items()})[0]

    def any_outage(self, hours):
        """The chance of any downtime in a period of the long run, if all events have two rates."""
        generator, start = np.zeros((1, 1)), np.ones(1)
        for law in self.truth.laws.values():
            if law.rates is None:
                return None
            fail, mend = law.rates
            own = [[-fail, fail], [mend, -mend]]
            generator = np.kron(generator, np.eye(2)) + np.kron(np.eye(len(start)), own)
            start = np.kron(start, np.array([mend, fail]) / (fail + mend))
        up = self.truth.table.ravel() == 0
        return 1 - (start[up] @ expm(generator[np.ix_(up, up)] * hours)).sum()
