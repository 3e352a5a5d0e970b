"""What ``analyze`` adds for laws with time: how often the top event occurs, its mean and peak."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from faulttree.analysis.core.measures import sil
from faulttree.analysis.core.measures.measure import measured, rate_at, rises_and_falls
from faulttree.analysis.core.probability import Kind
from faulttree.analysis.core.solving import Share, attempt
from faulttree.analysis.core.study import Study
from faulttree.engine.budget import Exhausted
from faulttree.errors import LimitError
from faulttree.model.values.numeric import divide
from faulttree.model.values.units import HOURS_PER_YEAR

_MOST_SUBSYSTEMS = 20
_MOST_NODES_FOR_SUBSYSTEMS = 1000
_MOST_PLOTTED_EDGES = 4000


@dataclass(frozen=True)
class Frequency:
    """How often the top event begins: in the long run, or if there is none at ``time_hours``."""

    per_hour: float
    per_year: float
    mean_up_hours: float | None
    mean_down_hours: float | None
    time_hours: float | None
    kind: Kind


@dataclass(frozen=True)
class Subsystem:
    """An input of the OR at the top of a safety function."""

    name: str
    mean_unavailability: float
    share: float | None
    """Of the sum over the subsystems."""
    mean_frequency_per_hour: float | None


@dataclass(frozen=True)
class Mission:
    """The top event from time 0 to the end of the mission."""

    hours: float
    mean_unavailability: float
    kind: Kind
    pfd_avg: float | None
    """The same figure, if there are proof-tested events."""
    sil: int | None
    """The band of IEC 61508 for low demand in which ``pfd_avg`` is proved to lie; 0 for none."""
    peak_unavailability: float = 1.0
    """No value at any time is higher, unless ``peak_kind`` is an estimate."""
    peak_kind: Kind = "upper-bound"
    peak_time_hours: float = 0.0
    mean_frequency_per_hour: float | None = None
    frequency_kind: Kind | None = None
    sil_high_demand: int | None = None
    rises_and_falls: bool = False
    subsystems: tuple[Subsystem, ...] = ()
    curve: tuple[tuple[float, float], ...] = ()
    """Hours and the unavailability then, if points were asked for."""


def frequency(study: Study, notes: list[str]) -> Frequency | None:
    if not study.has_repair() or any(law.opaque for law in study.laws):
        return None
    if not study.rises_with_failures():
        notes.append("No failure frequency is given: with negations, a repair can cause an outage.")
        return None
    long_run = all(law.has_long_run for law in study.laws)
    time = None if long_run else study.time
    total, (down, up), kind, own = rate_at(study, time)
    notes += own + ["The mean up and down times are then only upper bounds."] * (
        long_run and bool(own)
    )
    mean_up, mean_down = (divide(share, total) if long_run else None for share in (up, down))
    return Frequency(total, total * HOURS_PER_YEAR, mean_up, mean_down, time, kind)


def mission(study: Study, notes: list[str], points: int | None = None) -> Mission | None:
    if not study.time or not any(law.timed for law in study.laws):
        return None
    from faulttree.analysis.core.measures.profile import profile_of

    try:
        mean, peak = measured(study, "mean"), measured(study, "peak")
        rate = measured(study, "frequency") if study.has_frequency() else None
        curve = _curve(study, points) if points else ()
    except (LimitError, *Exhausted) as error:
        reason = (
            error.message if isinstance(error, LimitError) else f"of {study.budget.reason(error)}"
        )
        notes.append(f"No mean over the mission is given, because {reason}.")
        return None
    said = {*study.assumptions(), *notes}
    notes += [x for figure in (mean, rate) if figure for x in figure.assumptions if x not in said]
    found = Mission(
        hours=study.time,
        mean_unavailability=mean.value,
        kind=mean.kind,
        pfd_avg=None,
        sil=None,
        peak_unavailability=peak.value,
        peak_kind=peak.kind,
        peak_time_hours=profile_of(study).peak.time,
        mean_frequency_per_hour=rate.value if rate else None,
        frequency_kind=rate.kind if rate else None,
        rises_and_falls=rises_and_falls(study),
        curve=curve,
    )
    if not sil.is_tested(study):
        return found
    band = sil.sil_of(study, mean)
    if band is None:
        notes.append(f"No SIL band is given: {sil.unproved(study) or 'the mean is not proved'}.")
    else:
        notes.append("A SIL band is that of the figure alone; IEC 61508 asks for more than this.")
    return replace(
        found,
        pfd_avg=mean.value,
        sil=band,
        sil_high_demand=sil.sil_of(study, rate) if rate else None,
        subsystems=_subsystems(study),
    )


def _curve(study: Study, points: int) -> tuple[tuple[float, float], ...]:
    """Even steps, and both sides of every landmark, so that no tooth of the curve is blunted."""
    import numpy as np

    from faulttree.analysis.core.measures.profile import profile_of

    profile = profile_of(study)
    edges = profile.edges[1:-1] if len(profile.edges) < _MOST_PLOTTED_EDGES else np.empty(0)
    even = np.linspace(0, profile.hours, points)
    times = np.unique(np.concatenate([even, edges, edges * (1 + 1e-12), [profile.peak.time]]))
    return tuple(zip(times.tolist(), profile.curve.at(times)[0].tolist(), strict=True))


def _subsystems(study: Study) -> tuple[Subsystem, ...]:
    from faulttree.analysis.core.measures.gates import compiled_gates, gate_figures
    from faulttree.model.logic.signs import written

    nodes = study.circuit.nodes
    top = nodes[-1]
    while top.is_or and len(top.args) == 1:
        top = nodes[top.args[0]]
    few = len(top.args) <= _MOST_SUBSYSTEMS and len(nodes) <= _MOST_NODES_FOR_SUBSYSTEMS
    few = few and all(nodes[arg].name.isprintable() and nodes[arg].owner for arg in top.args)
    if not top.is_or or not few or top.name in study.contents.definitions.own_failures:
        return ()
    means: dict[int, float] = {}
    rates: dict[int, float] = {}
    with attempt(study, Share.SUBSYSTEMS):
        gates = compiled_gates(study, top.args)
        means = gate_figures(study, gates, "mean")
        rates = gate_figures(study, gates, "frequency") if study.has_frequency() else {}
    if not means.keys() >= set(top.args):
        return ()
    total = math.fsum(means.values())
    return tuple(
        Subsystem(
            nodes[arg].name or written(study.circuit, arg),
            means[arg],
            means[arg] / total if total else None,
            rates.get(arg),
        )
        for arg in top.args
    )
