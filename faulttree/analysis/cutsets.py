"""``cutsets``: the minimal cut sets, or as many of them as the limits allow."""

from __future__ import annotations

from collections.abc import Iterator

from faulttree.analysis.core.measures.measure import effective
from faulttree.analysis.core.selection import CutSet, CutSets, Selection, check_truncation
from faulttree.analysis.core.solving import cut_sets_alone
from faulttree.analysis.core.study import Duration, Study, budget_of
from faulttree.engine.diagrams.graph import graph_of
from faulttree.errors import InputError, LimitError
from faulttree.model.model import Model
from faulttree.model.values.state import State


def select(
    study: Study,
    max_order: int | None,
    cutoff: float | None,
    paths: bool,
    timeless: bool = False,
    primes: bool = False,
) -> Selection:
    """With ``paths``, the minimal path sets; the study is then turned into its dual.

    With ``timeless``, laws that need a time but have none give sets without probabilities.
    """
    states = [] if timeless else study.check_laws()
    if paths and primes:
        raise InputError("choose one of --paths and --prime-implicants")
    if primes:
        from faulttree.analysis.core.plant.implicants import over_literals

        if effective(study) != "instant" and not study.coherent:
            hint = (
                f"--set {study.initiators[0]}=failed" if study.initiators else "--measure instant"
            )
            raise InputError("prime implicants are weighed at an instant", hint=f"add {hint}")
        over_literals(study)
    if paths:
        study.need_a_probability("--paths")
        study.circuit, study.asked = study.circuit.dual(), "instant"
        study.states = [State(state.working, state.failed) for state in states]
        if graph_of(study.circuit).has_negated_events():
            with study.budget.required("the test of coherence"):
                if not study.coherent:
                    raise InputError(
                        "path sets need a coherent model, but here a repair can cause the "
                        "top event",
                        hint="remove the negations, or use the cut sets",
                    )
    return cut_sets_alone(study, max_order, cutoff)


def cutsets(
    model: Model,
    *,
    top: str | None = None,
    time: Duration | None = None,
    limit: int | None = 1000,
    max_order: int | None = None,
    cutoff: float | None = None,
    paths: bool = False,
    time_limit: Duration | None = None,
    memory_limit: str | int | None = None,
    measure: str | None = None,
    prime_implicants: bool = False,
) -> CutSets:
    """Count the minimal cut sets, and list the ``limit`` most probable ones.

    With ``paths``, the same for the minimal path sets, whose probability is that of all working.
    With ``prime_implicants``, a set also names the events that must work, as in "¬b".
    """
    study = Study(model, top, time, budget_of(time_limit, memory_limit), measure)
    check_truncation(study, limit, max_order, cutoff)
    return select(study, max_order, cutoff, paths, primes=prime_implicants).summary(limit)


def iter_cutsets(
    model: Model,
    *,
    top: str | None = None,
    time: Duration | None = None,
    max_order: int | None = None,
    cutoff: float | None = None,
    paths: bool = False,
    ordered: bool = True,
    time_limit: Duration | None = None,
    memory_limit: str | int | None = None,
    measure: str | None = None,
    prime_implicants: bool = False,
) -> Iterator[CutSet]:
    """The minimal cut sets one by one. With ``ordered=False``, memory does not grow."""
    study = Study(model, top, time, budget_of(time_limit, memory_limit), measure)
    check_truncation(study, None, max_order, cutoff)
    found = select(study, max_order, cutoff, paths, primes=prime_implicants)
    # A stream has no place to say that it is shorter than what was asked for.
    if (found.max_order, found.cutoff) != (max_order, cutoff):
        raise LimitError(
            "the cut sets did not fit within the limits of time and memory",
            hint="raise the limits, give max_order or cutoff, or let cutsets() say how far it got",
        )
    return found.stream(ordered)
