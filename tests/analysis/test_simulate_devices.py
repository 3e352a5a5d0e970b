"""Safety devices and staggered tests in the simulation, against their formulas."""

import math

import pytest
from conftest import CASES

import faulttree

DEVICE = "rate=1e-3/h diagnostic_coverage=50% test_interval=100h test_coverage=80% mttr=8h"


def simulate(text, replications=20_000, **options):
    model = faulttree.parse(text)
    return faulttree.simulate(model, replications=replications, jobs=1, **options)


def holds(result, down):
    return result.availability.lower <= 1 - down <= result.availability.upper


@pytest.mark.kernel
@pytest.mark.parametrize(("name", "pfd"), [("device", 2.554376e-2), ("staggered", 1.400492e-3)])
def test_the_mean_probability_of_failure_on_demand(name, pfd):
    result = simulate((CASES / "verdicts" / f"{name}.ft").read_text(), 200_000)
    assert holds(result, pfd)
    assert result.availability.upper - result.availability.lower < pfd / 10


def test_causes_bear_the_name_of_the_device():
    result = simulate(f"event v {DEVICE}", horizon=1000)
    assert [(cause.event, cause.share) for cause in result.causes] == [("v", 1.0)]
    assert holds(result, 1 - result.independent_availability)


@pytest.mark.parametrize(
    "text",
    [
        f"top t = standby(a, v)\nevent a life=fixed(1000h)\nevent v {DEVICE}",
        f"top t = v\ngate off = ~a\nevent a life=fixed(1000h)\nevent v {DEVICE} depends_on=off",
    ],
)
def test_all_parts_of_a_device_wait_while_its_clock_is_stopped(text):
    alone = simulate(f"event v {DEVICE}", 2, horizon=1000).independent_availability
    assert holds(simulate(text, horizon=2000), (1 - alone) / 2)


def test_a_common_cause_with_staggered_tests_can_be_depended_on():
    text = (CASES / "verdicts" / "staggered.ft").read_text().replace("v1 & v2", "v1 & v2 | x")
    result = simulate(text + "event x rate=1e-6/h depends_on=v1\n")
    alone = 1 + math.expm1(-0.0876) / 0.0876
    assert 0.9 * alone < 1 - result.availability.mean < 1.1 * alone
