"""Industrial trees with reference results."""

import pytest
from conftest import CORPUS, close, expected, needs_corpus

pytestmark = [needs_corpus, pytest.mark.kernel]


def check(result, row):
    assert result["probability"]["kind"] == "exact"
    assert result["probability"]["value"] == close(float(row["probability"]))
    assert result["cut_sets"]["count"] == int(row["cut_sets"])
    assert len(result["spofs"]) == int(row["spofs"])
    rare_event = next(a for a in result["approximations"] if a["method"] == "rare-event")
    assert rare_event["value"] == close(float(row["rare_event"]))


@pytest.mark.parametrize(
    "row", [row for row in expected("aralia") if row["cut_sets"]], ids=lambda row: row["file"]
)
def test_aralia(cli, row):
    path = CORPUS / "aralia" / row["file"]
    check(cli("analyze", path, "--json", "--time-limit", "10min").json, row)


def test_plant(cli):
    outcome = cli("analyze", CORPUS / "plant/loss_of_offsite_power.xml", "--json", "--all-tops")
    results = {result["top"]: result for result in outcome.json}
    assert "event tree 'LOOPGR' is skipped" in outcome.err
    assert len(expected("plant")) == 36
    for row in expected("plant"):
        check(results[row["top"]], row)
