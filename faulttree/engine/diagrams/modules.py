"""Modules: gates whose descendants are used nowhere else, so that they can be solved alone."""

from __future__ import annotations

from collections.abc import Container
from typing import NamedTuple

from faulttree.engine.diagrams.graph import Graph
from faulttree.engine.graphs.kernel import beneath, cut_out, module_heads


class Module(NamedTuple):
    node: int
    """Its gate; 0 for the outermost part, which holds the graph's roots."""
    gates: list[int]
    leaves: list[int]
    """The events and the inner modules that it uses."""


def find_modules(graph: Graph) -> list[Module]:
    """All modules, inner ones first."""
    heads = set(module_heads(graph))
    if len(graph.roots) == 1:
        heads.discard(graph.roots[0] >> 1)

    inner = [enclosed(graph, head, heads) for head in sorted(heads)]
    return [*inner, enclosed(graph, 0, heads)]


def enclosed(graph: Graph, head: int, boundary: Container[int]) -> Module:
    """What lies beneath a gate, or beneath the roots for 0, down to the nodes of ``boundary``."""
    return Module(head, *beneath(graph, head, boundary))


def extract(graph: Graph, module: Module, leaves: dict[int, int]) -> Graph:
    """A module as a graph of its own, whose events are its leaves.

    ``leaves`` may say, by a literal of the new graph, that a leaf is negated or constant.
    """
    roots = [2 * module.node] if module.node else graph.roots
    return cut_out(graph, module.gates, module.leaves, roots, leaves)
