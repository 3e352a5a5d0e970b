"""Checks of arguments: the ranges of the built-ins, and where SCRAM and the standard disagree.

An argument may rest on parameters, so it is kept until all of them are read.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from faulttree.errors import InputError, Location, Notice, Problems
from faulttree.formats.xml_tree import Element
from faulttree.model.declarations import Parameter
from faulttree.model.values.evaluation import Scope
from faulttree.model.values.expressions import Number, Value


class _Range(NamedTuple):
    words: str
    holds: Callable[[float], bool]


_AMOUNT = _Range("0 or more", lambda x: x >= 0)
_POSITIVE = _Range("above 0", lambda x: x > 0)
_SHARE = _Range("between 0 and 1", lambda x: 0 <= x <= 1)
_ANY = _Range("a number", lambda x: True)

_RATE, _REPAIR, _TIME = ("failure rate", _AMOUNT), ("repair rate", _AMOUNT), ("time", _AMOUNT)
_TESTS = (("test interval", _POSITIVE), ("time of the first test", _AMOUNT))
_SIGNATURES = {
    ("exponential", 2): (_RATE, _TIME),
    ("GLM", 4): (("probability on demand", _SHARE), _RATE, _REPAIR, _TIME),
    ("Weibull", 4): (("scale", _POSITIVE), ("shape", _POSITIVE), ("shift", _AMOUNT), _TIME),
    ("periodic-test", 4): (_RATE, *_TESTS, _TIME),
    ("periodic-test", 5): (_RATE, _REPAIR, *_TESTS, _TIME),
    ("periodic-test", 11): (
        _RATE,
        ("failure rate under test", _AMOUNT),
        _REPAIR,
        *_TESTS,
        ("probability of failure by a test", _SHARE),
        ("test duration", _AMOUNT),
        ("availability under test", _ANY),
        ("test coverage", _SHARE),
        ("probability of a bad restart", _SHARE),
        _TIME,
    ),
}


class Arguments:
    def __init__(self) -> None:
        self._kept: dict[Element, Sequence[Value]] = {}

    def note(self, element: Element, args: Sequence[Value]) -> None:
        """Takes any element's arguments; those of a histogram are its bounds, then its bins'."""
        if element.tag in ("histogram", "mod") or (element.tag, len(args)) in _SIGNATURES:
            self._kept[element] = args

    def check(
        self, parameters: Iterable[Parameter], notices: list[Notice], problems: Problems
    ) -> None:
        if not self._kept:
            return
        try:
            scope = Scope({parameter.name: parameter for parameter in parameters})
        except InputError as error:
            problems.add(error)
            return
        for element, args in self._kept.items():
            numbers = [_fixed_number(arg, scope) for arg in args]
            if element.tag == "histogram":
                notices += _histogram(numbers, element.location)
            elif element.tag == "mod":
                notices += _mod(numbers, element.location)
            else:
                for error_found in _out_of_range(element, args, numbers):
                    problems.add(error_found)


def _fixed_number(value: Value, scope: Scope) -> float | None:
    """None if it changes with the time, or has an error, which the model reports."""
    if isinstance(value, Number):
        return value.magnitude
    try:
        return None if scope.is_timed(value) else float(scope.quantity(value).value)
    except InputError:
        return None


def _out_of_range(
    element: Element, args: Sequence[Value], numbers: Sequence[float | None]
) -> Iterable[InputError]:
    signature = _SIGNATURES[element.tag, len(args)]
    for (what, allowed), arg, number in zip(signature, args, numbers, strict=True):
        if number is not None and not allowed.holds(number):
            message = f"the {what} of <{element.tag}> must be {allowed.words}, not {number:g}"
            yield InputError(message, arg.location)
    if len(args) == 11 and (interval := numbers[3]) and (numbers[6] or 0) > interval > 0:
        message = f"the test duration of <{element.tag}> must not exceed the test interval"
        yield InputError(message, args[6].location)


def _histogram(numbers: Sequence[float | None], at: Location) -> list[Notice]:
    known = [number for number in numbers if number is not None]
    bounds, values = known[: len(known) // 2 + 1], known[len(known) // 2 + 1 :]
    mean = ""
    if len(known) == len(numbers) and bounds[-1] > bounds[0]:
        total = sum((b - a) * x for (a, b), x in zip(pairwise(bounds), values, strict=True))
        mean = f", which gives a mean of {total / (bounds[-1] - bounds[0]):.6g}"
    message = (
        "as in SCRAM, a bin of this <histogram> is read as a bound of the value and a weight; "
        f"the standard reads its second number as the value{mean}"
    )
    return [Notice(message, at)]


def _mod(numbers: Sequence[float | None], at: Location) -> list[Notice]:
    if all(number is not None and number.is_integer() for number in numbers):
        return []
    message = "this <mod> keeps the fractions of its arguments; SCRAM cuts them to whole numbers"
    return [Notice(message, at)]
