"""The chances of being failed and of working."""

from typing import NamedTuple

from faulttree.model.values.numeric import Real


class State(NamedTuple):
    """Both are carried everywhere, because 1 − x loses all precision when x is near 1."""

    failed: Real
    working: Real
