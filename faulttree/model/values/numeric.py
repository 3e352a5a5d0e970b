"""Arithmetic that takes floats and NumPy arrays alike.

A law is evaluated at one time, along a curve or for many samples by the same code. NumPy is
imported only once an array turns up, since it takes longer to load than a small tree to solve.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, TypeAlias

Real: TypeAlias = Any
"""A float, or an array of floats."""


def elementwise(scalar: Callable[..., float], numpy_name: str) -> Callable[..., Real]:
    def apply(*args: Real) -> Real:
        if all(isinstance(arg, int | float) for arg in args):
            return float(scalar(*args))
        import numpy

        with numpy.errstate(all="ignore"):
            return getattr(numpy, numpy_name)(*args)

    return apply


power = elementwise(math.pow, "power")


def complement(probability: Real) -> Real:
    """1 − ``probability``. A float near 1 is taken as the decimal that was written for it.

    In binary, 1 − 0.999999999999 is wrong from the fifth digit on.
    """
    if isinstance(probability, float) and 0.5 < probability < 1:
        digits = repr(float(probability))[2:]
        return (10 ** len(digits) - int(digits)) / 10 ** len(digits)
    return 1.0 - probability


def _exp(x: float) -> float:
    return math.exp(x) if x < 709 else math.inf


def _log(x: float) -> float:
    return math.log(x) if x else -math.inf


exp = elementwise(_exp, "exp")
expm1 = elementwise(math.expm1, "expm1")
log = elementwise(_log, "log")
floor = elementwise(math.floor, "floor")
ceil = elementwise(math.ceil, "ceil")
minimum = elementwise(min, "minimum")
maximum = elementwise(max, "maximum")
where = elementwise(lambda condition, a, b: a if condition else b, "where")


def divide(a: Real, b: Real) -> Real:
    """a/b, which is infinite for b = 0 and a > 0, and 0 whenever a is."""
    quotient = elementwise(lambda x, y: x / y if y else math.inf, "divide")(a, b)
    return where(a == 0, 0.0, quotient)


def special(name: str) -> Callable[..., Real]:
    """A function of ``scipy.special``. For floats, that of ``math`` if there is one."""

    def apply(*args: Real) -> Real:
        scalar = all(isinstance(arg, int | float) for arg in args)
        if hasattr(math, name):
            if scalar:
                try:
                    return getattr(math, name)(*args)
                except OverflowError:
                    return math.inf
            import numpy

            return numpy.frompyfunc(getattr(math, name), 1, 1)(*args).astype(float)
        import scipy.special

        result = getattr(scipy.special, name)(*args)
        return float(result) if scalar else result

    return apply


erfc = special("erfc")
lgamma = special("lgamma")


def everywhere(condition: Real) -> bool:
    return bool(condition.all() if hasattr(condition, "all") else condition)
