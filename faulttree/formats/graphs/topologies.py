"""Reads a network from a CSV edge list, from GraphML or GML, or from a NetworkX graph."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple
from unicodedata import normalize

from faulttree.errors import InputError, Location, Notice, Source, listing, suggest
from faulttree.formats.tables.cells import Numbers, yes_or_no
from faulttree.formats.tables.law_columns import LAW_COLUMNS, attributes_in, law_role
from faulttree.formats.tables.table import Cell, Column, read_table, words_of
from faulttree.formats.text import read_source
from faulttree.formats.xml_tree import parse_xml
from faulttree.model.assembly import assemble
from faulttree.model.declarations import Attribute, Event, Gate, Link, Network, Top
from faulttree.model.logic import formulas
from faulttree.model.logic.formulas import Formula, Reference
from faulttree.model.model import Model
from faulttree.model.notation import attributes_text
from faulttree.model.spelling import fresh_name

_TITLES = {
    "source": ("source", "from", "src", "tail", "a", "node a", "node1", "node 1", "a end", "start"),
    "target": (
        "target",
        "to",
        "dst",
        "destination",
        "head",
        "b",
        "node b",
        "node2",
        "node 2",
        "b end",
        "z end",
        "end",
    ),
    "via": ("via", "name", "link", "event"),
    "one_way": ("one way", "oneway", "directed", "direction"),
}
_DIRECTIONS = dict.fromkeys(("->", "one way", "one-way", "directed"), True)
_DIRECTIONS |= dict.fromkeys(("--", "both", "two way", "two-way", "undirected"), False)


class _Part(NamedTuple):
    """A link, or without ``head`` a node."""

    tail: str
    head: str | None
    one_way: bool
    via: str | Formula
    attributes: tuple[Attribute, ...]
    location: Location | None


def load_topology(path: str | os.PathLike[str], terminals: Sequence[str] = ()) -> Model:
    """The model of a CSV edge list, a GraphML file or a GML file.

    Its top event is that the terminals, or else all nodes, are not all connected.
    """
    path = os.fspath(path)
    stem, ending = os.path.splitext(os.path.basename(path))
    notices: list[Notice] = []
    start = Location(Source(path))
    if ending.lower() in (".graphml", ".gml"):
        parts = graph_parts(_read_graph(read_source(path, notices), ending.lower()), start)
    else:
        parts = _edge_list(path, notices)
    network, events = declare_network(re.sub(r"\W+", "_", stem) or "net", parts, notices, start)
    nodes = list(
        dict.fromkeys(name for part in parts for name in part[:2] if isinstance(name, str))
    )
    notices += _likely_typos(parts)
    if not terminals:
        notices.append(Notice("no terminals were given, so all nodes must be connected"))
    names = [Reference(name, start) for name in (network.name, *(terminals or nodes))]
    top = fresh_name("cut_off", {*nodes, *(event.name for event in events)})
    gate = Gate(top, formulas.connective("disconnected", names, location=start))
    return assemble([network, *events, gate, Top(top)], notices, start, [path])


def _likely_typos(parts: Sequence[_Part]) -> Iterator[Notice]:
    """A table has no declarations, so a misspelt node is a new one, often with a single link."""
    ends = Counter(end for part in parts if part.head is not None for end in (part.tail, part.head))
    places = {name: part.location for part in parts for name in (part.tail, part.head) if name}
    spellings: dict[str, str] = {}
    lonely = {}
    for name in sorted(places, key=ends.__getitem__, reverse=True):
        folded = " ".join(normalize("NFKC", name).casefold().rstrip(".,;").split())
        if (usual := spellings.setdefault(folded, name)) != name:
            yield Notice(f"'{name}' and '{usual}' are two different nodes", places[name])
        elif ends[name] < 2:
            lonely[name] = places[name]
    connected = [name for name in ends if ends[name] > 1]
    for name, location in islice(lonely.items(), 200):
        if hint := suggest(name, connected, cutoff=0.85):
            yield Notice(f"the node '{name}' has {ends[name]} link(s); {hint}", location)


def declare_network(
    name: str, parts: Sequence[_Part], notices: list[Notice], start: Location | None
) -> tuple[Network, list[Event]]:
    """A part without data never fails; but if none has data, the links are qualitative events."""
    nodes = dict.fromkeys(end for part in parts for end in part[:2] if isinstance(end, str))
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


def _role(words: list[str]) -> str | None:
    title = " ".join(words)
    return next((role for role, titles in _TITLES.items() if title in titles), law_role(words))


def _edge_list(path: str, notices: list[Notice]) -> list[_Part]:
    wanted = "an edge list needs the columns 'source' and 'target'"
    table = read_table(
        path, _role, lambda roles: {"source", "target"} <= roles.keys(), wanted, notices
    )
    notices += table.unused
    columns, numbers = table.columns, Numbers.of(table, LAW_COLUMNS)
    parts = []
    for row, (tail, head) in enumerate(
        zip(columns["source"].cells, columns["target"].cells, strict=True)
    ):
        if not tail.text:
            raise InputError("the source is missing", tail.location)
        one_way = "one_way" in columns and yes_or_no(columns["one_way"].cells[row], _DIRECTIONS)
        via = columns["via"].cells[row].text if "via" in columns else ""
        attributes = attributes_in(columns, row, numbers)
        parts.append(_Part(tail.text, head.text or None, one_way, via, attributes, tail.location))
    return parts


def _read_graph(source: Source, ending: str) -> Any:
    import networkx

    if ending == ".graphml":
        parse_xml(source)  # It refuses entities, and locates errors.
    try:
        if ending == ".graphml":
            return networkx.parse_graphml(
                re.sub(r"^\s*<\?xml.*?\?>", "", source.text), force_multigraph=True
            )
        # Collections of real networks often have parallel links without saying so.
        text = source.text
        if not re.search(r"\bmultigraph\b", text):
            text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1)
        graph = networkx.parse_gml(text, label="id")
    except Exception as error:  # NetworkX raises many kinds, depending on what is wrong.
        raise InputError(f"not a readable graph: {error}", Location(source)) from None
    labels = {node: str(data.get("label", node)) for node, data in graph.nodes(data=True)}
    return (
        networkx.relabel_nodes(graph, labels) if len(set(labels.values())) == len(labels) else graph
    )


def graph_parts(graph: Any, start: Location) -> list[_Part]:
    if len({str(node) for node in graph}) < len(graph):
        raise InputError("two nodes of the graph have the same name", start)

    def attributes(data: Mapping[Any, Any], defaults: str) -> tuple[Attribute, ...]:
        columns = {}
        for key, value in {**graph.graph.get(defaults, {}), **data}.items():
            if role := law_role(words_of(str(key))):
                cell = Cell(str(value), start)
                columns[role] = Column(Cell(str(key), start), [cell])
        return attributes_in(columns, 0, Numbers(".", ","))

    parts = [
        _Part(str(node), None, False, "", attributes(data, "node_default"), start)
        for node, data in graph.nodes(data=True)
    ]
    for tail, head, data in graph.edges(data=True):
        via = next((data[key] for key in ("via", "event", "name") if key in data), "")
        via = via if isinstance(via, Formula) else str(via)
        parts.append(
            _Part(
                str(tail),
                str(head),
                graph.is_directed(),
                via,
                attributes(data, "edge_default"),
                start,
            )
        )
    return parts
