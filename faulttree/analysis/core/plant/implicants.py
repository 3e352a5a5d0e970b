"""Prime implicants, as the minimal cut sets of a circuit over failed and over working events."""

from __future__ import annotations

from faulttree.analysis.core.study import Study
from faulttree.errors import LimitError
from faulttree.model.logic.circuit import Circuit, Node
from faulttree.model.values.state import State

_MOST_NODES = 200_000


def over_literals(study: Study) -> None:
    """Turns the study into one whose minimal cut sets are the prime implicants of its top.

    Some literals imply a node of the diagram if they name its variable and imply that branch, or
    if they imply both branches. A module stands for itself and for its negation in the same way.
    """
    with study.budget.required("the exact diagram, which prime implicants need,"):
        if study.coherent:
            return
    table, modules = study.compiled.diagram.table()
    if len(table) > _MOST_NODES:
        hint = "ask about a part of the tree with --top"
        raise LimitError(
            f"prime implicants take at most {_MOST_NODES:,} nodes of a diagram", hint=hint
        )
    count = len(study.events)
    names = [*study.events, *(f"¬{name}" for name in study.events)]
    nodes = [Node("event", (), number, name, name) for number, name in enumerate(names)]

    def add(op: str, *args: int) -> int:
        nodes.append(Node(op, args))
        return len(nodes) - 1

    never, always = add("false"), add("true")
    implied = [(never, always), (always, never)]  # That it holds, and that it does not.
    variables = [(number, count + number) for number in range(count)]
    for end, root in modules:
        for variable, high, low in table[len(implied) - 2 : end - 2]:
            failed, working = variables[variable]
            holds, fails = (
                add("or", add("and", failed, a), add("and", working, b), add("and", a, b))
                for a, b in zip(implied[high], implied[low], strict=True)
            )
            implied.append((holds, fails))
        variables.append(implied[root])
    both = [number for number, sign in enumerate(study.signs()) if not sign]
    clashes = (add("not", add("and", number, count + number)) for number in both)
    nodes.append(
        Node("and", (variables[study.compiled.root][0], *clashes), 0, study.top, study.top)
    )
    if study.quantified:
        study.states = [*study.states, *(State(s.working, s.failed) for s in study.states)]
    study.circuit, study.events, study.asked = Circuit(nodes, names), names, "instant"
    study.laws = study.laws * 2 if not study.model.qualitative else []
    for known in ("compiled", "coherent", "failed", "working", "family", "top_state"):
        vars(study).pop(known, None)
