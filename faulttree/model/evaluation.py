"""The numbers that expressions stand for, with their units checked."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import pairwise

from faulttree.errors import InputError, suggest
from faulttree.model import functions, units
from faulttree.model.declarations import Parameter
from faulttree.model.functions import Quantity
from faulttree.model.numeric import Real
from faulttree.model.ordering import dependency_order
from faulttree.model.values import Call, Name, Number, Value, names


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
                "write it without a unit of time",
            )
        return found.value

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
