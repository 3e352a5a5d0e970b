"""The nodes and links that every reader of networks yields, and the declarations they become."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from faulttree.errors import InputError, Location, Notice, listing
from faulttree.model.declarations import Attribute, Event, Link, Network
from faulttree.model.logic.formulas import Formula, Reference
from faulttree.model.notation import attributes_text
from faulttree.model.spelling import fresh_name


class Part(NamedTuple):
    """A link, or without ``head`` a node."""

    tail: str
    head: str | None
    one_way: bool
    via: str | Formula
    attributes: tuple[Attribute, ...]
    location: Location | None


def nodes_of(parts: Sequence[Part]) -> list[str]:
    return list(dict.fromkeys(end for part in parts for end in part[:2] if isinstance(end, str)))


def declare_network(
    name: str, parts: Sequence[Part], notices: list[Notice], start: Location | None
) -> tuple[Network, list[Event]]:
    """A part without data never fails; but if none has data, the links are qualitative events."""
    nodes = nodes_of(parts)
    qualitative = not any(part.attributes or isinstance(part.via, Formula) for part in parts)
    taken = {*nodes, *(part.via for part in parts if isinstance(part.via, str))}
    named = []
    for part in parts:
        if part.head is not None and part.via == "" and (part.attributes or qualitative):
            part = part._replace(via=fresh_name(f"{part.tail}_{part.head}", taken))
        named.append(part._replace(via=part.tail) if part.head is None else part)
    events: dict[str, Event] = {}
    for *_, via, attributes, at in named:
        if attributes and isinstance(via, str):
            first = events.setdefault(via, Event(via, attributes, "", at))
            if attributes_text(first.attributes) != attributes_text(attributes):
                raise InputError(
                    f"'{via}' was given other data before", at, f"the first is at {first.location}"
                )
    links, perfect = [], []
    for tail, head, one_way, via, _, at in named:
        if head is not None:
            cause: Formula | None = Reference(via, at) if isinstance(via, str) else via
            if isinstance(via, str) and via not in events and not qualitative:
                perfect.append(via or f"{tail}-{head}")
                cause = None
            links.append(Link(Reference(tail, at), Reference(head, at), not one_way, cause))
    if perfect:
        notices.append(Notice(f"links without data never fail: {listing(perfect)}", start))
    junctions = tuple(Reference(node, start) for node in nodes if node not in events)
    return Network(name, tuple(links), junctions, "", start), list(events.values())
