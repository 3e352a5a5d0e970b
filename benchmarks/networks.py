"""Two-terminal reliability beside Graphillion and RePyability, from the same NetworkX graph.

Each program runs in a process of its own. The clock covers all from the graph to the number,
but not the imports.
"""

from __future__ import annotations

import json
import random
import sys
import time
from collections.abc import Callable
from typing import Any

import networkx
from measure import agree, header, row, run

WORKS = 0.9


def graph_of(name: str) -> tuple[Any, Any, Any]:
    kind, size = name.split()
    count = int(size)
    if kind == "grid":
        graph = networkx.grid_2d_graph(count, count)
        return graph, (0, 0), (count - 1, count - 1)
    if kind == "ladder":
        return networkx.ladder_graph(count), 0, 2 * count - 1
    if kind == "cubic":
        graph = networkx.random_regular_graph(3, count, seed=1)
    else:  # A ring with chords between nodes that lie near each other.
        rng, graph = random.Random(1), networkx.cycle_graph(count)
        while graph.number_of_edges() < 1.5 * count:
            graph.add_edge(start := rng.randrange(count), (start + rng.randint(2, 12)) % count)
    networkx.set_node_attributes(graph, 0.999, "availability")
    return graph, 0, count // 2


def with_faulttree(graph: Any, source: Any, target: Any) -> Callable[[], float]:
    from faulttree import analyze, build, disconnected

    networkx.set_edge_attributes(graph, WORKS, "availability")
    analyze(build(disconnected(networkx.path_graph(2), 0, 1)))  # It imports lazily.

    def compute() -> float:
        found = analyze(build(disconnected(graph, source, target)), cut_sets=False).probability
        assert found and found.kind == "exact"
        return found.availability

    return compute


def with_graphillion(graph: Any, source: Any, target: Any) -> Callable[[], float]:
    from graphillion import GraphSet

    def compute() -> float:
        # Its default order of the edges is far slower on grids.
        GraphSet.set_universe(list(graph.edges), traversal="bfs", source=source)
        return GraphSet.reliability(dict.fromkeys(GraphSet.universe(), WORKS), [source, target])

    return compute


def with_repyability(graph: Any, source: Any, target: Any) -> Callable[[], float]:
    from repyability import Network

    links = {f"l{n}": (a, b, 1 - WORKS) for n, (a, b) in enumerate(graph.edges)}
    nodes = {n: 1 - up for n, up in networkx.get_node_attributes(graph, "availability").items()}
    return lambda: float(Network(links, source, target, nodes or None).sf())


PROGRAMS = {
    "faulttree": with_faulttree,
    "Graphillion": with_graphillion,
    "RePyability": with_repyability,
}


def main() -> None:
    if sys.argv[1:]:
        compute = PROGRAMS[sys.argv[1]](*graph_of(sys.argv[2]))
        start = time.perf_counter()
        print(json.dumps([compute(), time.perf_counter() - start]))
        return
    header("Graph", *(f"{program} s" for program in PROGRAMS), "times faster than the faster")
    for name in (
        "grid 6",
        "grid 8",
        "grid 9",
        "grid 10",
        "grid 11",
        "ladder 500",
        "backbone 60",
        "cubic 60",
    ):
        seconds: list[float | str] = []
        for program in PROGRAMS:
            if program == "Graphillion" and name.endswith(" 60"):
                seconds.append("no failing nodes")
                continue
            runs = [run(sys.executable, __file__, program, name, limit=20)]
            if runs[0].seconds < 5:
                runs += [run(sys.executable, __file__, program, name) for _ in range(2)]
            if program == "faulttree":
                ours = runs[0].json[0]
            if runs[0].finished:
                agree(ours, runs[0].json[0], 1e-9, f"{name}, {program}")
            seconds.append(
                min(found.json[1] for found in runs) if runs[0].finished else "no answer"
            )
        own, *peers = (found for found in seconds if isinstance(found, float))
        row(name, *seconds, min(peers) / own if peers else "")


if __name__ == "__main__":
    main()
