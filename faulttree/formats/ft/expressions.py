"""The part of the reader that builds names, formulas and values."""

from __future__ import annotations

import re
from contextvars import ContextVar
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from lark import Token, Transformer

from faulttree.errors import InputError, Location
from faulttree.formats.parsing import locate
from faulttree.model.declarations import (
    Attribute,
)
from faulttree.model.limits import check_nesting
from faulttree.model.logic import formulas
from faulttree.model.logic.formulas import Connective, Formula, Reference
from faulttree.model.notation import value_text
from faulttree.model.values import expressions
from faulttree.model.values.expressions import Call, Name, Value

if TYPE_CHECKING:
    from faulttree.model.structure.templates import Index

needs_expansion: ContextVar[list[bool]] = ContextVar("needs_expansion")
"""Gets an item as soon as the text that is being parsed shows repeated structure."""


def _note_structure() -> None:
    needs_expansion.get([])[:] = [True]


def _count(op: str, given: Formula | Value, at: Location) -> tuple[int, Value | None]:
    """A vote's number, or else the value that will give it."""
    if isinstance(given, expressions.Number):
        if given.unit or not given.magnitude.is_integer() or given.magnitude > 1e9:
            raise InputError(
                f"a vote takes a whole number, not {value_text(given)}", given.location
            )
        return int(given.magnitude), None
    if isinstance(given, Connective):
        raise InputError(f"'{op}' starts with a number", at, f"write {op}(2, a, b, c)")
    from faulttree.model.structure.filling import as_value

    _note_structure()
    return 0, as_value(given, at)


def plain_name(token: Token) -> str:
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


def _chain(op: str, items: list[Any]) -> Formula:
    if len(items) == 1:
        only: Formula = items[0]
        return only
    return formulas.connective(op, items[::2], location=locate(items[1]))


class ExpressionBuilder(Transformer[Token, Any]):
    """Lark calls one method a grammar rule while it parses."""

    def indices_in(self, text: str, at: Location) -> tuple[Index, ...]:
        raise NotImplementedError

    def disjunction(self, items: list[Any]) -> Formula:
        return _chain("or", items)

    def conjunction(self, items: list[Any]) -> Formula:
        return _chain("and", items)

    def negated(self, items: list[Any]) -> Formula:
        return formulas.connective("not", items[1:], location=locate(items[0]))

    def reference(self, items: list[Token]) -> Formula:
        return Reference(self.name(items[0]), locate(items[0]))

    def constant(self, items: list[Token]) -> Formula:
        return formulas.TRUE if items[0].type == "TRUE" else formulas.FALSE

    def name(self, token: Token) -> str:
        if token.type != "INDEXED_NAME":
            return plain_name(token)
        from faulttree.model.structure.templates import Indexed

        _note_structure()
        name = Indexed(token)
        name.parts = tuple(
            (word, self.indices_in(inside[1:-1], locate(token)) if inside else ())
            for word, inside in re.findall(r"([^\[\]]*)(\[[^\]]*\])?", token)
            if word or inside
        )
        return name

    def indices(self, items: list[Index]) -> tuple[Index, ...]:
        return tuple(items)

    def index(self, items: list[Any]) -> Index:
        from faulttree.model.structure.templates import Index

        if isinstance(items[0], Token) and items[0].type == "TIMES":
            return Index("", None, None)
        variable = str(items.pop(0)) if isinstance(items[0], Token) else ""
        return Index(variable, items[0], items[1] if len(items) > 1 else None)

    def quantity(self, items: list[Any]) -> Value:
        first = (self.number if items[0].type == "NUMBER" else self.parameter)(items[:1])
        terms: list[Any] = [[first]]
        for sign, operand in zip(items[1::2], items[2::2], strict=True):
            if sign.type in ("PLUS", "MINUS"):
                terms += [sign, [operand]]
            else:
                terms[-1] += [sign, operand]
        return self.arithmetic([self.arithmetic(t) if isinstance(t, list) else t for t in terms])

    def logic_call(self, items: list[Any]) -> Formula:
        word, *given = items
        op, at = word.lower(), locate(word)
        options = [arg for arg in given if isinstance(arg, Attribute)]
        args = [arg for arg in given if not isinstance(arg, Attribute)]
        if op not in formulas.FUNCTIONS:
            from faulttree.model.structure.templates import Use

            _note_structure()
            return Use(str(word), tuple(args), tuple(options), at)
        for position, option in enumerate(options):
            if (op, option.name, position) != ("standby", "takeover", 0):
                hint = "only standby has one, as in standby(a, b, takeover=5min)"
                message = f"'{op}' takes no argument '{option.name}' here"
                raise InputError(message, option.location, hint)
        k, count = _count(op, args.pop(0), at) if op in formulas.VOTES and args else (0, None)
        if number := next((arg for arg in args if not isinstance(arg, Formula)), None):
            hint = "write standby(a, b, takeover=5min)" if op == "standby" else f"write {op}(a, b)"
            where = "among the units" if op == "standby" else "in a formula"
            if args[0] is number and op not in formulas.VOTES:
                raise InputError(f"'{op}' takes no number", at, hint)
            raise InputError(f"syntax error: a number {where}", number.location, hint)
        takeover = options[0].value if options else None
        if args and needs_expansion.get([]):  # How many inputs it has is not yet known.
            depth = formulas.depth_over(args, at)
            return Connective(op, tuple(args), k, depth, at, takeover, count=count)
        return replace(formulas.connective(op, args, k, at), takeover=takeover)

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
        return Name(self.name(items[0]), locate(items[0]))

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
