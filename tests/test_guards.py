"""verify, check and diff."""

import random
import re
import sys

import pytest
from conftest import CORPUS, EXAMPLES, close, needs_corpus
from hypothesis import assume, given
from hypothesis import strategies as st
from oracle import Tree, random_tree, trees

import faulttree

MODEL = EXAMPLES / "ad_service.ft"


@given(trees())
def test_verify_accepts_the_truth(tree):
    model = faulttree.parse(tree.text)
    assert faulttree.verify(model, tree.cut_sets).verified
    assert faulttree.verify(model).verified


@given(trees(), st.data())
def test_verify_judges_any_list(tree, data):
    sets = set(data.draw(st.lists(st.sampled_from(tree.states), max_size=2))) ^ tree.cut_sets
    result = faulttree.verify(faulttree.parse(tree.text), sorted(sets, key=sorted))
    assert result.verified == (sets == tree.cut_sets)
    assert result.sufficient == (sets <= tree.failing)
    assert result.minimal == all(not any(f < s for f in tree.failing) for s in sets)
    assert result.complete == (tree.failing <= tree.covered(sets))


@pytest.mark.parametrize(
    ("sets", "problem"),
    [
        (["c", "ab", "d"], "{d} does not cause"),
        (["c", "ab", "cd"], "{c, d} is not minimal"),
        (["c"], "a set is missing"),
    ],
)
def test_verify_rejects_wrong_non_minimal_and_incomplete_lists(sets, problem):
    result = faulttree.verify(faulttree.parse("top t = (a | c) & (b | c) | c & d"), sets)
    assert not result.verified
    assert result.problems[0].startswith(problem)


def test_verify_states_its_size(cli):
    outcome = cli("verify", "-", stdin="top t = " + "&".join(f"(a{i}|b{i})" for i in range(30)))
    assert outcome.code == 3
    assert "up to 50,000 cut sets" in outcome.err


def test_the_time_limit_stops_a_proof():
    """Thirteen pigeons do not fit into twelve holes, which is very hard for a SAT solver to see."""
    pigeons, holes = range(13), range(12)
    housed = ["(" + " | ".join(f"p{p}_{h}" for h in holes) + ")" for p in pigeons]
    alone = [f"~(p{p}_{h} & p{q}_{h})" for h in holes for p in pigeons for q in range(p)]
    model = faulttree.parse("top t = " + " & ".join(housed + alone))
    with pytest.raises(faulttree.LimitError, match="the proof did not fit"):
        faulttree.verify(model, [], time_limit="1s")


def test_without_pyeda_the_error_says_how_to_get_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyeda.boolalg.picosat", None)
    outcome = cli("verify", MODEL)
    assert outcome.code == 2
    assert '-Wno-incompatible-pointer-types" pip install -e ".[logic]"' in outcome.err


@needs_corpus
@pytest.mark.parametrize("name", ["chinese", "baobab2", "das9601"])
def test_verify_on_the_corpus(cli, name):
    assert cli("verify", CORPUS / "aralia" / f"{name}.xml", "--json").json["verified"]


@pytest.mark.parametrize(
    ("rules", "code", "words"),
    [
        ("", 0, "valid"),
        ("--no-spof", 1, "ac (hidden), router"),
        ("--no-spof --allow router", 1, "ac (hidden)"),
        ("--no-spof --allow router --allow ac", 0, "allowed"),
        ("--no-spof --set ac=failed --allow router", 1, "without any failure"),
        ("--max-probability 2.1e-5", 0, "within"),
        ("--max-probability 2e-5", 1, "exceeds"),
        ("--min-order 2", 1, "order 1"),
        ("--min-order 2 --allow ac --allow router", 0, "2 or more"),
        ("--min-order 3 --allow ac --allow router", 1, "order 2"),
    ],
)
def test_check(cli, rules, code, words):
    outcome = cli("check", MODEL, *rules.split())
    assert outcome.code == code
    assert words in " ".join(outcome.out.split())
    assert cli("check", MODEL, *rules.split(), "--json").json["passed"] == (code == 0)


@given(trees(), st.integers(1, 4))
def test_min_order(tree, order):
    passed = faulttree.check(faulttree.parse(tree.text), min_order=order).passed
    assert passed == all(len(found) >= order for found in tree.cut_sets)


def test_check_takes_files_one_by_one_and_reports_every_bad_one(cli, write):
    assert cli("check", MODEL, write("copy.ft", MODEL.read_text())).code == 0
    outcome = cli("check", write("x.ft", "top"), MODEL, write("y.ft", "gate"))
    assert (outcome.code, outcome.err.count(": error:")) == (2, 2)
    parts = write("logic.ft", "top t = a"), write("data.ft", "event a probability=0.1")
    assert cli("check", *parts, "--max-probability", "0.1", "--together").code == 0
    assert cli("check", parts[0], "--max-probability", "0.1").code == 2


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


def test_a_check_cannot_pass_by_a_slip(cli):
    assert cli("check", MODEL, "--allow", "router").code == 2
    assert "write 0.001" in cli("check", MODEL, "--max-probability", "99.9%").err
    assert not faulttree.check(faulttree.load(MODEL), no_spof=True)
