"""Checks and reshapes the study of a top with an initiator, a substitution or a gap in its data."""

from __future__ import annotations

from itertools import combinations, islice

from faulttree.analysis.core.study import Study
from faulttree.engine.budget import Budget
from faulttree.engine.diagrams.compiler import compile_circuit
from faulttree.engine.diagrams.kernel import InDiagramOrder
from faulttree.errors import InputError, LimitError, listing
from faulttree.model.contents import Contents
from faulttree.model.declarations import EventTree
from faulttree.model.event_trees.initiators import check_initiators
from faulttree.model.event_trees.substitutions import substituted
from faulttree.model.event_trees.variants import without_data
from faulttree.model.logic import formulas
from faulttree.model.logic.circuit import Circuit, Node, circuit_of
from faulttree.model.logic.formulas import Connective, Formula
from faulttree.model.model import Model, contents_of

_MOST_SUBSTITUTED = 100_000


def prepare(study: Study, measure: str | None) -> None:
    own = study.contents.definitions
    if study.top in own.generated:
        check_rows(study.contents, study.budget)
    if any(item.sources for item in own.substitutions.values()):
        _substitute(study)
    if missing := [
        name
        for name in study.events
        if own.events[name].valueless and name not in study.contents.laws
    ]:
        study.model = Model(without_data(study.contents.declared, missing))
        study.contents, study.circuit.initiators = contents_of(study.model), []
    if study.circuit.initiators:
        check_initiators(study.contents, study.circuit)
        study.initiators = [study.events[number] for number in study.circuit.initiators]
        if measure not in (None, "frequency"):
            study.need_a_probability(f"the measure {measure}")
        study.asked = None


def _substitute(study: Study) -> None:
    """The circuit becomes an OR over the cut sets after their substitutions."""
    contents = study.contents
    rules = [item for item in contents.definitions.substitutions.values() if item.sources]
    with study.budget.required("the cut sets, which a substitution needs,"):
        family = compile_circuit(study.circuit, study.budget).minimal_cut_sets()
    listed = list(islice(InDiagramOrder(family), _MOST_SUBSTITUTED + 1))
    if len(listed) > _MOST_SUBSTITUTED:
        hint = "add --ignore-unsupported to do without it"
        raise LimitError(f"a substitution takes at most {_MOST_SUBSTITUTED:,} cut sets", hint=hint)
    sets = [substituted(frozenset(study.events[e] for e in events), rules) for events in listed]
    names = sorted(set[str]().union(*sets))
    if odd := [name for name in names if name not in contents.definitions.events]:
        raise InputError(f"a substitution cannot bring in {listing(odd)}", rules[0].location)
    number = {name: index for index, name in enumerate(names)}
    nodes = [Node("event", (), index, name, name) for name, index in number.items()]
    nodes += (
        Node("and" if s else "true", tuple(sorted(map(number.__getitem__, s))), 0, "", study.top)
        for s in sets
    )
    nodes.append(
        Node(
            "or" if sets else "false", tuple(range(len(names), len(nodes))), 0, study.top, study.top
        )
    )
    study.circuit, study.events, study.substituted = Circuit(nodes, names), names, True
    study.circuit.initiators = [number[name] for name in names if name in contents.initiators]


def opposite(outcome: Formula) -> Formula:
    return outcome.args[0] if isinstance(outcome, Connective) and outcome.op == "not" else ~outcome


def example(contents: Contents, formula: Formula, budget: Budget) -> list[str] | None:
    """The fewest failures under which a formula holds, if there are any."""
    circuit = circuit_of(contents.with_gate(formula), "")
    with budget.required("the test of an event tree's rows"):
        found = compile_circuit(circuit, budget).fewest_failures()
    return None if found is None else sorted(circuit.events[event] for event in found)


def check_rows(contents: Contents, budget: Budget) -> None:
    for tree in contents.definitions.event_trees.values():
        if not tree.overlapping:
            _check_rows(contents, tree, budget)


def _check_rows(contents: Contents, tree: EventTree, budget: Budget) -> None:
    """Most pairs have an outcome and its opposite. For the others, a diagram decides."""
    rows = [(row, set(row.outcomes), set(map(opposite, row.outcomes))) for row in tree.rows]
    for (first, outcomes, _), (second, _, excluded) in combinations(rows, 2):
        if outcomes.isdisjoint(excluded):
            both = formulas.connective("and", [formulas.TRUE, *first.outcomes, *second.outcomes])
            if (failed := example(contents, both, budget)) is not None:
                when = f"on the failure of {listing(failed)}" if failed else "while all works"
                raise InputError(
                    f"the rows '{first.name}' and '{second.name}' overlap: both hold {when}",
                    second.location,
                    "add to one of them the outcome that sets it apart, such as ~cooling_down",
                )
