"""Failure laws: how likely an event is to be in its failed state."""

from __future__ import annotations

from typing import NamedTuple

from faulttree.model.numeric import Real


class State(NamedTuple):
    """The chances of being failed and of working.

    Both are carried everywhere, because 1 − x loses all precision when x is near 1.
    """

    failed: Real
    working: Real


class Law:
    def state(self, time: Real | None) -> State:
        """The state at a time in hours, or in the long run for None."""
        raise NotImplementedError

    def signature(self) -> tuple[object, ...]:
        """Its kind and its numbers. Two laws behave alike if these agree."""
        raise NotImplementedError


class Fixed(Law):
    """A probability that does not change with time."""

    def __init__(self, failed: Real, working: Real) -> None:
        self._state = State(failed, working)

    def state(self, time: Real | None) -> State:
        return self._state

    def signature(self) -> tuple[object, ...]:
        return ("fixed", *self._state)


NEVER = Fixed(0.0, 1.0)
