"""``formula``: the result in symbols."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import sympy

from faulttree.analysis.core import hand
from faulttree.analysis.core.results import FrozenMap, Result
from faulttree.analysis.core.selection import list_sets
from faulttree.analysis.core.study import Duration, Study, budget_of
from faulttree.analysis.formula import symbolic
from faulttree.analysis.formula.event_formulas import EventFormulas
from faulttree.analysis.formula.polynomials import MAX_TERMS, Bounded, Polynomials, too_large
from faulttree.engine.budget import Exhausted
from faulttree.errors import InputError, listing
from faulttree.model import display
from faulttree.model.logic import export
from faulttree.model.model import Model

PARTS = ("boolean", "exact", "rare-event", "gate-by-gate", "reliability")

_SECONDS = 2.0
_MAX_SIMPLIFIED_EVENTS = 8


@dataclass(frozen=True)
class Formulas(Result):
    """Each formula is text that ``sympy.sympify`` reads, or None if it was not asked for."""

    top: str
    boolean: str | None = None
    exact: str | None = None
    leading_terms: str | None = None
    """The terms of ``exact`` of its two lowest degrees."""
    rare_event: str | None = None
    gate_by_gate: str | None = None
    reliability: str | None = None
    """R(t) without repair, if all lives are exponential."""
    mttf: str | None = None
    latex: FrozenMap[str, str] = field(default_factory=lambda: FrozenMap({}))
    """The same formulas in LaTeX, by the names of their fields."""
    assumptions: tuple[str, ...] = ()

    def _repr_html_(self) -> None:
        """Without HTML, a notebook typesets the LaTeX."""

    def _repr_latex_(self) -> str:
        return str(display.view("result_latex", self))


def formula(
    model: Model,
    *,
    top: str | None = None,
    time: Duration | None = None,
    symbols: bool = False,
    only: str | None = None,
    time_limit: Duration | None = None,
    memory_limit: str | int | None = None,
) -> Formulas:
    """The formulas in the model's parameters; with ``symbols``, in one symbol an event."""
    if only is not None and only not in PARTS:
        raise InputError(f"unknown formula '{only}'", hint=f"choose from {', '.join(PARTS)}")
    budget = budget_of(_SECONDS if time_limit is None else time_limit, memory_limit)
    writer = _Writer(Study(model, top, time, budget), symbols)
    if writer.study.initiators[1:]:
        writer.study.need_a_probability("a formula over several initiators")
    for part in [only] if only else (*PARTS[1:], PARTS[0]):
        try:
            writer.write(part, required=bool(only))
        except Exhausted:
            raise too_large(part) from None
    texts: dict[str, Any] = writer.texts
    result = Formulas(writer.study.top, latex=FrozenMap(writer.latex), **texts)
    return replace(
        result, assumptions=(*writer.study.assumptions(), *writer.notes, *writer.hidden())
    )


class _Writer:
    def __init__(self, study: Study, per_event: bool) -> None:
        self.study = study
        self.texts: dict[str, str] = {}
        self.latex: dict[str, str] = {}
        self.notes: list[str] = []
        self.shown: set[Any] = set()
        self.events = EventFormulas(study, per_event)
        self.failed = self.events.probabilities()
        if len(self.events.stand_ins) == len(study.events):
            self.notes.append("Each event's name stands for its probability.")
        elif self.events.stand_ins:
            self.notes.append(
                f"{listing(self.events.stand_ins)}: the name stands for the probability."
            )

    def hidden(self) -> Iterator[str]:
        """Says where a parameter is at work without being seen."""
        holders: dict[str, list[str]] = {}
        for symbol, parameters in self.events.symbols.hidden.items():
            for name in parameters if symbol in self.shown else ():
                holders.setdefault(name, []).append(symbol.name)
        for name, symbols in holders.items():
            yield f"The parameter {name} cannot be kept as a symbol within {listing(symbols)}."

    def add_sum(self, name: str, terms: list[Any]) -> None:
        self.shown.update(*(term.free_symbols for term in terms))
        self.texts[name] = symbolic.sum_text(terms, as_latex=False)
        self.latex[name] = symbolic.sum_text(terms, as_latex=True)

    def write(self, part: str, required: bool) -> None:
        if part == "boolean":
            self.write_boolean(required)
            return
        if part == "reliability":
            self.write_reliability(required)
            return
        study, ring = self.study, Polynomials(self.failed, part)
        result: Bounded | int
        if part == "exact":
            result = ring.on_diagram(study.compiled, ring.inputs)
        elif part == "rare-event":
            result = ring.over_sets(study.family)
            of = " of the figure for independent events" * study.is_dependent
            self.notes.append(f"The rare-event formula is an upper bound{of}.")
        else:
            result = hand.gate_by_gate(
                study.circuit,
                ring.inputs,
                [1 - q for q in ring.inputs],
                lambda node, inputs: ring.on_diagram(
                    hand.alone(node, study.budget), [ring.constant(0) + q for q in inputs]
                ),
            )
            self.notes.append("The gate-by-gate formula is an estimate that ignores shared events.")
        terms = ring.terms(result)
        self.add_sum(part.replace("-", "_"), [ring.term(*term) for term in terms])
        if part == "exact":
            lowest = sorted({sum(powers) for powers, _ in terms})[:2]
            self.add_sum("leading_terms", [ring.term(*t) for t in terms if sum(t[0]) in lowest])

    def write_reliability(self, required: bool) -> None:
        study, t = self.study, self.events.time
        timed = not study.model.qualitative and any(law.timed for law in study.laws)
        timed = timed and not study.initiators
        survivals = self.events.survivals() if timed and study.rises_with_failures() else None
        if survivals is None:
            reason = "R(t) has a closed form only for exponential lives, none of them negated"
            if required:
                raise InputError(reason, hint="'faulttree reliability' gives the numbers")
            self.notes += [reason + "."] * timed
            return
        decays = {rate: sympy.Dummy(f"r{n}") for n, (_, rate) in enumerate(survivals) if rate != 0}
        ring = Polynomials([a for a, _ in survivals] + list(decays.values()), "reliability")
        decay = dict(zip(decays, ring.inputs[len(survivals) :], strict=True))
        failed = [
            1 - a * decay.get(rate, 1) for a, (_, rate) in zip(ring.inputs, survivals, strict=False)
        ]
        rate_of = {dummy: rate for rate, dummy in decays.items()}
        weights: dict[Any, Any] = {}
        for powers, coefficient in ring.terms(1 - ring.on_diagram(study.compiled, failed)):
            pairs = list(zip(ring.generators, powers, strict=False))
            total = sympy.Add(*(n * rate_of[g] for g, n in pairs if g in rate_of))
            weight = ring.term([0 if g in rate_of else n for g, n in pairs], coefficient)
            weights[total] = weights.get(total, 0) + weight
        weights = {rate: weight for rate, weight in weights.items() if weight != 0}
        self.add_sum(
            "reliability", [weight * sympy.exp(-rate * t) for rate, weight in weights.items()]
        )
        mttf = sympy.oo if 0 in weights else sympy.Add(*(w / rate for rate, w in weights.items()))
        self.add_sum("mttf", [mttf] if not mttf.is_Add else list(mttf.as_ordered_terms()))
        self.notes.append(
            f"R({t}) and the MTTF leave out repair. Times are in hours, rates per hour."
        )

    def write_boolean(self, required: bool) -> None:
        study = self.study
        counts = study.family.count_by_order()
        if study.coherent and sum(counts.values()) <= MAX_TERMS:
            sets = list_sets(study.family, study.events, None)
            expression = sympy.Or(*(sympy.And(*map(sympy.Symbol, s.events)) for s in sets))
        elif not study.coherent and len(study.events) <= _MAX_SIMPLIFIED_EVENTS:
            # Cut sets leave out negations, so they are not the function.
            expression = sympy.simplify_logic(export.to_sympy(study.circuit), form="dnf")
        elif required:
            raise too_large("Boolean")
        else:
            self.notes.append("The reduced Boolean expression is too large to show.")
            return
        self.texts["boolean"] = symbolic.text(expression)
        self.latex["boolean"] = symbolic.latex(expression)
