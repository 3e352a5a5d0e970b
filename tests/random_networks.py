"""Random networks, and their answers from a search over every combination of failures."""

import networkx
from oracle import Table

import faulttree


class Net(Table):
    """Links have one or two ways and stand for an event, a formula or nothing."""

    def __init__(self, rng):
        nodes = [f"n{i}" for i in range(rng.randint(2, 7))]
        self.breakable = [node for node in nodes if rng.random() < 0.35][:3]
        causes = [f"e{i}" for i in range(rng.randint(1, 6))]
        pool = [*causes, *causes, *causes, *self.breakable, "e0 & shared", "off", "on", None, None]
        pool += ["~e0"] * (rng.random() < 0.2)
        one_way = rng.choice([0, 0.4, 1])
        self.links = [
            (rng.choice(nodes), rng.choice(nodes), rng.random() >= one_way, rng.choice(pool))
            for _ in range(rng.randint(len(nodes), 14))
        ]
        self.terminals = rng.sample(nodes, min(len(nodes), rng.choice([2, 2, 2, 3, 5])))
        self.nodes = nodes
        self.texts = {
            e: rng.choice(["0.5", "0.1", "0.02"]) for e in [*causes, *self.breakable, "shared"]
        }
        super().__init__(self.texts, self.is_cut)

    def is_cut(self, failed):
        def broken(via):
            special = {
                "e0 & shared": {"e0", "shared"} <= failed,
                "~e0": "e0" not in failed,
                "on": True,
            }
            return special.get(via, via in failed)

        graph = networkx.DiGraph()
        for a, b, both, via in self.links:
            if not (broken(via) or a in failed or b in failed):
                graph.add_edges_from([(a, b), (b, a)][: 1 + both])
        source, *targets = self.terminals
        return source not in graph or not set(targets) <= networkx.descendants(graph, source)

    def __repr__(self):
        lines = [f"top t = disconnected(net, {', '.join(self.terminals)})", "network net {"]
        lines += [
            f"junction {node}" if node not in self.breakable else f"{node} -- {node}"
            for node in self.nodes
        ]
        lines += [
            f"{a} {'--' if both else '->'} {b}" + f" via {via}" * bool(via)
            for a, b, both, via in self.links
        ]
        lines += ["}", "house on = true", "house off = false"]
        return "\n".join(lines + [f"event {e} probability={q}" for e, q in self.texts.items()])

    @property
    def model(self):
        return faulttree.parse(repr(self))
