"""Reads back the laws that take several built-ins: staggered tests and safety devices.

Each is taken for its law only if the expression has exactly that shape. Any other stays a formula.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from faulttree.formats.openpsa.elements import body
from faulttree.formats.xml_tree import Element
from faulttree.model.declarations import Attribute
from faulttree.model.laws.devices import split
from faulttree.model.values.distribution_calls import is_uncertain
from faulttree.model.values.expressions import Call, Value, call, moved

Data: TypeAlias = tuple[Attribute, ...]
Given: TypeAlias = dict[str, Value]


def composed_law(element: Element, simple: Callable[[Element], Data]) -> Data:
    """``simple`` reads one built-in, and gives anything else as a probability."""

    def read(part: Element) -> Given:
        if part.tag == "min" and (found := _staggered([read(one) for one in body(part)])):
            return found
        return {item.name: item.value for item in simple(part)}

    product = _taken_from_one(element)
    factors = body(product) if product and product.tag == "mul" else []
    parts = [read(part) for factor in factors if (part := _taken_from_one(factor))]
    given = (len(parts) == len(factors) > 1 and _device(parts)) or read(element)
    return tuple(Attribute(name, value, element.location) for name, value in given.items())


def _taken_from_one(element: Element) -> Element | None:
    args = body(element) if element.tag == "sub" else []
    one = len(args) == 2 and args[0].tag == "float" and args[0].attributes.get("value") == "1"
    return args[1] if one else None


def _shape(given: Given, but: str = "") -> Given:
    return {name: moved(value, None) for name, value in given.items() if name != but}


def _staggered(series: list[Given]) -> Given | None:
    if len(series) < 2 or series[0].keys() != {"rate", "test_interval", "first_test"}:
        return None
    first = series[0]
    alike = all(_shape(one, "first_test") == _shape(first, "first_test") for one in series)
    if not alike or any(is_uncertain(value) for one in series for value in one.values()):
        return None
    times = [one["first_test"] for one in series]
    return first | {"first_test": call("list", times, times[0].location)}


def _device(parts: list[Given]) -> Given | None:
    """Takes the device's data from its parts, and checks that they give these parts again."""
    rates = [part.get("rate") for part in parts]
    per_hour = [rate for rate in rates if isinstance(rate, Call) and rate.function == "/"]
    if len(per_hour) < len(parts):
        return None
    # A part's rate is read as (whole * share)/h, so the shares are found in the plain number.
    plain = [part | {"rate": rate.args[0]} for part, rate in zip(parts, per_hour, strict=True)]
    given: Given = {name: value for part in reversed(plain) for name, value in part.items()}
    detected = "test_interval" not in plain[0]
    coverages = ["diagnostic_coverage"] * detected + ["test_coverage"] * (len(parts) > 1 + detected)
    for index, (name, part) in enumerate(zip(coverages, plain, strict=False)):
        rate = part["rate"]
        if not isinstance(rate, Call) or rate.function != "*" or len(rate.args) != 2:
            return None
        given[name] = rate.args[1]
        if index == 0:
            given["rate"] = rate.args[0]
    again = split([Attribute(name, value) for name, value in given.items()]).values()
    expected = [_shape({item.name: item.value for item in part}) for part in again]
    repeated = (value for name, value in given.items() if name != "first_test")
    if expected != list(map(_shape, plain)) or any(map(is_uncertain, repeated)):
        return None
    return given | {"rate": call("/", (given["rate"], per_hour[0].args[1]), per_hour[0].location)}
