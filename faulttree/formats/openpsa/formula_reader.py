"""Reads the formula of an Open-PSA gate."""

from __future__ import annotations

from faulttree.errors import InputError
from faulttree.formats.openpsa.elements import CONSTANTS, body, boolean, refuse, whole_number
from faulttree.formats.openpsa.names import EVENT_KINDS, Names
from faulttree.formats.xml_tree import Element
from faulttree.model.logic import formulas
from faulttree.model.logic.formulas import Formula

_REFERENCES = ("event", *EVENT_KINDS)
_ARITY = {"not": 1, "null": 1, "imply": 2, "iff": 2}


def read_formula(element: Element, names: Names, scope: str) -> Formula:
    tag, at = element.tag, element.location
    if tag in _REFERENCES:
        if element.children:
            raise refuse(element.children[0])
        return names.event(element, scope)
    if tag in CONSTANTS:
        return formulas.TRUE if boolean(element) else formulas.FALSE
    args = [read_formula(child, names, scope) for child in body(element)]

    def join(op: str, *operands: Formula, k: int = 0) -> Formula:
        return formulas.connective(op, operands, k, at)

    if len(args) != _ARITY.get(tag, len(args)):
        raise InputError(f"<{tag}> takes {_ARITY[tag]} argument(s), not {len(args)}", at)
    if tag in ("and", "or", "not", "xor"):
        return join(tag, *args)
    if tag == "atleast":
        return join(tag, *args, k=whole_number(element, "min"))
    if tag in ("nand", "nor"):
        return join("not", join(tag[1:], *args))
    if tag == "iff":
        return join("not", join("xor", *args))
    if tag == "imply":
        return join("or", join("not", args[0]), args[1])
    if tag == "null":
        return args[0]
    if tag == "cardinality":
        least, most = whole_number(element, "min"), whole_number(element, "max")
        if least > most:
            raise InputError(f"impossible vote: at least {least} and at most {most}", at)
        enough = join("atleast", *args, k=least) if least else formulas.TRUE
        excess = join("atleast", *args, k=most + 1) if most < len(args) else formulas.FALSE
        return join("and", enough, join("not", excess))
    raise refuse(element)
