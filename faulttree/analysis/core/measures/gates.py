"""The figures of gates beneath the top, in any measure."""

from __future__ import annotations

from collections.abc import Sequence

from faulttree.analysis.core.measures.measure import weights
from faulttree.analysis.core.solving import Share, attempt
from faulttree.analysis.core.study import Study
from faulttree.engine.diagrams.compiler import Compiled, compile_graph
from faulttree.engine.diagrams.graph import Graph


def compiled_gates(study: Study, nodes: Sequence[int]) -> dict[int, Compiled]:
    """The functions of these nodes of the circuit, or of as many as the limits allow."""
    graph = Graph(len(study.events))
    literals = graph.add_circuit(study.circuit, [graph.event(n) for n in range(graph.events)])
    found: dict[int, Compiled] = {}

    def solve(chosen: list[int]) -> None:
        graph.roots = [literals[node] for node in chosen]
        found.update(zip(chosen, compile_graph(graph, study.budget), strict=True))

    if study.solved and (top := len(study.circuit.nodes) - 1) in nodes:
        found[top] = study.compiled
    # Together they share their work; but every root hinders simplification, so it may not fit.
    with attempt(study, Share.ALL_GATES_AT_ONCE):
        if left := [node for node in nodes if node not in found]:
            solve(left)
    with attempt(study, Share.GATES_ONE_BY_ONE):
        for node in [node for node in nodes if node not in found]:
            solve([node])
    return found


def gate_figures(study: Study, gates: dict[int, Compiled], measure: str) -> dict[int, float]:
    """``measure`` is an ``effective`` one. For the peak, they are the values at the top's peak."""
    found: dict[int, float] = {}
    if measure in ("mean", "frequency") and study.time:
        from faulttree.analysis.core.measures.profile import profile_of

        with attempt(study, Share.ALL):
            profile, channel = profile_of(study), 0 if measure == "mean" else 2
            for node, own in gates.items():
                found[node] = max(0.0, float(profile.values(own)[channel] @ profile.weights))
        return found
    time = weights(study).time if measure == "peak" else study.time
    states = [law.state(time) for law in study.laws]
    failed, working = [s.failed for s in states], [s.working for s in states]
    chances: dict[int, list[float]] = {}
    for node, own in gates.items():
        if measure == "frequency":
            pairs = zip(study.laws, own.influences(failed, working), strict=True)
            found[node] = sum(law.frequency(time) * effect.birnbaum for law, effect in pairs)
            continue
        if id(own.diagram) not in chances:
            chances[id(own.diagram)] = own.diagram.probabilities(failed, working)[0]
        found[node] = chances[id(own.diagram)][own.root]
    return found
