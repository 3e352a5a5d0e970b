"""Random trees, and their answers from a truth table in exact fractions. No product code."""

import math
import random
from fractions import Fraction
from functools import cached_property
from itertools import combinations

from hypothesis import strategies as st

PROBABILITIES = ["0", "1", "0.5", "0.9", "0.25", "0.1", "0.03", "1e-3", "1e-7", "0.999999"]


def subsets(items):
    return [frozenset(c) for size in range(len(items) + 1) for c in combinations(items, size)]


def minimal(sets):
    found = []
    for candidate in sorted(sets, key=len):
        if not any(smaller <= candidate for smaller in found):
            found.append(candidate)
    return set(found)


class Table:
    """The truth table of ``fails(set of failed events)``."""

    def __init__(self, probabilities, fails):
        self.q = {name: Fraction(text) for name, text in probabilities.items()}
        self.fails = fails

    @cached_property
    def states(self):
        return subsets(list(self.q))

    @cached_property
    def failing(self):
        return {state for state in self.states if self.fails(state)}

    @cached_property
    def cut_sets(self):
        return minimal(self.failing)

    @cached_property
    def coherent(self):
        return all(state | {event} in self.failing for state in self.failing for event in self.q)

    def chance(self, states, **fixed):
        q = self.q | fixed
        return sum(math.prod(q[e] if e in state else 1 - q[e] for e in q) for state in states)

    @cached_property
    def probability(self):
        return self.chance(self.failing)

    def product(self, events):
        return math.prod((self.q[event] for event in events), start=Fraction(1))

    def covered(self, sets):
        """The states in which one of the sets has occurred."""
        return {state for state in self.states if any(found <= state for found in sets)}


class Tree(Table):
    """``gates`` maps a name to (operator, k, inputs), inputs first and the top last."""

    def __init__(self, probabilities, gates):
        self.gates, self.top = gates, list(gates)[-1]
        self.texts = probabilities
        super().__init__(probabilities, lambda failed: self.values(failed)[self.top])

    def __repr__(self):
        return self.text

    def values(self, failed):
        values = {event: event in failed for event in self.q}
        for name, (op, k, inputs) in self.gates.items():
            count = sum(values[item] for item in inputs)
            values[name] = {
                "and": count == len(inputs),
                "or": count > 0,
                "atleast": count >= k,
                "xor": count % 2 == 1,
                "not": count == 0,
            }[op]
        return values

    @property
    def logic(self):
        lines = [f"top {self.top}"]
        for name, (op, k, inputs) in self.gates.items():
            formula = {
                "and": " & ".join(inputs),
                "or": " | ".join(inputs),
                "atleast": f"atleast({k}, {', '.join(inputs)})",
                "xor": f"xor({', '.join(inputs)})",
                "not": f"~{inputs[0]}",
            }[op]
            lines.append(f"gate {name} = {formula}")
        return "\n".join(lines) + "\n"

    @property
    def text(self):
        return self.logic + "".join(f"event {e} probability={q}\n" for e, q in self.texts.items())


def random_tree(rng, events=7, gates=8, negation=True, probabilities=PROBABILITIES):
    """Every event and gate is used, and many of them more than once."""
    names = [f"e{i}" for i in range(rng.randint(2, events))]
    data = {name: rng.choice(probabilities) for name in names}
    operators = ["and", "and", "or", "or", "atleast"] + ["not", "xor"] * (
        negation and rng.random() < 0.5
    )
    built, unused = {}, list(names)
    count = rng.randint(1, gates)
    for index in range(count):
        last = index == count - 1
        op = rng.choice([o for o in operators if o != "not" or not last])
        size = 1 if op == "not" else rng.randint(1, 4)
        inputs = [
            rng.choice(unused if unused and rng.random() < 0.6 else names) for _ in range(size)
        ]
        inputs = list(dict.fromkeys(inputs + (unused if last else [])))
        built[f"g{index}"] = (op, rng.randint(1, len(inputs)), inputs)
        unused = [name for name in unused if name not in inputs] + [f"g{index}"]
        names.append(f"g{index}")
    return Tree(data, built)


def seeded(make, **options):
    return st.integers(0, 2**32).map(lambda seed: make(random.Random(seed), **options))


def trees(**options):
    return seeded(random_tree, **options)
