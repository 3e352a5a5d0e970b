"""Common-cause groups against their formulas."""

import math
from itertools import combinations

import pytest
from conftest import EXAMPLES, close
from oracle import Table

import faulttree

Q = 0.01
TREE = f"top t = atleast(2, a, b, c)\nevent a, b, c probability={Q}\nccf g members=(a, b, c) "


@pytest.mark.parametrize(
    ("factors", "shares"),
    [
        ("beta=10%", {1: 0.9, 3: 0.1}),
        ("mgl=(0.1, 0.3)", {1: 0.9, 2: 0.1 * 0.7 / 2, 3: 0.03}),
        ("mgl=0.1", {1: 0.9, 2: 0.05}),
        ("alpha=(0.95, 0.04, 0.01)", {1: 0.95 / 1.06, 2: 0.04 / 1.06, 3: 0.03 / 1.06}),
    ],
)
def test_models(factors, shares):
    events = {f"g[{','.join(c)}]": Q * f for k, f in shares.items() for c in combinations("abc", k)}
    table = Table(events, lambda failed: len(set("".join(failed)) & set("abc")) >= 2)
    result = faulttree.analyze(faulttree.parse(TREE + factors))
    assert result.probability.value == close(float(table.probability))
    assert {frozenset(found.events) for found in result.cut_sets.listed} == table.cut_sets


def test_a_common_cause_is_a_hidden_spof():
    spof = faulttree.analyze(faulttree.load(EXAMPLES / "cooling_pumps.ft")).spofs[0]
    assert (spof.event, spof.hidden) == ("pumps[pump1,pump2,pump3]", True)


def pair(data):
    return faulttree.parse(f"top t = a & b\nevent a, b {data}\nccf g members=(a, b) beta=0.2")


@pytest.mark.parametrize(
    "data",
    [
        "mttf=100h",
        "rate=0.01/h test_interval=9h",
        "life=exponential(100h)",
        "availability=0.8 mttr=25h",
    ],
)
def test_a_rate_is_shared_out(data):
    assert faulttree.reliability(pair(data)).mttf_hours == close(100 * (2 - 1 / 1.8))


def test_a_member_keeps_its_weibull_life():
    found = faulttree.reliability(pair("life=weibull(2, 100h)"), top="a", time=150)
    assert found.reliability == close(math.exp(-2.25))


def test_simulate_honours_groups_even_in_a_standby():
    result = faulttree.simulate(pair("mttf=100h mttr=10h"), replications=100)
    assert result.availability.lower < result.independent_availability < result.availability.upper
    assert result.causes[0].event == "g[a,b]"
    text = "top t = standby(a, b)\nevent a, b mttf=100h\nccf g members=(a, b) beta=0"
    found = faulttree.simulate(faulttree.parse(text), horizon=100, replications=20_000).availability
    assert found.lower < 2 - 3 / math.e < found.upper  # A cold spare: two lives in turn.


def test_what_if():
    model = faulttree.parse(TREE + "beta=0.1")
    assert faulttree.analyze(model.set({"g[a,b,c]": "working"})).spofs == ()
    assert len(faulttree.analyze(model.set({"a": "failed"})).spofs) == 3


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TREE, "one of beta, mgl and alpha"),
        (TREE + "beta=1.5", "outside 0 to 1"),
        (TREE + "mgl=(0.1, 0.1, 0.1)", "takes 2 factor"),
        (TREE + "alpha=(0,95, 0,05)", "decimal point"),
        (TREE + "phi=(0.5, 0.1)", "add up to 1"),
        (TREE.replace("=(a, b, c)", "=(a, t)") + "beta=0.1", "not a basic event"),
        (TREE + "beta=0.1\nccf h members=(a, b) beta=0.1", "two groups"),
        (TREE.replace("event a,", "event a probability=0.5\nevent") + "beta=0.1", "different data"),
        (TREE.replace(f"probability={Q}", "life=uniform(1h, 2h)") + "beta=0.1", "cannot share out"),
    ],
)
def test_bad_input(text, cause):
    with pytest.raises(faulttree.InputError, match=cause) as caught:
        faulttree.parse(text)
    assert caught.value.line


def test_guarantees_stay_guarantees():
    assert faulttree.sla(pair("guarantee=99%")).naive_guarantee == close(0.998 * (1 - 0.008**2))
