"""``sla``: what may be promised.

Downtime per contract period is taken as exponential. A level G is then missed with the chance
exp(−(1 − G)/U), where U is the expected unavailability; θ is one over that chance.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from faulttree.analysis.core.contract import check_contract
from faulttree.analysis.core.probability import Kind
from faulttree.analysis.core.results import Result
from faulttree.analysis.core.selection import CutSet, list_sets
from faulttree.analysis.core.solving import exactly
from faulttree.analysis.core.study import Duration, Study, budget_of
from faulttree.errors import InputError
from faulttree.model.laws.basic import DEFAULT_THETA
from faulttree.model.model import Model
from faulttree.model.values.numeric import complement, divide, exp
from faulttree.model.values.units import HOURS_PER_YEAR


@dataclass(frozen=True)
class Downtime:
    """Hours in a twelfth, a quarter and the whole of a year."""

    month_hours: float
    quarter_hours: float
    year_hours: float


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


@dataclass(frozen=True)
class ServiceLevel(Result):
    """The availability to expect, and the guarantee that follows from it."""

    top: str
    expected_availability: float
    expected_unavailability: float
    guarantee: float
    """Missed in one period out of ``theta``. 0 if no level is met that often."""
    theta: float
    naive_guarantee: float
    """What comes out if guarantees are taken for probabilities."""
    expected_downtime: Downtime
    guaranteed_downtime: Downtime
    promise: float | None
    periods_between_breaches: float | None
    required_guarantee: float | None
    """None if no supplier was asked about, or if no guarantee suffices."""
    solved: Demand | None
    method: str
    kind: Kind
    assumptions: tuple[str, ...]


def sla(
    model: Model,
    *,
    top: str | None = None,
    time: Duration | None = None,
    theta: float = DEFAULT_THETA,
    promise: float | None = None,
    solve: str | None = None,
    time_limit: Duration | None = None,
    memory_limit: str | int | None = None,
) -> ServiceLevel:
    """The expected availability, and the guarantee that can be given.

    ``promise`` is a level to test, such as 0.997. ``solve`` names the event of a supplier from
    whom to demand a guarantee that keeps it.
    """
    study = Study(model, top, time, budget_of(time_limit, memory_limit))
    with exactly(study, "sla"):
        return service_level(study, theta, promise, solve)


def service_level(
    study: Study,
    theta: float = DEFAULT_THETA,
    promise: float | None = None,
    solve: str | None = None,
) -> ServiceLevel:
    check_contract(theta, promise)
    study.need_probabilities("sla")
    if solve is not None and promise is None:
        raise InputError("--solve needs the level that is to be kept", hint="add --promise 99.7%")
    study.check_laws()
    down, up = study.top_state
    allowed = min(1.0, down * math.log(theta))
    face_values = [
        law.guarantee.level if law.guarantee else state
        for law, state in zip(study.laws, study.states, strict=True)
    ]
    naive = study.compiled.state([s.failed for s in face_values], [s.working for s in face_values])
    required = demand = periods = None
    if promise is not None:
        periods = exp(divide(complement(float(promise)), down)) if down else math.inf
        if solve is not None:
            required, demand = _solve(study, solve, theta, float(promise))
    return ServiceLevel(
        top=study.top,
        expected_availability=up,
        expected_unavailability=down,
        guarantee=1 - allowed,
        theta=theta,
        naive_guarantee=naive.working,
        expected_downtime=_downtime(down),
        guaranteed_downtime=_downtime(allowed),
        promise=promise,
        periods_between_breaches=periods,
        required_guarantee=required,
        solved=demand,
        method="exponential-downtime",
        kind="estimate",
        assumptions=(*study.assumptions(), *_assumptions(study, theta)),
    )


def _assumptions(study: Study, theta: float) -> Iterator[str]:
    if study.measure() in ("unreliability", "unavailability-at-time"):
        yield f"The expected availability is that at {study.time:g} h."
    yield (
        "The combined service's downtime per period is taken as exponential too, which is an "
        f"approximation. The guarantee is missed in one period out of {theta:g}."
    )


def _downtime(share: float) -> Downtime:
    hours = share * HOURS_PER_YEAR
    return Downtime(hours / 12, hours / 4, hours)


def _solve(study: Study, name: str, theta: float, promise: float) -> tuple[float | None, Demand]:
    event = study.event_number(name)
    law = study.laws[event]
    own_theta = law.guarantee.theta if law.guarantee else DEFAULT_THETA
    # The top's unavailability is linear in the supplier's.
    if_failed, if_working, slope = study.compiled.influences(study.failed, study.working)[event]
    if slope < 0:
        raise InputError(
            f"the failure of '{name}' makes the top event less likely, so no guarantee helps"
        )
    target = complement(promise) / math.log(theta)
    best = max(0.0, 1 - if_working * math.log(theta))
    if if_working > target * (1 + 1e-12):
        others = [0.0 if index == event else q for index, q in enumerate(study.failed)]
        sets = islice(list_sets(study.family, study.events, others), 5)
        obstacles = tuple(found for found in sets if found.probability)
        return None, Demand(name, own_theta, None, best, obstacles)
    tolerated = 1.0 if if_failed <= target or not slope else max(0.0, target - if_working) / slope
    required = max(0.0, 1 - tolerated * math.log(own_theta)) if tolerated < 1 else 0.0
    return required, Demand(name, own_theta, 1 - tolerated, best, ())
