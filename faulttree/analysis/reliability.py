"""``reliability``: how long until the top event first occurs, with repair left out."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from faulttree.analysis.core.measures.curves import Curve, integrate, panels
from faulttree.analysis.core.probability import Kind
from faulttree.analysis.core.results import Result
from faulttree.analysis.core.solving import exactly
from faulttree.analysis.core.study import Duration, Study, budget_of
from faulttree.errors import InputError
from faulttree.model.laws.basic import Lifetime
from faulttree.model.model import Model

MAX_POINTS = 1_000_000

_END_OF_TIME = 1e300


@dataclass(frozen=True)
class Point:
    time_hours: float
    reliability: float
    unreliability: float
    hazard_per_hour: float | None


@dataclass(frozen=True)
class Reliability(Result):
    """R(t), the hazard rate and the MTTF. Without a time, only the MTTF is given."""

    top: str
    time_hours: float | None
    reliability: float | None
    unreliability: float | None
    hazard_per_hour: float | None
    mttf_hours: float | None
    """Infinite if the top event may never occur; None if it is undefined."""
    method: str
    kind: Kind
    assumptions: tuple[str, ...]
    curve: tuple[Point, ...] = ()
    compared: tuple[Reliability, ...] = ()


def reliability(
    model: Model,
    *,
    top: str | None = None,
    time: Duration | None = None,
    points: int | None = None,
    compare: Sequence[str] = (),
    time_limit: Duration | None = None,
    memory_limit: str | int | None = None,
) -> Reliability:
    """``points`` asks for a curve from 0 to the time, or else to three times the MTTF.

    ``compare`` names more gates or events, which get a curve over the same times.
    """
    if points is not None and not 2 <= points <= MAX_POINTS:
        raise InputError(f"a curve takes from 2 to {MAX_POINTS:,} points, not {points}")
    budget = budget_of(time_limit, memory_limit)
    names = [top, *([compare] if isinstance(compare, str) else compare)]
    studies = [Study(model, name, time, budget) for name in names]
    with exactly(studies[0], "reliability"):
        return reliability_of(studies, points)


def reliability_of(studies: Sequence[Study], points: int | None) -> Reliability:
    subjects = [_Subject(study) for study in studies]
    results = [subject.summary() for subject in subjects]
    if points:
        times = np.linspace(0, _end(results), points)
        results = [
            replace(r, curve=s.points(times)) for r, s in zip(results, subjects, strict=True)
        ]
    return replace(results[0], compared=tuple(results[1:]))


def _end(results: Sequence[Reliability]) -> float:
    if results[0].time_hours is not None:
        return results[0].time_hours
    lives = [r.mttf_hours for r in results if r.mttf_hours and math.isfinite(r.mttf_hours)]
    if not lives:
        raise InputError("without a finite MTTF the curve has no end", hint="give one: --time 10y")
    return float(f"{3 * max(lives):.2g}")


class _Subject:
    def __init__(self, study: Study) -> None:
        study.need_probabilities("reliability")
        for name, law in zip(study.events, study.laws, strict=True):
            if law.opaque:
                raise InputError(
                    f"the probability of '{name}' is a formula of time, from which repair cannot "
                    "be taken out",
                    study.contents.definitions.events[name].location,
                    "give it a rate or a life; 'faulttree analyze --time' gives its unavailability",
                )
        self.study = study
        self.laws = [law.without_repair() for law in study.laws]
        self.curve = Curve(study.compiled, self.laws)
        self.monotone = study.rises_with_failures()

    def points(self, times: Sequence[float] | np.typing.NDArray[np.float64]) -> tuple[Point, ...]:
        at = np.asarray(times, dtype=float)
        failed, working, density = self.curve.at(at, slope=True)
        with np.errstate(all="ignore"):
            hazard = np.where(
                (working > 1e-300) & self.monotone, np.maximum(density, 0) / working, np.nan
            )
        rows = np.column_stack([at, working, failed, hazard]).tolist()
        return tuple(Point(t, r, f, None if math.isnan(h) else h) for t, r, f, h in rows)

    def summary(self) -> Reliability:
        study = self.study
        notes = [*study.assumptions(at_a_time=False), "Repair and proof tests are left out."]
        if not all(law.timed for law in self.laws):
            notes.append(
                "An event with only a probability or a guarantee is failed from the start with "
                "that probability, and never fails later."
            )
        if any(isinstance(law, Lifetime) and law.age for law in self.laws):
            notes.append("Aged events may have failed before time 0, so R(0) can be below 1.")
        kind: Kind = "exact"
        if not self.monotone:
            kind = "upper-bound"
            notes.append(
                "With negations the top event can end without a repair. The chance that it is "
                "absent at the time only bounds R(t) from above; the MTTF and hazard are undefined."
            )
        mttf = self.mttf(notes) if self.monotone else None
        now = None if study.time is None else self.points([study.time])[0]
        return Reliability(
            top=study.top,
            time_hours=study.time,
            reliability=now.reliability if now else None,
            unreliability=now.unreliability if now else None,
            hazard_per_hour=now.hazard_per_hour if now else None,
            mttf_hours=mttf,
            method="exact",
            kind="estimate" if study.ignored(None) else kind,
            assumptions=tuple(notes),
        )

    def mttf(self, notes: list[str]) -> float | None:
        if self.study.compiled.constant is not None:
            return 0.0 if self.study.compiled.constant else math.inf
        if not any(law.timed for law in self.laws):
            notes.append("No event has a rate or a life, so the MTTF is undefined.")
            return None
        ends = [
            (1.0, 0.0) if isinstance(law, Lifetime) and law.landmarks(math.inf) else law.state(0.0)
            for law in self.laws
        ]
        if self.study.compiled.possible(*zip(*ends, strict=True)).working:
            notes.append(
                "The top event may never occur, however long one waits: the MTTF is infinite."
            )
            return math.inf
        self.study.budget.stage = "integrating for the MTTF"
        edges = self.curve.landmarks(math.inf)
        if any(t > _END_OF_TIME for law in self.curve.laws for t in law.landmarks(math.inf)):
            notes.append(
                "A life reaches beyond the range of floating-point numbers; no MTTF is given."
            )
            return None
        if not edges:
            return 0.0
        # Many events in series fail long before any one of them would.
        start = edges[0] / len(self.laws) / 4
        return integrate(lambda times: self.curve.at(times)[1], panels([start, *edges]))
