"""Reads FTAP, as CAFTA writes it."""

from __future__ import annotations

import re
from collections.abc import Iterator

from faulttree.errors import InputError, Notice, Problems, Source
from faulttree.model.declarations import Attribute, Declaration, Event, Gate, Top
from faulttree.model.logic import formulas
from faulttree.model.logic.formulas import Formula, Reference
from faulttree.model.values import expressions
from faulttree.model.values.expressions import Number, call

_OPERATORS = {"+": "or", "*": "and"}
_FOR_THE_SOLVER = ("LIMIT", "MAXSIZE", "ALL")


def _lines(source: Source) -> Iterator[tuple[bool, list[Reference]]]:
    """Whether each is indented, and its words."""
    for line in re.finditer(r"^(?!\*)(.*\S.*)$", source.text, re.MULTILINE):
        words = re.finditer(r"\S+", line[0])
        yield (
            line[0][0].isspace(),
            [Reference(w[0], source.at_offset(line.start() + w.start(), len(w[0]))) for w in words],
        )


def read_ftap(source: Source, notices: list[Notice]) -> list[Declaration]:
    gates: list[list[Reference]] = []
    tops: list[Reference] = []
    events: dict[str, Event] = {}
    section, problems = "TREE", Problems()
    for indented, words in _lines(source):
        first = words[0].name.upper()
        if section == "TREE" and first != "ENDTREE":
            if indented and gates:
                gates[-1] += words
            else:
                gates.append(words)
        elif first in ("ENDTREE", "PROCESS", "IMPORT", *_FOR_THE_SOLVER):
            section = first
            tops += words[1:] if first == "PROCESS" else ()
            if first in _FOR_THE_SOLVER:
                notices.append(
                    Notice(f"{first} is for the solver, and is not used", words[0].location)
                )
        elif section == "PROCESS" and indented:
            tops += words
        elif section == "IMPORT" and re.match(r"[-+.\d]", first):
            with problems.noted():
                event = _event(words)
                if _differ(events.setdefault(event.name, event), event):
                    raise InputError(f"'{event.name}' has two values", event.location)
        else:
            hint = "leaving it out could change the result, so the model is refused"
            problems.add(InputError(f"'{words[0].name}' is not supported", words[0].location, hint))
    found: list[Gate] = []
    for words in gates:
        with problems.noted():
            found.append(_gate(words))
    problems.check()
    named = {gate.name for gate in found}
    leaves = (x for gate in found for x in formulas.references(gate.formula) if x.name not in named)
    used = {
        x.name: events.get(x.name) or Event(x.name, location=x.location, valueless=True)
        for x in leaves
    }
    return [*found, *used.values(), *(Top(top.name, top.location) for top in tops)]


def _differ(*events: Event) -> bool:
    values = ([(a.name, expressions.moved(a.value, None)) for a in e.attributes] for e in events)
    return next(values) != next(values)


def _gate(words: list[Reference]) -> Gate:
    if len(words) < 3 or not (
        words[1].name in _OPERATORS or re.fullmatch(r"[0-9]{1,9}", words[1].name)
    ):
        hint = "a gate is its name, then +, * or a count, then its inputs"
        raise InputError("this line is no gate", words[min(1, len(words) - 1)].location, hint)
    name, kind, *inputs = words
    args: list[Formula] = [
        ~Reference(x.name[1:], x.location) if x.name[0] == "-" and x.name[1:] else x for x in inputs
    ]
    k = 0 if kind.name in _OPERATORS else int(kind.name)
    formula = formulas.connective(_OPERATORS.get(kind.name, "atleast"), args, k, kind.location)
    return Gate(name.name, formula, "", name.location)


def _event(words: list[Reference]) -> Event:
    if len(words) < 2 or [word.name.upper() for word in words[2:]] not in ([], ["I"]):
        hint = "write a value and a name, and I for an initiator"
        raise InputError("this line is no event", words[-1].location, hint)
    name, at = words[1].name, words[1].location
    value = expressions.plain_number(words[0].name, words[0].location)
    if value.magnitude == -1:
        return Event(name, location=at, valueless=True)
    if words[2:]:
        per_year = call("/", (value, Number(1.0, "y", at)), value.location)
        return Event(name, (Attribute("frequency", per_year, at),), "", at)
    return Event(name, (Attribute("probability", value, at),), "", at)
