"""Field data, as ``fit`` takes them. Times are in hours."""

from __future__ import annotations

from typing import NamedTuple


class Survivors(NamedTuple):
    """How many units still worked at each of some rising times."""

    times: list[float]
    counts: list[int]
    suspended: list[int]
    """How many more still worked then, but were no longer watched."""


class Outage(NamedTuple):
    start: float
    end: float
    factor: float
    """The share of the service that was lost."""
    planned: bool


class OutageLog(NamedTuple):
    outages: list[Outage]
    """Within the service time, which starts at 0."""
    service_hours: float
    dated: bool
    """If not, the times of day are not known, and the outages are taken not to overlap."""


class Periods(NamedTuple):
    """The share of each contract period that was lost."""

    downtimes: list[float]
    hours: list[float] | None
    """The length of each, if that is known."""
