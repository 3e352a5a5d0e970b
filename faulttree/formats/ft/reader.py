"""Reads the ``.ft`` language into declarations."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from lark import Lark, Token, Transformer

from faulttree.errors import InputError, Location, Problems, Source, suggest
from faulttree.formats import parsing
from faulttree.formats.ft import syntax
from faulttree.formats.parsing import locate
from faulttree.formats.text import clean
from faulttree.model.declarations import (
    Attribute,
    CommonCause,
    Declaration,
    Event,
    Gate,
    House,
    Link,
    Mode,
    Network,
    Parameter,
    Setting,
    Top,
)
from faulttree.model.laws.attributes import by_name
from faulttree.model.limits import check_nesting
from faulttree.model.logic import formulas
from faulttree.model.logic.formulas import Connective, Formula, Reference
from faulttree.model.values import expressions
from faulttree.model.values.expressions import Call, Name, Value

_VOTES = ("atleast", "need")
_CONNECTIVES = ("xor", "series", "parallel", "disconnected", "standby")
_ESCAPES = {'"': '"', "\\": "\\", "n": "\n", "r": "\r", "t": "\t"}


class Include(NamedTuple):
    path: str
    location: Location


def read_ft(source: Source) -> list[Declaration | Include]:
    problems = Problems()
    statements: list[Any] = []
    begin: int | None = 0
    while begin is not None:
        try:
            statements = parsing.parse(_parser(), source, syntax.WORDS, syntax.advise, begin=begin)
            break
        except InputError as error:
            problems.add(error)
            begin = syntax.next_statement(source.text, begin, error.line)
    problems.check()
    return [item for statement in statements for item in statement]


def read_value(text: str, name: str) -> Value:
    """One expression on its own, such as ``2 * p``. Errors call it ``name``."""
    value: Value = parsing.parse(_parser(), clean(text, name), syntax.WORDS, syntax.advise, "value")
    return value


@cache
def _parser() -> Lark:
    return parsing.load_grammar(
        "ft", transformer=_Builder(), postlex=syntax.JoinLines(), start=["start", "value"]
    )


def _name(token: Token) -> str:
    if token.type == "QUOTED_NAME":
        return token[1:-1].replace("``", "`")
    if not token.isascii():
        for offset, character in enumerate(token):
            if not f"a{character}".isidentifier() and character not in ".\u200c\u200d":
                at = locate(token)
                raise InputError(
                    f"syntax error: '{character}' cannot be part of a name",
                    at._replace(column=at.column + offset, length=1),
                    "set it apart with a space, or put the name in `backticks`",
                )
    return str(token)


def _text(token: Token) -> str:
    if token[0] == token[-1] == '"':
        return re.sub(r"\\(.)", lambda match: _ESCAPES.get(match[1], match[0]), token[1:-1])
    return token[1:-1]


def _chain(op: str, items: list[Any]) -> Formula:
    if len(items) == 1:
        only: Formula = items[0]
        return only
    return formulas.connective(op, items[::2], location=locate(items[1]))


class _Builder(Transformer[Token, Any]):
    """Lark calls one method a grammar rule while it parses. A statement gives a list."""

    def start(self, statements: list[Any]) -> list[Any]:
        return statements

    def top(self, items: list[Any]) -> list[Declaration]:
        top = Top(_name(items[0]), locate(items[0]))
        if len(items) == 3:
            return [*self.gate(items), top]
        if items[1]:
            raise InputError("a label belongs on the gate's own declaration", top.location)
        return [top]

    def gate(self, items: list[Any]) -> list[Declaration]:
        name, label, formula = items
        return [Gate(_name(name), formula, label, locate(name))]

    def event(self, items: list[Any]) -> list[Declaration]:
        *named, attributes, modes = items
        depends_on = tuple(r for a in attributes if a.name == "depends_on" for r in _named_in(a))
        data = tuple(attribute for attribute in attributes if attribute.name != "depends_on")
        return [
            Event(_name(name), data, label, locate(name), modes, depends_on)
            for name, label in named
        ]

    def ccf(self, items: list[Any]) -> list[Declaration]:
        name, label, attributes = items
        given = by_name(attributes, ("members", "beta", "mgl", "alpha", "phi", "beta_detected"))
        members, detected = given.pop("members", None), given.pop("beta_detected", None)
        if members is None or len(given) != 1:
            hint = "write for example: ccf pumps members=(pump1, pump2) beta=0.1"
            raise InputError(
                "a group needs its members, and one of beta, mgl and alpha", locate(name), hint
            )
        (model,) = given.values()
        return [
            CommonCause(
                _name(name),
                tuple(_named_in(members)),
                model.name,
                expressions.items(model.value),
                label,
                locate(name),
                detected.value if detected else None,
            )
        ]

    def modes(self, items: list[Mode]) -> tuple[Mode, ...]:
        return tuple(items)

    def mode(self, items: list[Any]) -> Mode:
        return Mode(_name(items[0]), items[1], locate(items[0]))

    def requests(self, items: list[Any]) -> list[Declaration]:
        return [Setting("requests", items[1], locate(items[0]))]

    def house(self, items: list[Any]) -> list[Declaration]:
        name, label, state = items
        return [House(_name(name), state.type == "TRUE", label, locate(name))]

    def param(self, items: list[Any]) -> list[Declaration]:
        name, label, value = items
        return [Parameter(_name(name), value, label, locate(name))]

    def include(self, items: list[Token]) -> list[Include]:
        return [Include(items[0][1:-1].replace("\\", "/"), locate(items[0]))]

    def mission(self, items: list[Any]) -> list[Declaration]:
        at = locate(items[0])
        return [Setting("mission", (Attribute("mission", items[1], at),), at)]

    def measure(self, items: list[Token]) -> list[Declaration]:
        at, name = locate(items[0]), Name(items[1].lower(), locate(items[1]))
        return [Setting("measure", (Attribute("measure", name, at),), at)]

    def network(self, items: list[Any]) -> list[Declaration]:
        name, label, *lines = items
        parts = [part for line in lines for part in line]
        links = tuple(part for part in parts if isinstance(part, Link))
        junctions = tuple(part for part in parts if isinstance(part, Reference))
        return [Network(_name(name), links, junctions, label, locate(name))]

    def links(self, items: list[Any]) -> list[Link]:
        via = items.pop() if isinstance(items[-1], Formula) else None
        if via is not None and len(items) > 3:
            hint = "write each link on a line of its own"
            raise InputError("'via' belongs to one link, not to a chain", locate(items[3]), hint)
        ends = [Reference(_name(token), locate(token)) for token in items[::2]]
        arrows = (arrow.type == "BOTH_WAYS" for arrow in items[1::2])
        return [Link(a, b, both, via) for (a, b), both in zip(pairwise(ends), arrows, strict=True)]

    def junction(self, items: list[Token]) -> list[Reference]:
        return [Reference(_name(token), locate(token)) for token in items]

    def labelled(self, items: list[Any]) -> list[Any]:
        return items

    def label(self, items: list[Token]) -> str:
        return _text(items[0]) if items else ""

    def attributes(self, items: list[Attribute]) -> tuple[Attribute, ...]:
        return tuple(items)

    def attribute(self, items: list[Any]) -> Attribute:
        return Attribute(items[0].lower(), items[1], locate(items[0]))

    def disjunction(self, items: list[Any]) -> Formula:
        return _chain("or", items)

    def conjunction(self, items: list[Any]) -> Formula:
        return _chain("and", items)

    def negated(self, items: list[Any]) -> Formula:
        return formulas.connective("not", items[1:], location=locate(items[0]))

    def reference(self, items: list[Token]) -> Formula:
        return Reference(_name(items[0]), locate(items[0]))

    def constant(self, items: list[Token]) -> Formula:
        return formulas.TRUE if items[0].type == "TRUE" else formulas.FALSE

    def count(self, items: list[Token]) -> int:
        if not re.fullmatch(r"[0-9]{1,9}", items[0]):
            raise InputError(f"a vote takes a whole number, not {items[0]}", locate(items[0]))
        return int(items[0])

    def logic_call(self, items: list[Any]) -> Connective:
        word, *args = items
        op, at = word.lower(), locate(word)
        options = [arg for arg in args if isinstance(arg, Attribute)]
        for position, option in enumerate(options):
            if (op, option.name, position) != ("standby", "takeover", 0):
                hint = "only standby has one, as in standby(a, b, takeover=5min)"
                raise InputError(
                    f"'{op}' takes no argument '{option.name}' here", option.location, hint
                )
        if options:
            units = [arg for arg in args if not isinstance(arg, Attribute)]
            return replace(self.logic_call([word, *units]), takeover=options[0].value)
        if op in _VOTES:
            if not isinstance(args[0], int):
                raise InputError(f"'{op}' starts with a number", at, f"write {op}(2, a, b, c)")
            return formulas.connective(op, args[1:], args[0], at)
        if op not in _CONNECTIVES:
            known = (*_VOTES, *_CONNECTIVES)
            hint = suggest(op, known, f"the functions of logic are {', '.join(known)}")
            hint = {
                "and": "write a & b",
                "or": "write a | b",
                "vote": "write atleast(2, a, b, c)",
            }.get(op, hint)
            raise InputError(f"unknown function '{word}'", at, hint)
        if isinstance(args[0], int):
            raise InputError(f"'{op}' takes no number", at, f"write {op}(a, b)")
        return formulas.connective(op, args, location=at)

    def arithmetic(self, items: list[Any]) -> Value:
        result: Value = items[0]
        for position in range(1, len(items), 2):
            sign, operand = items[position : position + 2]
            function = "-" if sign.type == "MINUS" else str(sign)
            if position > 1 and isinstance(result, Call) and result.function == function:
                depth = max(result.depth, 1 + getattr(operand, "depth", 0))
                check_nesting(depth, result.location)
                result = result._replace(args=(*result.args, operand), depth=depth)
            else:
                result = expressions.call(function, (result, operand), locate(sign))
        return result

    def sign(self, items: list[Any]) -> Value:
        operand: Value = items[1]
        if items[0].type == "PLUS":
            return operand
        return expressions.call("neg", [operand], locate(items[0]))

    def number(self, items: list[Token]) -> Value:
        text = items[0].replace("−", "-").replace("–", "-")
        match = re.fullmatch(r"([0-9.]+(?:[eE][-+]?[0-9]+)?)\s*(.*)", text)
        assert match
        return expressions.number(match[1], match[2], locate(items[0]))

    def parameter(self, items: list[Token]) -> Value:
        return Name(_name(items[0]), locate(items[0]))

    def argument(self, items: list[Any]) -> tuple[Token | None, Value]:
        return (items[0] if len(items) == 2 else None), items[-1]

    def value_call(self, items: list[Any]) -> Value:
        word, *arguments = items
        keywords = [keyword.lower() for keyword, _ in arguments if keyword]
        if any(keyword is None for keyword, _ in arguments[len(arguments) - len(keywords) :]):
            raise InputError("named arguments must come last", locate(word))
        args = _no_decimal_commas([value for _, value in arguments])
        return expressions.call(word.lower(), args, locate(word), keywords)

    def group(self, items: list[Value]) -> Value:
        if len(items) == 1:
            return items[0]
        return expressions.call("list", _no_decimal_commas(items), items[0].location)


def _named_in(attribute: Attribute) -> list[Reference]:
    name, value, _ = attribute
    items = expressions.items(value)
    if not all(isinstance(item, Name) for item in items):
        hint = f"write {name}=server, or {name}=(server1, server2)"
        raise InputError(
            f"'{name}' takes the name of an event, or a list of names", value.location, hint
        )
    return [Reference(item.name, item.location) for item in items if isinstance(item, Name)]


def _no_decimal_commas(items: list[Value]) -> list[Value]:
    """In a list, ``0,001`` must not pass for the two numbers 0 and 1."""
    for item in items[1:]:
        at = item.location
        if isinstance(item, expressions.Number) and at and at.length > 1:
            line = at.source.text.split("\n", at.line)[at.line - 1]
            if re.match(r"\d,0\d", line[max(at.column - 3, 0) :]):
                hint = "write a decimal point, as in 0.001"
                raise InputError("syntax error: a comma inside a number", at, hint)
    return items
