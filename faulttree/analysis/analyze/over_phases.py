"""``analyze`` for a model with an alignment: each phase, and their weighted mean."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from faulttree.analysis.analyze.analyze import Analysis, PhaseResult
from faulttree.analysis.core.plant.phases import phases_of
from faulttree.analysis.core.probability import Probability
from faulttree.model.model import Model


def over_phases(model: Model, analysed: Callable[[Model], Analysis]) -> Analysis:
    found = [(phase, analysed(own)) for phase, own in phases_of(model)]
    longest, main = max(found, key=lambda pair: pair[0].fraction)
    figures = [(phase.fraction, own.probability) for phase, own in found if own.probability]
    spofs = {spof.event: spof for _, own in found for spof in own.spofs}
    worst = {spof.event: spof for _, own in found for spof in own.worst_spofs}
    note = (
        f"The figure is the mean over the phases of {longest.alignment}. A SPOF is one in any "
        f"phase, and the cut sets are those of {longest.name}."
    )
    return replace(
        main,
        probability=_mean(figures, note) if len(figures) == len(found) else None,
        approximations=(),
        spofs=tuple(spofs[name] for name in sorted(spofs)),
        worst_spofs=tuple(worst.values()),
        occurs=main.occurs if len({own.occurs for _, own in found}) == 1 else "sometimes",
        frequency=None,
        mission=None,
        notes=(),
        phases=tuple(
            PhaseResult(phase.name, phase.fraction, own.probability, own.spofs, own.cut_sets)
            for phase, own in found
        ),
    )


def _mean(figures: Sequence[tuple[float, Probability]], note: str) -> Probability:
    def weighted(field: str) -> float | None:
        values = [(share, getattr(figure, field)) for share, figure in figures]
        return None if any(v is None for _, v in values) else math.fsum(s * v for s, v in values)

    first, kinds = figures[0][1], {figure.kind for _, figure in figures}
    common = (x for x in first.assumptions if all(x in own.assumptions for _, own in figures))
    return replace(
        first,
        value=weighted("value") or 0.0,
        availability=weighted("availability") or 0.0,
        lower=weighted("lower"),
        upper=weighted("upper"),
        kind=first.kind if len(kinds) == 1 else "estimate" if "estimate" in kinds else "bounds",
        time_hours=first.time_hours and first.time_hours / figures[0][0],
        relative_error=None,
        assumptions=(*common, note),
    )
