"""Explanations: every step of a derivation is proved equivalent to the one before."""

import pytest
from conftest import CORPUS, EXAMPLES, needs_corpus
from hypothesis import given
from oracle import trees

import faulttree

MODEL = EXAMPLES / "ad_service.ft"


def truth(expression, values):
    code = expression.replace("∧", "&").replace("∨", "|").replace("¬", "~")
    functions = {
        "atleast": lambda k, *inputs: sum(x & 1 for x in inputs) >= k,
        "xor": lambda *inputs: sum(x & 1 for x in inputs),
    }
    return eval(code, functions, {name: int(value) for name, value in values.items()}) & 1


def test_the_air_conditioner(cli):
    result = cli("explain", MODEL, "ac", "--json").json
    steps = result["derivations"][0]["steps"]
    assert [step["law"] for step in steps[1:]] == ["distribution", "idempotence", "absorption"]
    assert steps[0]["expression"] == "(server1 ∨ ac) ∧ (server2 ∨ ac)"
    assert steps[-1]["expression"] == "(server1 ∧ server2) ∨ ac"
    assert (result["path_count"], result["defeats"]) == (2, ["servers_down"])


@given(trees(events=5, gates=12))
def test_derivations_and_paths(tree):
    model = faulttree.parse(tree.text)
    for (event,) in (found for found in tree.cut_sets if len(found) == 1):
        result = faulttree.explain(model, event, limit=50)
        for state in tree.states:
            values = tree.values(state)
            for derivation in result.derivations:
                for letter, meaning in derivation.where:
                    values[letter] = truth(meaning, values)
                for step in derivation.steps:
                    assert truth(step.expression, values) == values[derivation.gate], step
        if all(op not in ("not", "xor") for op, _, _ in tree.gates.values()):
            assert {derivation.gate for derivation in result.derivations} == set(result.defeats)
        idle, alone = tree.values(set()), tree.values({event})
        assert len(set(result.paths)) == min(50, result.path_count)
        for path in result.paths:
            assert (path[0], path[-1]) == (event, tree.top)
            assert all(idle[name] != alone[name] for name in path)


@given(trees())
def test_other_events_get_their_smallest_cut_sets(tree):
    own = sorted(len(found) for found in tree.cut_sets if "e0" in found)
    result = faulttree.explain(faulttree.parse(tree.text), "e0", limit=2)
    assert (result.spof, result.cut_set_count) == (own == [1], len(own))
    assert [len(found.events) for found in result.cut_sets] == own[:2]


def test_the_reduced_tree(cli):
    assert "∨  server1 ∧ server2" in cli("explain", MODEL).out


@pytest.mark.parametrize(("name", "cause"), [("acc", "did you mean 'ac'"), ("san_down", "--top")])
def test_bad_event(cli, name, cause):
    outcome = cli("explain", MODEL, name)
    assert outcome.code == 2
    assert cause in outcome.err


@needs_corpus
@pytest.mark.parametrize("event", [[], ["e17"], ["e100"]])
def test_short_on_a_large_tree(cli, event):
    assert 3 < len(cli("explain", CORPUS / "aralia/edf9204.xml", *event).out.splitlines()) < 60


def test_several_files(cli, write):
    files = write("logic.ft", "top t = a & b"), write("data.ft", "event a, b probability=0.1")
    assert cli("explain", *files, "--json").json["event"] is None
    assert cli("explain", *files, "b", "--json").json["cut_sets"][0]["probability"] == 0.01
