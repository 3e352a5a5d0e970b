"""Random small dynamic models, and their Markov chain written straight from the manual.

It lumps nothing, forgets nothing, and shares no code with the product.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import csr_matrix, diags
from scipy.sparse.linalg import expm_multiply, spsolve


@dataclass
class Tree:
    events: dict = field(default_factory=dict)  # name: rate, repair rate, dormancy
    gates: dict = field(default_factory=dict)  # name: operator, inputs; each after its inputs
    triggers: list = field(default_factory=list)
    in_order: list = field(default_factory=list)
    exclusive: list = field(default_factory=list)
    depends_on: dict = field(default_factory=dict)
    takeovers: dict = field(default_factory=dict)  # gate: rate

    @property
    def text(self):
        lines = [f"top {list(self.gates)[-1]}"]
        for name, (op, args) in self.gates.items():
            inner = ", ".join(args)
            if name in self.takeovers:
                inner += f", takeover=exponential(rate={self.takeovers[name]}/h)"
            calls = {
                "and": f"parallel({inner})",
                "or": f"series({inner})",
                "two": f"atleast(2, {inner})",
            }
            lines.append(f"gate {name} = {calls.get(op, f'{op}({inner})')}")
        for name, (rate, repair, dormancy) in self.events.items():
            data = f"rate={rate}/h dormancy={dormancy}" + f" mttr={1 / (repair or 1)}h" * bool(
                repair
            )
            needs = f" depends_on={self.depends_on[name]}" if name in self.depends_on else ""
            lines.append(f"event {name} {data}{needs}")
        lines += [f"trigger {source} -> {', '.join(struck)}" for source, struck in self.triggers]
        lines += [f"in_order {', '.join(self.in_order)}"] * bool(self.in_order)
        lines += [f"exclusive {', '.join(self.exclusive)}"] * bool(self.exclusive)
        return "\n".join(lines)


def random_tree(rng, repair):
    """Few kinds of data, so that parts are often alike."""
    tree = Tree()

    def event(name):
        mended = rng.choice([0, 2.0, 2.0, 2.0]) if repair == "some" else 2.0 * bool(repair)
        tree.events[name] = rng.choice([0.5, 0.5, 1.0]), mended, rng.choice([0, 0, 0.4, 1])
        return name

    plain = [event(f"e{i}") for i in range(rng.randint(3, 4))]
    spares = [event("s")]
    if rng.random() < 0.5:
        tree.gates["module"] = rng.choice(["and", "or", "standby"]), [event("u"), event("v")]
        spares.append("module")
    pool = list(plain)
    for number in range(rng.randint(2, 4)):
        op = rng.choice(["and", "or", "two", "pand", "por", "standby", "standby", "standby"])
        args = rng.sample(pool, rng.randint(2, 3))
        if op == "standby":
            taken = [own[0] for kind, own in tree.gates.values() if kind == "standby"]
            args = [
                rng.choice(
                    [p for p in pool if not _has_standby(tree, p) and p not in taken] or plain
                )
            ]
            args += rng.sample(spares, rng.randint(1, len(spares)))
            if rng.random() < 0.15:
                tree.takeovers[f"g{number}"] = 4.0
        tree.gates[f"g{number}"] = op, args
        pool.append(f"g{number}")
    tree.gates["t"] = rng.choice(["and", "or", "or", "two"]), pool[-rng.randint(2, 3) :]
    extra = rng.choice(["trigger", "trigger", "in_order", "exclusive", "depends_on", None, None])
    if extra == "trigger":
        tree.triggers.append((event("f"), rng.sample([*plain, "s"], rng.randint(1, 2))))
    elif extra == "depends_on":
        tree.depends_on[plain[1]] = plain[0]
    elif extra:
        getattr(tree, extra).extend(rng.sample(plain, rng.randint(2, 3)))
    return tree


def _has_standby(tree, name):
    op, args = tree.gates.get(name, (None, ()))
    return op == "standby" or any(_has_standby(tree, arg) for arg in args)


class Chain:
    """A state holds the failed events, those that a trigger holds down, the unit of each standby,
    the ordered gates that hold, and for each name the rank of the moment when it went down.
    """

    def __init__(self, tree, stop_at_top=False):
        self.tree, top = tree, list(tree.gates)[-1]
        states = [self.settled(frozenset(), (frozenset(), frozenset(), (), frozenset(), ()))]
        numbers, entries = {states[0]: 0}, []
        for number, state in enumerate(states):
            if stop_at_top and top in dict(state[4]):
                continue
            for rate, following in self.moves(state):
                if numbers.setdefault(following, len(states)) == len(states):
                    states.append(following)
                entries.append((rate, number, numbers[following]))
        rates, rows, columns = zip(*entries, strict=True)
        self.rates = csr_matrix((rates, (rows, columns)), shape=(len(states),) * 2)
        self.generator = (self.rates - diags(np.asarray(self.rates.sum(axis=1)).ravel())).tocsc()
        self.down = np.array([top in dict(state[4]) for state in states], float)
        self.states = states

    def at(self, hours):
        return expm_multiply(self.generator.T * hours, np.eye(1, len(self.down))[0])

    def frequency(self, chances):
        return (chances * (1 - self.down)) @ (self.rates @ self.down)

    def long_run(self):
        system = self.generator.T.tolil()
        system[0] = 1
        return spsolve(system.tocsc(), np.eye(1, len(self.down))[0])

    def mean_time(self):
        up = np.flatnonzero(self.down == 0)
        return spsolve(-self.generator[up][:, up], np.ones(len(up)))[0]

    def moves(self, state):
        tree, failed, down, units = self.tree, state[0], dict(state[4]), dict(state[2])
        serving = {
            (g, tree.gates[g][1][slot]) for g, (slot, ready) in units.items() if ready and slot
        }
        active = {unit for _, unit in serving}
        spares = {unit for op, args in tree.gates.values() if op == "standby" for unit in args[1:]}
        for name, (rate, repair, dormancy) in tree.events.items():
            if name in failed:
                if repair:
                    yield repair, self.settled(failed - {name}, state)
                continue
            idle = name in spares - active or (name in "uv" and "module" in spares - active)
            earlier = (
                tree.in_order[: tree.in_order.index(name)][-1:] if name in tree.in_order else []
            )
            barred = name in tree.exclusive and any(other in down for other in tree.exclusive)
            if barred or tree.depends_on.get(name) in down or any(e not in down for e in earlier):
                continue
            if speed := dormancy if idle else 1:
                yield rate * speed, self.settled(failed | {name}, state)
        for gate, (slot, ready) in units.items():
            if not ready:
                taken = tuple((units | {gate: (slot, True)}).items())
                yield tree.takeovers[gate], self.settled(failed, (*state[:2], taken, *state[3:]))

    def settled(self, failed, state):
        due = [name for source, struck in self.tree.triggers if source in failed for name in struck]
        held = state[1] & set(due)
        state = self.step(failed, held, state)
        for name in due:
            held |= {name}
            state = self.step(failed, held, state)
        return state

    def step(self, failed, held, state):
        gates, units, before = self.tree.gates, dict(state[2]), dict(state[4])
        for gate, (slot, _) in list(units.items()):  # A repaired primary frees its spare first.
            if slot and self.is_up(gates[gate][1][0], failed | held, state):
                del units[gate]
        now, holding = len(before) + 1, set()
        since = {name: before.get(name, now) for name in failed | held}
        for gate, (op, args) in gates.items():
            times = [since.get(arg) for arg in args]
            count = len(args) - times.count(None)
            if op == "standby":
                value = not self.choose(gate, args, since, units)
            elif op == "pand":
                value = count == len(args) and times == sorted(times)
            elif op == "por":
                first = args[0] not in before and not any(arg in before for arg in args[1:])
                value = args[0] in since and (gate in state[3] or first)
                holding |= {gate} if value else set()
            else:
                value = count >= {"and": len(args), "or": 1, "two": 2}[op]
            if value:
                since[gate] = before.get(gate, now)
        watched = {arg for op, args in gates.values() if op == "pand" for arg in args}
        ranks = sorted({since[name] for name in watched & since.keys()})
        ranked = ((n, ranks.index(t) if n in watched else 0) for n, t in since.items())
        return failed, held, tuple(sorted(units.items())), frozenset(holding), tuple(sorted(ranked))

    def is_up(self, name, down, state):
        """For a primary, which holds no standby, after a repair."""
        if name not in self.tree.gates:
            return name not in down
        op, args = self.tree.gates[name]
        count = sum(not self.is_up(arg, down, state) for arg in args)
        if op in ("pand", "por"):
            up = [self.is_up(arg, down, state) for arg in args]
            return name not in dict(state[4]) or any(up if op == "pand" else up[:1])
        return count < {"and": len(args), "or": 1, "two": 2}[op]

    def choose(self, gate, args, since, units):
        if args[0] not in since:
            units[gate] = 0, True
        elif gate not in units or args[units[gate][0]] in since:
            units.pop(gate, None)
            taken = {self.tree.gates[g][1][slot] for g, (slot, _) in units.items() if slot}
            free = [i for i, unit in enumerate(args) if unit not in since and unit not in taken]
            if free:
                units[gate] = free[0], gate not in self.tree.takeovers
        return gate in units and units[gate][1]
