"""Every claim of ``analyze`` against a truth table."""

import math
from collections import Counter
from fractions import Fraction
from itertools import combinations

import pytest
from conftest import close
from hypothesis import assume, given
from hypothesis import strategies as st
from oracle import trees

import faulttree

pytestmark = pytest.mark.kernel


def analysis(tree, **options):
    return faulttree.analyze(faulttree.parse(tree.text), limit=None, **options)


@given(trees(events=8, gates=10))
def test_exact_probability_and_cut_sets(tree):
    result = analysis(tree)
    assert result.probability.kind == "exact"
    assert result.probability.value == close(float(tree.probability), 1e-12)
    assert result.probability.availability == close(float(1 - tree.probability), 1e-12)
    assert result.coherent == tree.coherent
    listed = result.cut_sets.listed
    assert Counter(frozenset(found.events) for found in listed) == Counter(tree.cut_sets)
    assert result.cut_sets.by_order == Counter(map(len, tree.cut_sets))
    chances = [found.probability for found in listed]
    assert chances == sorted(chances, reverse=True)
    assert chances == [close(float(tree.product(found.events))) for found in listed]
    occurrences = Counter(event for found in tree.cut_sets for event in found)
    assert set(result.critical_events) == {event for event, n in occurrences.items() if n > 1}
    kinds = {0: "never", len(tree.states): "always"}
    assert result.occurs == kinds.get(len(tree.failing), "sometimes")


@given(trees(events=6, gates=10), st.booleans())
def test_spofs(tree, with_cut_sets):
    visible = {tree.top}
    for name, (op, k, inputs) in reversed(tree.gates.items()):
        or_like = op == "or" or (op == "atleast" and k == 1) or (len(inputs) == 1 and op != "not")
        if name in visible and or_like:
            visible.update(inputs)
    spofs = analysis(tree, cut_sets=with_cut_sets).spofs
    assert {frozenset([s.event]) for s in spofs} == {s for s in tree.cut_sets if len(s) == 1}
    assert [spof.hidden for spof in spofs] == [spof.event not in visible for spof in spofs]


@given(trees(events=5, gates=10, negation=False))
def test_defeated_gates_are_the_redundant_ones_on_a_path_of_failures(tree):
    for spof in analysis(tree).spofs:
        values, on_path, redundant = tree.values({spof.event}), {tree.top}, set()
        for name, (op, k, inputs) in reversed(tree.gates.items()):
            if name in on_path:
                on_path.update(item for item in inputs if values[item])
                if {"and": len(inputs), "atleast": k}.get(op, 1) > 1:
                    redundant.add(name)
        assert set(spof.defeats) == (redundant if spof.hidden else set())


@given(trees())
def test_cut_set_bounds(tree):
    by_method = {other.method: other for other in analysis(tree).approximations}
    products = [tree.product(found) for found in tree.cut_sets]
    for method, value in (
        ("rare-event", sum(products)),
        ("mcub", 1 - math.prod(1 - p for p in products)),
    ):
        found = by_method[method]
        assert found.value == close(float(value), 1e-11)
        assert found.kind == "upper-bound"
        assert value >= tree.probability
        assert found.useless == (found.value > 1)


@given(trees(), st.none() | st.integers(1, 4))
def test_inclusion_exclusion(tree, terms):
    sets = list(tree.cut_sets)
    assume(len(sets) <= 10)
    sums = [
        (-1) ** (k + 1) * sum(tree.product(frozenset().union(*c)) for c in combinations(sets, k))
        for k in range(1, min(terms or len(sets), len(sets)) + 1)
    ]
    found = analysis(tree, method="inclusion-exclusion", terms=terms).probability
    assert list(found.terms) == [close(float(total)) for total in sums]
    value, truth = sum(sums), tree.probability
    assert found.value == pytest.approx(float(value), rel=1e-9, abs=1e-12 * float(sum(sums[:1])))
    holds = {"exact": value == truth, "upper-bound": value >= truth, "lower-bound": value <= truth}
    assert holds.get(found.kind, not tree.coherent)
    if len(sums) == len(sets):
        assert found.kind == ("exact" if tree.coherent else "upper-bound")


@given(trees(probabilities=["0.5", "0.25", "0.125", "0"]))
def test_hand_calculations(tree):
    added, independent = dict(tree.q), dict(tree.q)
    for name, (op, k, inputs) in tree.gates.items():
        k = {"and": len(inputs), "atleast": k}.get(op, 1)
        added[name] = sum(math.prod(added[i] for i in c) for c in combinations(inputs, k))
        if op == "not":
            added[name] = 1 - added[name]
        if op == "xor":
            added[name] = (1 - math.prod(1 - 2 * added[i] for i in inputs)) / Fraction(2)
        counts = {"not": [0], "xor": range(1, 99, 2)}.get(op, range(k, 99))
        independent[name] = sum(
            math.prod(independent[i] if i in down else 1 - independent[i] for i in inputs)
            for n in counts
            for down in combinations(inputs, n)
        )
    for method, values in (("gate-by-gate", added), ("independent-gates", independent)):
        found = analysis(tree, method=method).probability
        assert found.value == pytest.approx(float(values[tree.top]), rel=1e-9, abs=1e-14)
        assert (found.kind, found.lower, found.upper) == ("estimate", None, None)


@given(trees(events=9), st.none() | st.integers(1, 3), st.sampled_from([None, "1e-3", "0.025"]))
def test_truncation_accounts_for_what_it_leaves_out(tree, order, cutoff):
    kept = {
        found
        for found in tree.cut_sets
        if len(found) <= (order or 99) and tree.product(found) >= Fraction(cutoff or 0)
    }
    sets = analysis(tree, max_order=order, cutoff=cutoff and float(cutoff)).cut_sets
    assert {frozenset(found.events) for found in sets.listed} == kept
    assert (sets.count, sets.omitted_count) == (len(kept), len(tree.cut_sets - kept))
    assert sets.complete == (kept == tree.cut_sets)
    assert sets.omitted_probability == close(float(sum(map(tree.product, tree.cut_sets - kept))))


@given(trees(events=9))
def test_unordered_and_qualitative_listings(tree):
    model = faulttree.parse(tree.logic)
    ordered = [found.events for found in faulttree.iter_cutsets(model)]
    unordered = [found.events for found in faulttree.iter_cutsets(model, ordered=False)]
    assert sorted(ordered) == sorted(unordered) == sorted(tuple(sorted(s)) for s in tree.cut_sets)
    assert ordered == sorted(ordered, key=len)
