"""What is proved about a measure of the top event."""

from __future__ import annotations

from typing import NamedTuple


class Figure(NamedTuple):
    lower: float
    upper: float
    """Infinite if nothing is proved."""
    notes: tuple[str, ...] = ()
    averaged: bool = False
    """It is the mean over the uncertain values, and not the value at their means."""
