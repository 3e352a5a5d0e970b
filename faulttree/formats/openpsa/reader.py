"""Reads the Open-PSA Model Exchange Format into declarations."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from faulttree.errors import InputError, Notice, Source, suggest
from faulttree.formats.openpsa import elements as mef
from faulttree.formats.openpsa.elements import body, boolean, label_of, refuse
from faulttree.formats.openpsa.value_reader import Expressions, mission_time
from faulttree.formats.xml_tree import Element, parse_xml
from faulttree.model.declarations import (
    Attribute,
    Caveat,
    CommonCause,
    Declaration,
    Event,
    Gate,
    House,
    Parameter,
    Remarks,
    Setting,
    Top,
)
from faulttree.model.logic import formulas
from faulttree.model.logic.formulas import Formula, Reference
from faulttree.model.ordering import dependency_order
from faulttree.model.values import expressions
from faulttree.model.values.expressions import Call, Name, Number, Value

_SILENTLY_SKIPPED = ("define-initiating-event", "define-rule", "define-extern-function")
_SKIPPED = {
    "define-event-tree": "the event tree '{}' is skipped; only fault trees are read",
    "define-extern-library": "the external library '{}' is never loaded",
}
_IGNORABLE = {"define-substitution": "substitution", "define-alignment": "alignment"}
_KINDS = {
    "define-gate": "gate",
    "define-basic-event": "basic-event",
    "define-house-event": "house-event",
    "define-parameter": "parameter",
}
_REFERENCES = ("event", "gate", "basic-event", "house-event")
_ARITY = {"not": 1, "null": 1, "imply": 2, "iff": 2}


class _Definition(NamedTuple):
    kind: str
    element: Element
    name: str
    """The name in the model: the plain one if it is public, else the whole path."""
    scope: str
    """The path of its container with a final dot, or empty at the top."""
    attributes: dict[str, str]


class _Names:
    """A name is looked for in its own container, then in the outer ones, then as public."""

    def __init__(self) -> None:
        self.by_path: dict[str, _Definition] = {}
        self.public: dict[str, _Definition] = {}

    def find(self, name: str, scope: str) -> _Definition | None:
        found = self.by_path.get(scope + name)
        while found is None and scope:
            scope = scope[: scope.rfind(".", 0, -1) + 1]
            found = self.by_path.get(scope + name)
        return found or self.public.get(name)


def read_openpsa(
    sources: Sequence[Source], notices: list[Notice], files: set[str], ignore_unsupported: bool
) -> tuple[list[Declaration], Setting | None]:
    """The declarations of several files that refer to each other, and their mission time."""
    reader = _Reader(notices, ignore_unsupported)
    timeless = False
    measures: dict[str, Setting] = {}
    for source in sources:
        root = parse_xml(source)
        if root.tag != "opsa-mef":
            message = f"not an Open-PSA model: the root element is <{root.tag}>, not <opsa-mef>"
            raise InputError(message, root.location)
        if re.search(r"[<:]include\b", source.text):
            from faulttree.formats.openpsa.xml_include import Includer

            Includer(notices, files).resolve(root, [source.name])
        timeless = timeless or mef.attributes_of(root).get(mef.ROLE) == "timeless"
        if measure := mef.attributes_of(root).get(mef.MEASURE):
            value = Attribute("measure", Name(measure, root.location))
            measures[measure] = Setting("measure", (value,), root.location)
        reader.collect(root, "", private=False)
    declarations = [*reader.declarations(), *measures.values()]
    mission = reader.mission or Number(mef.DEFAULT_MISSION_HOURS)
    if timeless or not (reader.mission or reader.uses_time):
        return declarations, None
    return declarations, Setting("mission", (Attribute("mission", mission._replace(unit="h")),))


def _whole_number(element: Element, attribute: str) -> int:
    text = element.require(attribute)
    if not re.fullmatch(r"\+?[0-9]{1,9}", text):
        raise InputError(f"'{attribute}' must be a whole number, not '{text}'", element.location)
    return int(text)


class _Reader:
    def __init__(self, notices: list[Notice], ignore_unsupported: bool) -> None:
        self.notices, self.ignore_unsupported = notices, ignore_unsupported
        self.definitions: list[_Definition] = []
        self.caveats: list[Caveat] = []
        self.events, self.parameters = _Names(), _Names()
        self.timed: set[str] = set()
        self.uses_time = False
        self.mission: Number | None = None

    def collect(self, container: Element, scope: str, private: bool) -> None:
        for element in body(container):
            tag, role = element.tag, element.attributes.get("role")
            if role not in (None, "private", "public"):
                raise InputError(
                    f"the role '{role}' is neither private nor public", element.location
                )
            hidden = role == "private" if role else private
            if tag in _KINDS:
                self.definitions.append(self.define(_KINDS[tag], element, scope, hidden))
            elif tag == "define-CCF-group":  # It defines its members too.
                self.definitions.append(self.define("group", element, scope, hidden))
                for member in (
                    m for part in body(element) if part.tag == "members" for m in body(part)
                ):
                    self.define("basic-event", member, scope, hidden)
            elif tag == "model-data":
                self.collect(element, scope, hidden)
            elif tag in ("define-fault-tree", "define-component"):
                self.collect(element, f"{scope}{element.require('name')}.", hidden)
            elif tag in _SKIPPED:
                self.notices.append(
                    Notice(_SKIPPED[tag].format(element.require("name")), element.location)
                )
            elif tag in _IGNORABLE:
                self.ignore(element)
            elif tag not in _SILENTLY_SKIPPED:
                raise refuse(element)

    def ignore(self, element: Element) -> None:
        what = f"{_IGNORABLE[element.tag]} '{element.require('name')}'"
        if not self.ignore_unsupported:
            message = (
                f"the {what} is refused: <{element.tag}> changes results, and is not supported"
            )
            raise InputError(
                message,
                element.location,
                "to analyse the model without it, add --ignore-unsupported",
            )
        self.notices.append(Notice(f"the {what} is ignored", element.location))
        self.caveats.append(Caveat(f"The {what} is ignored, as asked."))

    def define(self, kind: str, element: Element, scope: str, hidden: bool) -> _Definition:
        name, attributes = element.require("name"), mef.attributes_of(element)
        own_name = attributes.pop(mef.ORIGINAL_NAME, scope + name if hidden else name)
        definition = _Definition(kind, element, own_name, scope, attributes)
        if kind != "group":
            names = self.parameters if kind == "parameter" else self.events
            names.by_path[scope + name] = definition
            if not hidden:
                names.public[name] = definition
        return definition

    def declarations(self) -> Iterator[Declaration]:
        yield from self.caveats
        parameters = [
            found
            for d in self.definitions
            if d.kind == "parameter" and (found := self.parameter(d))
        ]
        known = {parameter.name: parameter.value for parameter in parameters}

        def uses(name: str) -> list[Name]:
            return expressions.names_among(known[name], known)

        for name in dependency_order(known, uses, "cycle of parameters"):
            if self.is_timed(known[name]):
                self.timed.add(name)
        yield from parameters
        for definition in self.definitions:
            kind, element, name, _, attributes = definition
            if kind == "group":
                yield from self.group(definition)
            elif kind != "parameter":
                yield self.failure(definition, known)
                if attributes.get(mef.ROLE) == "top":
                    yield Top(name, element.location)
            attributes.pop(mef.ROLE, None)
            if attributes and kind != "group":
                yield Remarks(
                    "parameter" if kind == "parameter" else "failure",
                    name,
                    tuple(attributes.items()),
                )

    def is_timed(self, value: Value) -> bool:
        found = any(
            part.function == "time" if isinstance(part, Call) else part[0] in self.timed
            for part in expressions.parts(value)
        )
        self.uses_time = self.uses_time or found
        return found

    def expressions(self, scope: str) -> Expressions:
        return Expressions(partial(self.parameter_named, scope))

    def parameter(self, definition: _Definition) -> Parameter | None:
        _, element, name, scope, attributes = definition
        value = self.expressions(scope).value(body(element, 1)[0])
        if attributes.get(mef.ROLE) in ("mission", "long-run"):
            if not isinstance(value, Number):
                raise InputError("the mission must be a number of hours", element.location)
            self.mission = value
            return None
        if (unit := element.attributes.get("unit")) in ("years", "years-1", "fit"):
            message = f"'{name}' is in {unit}; as in SCRAM, its number is used without conversion"
            self.notices.append(Notice(message, element.location))
        return Parameter(name, value, label_of(element), element.location)

    def parameter_named(self, scope: str, element: Element) -> Value:
        name, at = element.require("name"), element.location
        found = self.parameters.find(name, scope)
        if found is None:
            raise InputError(
                f"unknown parameter '{name}'", at, suggest(name, self.parameters.public)
            )
        declared = found.element.attributes.get("unit")
        if element.attributes.get("unit", declared) != declared:
            raise InputError(
                f"'{name}' is in {declared or 'no unit'}, not in {element.attributes['unit']}", at
            )
        is_time = mef.attributes_of(found.element).get(mef.ROLE) in ("mission", "long-run")
        return mission_time(at) if is_time else Name(found.name, at)

    def failure(self, definition: _Definition, parameters: dict[str, Value]) -> Declaration:
        kind, element, name, scope, attributes = definition
        content, label, at = body(element), label_of(element), element.location
        if len(content) > 1:
            raise InputError(f"<{element.tag}> holds more than one definition", content[1].location)
        if kind == "gate":
            if not content:
                raise InputError(f"the gate '{name}' has no formula", at)
            return Gate(name, self.formula(content[0], scope), label, at)
        if kind == "house-event":
            if content and content[0].tag not in ("constant", "bool"):
                raise refuse(content[0])
            return House(name, bool(content) and boolean(content[0]), label, at)
        if not content:
            return Event(name, (), label, at)
        simple = partial(self.expressions(scope).law, timed=self.is_timed, parameters=parameters)
        if attributes.pop(mef.COMPOSED, None):
            from faulttree.formats.openpsa.composed_laws import composed_law

            law = composed_law(content[0], simple)
        else:
            law = simple(content[0])
        if law[0].name != "probability" or (
            content[0].tag != "float" and self.is_timed(law[0].value)
        ):
            self.uses_time = True
        return Event(name, law, label, at)

    def group(self, definition: _Definition) -> Iterator[Declaration]:
        _, element, name, scope, _ = definition
        model = mef.CCF_MODELS.get(element.require("model"))
        if model is None:
            raise InputError(f"unknown CCF model '{element.require('model')}'", element.location)
        members, distribution, listed = body(element, 3)
        factors = body(listed) if listed.tag == "factors" else [listed]
        expected = [
            (members, "members"),
            (distribution, "distribution"),
            *((f, "factor") for f in factors),
        ]
        if odd := next((part for part, tag in expected if part.tag != tag), None):
            raise refuse(odd)
        # Open-PSA shares out the probability, so it stays a formula even where it is a known law.
        total = self.expressions(scope).value(body(distribution, 1)[0])
        self.is_timed(total)
        law = (Attribute("probability", total, distribution.location),)
        references = tuple(self.reference(member, scope) for member in body(members))
        yield from (Event(member.name, law, "", member.location) for member in references)
        first = mef.first_level(model, len(references))
        by_level, level = {}, first - 1
        for factor in factors:
            level = _whole_number(factor, "level") if "level" in factor.attributes else level + 1
            by_level[level] = self.expressions(scope).value(body(factor, 1)[0])
        if sorted(by_level) != list(range(first, first + len(factors))):
            raise InputError(
                f"the factors must be those of the levels from {first} on, each once",
                listed.location,
            )
        ordered = tuple(by_level[level] for level in sorted(by_level))
        yield CommonCause(name, references, model, ordered, label_of(element), element.location)

    def reference(self, element: Element, scope: str) -> Reference:
        name = element.require("name")
        found = self.events.find(name, scope)
        wanted = element.attributes.get("type", element.tag)
        if found is None:
            if wanted in ("gate", "house-event"):
                hint = suggest(name, (definition.name for definition in self.definitions))
                raise InputError(f"unknown {wanted} '{name}'", element.location, hint)
            return Reference(name, element.location)
        if wanted not in ("event", found.kind):
            raise InputError(f"'{name}' is a {found.kind}, not a {wanted}", element.location)
        return Reference(found.name, element.location)

    def formula(self, element: Element, scope: str) -> Formula:
        tag, at = element.tag, element.location
        if tag in _REFERENCES:
            if element.children:
                raise refuse(element.children[0])
            return self.reference(element, scope)
        if tag == "constant":
            return formulas.TRUE if boolean(element) else formulas.FALSE
        args = [self.formula(child, scope) for child in body(element)]

        def join(op: str, *operands: Formula, k: int = 0) -> Formula:
            return formulas.connective(op, operands, k, at)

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
            enough = join("atleast", *args, k=least) if least else formulas.TRUE
            excess = join("atleast", *args, k=most + 1) if most < len(args) else formulas.FALSE
            return join("and", enough, join("not", excess))
        raise refuse(element)
