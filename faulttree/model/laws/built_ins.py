"""Open-PSA's built-in laws as functions of plain numbers: hours, and rates per hour."""

from __future__ import annotations

import math

from faulttree.model.laws.proof_tests import Mix, ProofTested, choose, run
from faulttree.model.values import numeric
from faulttree.model.values.evaluation import Scope
from faulttree.model.values.expressions import Call, Value
from faulttree.model.values.numeric import Real, exp, expm1, where


def glm(on_demand: Real, rate: Real, repair_rate: Real, time: Real) -> Real:
    """A repairable event that is failed at time 0 with the chance ``on_demand``."""
    given = (on_demand, 1 - on_demand, rate, repair_rate)
    if any(isinstance(arg, float) and -math.inf < arg < 0 for arg in given):
        raise ValueError  # Samples and open bounds may stray; a point value may not.
    speed = rate + repair_rate
    return on_demand * exp(-speed * time) - numeric.divide(rate, speed) * expm1(-speed * time)


class _ImperfectlyTested(ProofTested):
    """Tests that take time and can cause or miss a failure; repairs that can be botched."""

    def __init__(self, *args: Real) -> None:
        rate, self.test_rate, repair_rate, interval, first = args[:5]
        self.by_test, self.duration, self.available, self.coverage, self.botched = args[5:]
        super().__init__(rate, interval, first, repair_rate)
        self.repair_rate: Real = repair_rate

    def turns(self) -> list[float]:
        return [0.0, *(self.duration + turn for turn in super().turns())]

    def span(self, start: Real, end: Real) -> tuple[Real, Real]:
        first, near, last = self.ends(start, end)
        low = numeric.minimum(first.hidden, last.hidden)
        high = numeric.maximum(near.hidden, last.hidden)
        return (
            low + numeric.minimum(near.in_repair, last.in_repair),
            high + numeric.maximum(first.in_repair, last.in_repair),
        )

    def elapse(self, mix: Mix, hours: Real) -> Mix:
        good = run(
            mix._replace(in_repair=mix.in_repair * (1 - self.botched)),
            self.rate,
            self.repair_rate,
            hours,
        )
        bad = mix.in_repair * self.botched
        left = bad * exp(-self.repair_rate * hours)
        return Mix(good.working, good.hidden + bad - left, good.in_repair + left)

    def after_test(self, mix: Mix, hours: Real) -> Mix:
        testing = numeric.minimum(hours, self.duration)
        broken = self.by_test - (1 - self.by_test) * expm1(-self.test_rate * testing)
        sound, failed = mix.working * (1 - broken), mix.hidden + mix.working * broken
        skipped = self.elapse(Mix(0.0, 0.0, mix.in_repair), testing)  # No test during a repair.
        out = where(self.available != 0, 0.0, sound)
        during = Mix(
            sound - out + skipped.working, failed + out + skipped.hidden, skipped.in_repair
        )
        ended = Mix(
            sound + skipped.working,
            failed * (1 - self.coverage) + skipped.hidden,
            failed * self.coverage + skipped.in_repair,
        )
        after = self.elapse(ended, hours - testing)
        return choose((hours <= self.duration) & (hours < self.interval), during, after)

    def mix(self, time: Real) -> Mix:
        """As in SCRAM, a test includes its last instant and, but for test one, its first."""
        before = super().mix(time)
        periods = (time - self.first) / self.interval
        on_the_dot = abs(periods - numeric.ceil(periods - 0.5)) < 1e-14 * time / self.interval
        begins = on_the_dot & (periods > 0.5) & (self.duration > 0)
        return choose(begins, self.after_test(before, 0.0), before)


def periodic_test(*args: Real) -> Real:
    """With 4, 5 or 11 arguments in Open-PSA's order; the last is the time."""
    if not numeric.everywhere(args[-1] >= 0):
        raise ValueError
    return tested(*args[:-1]).state(args[-1]).failed


def _speed(value: Value, scope: Scope) -> Real | None:
    """c, if the value is c times the time in hours."""
    value = scope.resolved(value)
    if not isinstance(value, Call) or value.function not in ("time", "*", "/"):
        return None
    speed: Real = 1.0
    timed = [scope.is_timed(arg) for arg in value.args]
    if value.args and (sum(timed) != 1 or (value.function == "/" and not timed[0])):
        return None
    for position, arg in enumerate(value.args):
        factor = _speed(arg, scope) if timed[position] else scope.quantity(arg).value
        if factor is None:
            return None
        speed = speed / factor if position and value.function == "/" else speed * factor
    return speed


# For each number of arguments, the power of time in each but the last.
_POWERS = {4: (-1, 1, 1), 5: (-1, -1, 1, 1), 11: (-1, -1, -1, 1, 1, 0, 1, 0, 0, 0)}


def tested_in_hours(call: Call, scope: Scope) -> ProofTested | None:
    """The law of a call of ``periodic_test`` whose last argument is the time, in any unit."""
    *given, time = call.args
    speed = _speed(time, scope)
    if speed is None or not numeric.everywhere(speed > 0) or any(map(scope.is_timed, given)):
        return None
    pairs = zip(given, _POWERS[len(call.args)], strict=True)
    return tested(*(scope.quantity(arg).value / speed**power for arg, power in pairs))


def tested(*given: Real) -> ProofTested:
    if not all(numeric.everywhere(arg >= 0) for arg in given):
        raise ValueError
    if len(given) == 3:
        law = ProofTested(given[0], given[1], given[2], None)
    elif len(given) == 4:
        law = ProofTested(given[0], given[2], given[3], given[1])
    else:
        law = _ImperfectlyTested(*given)
        shares = (law.by_test, law.coverage, law.botched)
        if not all(
            numeric.everywhere(x) for x in (law.duration <= law.interval, *(s <= 1 for s in shares))
        ):
            raise ValueError
    if not numeric.everywhere(law.interval > 0):
        raise ValueError
    return law
