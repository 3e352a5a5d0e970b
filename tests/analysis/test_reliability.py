"""R(t), the hazard rate and the MTTF, as numbers and as formulas."""

import csv
import math
import random
from fractions import Fraction
from functools import cache
from xml.etree import ElementTree

import pytest
import sympy
from conftest import EXAMPLES, close
from hypothesis import given, settings
from oracle import trees

import faulttree

DISKS = EXAMPLES / "disks.ft"


def with_rates(tree, choices):
    rng = random.Random(tree.text)
    rates = {event: rng.choice(choices) for event in tree.q}
    data = "".join(f"event {event} rate={rate}/h mttr=1h\n" for event, rate in rates.items())
    return faulttree.parse(tree.logic + data), {e: Fraction(rate) for e, rate in rates.items()}


def absorption_time(tree, rates):
    @cache
    def from_state(failed):
        if failed in tree.failing:
            return 0
        alive = {event: rate for event, rate in rates.items() if event not in failed}
        onward = sum(rate * from_state(failed | {event}) for event, rate in alive.items())
        return (1 + onward) / sum(alive.values())

    return from_state(frozenset())


@pytest.mark.kernel
@given(trees(events=6, negation=False))
def test_against_the_markov_chain_with_rates_far_apart(tree):
    model, rates = with_rates(tree, ["1e-12", "1e-7", "3e-3", "0.02", "50"])
    found = faulttree.reliability(model, time=10)
    assert found.mttf_hours == close(float(absorption_time(tree, rates)), 1e-10)

    def chance(state):
        return math.prod(
            -math.expm1(-10 * rate) if event in state else math.exp(-10 * rate)
            for event, rate in rates.items()
        )

    working = [state for state in tree.states if state not in tree.failing]
    flow = sum(chance(s) * rates[e] for s in working for e in rates if s | {e} in tree.failing)
    assert found.reliability == pytest.approx(sum(map(chance, working)), rel=1e-9, abs=1e-290)
    if found.reliability > 1e-200:
        assert found.hazard_per_hour == close(flow / found.reliability, 1e-6)


@settings(max_examples=25)
@given(trees(events=4, gates=4, negation=False))
def test_closed_forms(tree):
    model, rates = with_rates(tree, ["0.1", "0.25", "2"])
    found = faulttree.formula(model, only="reliability")
    assert sympy.sympify(found.mttf) == absorption_time(tree, rates)
    at_two = float(sympy.sympify(found.reliability).subs("t", 2))
    assert at_two == close(faulttree.reliability(model, time=2).reliability)


def test_hot_pair(cli):
    result = cli("formula", DISKS, "--json").json
    rate, t = sympy.symbols("lambda t")
    assert sympy.sympify(result["mttf"]) == 3 / (2 * rate)
    assert sympy.sympify(result["reliability"]) == 2 * sympy.exp(-rate * t) - sympy.exp(
        -2 * rate * t
    )


@pytest.mark.parametrize(
    ("text", "mttf"),
    [
        ("top t = a & b\nevent a mttf=1h\nevent b probability=0.5", "inf"),
        ("top t = a & b\nevent a mttf=1h\nevent b rate=0/h", "inf"),
        ("top t = a | b\nevent a mttf=1h\nevent b probability=0.25", close(0.75)),
        ("top t = a & ~b\nevent a mttf=1h\nevent b probability=0", close(1)),
        ("top t = a & ~b\nevent a, b mttf=1h", None),
        ("top t = a | b\nevent a mttf=1h\nevent b life=fixed(1h)", close(1 - 1 / math.e)),
        ("event a probability=0.5", None),
        ("top t = a | true\nevent a mttf=1h", 0),
    ],
)
def test_infinite_and_undefined(cli, text, mttf):
    assert cli("reliability", "-", "--json", stdin=text).json["mttf_hours"] == mttf


def test_curve_as_csv(cli):
    out = cli(
        "reliability", DISKS, "--csv", "--points", 1000, "--time", "9y", "--compare", "disk1"
    ).out
    rows = list(csv.DictReader(out.splitlines()))
    assert len(rows) == 2000
    for row in rows:
        one = 0.75 ** (float(row["time_hours"]) / 8760)
        assert float(row["reliability"]) == close(
            one if row["top"] == "disk1" else 2 * one - one**2, 1e-7
        )


def test_plots(cli, tmp_path):
    text = "top `<b>$x^$` = a | _b\nevent a, _b mttf=1y"
    for name in ("r.svg", "r.png"):
        assert (
            cli("reliability", "-", "--compare", "_b", "--plot", tmp_path / name, stdin=text).code
            == 0
        )
    assert {"<b>$x^$", "_b"} <= set(ElementTree.parse(tmp_path / "r.svg").getroot().itertext())
    assert (tmp_path / "r.png").read_bytes().startswith(b"\x89PNG")
    assert cli("reliability", DISKS, "--plot", tmp_path / "r.gif").code == 2
