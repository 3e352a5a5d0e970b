"""Reads GraphML, with nested graphs, and with the labels and arrows that yEd draws."""

from __future__ import annotations

from collections.abc import Iterator

from faulttree.errors import InputError, Notice, Source
from faulttree.formats.graphs.fields import Field
from faulttree.formats.graphs.graph_file import Edge, GraphFile, Node, is_directed
from faulttree.formats.xml_tree import Element, parse_xml

_REFUSED = {
    "hyperedge": "draw it as a node with a link to each of its ends",
    "locator": "put the graph that it points to into this file",
}


def read_graphml(source: Source, notices: list[Notice]) -> GraphFile:
    root = parse_xml(source)
    graphs = _children(root, "graph")
    if not graphs:
        raise InputError(f"not GraphML: <{root.tag}> holds no <graph>", root.location)
    if len(graphs) > 1:
        message = f"the file holds {len(graphs)} graphs, and only the first is read"
        notices.append(Notice(message, graphs[1].location))
    reader = _Reader(_children(root, "key"))
    reader.graph(graphs[0], False)
    return GraphFile(
        reader.nodes, reader.edges, reader.defaults("node"), reader.defaults("edge"), True
    )


class _Reader:
    def __init__(self, keys: list[Element]) -> None:
        self.keys = keys
        self.names = {(_domain(key), key.require("id")): _name(key) for key in keys}
        self.any_names = {key.require("id"): _name(key) for key in keys}
        self.nodes: list[Node] = []
        self.edges: list[Edge] = []

    def defaults(self, tag: str) -> list[Field]:
        return [
            Field(_name(key), default.text, default.location)
            for key in self.keys
            if _domain(key) in (tag, "all")
            for default in _children(key, "default")
        ]

    def graph(self, graph: Element, directed: bool) -> None:
        directed = is_directed(_attribute(graph, "edgedefault"), directed)
        for element in graph.children:
            for one in (element, *element.children):
                if one.tag in _REFUSED:
                    raise InputError(f"<{one.tag}> is not read", one.location, _REFUSED[one.tag])
            inner, at = _children(element, "graph"), element.location
            if element.tag == "node":
                own, fields = element.require("id"), self.fields(element)
                self.nodes.append(Node(own, _caption(element), fields, bool(inner), at))
            elif element.tag == "edge":
                ends = element.require("source"), element.require("target")
                one_way = is_directed(_attribute(element, "directed"), directed)
                self.edges.append(Edge(*ends, one_way, _arrows(element), self.fields(element), at))
            for nested in inner:
                self.graph(nested, directed)

    def fields(self, element: Element) -> list[Field]:
        found = []
        for data in _children(element, "data"):
            key = data.require("key")
            # Some writers use one id for a key of nodes and another of edges; Gephi omits keys.
            name = self.names.get((element.tag, key)) or self.any_names.get(key)
            if name is None and key not in ("label", "weight"):
                raise InputError(f"no <key> has the id '{key}'", data.location)
            if not data.children:
                found.append(Field(name or key, data.text, data.location))
        return found


def _children(element: Element, tag: str) -> list[Element]:
    return [child for child in element.children if child.tag == tag]


def _attribute(element: Element, name: str) -> Field | None:
    text = element.attributes.get(name)
    return Field(name, text, element.location) if text else None


def _domain(key: Element) -> str:
    return key.attributes.get("for", "all")


def _name(key: Element) -> str:
    return key.attributes.get("attr.name") or key.require("id")


def _graphics(element: Element) -> Iterator[Element]:
    """All that the element's own data hold, in the order of the file."""
    stack = _children(element, "data")[::-1]
    while stack:
        yield (one := stack.pop())
        stack += reversed(one.children)


def _caption(node: Element) -> str:
    texts = (
        one.attributes.get("Text", one.text)
        for one in _graphics(node)
        if one.tag in ("NodeLabel", "Label", "Label.Text")
    )
    return next((text for text in texts if text.strip()), "")


def _arrows(edge: Element) -> tuple[bool, bool] | None:
    for one in _graphics(edge):
        if one.tag == "Arrows":
            heads = one.attributes
            return heads.get("source", "none") != "none", heads.get("target", "none") != "none"
    return None
