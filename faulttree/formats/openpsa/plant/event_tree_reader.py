"""Walks Open-PSA's event trees. All paths to one sequence become one row, as SCRAM reports them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from faulttree.errors import InputError, Location, Notice
from faulttree.formats.openpsa import elements as mef
from faulttree.formats.openpsa.elements import body, boolean, label_of, refuse
from faulttree.formats.openpsa.formula_reader import read_formula
from faulttree.formats.openpsa.names import Names
from faulttree.formats.openpsa.value_reader import Expressions
from faulttree.formats.xml_tree import Element
from faulttree.model.declarations import (
    Attribute,
    Declaration,
    Event,
    EventTree,
    Gate,
    House,
    Parameter,
    Row,
)
from faulttree.model.logic import formulas
from faulttree.model.logic.formulas import Connective, Formula, Reference
from faulttree.model.ordering import dependency_order
from faulttree.model.spelling import fresh_name
from faulttree.model.values.evaluation import Scope
from faulttree.model.values.expressions import Number, Value, call, plain_number

_MOST_STEPS = 500_000
_DEEPEST = 150


class Path(NamedTuple):
    initiator: str
    formulas: tuple[Formula, ...] = ()
    factors: tuple[Value, ...] = ()
    states: tuple[tuple[str, str], ...] = ()
    switches: tuple[tuple[str, bool], ...] = ()
    link: Element | None = None


class _OnAPath(Expressions):
    path: Path

    def value(self, element: Element) -> Value:
        if element.tag == "test-initiating-event":
            return Number(float(element.require("name") == self.path.initiator))
        if element.tag == "test-functional-event":
            return Number(
                float(
                    dict(self.path.states).get(element.require("name")) == element.require("state")
                )
            )
        return super().value(element)


def _named(elements: Sequence[Element], tag: str) -> dict[str, Element]:
    found: dict[str, Element] = {}
    for element in elements:
        if element.tag == tag and found.setdefault(element.require("name"), element) is not element:
            raise InputError(f"duplicate declaration of '{element.get('name')}'", element.location)
    return found


def _find(table: Mapping[str, Element], element: Element, key: str = "name") -> Element:
    if element.require(key) not in table:
        kind = element.tag if key == "name" else key
        raise InputError(f"unknown {kind} '{element.get(key)}'", element.location)
    return table[element.get(key)]


def _original(element: Element) -> str:
    return mef.attributes_of(element).get(mef.ORIGINAL_NAME, element.require("name"))


class Walker:
    def __init__(
        self,
        elements: Sequence[Element],
        names: Names,
        values: Expressions,
        declared: Sequence[Declaration],
    ) -> None:
        self.elements, self.names = elements, names
        self.values = _OnAPath(values.parameter, values.arguments)
        self.gates = {item.name: item for item in declared if isinstance(item, Gate)}
        self.houses = {item.name: item for item in declared if isinstance(item, House)}
        self.parameters = {item.name: item for item in declared if isinstance(item, Parameter)}
        self.taken = {item.name for item in declared if isinstance(item, Event | Gate | House)}
        self.copies: dict[tuple[str, object], Formula] = {}
        self.helpers: list[Event | Gate] = []
        self.steps = 0

    def read(self, notices: list[Notice]) -> Iterator[EventTree]:
        """What cannot be read is kept with its problem, so that the fault trees still can be."""
        starts = [
            e for e in self.elements if e.tag == "define-initiating-event" and e.get("event-tree")
        ]
        trees = [e for e in self.elements if e.tag == "define-event-tree"]
        linked = {
            e.get("name") for tree in trees for e in _descendants(tree) if e.tag == "event-tree"
        }
        begun = linked | {start.get("event-tree") for start in starts}
        used: set[str] = set()
        for start in [*starts, *(tree for tree in trees if tree.get("name") not in begun)]:
            name = fresh_name(start.get("event-tree") or start.require("name"), used)
            self.helpers, self.copies = [], {}
            try:
                yield self.tree(start, name)
            except InputError as error:
                message = f"the event tree '{name}' is skipped: {error.message}"
                notices.append(Notice(message, start.location))
                yield EventTree(name, None, (), "", start.location, aside=True, problem=error)

    def tree(self, start: Element, name: str) -> EventTree:
        self.trees = _named(self.elements, "define-event-tree")
        self.rules = _named(self.elements, "define-rule")
        inner = [part for tree in self.trees.values() for part in body(tree)]
        self.sequences = _named(inner, "define-sequence")
        element = _find(self.trees, start, "event-tree") if start.get("event-tree") else start
        ends: dict[str, list[Path]] = defaultdict(list)
        for sequence, path in self.enter(element, Path(start.require("name")), ()):
            ends[sequence].append(path)
        rows = tuple(self.row(name, self.sequences[key], paths) for key, paths in ends.items())
        own = mef.attributes_of(start)
        ours = mef.attributes_of(element).get(mef.ROLE)
        initiator = None
        if mef.FREQUENCY in own:
            per_hour = call(
                "/", (plain_number(own[mef.FREQUENCY], start.location), Number(1.0, "h")), None
            )
            initiator = Reference(own.get(mef.INITIATOR, start.get("name")), start.location)
            if initiator.name not in self.taken:
                self.taken.add(initiator.name)
                law = (Attribute("frequency", per_hour),)
                self.helpers.append(Event(initiator.name, law, label_of(start), start.location))
        name = _original(element) if ours else name
        head = (name, initiator, rows, label_of(element), element.location)
        return EventTree(*head, ours != "disjoint", not ours, tuple(self.helpers))

    def row(self, tree: str, sequence: Element, paths: Sequence[Path]) -> Row:
        """The factors of paths with the same formulas add up, and become one event."""
        name, at = _original(sequence), sequence.location
        alike: dict[tuple[Formula, ...], list[Path]] = defaultdict(list)
        for path in paths:
            alike[path.formulas].append(path)
        ways = []
        for outcomes, same in alike.items():
            if any(path.factors for path in same):
                one = Number(1.0, "", at)
                total = call(
                    "+", [Number(0.0), *(call("*", [one, one, *p.factors], at) for p in same)], at
                )
                outcomes = (*outcomes, self.chance(f"{tree}.{name}.paths", total, at))
            ways.append(outcomes)
        end = mef.attributes_of(sequence).get(mef.END_STATE, name)
        if end in self.trees:
            end += " (end state)"
        if len(ways) == 1:
            return Row(name, ways[0], end, at)
        either = [formulas.connective("and", way) if way else formulas.TRUE for way in ways]
        return Row(name, (formulas.connective("or", either),), end, at)

    def chance(self, name: str, value: Value, at: Location | None) -> Reference:
        now = Scope(self.parameters, time=mef.DEFAULT_MISSION_HOURS).quantity(value).value
        if not 0 <= now <= 1 + 1e-12:
            raise InputError(
                f"the expressions of '{name}' give {now:g}, which is no probability", at
            )
        law = Attribute("probability", call("min", (value, Number(1.0)), at), at)
        self.helpers.append(Event(fresh_name(name, self.taken), (law,), "", at))
        return Reference(self.helpers[-1].name, at)

    def enter(
        self, tree: Element, path: Path, chain: tuple[Element, ...]
    ) -> Iterator[tuple[str, Path]]:
        initial = [part for part in body(tree) if part.tag == "initial-state"]
        if len(initial) != 1:
            raise InputError("an event tree needs one <initial-state>", tree.location)
        return self.branch(initial[0], tree, path, chain)

    def branch(
        self, element: Element, tree: Element, path: Path, chain: tuple[Element, ...]
    ) -> Iterator[tuple[str, Path]]:
        self.steps += 1
        if element in chain:
            raise InputError("transfer cycle: this branch leads back to itself", element.location)
        if self.steps > _MOST_STEPS or len(chain) > _DEEPEST:
            raise InputError("the event tree has too many paths, or too long ones", tree.location)
        *instructions, last = body(element) or body(element, 1)
        chain, path = (*chain, element), self.run(instructions, path, ())
        if last.tag == "fork":
            event = _find(_named(body(tree), "define-functional-event"), last, "functional-event")
            for way in body(last):
                states = (*path.states, (event.get("name"), way.require("state")))
                yield from self.branch(way, tree, path._replace(states=states), chain)
        elif last.tag == "branch":
            yield from self.branch(
                _find(_named(body(tree), "define-branch"), last), tree, path, chain
            )
        elif last.tag != "sequence":
            raise refuse(last)
        else:
            path = self.run(body(_find(self.sequences, last)), path, ())
            if path.link is None:
                yield last.get("name"), path
            else:
                yield from self.enter(path.link, path._replace(link=None), chain)

    def run(self, instructions: Sequence[Element], path: Path, rules: tuple[Element, ...]) -> Path:
        for item in instructions:
            self.values.path = path
            self.steps += 1
            if item.tag == "collect-formula":
                formula = self.switched(read_formula(body(item, 1)[0], self.names, ""), path)
                path = path._replace(formulas=(*path.formulas, formula))
            elif item.tag == "collect-expression":
                path = path._replace(factors=(*path.factors, self.values.value(body(item, 1)[0])))
            elif item.tag == "set-house-event":
                switches = dict(path.switches) | dict([house_setting(item, self.names)])
                path = path._replace(switches=tuple(sorted(switches.items())))
            elif item.tag == "event-tree":
                path = path._replace(link=_find(self.trees, item))
            elif item.tag == "rule":
                if (rule := _find(self.rules, item)) in rules or self.steps > _MOST_STEPS:
                    raise InputError(f"the rule '{item.get('name')}' never ends", item.location)
                path = self.run(body(rule), path, (*rules, rule))
            elif item.tag == "block":
                path = self.run(body(item), path, rules)
            elif item.tag == "if":
                test, *choices = body(item, min(3, max(2, len(body(item)))))
                holds = Scope(self.parameters).quantity(self.values.value(test)).value
                path = self.run(choices[:1] if holds else choices[1:], path, rules)
            else:
                raise refuse(item)
        return path

    def switched(self, formula: Formula, path: Path) -> Formula:
        """Each gate above a switch that the path has set gets a copy of its own."""
        if not path.switches:
            return formula
        setting = ",".join(f"{name}={str(state).lower()}" for name, state in path.switches)
        new: dict[str, Formula] = {
            n: formulas.TRUE if s else formulas.FALSE for n, s in path.switches
        }

        def uses(name: str) -> list[Reference]:
            return formulas.references(self.gates[name].formula) if name in self.gates else []

        for name in dependency_order([x.name for x in formulas.references(formula)], uses):
            if any(part.name in new for part in uses(name)):
                if (name, setting) not in self.copies:
                    gate, own = self.gates[name], fresh_name(f"{name}[{setting}]", self.taken)
                    self.helpers.append(gate._replace(name=own, formula=_with(gate.formula, new)))
                    self.copies[name, setting] = Reference(own, gate.location)
                new[name] = self.copies[name, setting]
        return _with(formula, new)


def _with(formula: Formula, new: Mapping[str, Formula]) -> Formula:
    if isinstance(formula, Connective):
        args = tuple(_with(arg, new) for arg in formula.args)
        return replace(formula, args=args, depth=formulas.depth_over(args, formula.location))
    return new.get(getattr(formula, "name", ""), formula)


def _descendants(element: Element) -> list[Element]:
    found = [element]
    for own in found:
        found += own.children
    return found


def house_setting(element: Element, names: Names) -> tuple[str, bool]:
    if element.tag != "set-house-event" or element.get("direction") not in ("", "forward"):
        raise refuse(element)
    house = Element("house-event", element.attributes, element.location)
    return names.event(house, "").name, boolean(body(element, 1)[0])
