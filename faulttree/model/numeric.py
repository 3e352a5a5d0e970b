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
