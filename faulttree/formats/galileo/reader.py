"""Reads static fault trees in the Galileo format. Times are in hours, and rates per hour."""

from __future__ import annotations

import json
import math
import re
from functools import cache
from typing import Any

from lark import Lark, Token, Transformer

from faulttree.errors import InputError, Location, Notice, Problems, Source
from faulttree.formats import parsing
from faulttree.formats.parsing import locate
from faulttree.model.declarations import Attribute, Declaration, Event, Gate, Setting, Top
from faulttree.model.logic import formulas
from faulttree.model.logic.formulas import Reference
from faulttree.model.values import expressions, units
from faulttree.model.values.expressions import Name, Number, Value, call

DIRECTIVE = "// faulttree: "
"""Starts a comment in which the writer keeps, as JSON, what the format has no place for."""

_DYNAMIC = re.compile(
    r"(pand|por)(<|-incl|-excl|-ex|-inc)?|[whc]sp|spare|[fpr]dep|seq|mutex|\d*insp.*", re.I
)
_WORDS = {
    "WORD": "a name",
    "QUOTED": "a name",
    "_SEMICOLON": "';'",
    "_EQUALS": "'='",
    "_TOPLEVEL": "'toplevel'",
}
# Attributes that change nothing in a static tree if they have these values, or any for None.
_NEUTRAL = {"dorm": None, "cov": 1.0, "res": 0.0, "repl": 1.0}


def read_galileo(source: Source, notices: list[Notice]) -> list[Declaration]:
    statements = parsing.parse(_parser(), source, _WORDS, _advise)
    reader, problems = _Reader(notices), Problems()
    for match in re.finditer(rf"^{DIRECTIVE}(.*)", source.text, re.MULTILINE):
        try:
            reader.directive(match[1], source, match.start())
        except InputError as error:
            problems.add(error)
    declarations: list[Declaration] = []
    for kind, *parts in statements:
        try:
            declarations.append(getattr(reader, kind)(*parts))
        except InputError as error:
            problems.add(error)
    problems.check()
    return [*declarations, *reader.settings]


@cache
def _parser() -> Lark:
    return parsing.load_grammar("galileo", transformer=_Statements())


def _advise(source: Source, offset: int, expected: set[str]) -> InputError | None:
    start = source.text.rfind(";", 0, offset) + 1
    if dynamic := re.search(r"\s(pdep|rdep|pand<|por<)\s*=", source.text[start : offset + 1], re.I):
        return _dynamic(dynamic[1], source.at_offset(start + dynamic.start(1), len(dynamic[1])))
    return None


def _dynamic(word: str, at: Location) -> InputError:
    return InputError(
        f"the dynamic gate '{word}' is refused: its outcome depends on the order of failures",
        at,
        "only and, or and votes are read; for spares, see standby in the .ft language",
    )


class _Statements(Transformer[Token, Any]):
    """Each word becomes its text and its place."""

    def start(self, items: list[Any]) -> list[Any]:
        return items

    def toplevel(self, items: list[Token]) -> tuple[Any, ...]:
        return "toplevel", _word(items[0])

    def gate(self, items: list[Token]) -> tuple[Any, ...]:
        return "gate", *map(_word, items)

    def event(self, items: list[Any]) -> tuple[Any, ...]:
        return "event", _word(items[0]), items[1:]

    def attribute(self, items: list[Token]) -> tuple[Reference, ...]:
        return tuple(map(_word, items))


def _word(token: Token) -> Reference:
    return Reference(token[1:-1] if token.type == "QUOTED" else str(token), locate(token))


def _number(word: Reference) -> Number:
    """A decimal number, or a fraction of two."""
    text, at = word.name, word.location
    parts = [part.strip() for part in text.split("/")]
    if len(parts) != 2 or not all(parts):
        return expressions.plain_number(text, at)
    above, below = (expressions.plain_number(part, at).magnitude for part in parts)
    if not below:
        raise InputError("division by zero", at)
    value = above / below
    if math.isinf(value) or (above and not value):
        raise InputError(f"the number {text} is too {'large' if value else 'small'}", at)
    return Number(value, "", at)


class _Reader:
    def __init__(self, notices: list[Notice]) -> None:
        self.notices = notices
        self.settings: list[Setting] = []
        self.originals: dict[str, str] = {}
        self.labels: dict[str, str] = {}

    def directive(self, text: str, source: Source, offset: int) -> None:
        try:
            given = json.loads(text)
            "".join(given.values()).encode()
            if "mission" in given:
                mission = Attribute("mission", Number(units.hours(given["mission"]), "h"))
                self.settings.append(Setting("mission", (mission,), source.at_offset(offset)))
            elif "measure" in given:
                at = source.at_offset(offset)
                measure = Attribute("measure", Name(given["measure"], at))
                self.settings.append(Setting("measure", (measure,), at))
            else:
                self.originals[given["name"]] = given.get("original", given["name"])
                self.labels[given["name"]] = given.get("label", "")
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError, InputError):
            raise InputError(
                "this comment of faulttree's own is damaged", source.at_offset(offset), "remove it"
            ) from None

    def original(self, word: Reference) -> str:
        return self.originals.get(word.name, word.name)

    def toplevel(self, name: Reference) -> Top:
        return Top(self.original(name), name.location)

    def gate(self, name: Reference, kind: Reference, *inputs: Reference) -> Gate:
        word, at = kind.name.lower(), kind.location
        assert at
        args = [Reference(self.original(item), item.location) for item in inputs]
        vote = re.fullmatch(r"vot([0-9]{1,9})|([0-9]{1,9})of([0-9]{1,9})", word)
        if _DYNAMIC.fullmatch(word):
            raise _dynamic(kind.name, at)
        if word not in ("and", "or") and not vote:
            raise InputError(
                f"unknown gate type '{kind.name}'", at, "the types are and, or, votK and KofN"
            )
        if vote and vote[3] and int(vote[3]) != len(args):
            raise InputError(f"'{kind.name}' has {len(args)} inputs", at)
        for item in inputs:  # It could be a name, but is far more likely a lost semicolon.
            assert item.location
            if item.location.length == len(item.name) and (
                item.name in ("and", "or") or _DYNAMIC.fullmatch(item.name)
            ):
                raise InputError(
                    f"unexpected '{item.name}'", item.location, "is a ';' missing before this gate?"
                )
        formula = formulas.connective(
            "atleast" if vote else word, args, int(vote[1] or vote[2]) if vote else 0, at
        )
        return Gate(self.original(name), formula, self.labels.get(name.name, ""), name.location)

    def event(self, name: Reference, attributes: list[tuple[Reference, Reference]]) -> Event:
        given: dict[str, Number] = {}
        for key, text in attributes:
            if _DYNAMIC.fullmatch(key.name) and key.location:
                raise _dynamic(key.name, key.location)
            word, value = key.name.lower(), _number(text)
            if word in given:
                raise InputError(f"'{key.name}' is given twice", key.location)
            if word not in _NEUTRAL:
                given[word] = value
            elif _NEUTRAL[word] not in (None, value.magnitude):
                raise InputError(
                    f"'{key.name}={text.name}' is refused: it changes results", key.location
                )
        law = tuple(
            Attribute(key, value, name.location) for key, value in self.law(name, given).items()
        )
        return Event(self.original(name), law, self.labels.get(name.name, ""), name.location)

    def law(self, name: Reference, given: dict[str, Number]) -> dict[str, Value]:
        at = name.location

        def rate(key: str) -> Value:
            return call("/", (given[key], Number(1.0, "h", at)), given[key].location)

        mended: dict[str, Value] = {}
        if (repair := given.pop("repair", None)) and repair.magnitude:
            mended["mttr"] = call("/", (Number(1.0, "h", at), repair), repair.location)
        if "phases" in given and given["phases"].magnitude == 1:
            del given["phases"]
        if {"prob", "lambda"} <= given.keys():  # Some tools write both, one of them as 0.
            given = {k: v for k, v in given.items() if v.magnitude} or {"prob": given["prob"]}
        match sorted(given):
            case [] if not mended:
                return {}
            case ["prob"] if not mended:
                return {"probability": given["prob"]}
            case ["lambda"]:
                return {"rate": rate("lambda"), **mended}
            case ["lambda", "phases"]:
                return {
                    "life": call(
                        "erlang", (given["phases"], rate("lambda")), at, ("phases", "rate")
                    ),
                    **mended,
                }
            case ["rate", "shape"]:
                message = f"as in Storm, the Weibull 'rate' of '{name.name}' is its scale in hours"
                self.notices.append(Notice(message, given["rate"].location))
                args = given["shape"], given["rate"]._replace(unit="h")
                return {"life": call("weibull", args, at, ("shape", "scale")), **mended}
            case ["mean", "stddev"]:
                median = call("*", (call("exp", [given["mean"]], at), Number(1.0, "h", at)), at)
                return {
                    "life": call("lognormal", (median, given["stddev"]), at, ("median", "sigma")),
                    **mended,
                }
        raise InputError(
            f"the attributes {', '.join([*given, *(['repair'] if mended else [])])} of "
            f"'{name.name}' are no known law",
            at,
            "write prob=; or lambda=, with phases= for Erlang; or rate= shape=; or mean= stddev=",
        )
