"""``formula``: the result in symbols."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import sympy

from faulttree.analysis import hand, symbolic
from faulttree.analysis.frozen import FrozenMap
from faulttree.analysis.polynomials import MAX_TERMS, Bounded, Polynomials, too_large
from faulttree.analysis.selection import list_sets
from faulttree.analysis.study import Duration, Study, budget_of
from faulttree.analysis.symbolic import Symbols
from faulttree.engine.budget import Exhausted
from faulttree.errors import InputError
from faulttree.model import export
from faulttree.model.model import Model

PARTS = ("boolean", "exact", "rare-event", "gate-by-gate")

_SECONDS = 2.0
_MAX_SIMPLIFIED_EVENTS = 8


@dataclass(frozen=True)
class Formulas:
    """Each formula is text that ``sympy.sympify`` reads, or None if it was not asked for."""

    top: str
    boolean: str | None = None
    exact: str | None = None
    leading_terms: str | None = None
    """The terms of ``exact`` of its two lowest degrees."""
    rare_event: str | None = None
    gate_by_gate: str | None = None
    latex: FrozenMap[str, str] = field(default_factory=lambda: FrozenMap({}))
    """The same formulas in LaTeX, by the names of their fields."""
    assumptions: tuple[str, ...] = ()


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
    for part in [only] if only else (*PARTS[1:], PARTS[0]):
        try:
            writer.write(part, required=bool(only))
        except Exhausted:
            raise too_large(part) from None
    texts: dict[str, Any] = writer.texts
    result = Formulas(writer.study.top, latex=FrozenMap(writer.latex), **texts)
    return replace(result, assumptions=(*writer.study.assumptions(), *writer.notes))


class _Writer:
    def __init__(self, study: Study, per_event: bool) -> None:
        self.study = study
        self.texts: dict[str, str] = {}
        self.latex: dict[str, str] = {}
        self.notes: list[str] = []
        self.failed = self.event_expressions(per_event)

    def event_expressions(self, per_event: bool) -> list[Any]:
        study = self.study
        own = [sympy.Symbol(name) for name in study.events]
        if not per_event and not study.model.qualitative:
            known = Symbols(study.model)
            found = []
            for name in study.events:
                attribute = study.model._definitions.events[name].attributes[0]
                value = known.expression(attribute.value)
                found.append(value if attribute.name == "probability" else 1 - value)
            if any(expression.free_symbols for expression in found):
                return found
        self.notes.append("Each event's name stands for its probability.")
        return own

    def add_sum(self, name: str, terms: list[Any]) -> None:
        self.texts[name] = symbolic.sum_text(terms, as_latex=False)
        self.latex[name] = symbolic.sum_text(terms, as_latex=True)

    def write(self, part: str, required: bool) -> None:
        if part == "boolean":
            self.write_boolean(required)
            return
        study, ring = self.study, Polynomials(self.failed, part)
        result: Bounded | int
        if part == "exact":
            result = ring.on_diagram(study.compiled, ring.inputs)
        elif part == "rare-event":
            result = ring.over_sets(study.family)
            self.notes.append("The rare-event formula is an upper bound.")
        else:
            result = hand.gate_by_gate(study.circuit, ring.inputs, [1 - q for q in ring.inputs])
            self.notes.append("The gate-by-gate formula is an estimate that ignores shared events.")
        terms = ring.terms(result)
        self.add_sum(part.replace("-", "_"), [ring.term(*term) for term in terms])
        if part == "exact":
            lowest = sorted({sum(powers) for powers, _ in terms})[:2]
            self.add_sum("leading_terms", [ring.term(*t) for t in terms if sum(t[0]) in lowest])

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
