"""One difference in the data of two models."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class DataChange:
    """The data of an event, a standby or a setting of the whole model, before and after."""

    name: str
    old: str
    new: str
    proved: bool = True
    """False if the two could be proved neither the same nor different."""
    reason: str = ""
    """What differs, where the two texts do not show it."""
