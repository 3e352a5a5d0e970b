"""Writes the tree beneath one top event in the Galileo format."""

from __future__ import annotations

import json
import re

from faulttree.errors import InputError, Notice
from faulttree.formats import losses
from faulttree.formats.flat_gates import Flattener
from faulttree.formats.galileo.reader import DIRECTIVE
from faulttree.formats.losses import cannot
from faulttree.model.contents import Contents
from faulttree.model.declarations import Event
from faulttree.model.laws.basic import Fixed, Law, Lifetime, Repairable
from faulttree.model.logic.formulas import references
from faulttree.model.notation import number_text
from faulttree.model.ordering import dependency_order
from faulttree.model.spelling import fresh_name
from faulttree.model.values import distributions
from faulttree.model.values.distribution_calls import FORMS
from faulttree.model.values.distributions import Exponential

_TARGET = "Galileo"
# What would end a name, and the signs of regular expressions, which Storm cannot take in one.
_ILLEGAL = re.compile(r'(?:[\s";=“”„\[\](){}*+?|^$\\]|//)+')


def write_galileo(contents: Contents, notices: list[Notice]) -> str:
    own = contents.definitions
    top = own.top(None)
    beneath = dependency_order(
        [top], lambda n: references(own.gates[n].formula) if n in own.gates else ()
    )
    flattener = Flattener(
        own, _TARGET, notices, {name: house.state for name, house in own.houses.items()}
    )
    for name in beneath:
        if name in own.gates and isinstance(
            value := flattener.add(own.gates[name]).inputs[0], bool
        ):
            flattener.constants[name] = value
    if top in flattener.constants:
        raise InputError(f"{_TARGET} cannot express a top event that is constant, as '{top}' is")
    kept = _top_down(top, flattener)
    events = [own.events[name] for name in kept if name in own.events]
    losses.refuse_dependence(own, events, _TARGET)
    for happened, message in (
        (own.houses.keys() & beneath, "switches are worked into the gates"),
        (own.gates.keys() - beneath, f"only what lies beneath '{top}' is written"),
    ):
        notices += [Notice(message)] * bool(happened)
    notices += losses.groups_expanded(own)
    notices += losses.lost_in_any_exchange(contents, events)
    values = (attribute.value for event in events for attribute in event.attributes)
    notices += losses.parameters_frozen(contents, values, "the events")
    taken = set(kept)
    names = {n: fresh_name(_ILLEGAL.sub("_", n), taken) if _ILLEGAL.search(n) else n for n in kept}
    lines = [f'toplevel "{names[top]}";']
    for name in kept:
        if flat := flattener.gates.get(name):
            if flat.op in ("not", "xor"):
                owner = next(
                    own.gates[g]
                    for g in beneath
                    if g in own.gates and name in _top_down(g, flattener)
                )
                raise cannot(_TARGET, "the negation" if flat.op == "not" else "the xor", owner)
            kind = {"same": "or", "atleast": f"{flat.k}of{len(flat.inputs)}"}.get(flat.op, flat.op)
            lines.append(
                f'"{names[name]}" {kind} '
                + " ".join(f'"{names[str(n)]}"' for n in flat.inputs)
                + ";"
            )
    lines += (f'"{names[event.name]}"{_law(contents, event)};' for event in events)
    extras = (
        [{"mission": f"{number_text(contents.mission)}h"}] if contents.mission is not None else []
    )
    extras += [{"measure": contents.measure}] if contents.measure else []
    labels = own.labels()
    for name, written in names.items():
        extra = {"original": name} if written != name else {}
        if extra := extra | ({"label": labels[name]} if name in labels else {}):
            extras.append({"name": written, **extra})
    return "\n".join([*lines, *(DIRECTIVE + json.dumps(extra) for extra in extras), ""])


def _top_down(top: str, flattener: Flattener) -> list[str]:
    order, seen = [top], {top}
    for name in order:
        for term in flattener.gates[name].inputs if name in flattener.gates else ():
            if isinstance(term, str) and term not in seen:
                seen.add(term)
                order.append(term)
    return order


def _law(contents: Contents, event: Event) -> str:
    if not event.has_data:
        return ""
    for name, value, _ in event.attributes:
        if name.endswith("_coverage"):
            raise cannot(_TARGET, f"the {name}", event)
        calls = contents.scope.calls_in(value)
        if any(
            call.function in FORMS and not (call is value and name in ("life", "repair"))
            for call in calls
        ):
            raise cannot(_TARGET, "the uncertainty", event)
    given = _numbers(contents.law(event.name), event)
    return "".join(f" {key}={number_text(value)}" for key, value in given.items())


def _numbers(law: Law, event: Event) -> dict[str, float]:
    if isinstance(law, Fixed):
        return {"prob": law.state(None).failed}
    if not isinstance(law, Lifetime | Repairable):
        raise cannot(_TARGET, "the formula of time" if law.opaque else "the proof test", event)
    if isinstance(law, Lifetime) and law.age:
        raise cannot(_TARGET, "the age", event)
    if isinstance(law, Repairable) and not isinstance(law.repair, Exponential):
        raise cannot(_TARGET, "the repair distribution", event)
    repair = {"repair": law.repair.args[0]} if isinstance(law, Repairable) else {}
    life, args = law.life, law.life.args
    if isinstance(life, Exponential):
        return {"lambda": args[0], **repair}
    if isinstance(life, distributions.Weibull) and not args[2]:
        return {"shape": args[0], "rate": args[1], **repair}
    if isinstance(life, distributions.Lognormal):
        return {"mean": args[0], "stddev": args[1], **repair}
    if isinstance(life, distributions.Gamma) and args[0] == int(args[0]):
        return {"lambda": 1 / args[1], "phases": args[0], **repair}
    raise cannot(_TARGET, "this distribution of the life", event)
