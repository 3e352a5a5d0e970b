"""The library as its users see it."""

import dataclasses
import pickle

import pytest
from conftest import close

import faulttree
from faulttree import atleast, build, event, gate, house

RELEASED = """
Analysis Check CutSet CutSets Diff EventImportance Explanation FaultTreeError Formula Formulas
Importance InputError Interval LimitError Model OutageFit PeriodFit Probability RateFit
Reliability ServiceLevel Simulation Spof Uncertainty Verification analyze atleast build check
convert cutsets diff disconnected draw event explain fit formula gate house html_report
importance iter_cutsets load load_topology need parallel parse plot reliability series simulate
sla standby to_json uncertainty verify
"""


def test_every_public_name_exists():
    assert set(RELEASED.split()) <= set(faulttree.__all__)
    assert sorted(faulttree.__all__) == sorted(" ".join(faulttree._HOMES.values()).split())
    assert all(getattr(faulttree, name).__doc__ for name in faulttree.__all__)


def test_a_built_model_is_the_parsed_one():
    a, b, c = (event(name, probability="2 * p") for name in "abc")
    top = gate("t", gate("pair", (a | c) & (b | c)) | atleast(2, a, ~b, c) & house("h", True))
    text = """top t = pair | atleast(2, a, ~b, c) & h
        gate pair = (a | c) & (b | c)
        house h = true
        event a, b, c probability=0.2"""
    assert faulttree.analyze(build(top, {"p": 0.1})) == faulttree.analyze(faulttree.parse(text))


def test_two_events_cannot_share_a_name():
    with pytest.raises(faulttree.InputError, match="duplicate"):
        build(event("a", probability=0.1) | event("a", probability=0.2))


def test_python_keywords_do_not_pass_for_logic():
    with pytest.raises(TypeError, match="no truth value"):
        event("a") and event("b")


def test_set_leaves_the_model_unchanged():
    model = build(event("a", probability="p"), {"p": 0.1})
    assert faulttree.analyze(model.set({"p": "20%"})).probability.value == close(0.2)
    assert faulttree.analyze(model).probability.value == close(0.1)


def test_results_are_immutable_and_travel():
    result = faulttree.analyze(build(event("a", probability=0.1) & event("b", probability=0.1)))
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.top = "other"
    assert pickle.loads(pickle.dumps(result)) in {result}
