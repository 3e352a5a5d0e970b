"""The optical ring and the ten switches, with the published shortcuts."""

import pytest
import sympy
from conftest import EXAMPLES, close, digits

RING, PUBLISHED = EXAMPLES / "optical_ring.ft", EXAMPLES / "optical_ring_published.ft"
SWITCHES, PATHS = EXAMPLES / "ten_switches.ft", EXAMPLES / "ten_switches_paths.ft"


@pytest.mark.parametrize(
    ("path", "top", "availability"),
    [
        (RING, "span_ab", 0.999315),
        (RING, "mux_a", 0.949591),
        (RING, "mux_d", 0.966105),
        (RING, "switch_a", 0.852764),
        (RING, "last_mile1", 0.987),
        (RING, "last_mile2", 0.991),
        (RING, "wavelength_down", 0.900081),
        (RING, "vlan_down", 0.640221),
        (PUBLISHED, "wavelength_down", 0.994897),
        (PUBLISHED, "vlan_down", 0.707663),
        (PUBLISHED, "doubled_vlan_down", 0.955641),
    ],
)
def test_ring(cli, path, top, availability):
    found = cli("analyze", path, "--top", top, "--json").json["probability"]
    assert found["availability"] == digits(availability, 6)


def test_the_rings_end_nodes_are_hidden_spofs(cli):
    spofs = cli("analyze", RING, "--top", "wavelength_down", "--json").json["spofs"]
    assert [(spof["event"], spof["hidden"]) for spof in spofs] == [("mux_a", True), ("mux_c", True)]


@pytest.mark.parametrize("path", [SWITCHES, PATHS])
def test_ten_switches(cli, path):
    sets = cli("cutsets", path, "--json").json["cut_sets"]
    assert sets["by_order"] == {"1": 2, "2": 1, "3": 13}
    assert [found["events"] for found in sets["listed"][:3]] == [["s1"], ["s10"], ["s5", "s7"]]
    result = cli("reliability", path, "--time", "1000h", "--json").json
    assert result["reliability"] == digits(0.531054, 6)
    assert result["mttf_hours"] == close(281 / 840 / 2.5e-4)


def test_closed_forms(cli):
    result = cli("formula", SWITCHES, "--json").json
    rate, t = sympy.symbols("lambda t")
    r = sympy.exp(-rate * t)
    assert (
        sympy.sympify(result["reliability"]) == r**4 + 2 * r**5 - r**6 + r**7 - 5 * r**8 + 3 * r**9
    )
    assert sympy.sympify(result["mttf"]) == 281 / (840 * rate)


def test_long_run(cli):
    rate = (1 / 0.999 - 1) / 4
    assert rate == close(2.5025e-4, 1e-5)
    derived = cli("reliability", "-", "--json", stdin="event s availability=99.9% mttr=4h").json
    assert derived["mttf_hours"] == close(1 / rate)
    found = cli("analyze", SWITCHES, "--set", f"lambda={rate}/h", "--json").json["probability"]
    assert found["availability"] == digits(0.99799999, 8)


def test_the_shortcut_looks_better_than_one_switch_for_about_1300_hours(cli):
    def availability(hours, *args):
        return cli("analyze", PATHS, "--time", f"{hours}h", "--json", *args).json["probability"][
            "availability"
        ]

    shortcut = ("--method", "independent-gates")
    assert availability(1000, *shortcut) == digits(0.902381, 6)
    assert availability(1000, "--top", "s1") == digits(0.778801, 6)
    assert availability(1250, *shortcut) > availability(1250, "--top", "s1")
    assert availability(1400, *shortcut) < availability(1400, "--top", "s1")


@pytest.mark.parametrize("command", ["importance", "sla", "verify", "explain", "check", "formula"])
def test_every_command_takes_layered_networks(cli, command):
    assert cli(command, RING, "--json").json["schema"] == 1
