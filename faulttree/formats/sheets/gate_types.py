"""The type of a row in a table of gates, as people write it."""

from __future__ import annotations

import re
from collections.abc import Sequence

from faulttree.errors import InputError
from faulttree.formats.tables.grid import Cell
from faulttree.model.logic import formulas
from faulttree.model.logic.formulas import Formula

EVENT_TYPES = ("", "basic", "be", "undeveloped", "primary", "leaf")
STATEMENTS = ("top", "parameter", "mission", "measure")

_OPERATORS = {"and": "and", "*": "and", "inhibit": "and", "or": "or", "+": "or", "xor": "xor"}
_NEGATED = {"not": "or", "nor": "or", "nand": "and"}
_VOTE = re.compile(
    r"(?:at ?least|vote|voting|kofn|k/n|koon|k of n)? ?\(?(\d{1,9})?\)?"
    r"(?: ?(/|of|out of|oo) ?(\d{1,9}))?"
)


def plain_type(text: str) -> str:
    return re.sub(r"[ -]*\b(?:gate|event)$", "", " ".join(text.lower().split()))


def is_gate_type(text: str) -> bool:
    word = plain_type(text)
    is_vote = bool(word) and not word.isdigit() and bool(_VOTE.fullmatch(word))
    return word in (*_OPERATORS, *_NEGATED, "true", "false") or is_vote


def is_type(text: str, unit: str = "") -> bool:
    return is_gate_type(text) or plain_type(text) in (*EVENT_TYPES, *STATEMENTS)


def gate_formula(kind: Cell, count: Cell | None, inputs: Sequence[Formula]) -> Formula:
    """``count`` is the cell that may hold a vote's number."""
    word, at = plain_type(kind.text), kind.location
    if word in _OPERATORS:
        return formulas.connective(_OPERATORS[word], inputs, location=at)
    if word in _NEGATED:
        if word == "not" and len(inputs) > 1:
            raise InputError("NOT takes one input", at, "write NOR or NAND")
        inner = formulas.connective(_NEGATED[word], inputs, location=at)
        return formulas.connective("not", inputs if len(inputs) == 1 else [inner], location=at)
    match = _VOTE.fullmatch(word)
    if not match or not word or word.isdigit():
        hint = "the types are AND, OR, NOT, XOR, NAND, NOR, a vote such as 2/3, and basic"
        raise InputError(f"unknown type '{kind.text}'", at, hint)
    given = match[1] or (count.text if count else "")
    if not re.fullmatch(r"[0-9]{1,9}", given):
        raise InputError("the vote has no number", at, "write 2/3, or give it in a column 'k'")
    k, n = int(given), len(inputs)
    if match[3] and int(match[3]) != n:
        raise InputError(f"'{kind.text}' has {n} inputs", at)
    if "oo" in word and k != n - k + 1:
        hint = f"write {k}/{n} if {k} must fail, or {n - k + 1}/{n} if {k} must work"
        raise InputError(f"'{kind.text}' may count failed or working inputs", at, hint)
    return formulas.connective("atleast", inputs, k, at)
