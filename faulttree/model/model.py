"""The model that every analysis reads."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from types import MappingProxyType
from typing import Any

from faulttree.display import notebook_view
from faulttree.errors import InputError, Notice, listing, suggest
from faulttree.model.declarations import (
    Attribute,
    CommonCause,
    Event,
    Gate,
    House,
    Network,
    Parameter,
    Setting,
    Top,
)
from faulttree.model.laws.attributes import law_of
from faulttree.model.laws.basic import Law
from faulttree.model.logic.circuit import circuit_of
from faulttree.model.logic.formulas import Connective
from faulttree.model.values import units
from faulttree.model.values.evaluation import Scope
from faulttree.model.values.expressions import Number, Value, quantity

_SWITCH_STATES = {"true": True, "failed": True, "false": False, "working": False}


class Definitions:
    """The declarations of a model by kind and name. Nothing changes them once it is built."""

    def __init__(self) -> None:
        self.events: dict[str, Event] = {}
        self.gates: dict[str, Gate] = {}
        self.houses: dict[str, House] = {}
        self.parameters: dict[str, Parameter] = {}
        self.networks: dict[str, Network] = {}
        self.common_causes: dict[str, CommonCause] = {}
        self.own_failures: dict[str, str] = {}
        """For each member of an expanded group, the event in which it fails alone."""
        self.remarks: dict[tuple[str, str], tuple[tuple[str, str], ...]] = {}
        self.caveats: list[str] = []
        self.settings: dict[str, Setting] = {}
        self.standbys: list[Connective] = []
        self.tops: list[Top] = []
        self.notices: list[Notice] = []
        self.files: list[str] = []
        """Those that were read, which no output may overwrite."""
        self.forced: dict[str, bool] = {}
        """Events set to failed or working for a what-if question."""

    def failure(self, name: str) -> Event | Gate | House | None:
        return self.gates.get(name) or self.events.get(name) or self.houses.get(name)

    def failure_names(self) -> list[str]:
        return [*self.events, *self.gates, *self.houses]

    @property
    def qualitative(self) -> bool:
        return not any(event.has_data for event in self.events.values())

    def laws(self, scope: Scope) -> dict[str, Law]:
        """The failure law of every event that has one."""
        # Events declared together share their attributes, and so their law.
        shared: dict[tuple[int, int], Law] = {}
        laws = {}
        for name, event in self.events.items():
            if event.has_data:
                key = id(event.attributes), id(event.modes)
                laws[name] = shared[key] = shared.get(key) or law_of(event, scope)
        return laws

    def mission(self, scope: Scope) -> float | None:
        if "mission" not in self.settings:
            return None
        value = self.settings["mission"].attributes[0].value
        hours = float(scope.measure(value, units.DURATION, "the mission"))
        if hours < 0:
            raise InputError("the mission must not be negative", value.location, "write mission 1y")
        return hours

    def top(self, name: str | None) -> str:
        """The top event to analyse: the one asked for, or else the model's only one."""
        if name is None:
            if len(self.tops) > 1:
                raise InputError(
                    f"ambiguous top event: {listing(top.name for top in self.tops)}",
                    self.tops[1].location,
                    "choose one with --top NAME or a line 'top NAME'",
                )
            return self.tops[0].name
        if self.failure(name) is None:
            hint = suggest(name, self.failure_names())
            raise InputError(f"the model has no gate or event '{name}'", hint=hint)
        return name


class Model:
    """A checked, immutable fault-tree model. Get one from ``load``, ``parse`` or ``build``."""

    __slots__ = ("_declared", "_definitions", "_laws", "_mission", "_requests", "_scope")

    def __init__(self, definitions: Definitions) -> None:
        self._declared = definitions
        if definitions.common_causes:
            from faulttree.model.logic.common_cause import expand

            definitions = expand(definitions)
        self._definitions = definitions
        scope = Scope(definitions.parameters)
        self._laws: Mapping[str, Law] = definitions.laws(scope)
        self._mission = definitions.mission(scope)
        self._scope = scope
        self._requests = None
        if definitions.standbys or "requests" in definitions.settings:
            from faulttree.model.logic import dependence

            for standby in definitions.standbys:
                dependence.takeover_of(standby.takeover, scope)
            if "requests" in definitions.settings:
                self._requests = dependence.requests_of(definitions.settings["requests"], scope)

    def __repr__(self) -> str:
        return (
            f"<Model {listing(self.tops, 3)}: {len(self.events)} events, {len(self.gates)} gates>"
        )

    def _repr_svg_(self) -> str:
        return str(notebook_view("model_svg", self))

    @property
    def tops(self) -> tuple[str, ...]:
        """The declared top events, or else the gates that no other gate uses."""
        return tuple(top.name for top in self._definitions.tops)

    @property
    def events(self) -> tuple[str, ...]:
        return tuple(self._definitions.events)

    @property
    def gates(self) -> tuple[str, ...]:
        return tuple(self._definitions.gates)

    @property
    def labels(self) -> Mapping[str, str]:
        """The label of each event, gate and switch that has one."""
        own = self._definitions
        found = (own.failure(name) for name in own.failure_names())
        return MappingProxyType({item.name: item.label for item in found if item and item.label})

    @property
    def qualitative(self) -> bool:
        """Whether the events have no probabilities."""
        return not self._laws

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was noticed while reading, such as unused declarations."""
        return tuple(map(str, self._definitions.notices))

    def _fixed_as_asked(self, top: str | None, hours: float | None) -> Model:
        """A copy that says in its declarations what options said: for writing it to a file."""
        grouped = {m.name for group in self._declared.common_causes.values() for m in group.members}
        as_declared = all(
            name in self._declared.events and name not in grouped for name in self._declared.forced
        )
        own = copy(self._declared if as_declared else self._definitions)
        own.common_causes = own.common_causes if as_declared else {}
        own.houses = own.houses | {
            name: House(name, state, own.events[name].label) for name, state in own.forced.items()
        }
        own.events = {name: item for name, item in own.events.items() if name not in own.forced}
        own.forced = {}
        if top is not None:
            own.tops = [Top(own.top(top))]
        if hours is not None:
            mission = Setting("mission", (Attribute("mission", Number(hours, "h")),))
            own.settings = own.settings | {"mission": mission}
        return Model(own)

    def to_sympy(self, top: str | None = None) -> Any:
        """The logic of a top event as a SymPy expression, with one symbol an event."""
        from faulttree.model.logic import export

        return export.to_sympy(circuit_of(self, top))

    def to_pyeda(self, top: str | None = None) -> Any:
        """The logic of a top event as a PyEDA expression. It needs the extra ``logic``."""
        from faulttree.model.logic import export

        return export.to_pyeda(circuit_of(self, top))

    def _law(self, event: str) -> Law:
        if event not in self._laws:
            raise missing_probability(self._definitions.events[event])
        return self._laws[event]

    def set(self, settings: Mapping[str, str | float | bool]) -> Model:
        """A copy with other values, as ``--set`` gives them.

        A parameter takes a number or text such as ``"4h"``, a switch takes true or false, and an
        event takes ``"failed"`` or ``"working"``.
        """
        own = copy(self._declared)
        own.parameters, own.houses, own.forced = {**own.parameters}, {**own.houses}, {**own.forced}
        for name, setting in settings.items():
            state = _SWITCH_STATES.get(str(setting).strip().lower())
            if name in own.houses and state is not None:
                own.houses[name] = own.houses[name]._replace(state=state)
            elif (name in own.events or name in self._definitions.events) and state is not None:
                own.forced[name] = state
            elif name in own.parameters:
                value = _parameter_value(name, setting)
                own.parameters[name] = own.parameters[name]._replace(value=value)
            else:
                raise _cannot_set(own, name, setting)
        return Model(own)


def missing_probability(event: Event) -> InputError:
    return InputError(
        f"the event '{event.name}' has no probability",
        event.location,
        "give it one, such as probability=1e-3; either all events have one or none",
    )


def _parameter_value(name: str, setting: str | float | bool) -> Value:
    value = quantity(str(setting))
    if value is None:
        raise InputError(
            f"cannot set the parameter '{name}' to '{setting}'",
            hint="give a number, with its unit if it has one: 1e-3, 99.9%, 4h, 0.1/y",
        )
    return value


def _cannot_set(own: Definitions, name: str, setting: object) -> InputError:
    if name in own.events:
        hint = "an event can be set to failed or working; for a number, give it a parameter"
    elif name in own.houses:
        hint = "a switch can be set to true or false"
    elif name in own.gates:
        hint = "it is a gate; only parameters, switches and events can be set"
    else:
        known = [*own.parameters, *own.houses, *own.events]
        hint = suggest(name, known, "the model has no parameter, switch or event of this name")
    return InputError(f"cannot set '{name}' to '{setting}'", hint=hint)
