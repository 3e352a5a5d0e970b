"""Many settings of the data at once: the laws take arrays, and the diagram takes a batch."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from faulttree.analysis.core.study import Study
from faulttree.engine.diagrams.batch import Array, Evaluator
from faulttree.errors import InputError
from faulttree.model.declarations import Event, Parameter
from faulttree.model.laws.attributes import law_of
from faulttree.model.structure.what_if import change_of, changed
from faulttree.model.values.evaluation import Scope
from faulttree.model.values.expressions import Name, Value, names
from faulttree.model.values.functions import Quantity
from faulttree.model.values.numeric import Real


class _Swept(Scope):
    def __init__(self, parameters: Mapping[str, Parameter], given: Mapping[str, Quantity]) -> None:
        self.given = given
        super().__init__(parameters)

    def quantity(self, value: Value) -> Quantity:
        if isinstance(value, Name) and value.name in self.given:
            return self.given[value.name]
        return super().quantity(value)

    def within(self, value: Real, low: float, high: float, event: str) -> Real:
        if not np.all((low <= value) & (value <= high)):
            raise InputError(f"a value of '{event}' is out of range")
        return value


def sweep(study: Study, rows: Sequence[Mapping[str, object]]) -> Array | None:
    """The chances of being failed and of working at the instant, by row.

    None if the rows must be taken one by one, as they must for an error to name its row.
    """
    scope, given = Scope({}), {}
    for name in rows[0]:
        values = [change_of(name, row[name]) for row in rows]
        found = [scope.quantity(value) for value in values if not isinstance(value, bool)]
        if len(found) < len(rows) or len({one.dimension for one in found}) > 1:
            return None
        given[f"\0{name}"] = Quantity(np.array([one.value for one in found]), found[0].dimension)
    own = study.contents.declared
    if own.common_causes or own.dynamic:  # These need more than laws and a diagram.
        return None
    own = changed(study.contents, {name[1:]: Name(name) for name in given})
    moved = set(given)
    while more := {
        p.name for p in own.parameters.values() if p.name not in moved and _uses([p.value], moved)
    }:
        moved |= more
    if _uses(
        [item.value for setting in own.settings.values() for item in setting.attributes], moved
    ):
        return None
    distinct: dict[object, tuple[int, Event]] = {}
    numbers = []
    for event, law in zip(map(own.events.__getitem__, study.events), study.laws, strict=True):
        varies = _uses([item.value for item in event.all_attributes], moved)
        key = (id(event.attributes), id(event.modes)) if varies else law.signature()
        numbers.append(distinct.setdefault(key, (len(distinct), event))[0])

    def inputs(chunk: slice) -> Array:
        part = {name: Quantity(q.value[chunk], q.dimension) for name, q in given.items()}
        values = np.empty((2, len(distinct), len(rows[chunk])))
        with np.errstate(all="ignore"):
            swept = _Swept(own.parameters, part)
            for row, event in distinct.values():
                values[0, row], values[1, row] = law_of(event, swept).state(study.time)
        return values

    try:
        result = Evaluator(study.compiled, numbers).evaluate(len(rows), 2, inputs)
    except InputError:
        return None
    return result if np.isfinite(result).all() and (result[0] > 1e-300).all() else None


def _uses(values: Sequence[Value], wanted: set[str]) -> bool:
    return any(name.name in wanted for value in values for name in names(value))
