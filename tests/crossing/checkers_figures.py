"""The commands that give figures. A checker has its command's name, after ``check_``."""

import numpy as np
import pytest
import sympy
from conftest import close
from crossing_laws import MISSION
from crossing_oracle import of_measure


def check_analyze(trial):
    result, construct = trial.run(), trial.construct
    trial.states(result["probability"])
    assert {spof["event"] for spof in result["spofs"]} == construct.spofs
    mission = result["mission"]
    if construct.drawn or construct.actual:
        assert mission["sil"] is mission["sil_high_demand"] is None
    trial.agrees(mission["mean_unavailability"], mission["kind"], construct.value("mean"))
    trial.agrees(
        mission["peak_unavailability"], mission["peak_kind"], construct.value("peak"), 2e-4
    )
    if mission["mean_frequency_per_hour"] is not None:
        frequency = construct.value("frequency")
        trial.agrees(mission["mean_frequency_per_hour"], mission["frequency_kind"], frequency)


def _sets_agree(trial, listed, expected, measure):
    found = {frozenset(one["events"]): one["probability"] for one in listed}
    assert set(found) == expected
    if measure in ("instant", "mean") and not trial.is_flagged():
        for names in expected:
            curve = np.prod([trial.construct.laws[name].down for name in names], axis=0)
            assert found[names] == close(of_measure(curve, measure), trial.tolerance)


def check_cutsets(trial):
    sets = trial.run()["cut_sets"]
    assert trial.measure != "mean" or sets["measure"] == "mean"
    _sets_agree(trial, sets["listed"], trial.construct.cut_sets, trial.measure)


def check_explain(trial):
    result = trial.run("r", "--limit", 100)
    assert not result["spof"]
    expected = {one for one in trial.construct.cut_sets if "r" in one}
    _sets_agree(trial, result["cut_sets"], expected, "instant")


def check_verify(trial):
    result = trial.run()
    assert result["verified"]
    assert result["cut_set_count"] == len(trial.construct.cut_sets)


def check_importance(trial):
    result, construct = trial.run(), trial.construct
    trial.states(result["probability"])
    if (
        construct.actual or trial.is_flagged()
    ):  # A property of its own compares these with a plain chain.
        return
    rows = {row["event"]: row for row in result["events"]}
    for name, law in construct.events.items():
        if trial.measure == "peak":
            at = construct.curve().argmax()
            share = 1 - construct.curve(**{name: 0.0})[at] / construct.curve()[at]
            assert rows[name]["criticality"] == pytest.approx(share, abs=5e-3)
        else:
            never = type(law)(law.down * 0, law.frequency * 0, 0)
            rest = construct.having(construct.events | {name: never}).value(trial.measure)
            assert rows[name]["criticality"] == pytest.approx(1 - rest / trial.expected, abs=1e-6)


def check_reliability(trial):
    result, expected = trial.run(), trial.construct.unreliability()
    assert trial.construct.coherent or result["kind"] != "exact"
    trial.agrees(result["unreliability"], result["kind"], expected)


def check_formula(trial):
    result, construct = trial.run("--only", "exact"), trial.construct
    # An event whose law has no closed form stands for its own probability.
    values = {name: law.down[-1] for name, law in construct.laws.items()}
    values |= {"t": MISSION, **construct.parameters}
    exact = sympy.sympify(result["exact"])
    for name in {symbol.name for symbol in exact.free_symbols} - set(values):
        assert f"probability={name}" in construct.text or "time()" in name
        values[name] = construct.laws["x"].down[-1]
    value = exact.xreplace({s: sympy.Float(values[s.name]) for s in exact.free_symbols})
    if float(value) != close(construct.value("instant"), 1e-6):
        assert trial.is_flagged(), (value, construct.value("instant"))


def check_sla(trial):
    construct = trial.construct
    result = trial.run()
    trial.agrees(result["expected_unavailability"], result["kind"], construct.value("instant"))
    # With next to no allowance, a breach is any outage at all.
    result = trial.run("--period", "1000h", "--promise", "99.9999999%")
    breach, exact = result["breach_probability"], construct.any_outage(MISSION)
    if exact is None:
        assert breach >= construct.value("peak") or trial.is_flagged()
    elif result["kind"] == "estimate":
        assert breach == close(exact, 0.25)
    else:
        assert breach >= exact * (1 - 1e-4)
        assert result["kind"] == "upper-bound" or breach == close(exact, 1e-4)


def check_simulate(trial):
    settings = ("--warm-up", "0h", "--replications", 3000, "--confidence", "99.99%", "--jobs", 1)
    interval = trial.run("--horizon", "1000h", *settings)["availability"]
    expected = trial.construct.value("mean")
    assert interval["lower"] <= 1 - expected <= interval["upper"]
    assert interval["upper"] - interval["lower"] < expected


def check_uncertainty(trial):
    construct = trial.construct
    result = trial.run("--samples", 1000 if construct.drawn else 100, "--jobs", 1)
    assert trial.measure == "instant" or result["measure"] == trial.measure
    trial.agrees(result["point_value"], result["kind"], trial.expected)
    if not construct.drawn:
        trial.agrees(result["mean"], result["kind"], trial.expected)
        return
    distribution, events = construct.drawn
    for key, level in (("p05", 0.05), ("p50", 0.5), ("p95", 0.95)):
        slack = 4 * (level * (1 - level) / 1000) ** 0.5
        low, high = (
            construct.having(events(distribution.ppf(p))).value(trial.measure)
            for p in (level - slack, level + slack)
        )
        assert low <= result[key] <= high


def check_sequences(trial):
    """The system as the one barrier after a demand: its mean is the chance that it fails."""
    tree = (
        "event demand frequency=2/y\nevent_tree t from demand {\nup: ~down -> ok\nno: down -> ko\n}"
    )
    more = trial.path.with_name("demand.ft")
    more.write_text(tree)
    (row,) = trial.run(more, "--together", "--top", "ko")["sequences"]
    trial.agrees(row["frequency_per_year"], row["kind"], 2 * trial.construct.value("mean"))
