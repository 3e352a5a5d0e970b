"""Proves a list of cut sets right with PyEDA's SAT solver. It shares no code with the engine."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from faulttree.analysis.verify.sat import Clause, Solution, Solve
from faulttree.model.logic import export
from faulttree.model.logic.circuit import Circuit

# Sets whose claims go into one query. A query costs about the square of this.
_BATCH = 250
_TRUE = 1


class Flaw(NamedTuple):
    """A combination of failures that refutes the list, and the set that it refutes."""

    failures: frozenset[str]
    cut_set: frozenset[str] | None


class Prover:
    """The tree as clauses (Tseitin), and the three claims as queries that must have no solution."""

    def __init__(self, circuit: Circuit, solver: Solve) -> None:
        self._solver = solver
        self._count = _TRUE
        self._clauses: list[Clause] = [(_TRUE,)]
        self._events: dict[str, int] = {}
        algebra = export.Algebra(self._event, self._all, self._any, int.__neg__, self._parity)
        self._top: int = export.translate(circuit, algebra)

    def _event(self, name: str) -> int:
        self._count += 1
        self._events[name] = self._count
        return self._count

    def _all(self, *inputs: int) -> int:
        self._count += 1
        gate = self._count
        self._clauses += [(-gate, literal) for literal in inputs]
        self._clauses.append((gate, *(-literal for literal in inputs)))
        return gate

    def _any(self, *inputs: int) -> int:
        return -self._all(*(-literal for literal in inputs))

    def _parity(self, *inputs: int) -> int:
        return reduce(lambda a, b: self._any(self._all(a, -b), self._all(-a, b)), inputs)

    def _solve(self, clauses: list[Clause], extra: int = 0) -> Solution:
        return self._solver(self._count + extra, self._clauses + clauses)

    def _failures(self, solution: Sequence[int]) -> frozenset[str]:
        return frozenset(name for name, number in self._events.items() if solution[number - 1] > 0)

    def _within_one(self, sets: Sequence[frozenset[str]], strictly: bool) -> Flaw | None:
        """Picks one set. Then exactly it has failed and the top has not; or less, and it has."""
        for start in range(0, len(sets), _BATCH):
            batch = sets[start : start + _BATCH]
            # Variable ``base + 2i`` picks set i, and the next says that one up to i is picked.
            base = self._count + 1
            picks = range(base, base + 2 * len(batch), 2)
            clauses: list[Clause] = [tuple(picks), (self._top if strictly else -self._top,)]
            allowed: dict[str, list[int]] = {name: [] for name in self._events}
            for pick, events in zip(picks, batch, strict=True):
                clauses.append((-pick, pick + 1))
                if pick > base:
                    clauses += [(1 - pick, pick + 1), (1 - pick, -pick)]
                numbers = sorted(self._events[name] for name in events)
                if strictly:
                    clauses.append((-pick, *(-number for number in numbers)))
                else:
                    clauses += [(-pick, number) for number in numbers]
                for name in events:
                    allowed[name].append(pick)
            clauses += [(-self._events[name], *by) for name, by in allowed.items()]
            if solution := self._solve(clauses, 2 * len(batch)):
                picked = next(i for i, pick in enumerate(picks) if solution[pick - 1] > 0)
                return Flaw(self._failures(solution), batch[picked])
        return None

    def not_a_cause(self, sets: Sequence[frozenset[str]]) -> Flaw | None:
        return self._within_one(sets, strictly=False)

    def not_minimal(self, sets: Sequence[frozenset[str]]) -> Flaw | None:
        return self._within_one(sets, strictly=True)

    def missing(self, sets: Sequence[frozenset[str]]) -> Flaw | None:
        """Failures that cause the top and contain none of the sets."""
        none_whole = [(-_TRUE, *sorted(-self._events[name] for name in events)) for events in sets]
        solution = self._solve([(self._top,), *none_whole])
        return Flaw(self._failures(solution), None) if solution else None
