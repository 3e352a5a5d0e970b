"""Reads Open-PSA's alignments and substitutions."""

from __future__ import annotations

import math

from faulttree.errors import InputError
from faulttree.formats.openpsa.elements import CONSTANTS, body, refuse
from faulttree.formats.openpsa.formula_reader import read_formula
from faulttree.formats.openpsa.names import Names
from faulttree.formats.openpsa.plant.event_tree_reader import house_setting
from faulttree.formats.xml_tree import Element
from faulttree.model.declarations import Phase, Substitution
from faulttree.model.logic import formulas
from faulttree.model.logic.formulas import FALSE, Connective
from faulttree.model.values.expressions import plain_number


def read_alignment(element: Element, names: Names) -> list[Phase]:
    name, phases = element.require("name"), []
    for phase in body(element):
        if phase.tag != "define-phase":
            raise refuse(phase)
        fraction = plain_number(phase.require("time-fraction"), phase.location).magnitude
        if not 0 < fraction <= 1:
            raise InputError("a time-fraction must be above 0 and at most 1", phase.location)
        switches = tuple(house_setting(item, names) for item in body(phase))
        phases.append(
            Phase(f"{name}.{phase.require('name')}", name, fraction, switches, phase.location)
        )
    if not math.isclose(total := sum(phase.fraction for phase in phases), 1, abs_tol=1e-4):
        raise InputError(f"the phases of '{name}' add up to {total:g}, not to 1", element.location)
    return phases


def read_substitution(element: Element, names: Names, scope: str) -> Substitution:
    parts = {part.tag: part for part in body(element)}
    if list(parts) not in (["hypothesis", "target"], ["hypothesis", "source", "target"]):
        message = "a substitution takes a <hypothesis>, perhaps a <source>, and a <target>"
        raise InputError(message, element.location)
    hypothesis = read_formula(body(parts["hypothesis"], 1)[0], names, scope)
    if any(isinstance(p, Connective) and p.op in ("not", "xor") for p in formulas.walk(hypothesis)):
        raise InputError("a hypothesis must have no negation", parts["hypothesis"].location)
    (given,) = body(parts["target"], 1)
    listed = body(parts["source"]) if "source" in parts else []
    for item in (*listed, given):
        if item.tag != "basic-event" and (item is not given or item.tag not in CONSTANTS):
            raise refuse(item)
    target = read_formula(given, names, scope)
    if listed and target == FALSE:
        raise InputError("a substitution that deletes a cut set has no source", element.location)
    sources = tuple(names.event(item, scope) for item in listed)
    return Substitution(element.require("name"), hypothesis, sources, target, element.location)
