"""The phases of a model's alignment, each as a model of its own."""

from __future__ import annotations

from faulttree.model.declarations import Phase
from faulttree.model.event_trees.variants import in_phase
from faulttree.model.model import Model, contents_of


def phases_of(model: Model) -> list[tuple[Phase, Model]]:
    """Empty without an alignment. Several have no common mean, so one phase must then be chosen."""
    own = contents_of(model).declared
    if len({phase.alignment for phase in own.phases.values()}) > 1:
        own.need_values()
    return [(phase, Model(in_phase(own, name))) for name, phase in own.phases.items()]
