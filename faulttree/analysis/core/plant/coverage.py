"""Which outcomes an event tree leaves uncovered."""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass

from faulttree.analysis.core.measures.measure import measured
from faulttree.analysis.core.plant.preparation import example, opposite
from faulttree.analysis.core.study import Study
from faulttree.engine.budget import Budget
from faulttree.errors import listing
from faulttree.model.contents import Contents
from faulttree.model.declarations import EventTree, Gate
from faulttree.model.logic import formulas
from faulttree.model.logic.formulas import Connective, Formula
from faulttree.model.model import Model, contents_of
from faulttree.model.spelling import fresh_name


@dataclass(frozen=True)
class Uncovered:
    """The outcomes for which an event tree has no row."""

    file: str
    event_tree: str
    outcomes: tuple[str, ...]
    probability: float | None
    """Given the initiator, once the tree is reached."""


def outcome_text(outcome: Formula) -> str:
    if not isinstance(outcome, Connective):
        return str(getattr(outcome, "name", ""))
    inner = [outcome_text(arg) for arg in outcome.args]
    if outcome.op == "not":
        return f"~{inner[0]}"
    if outcome.op in ("and", "or"):
        return f"({(' & ' if outcome.op == 'and' else ' | ').join(inner)})"
    count = [str(outcome.k)] * bool(outcome.k)
    return f"{outcome.op}({', '.join([*count, *inner])})" if inner else outcome.op


def _missing_branches(tree: EventTree) -> Iterator[tuple[Formula, ...]]:
    begun = {row.outcomes[:n]: None for row in tree.rows for n in range(1, len(row.outcomes) + 1)}
    for *before, last in begun:
        if (other := (*before, opposite(last))) not in begun:
            yield other


def _all_of(outcomes: tuple[Formula, ...]) -> Formula:
    return formulas.connective("and", [formulas.TRUE, *outcomes])


def uncovered(file: str, model: Model, time: float | None, budget: Budget) -> Iterator[Uncovered]:
    contents = contents_of(model)
    for tree, rest, outcomes in gaps(contents, budget):
        yield Uncovered(file, tree.name, outcomes, _chance(contents, rest, time, budget))


def gaps(
    contents: Contents, budget: Budget
) -> Iterator[tuple[EventTree, Formula, tuple[str, ...]]]:
    """For each tree that has any: what no row covers, as a formula and in words."""
    for tree in contents.definitions.event_trees.values():
        if tree.overlapping or not (branches := list(_missing_branches(tree))):
            continue
        rest = ~formulas.connective("or", [_all_of(row.outcomes) for row in tree.rows])
        if (failed := example(contents, rest, budget)) is None:
            continue
        texts = [
            ", ".join(map(outcome_text, branch))
            for branch in branches
            if example(contents, _all_of(branch) & ~rest, budget) is None
            and example(contents, _all_of(branch), budget) is not None
        ]
        other = f"for one, the failure of {listing(failed)}" if failed else "for one, no failure"
        yield tree, rest, tuple(texts or [other])


def _chance(
    contents: Contents, formula: Formula, time: float | None, budget: Budget
) -> float | None:
    own = copy(contents.declared)
    name = fresh_name("uncovered", set(own.failure_names()))
    own.gates = own.gates | {name: Gate(name, formula)}
    study = Study(Model(own), name, time, budget)
    return measured(study, "mean").value if study.quantified else None
