"""The public face of a model."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from types import MappingProxyType
from typing import Any

from faulttree.errors import InputError, listing, suggest
from faulttree.model import display
from faulttree.model.contents import Contents
from faulttree.model.definitions import Definitions
from faulttree.model.logic.circuit import circuit_of
from faulttree.model.values.expressions import Value, quantity

_SWITCH_STATES = {"true": True, "failed": True, "false": False, "working": False}


class Model:
    """A checked, immutable fault-tree model. Get one from ``load``, ``parse`` or ``build``."""

    __slots__ = ("_contents",)

    def __init__(self, definitions: Definitions) -> None:
        self._contents = Contents(definitions)

    def __repr__(self) -> str:
        return (
            f"<Model {listing(self.tops, 3)}: {len(self.events)} events, {len(self.gates)} gates>"
        )

    def _repr_svg_(self) -> str:
        return display.view("model_svg", self)

    @property
    def tops(self) -> tuple[str, ...]:
        """The declared top events, or else the gates that no other gate uses."""
        return tuple(top.name for top in self._contents.definitions.tops)

    @property
    def events(self) -> tuple[str, ...]:
        return tuple(self._contents.definitions.events)

    @property
    def gates(self) -> tuple[str, ...]:
        return tuple(self._contents.definitions.gates)

    @property
    def labels(self) -> Mapping[str, str]:
        """The label of each event, gate and switch that has one."""
        return MappingProxyType(self._contents.definitions.labels())

    @property
    def qualitative(self) -> bool:
        """Whether the events have no probabilities."""
        return not self._contents.laws

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was noticed while reading, such as unused declarations."""
        return tuple(map(str, self._contents.definitions.notices))

    def to_sympy(self, top: str | None = None) -> Any:
        """The logic of a top event as a SymPy expression, with one symbol an event."""
        from faulttree.model.logic import export

        return export.to_sympy(circuit_of(self._contents, top))

    def to_pyeda(self, top: str | None = None) -> Any:
        """The logic of a top event as a PyEDA expression. It needs the extra ``logic``."""
        from faulttree.model.logic import export

        return export.to_pyeda(circuit_of(self._contents, top))

    def set(self, settings: Mapping[str, str | float | bool]) -> Model:
        """A copy with other values, as ``--set`` gives them.

        A parameter takes a number or text such as ``"4h"``, a switch takes true or false, and an
        event takes ``"failed"`` or ``"working"``.
        """
        own = copy(self._contents.declared)
        own.parameters, own.houses, own.forced = {**own.parameters}, {**own.houses}, {**own.forced}
        for name, setting in settings.items():
            state = _SWITCH_STATES.get(str(setting).strip().lower())
            if name in own.houses and state is not None:
                own.houses[name] = own.houses[name]._replace(state=state)
            elif (
                name in own.events or name in self._contents.definitions.events
            ) and state is not None:
                own.forced[name] = state
            elif name in own.parameters:
                value = _parameter_value(name, setting)
                own.parameters[name] = own.parameters[name]._replace(value=value)
            else:
                raise _cannot_set(own, name, setting)
        return Model(own)


def contents_of(model: Model) -> Contents:
    """The one way from the public model to what the other layers read."""
    if not isinstance(model, Model):
        raise TypeError(f"expected a Model, not {type(model).__name__}; read a file with load()")
    return model._contents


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
