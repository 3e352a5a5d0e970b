"""Reads a network from a table with a row a link."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from unicodedata import normalize

from faulttree.errors import InputError, Notice, suggest
from faulttree.formats.graphs.parts import Part
from faulttree.formats.tables.cells import Numbers, yes_or_no
from faulttree.formats.tables.law_columns import LAW_COLUMNS, LAW_ROLES, attributes_in
from faulttree.formats.tables.reading import Choice, read_table
from faulttree.formats.tables.roles import NO, PLAIN, Kind, Role
from faulttree.formats.tables.rows import EMPTY
from faulttree.formats.tables.table import words_of

_SOURCES = "source, from, src, tail, a, node a, node1, node 1, a end, start"
_TARGETS = "target, to, dst, destination, head, b, node b, node2, node 2, b end, z end, end"
_DIRECTIONS = dict.fromkeys(("->", "one way", "one-way", "directed"), True)
_DIRECTIONS |= dict.fromkeys(("--", "both", "two way", "two-way", "undirected"), False)


def _named(name: str, titles: str) -> Role:
    """Nodes may be called anything, so only a whole title counts."""
    known = titles.split(", ")
    return Role(name, lambda title: PLAIN if " ".join(words_of(title)) in known else NO)


_LINKS = Kind(
    "links",
    (
        _named("source", _SOURCES),
        _named("target", _TARGETS),
        _named("via", "via, name, link, event"),
        _named("one_way", "one way, oneway, directed, direction"),
        *LAW_ROLES,
    ),
    lambda found: "source" in found and "target" in found,
    "an edge list needs the columns 'source' and 'target'",
)


def is_edge_list(path: str) -> bool:
    try:
        table = read_table(path, [_LINKS], [], Choice())
    except InputError:
        return False
    title = table.columns["source"].title
    # In a table of gates without titles, a and b are inputs, and never come first.
    return title.text.lower() != "a" or title.location == table.location


def read_edge_list(path: str, notices: list[Notice], titles: Mapping[str, str]) -> list[Part]:
    """``titles`` names the columns of some roles."""
    table = read_table(path, [_LINKS], notices, Choice(columns=titles))
    notices += table.notices()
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
        for end in (tail, head):
            if end.text in EMPTY and not end.text.isalpha():
                hint = "name the node, or leave the target empty for a node's own data"
                raise InputError(f"'{end.text}' is no name for a node", end.location, hint)
        via = "" if via in EMPTY else via
        parts.append(Part(tail.text, head.text or None, one_way, via, attributes, tail.location))
    notices += _likely_typos(parts)
    return parts


def _likely_typos(parts: Sequence[Part]) -> Iterator[Notice]:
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
