"""The law of an event whose probability is written as a formula of time."""

from __future__ import annotations

import math
from functools import reduce
from typing import TYPE_CHECKING

from faulttree.errors import InputError
from faulttree.model.declarations import Attribute
from faulttree.model.laws.basic import Law
from faulttree.model.values import numeric, units
from faulttree.model.values.evaluation import Scope
from faulttree.model.values.expressions import Call, Number
from faulttree.model.values.numeric import Real, complement
from faulttree.model.values.state import State

if TYPE_CHECKING:
    from faulttree.model.laws.proof_tests import ProofTested

_ROUNDING = 1e-14
_COMPARING = ("eq", "df", "lt", "gt", "leq", "geq", "ite")
_JUMPING = (*_COMPARING, "mod", "floor", "ceil", "min", "sin", "cos")
_SECOND = 1 / 3600
_SLICES = 8760
_MOST_REFINEMENTS = 256


def law_of_formula(event: str, attribute: Attribute, scope: Scope) -> Law:
    """A formula that is just a plain ``periodic_test`` is a proof-tested law like any other."""
    formula = TimeFormula(event, attribute, scope)
    value = scope.resolved(attribute.value)
    if attribute.name == "availability":
        if not isinstance(value, Call) or value.function != "-" or len(value.args) != 2:
            return formula
        one, value = value.args[0], scope.resolved(value.args[1])
        if not isinstance(one, Number) or scope.quantity(one).value != 1:
            return formula
    for call, law in formula.tests:
        mended = law and (law.repair_rate is None or numeric.everywhere(law.repair_rate > 0))
        if law and call is value and mended and len(call.args) < 11:
            return law
    return formula


class TimeFormula(Law):
    """Nothing is known of it but its values: not its rate, nor whether it is ever repaired."""

    repaired = opaque = True
    rising = False
    needs_time = "its probability is a formula of time"

    def __init__(self, event: str, attribute: Attribute, scope: Scope) -> None:
        self.event, self.attribute, self.scope = event, attribute, scope
        try:
            scope.at(units.HOURS_PER_YEAR).measure(attribute.value, units.PLAIN, attribute.name)
        except InputError:  # Wrong units are wrong at any time; a value need not last a year.
            scope.at(_SECOND).measure(attribute.value, units.PLAIN, attribute.name)
        calls = scope.calls_in(attribute.value)
        self.smooth = not any(call.function in _JUMPING and scope.is_timed(call) for call in calls)
        self.tests: list[tuple[Call, ProofTested | None]] = []
        for call in calls:
            if call.function == "periodic_test" and scope.is_timed(call):
                from faulttree.model.laws.built_ins import tested_in_hours

                self.tests.append((call, tested_in_hours(call, scope)))
        if self.tests:
            cycles = (law.test_cycle if law else math.inf for _, law in self.tests)
            self.test_cycle = reduce(numeric.maximum, cycles)
            self.smooth = self.smooth and all(law for _, law in self.tests)

    def state(self, time: Real | None) -> State:
        name, value, _ = self.attribute
        found = self.scope.at(time).quantity(value).value
        if not numeric.everywhere((found >= -_ROUNDING) & (found <= 1 + _ROUNDING)):
            when = f" at {time:g} h" if isinstance(time, float) else " at some time"
            raise InputError(
                f"the {name} of '{self.event}' lies outside 0 to 1{when}", value.location
            )
        found = numeric.minimum(numeric.maximum(found, 0.0), 1.0)
        return (
            State(found, complement(found))
            if name == "probability"
            else State(complement(found), found)
        )

    def frequency(self, time: Real | None) -> Real:
        return float("nan")

    def span(self, start: Real, end: Real) -> tuple[Real, Real]:
        from faulttree.model.laws.enclosure import enclose

        low, high = (
            numeric.minimum(numeric.maximum(bound, 0.0), 1.0)
            for bound in enclose(self.attribute.value, self.scope, start, end)
        )
        return (low, high) if self.attribute.name == "probability" else (1 - high, 1 - low)

    def landmarks(self, horizon: float) -> list[float]:
        marks = [horizon / 4**step for step in range(1, 14)]
        if not self.smooth:  # Where it jumps is not known, so all is searched finely.
            marks += [horizon * step / _SLICES for step in range(_SLICES)]
        for _, law in self.tests:
            marks += law.landmarks(horizon) if law else []
        return self._around_spikes(marks, horizon) if 0 < horizon < math.inf else marks

    def _around_spikes(self, marks: list[float], horizon: float) -> list[float]:
        """Halves the spells in which the bounds allow far more change than the ends show."""
        import numpy as np

        edges = np.unique([0.0, horizon, *(mark for mark in marks if mark < horizon)])
        most = len(edges) + _MOST_REFINEMENTS
        while len(edges) < most:
            start, end, widths = edges[:-1], edges[1:], np.diff(edges)
            low, high = self.span(start, end)
            a, b = self.state(start + widths * 1e-6).failed, self.state(end - widths * 1e-6).failed
            unseen = (high - low - 4 * abs(b - a)) * widths
            worst = np.argsort(-unseen)[:16]
            worst = worst[unseen[worst] > 1e-9 * np.sum((a + b) * widths)]
            if len(finer := np.union1d(edges, (start + widths / 2)[worst])) == len(edges):
                break
            edges = finer
        found: list[float] = edges.tolist()
        return found

    def signature(self) -> tuple[object, ...]:
        return ("formula", id(self))
