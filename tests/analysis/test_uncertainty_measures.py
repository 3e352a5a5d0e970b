"""``uncertainty`` over the mission: each sample gets its own mean, peak or frequency."""

import math

import pytest
from conftest import CASES

import faulttree

VALVE = CASES / "verdicts" / "uncertain_valve.ft"


def sampled(text, measure, samples=2000):
    return faulttree.uncertainty(faulttree.parse(text), measure=measure, samples=samples, jobs=1)


def test_a_tested_valve_leads_with_its_mean(cli):
    found = cli("uncertainty", VALVE, "--json").json
    assert (found["measure"], found["time_hours"]) == ("unavailability-at-time", 87600)
    assert found["mean"] == pytest.approx(0.0087, rel=0.03)
    assert found["on_average"]["mean"] == pytest.approx(0.00436, rel=0.03)
    asked = cli("uncertainty", VALVE, "--json", "--measure", "mean").json
    assert asked == found["on_average"] | {"schema": 1}
    text = " ".join(cli("uncertainty", VALVE).out.split())
    assert text.index("Mean unavailability over") < text.index("unavailability at")


@pytest.mark.parametrize(
    "law",
    [
        "rate=lognormal(mean=1e-4/h, error_factor=3) test_interval=400h",
        "probability=periodic_test(lognormal(mean=1e-4, error_factor=3), 400, 400, time()/1h)",
    ],
)
def test_each_measure_follows_from_the_rate_of_the_sample(law):
    text = f"mission 1200h\ntop t = a\nevent a {law}"
    end = sampled(text, "instant", 101).p95
    exposure = -math.log1p(-end)
    assert sampled(text, "peak", 101).p95 == pytest.approx(end)
    assert sampled(text, "mean", 101).p95 == pytest.approx(1 - end / exposure)
    assert sampled(text, "frequency", 101).p95 == pytest.approx(end / 400)


@pytest.mark.parametrize(
    "formula", ["uniform(0, 0.2) * time()/1y", "uniform(0, 1e-12 + 0.2 * time()/1y)"]
)
def test_one_draw_stays_one_draw_in_a_formula_of_time(formula):
    found = sampled(f"mission 1y\ntop t = a\nevent a probability={formula}", "mean")
    assert (found.p05, found.p95) == pytest.approx((0.005, 0.095), abs=0.002)
    assert [driver.name for driver in found.drivers] == ["a"]


def test_an_uncertain_interval_moves_the_tests():
    text = "mission 1000h\ntop t = a\nevent a rate=1e-9/h test_interval=uniform(500h, 1000h)"
    interval = sampled(text, "peak", 101).p50 / 1e-9
    assert interval == pytest.approx(750, abs=80)
    mean = 1e-9 * (interval**2 + (1000 - interval) ** 2) / 2000
    assert sampled(text, "mean", 101).p50 == pytest.approx(mean, rel=1e-5)


def test_a_peak_between_the_landmarks_is_bounded_closely():
    text = "mission 1y\ntop t = a & ~b\nparam r = uniform(3/y, 9/y)\nevent a, b rate=r"
    found = sampled(text, "peak", 50)
    assert 0.25 <= found.p05 <= found.p95 < 0.252


def test_the_model_may_name_the_measure():
    found = sampled(VALVE.read_text() + "\nmeasure mean", None, 100)
    assert (found.measure, found.on_average) == ("mean", None)
