"""Industrial trees with reference results."""

import pytest
from conftest import CORPUS, expected, matches_reference, needs_corpus

pytestmark = [needs_corpus, pytest.mark.kernel]


@pytest.mark.parametrize(
    "row", [row for row in expected("aralia") if row["cut_sets"]], ids=lambda row: row["file"]
)
def test_aralia(cli, row):
    path = CORPUS / "aralia" / row["file"]
    matches_reference(cli("analyze", path, "--json", "--time-limit", "10min").json, row)


def test_plant(cli):
    outcome = cli("analyze", CORPUS / "plant/loss_of_offsite_power.xml", "--json", "--all-tops")
    results = {result["top"]: result for result in outcome.json}
    assert len(expected("plant")) == 36
    for row in expected("plant"):
        matches_reference(results[row["top"]], row)
