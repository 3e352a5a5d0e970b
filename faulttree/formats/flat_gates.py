"""A model's logic as gates with one operator over names, for formats without nested formulas."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from faulttree.errors import Notice
from faulttree.formats.losses import cannot
from faulttree.model.declarations import Gate
from faulttree.model.definitions import Definitions
from faulttree.model.logic.formulas import (
    ORDERED,
    Connective,
    Formula,
    Reference,
    plain_operator,
    threshold,
)
from faulttree.model.spelling import fresh_name

Term = str | bool
"""A name, or a constant."""


class FlatGate(NamedTuple):
    """``op`` is and, or, atleast, not or xor over distinct names; or "same" over one term."""

    op: str
    inputs: tuple[Term, ...]
    k: int = 0


class Flattener:
    """``constants`` gives the names whose values are to be worked into the gates.

    With ``dynamic``, a standby, a pand and a por are kept as gates of their own.
    """

    def __init__(
        self,
        own: Definitions,
        target: str,
        notices: list[Notice],
        constants: dict[str, bool],
        dynamic: bool = False,
    ) -> None:
        self.dynamic = dynamic
        self.target, self.notices, self.constants = target, notices, constants
        self.gates: dict[str, FlatGate] = {}
        self._declared = frozenset(own.failure_names())
        self._taken = set(self._declared)
        self._helpers: dict[FlatGate, str] = {}
        self._owner: Gate | None = None
        self._count = 0

    def add(self, gate: Gate) -> FlatGate:
        self._owner, self._count = gate, 0
        self.gates[gate.name] = FlatGate("same", ())  # It comes before its parts.
        self.gates[gate.name] = self._flat(gate.formula)
        return self.gates[gate.name]

    def flattened(self, formula: Formula) -> FlatGate:
        """For a formula that stands outside any gate."""
        self._owner = Gate("outcome", formula)
        return self._flat(formula)

    def drop_unused_helpers(self, kept: Iterable[Term] = ()) -> None:
        """Other programs would take each for a top event. A helper comes after its inputs."""
        declared = self._declared
        used = {term for name in self.gates.keys() & declared for term in self.gates[name].inputs}
        used.update(kept)
        for name in reversed([name for name in self.gates if name not in declared]):
            if name in used:
                used.update(self.gates[name].inputs)
            else:
                del self.gates[name]

    def _term(self, flat: FlatGate, alias: bool = False) -> Term:
        if flat.op == "same" and not alias:
            return flat.inputs[0]
        if alias or flat not in self._helpers:
            assert self._owner
            self._count += 1
            self._helpers[flat] = fresh_name(f"{self._owner.name}_{self._count}", self._taken)
            self.gates[self._helpers[flat]] = flat
        return self._helpers[flat]

    def _dynamic(self, formula: Connective) -> FlatGate:
        if not self.dynamic or formula.takeover is not None:
            raise cannot(
                self.target, f"the {'takeover' if self.dynamic else formula.op}", self._owner
            )
        terms = tuple(self._term(self._flat(arg)) for arg in formula.args)
        if any(isinstance(term, bool) for term in terms):
            raise cannot(self.target, f"a constant in the {formula.op}", self._owner)
        return FlatGate(formula.op, terms)

    def _flat(self, formula: Formula) -> FlatGate:
        if isinstance(formula, Reference):
            return FlatGate("same", (self.constants.get(formula.name, formula.name),))
        assert isinstance(formula, Connective)
        if formula.op in ("standby", *ORDERED):
            return self._dynamic(formula)
        op, k = plain_operator(formula)
        terms = [self._term(self._flat(arg)) for arg in formula.args]
        if formula.topology:
            message = (
                f"the network '{formula.topology.name}' is written as gates with the same logic"
            )
            self.notices += [Notice(message)] * (Notice(message) not in self.notices)
            cut = formula.topology.as_logic(
                terms,
                lambda *parts: self._term(self._vote(len(parts), parts)),
                lambda *parts: self._term(self._vote(1, parts)),
            )
            return FlatGate("same", (cut,))
        if op == "not":
            return self._negation(terms[0])
        if op == "xor":
            flat = FlatGate("same", (terms[0],))
            for term in terms[1:]:
                flat = self._parity(self._term(flat), term)
            return flat
        return self._vote(threshold(op, k, len(terms)), terms)

    def _negation(self, term: Term) -> FlatGate:
        return FlatGate("same", (not term,)) if isinstance(term, bool) else FlatGate("not", (term,))

    def _parity(self, a: Term, b: Term) -> FlatGate:
        if a == b:
            return FlatGate("same", (False,))
        a, b = (b, a) if isinstance(a, bool) else (a, b)
        if isinstance(b, bool):
            return self._negation(a) if b else FlatGate("same", (a,))
        return FlatGate("xor", (a, b))

    def _vote(self, k: int, terms: Iterable[Term]) -> FlatGate:
        terms = list(terms)
        k -= terms.count(True)
        names: list[Term] = [term for term in terms if isinstance(term, str)]
        if k <= 0 or k > len(names):
            return FlatGate("same", (k <= 0,))
        if k in (1, len(names)):
            distinct = tuple(dict.fromkeys(names))
            return FlatGate("same" if len(distinct) == 1 else "or" if k == 1 else "and", distinct)
        inputs: dict[Term, None] = {}
        for name in names:  # A name that counts twice needs a second name.
            inputs[
                self._term(FlatGate("same", (name,)), alias=True) if name in inputs else name
            ] = None
        return FlatGate("atleast", tuple(inputs), k)
