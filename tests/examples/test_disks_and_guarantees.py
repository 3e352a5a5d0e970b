"""The disk exercise, and guarantees that are not probabilities."""

import math

import pytest
from conftest import EXAMPLES, close, digits

import faulttree

SERIES, PARALLEL = EXAMPLES / "leased_lines.ft", EXAMPLES / "parallel_lines.ft"


def test_disks(cli):
    fitted = cli("fit", EXAMPLES / "disk_survivors.csv", "--json").json
    assert fitted["rate_per_year"] == close(-math.log(0.75))
    assert fitted["mttf_hours"] / 8760 == digits(3.476059, 6)
    assert fitted["expected_failures"] == close(112.5)
    assert fitted["constant_rate_fits"]
    assert "stock 113" in cli("fit", EXAMPLES / "disk_survivors.csv").out
    assert cli("reliability", EXAMPLES / "disks.ft", "--json").json["mttf_hours"] / 8760 == digits(
        5.214089, 6
    )
    slot = cli("analyze", EXAMPLES / "disk_slot.ft", "--json").json
    assert slot["probability"]["availability"] == digits(0.998426, 6)


@pytest.mark.parametrize(("line", "availability"), [("line1", 0.963933), ("line2", 0.981966)])
def test_one_line(cli, line, availability):
    assert cli("sla", PARALLEL, "--top", line, "--json").json["expected_availability"] == digits(
        availability, 6
    )


def test_parallel(cli):
    result = cli("sla", PARALLEL, "--json").json
    assert result["expected_availability"] == digits(0.9993496, 7)
    assert result["guarantee"] == digits(0.9981966, 7)
    assert result["naive_guarantee"] == close(0.995)
    assert any("approximation" in sentence for sentence in result["assumptions"])


def test_series(cli):
    result = cli("sla", SERIES, "--promise", "99.7%", "--json").json
    assert result["expected_availability"] == digits(0.9978371, 7)
    assert result["guarantee"] == digits(0.9940032, 7)
    assert result["periods_between_breaches"] == digits(4.003, 3)
    assert result["guaranteed_downtime"]["quarter_hours"] == close((1 - result["guarantee"]) * 2190)


def test_solve(cli):
    args = ["sla", SERIES, "--promise", "99.7%", "--solve", "line2", "--json", "--set"]
    assert cli(*args, "g1=99.9%").json["required_guarantee"] == digits(0.9979993, 7)
    hopeless = cli(*args, "g1=99.5%").json
    assert hopeless["required_guarantee"] is None
    assert hopeless["solved"]["obstacles"][0]["events"] == ["line1"]


def test_the_solved_guarantee_keeps_the_promise_in_a_mixed_structure():
    model = faulttree.parse(
        """top t = (a | shared) & (b | shared) | c
        param g = 90%
        event a guarantee=g theta=5
        event b availability=95%
        event shared mttf=2y mttr=4h
        event c guarantee=99.95% theta=40"""
    )
    required = faulttree.sla(model, promise=0.997, solve="a", theta=12).required_guarantee
    kept = faulttree.sla(model.set({"g": required}), promise=0.997, theta=12)
    assert (kept.guarantee, kept.periods_between_breaches) == (close(0.997), close(12))
    assert faulttree.sla(model, promise=0.5, solve="a").required_guarantee == 0


def test_measured_downtime(cli):
    result = cli("fit", EXAMPLES / "line_quarters.csv", "--guarantee", "99.7%", "--json").json
    assert result["mean_downtime"] == close(0.001075)
    assert (result["share_met"], result["observed_share_met"]) == (digits(0.9386, 4), 7 / 8)
    pasted = faulttree.sla(faulttree.parse(result["event_line"]))
    assert pasted.expected_unavailability == close(0.001075, 1e-6)


def test_outage_log(cli):
    args = ["fit", EXAMPLES / "fibre_outages.csv", "--period", "1y", "--json"]
    assert cli(*args, "--exclude-planned").json["availability"] == digits(0.999315, 6)
    result = cli(*args).json
    assert (result["downtime_hours"], result["outages"], result["mttr_hours"]) == (
        close(8),
        2,
        close(4),
    )


@pytest.mark.parametrize("args", [["--theta", "1"], ["--solve", "line1"], ["--promise", "99.7"]])
def test_bad_usage(cli, args):
    assert cli("sla", SERIES, *args).code == 2
