"""Reads GML. NetworkX's reader takes 1e-05 for 1, and cannot say where a fault lies."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from faulttree.errors import InputError, Location, Notice, Source
from faulttree.formats.graphs.fields import Field, field_named
from faulttree.formats.graphs.graph_file import Edge, GraphFile, Node, is_directed

_TOKEN = re.compile(r'\s+|#.*|("[^"]*"?|[\[\]]|[^\s\[\]"#]+)')
_KEY = re.compile(r"[^\W\d][\w.:-]*")
_NUMBER = re.compile(r"(?i)[-+]?((\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?|inf|infinity|nan)|true|false")
_WORDS_ALLOWED = ("id", "label", "source", "target")
_ARROWS = {
    "none": (False, False),
    "first": (True, False),
    "last": (False, True),
    "both": (True, True),
}


class _Block(NamedTuple):
    """A key with a list in brackets."""

    name: str
    fields: list[Field]
    blocks: list[_Block]
    location: Location

    def named(self, name: str) -> list[_Block]:
        return [block for block in self.blocks if block.name.lower() == name]

    def within(self, name: str) -> list[Field]:
        return [field for block in self.named(name) for field in block.fields]

    def require(self, name: str) -> str:
        found = [field for field in self.fields if field.name == name]
        found = found or [field for field in self.fields if field.name.lower() == name]
        if not found or not found[0].text.strip() or len({field.text for field in found}) > 1:
            raise InputError(f"this {self.name} needs one '{name}'", self.location)
        return re.sub(r"^\+?0*(\d+)(\.0*)?$", r"\1", found[0].text.strip())


def read_gml(source: Source, notices: list[Notice]) -> GraphFile:
    root = _parse(source)
    graphs = root.named("graph")
    if not graphs:
        raise InputError("not GML: there is no 'graph [ ... ]'", root.location)
    if len(graphs) > 1:
        message = f"the file holds {len(graphs)} graphs, and only the first is read"
        notices.append(Notice(message, graphs[1].location))
    graph, tops = graphs[0], {block.location for block in graphs}
    for block in (*root.blocks, *(inner for outer in graph.blocks for inner in outer.blocks)):
        if block.name.lower() in ("node", "edge") or (
            block.name == "graph" and block.location not in tops
        ):
            message = f"this {block.name} does not stand directly in the graph"
            raise InputError(message, block.location, "check the brackets before it")
    nodes = [_node(block) for block in graph.named("node")]
    directed = is_directed(field_named(graph.fields, "directed"), False)
    creator = field_named([*root.fields, *graph.fields], "creator")
    drawn = bool(creator and creator.text.startswith("yFiles")) or any(
        field_named(block.within("graphics"), "sourcearrow", "targetarrow")
        for block in graph.named("edge")
    )
    ids, edges = {node.id for node in nodes}, []
    for block in graph.named("edge"):
        ends = block.require("source"), block.require("target")
        if unknown := [end for end in ends if end not in ids]:
            raise InputError(f"no node has the id '{unknown[0]}'", block.location)
        arrows = _arrows(block, drawn) if drawn or directed else None
        edges.append(Edge(*ends, directed, arrows, block.fields, block.location))
    # Ids are needed as names only where the labels do not tell the nodes apart.
    labels = [field_named(node.fields, "label") for node in nodes]
    distinct = all(labels) and len({label.text for label in labels if label}) == len(nodes)
    defaults = graph.within("node_default"), graph.within("edge_default")
    return GraphFile(nodes, edges, *defaults, not distinct)


def _node(block: _Block) -> Node:
    caption = field_named(block.within("labelgraphics"), "text")
    group = field_named(block.fields, "isgroup")
    return Node(
        block.require("id"),
        caption.text if caption else "",
        block.fields,
        bool(group and group.text != "0"),
        block.location,
    )


def _arrows(edge: _Block, drawn: bool) -> tuple[bool, bool] | None:
    """In a drawing of yEd, an edge's graphics name only the heads that it has."""
    graphics = edge.within("graphics")
    if (arrow := field_named(graphics, "arrow")) and arrow.text in _ARROWS:
        return _ARROWS[arrow.text]
    if not (drawn and edge.named("graphics")):
        return None
    back, forth = (field_named(graphics, name) for name in ("sourcearrow", "targetarrow"))
    return bool(back and back.text != "none"), bool(forth and forth.text != "none")


def _tokens(source: Source) -> Iterator[tuple[str, Location]]:
    line, line_start = 1, 0
    for match in _TOKEN.finditer(source.text):
        text = match[0]
        if match[1]:
            at = Location(source, line, match.start() - line_start + 1, len(text))
            if text[0] == '"' and text.count('"') == 1:
                raise InputError("this quote is never closed", at._replace(length=1))
            yield text, at
        if "\n" in text:
            line, line_start = line + text.count("\n"), match.start() + text.rindex("\n") + 1


def _parse(source: Source) -> _Block:
    stack = [_Block("", [], [], Location(source))]
    tokens = _tokens(source)
    for key, at in tokens:
        if key == "]" and len(stack) > 1:
            stack.pop()
            continue
        if not _KEY.fullmatch(key):
            raise InputError(f"syntax error in the GML: expected a key, not '{key[:30]}'", at)
        value, place = next(tokens, ("]", at))
        if value == "[":
            stack[-1].blocks.append(block := _Block(key, [], [], at))
            stack.append(block)
        elif value[0] == '"':
            text = re.sub(r"&#?\w{1,10};", lambda entity: html.unescape(entity[0]), value[1:-1])
            stack[-1].fields.append(Field(key, text, place))
        elif _NUMBER.fullmatch(value) or (key in _WORDS_ALLOWED and value != "]"):
            stack[-1].fields.append(Field(key, value, place))
        else:
            hint = "a value is a number such as 1.5e-3, text in double quotes, or a list in [ ]"
            raise InputError(f"syntax error in the GML: '{key}' needs a value", place, hint)
    if len(stack) > 1:
        raise InputError(f"the '[' after '{stack[-1].name}' is never closed", stack[-1].location)
    return stack[0]
