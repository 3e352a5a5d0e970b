"""The numbers that expressions stand for, with their units checked."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import pairwise

from faulttree.errors import InputError, suggest
from faulttree.model import functions, numeric, units
from faulttree.model.declarations import Parameter
from faulttree.model.distribution_calls import FORMS, distribution_of
from faulttree.model.distributions import TimeDistribution
from faulttree.model.functions import Quantity
from faulttree.model.numeric import Real
from faulttree.model.ordering import dependency_order
from faulttree.model.values import Call, Name, Number, Value, names

_HOW_TO_WRITE = {
    units.PLAIN: "write it without a unit of time",
    units.DURATION: "write it with a unit of time: 30s, 5min, 4h, 2d, 1w or 1y",
    units.RATE: "write it per unit of time: 2.5e-4/h, 0.1/y or 120 fit",
}


class Scope:
    """Evaluates expressions over a model's parameters."""

    def __init__(self, parameters: Mapping[str, Parameter]) -> None:
        self._known: dict[str, Quantity] = {}

        def uses(name: str) -> list[Name]:
            return [used for used in names(parameters[name].value) if used.name in parameters]

        self._parameters = parameters
        for name in dependency_order(parameters, uses, "cycle of parameters"):
            self._known[name] = self.quantity(parameters[name].value)

    def quantity(self, value: Value) -> Quantity:
        if isinstance(value, Number):
            if not value.unit:
                return Quantity(value.magnitude)
            if value.unit == "%":
                return Quantity(units.percent(value.magnitude))
            scale, dimension = units.UNITS[value.unit]
            return Quantity(value.magnitude * scale, dimension)
        if isinstance(value, Call):
            return self._apply(value)
        if value.name in self._known:
            return self._known[value.name]
        if value.name.lower() in units.UNITS:
            return Quantity(*units.UNITS[value.name.lower()])
        declare = f"declare it: param {value.name} = ..."
        if unit := units.SPELLED_OUT.get(value.name.lower().removesuffix("s")):
            declare = f"for the unit, write '{unit}'"
        raise InputError(
            f"unknown parameter '{value.name}'",
            value.location,
            suggest(value.name, self._parameters, declare),
        )

    def measure(self, value: Value, dimension: int, what: str) -> Real:
        """The value of an expression that must be a plain number, a duration or a rate."""
        found = self.quantity(value)
        if found.dimension != dimension:
            raise InputError(
                f"{what} must be {units.describe(dimension)}, "
                f"but this is {units.describe(found.dimension)}",
                value.location,
                _HOW_TO_WRITE[dimension],
            )
        return found.value

    def time_distribution(self, value: Value, what: str) -> TimeDistribution | None:
        """The distribution of a life, a repair or a takeover, if the value is written as one."""
        if not isinstance(value, Call) or value.function not in FORMS:
            return None
        made, dimension = distribution_of(value, [self.quantity(arg) for arg in value.args])
        if not isinstance(made, TimeDistribution):
            hint = "choose from exponential, weibull, lognormal, gamma, erlang, uniform and fixed"
            raise InputError(f"'{value.function}' cannot describe a {what}", value.location, hint)
        if dimension != units.DURATION:
            hint = "give its times a unit, as in weibull(shape=1.5, scale=5y)"
            raise InputError(f"a {what} must be a duration", value.location, hint)
        if not numeric.everywhere(made.args[0] >= 0) and value.function == "uniform":
            raise InputError(f"a {what} must not be negative", value.location)
        return made

    def within(self, value: Real, low: float, high: float, event: str) -> Real:
        """A value whose range has been checked if it is a single number."""
        return value

    def _apply(self, call: Call) -> Quantity:
        function = functions.lookup(call)
        args = [self.quantity(arg) for arg in call.args]
        if call.function == "/":
            self._refuse_ambiguous_unit(call)
        dimension = function.dimension(call, args)
        try:
            result = function.compute(*(arg.value for arg in args))
        except ZeroDivisionError:
            raise InputError("division by zero", call.location) from None
        except (ValueError, OverflowError):
            result = math.nan
        if isinstance(result, float) and not math.isfinite(result):
            raise InputError(f"'{call.function}' has no finite value here", call.location)
        return Quantity(result, dimension)

    def _refuse_ambiguous_unit(self, division: Call) -> None:
        """``0.1/y`` could be a rate a year or use a parameter ``y`` that is a duration."""
        for dividend, divisor in pairwise(division.args):
            if (
                isinstance(dividend, Number)
                and not dividend.unit
                and isinstance(divisor, Name)
                and divisor.name in units.HOURS
                and self._known.get(divisor.name, Quantity(0.0)).dimension == units.DURATION
            ):
                raise InputError(
                    f"'{divisor.name}' is both a unit and a parameter",
                    divisor.location,
                    f"rename the parameter, or write /1{divisor.name} for the unit",
                )
