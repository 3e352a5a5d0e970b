"""Each event's probability, and its rate, as an expression in the model's parameters."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import sympy

from faulttree.analysis.core.study import Study
from faulttree.analysis.formula.symbolic import Symbols, exact_number
from faulttree.model.declarations import Attribute
from faulttree.model.laws.basic import DEFAULT_THETA, Lifetime, Repairable
from faulttree.model.spelling import fresh_name
from faulttree.model.values.distributions import Exponential


class EventFormulas:
    def __init__(self, study: Study, per_event: bool) -> None:
        self.study, self.per_event = study, per_event or study.model.qualitative
        name = fresh_name("t", {*study.contents.definitions.parameters, *study.events})
        self.time = sympy.Symbol(name)
        self.symbols = Symbols(study.contents, self.time)
        self.stand_ins: list[str] = []
        """The events whose names stand for their probabilities."""

    def _given(self, event: int) -> dict[str, Any]:
        declared = self.study.contents.definitions.events.get(self.study.events[event])
        return self._expressions(declared.attributes if declared else ())

    def _expressions(self, attributes: Iterable[Attribute]) -> dict[str, Any]:
        plain = (item for item in attributes if item.name not in ("life", "repair"))
        return {item.name: self.symbols.expression(item.value) for item in plain}

    def stand_in(self, event: str) -> Any:
        """The symbol of an event's probability, which must not be taken for a parameter."""
        clash = not self.per_event and event in self.symbols.parameters
        taken = {*self.symbols.parameters, *self.study.events} if clash else set()
        return sympy.Symbol(fresh_name(f"q_{event}", taken) if clash else event)

    def probabilities(self) -> list[Any]:
        names = self.study.events
        found = [] if self.per_event else [self.probability(event) for event in range(len(names))]
        if not any(expression is not None and expression.free_symbols for expression in found):
            found = [None] * len(names)
        self.stand_ins = [
            self.stand_in(name).name
            for name, known in zip(names, found, strict=True)
            if known is None
        ]
        return [
            self.stand_in(n) if known is None else known
            for n, known in zip(names, found, strict=True)
        ]

    def probability(self, event: int) -> Any | None:
        law, given = self.study.laws[event], self._given(event)
        if not law.timed or law.opaque:
            if "guarantee" in given:
                return _expected(given)
            if "availability" in given:
                return 1 - given["availability"]
            return given.get("probability")
        rate = self.rate(event)
        if rate is not None and not law.repaired:
            return 1 - sympy.exp(-rate * (self.time + given.get("age", 0)))
        if rate is not None and isinstance(law, Repairable) and "mttr" in given:
            long_run = sympy.cancel(rate * given["mttr"] / (1 + rate * given["mttr"]))
            if self.study.time is None:
                return long_run
            return long_run * (1 - sympy.exp(-(rate + 1 / given["mttr"]) * self.time))
        return None

    def rate(self, event: int) -> Any | None:
        """Per hour; None unless the life is exponential."""
        law, given = self.study.laws[event].without_repair(), self._given(event)
        if not isinstance(law, Lifetime) or not isinstance(law.life, Exponential):
            return None
        if self.per_event:
            return sympy.Symbol(f"lambda_{self.study.events[event]}")
        if modes := self.study.contents.definitions.events[self.study.events[event]].modes:
            rates = [_rate_in(self._expressions(mode.attributes)) for mode in modes]
            if None not in rates:
                return sympy.Add(*rates)
        found = _rate_in(given)
        return exact_number(law.life.args[0]) if found is None else found

    def survivals(self) -> list[tuple[Any, Any]] | None:
        """For each event (a, λ): without repair it works at t with the chance a·exp(−λt)."""
        found = []
        for event, law in enumerate(self.study.laws):
            if not law.timed:
                failed = None if self.per_event else self.probability(event)
                failed = self.stand_in(self.study.events[event]) if failed is None else failed
                found.append((1 - failed, sympy.S.Zero))
            elif (rate := self.rate(event)) is not None:
                found.append((sympy.exp(-rate * self._given(event).get("age", 0)), rate))
            else:
                return None
        return found


def _expected(given: dict[str, Any]) -> Any:
    """The expected unavailability of a guarantee."""
    return (1 - given["guarantee"]) / sympy.log(given.get("theta", exact_number(DEFAULT_THETA)))


def _rate_in(given: dict[str, Any]) -> Any | None:
    if "rate" in given:
        return given["rate"]
    if mean := given.get("mttf") or given.get("mtbf"):
        return 1 / mean
    if "guarantee" in given and "mttr" in given:
        failed = _expected(given)
        return failed / (1 - failed) / given["mttr"]
    if "availability" in given and "mttr" in given:
        return (1 / given["availability"] - 1) / given["mttr"]
    return None
