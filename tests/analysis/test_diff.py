"""``diff`` against truth tables."""

import random
import re

import pytest
from conftest import CORPUS, close, needs_corpus
from hypothesis import assume, given
from hypothesis import strategies as st
from oracle import Tree, random_tree

import faulttree


@given(st.integers(0, 2**32), st.booleans())
def test_diff_of_random_trees(seed, related):
    rng = random.Random(seed)
    old, new = random_tree(rng), random_tree(rng)
    if related:
        name = rng.choice(list(old.gates))
        assume(old.gates[name][0] != "not")
        new = Tree(old.texts, old.gates | {name: (rng.choice(["and", "or"]), *old.gates[name][1:])})
    result = faulttree.diff(faulttree.parse(old.text), faulttree.parse(new.text), limit=None)
    states = max(old.states, new.states, key=len)
    apart = [state for state in states if old.fails(state) != new.fails(state)]
    assert result.equivalent == (not apart)
    if apart:
        assert set(result.witness) in apart
        assert len(result.witness) == min(map(len, apart))
        assert result.witness_fails == ("old" if old.fails(set(result.witness)) else "new")
    for change, spofs, sets in (
        (result.new_cut_sets, result.new_spofs, new.cut_sets - old.cut_sets),
        (result.removed_cut_sets, result.removed_spofs, old.cut_sets - new.cut_sets),
    ):
        assert {frozenset(found.events) for found in change.listed} == sets
        assert {frozenset([event]) for event in spofs} == {s for s in sets if len(s) == 1}
    assert result.old_probability.value == close(float(old.probability))
    assert result.new_probability.value == close(float(new.probability))
    changed = {event for event in old.q.keys() & new.q.keys() if old.q[event] != new.q[event]}
    assert {change.name for change in result.changed_data} == changed


def test_diff_exit_codes(cli, write):
    old = write("old.ft", "top t = (a | c) & (b | c)\nevent a, b, c probability=0.001")
    same = "top u = c | a & b\nevent a, b, c availability=99.9%"
    assert cli("diff", old, "-", stdin=same).code == 0
    assert cli("diff", old, "-", stdin=same.replace("99.9", "99.8")).code == 1
    assert cli("diff", old, "-", stdin=same.replace("&", "|")).code == 1


@needs_corpus
@pytest.mark.parametrize("name", ["edf9204", "edfpa14b"])
def test_diff_of_large_trees(cli, name):
    path = CORPUS / "aralia" / f"{name}.xml"
    text = path.read_text()
    changed = re.sub(r"<and>(.*?)</and>", r"<or>\1</or>", text, count=3, flags=re.S)
    result = cli("diff", path, "-", "--json", stdin=changed).json
    old, new = (faulttree.analyze(faulttree.parse(t)) for t in (text, changed))
    growth = result["new_cut_sets"]["count"] - result["removed_cut_sets"]["count"]
    assert growth == new.cut_sets.count - old.cut_sets.count != 0
    assert result["new_probability"]["value"] == close(new.probability.value)
