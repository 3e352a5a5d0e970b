"""Which parts of a circuit have a frequency, and that none stands in for a probability."""

from __future__ import annotations

from faulttree.errors import InputError, listing
from faulttree.model.contents import Contents
from faulttree.model.definitions import Definitions
from faulttree.model.dynamics.couplings import beneath
from faulttree.model.logic.circuit import Circuit

_ANY = frozenset([""])
"""Of a constant that is false: it fits with a frequency and with a probability."""


def check_uncoupled(own: Definitions, initiators: set[str]) -> None:
    """An initiator is never down for a time, so nothing can wait for it."""
    named = [name for event in own.events.values() for name in event.depends_on]
    named += (name for item in own.couplings if item.kind != "trigger" for name in item.members)
    for reference in named:
        if found := sorted(beneath(own, reference.name) & initiators - own.forced.keys()):
            message = f"the frequency of {listing(found)} stands where a state must"
            hint = "an initiator lasts no time; name it in the gates of what it brings down"
            raise InputError(message, reference.location, hint)


def check_initiators(contents: Contents, circuit: Circuit) -> list[frozenset[str]]:
    """Returns the initiators beneath each node."""
    starts = {circuit.events[number] for number in circuit.initiators}
    below: list[frozenset[str]] = []
    for node in circuit.nodes:
        inputs = [below[arg] for arg in (*node.args, *node.watched)]
        started = [own for own in inputs if own and own is not _ANY]
        found = frozenset[str]().union(*started)
        if node.op == "false" or (node.op == "and" and _ANY in inputs):
            found = _ANY
        elif node.op == "event":
            found = frozenset(starts & {node.name})
        elif found:
            plain = node.op == "and" and not node.standby and node.form != "pand"
            either = node.is_or and not node.watched and all(inputs)
            owner = contents.definitions.failure(node.owner)
            at, names = owner.location if owner else None, listing(sorted(found))
            if plain and len(started) > 1 and len(found) > 1:
                hint = "initiators never occur together; give one of them a probability"
                message = f"in '{node.owner}', one cut set would hold two initiators: {names}"
                raise InputError(message, at, hint)
            if not plain and not either:
                hint = "an initiator may stand in an AND, and in an OR of which every input has one"
                message = (
                    f"in '{node.owner}', the frequency of {names} stands where a probability must"
                )
                raise InputError(message, at, hint)
        elif inputs and node.is_or and all(own is _ANY for own in inputs):
            found = _ANY
        below.append(found)
    if sum(contents.law(name).state(None).failed for name in starts) >= 1:
        first = contents.definitions.events[min(starts)]
        raise InputError("the initiators add up to one an hour or more", first.location)
    return below
