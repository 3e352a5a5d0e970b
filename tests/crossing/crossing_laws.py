"""How an event fails in time, from closed forms and small Markov chains. No product code."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import expm

MISSION = 1000.0
PANEL = 50.0  # every test and every jump of a law falls on a multiple of this

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_STARTS = np.arange(0, MISSION, PANEL)
_OFFSETS = np.concatenate([(_NODES + 1) * PANEL / 2, [1e-9], np.linspace(0, PANEL, 11)[1:]])

# Gauss's nodes give the mean. The times without weight are for the peak, and the last is the end.
TIMES = (_STARTS[:, None] + _OFFSETS).ravel()
WEIGHTS = np.tile(np.concatenate([_WEIGHTS, np.zeros(11)]), len(_STARTS)) * PANEL / 2 / MISSION


@dataclass(frozen=True)
class Law:
    """The chance to be failed and the frequency of failures, at each of ``TIMES``."""

    down: np.ndarray
    frequency: np.ndarray
    unrepaired: float  # the chance to be failed at the end, without repair and tests
    rates: tuple[float, float] | None = None  # of failure and repair, if they are all there is


def constant(q):
    return Law(np.full_like(TIMES, q), np.zeros_like(TIMES), q)


def of_time(function: Callable):
    return Law(function(TIMES), np.full_like(TIMES, np.nan), function(TIMES)[-1])


def life(distribution, age=0.0):
    down = distribution.cdf(TIMES + age)
    return Law(down, distribution.pdf(TIMES + age), down[-1])


def repairable(rate, mttr):
    total = rate + 1 / mttr
    down = rate / total * -np.expm1(-total * TIMES)
    return Law(down, rate * (1 - down), -np.expm1(-rate * MISSION), (rate, 1 / mttr))


def chain(rates, down, tests=(), found=None):
    """Starts in state 0. ``rates`` maps pairs of states, and a test moves states by ``found``."""
    size = 1 + max(max(pair) for pair in rates)
    generator = np.zeros((size, size))
    for (source, target), rate in rates.items():
        generator[source, target] += rate
        generator[source, source] -= rate
    failed = np.isin(np.arange(size), down)
    test = np.eye(size)[[(found or {}).get(state, state) for state in range(size)]]
    steps = np.array([expm(generator * offset) for offset in _OFFSETS])
    state, states = np.eye(size)[0], []
    for start in _STARTS:
        states.extend((state @ test if start in tests else state) @ steps)
        state = states[-1]
    states = np.array(states)
    failing = generator[:, failed].sum(axis=1) * ~failed
    unrepaired = expm(generator * ~failed[:, None] * MISSION)[0] @ failed
    return Law(states @ failed, states @ failing, unrepaired)


def exponential(rate):
    return chain({(0, 1): rate}, [1])


def proof_tested(rate, tests, mttr=None):
    if mttr is None:
        return chain({(0, 1): rate}, [1], tests, {1: 0})
    return chain({(0, 1): rate, (2, 0): 1 / mttr}, [1, 2], tests, {1: 2})


def any_of(*laws):
    up = np.prod([1 - law.down for law in laws], axis=0)
    frequency = sum(law.frequency * up / (1 - law.down) for law in laws)
    return Law(1 - up, frequency, 1 - np.prod([1 - law.unrepaired for law in laws]))


def device(detected, undetected, test_coverage, tests, mttr):
    return any_of(
        repairable(detected, mttr),
        proof_tested(undetected * test_coverage, tests, mttr),
        exponential(undetected * (1 - test_coverage)),
    )
