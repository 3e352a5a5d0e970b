"""Reads the input of SAPHIRE's solver: one group of an event tree's sequences.

The file repeats each system in every fault tree that uses it, and holds the switches of all
sequences. So equal gates are made once, and the constants are worked in.
"""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from typing import Any

from faulttree.errors import InputError, Location, Notice, Source, listing
from faulttree.model.declarations import Attribute, Declaration, Event, EventTree, Gate, Row
from faulttree.model.logic import formulas
from faulttree.model.logic.formulas import FALSE, TRUE, Formula, Reference
from faulttree.model.ordering import dependency_order
from faulttree.model.spelling import fresh_name
from faulttree.model.values.expressions import Number, call

END_STATE = "undesired"

_TREE_BITS = (1 << 18) - 1
_KNOWN_BITS = _TREE_BITS | 1 << 18 | 1 << 31
_INPUTS = ("gateinput", "eventinput", "compeventinput", "compgateinput")


def read_saphire(source: Source, notices: list[Notice]) -> list[Declaration]:
    try:
        return _Reader(source, json.loads(source.text)["saphiresolveinput"], notices).read()
    except json.JSONDecodeError as error:
        raise InputError(f"broken JSON: {error.msg}", source.at_offset(error.pos)) from None
    except KeyError as error:
        raise InputError(f"the key or number {error} is missing", Location(source)) from None
    except (TypeError, AttributeError, ValueError, IndexError, RecursionError):
        raise InputError(
            "this is not a solver input as SAPHIRE writes it", Location(source)
        ) from None


def _negated(term: Formula) -> Formula:
    return FALSE if term is TRUE else TRUE if term is FALSE else ~term


class _Reader:
    def __init__(self, source: Source, data: Mapping[str, Any], notices: list[Notice]) -> None:
        self.source, self.data, self.notices = source, data, notices
        self.start = Location(source)
        self.given = {int(event["id"]): event for event in data["eventlist"]}
        self.events: dict[str, Event] = {}
        self.gates: dict[Formula, Gate] = {}
        self.taken: set[str] = set()
        self.initiators = {int(row["initid"]) for row in data["sequencelist"]}

    def place(self, key: str, value: object) -> Location:
        found = re.search(rf'"{key}"\s*:\s*"?{re.escape(str(value))}\b', self.source.text)
        return self.source.at_offset(found.start(), len(found[0])) if found else self.start

    def event(self, number: int) -> Formula:
        given = self.given[int(number)]
        name, kind = given["name"].strip(), given["calctype"]
        if kind in ("T", "F") or name in ("<TRUE>", "<FALSE>"):
            return TRUE if kind == "T" or name == "<TRUE>" else FALSE
        if name not in self.events:
            value, initiator = float(given["value"]), int(number) in self.initiators
            if not 0 <= value <= (8000 if initiator else 1):
                raise InputError(
                    f"the value {value:g} of '{name}' is out of range", self.place("id", number)
                )
            attribute = Attribute("probability", Number(value))
            if initiator:
                attribute = Attribute(
                    "frequency", call("/", (Number(value), Number(1.0, "y")), None)
                )
            self.events[name] = Event(name, (attribute,), "", self.start)
        return Reference(name, self.start)

    def gate(self, given: Mapping[str, Any], made: Mapping[str, Formula]) -> Formula:
        inputs: list[Formula] = []
        for key in _INPUTS:
            for number in given.get(key) or ():
                term = made[str(number)] if "gate" in key else self.event(number)
                inputs.append(_negated(term) if key.startswith("comp") else term)
        kind = given["gatetype"]
        vote = re.fullmatch(r"([0-9]{1,9})/([0-9]{1,9})", kind)
        known = kind in ("and", "or") or (vote and int(vote[2]) == len(inputs))
        if not known or given["numinputs"] != len(inputs):
            message = f"the gate {given['gateid']}, of type '{kind}', is refused"
            hint = "only and, or and votes such as 3/4 are read, with all their inputs"
            raise InputError(message, self.place("gateid", given["gateid"]), hint)
        k = int(vote[1]) if vote else len(inputs) if kind == "and" else 1
        k -= sum(term is TRUE for term in inputs)
        inputs = [term for term in inputs if term is not TRUE and term is not FALSE]
        if not 0 < k <= len(inputs):
            return TRUE if k <= 0 else FALSE
        if len(inputs) == 1:
            return inputs[0]
        op = "or" if k == 1 else "and" if k == len(inputs) else "atleast"
        formula = formulas.connective(op, inputs, k * (op == "atleast"))
        if formula not in self.gates:
            name = fresh_name(f"gate {given['gateid']}", self.taken)
            self.gates[formula] = Gate(name, formula, "", self.start)
        return Reference(self.gates[formula].name, self.start)

    def fault_tree(self, tree: Mapping[str, Any]) -> Formula:
        header = tree["ftheader"]
        given = {str(gate["gateid"]): gate for gate in tree.get("gatelist") or ()}
        if not given:
            return self.event(header["evid"])

        def uses(number: str) -> list[Reference]:
            inner = (n for key in _INPUTS[::3] for n in given[number].get(key) or ())
            return [Reference(str(n), self.start) for n in inner]

        made: dict[str, Formula] = {}
        for number in dependency_order([str(header["gtid"])], uses):
            made[number] = self.gate(given[number], made)
        return made[str(header["gtid"])]

    def read(self) -> list[Declaration]:
        data = self.data
        systems = {int(entry["id"]): entry for entry in data["sysgatelist"]}
        tops = {int(t["ftheader"]["ftid"]): self.fault_tree(t) for t in data["faulttreelist"]}
        if len(self.initiators) != 1:
            raise InputError("the sequences must have one initiator", self.start)
        initiator = self.event(*self.initiators)
        if not isinstance(initiator, Reference):
            raise InputError("the initiator is a constant", self.place("id", *self.initiators))
        self.taken |= self.events.keys()
        named: dict[int, Formula] = {}
        roots = []
        for number, top in tops.items():
            name = systems[number]["name"].strip()
            named[number] = top
            if top != Reference(name):
                roots.append(Gate(fresh_name(name, self.taken), top, "", self.start))
                named[number] = Reference(roots[-1].name, self.start)
        if flagged := [x["name"] for x in systems.values() if x.get("gatet", " ") in ("I", "W")]:
            message = f"SAPHIRE's cut sets may keep the success of {listing(flagged)}; these do not"
            self.notices.append(Notice(message, self.start))
        rows = tuple(self.row(sequence, named) for sequence in data["sequencelist"])
        header = data["header"]["eventtree"]
        tree = EventTree(header["name"].strip(), initiator, rows, "", self.start, overlapping=True)
        return _used([*roots, *self.gates.values()], self.events, tree)

    def row(self, sequence: Mapping[str, Any], named: Mapping[int, Formula]) -> Row:
        outcomes = []
        for entry in (int(entry) & 0xFFFFFFFF for entry in sequence["logiclist"]):
            if entry & ~_KNOWN_BITS:
                message = f"the sequence {sequence['seqid']} is refused: {entry} has unknown flags"
                raise InputError(message, self.place("seqid", sequence["seqid"]))
            top = named[entry & _TREE_BITS]
            outcomes.append(~top if entry >> 31 else top)
        return Row(str(sequence["seqid"]), tuple(outcomes), END_STATE, self.start)


def _used(gates: list[Gate], events: Mapping[str, Event], tree: EventTree) -> list[Declaration]:
    """Without what the constants have cut off."""
    by_name = {gate.name: gate for gate in gates}
    outcomes = (outcome for row in tree.rows for outcome in row.outcomes)
    roots = [
        x.name
        for formula in (tree.initiator, *outcomes)
        if formula
        for x in formulas.references(formula)
    ]
    order = dependency_order(
        roots, lambda n: formulas.references(by_name[n].formula) if n in by_name else ()
    )
    return [tree, *(by_name.get(name) or events[name] for name in order)]
