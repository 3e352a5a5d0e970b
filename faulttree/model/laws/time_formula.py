"""The law of an event whose probability is written as a formula of time."""

from __future__ import annotations

from faulttree.errors import InputError
from faulttree.model.declarations import Attribute
from faulttree.model.laws.basic import Law
from faulttree.model.values import numeric, units
from faulttree.model.values.evaluation import Scope
from faulttree.model.values.numeric import Real, complement
from faulttree.model.values.state import State

_ROUNDING = 1e-14
_COMPARING = ("eq", "df", "lt", "gt", "leq", "geq", "ite")
_JUMPING = (*_COMPARING, "mod", "floor", "ceil", "min", "sin", "cos")
_SLICES = 8760
_PROBES = (1.0, 97.0, 8761.0)


class TimeFormula(Law):
    """Nothing is known of it but its values: not its rate, nor whether it is ever repaired."""

    repaired = opaque = True
    needs_time = "its probability is a formula of time"

    def __init__(self, event: str, attribute: Attribute, scope: Scope) -> None:
        self.event, self.attribute, self.scope = event, attribute, scope
        scope.at(units.HOURS_PER_YEAR).measure(attribute.value, units.PLAIN, attribute.name)
        calls = scope.calls_in(attribute.value)
        self.smooth = not any(call.function in _JUMPING and scope.is_timed(call) for call in calls)

    def state(self, time: Real | None) -> State:
        name, value, _ = self.attribute
        found = self.scope.at(time).quantity(value).value
        if not numeric.everywhere((found >= -_ROUNDING) & (found <= 1 + _ROUNDING)):
            when = f" at {time:g} h" if isinstance(time, float) else " at some time"
            raise InputError(
                f"the {name} of '{self.event}' lies outside 0 to 1{when}", value.location
            )
        found = numeric.minimum(numeric.maximum(found, 0.0), 1.0)
        return (
            State(found, complement(found))
            if name == "probability"
            else State(complement(found), found)
        )

    def frequency(self, time: Real | None) -> Real:
        return float("nan")

    def landmarks(self, horizon: float) -> list[float]:
        from faulttree.model.laws.built_ins import tested

        marks = [horizon / 4**step for step in range(1, 14)]
        if not self.smooth:  # Where it jumps is not known, so all is searched finely.
            marks += [horizon * step / _SLICES for step in range(_SLICES)]
        for call in self.scope.calls_in(self.attribute.value):
            if call.function == "periodic_test" and not any(
                map(self.scope.is_timed, call.args[:-1])
            ):
                marks += tested(
                    *(self.scope.quantity(arg).value for arg in call.args[:-1])
                ).landmarks(horizon)
        return marks

    def signature(self) -> tuple[object, ...]:
        def probe(time: float) -> object:
            try:
                return self.state(time)
            except InputError:
                return None

        return ("formula", *map(probe, _PROBES))

    def identity(self) -> object:
        return id(self)
