"""From the figure at the means of the uncertain values to the mean of the figure."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from faulttree.analysis.check.expectation import Dependence, Expectation
from faulttree.analysis.check.figure import Figure
from faulttree.analysis.check.hoelder import HoelderBound, Terms
from faulttree.analysis.core.measures.measure import effective
from faulttree.analysis.core.study import Study
from faulttree.engine.budget import Exhausted
from faulttree.engine.diagrams.graph import graph_of
from faulttree.errors import InputError, LimitError, listing
from faulttree.model.laws.basic import Lifetime, Repairable

_MOST_SHARED = 3
_STEPS = [0.7**level for level in range(16)]
_FEW = 7
_CLOSE = 1e-4
_SETTLED = 0.1
_ROUNDING = 1e-12
_CHEAP = 20_000_000
"""Evaluations of a node at one time, up to which digits are sought that the verdict needs not."""


def over_the_uncertainty(study: Study, point: Figure, limit: float) -> Figure:
    """``point`` is in the study's measure. The work stops once the side of the limit is clear."""
    dependence = Dependence(study)
    if all(dependence.plain):
        note = "No uncertain value is shared, and the result is linear in each: their means serve."
        return point._replace(notes=(note,))
    shared = listing(dict.fromkeys(draw.owner for draw in dependence.shared), 3)
    unit = "/h" * (study.asked == "frequency" or bool(study.initiators))
    value = f"{'at most ' * (point.upper > point.lower * 1.001)}{point.upper:.6g}{unit}"
    notes = [f"At the means of the uncertain values it would be {value}."]
    notes += [f"Events share the uncertain {shared}."] * bool(shared)
    best, why = None, "the exact diagram did not fit within the limits"
    if _concave(study, dependence):
        best = Figure(0.0, point.upper, ("The uncertain rates at their means give this bound.",))
    for method in (_integrated, _bounded) if study.solved else ():
        try:
            with np.errstate(all="ignore"), study.budget.share(0.7):
                found = method(study, dependence, limit)
        except (LimitError, InputError) as error:
            why = error.message
        except Exhausted:
            why = "the limits of time and memory did not suffice"
        else:
            decided = found.upper <= limit or found.lower > limit
            if best is None or decided or found.upper < best.upper:
                best = found._replace(notes=(*notes, *found.notes))
            if decided:
                break
    if best is None:
        note = (
            f"Its mean over them could not be proved: {why}. 'faulttree uncertainty' estimates it."
        )
        return Figure(0.0, math.inf, (*notes, note), averaged=True)
    return best._replace(averaged=True)


def _concave(study: Study, dependence: Dependence) -> bool:
    """Whether Jensen's inequality makes the figure at the means an upper bound."""
    events = zip(dependence.plain, dependence.linear, study.laws, strict=True)
    return (
        effective(study) != "frequency"
        and all(
            plain or (linear == "rate" and isinstance(law, Lifetime | Repairable))
            for plain, linear, law in events
        )
        and not graph_of(study.circuit).has_negated_events()
    )


def _integrated(study: Study, dependence: Dependence, limit: float) -> Figure:
    if len(dependence.shared) > _MOST_SHARED:
        raise LimitError("too many values are shared")
    return _converged(partial(Expectation, study, dependence, dependence.shared), limit)


def _bounded(study: Study, dependence: Dependence, limit: float) -> Figure:
    if effective(study) == "frequency" and not study.coherent:
        raise LimitError("with negations, the cut sets do not bound the frequency")
    terms = Terms(study, dependence)
    found = _converged(partial(HoelderBound, study, dependence, terms), limit)
    note = "The bound is Hölder's inequality over the cut sets, and may be loose."
    return Figure(0.0, found.upper, (note,))


def _converged(on_grid: Callable[[float], Expectation], limit: float) -> Figure:
    """The error counts as twice the spread of the last three, ever finer grids."""
    values: list[tuple[float, float]] = []
    found = None
    for step in _STEPS:
        try:
            expectation = on_grid(step)
            values.append(expectation.measure(effective(expectation.study)))
        except (LimitError, *Exhausted):
            if found is None:
                raise
            break
        lower, upper = values[-1]
        if not math.isfinite(upper):
            raise LimitError("for some of the values, a law has no value")
        error = 2 * float(np.ptp([low for low, _ in values[-3:]])) + _ROUNDING * upper
        if len(values) < 3 or error > _SETTLED * upper:
            found = None
            continue
        found = Figure(max(0.0, lower - error), upper + error)
        decided = found.upper <= limit or found.lower > limit
        enough = error <= _CLOSE * upper or expectation.cost > _CHEAP or len(values) > _FEW
        if (decided and enough) or error <= 10 * _ROUNDING * upper:
            break
    if found is None:
        raise LimitError("the integral over the uncertain values does not settle")
    return found
