"""Checks of what makes events depend on each other: ``depends_on`` and ``standby``."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from faulttree.errors import InputError
from faulttree.model.declarations import Event, Setting
from faulttree.model.laws.attributes import by_name
from faulttree.model.logic.formulas import Connective, Reference
from faulttree.model.values import units
from faulttree.model.values.distributions import Constant, TimeDistribution
from faulttree.model.values.evaluation import Scope
from faulttree.model.values.expressions import Value


class Requests(NamedTuple):
    """The mean hours between two requests, and that one takes to serve."""

    every: float
    service: float


def check_spares(groups: list[Connective], events: Mapping[str, Event]) -> None:
    spares = set()
    for group in {id(group): group for group in groups}.values():
        for spare in group.args[1:]:
            at = getattr(spare, "location", None) or group.location
            if not isinstance(spare, Reference) or spare.name not in events:
                what = f"'{spare.name}'" if isinstance(spare, Reference) else "a formula"
                hint = "a spare needs a failure law of its own, whose clock the standby can stop"
                raise InputError(f"a spare must be a basic event, but {what} is not", at, hint)
            if spare.name in spares or spare == group.args[0]:
                hint = "a spare can stand by in one place only; name that gate and use it twice"
                raise InputError(f"the spare '{spare.name}' is used twice", at, hint)
            spares.add(spare.name)


def takeover_of(takeover: Value | None, scope: Scope) -> TimeDistribution:
    if takeover is None:
        return Constant(0.0)
    if named := scope.time_distribution(takeover, "takeover"):
        return named
    hours = scope.measure(takeover, units.DURATION, "the takeover")
    if hours < 0:
        raise InputError("the takeover must not be negative", takeover.location)
    return Constant(hours)


def requests_of(setting: Setting, scope: Scope) -> Requests:
    given = by_name(setting.attributes, Requests._fields)
    if len(given) < 2:
        hint = "write for example: requests every=2min service=3s"
        raise InputError("'requests' needs 'every' and 'service'", setting.location, hint)
    found = Requests(
        *(scope.measure(given[name].value, units.DURATION, name) for name in Requests._fields)
    )
    if found.every <= 0 or found.service < 0:
        raise InputError("'every' must be above 0, and 'service' not negative", setting.location)
    return found
