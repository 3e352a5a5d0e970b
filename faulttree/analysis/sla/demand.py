"""``sla --solve``: what to demand from one supplier."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import islice

from faulttree.analysis.core.measures.measure import exact_of, quantitative
from faulttree.analysis.core.selection import CutSet, list_sets
from faulttree.analysis.core.study import Study
from faulttree.analysis.sla.outages import outages_of, with_outages
from faulttree.analysis.sla.tail import PRECISION
from faulttree.errors import InputError
from faulttree.model.laws.basic import DEFAULT_THETA
from faulttree.model.values.numeric import complement


@dataclass(frozen=True)
class Demand:
    """What one supplier must deliver for the promise to hold."""

    event: str
    theta: float
    """The supplier's own."""
    required_availability: float | None
    best_guarantee: float
    """What could be promised if this supplier never failed."""
    obstacles: tuple[CutSet, ...]
    """If no guarantee suffices, the most probable cut sets without this event."""


def is_searched(study: Study, name: str) -> bool:
    """Whether the chains can be solved again for other failure rates of the event."""
    ends, event = exact_of(study), outages_of(study.laws[study.event_number(name)])
    lasting = ends and ends.exact and all(law.has_long_run for law in ends.best.laws)
    return bool(lasting and event and event.modes and event.random_failures)


def _searched(
    study: Study, event: int, theta: float, promise: float
) -> tuple[float | None, Demand]:
    from scipy.optimize import brentq

    outages, target = outages_of(study.laws[event]), complement(promise) / math.log(theta)
    assert outages

    def surplus(log_odds: float) -> float:
        other = with_outages(study, event, outages.with_odds(math.exp(log_odds)))
        return float(quantitative(other).top_state.failed - target)

    best, low, high = max(0.0, 1 - (surplus(-math.inf) + target) * math.log(theta)), -30.0, 12.0
    most = None if best < promise else 0.0 if surplus(low) > 0 else 1.0
    if most and surplus(high) > 0:
        most = 1 / (1 + math.exp(-brentq(surplus, low, high, xtol=PRECISION)))
    return _demand(study, event, most, best, study.failed)


def demand_of(study: Study, name: str, theta: float, promise: float) -> tuple[float | None, Demand]:
    event = study.event_number(name)
    own = quantitative(study)
    if name not in own.events and is_searched(study, name):
        return _searched(study, event, theta, promise)
    # The top's unavailability is linear in the supplier's.
    own = own if name in own.events else study
    influences = own.compiled.influences(own.failed, own.working)
    if_failed, if_working, slope = influences[own.events.index(name)]
    if slope < 0:
        raise InputError(
            f"the failure of '{name}' makes the top event less likely, so no guarantee helps"
        )
    target = complement(promise) / math.log(theta)
    best = max(0.0, 1 - if_working * math.log(theta))
    if if_working > target * (1 + 1e-12):
        return _demand(study, event, None, best, study.failed)
    tolerated = 1.0 if if_failed <= target or not slope else max(0.0, target - if_working) / slope
    return _demand(study, event, tolerated, best, study.failed)


def demand_for_period(
    study: Study, name: str, theta: float, promise: float, period: float
) -> tuple[float | None, Demand]:
    from faulttree.analysis.sla.period import tolerated

    event = study.event_number(name)
    most, hours = tolerated(study, event, complement(promise) * period, period, theta)
    failed = [law.state(None).failed for law in study.laws]
    return _demand(study, event, most, 1 - hours / period, failed)


def _demand(
    study: Study, event: int, tolerated: float | None, best: float, failed: list[float]
) -> tuple[float | None, Demand]:
    """``tolerated`` is the highest unavailability of the event that keeps the promise."""
    name, law = study.events[event], study.laws[event]
    own_theta = law.guarantee.theta if law.guarantee else DEFAULT_THETA
    if tolerated is None:
        others = [0.0 if index == event else q for index, q in enumerate(failed)]
        sets = islice(list_sets(study.family, study.events, others), 5)
        obstacles = tuple(found for found in sets if found.probability)
        return None, Demand(name, own_theta, None, best, obstacles)
    required = max(0.0, 1 - tolerated * math.log(own_theta)) if tolerated < 1 else 0.0
    return required, Demand(name, own_theta, 1 - tolerated, best, ())
