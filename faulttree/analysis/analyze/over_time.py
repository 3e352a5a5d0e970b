"""What ``analyze`` adds for laws with time: how often the top event occurs, and its mean."""

from __future__ import annotations

import math
from dataclasses import dataclass

from faulttree.analysis.core.probability import Kind
from faulttree.analysis.core.study import Study
from faulttree.engine.budget import Exhausted
from faulttree.errors import LimitError, listing
from faulttree.model.values.numeric import divide
from faulttree.model.values.units import HOURS_PER_YEAR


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
class Mission:
    """The unavailability averaged from time 0 to the end of the mission."""

    hours: float
    mean_unavailability: float
    kind: Kind
    pfd_avg: float | None
    """The same figure, if there are proof-tested events."""
    sil: int | None
    """The band of IEC 61508 for low demand in which ``pfd_avg`` lies; 0 for none."""


def frequency(study: Study, notes: list[str]) -> Frequency | None:
    """The sum over the events of Birnbaum importance times their own frequency."""
    if not study.has_repair() or any(law.opaque for law in study.laws):
        return None
    if not study.rises_with_failures():
        notes.append("No failure frequency is given: with negations, a repair can cause an outage.")
        return None
    long_run = all(law.has_long_run for law in study.laws)
    time = None if long_run else study.time
    failed, working = zip(*(law.state(time) for law in study.laws), strict=True)
    influences = study.compiled.influences(failed, working)
    pairs = zip(study.events, study.laws, influences, strict=True)
    relevant = [(name, law, found.birnbaum) for name, law, found in pairs if found.birnbaum]
    total = max(0.0, math.fsum(birnbaum * law.frequency(time) for _, law, birnbaum in relevant))
    kind: Kind = "exact"
    if timeless := [name for name, law, _ in relevant if not law.timed and law.state(None).failed]:
        kind = "lower-bound"
        notes.append(
            f"The frequency counts no outage begun by {listing(timeless, 3)}, for want of a "
            "repair time; the mean up and down times are then only upper bounds."
        )
    if study.ignored(time):
        kind = "estimate"
    down, up = study.compiled.state(failed, working)
    mean_up, mean_down = (divide(share, total) if long_run else None for share in (up, down))
    return Frequency(total, total * HOURS_PER_YEAR, mean_up, mean_down, time, kind)


def mission(study: Study, notes: list[str]) -> Mission | None:
    if not study.time or not any(law.timed for law in study.laws):
        return None
    from faulttree.analysis.core.curves import Curve, mean_unavailability
    from faulttree.model.laws.proof_tests import ProofTested

    study.budget.stage = "averaging over the mission"
    curve = Curve(study.compiled, study.laws)
    try:
        mean = mean_unavailability(curve, 0.0, study.time)
    except (LimitError, *Exhausted) as error:
        reason = (
            error.message if isinstance(error, LimitError) else f"of {study.budget.reason(error)}"
        )
        notes.append(f"No mean over the mission is given, because {reason}.")
        return None
    kind: Kind = "estimate" if study.ignored(study.time) else "exact"
    if not all(law.smooth for law in study.laws):
        kind = "estimate"
        notes.append("A formula of time can jump, and the mean may miss a very short spell.")
    if not any(isinstance(law, ProofTested) for law in study.laws):
        return Mission(study.time, mean, kind, None, None)
    notes.append(
        "The SIL band is that of the PFDavg alone; IEC 61508 asks for more than this figure."
    )
    return Mission(
        study.time, mean, kind, mean, sum(mean < limit for limit in (1e-1, 1e-2, 1e-3, 1e-4))
    )
