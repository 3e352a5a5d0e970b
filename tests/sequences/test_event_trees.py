"""Event trees against their truth table, and sequences as tops of the other commands."""

import itertools
import math
import random
from xml.etree import ElementTree

import pytest
import sympy
from conftest import CASES, EXAMPLES, HOSTILE, close

import faulttree

TRIP = CASES / "sequences" / "trip.ft"
TANK = EXAMPLES / "tank_overfill.ft"


class RandomPlant:
    """Two initiators, barriers that share events, and a tree that both transfer to."""

    def __init__(self, seed, complete=True):
        self.rng = rng = random.Random(seed)
        self.chance = {f"e{i}": rng.choice([0.5, 0.1, 0.02, 1e-3]) for i in range(7)}
        self.barriers = {
            f"b{i}": (rng.randint(1, 3), rng.sample(sorted(self.chance), 3)) for i in range(5)
        }
        self.per_year = {"one": 3.0, "two": 0.02}
        self.trees = {
            "after_one": self.rows(["b0", "b1", "b2"], ["ok", "bad", "shared"]),
            "after_two": self.rows(["b1", "b3"], ["ok", "worse", "shared"]),
            "shared": self.rows(["b3", "b4"], ["ok", "bad", "worse"]),
        }
        if not complete:
            self.lost = self.trees["after_one"].pop(rng.randrange(2))[0]
        lines = [f"event {name} probability={q}" for name, q in self.chance.items()]
        lines += [f"event {name} frequency={f}/y" for name, f in self.per_year.items()]
        lines += [f"gate {n} = atleast({k}, {', '.join(x)})" for n, (k, x) in self.barriers.items()]
        for name, rows in self.trees.items():
            lines.append(f"event_tree {name} {f'from {name[6:]}' * (name != 'shared')} {{")
            for number, (path, end) in enumerate(rows):
                outcomes = ", ".join("~" * (not failed) + b for b, failed in path)
                lines.append(f"r{number}: {outcomes} -> {end}")
            lines.append("}")
        self.text = "\n".join(lines)

    def rows(self, barriers, ends, path=()):
        if not barriers or (path and self.rng.random() < 0.3):
            return [(path, ends[-1] if all(f for _, f in path) else self.rng.choice(ends))]
        ways = ((*path, (barriers[0], failed)) for failed in (False, True))
        return [row for way in ways for row in self.rows(barriers[1:], ends, way)]

    def states(self, **fixed):
        chance = self.chance | fixed
        for bits in itertools.product((False, True), repeat=len(chance)):
            state = dict(zip(chance, bits, strict=True))
            weight = math.prod(q if state[name] else 1 - q for name, q in chance.items())
            yield {b: sum(map(state.get, x)) >= k for b, (k, x) in self.barriers.items()}, weight

    def follow(self, tree, down):
        for number, (path, end) in enumerate(self.trees[tree]):
            if all(down[barrier] == failed for barrier, failed in path):
                rest, end = self.follow(end, down) if end in self.trees else ((), end)
                return (f"r{number}", *rest), end
        return (), None

    def truth(self, **fixed):
        """The frequency of each sequence and each end state."""
        found = {}
        for down, weight in self.states(**fixed):
            for start, per_year in self.per_year.items():
                names, end = self.follow(f"after_{start}", down)
                for key in (".".join([f"after_{start}", *names]), end):
                    found[key] = found.get(key, 0) + per_year * weight
        return found


def frequencies(result):
    rows = {f"{s.event_tree}.{s.name}": s.frequency_per_year for s in result.sequences}
    return rows | {end.name: end.frequency_per_year for end in result.end_states}


@pytest.mark.parametrize("seed", range(30))
def test_random_trees_agree_with_the_truth_table(seed, tmp_path):
    plant = RandomPlant(seed)
    model, truth = faulttree.parse(plant.text), plant.truth()
    result = faulttree.sequences(model)
    found = frequencies(result)
    assert found == close({name: truth.get(name, 0) for name in found | truth})
    assert result.frequency_per_year == close(3.02)
    assert not result.uncovered
    for name in random.Random(seed).sample(sorted(found), 3):
        assert faulttree.analyze(model, top=name).frequency.per_year == close(found[name])
    for ending in ("ft", "xml"):
        faulttree.convert(model, tmp_path / f"plant.{ending}")
        again = faulttree.sequences(faulttree.load(tmp_path / f"plant.{ending}"))
        assert frequencies(again) == close(found)


@pytest.mark.parametrize("seed", range(8))
def test_importance_over_a_plant(seed):
    plant = RandomPlant(seed)
    end = max(("bad", "worse"), key=lambda name: plant.truth().get(name, 0))
    whole = plant.truth()[end]
    model = faulttree.parse(plant.text)
    for row in faulttree.sequences({"a": model, "b": model}, top=end, importance=True).importance:
        if row.event in plant.chance:
            never, always = (plant.truth(**{row.event: q})[end] / whole for q in (0, 1))
            assert (row.criticality, row.raw) == pytest.approx((1 - never, always), abs=1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_a_missing_row_is_reported(seed):
    plant = RandomPlant(seed, complete=False)
    lost = plant.truth().get(None, 0)
    result = faulttree.sequences(faulttree.parse(plant.text))
    assert [item.probability * 3 for item in result.uncovered] == close([lost] * bool(lost))
    assert result.frequency_per_year + lost == close(3.02)


def test_the_trip(cli):
    rows = cli("sequences", TRIP, "--json").json["sequences"]
    assert [row["frequency_per_year"] for row in rows] == close([2.96703, 0.0296703, 0.0032997])
    result = cli("analyze", TRIP, "--top", "damage", "--json").json
    assert result["probability"]["measure"] == "frequency"
    assert [(spof["event"], spof["hidden"]) for spof in result["spofs"]] == [("power", True)]
    told = cli("explain", TRIP, "power", "--top", "damage").out
    assert "cooling_down" in told and "backup_down" in told
    for limit, code in (("0.0033/y", 0), ("0.00329/y", 1)):
        assert cli("check", TRIP, "--top", "damage", "--max-frequency", limit).code == code
    exact = cli("formula", TRIP, "--top", "damage", "--only", "exact", "--json").json["exact"]
    values = {"trip": 3, "power": 0.001, "pump": 0.01, "turbine": 0.01}
    assert float(sympy.sympify(exact).subs(values)) == close(0.0032997)
    assert cli("sequences", TRIP, "--csv").out.count("after_trip") == 3


def test_cut_set_methods_stand_beside_the_exact_figure():
    model = faulttree.load(TRIP)
    (row,) = faulttree.sequences(model, top="damage", method="rare-event").sequences
    assert (row.frequency_per_year, row.exact_frequency_per_year) == close((0.0033, 0.0032997))
    (row,) = faulttree.sequences(model, top="damage", method="mcub", cutoff=1e-3).sequences
    assert (row.frequency_per_year, row.cut_set_count, row.kind) == (close(3e-3), 1, "estimate")


def test_uncertainty_of_an_end_state():
    text = TRIP.read_text().replace("frequency=3/y", "frequency=uniform(2/y, 4/y)")
    result = faulttree.uncertainty(faulttree.parse(text), top="damage", samples=4000, jobs=1)
    assert result.measure == "frequency"
    assert result.p95 * 8760 == close(0.0010999 * 3.9, 0.02)


def test_a_proof_tested_barrier_counts_by_its_mean():
    model = faulttree.parse(
        "mission 2y\nevent demand frequency=0.1/y\nevent valve rate=1e-6/h test_interval=1y\n"
        "event_tree t from demand {\nheld: ~valve -> safe\nlost: valve -> burst\n}"
    )
    x = 8760e-6
    expected = 0.1 * (1 + math.expm1(-x) / x)
    assert frequencies(faulttree.sequences(model))["burst"] == close(expected, 1e-7)
    assert faulttree.analyze(model, top="burst").frequency.per_year == close(expected, 1e-7)


def test_a_cold_spare_as_a_barrier():
    model = faulttree.parse(
        "event demand frequency=2/y\nevent a, b rate=1e-3/h mttr=100h\ngate both = standby(a, b)\n"
        "event_tree t from demand {\nheld: ~both -> safe\nlost: both -> burst\n}"
    )
    alone = faulttree.analyze(model, top="both").probability.value
    assert frequencies(faulttree.sequences(model)) == close(
        {"t.held": 2 - 2 * alone, "safe": 2 - 2 * alone, "t.lost": 2 * alone, "burst": 2 * alone}
    )


def test_built_in_python():
    start, a = faulttree.event("start", frequency="2/y"), faulttree.event("a", probability=0.25)
    tree = faulttree.event_tree("t", start, {"held": ([~a], "safe"), "lost": ([a], "harm")})
    found = frequencies(faulttree.sequences(faulttree.build(groups=[tree])))
    assert (found["safe"], found["harm"]) == close((1.5, 0.5))


EVENTS = "event s, u frequency=1/y\nevent a, b probability=0.1\n"


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("event_tree t from s {\nx: a -> e\ny: b -> f\n}", 5, "overlap"),
        ("event_tree t from s {\nx: a -> v\n}\nevent_tree v {\ny: b -> t\n}", 7, "transfer cycle"),
        ("event_tree t from s {\nx: a, u -> e\n}", 4, "two initiators"),
        ("event_tree t from s {\nx: a | u -> e\n}", 4, "where a probability must"),
        ("event c probability=3\nevent_tree t from c {\nx: a -> e\n}", 3, "frequency="),
    ],
)
def test_bad_input(text, line, words):
    with pytest.raises(faulttree.InputError, match=words) as caught:
        faulttree.sequences(faulttree.parse(EVENTS + text))
    assert caught.value.line == line


@pytest.mark.parametrize("command", ["sequences", "analyze"])
def test_an_unknown_end_state(cli, command):
    outcome = cli(command, TRIP, "--top", "damge")
    assert (outcome.code, "did you mean 'damage'" in outcome.err) == (2, True)


def test_the_drawing_holds_headings_ends_and_frequencies_as_text():
    label = HOSTILE.replace('"', '\\"')
    model = faulttree.parse(TANK.read_text().replace("The bund leaks", label))
    shown = " ".join(ElementTree.fromstring(faulttree.draw(model, top="layers")).itertext())
    for words in ("alarm_fails", "ignition", "pollution", "0.44775", "<script>"):
        assert words in shown
