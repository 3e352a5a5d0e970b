"""What a name refers to, by the container in which it stands and the kind that is asked for."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from faulttree.errors import InputError, suggest
from faulttree.formats.openpsa import elements as mef
from faulttree.formats.xml_tree import Element
from faulttree.model.logic.formulas import Reference

EVENT_KINDS = ("gate", "basic-event", "house-event")
"""In the order in which SCRAM tries them for a reference without a type."""


class Definition(NamedTuple):
    kind: str
    element: Element
    name: str
    """The name in the model: the plain one if it is public, else the whole path."""
    scope: str
    """The path of its container with a final dot, or empty at the top."""
    attributes: dict[str, str]


class Names:
    """A name is a path from its own container, else a whole path, else a public name.

    The containers in between are not searched, and each kind has names of its own.
    """

    def __init__(self) -> None:
        kinds = (*EVENT_KINDS, "parameter", "group")
        self._by_path: dict[str, dict[str, Definition]] = {kind: {} for kind in kinds}
        self._public: dict[str, dict[str, Definition]] = {kind: {} for kind in kinds}
        self._plain: list[tuple[str, list[str], Element, str]] = []

    def define(self, kind: str, element: Element, scope: str, private: bool) -> Definition:
        name, attributes = element.require("name"), mef.attributes_of(element)
        own_name = attributes.pop(mef.ORIGINAL_NAME, scope + name if private else name)
        definition = Definition(kind, element, own_name, scope, attributes)
        self._by_path[kind][scope + name] = definition
        if not private:
            self._public[kind][name] = definition
        return definition

    def define_plain(self, kind: str, names: list[str], element: Element, scope: str) -> None:
        """Public ones without attributes, whose definitions are made only when needed."""
        self._plain.append((kind, names, element, scope))

    @cached_property
    def public_names(self) -> dict[str, dict[str, str]]:
        """For each kind of reference, what a name is called in the model."""
        found = {kind: {n: d.name for n, d in self._public[kind].items()} for kind in EVENT_KINDS}
        for kind, names, _, _ in self._plain:
            found[kind].update(zip(names, names, strict=True))
        return found | {"event": found["house-event"] | found["basic-event"] | found["gate"]}

    def event(self, element: Element, scope: str) -> Reference:
        name, at = element.require("name"), element.location
        wanted = element.get("type") or element.tag
        if wanted != "event" and wanted not in EVENT_KINDS:
            hint = "the types are gate, basic-event and house-event"
            raise InputError(f"unknown type of event '{wanted}'", at, hint)
        kinds = EVENT_KINDS if wanted == "event" else (wanted,)
        if found := self._find(name, scope, kinds):
            return Reference(found.name, at)
        if other := self._find(name, scope, EVENT_KINDS):
            raise InputError(f"'{name}' is a {other.kind}, not a {wanted}", at)
        self._refuse_outer(element, scope, kinds)
        if wanted in ("gate", "house-event"):
            raise self._unknown(element, wanted)
        return Reference(name, at)  # A file of another format may define it.

    def parameter(self, element: Element, scope: str) -> Definition:
        if found := self._find(element.require("name"), scope, ("parameter",)):
            return found
        self._refuse_outer(element, scope, ("parameter",))
        raise self._unknown(element, "parameter")

    def _find(self, name: str, scope: str, kinds: Sequence[str]) -> Definition | None:
        while self._plain:
            kind, names, element, own = self._plain.pop()
            for plain in names:
                definition = Definition(kind, element, plain, own, {})
                self._by_path[kind][own + plain] = self._public[kind][plain] = definition
        for kind in kinds:
            if found := self._by_path[kind].get(scope + name):
                return found
        for kind in kinds:
            if found := self._by_path[kind].get(name) or self._public[kind].get(name):
                return found
        return None

    def _refuse_outer(self, element: Element, scope: str, kinds: Sequence[str]) -> None:
        """For a name that only a container further out would know."""
        name = element.require("name")
        while scope := scope[: scope.rfind(".", 0, -1) + 1]:
            if any(scope + name in self._by_path[kind] for kind in kinds):
                raise InputError(
                    f"'{name}' is known by that name in '{scope[:-1]}' only, not in its components",
                    element.location,
                    f"write its whole path, '{scope}{name}'",
                )

    def _unknown(self, element: Element, kind: str) -> InputError:
        name = element.require("name")
        hint = suggest(name, [*self._by_path[kind], *self._public[kind]])
        return InputError(f"unknown {kind} '{name}'", element.location, hint)
