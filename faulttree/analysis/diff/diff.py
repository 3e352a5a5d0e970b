"""``diff``: what a change did to the logic and to the data."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from faulttree.analysis.core.measures.measure import effective
from faulttree.analysis.core.probability import Probability
from faulttree.analysis.core.results import Tabular
from faulttree.analysis.core.selection import check_truncation, list_sets
from faulttree.analysis.core.solving import Share, with_a_diagram
from faulttree.analysis.core.spofs import find_spofs
from faulttree.analysis.core.study import Duration, Study, budget_of
from faulttree.analysis.diff.changes import DataChange, LogicChange, SetChange
from faulttree.analysis.diff.data import changed_data
from faulttree.analysis.diff.figures import Figures, changed_result, figures
from faulttree.analysis.diff.groups import in_the_order_of
from faulttree.engine.budget import Budget, Exhausted
from faulttree.engine.diagrams.compiler import Compiled, compile_graph
from faulttree.engine.diagrams.graph import Graph
from faulttree.engine.diagrams.kernel import Family
from faulttree.engine.threads import run_deep
from faulttree.errors import InputError, LimitError
from faulttree.model.laws.basic import NEVER
from faulttree.model.logic.circuit import Circuit
from faulttree.model.model import Model, contents_of
from faulttree.model.notation import duration_text


@dataclass(frozen=True)
class Diff(Tabular):
    """The differences between two models, beneath their top events."""

    old_top: str
    new_top: str
    identical: bool
    """The logic and the data are proved to be the same."""
    equivalent: bool
    """The same failures cause the top event in both."""
    witness: tuple[str, ...] | None
    """A smallest combination of failures that tells them apart."""
    witness_fails: str | None
    """Which of the two it brings down: "old" or "new"."""
    new_spofs: tuple[str, ...]
    removed_spofs: tuple[str, ...]
    new_cut_sets: SetChange
    removed_cut_sets: SetChange
    old_probability: Probability | None
    """In the measure that the option or the model asks for, and else at the instant."""
    new_probability: Probability | None
    new_events: tuple[str, ...]
    removed_events: tuple[str, ...]
    changed_data: tuple[DataChange, ...]
    relative_change: float | None = None
    """From the old probability to the new; None for two measures, or for bounds that overlap."""
    old_mean: Probability | None = None
    """Given if either probability rises and falls, unless both models have a measure."""
    new_mean: Probability | None = None
    relative_mean_change: float | None = None
    directions_disagree: bool = False
    """One of the two changes is for the better, and the other for the worse."""
    proof_tested: bool = False
    """Both have proof tests, so that a mean is a PFDavg and a frequency a PFH."""
    old_sil: int | None = None
    """The band of the mean, or else of the probability: 0 for none, None if none is proved."""
    new_sil: int | None = None
    notes: tuple[str, ...] = ()
    """What the figures leave out, and why one is missing."""
    logic_known: bool = True
    """False if the limits left open whether the logic is equivalent."""


def diff(
    old: Model,
    new: Model,
    *,
    top: str | None = None,
    time: Duration | None = None,
    limit: int | None = 10,
    time_limit: Duration | None = None,
    memory_limit: str | int | None = None,
    measure: str | None = None,
) -> Diff:
    """Compare two models. Events are matched by name."""
    budget = budget_of(time_limit, memory_limit)
    new = in_the_order_of(old, new)
    found = _of_a_top(old, new, top, time, limit, budget, measure)
    if top is None and (ends := tuple(_other_ends(old, new, time, budget))):
        return replace(found, identical=False, changed_data=(*found.changed_data, *ends))
    return found


def _other_ends(
    old: Model, new: Model, time: Duration | None, budget: Budget
) -> Iterator[DataChange]:
    """What differs in the event trees, beside the top events."""
    both = [contents_of(model).definitions for model in (old, new)]
    if not any(own.sequences for own in both):
        return
    from faulttree.model.event_trees.sequences import ends_aside

    for name in dict.fromkeys(name for own in both for name in ends_aside(own)):
        title, hint = f"(end state {name})", f"see --top {name}"
        was, now = ("present" if own.failure(name) else "none" for own in both)
        if was != now:
            yield DataChange(title, was, now)
            continue
        try:
            own = _of_a_top(old, new, name, time, 0, budget, None)
        except (InputError, LimitError) as error:
            yield DataChange(title, "as it was", "not compared", False, error.message)
            continue
        if not own.identical:
            proved = own.witness is not None or any(c.proved for c in own.changed_data)
            yield DataChange(title, "as it was", "changed", proved, hint)


def _of_a_top(
    old: Model,
    new: Model,
    top: str | None,
    time: Duration | None,
    limit: int | None,
    budget: Budget,
    measure: str | None,
) -> Diff:
    before, after = (Study(model, top, time, budget, measure) for model in (old, new))
    check_truncation(before, limit, None, None)
    old_names, new_names = set(before.events), set(after.events)
    names = list(dict.fromkeys([*before.events, *after.events]))
    # Both go into one graph: what they share is built once, and their cut sets share one table.
    graph = Graph(len(names))
    literal = {name: graph.event(number) for number, name in enumerate(names)}
    for study in (before, after):
        graph.roots.append(graph.add_circuit(study.circuit, [literal[e] for e in study.events])[-1])
    graph.roots.append(graph.parity(graph.roots))
    try:
        with budget.share(Share.EXACT_DIAGRAM):
            logic = _by_one_diagram(before, after, graph, names, limit)
        subjects = [_for_figures(study, top) for study in (before, after)]
    except Exhausted:
        from faulttree.analysis.diff.small_sets import by_small_sets

        before, after = (Study(model, top, time, budget, measure) for model in (old, new))
        logic = by_small_sets(before, after, graph.roots[0] == graph.roots[1], limit)
        subjects = []
        for study, share in ((before, Share.EXACT_DIAGRAM), (after, Share.RACE)):
            with budget.share(share):
                subjects.append(with_a_diagram(study) if study.quantified else study)
    equivalent = logic.known and logic.witness is None
    old_spofs, new_spofs = _spof_names(before.circuit), _spof_names(after.circuit)
    with budget.required("the comparison"):
        data = changed_data(before, after, equivalent)
    try:
        results = figures(*subjects)
    except Exhausted as error:
        results = Figures(notes=(f"The results did not fit within {budget.reason(error)}.",))
    if equivalent and not any(change.proved for change in data):
        data += changed_result(results)
    notes = [*results.notes, *logic.notes]
    listed = logic.gained.listed or logic.lost.listed
    if listed and after.quantified and after.time and effective(subjects[1]) != "instant":
        notes.append(f"The cut sets' figures are those at {duration_text(after.time)}.")
    results = results._replace(notes=tuple(notes))
    return Diff(
        old_top=before.top,
        new_top=after.top,
        identical=equivalent and not data,
        equivalent=equivalent,
        logic_known=logic.known,
        witness=logic.witness,
        witness_fails=logic.fails,
        new_spofs=tuple(sorted(new_spofs - old_spofs)),
        removed_spofs=tuple(sorted(old_spofs - new_spofs)),
        new_cut_sets=logic.gained,
        removed_cut_sets=logic.lost,
        new_events=tuple(sorted(new_names - old_names)),
        removed_events=tuple(sorted(old_names - new_names)),
        changed_data=data,
        **results._asdict(),
    )


def _by_one_diagram(
    before: Study, after: Study, graph: Graph, names: list[str], limit: int | None
) -> LogicChange:
    *versions, apart = compile_graph(graph, before.budget)
    witness = apart.fewest_failures()
    for study, compiled in zip((before, after), versions, strict=True):
        _adopt(study, compiled, names)
    if witness is None:
        return LogicChange()
    lost, gained = run_deep(lambda: _exclusive_sets(*versions), len(names), before.budget)
    down = [float(event in witness) for event in range(len(names))]
    return LogicChange(
        tuple(sorted(names[event] for event in witness)),
        "old" if versions[0].state(down, [1 - x for x in down]).failed else "new",
        _change(after, gained, limit),
        _change(before, lost, limit),
    )


def _adopt(study: Study, compiled: Compiled, names: list[str]) -> None:
    """Points a study at the joint diagram. An event that it lacks has no effect on it."""
    laws = dict(zip(study.events, study.laws, strict=True)) if not study.model.qualitative else {}
    study.compiled, study.events = compiled, names
    study.laws = [laws.get(name, NEVER) for name in names]


def _exclusive_sets(old: Compiled, new: Compiled) -> tuple[Family, Family]:
    table = old.compiler.cut_set_table([old.root, new.root])
    return table.only_in(old.root, new.root), table.only_in(new.root, old.root)


def _change(study: Study, family: Family, limit: int | None) -> SetChange:
    sets = list_sets(family, study.events, study.failed if study.quantified else None)
    return SetChange(sum(family.count_by_order().values()), tuple(islice(sets, limit)))


def _spof_names(circuit: Circuit) -> set[str]:
    return {spof.event for spof in find_spofs(circuit)}


def _for_figures(study: Study, top: str | None) -> Study:
    """What follows events in time reads the circuit too, so it needs that circuit's own diagram."""
    if not study.quantified or not (study.is_dependent or any(law.timed for law in study.laws)):
        return study
    return Study(study.model, top, study.time, study.budget, study.asked)
