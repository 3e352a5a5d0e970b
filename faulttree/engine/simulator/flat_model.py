"""A model as the simulator takes it: plain numbers, which can be sent to another machine."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from faulttree.errors import InputError
from faulttree.model.contents import Contents
from faulttree.model.laws.basic import Law, Lifetime, Repairable
from faulttree.model.laws.devices import Device
from faulttree.model.laws.modes import Modes
from faulttree.model.laws.proof_tests import ProofTested, Staggered
from faulttree.model.logic.circuit import Circuit, Node
from faulttree.model.logic.dependence import takeover_of
from faulttree.model.logic.formulas import threshold
from faulttree.model.values import distributions
from faulttree.model.values.distributions import Constant, Exponential, TimeDistribution

_SOURCE, _VOTE, _PARITY, _NEGATION, _STANDBY = range(5)
_NONE = -1
_KINDS = {
    Constant: 1,
    Exponential: 2,
    distributions.Weibull: 3,
    distributions.Lognormal: 4,
    distributions.Gamma: 5,
    distributions.Uniform: 6,
}

Draw = tuple[float, ...]
"""The kind of a distribution and its three arguments."""
Cycle = tuple[TimeDistribution, TimeDistribution | None]
"""A life, and the repair that follows it."""


class Window(NamedTuple):
    """What a replication measures. All are hours, but for the number of ``periods``."""

    warm_up: float
    horizon: float
    service: float
    period: float
    allowed: float
    periods: int


class FlatModel(NamedTuple):
    nodes: list[tuple[int, int, int, int, int]]
    """Kind, k, the range of its ``users``, and the component whose clock it stops."""
    users: list[int]
    top: int
    components: list[tuple[int, int, int, float, float, Sequence[float], float]]
    """Node, the range of its ``modes``, chance to be failed throughout, age, and its tests."""
    modes: list[tuple[Draw, Draw]]
    standbys: list[tuple[int, int, int, Draw]]
    """Node, the range of its units, and the takeover."""
    units: list[int]
    """Two entries a unit: its node, and the node that holds while it is idle."""


def in_series(law: Law) -> list[Law]:
    """The laws of an event's components: it is down while any is, and each has its own clock."""
    return list(law.parts.values()) if isinstance(law, Device) else [law]


def cycles(law: Law, name: str) -> list[Cycle]:
    if isinstance(law, Modes):
        return [cycle for part in law.parts for cycle in cycles(part, name)]
    if isinstance(law, Repairable):
        return [(law.life, law.repair)]
    if isinstance(law, Lifetime):
        return [(law.life, None)]
    if type(law) is ProofTested or isinstance(law, Staggered):
        return [
            (
                Exponential(law.rate),
                Exponential(law.repair_rate) if law.repair_rate else Constant(0.0),
            )
        ]
    if law.timed:
        raise InputError(
            f"'{name}' cannot be simulated: its probability is a formula of time",
            hint="give it a rate or a life, and a repair time",
        )
    return []


def _draw(time: TimeDistribution | None) -> Draw:
    if time is None or (isinstance(time, Exponential) and not time.args[0]):
        return (0, 0, 0, 0)
    return (_KINDS[type(time)], *time.args, 0, 0)[:4]


class _Builder:
    def __init__(self) -> None:
        self.gates: list[tuple[int, int]] = []
        self.users: list[list[int]] = []

    def add(self, kind: int, k: int = 0, inputs: Sequence[int] = ()) -> int:
        for node in inputs:
            self.users[node].append(len(self.gates))
        self.gates.append((kind, k))
        self.users.append([])
        return len(self.gates) - 1

    def gate(self, node: Node, inputs: list[int]) -> int:
        if node.topology:
            logic = node.topology.as_logic(
                inputs,
                lambda *args: self.add(_VOTE, len(args), args),
                lambda *args: self.add(_VOTE, 1, args),
            )
            return int(logic)
        if node.op in ("not", "xor"):
            return self.add(_NEGATION if node.op == "not" else _PARITY, 0, inputs)
        return self.add(_VOTE, threshold(node.op, node.k, len(inputs)), inputs)


def flat_model_of(contents: Contents, circuit: Circuit, independent: bool) -> FlatModel:
    """``circuit`` must hold the dependencies. The components follow the order of its events."""
    built, found = _Builder(), FlatModel([], [], 0, [], [], [], [])
    image: list[int] = []
    stoppers: dict[str, list[int]] = {name: [] for name in circuit.events}
    owners: list[str] = []
    for node in circuit.nodes:
        inputs = [image[arg] for arg in node.args]
        if node.op == "event":
            parts = []
            for law in in_series(contents.law(node.name)):
                parts.append(built.add(_SOURCE))
                owners.append(node.name)
                _add_component(found, parts[-1], node.name, law)
            image.append(parts[0] if len(parts) == 1 else built.add(_VOTE, 1, parts))
        elif node.standby and not independent:
            first = len(found.units) // 2
            for arg, unit in zip(node.args, inputs, strict=True):
                found.units.extend((unit, idle := built.add(_SOURCE)))
                spare = contents.definitions.own_failures.get(
                    circuit.nodes[arg].name, circuit.nodes[arg].name
                )
                if arg != node.args[0] and spare in stoppers:
                    stoppers[spare].append(idle)
            image.append(built.add(_STANDBY, len(found.standbys), inputs))
            takeover = _draw(takeover_of(node.standby.takeover, contents.scope))
            found.standbys.append((image[-1], first, first + len(inputs), takeover))
        else:
            image.append(built.gate(node, inputs))
    named = {node.name: own for node, own in zip(circuit.nodes, image, strict=True)}
    stops = {}
    for component, name in enumerate(owners):
        needed = contents.definitions.events[name].depends_on
        nodes = [*stoppers[name], *(named[other.name] for other in needed)]
        if nodes and not independent:
            stops[built.add(_VOTE, 1, nodes)] = component
    for number, (gate, users) in enumerate(zip(built.gates, built.users, strict=True)):
        found.nodes.append(
            (*gate, len(found.users), len(found.users) + len(users), stops.get(number, _NONE))
        )
        found.users.extend(users)
    return found._replace(top=image[-1])


def _add_component(found: FlatModel, node: int, name: str, law: Law) -> None:
    first = len(found.modes)
    found.modes.extend((_draw(life), _draw(repair)) for life, repair in cycles(law, name))
    throughout = 0.0 if law.timed else law.state(None).failed
    age = law.age if isinstance(law, Lifetime) else 0.0
    tests, interval = ([law.first], law.interval) if isinstance(law, ProofTested) else ([], 0.0)
    if isinstance(law, Staggered):
        tests = law.firsts
    found.components.append((node, first, len(found.modes), throughout, age, tests, interval))
