"""Writes a model as Open-PSA XML that is valid against SCRAM's schema and that SCRAM accepts."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from copy import copy
from unicodedata import normalize
from xml.etree.ElementTree import Element, indent, tostring

from faulttree.errors import InputError, Notice
from faulttree.formats import losses
from faulttree.formats.flat_gates import FlatGate, Flattener, Term
from faulttree.formats.openpsa import elements as mef
from faulttree.formats.openpsa.law_writer import LawWriter, is_composed
from faulttree.formats.openpsa.value_writer import TARGET, ValueWriter, node, number
from faulttree.model.contents import Contents
from faulttree.model.declarations import CommonCause, Event, Gate, House, Parameter
from faulttree.model.definitions import Definitions
from faulttree.model.laws.basic import Repairable
from faulttree.model.logic.formulas import TRUE, Formula, references
from faulttree.model.spelling import fresh_name
from faulttree.model.values import units

_LETTER = "A-Za-z_À-ÖØ-öø-ÿ"
_IDENTIFIER = re.compile(f"[{_LETTER}][{_LETTER}0-9]*(-[{_LETTER}0-9]+)*")
_LONG_RUN_HOURS = 1e30
_DISPUTED = {
    "histogram": "<histogram> is written as SCRAM reads it; the standard reads its bins otherwise",
    "mod": "SCRAM cuts the arguments of <mod> to whole numbers, which may change its result",
}


def write_openpsa(contents: Contents, notices: list[Notice]) -> str:
    root = _unshared(_Writer(contents, notices).document())
    notices += (
        Notice(text) for tag, text in _DISPUTED.items() if any(True for _ in root.iter(tag))
    )
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _unshared(element: Element) -> Element:
    """A copy in which no element stands twice, so that each can be indented for its place."""
    own = node(element.tag, *map(_unshared, element))
    own.attrib, own.text = element.attrib, element.text
    return own


def legal_names(names: Iterable[str]) -> dict[str, str]:
    """Each name that the format allows stays; any other gets one that looks like it."""
    names = list(names)
    taken = {name for name in names if _IDENTIFIER.fullmatch(name)}

    def legal(name: str) -> str:
        plain = re.sub(
            r"\W+", "_", normalize("NFKD", name).encode("ascii", "ignore").decode()
        ).strip("_")
        return fresh_name(plain if _IDENTIFIER.fullmatch(plain) else f"n_{plain}", taken)

    return {name: name if _IDENTIFIER.fullmatch(name) else legal(name) for name in names}


def _text(text: str) -> str:
    return " ".join(re.sub("[\x00-\x1f\ufffe\uffff]", " ", text).split())


def _keeps_groups(own: Definitions) -> bool:
    """A group shares out a probability, and its members have no place for a label or a name."""
    members = [own.events[m.name] for group in own.common_causes.values() for m in group.members]
    tops = {top.name for top in own.tops}
    return all(
        [attribute.name for attribute in event.attributes] in (["probability"], ["availability"])
        and _IDENTIFIER.fullmatch(event.name)
        and not event.label
        and event.name not in tops
        for event in members
    )


def _apart_from_event_trees(declared: Definitions, contents: Contents) -> Definitions:
    """Without the gates and initiators that are written as parts of event trees."""
    if not declared.sequences:
        return declared
    own = copy(declared)
    starts = {t.initiator.name for t in own.event_trees.values() if t.initiator is not None}
    apart = own.generated | (starts & contents.initiators)
    own.gates = {name: gate for name, gate in own.gates.items() if name not in apart}
    own.events = {name: event for name, event in own.events.items() if name not in apart}
    outcomes = (outcome for sequence in own.sequences for outcome in sequence.outcomes)
    for formula in (*outcomes, *(gate.formula for gate in own.gates.values())):
        for part in references(formula):
            if part.name in apart:
                raise InputError(
                    f"{TARGET} cannot express '{part.name}' in a formula", part.location
                )
    return own


class _Writer:
    def __init__(self, contents: Contents, notices: list[Notice]) -> None:
        own = contents.declared
        if not _keeps_groups(own):
            own = contents.definitions
            notices += losses.groups_expanded(own)
        self.contents, self.own, self.notices = contents, own, notices
        self.groups = list(own.common_causes.values()) if own is contents.declared else []
        own = self.own = _apart_from_event_trees(own, contents)
        losses.refuse_dependence(own, own.events.values(), TARGET)
        notices += losses.lost_in_any_exchange(contents, contents.definitions.events.values())
        self.flattener = Flattener(own, TARGET, notices, {})
        for gate in own.gates.values():
            self.flattener.add(gate)
        self.outcomes: dict[Formula, FlatGate] = {}
        for outcome in (outcome for sequence in own.sequences for outcome in sequence.outcomes):
            self.outcomes[outcome] = self.flattener.flattened(outcome)
        self.flattener.drop_unused_helpers(
            t for flat in self.outcomes.values() for t in flat.inputs
        )
        self.names = legal_names(dict.fromkeys([*own.failure_names(), *self.flattener.gates]))
        self.taken = set(self.names.values())
        self.constants: dict[bool, str] = {}
        self.parameters = legal_names(own.parameters)
        self.tops = {top.name for top in own.tops}

    def clock(self) -> tuple[Element, list[Element]]:
        """What stands for the time, and its definition. By default, SCRAM's own is 8760 h."""
        hours, role = self.contents.mission, "mission"
        laws = list(self.contents.laws.values())
        if hours is None and all(law.has_long_run for law in laws):
            repaired = (law for law in laws if isinstance(law, Repairable))
            if any(law.repair.mean > mef.DEFAULT_MISSION_HOURS / 40 for law in repaired):
                hours, role = _LONG_RUN_HOURS, "long-run"
        if hours is None or (hours == mef.DEFAULT_MISSION_HOURS and any(law.timed for law in laws)):
            return node("system-mission-time"), []
        name = fresh_name("mission-time", set(self.parameters.values()))
        definition = node(
            "define-parameter",
            *_attributes([(mef.ROLE, role)]),
            number(hours),
            name=name,
            unit="hours",
        )
        return node("parameter", name=name), [definition]

    def document(self) -> Element:
        own = self.own
        time, data = self.clock()
        values = ValueWriter(self.contents.scope, self.parameters, time)
        laws = LawWriter(self.contents, values, self.notices)
        gates = [
            self.define("gate", own.gates.get(name) or Gate(name, TRUE), self.formula(flat))
            for name, flat in self.flattener.gates.items()
        ]
        trees = []
        if own.sequences:
            from faulttree.formats.openpsa.plant.event_tree_writer import EventTreeWriter

            def outcome(formula: Formula) -> Element:
                return self.formula(self.outcomes[formula])

            trees = list(EventTreeWriter(self.contents, outcome, legal_names, _heading).elements())
        for top in own.tops:  # Only a gate can be SCRAM's top.
            if top.name not in own.gates and top.name not in own.generated:
                name = fresh_name(f"{self.names[top.name]}_top", self.taken)
                gates.append(node("define-gate", self.reference(top.name), name=name))
        for parameter in own.parameters.values():
            values.owner = self.parameters[parameter.name]
            data.append(self.define("parameter", parameter, values.value(parameter.value)))
            dimension = self.contents.scope.quantity(parameter.value).dimension
            if dimension in (units.DURATION, units.RATE):
                data[-1].set("unit", "hours" if dimension == units.DURATION else "hours-1")
        data += (
            self.define("house-event", house, _constant(house.state))
            for house in own.houses.values()
        )
        data += (
            node("define-house-event", _constant(state), name=name)
            for state, name in self.constants.items()
        )
        grouped = {member.name for group in self.groups for member in group.members}
        for event in own.events.values():
            if event.name not in grouped:
                values.owner = self.names[event.name]
                law = [laws.law(event)] if event.attributes else []
                data.append(self.define("basic-event", event, *law))
        groups = list(self.common_causes(values, laws))
        timeless = self.contents.mission is None and any(
            law.timed for law in self.contents.laws.values()
        )
        return node(
            "opsa-mef",
            *_attributes(
                [
                    (mef.ROLE, "timeless" * timeless),
                    (mef.MEASURE, self.contents.measure or ""),
                    (mef.TOPS, "\n".join(t.name for t in own.tops if t.name in own.generated)),
                ]
            ),
            *trees,
            node("define-fault-tree", *gates, name=self.names.get(own.tops[0].name, "systems")),
            *groups,
            node("model-data", *data, *values.drawn),
        )

    def define(
        self, kind: str, item: Event | Gate | House | Parameter, *content: Element
    ) -> Element:
        is_parameter = kind == "parameter"
        name = (self.parameters if is_parameter else self.names)[item.name]
        pairs = list(
            self.own.remarks.get(("parameter" if is_parameter else "failure", item.name), ())
        )
        pairs += [(mef.ROLE, "top")] * (item.name in self.tops and not is_parameter)
        pairs += [(mef.COMPOSED, "true")] * (isinstance(item, Event) and is_composed(item))
        return node(
            f"define-{kind}", *_heading(item.name, name, item.label, pairs), *content, name=name
        )

    def reference(self, term: Term) -> Element:
        if isinstance(term, bool):
            if term not in self.constants:
                self.constants[term] = fresh_name("always" if term else "never", self.taken)
            return node("house-event", name=self.constants[term])
        kind = (
            "basic-event"
            if term in self.own.events
            else "house-event"
            if term in self.own.houses
            else "gate"
        )
        return node(kind, name=self.names[term])

    def formula(self, flat: FlatGate) -> Element:
        inputs = [self.reference(term) for term in flat.inputs]
        return (
            inputs[0]
            if flat.op == "same"
            else node(flat.op, *inputs, **({"min": str(flat.k)} if flat.k else {}))
        )

    def common_causes(self, values: ValueWriter, laws: LawWriter) -> Iterator[Element]:
        names = legal_names(group.name for group in self.groups)
        models = {own: theirs for theirs, own in mef.CCF_MODELS.items()}
        for group in self.groups:
            values.owner = names[group.name]
            yield node(
                "define-CCF-group",
                *_heading(group.name, names[group.name], group.label, []),
                node("members", *(self.reference(member.name) for member in group.members)),
                node("distribution", laws.law(self.own.events[group.members[0].name])),
                node("factors", *_factors(group, values)),
                name=names[group.name],
                model=models[group.model],
            )


def _factors(group: CommonCause, values: ValueWriter) -> Iterator[Element]:
    first = mef.first_level(group.model, len(group.members))
    for level, factor in enumerate(group.factors, first):
        yield node("factor", values.value(factor), level=str(level))


def _constant(state: bool) -> Element:
    return node("constant", value=str(state).lower())


def _attributes(pairs: list[tuple[str, str]]) -> list[Element]:
    items = [
        node("attribute", name=name, value=value)
        for name, value in pairs
        if value and _IDENTIFIER.fullmatch(name)
    ]
    return [node("attributes", *items)] if items else []


def _heading(original: str, name: str, label: str, pairs: list[tuple[str, str]]) -> list[Element]:
    title = node("label")
    title.text = _text(label)
    return [title] * bool(title.text) + _attributes(
        [(mef.ORIGINAL_NAME, original)] * (original != name) + pairs
    )
