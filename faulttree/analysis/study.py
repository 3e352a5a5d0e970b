"""What all analyses of one top event share, each part worked out when first needed."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

from faulttree.engine._kernel import Family
from faulttree.engine.budget import Budget, size_in_bytes
from faulttree.engine.compiler import Compiled, compile_circuit
from faulttree.errors import InputError
from faulttree.model import units
from faulttree.model.circuit import circuit_of
from faulttree.model.laws import Law, State
from faulttree.model.model import Model

if TYPE_CHECKING:
    from datetime import timedelta

Duration: TypeAlias = "str | float | timedelta"
"""Text with a unit, such as "90d"; a timedelta; or a number of hours."""


def budget_of(time_limit: Duration | None, memory_limit: str | int | None) -> Budget:
    """Unlike other durations, a time limit given as a number counts seconds."""
    seconds = None
    if time_limit is not None:
        seconds = units.hours(time_limit, "the time limit")
        seconds *= 1 if isinstance(time_limit, int | float) else 3600
    return Budget(seconds, None if memory_limit is None else size_in_bytes(memory_limit))


class Study:
    def __init__(
        self,
        model: Model,
        top: str | None = None,
        time: Duration | None = None,
        budget: Budget | None = None,
    ) -> None:
        self.model = model
        self.budget = budget or Budget()
        self.time = None if time is None else units.hours(time)
        self.circuit = circuit_of(model, top)
        self.top = self.circuit.top
        self.events = self.circuit.events

    @property
    def quantified(self) -> bool:
        """Whether there are probabilities, for the analyses that can do without."""
        return not self.model.qualitative

    def need_probabilities(self, what: str) -> None:
        if self.model.qualitative:
            raise InputError(
                f"{what} needs probabilities, but the model is qualitative",
                hint="declare the events with their data, such as: event pump probability=1e-3",
            )

    @cached_property
    def laws(self) -> list[Law]:
        return [self.model._law(name) for name in self.events]

    @cached_property
    def states(self) -> list[State]:
        return [law.state(self.time) for law in self.laws]

    def check_laws(self) -> list[State]:
        """Reports a law that has no value now, rather than after a long calculation."""
        return self.states

    @cached_property
    def failed(self) -> list[float]:
        return [state.failed for state in self.states]

    @cached_property
    def working(self) -> list[float]:
        return [state.working for state in self.states]

    @cached_property
    def compiled(self) -> Compiled:
        self.budget.recount()
        return compile_circuit(self.circuit, self.budget)

    def solve(self) -> Compiled:
        """Builds the exact diagram now, if that has not been done."""
        return self.compiled

    @property
    def solved(self) -> bool:
        return "compiled" in vars(self)

    @cached_property
    def family(self) -> Family:
        """The minimal cut sets."""
        self.solve()
        self.budget.stage = "finding the cut sets"
        return self.compiled.minimal_cut_sets()

    @cached_property
    def coherent(self) -> bool:
        return self.compiled.coherent()

    @cached_property
    def top_state(self) -> State:
        return self.compiled.state(self.failed, self.working)

    def assumptions(self) -> list[str]:
        """What every probability of this top event rests on."""
        found = ["The basic events are independent of each other."]
        for name, state in self.model._definitions.forced.items():
            found.append(f"'{name}' is set to {'failed' if state else 'working'}.")
        return found
