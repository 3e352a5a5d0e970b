"""All the analyses that go into a report, from one compiled diagram."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from faulttree.analysis.analyze.analyze import Analysis, overview
from faulttree.analysis.analyze.ranking import worst_first
from faulttree.analysis.core.measures.measure import leading, measured
from faulttree.analysis.core.probability import Probability
from faulttree.analysis.core.propagation import Propagation
from faulttree.analysis.core.solving import Share, Wanted, attempt
from faulttree.analysis.core.spofs import Spof
from faulttree.analysis.core.study import Study
from faulttree.analysis.draw import Sketch, sketch
from faulttree.analysis.explain.explain import Explanation, explain_spof
from faulttree.analysis.importance.importance import Importance, rank_events
from faulttree.analysis.sequences.picture import Picture, picture_of
from faulttree.analysis.sla.sla import ServiceLevel, service_level
from faulttree.engine.budget import Exhausted
from faulttree.errors import FaultTreeError, LimitError

if TYPE_CHECKING:
    from faulttree.analysis.reliability import Reliability

T = TypeVar("T")

_EXPLAINED = 20
_DRAWN = 3000
_POINTS = 241
# Gates are lit for as many cut sets as this many evaluations of a node allow.
_LIGHTING_EFFORT = 1_000_000


@dataclass(frozen=True)
class Dossier:
    analysis: Analysis
    sketch: Sketch
    failing: list[list[int]]
    """For each listed cut set, the drawn nodes that fail with it."""
    explanations: dict[str, Explanation]
    importance: Importance | None
    reliability: Reliability | None
    service_level: ServiceLevel | None
    omissions: list[str]
    instant: Probability | None
    """The value at the end, if the report leads with another measure."""
    spofs: list[Spof]
    """The worst first."""
    event_trees: list[Picture]
    """Those that lead to the top."""


def _picture(study: Study, name: str) -> Picture:
    time = study.time and study.time / study.contents.definitions.time_share
    return picture_of(
        study.model, name, time, max(study.budget.remaining(), 0.1), study.budget.memory
    )


def dossier(study: Study, limit: int) -> Dossier:
    omissions = []

    def optional(what: str, compute: Callable[[], T]) -> T | None:
        try:
            if study.solved:
                with study.budget.share(Share.SECTION_OF_A_REPORT):
                    return compute()
            omissions.append(f"{what} is left out: it needs the exact diagram.")
        except FaultTreeError as error:
            omissions.append(f"{what} is left out: {error.message}.")
        except Exhausted as error:
            omissions.append(
                f"{what} is left out: it did not fit within {study.budget.reason(error)}."
            )
        return None

    with study.budget.share(Share.HEAD_OF_A_REPORT):
        if not study.asked and leading(study) == "mean":
            with attempt(study, Share.EXACT_DIAGRAM), suppress(LimitError):
                measured(study, "mean")
                study.asked = "mean"
        analysis = overview(study, Wanted(cut_sets=True), limit, points=_POINTS)
    laws = [] if study.model.qualitative else study.laws
    importance = curve = level = None
    if study.quantified:
        importance = optional("Importance", lambda: rank_events(study))
    if any(law.timed for law in laws) and not study.initiators:
        from faulttree.analysis.reliability import reliability_of

        curve = optional("The curve over time", lambda: reliability_of([study], 121))
    serviceable = any(law.repaired or law.guarantee for law in laws)
    if serviceable and all(law.has_long_run for law in laws):
        level = optional("The service level", lambda: service_level(study))
    named = {node.name for node in study.circuit.nodes}
    trees = dict.fromkeys(s.tree for s in study.contents.definitions.sequences if s.gate in named)
    pictures = [
        optional(f"The event tree {name}", partial(_picture, study, name)) for name in trees
    ]
    flow = Propagation(study.circuit)
    by_name = {spof.event: spof for spof in analysis.spofs}
    spofs = [by_name[own.event] for own in worst_first(study, analysis.spofs, None)]
    ranked = sorted(spofs, key=lambda spof: not spof.hidden)[:_EXPLAINED]
    explanations = {spof.event: explain_spof(study, flow, spof, 3) for spof in ranked}
    drawing = sketch(study, None, _DRAWN, analysis.spofs)
    drawn = {item.node for item in drawing.items}
    drawn.update(
        arg for node in list(drawn) if flow.nodes[node].topology for arg in flow.nodes[node].args
    )
    number = {name: index for index, name in enumerate(study.events)}
    failing = []
    for index, found in enumerate(analysis.cut_sets.listed if analysis.cut_sets else ()):
        events = {number[name] for name in found.events}
        if index * len(flow.nodes) < _LIGHTING_EFFORT:
            values = flow.values(events)
            failing.append(sorted(node for node in drawn if values[node]))
        else:
            failing.append(sorted([flow.root, *(flow.event_nodes[event] for event in events)]))
    instant = measured(study, "instant") if study.quantified and study.solved else None
    if analysis.probability and instant and instant.measure == analysis.probability.measure:
        instant = None
    return Dossier(
        analysis,
        drawing,
        failing,
        explanations,
        importance,
        curve,
        level,
        omissions,
        instant,
        spofs,
        list(filter(None, pictures)),
    )
