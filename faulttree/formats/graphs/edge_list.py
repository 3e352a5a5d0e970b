"""Reads a network from a table with a row a link."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from unicodedata import normalize

from faulttree.errors import InputError, Notice, suggest
from faulttree.formats.graphs.parts import Part
from faulttree.formats.tables.cells import Numbers, yes_or_no
from faulttree.formats.tables.law_columns import LAW_COLUMNS, attributes_in, law_role
from faulttree.formats.tables.table import Table, read_table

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


def _role(words: list[str]) -> str | None:
    title = " ".join(words)
    return next((role for role, titles in _TITLES.items() if title in titles), law_role(words))


def _table(path: str, notices: list[Notice]) -> Table:
    def under(role_of: Callable[[list[str]], str | None]) -> Table:
        found: list[Notice] = []
        wanted = "an edge list needs the columns 'source' and 'target'"
        table = read_table(path, role_of, lambda r: {"source", "target"} <= r.keys(), wanted, found)
        notices.extend(found)
        return table

    # A and B name nodes more often than columns, so they are titles only for want of others.
    try:
        return under(lambda words: None if words in (["a"], ["b"]) else _role(words))
    except InputError:
        return under(_role)


def is_edge_list(path: str) -> bool:
    try:
        table = _table(path, [])
    except InputError:
        return False
    title = table.columns["source"].title
    # In a table of gates without titles, a and b are inputs, and never come first.
    return title.text.lower() != "a" or title.location == table.location


def read_edge_list(path: str, notices: list[Notice]) -> list[Part]:
    table = _table(path, notices)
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
