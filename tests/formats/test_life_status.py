"""The spellings of failed and suspended."""

import pytest

from faulttree import InputError
from faulttree.formats.field_data.life_status import failed_units
from faulttree.formats.tables.grid import Cell


def read(column):
    title, *cells = (Cell(text, None) for text in column.split(","))
    return failed_units(title, cells)


@pytest.mark.parametrize(
    "column",
    ["status,failed,running", "state,F,S", "failed,1,0", "is_censored,0,1", "suspended,F,T"],
)
def test_the_first_unit_failed(column):
    assert read(column) == [True, False]


@pytest.mark.parametrize(
    "column", ["status,1,0", "censor,0,1", "failed,1,2", "status,failed,removed", "failed,F,F"]
)
def test_an_unclear_sense_is_refused(column):
    with pytest.raises(InputError, match=r"may mean|does not say"):
        read(column)
