"""Units of time. Inside the package every duration is in hours and every rate is per hour."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from faulttree.errors import InputError, Location

if TYPE_CHECKING:
    from datetime import timedelta

HOURS_PER_YEAR = 8760.0

# The power of time in a quantity.
PLAIN, DURATION, RATE = 0, 1, -1

HOURS = {
    "s": 1 / 3600,
    "min": 1 / 60,
    "h": 1.0,
    "d": 24.0,
    "w": 168.0,
    "mo": HOURS_PER_YEAR / 12,
    "y": HOURS_PER_YEAR,
}
UNITS = {name: (hours, DURATION) for name, hours in HOURS.items()} | {"fit": (1e-9, RATE)}
SPELLED_OUT = {
    **dict.fromkeys(("sec", "second"), "s"),
    **dict.fromkeys(("min", "minute"), "min"),
    **dict.fromkeys(("hr", "hour"), "h"),
    "day": "d",
    **dict.fromkeys(("wk", "week"), "w"),
    "month": "mo",
    **dict.fromkeys(("yr", "year"), "y"),
}

MONTH = ("mo", "month", "months")
"""Its short form is so little known that the word is taken too."""

NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"


def describe(dimension: float) -> str:
    names: dict[float, str] = {PLAIN: "a plain number", DURATION: "a duration", RATE: "a rate"}
    return names.get(dimension, f"a time to the power of {dimension:g}")


def check_unit(unit: str, location: Location | None) -> str:
    """The unit in its one spelling."""
    if unit.lower() in UNITS or unit in ("", "%"):
        return unit.lower()
    if unit.lower() in MONTH:
        return "mo"
    hint = "the units are s, min, h, d, w, mo, y and fit"
    if short := SPELLED_OUT.get(unit.lower().removesuffix("s")):
        hint = f"write '{short}'; {hint}"
    if unit.lower() == "m":
        hint = f"write 'min' for minutes or 'mo' for months; {hint}"
    raise InputError(f"unknown unit '{unit}'", location, hint)


def percent(number: float) -> float:
    """``number`` / 100, rounded once: 99.9 gives the same float as 0.999."""
    mantissa, _, exponent = repr(number).partition("e")
    return float(f"{mantissa}e{int(exponent or 0) - 2}")


def hours(duration: str | float | timedelta, what: str = "the time") -> float:
    """A duration given as text with a unit, as a timedelta or as a number of hours."""
    if isinstance(duration, str):
        match = re.fullmatch(rf"\s*({NUMBER})\s*([A-Za-z]*)\s*", duration)
        unit = check_unit(match[2], None) if match else ""
        if not match or unit not in HOURS:
            raise InputError(
                f"{what} must be a duration with a unit, not '{duration}'",
                hint="write for example 30s, 5min, 1000h, 90d or 1y",
            )
        value = float(match[1]) * HOURS[unit]
    elif hasattr(duration, "total_seconds"):
        value = duration.total_seconds() / 3600
    else:
        value = float(duration)
    if not 0 <= value < float("inf"):
        raise InputError(f"{what} must be finite and not negative, but is {duration}")
    return value
