"""An advertising service with a hidden single point of failure."""

import pytest
from conftest import AD_SERVICE_COEFFICIENTS, EXAMPLES, close

MODEL = EXAMPLES / "ad_service.ft"


def test_cut_sets_and_spofs(cli):
    result = cli("analyze", MODEL, "--json").json
    assert [found["events"] for found in result["cut_sets"]["listed"]] == [
        ["ac"],
        ["router"],
        ["disk_a", "disk_b"],
        ["disk_a", "disk_c"],
        ["disk_b", "disk_c"],
        ["isp1", "isp2"],
        ["mains", "ups"],
        ["server1", "server2"],
    ]
    assert result["cut_sets"]["by_order"] == {"1": 2, "2": 6}
    assert result["spofs"] == [
        {"event": "ac", "hidden": True, "defeats": ["servers_down"]},
        {"event": "router", "hidden": False, "defeats": []},
    ]
    assert result["critical_events"] == ["disk_a", "disk_b", "disk_c"]
    assert (result["schema"], result["top"], result["coherent"]) == (1, "service_down", True)


@pytest.mark.parametrize(
    ("method", "value", "kind"),
    [
        ("exact", 2.00004999860e-5, "exact"),
        ("inclusion-exclusion", 2.00004999860e-5, "exact"),
        ("rare-event", 2.00006e-5, "upper-bound"),
        ("mcub", 2.00004999880e-5, "upper-bound"),
        ("gate-by-gate", 1.00009e-5, "estimate"),
    ],
)
def test_probability(cli, method, value, kind):
    found = cli("analyze", MODEL, "--json", "--method", method).json["probability"]
    assert (found["value"], found["kind"]) == (close(value, 5e-12), kind)
    assert "independent" in found["assumptions"][0]


@pytest.mark.parametrize("p", [0.1, 0.5, 0.9])
def test_the_polynomial(cli, p):
    found = cli("analyze", MODEL, "--json", "--set", f"p={p}").json["probability"]
    assert found["value"] == close(sum(c * p**k for k, c in enumerate(AD_SERVICE_COEFFICIENTS, 1)))
