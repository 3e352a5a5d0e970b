"""What a change did to the result: in the measure asked for, and in the mean where it matters."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from faulttree.analysis.core.measures.measure import measured, quantitative, rises_and_falls
from faulttree.analysis.core.measures.sil import LIMITS, is_tested, sil_of, unproved
from faulttree.analysis.core.probability import Probability
from faulttree.analysis.core.study import Study
from faulttree.analysis.diff.changes import DataChange
from faulttree.errors import InputError, LimitError

_ROUNDING = 1e-12
# The mean is an integral, so a smaller change of it has no direction that can be trusted.
_LEAST_CHANGE = 1e-9


class Figures(NamedTuple):
    """The fields of ``Diff`` that have these names."""

    old_probability: Probability | None = None
    new_probability: Probability | None = None
    relative_change: float | None = None
    old_mean: Probability | None = None
    new_mean: Probability | None = None
    relative_mean_change: float | None = None
    directions_disagree: bool = False
    proof_tested: bool = False
    old_sil: int | None = None
    new_sil: int | None = None
    notes: tuple[str, ...] = ()


def figures(before: Study, after: Study) -> Figures:
    both = before, after
    own = [measured(study) if study.quantified else None for study in both]
    one_measure = (before.asked or "instant") == (after.asked or "instant")
    notes = [*_missing(both)]
    if all(own) and not one_measure:
        notes.append("The models ask for different measures; choose one with --measure.")
    means: list[Probability | None] = [None, None]
    if all(own) and not (before.asked and after.asked) and any(map(rises_and_falls, both)):
        try:
            with before.budget.required("the mean"):
                means = [measured(study, "mean") for study in both]
        except (InputError, LimitError) as error:
            notes.append(f"The result rises and falls, but has no mean: {error.message}.")
    change = _change(*own) if one_measure else None
    mean_change = _change(*means)
    leading = [
        (study, mean or figure) for study, mean, figure in zip(both, means, own, strict=True)
    ]
    sils = [sil_of(study, figure) if figure else None for study, figure in leading]
    for side, (study, figure) in zip(("old", "new"), leading, strict=True):
        if figure and figure.measure in LIMITS and is_tested(study) and (why := unproved(study)):
            notes.append(f"The {side} model has no SIL band: {why}.")
        if figure:
            notes += [*study.premises(), *quantitative(study).ignored(study.time)]
    return Figures(
        old_probability=own[0],
        new_probability=own[1],
        relative_change=change,
        old_mean=means[0],
        new_mean=means[1],
        relative_mean_change=mean_change,
        directions_disagree=_direction(change) * _direction(mean_change) < 0,
        proof_tested=all(study.quantified and is_tested(study) for study in both),
        old_sil=sils[0],
        new_sil=sils[1],
        notes=tuple(dict.fromkeys(notes)),
    )


def changed_result(found: Figures) -> tuple[DataChange, ...]:
    """Exact results that differ prove a difference, where the structure did not."""
    old, new = found.old_probability, found.new_probability
    if old and new and old.kind == new.kind == "exact" and _direction(found.relative_change):
        return (DataChange("(result)", f"{old.value:.6g}", f"{new.value:.6g}"),)
    return ()


def _missing(both: Sequence[Study]) -> Iterator[str]:
    if any(not study.quantified and not study.model.qualitative for study in both):
        yield "The results can be compared only at a time; add for example --time 1y."


def _change(old: Probability | None, new: Probability | None) -> float | None:
    if old is None or new is None:
        return None
    if "bounds" in (old.kind, new.kind) and max(old.lower or 0, new.lower or 0) <= min(
        old.value, new.value
    ):
        return None  # The two ranges overlap, so not even the direction is known.
    if math.isclose(old.value, new.value, rel_tol=_ROUNDING):
        return 0.0
    return new.value / old.value - 1 if old.value else math.inf


def _direction(change: float | None) -> int:
    return 0 if change is None else (change > _LEAST_CHANGE) - (change < -_LEAST_CHANGE)
