"""Units in the titles of a table of event data."""

import math

import pytest
from conftest import CASES

import faulttree

READERS = CASES / "readers"


def probability(data):
    model = faulttree.load(READERS / "pump.ft", data=data)
    return faulttree.analyze(model, time=1000).probability.value


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("minutes_a_year.csv", 0.5 / 60 / 8760),
        ("per_million_hours.csv", -math.expm1(-25e-6 * 1000)),
        ("not_applicable.csv", -math.expm1(-1000 / 50000)),
    ],
)
def test_cells_are_read_in_the_unit_of_their_title(name, expected):
    assert probability(READERS / name) == pytest.approx(expected)


def test_a_probability_per_hour_is_refused(tmp_path):
    (tmp_path / "data.csv").write_text("event,probability (1/h)\npump,0.001\n")
    with pytest.raises(faulttree.InputError, match="does not fit a share"):
        probability(tmp_path / "data.csv")


def test_an_availability_may_name_its_period(tmp_path):
    (tmp_path / "data.csv").write_text("event,availability per year\npump,0.99\n")
    assert probability(tmp_path / "data.csv") == pytest.approx(0.01)
