"""Reads the Open-PSA Model Exchange Format into declarations."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from faulttree.errors import InputError, Notice, Source, suggest
from faulttree.formats.xml_tree import Element, parse_xml
from faulttree.model import logic, units, values
from faulttree.model.declarations import Attribute, Declaration, Event, Gate, House
from faulttree.model.logic import Formula, Reference

_EVENT_TREE_LAYER = ("define-event-tree", "define-initiating-event", "define-rule")
_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_DEFINITIONS = {
    "define-gate": "gate",
    "define-basic-event": "basic-event",
    "define-house-event": "house-event",
}
_REFERENCES = ("event", "gate", "basic-event", "house-event")
_ARITY = {"not": 1, "null": 1, "imply": 2, "iff": 2}


class _Definition(NamedTuple):
    element: Element
    name: str
    """The name in the model: the plain one if it is public, else the whole path."""
    scope: str
    """The path of its container with a final dot, or empty at the top."""


def read_openpsa(sources: Sequence[Source], notices: list[Notice]) -> list[Declaration]:
    """The declarations of several files that refer to each other."""
    reader = _Reader(notices)
    for source in sources:
        root = parse_xml(source)
        if root.tag != "opsa-mef":
            message = f"not an Open-PSA model: the root element is <{root.tag}>, not <opsa-mef>"
            raise InputError(message, root.location)
        reader.collect(root, "", private=False)
    return [reader.declare(definition) for definition in reader.definitions]


def refuse(element: Element) -> InputError:
    return InputError(
        f"<{element.tag}> is not supported here",
        element.location,
        "leaving it out could change the result, so the model is refused",
    )


def body(element: Element) -> list[Element]:
    """The children that carry meaning."""
    if element.text:
        raise InputError(
            f"stray text in <{element.tag}>: {element.text.strip()[:30]!r}", element.location
        )
    return [child for child in element.children if child.tag not in ("label", "attributes")]


def boolean(element: Element) -> bool:
    text = element.require("value").lower()
    if text not in ("true", "false", "1", "0"):
        raise InputError(f"'{text}' is neither true nor false", element.location)
    return text in ("true", "1")


def _label(element: Element) -> str:
    return next((" ".join(c.text.split()) for c in element.children if c.tag == "label"), "")


def _whole_number(element: Element, attribute: str) -> int:
    text = element.require(attribute)
    if not re.fullmatch(r"\+?[0-9]{1,9}", text):
        raise InputError(f"'{attribute}' must be a whole number, not '{text}'", element.location)
    return int(text)


class _Reader:
    def __init__(self, notices: list[Notice]) -> None:
        self.notices = notices
        self.definitions: list[_Definition] = []
        self.by_path: dict[str, _Definition] = {}
        self.public: dict[str, _Definition] = {}

    def collect(self, container: Element, scope: str, private: bool) -> None:
        for element in body(container):
            role = element.attributes.get("role")
            if role not in (None, "private", "public"):
                raise InputError(
                    f"the role '{role}' is neither private nor public", element.location
                )
            hidden = role == "private" if role else private
            if element.tag in _DEFINITIONS:
                name = element.require("name")
                definition = _Definition(element, scope + name if hidden else name, scope)
                self.definitions.append(definition)
                self.by_path[scope + name] = definition
                if not hidden:
                    self.public[name] = definition
            elif element.tag == "model-data":
                self.collect(element, scope, hidden)
            elif element.tag in _CONTAINERS:
                self.collect(element, f"{scope}{element.require('name')}.", hidden)
            elif element.tag == "define-event-tree":
                name = element.attributes.get("name", "")
                message = f"the event tree '{name}' is skipped; only fault trees are read"
                self.notices.append(Notice(message, element.location))
            elif element.tag not in _EVENT_TREE_LAYER:
                raise refuse(element)

    def declare(self, definition: _Definition) -> Declaration:
        element, name, scope = definition
        content, label, at = body(element), _label(element), element.location
        if len(content) > 1:
            raise InputError(f"<{element.tag}> holds more than one definition", content[1].location)
        if element.tag == "define-gate":
            if not content:
                raise InputError(f"the gate '{name}' has no formula", at)
            return Gate(name, self.formula(content[0], scope), label, at)
        if element.tag == "define-house-event":
            if content and content[0].tag not in ("constant", "bool"):
                raise refuse(content[0])
            return House(name, bool(content) and boolean(content[0]), label, at)
        return Event(name, tuple(self.probability(item) for item in content), label, at)

    def probability(self, element: Element) -> Attribute:
        if element.tag not in ("float", "int"):
            raise refuse(element)
        text = element.require("value")
        if not re.fullmatch(units.NUMBER, text):
            hint = "write a decimal point, as in 0.001" if "," in text else ""
            raise InputError(f"'{text}' is not a number", element.location, hint)
        return Attribute("probability", values.number(text, "", element.location), element.location)

    def reference(self, element: Element, scope: str) -> Reference:
        """A name is looked for in its own container, then in the outer ones, then as public."""
        name = element.require("name")
        found = self.by_path.get(scope + name)
        while found is None and scope:
            scope = scope[: scope.rfind(".", 0, -1) + 1]
            found = self.by_path.get(scope + name)
        found = found or self.public.get(name)
        wanted = element.attributes.get("type", element.tag)
        if found is None:
            if wanted in ("gate", "house-event"):
                hint = suggest(name, (definition.name for definition in self.definitions))
                raise InputError(f"unknown {wanted} '{name}'", element.location, hint)
            return Reference(name, element.location)
        actual = _DEFINITIONS[found.element.tag]
        if wanted not in ("event", actual):
            raise InputError(f"'{name}' is a {actual}, not a {wanted}", element.location)
        return Reference(found.name, element.location)

    def formula(self, element: Element, scope: str) -> Formula:
        tag, at = element.tag, element.location
        if tag in _REFERENCES:
            if element.children:
                raise refuse(element.children[0])
            return self.reference(element, scope)
        if tag == "constant":
            return logic.TRUE if boolean(element) else logic.FALSE
        args = [self.formula(child, scope) for child in body(element)]

        def join(op: str, *operands: Formula, k: int = 0) -> Formula:
            return logic.connective(op, operands, k, at)

        if len(args) != _ARITY.get(tag, len(args)):
            raise InputError(f"<{tag}> takes {_ARITY[tag]} argument(s), not {len(args)}", at)
        if tag in ("and", "or", "not", "xor"):
            return join(tag, *args)
        if tag == "atleast":
            return join(tag, *args, k=_whole_number(element, "min"))
        if tag in ("nand", "nor"):
            return join("not", join(tag[1:], *args))
        if tag == "iff":
            return join("not", join("xor", *args))
        if tag == "imply":
            return join("or", join("not", args[0]), args[1])
        if tag == "null":
            return args[0]
        if tag == "cardinality":
            least, most = _whole_number(element, "min"), _whole_number(element, "max")
            if least > most:
                raise InputError(f"impossible vote: at least {least} and at most {most}", at)
            enough = join("atleast", *args, k=least) if least else logic.TRUE
            excess = join("atleast", *args, k=most + 1) if most < len(args) else logic.FALSE
            return join("and", enough, join("not", excess))
        raise refuse(element)
