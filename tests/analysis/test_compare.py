"""``compare``: every row is what ``analyze`` gives for its settings."""

import csv
from concurrent.futures import ProcessPoolExecutor

import pytest
from conftest import CASES, EXAMPLES, close

import faulttree

SHOP = EXAMPLES / "shop.ft"


@pytest.mark.parametrize(
    ("name", "vary"),
    [
        ("shop", {"per_zone": "3..5", "region.mttr": "1h,4h,8h"}),
        ("shop", {"az[*].guarantee": "99%..99.99%:4", "cdn": "working,failed"}),
        ("shop", {"web[*].node.rate": "1/y..100/y:log:3"}),
        ("ad_service", {"p": "1e-5..1e-1:log", "ac": [0.1, 0.2]}),
        ("pressure_trip", {"TI": "6mo,1y,2y"}),
        ("cooling_pumps", {"q_pump": "1e-3,2e-3,3e-3"}),
    ],
)
def test_each_row_is_an_analysis(name, vary):
    model = faulttree.load(EXAMPLES / f"{name}.ft")
    for row in faulttree.compare(model, vary).rows:
        found = faulttree.analyze(model.set(row.settings), limit=0)
        assert row.probability.value == close(found.probability.value, 1e-12)
        assert row.spofs == tuple(spof.event for spof in found.spofs)
        assert len(row.smallest_cut_set) == min(found.cut_sets.by_order)
        assert row.mean is None or row.mean.value == close(found.mission.pfd_avg)


def test_fifteen_nodes_survive_the_loss_of_a_zone(cli, tmp_path):
    flags = ("--vary", "per_zone=3..6", "--set", "zone[a]=failed", "--target", "99%")
    found = cli("compare", SHOP, *flags, "--json", "--plot", tmp_path / "a.svg").json
    assert [row["meets_target"] for row in found["rows"]] == [False, False, True, True]
    assert found["rows"][found["first_meeting_target"]]["settings"] == {"per_zone": 5}
    assert "per_zone" in (tmp_path / "a.svg").read_text()
    assert "The first to reach 99 %: per_zone=5." in cli("compare", SHOP, *flags).out


def test_designs_as_csv_and_bars(cli, tmp_path):
    files = [CASES / f"verdicts/test_every_{n}y.ft" for n in (2, 3)]
    outcome = cli("compare", *files, "--target", "1e-2", "--csv", "--plot", tmp_path / "a.png")
    rows = list(csv.DictReader(outcome.out.splitlines()))
    assert [(row["measure"], row["meets_target"]) for row in rows] == [
        ("mean", "True"),
        ("mean", "False"),
    ]


def test_a_target_is_met_only_over_the_uncertainty():
    model = faulttree.load(CASES / "verdicts/shared_uncertainty.ft")
    assert [faulttree.compare(model, target=t).rows[0].meets_target for t in (2e-6, 1e-5)] == [
        False,
        True,
    ]


def test_rows_run_on_any_executor():
    model, vary = faulttree.load(SHOP), {"per_zone": "3..5"}
    with ProcessPoolExecutor(1) as pool:
        assert faulttree.compare(model, vary, executor=pool) == faulttree.compare(
            model, vary, jobs=1
        )


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ("per_zone=1..3", "in the row of per_zone=1"),
        ("cdn=0.1,0.5,2", "in the row of cdn=2"),
        ("cdn.mttr=1h..5", "not a range"),
        ("per_zon=3..4", "did you mean 'per_zone'"),
    ],
)
def test_bad_values(cli, vary, words):
    outcome = cli("compare", SHOP, "--vary", vary)
    assert (outcome.code, words in outcome.err) == (2, True), outcome.err


@pytest.mark.parametrize("vary", [{"s[*].mttr": "1h,10h"}, {"s[*]": [1 / 1001, 10 / 1010]}])
def test_a_failed_part_stays_failed_while_data_vary(vary):
    model = faulttree.parse("top t = need(2, s[*])\nevent s[1..3] mttf=1000h mttr=5h")
    rows = faulttree.compare(model.set({"s[1]": "failed"}), vary).rows
    expected = [1 - (1000 / total) ** 2 for total in (1001, 1010)]
    assert [row.probability.value for row in rows] == pytest.approx(expected)


def test_an_availability_is_no_target_for_a_frequency():
    model = faulttree.parse("top t = a\nevent a mttf=2000h mttr=1000h")
    with pytest.raises(faulttree.InputError, match="no target for a frequency"):
        faulttree.compare(model, measure="frequency", target=0.999)
