"""What check, diff and --set make of a model with event trees."""

import pytest
from conftest import close
from hard_trees import tangle

import faulttree as ft

TRIP = """event trip frequency=1/y
event pump probability=0.01
event_tree t from trip {
  ok: ~pump -> safe
  melt: pump -> damage
}
"""
RUPTURE = """event rupture frequency=1e-7/y
event wall probability=1e-4
event_tree v from rupture {
  melt: ~wall -> damage
  open: wall -> release
}
"""


def ends(model):
    return {end.name: end for end in ft.sequences(model).end_states}


def test_an_end_state_is_good_only_if_all_its_trees_agree():
    model = ft.parse(TRIP + RUPTURE)
    found = ft.check(model, max_frequency="1e-4/y")
    assert {rule.top: rule.passed for rule in found.rules} == {"damage": False, "release": True}
    assert found.notes == ("no rule was applied to safe; --top judges an end state",)
    assert set(ft.sequences(model, importance=True).importance_of) == {"damage", "release"}


def test_check_names_the_outcomes_without_a_row(cli):
    text = TRIP.replace("melt: pump", "melt: pump, valve") + "event valve probability=0.1"
    assert "t has no row for: pump, ~valve" in cli("check", "-", stdin=text).out


def test_diff_looks_beyond_a_declared_top():
    text = TRIP + "top other = x\nevent x probability=0.1"
    assert ft.diff(ft.parse(text), ft.parse(text)).identical
    found = ft.diff(ft.parse(text), ft.parse(text.replace("0.01", "0.02")))
    assert not found.identical and "(end state damage)" in [c.name for c in found.changed_data]


@pytest.mark.parametrize(
    "more",
    [
        "event other frequency=1/y\nccf g members=(trip, other) beta=10%",
        "event x rate=1/y mttr=1h depends_on=trip",
        "exclusive trip, pump",
    ],
)
def test_an_initiator_has_no_state(more):
    with pytest.raises(ft.InputError) as caught:
        ft.parse(TRIP + more)
    assert caught.value.line


def test_two_trees_after_one_initiator_give_a_bound():
    second = "event_tree u from trip {\n ok: ~x -> safe\n melt: x -> damage\n}\n"
    model = ft.parse(f"{TRIP}{second}event x probability=0.5")
    damage = ends(model)["damage"]
    assert (damage.kind, damage.frequency_per_year) == ("upper-bound", close(0.51))
    assert ft.analyze(model).frequency.per_year == close(1 - 0.99 * 0.5)


def test_setting_an_initiator_or_a_sequence():
    model = ft.parse(TRIP + RUPTURE)
    assert ends(model.set({"trip": "working"}))["damage"].frequency_per_year == close(0.9999e-7)
    with pytest.raises(ft.InputError, match="no longer add up"):
        ft.sequences(model.set({"t.melt": "failed"}))


def test_a_gate_is_set_on_the_paths_that_switch_it():
    text = TRIP.replace("~pump", "~`g[h=true]`").replace("melt: pump", "melt: `g[h=true]`")
    model = ft.parse(text + "gate g = pump\ngate `g[h=true]` = pump\ntop damage")
    assert ends(model.set({"g": "failed"}))["damage"].frequency_per_year == close(1)


def test_bounds_on_a_frequency_with_a_spof():
    text = tangle().replace("top t", "gate t") + "\nevent i frequency=1/y\ntop u = i & t"
    found = ft.analyze(ft.parse(text), cut_sets=False, precision=1e-2).probability
    assert found.lower <= (1e-3 + 299e-9) / 8760 * 1.0001 and 1e-3 / 8760 <= found.upper < 2e-7


def test_an_uncertain_frequency_averages_out():
    text = "event i frequency=lognormal(mean=2/y, error_factor=3)\nevent j frequency=3/y\n"
    model = ft.parse(text + "event a probability=1e-3\ntop x = (i | j) & a")
    assert ft.check(model, max_frequency="0.00501/y") and not ft.check(
        model, max_frequency="0.00499/y"
    )


def test_a_table_gives_frequencies(write):
    data = write("d.csv", "event,probability,frequency\ntrip,,4/y\npump,0.1,\n")
    model = ft.load(write("m.ft", TRIP), data=data)
    assert ends(model)["damage"].frequency_per_year == close(0.4)
