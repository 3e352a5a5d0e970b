"""Fault trees kept in a table."""

import pytest
from conftest import CASES

import faulttree


@pytest.mark.parametrize("name", ["gates.csv", "gates_without_titles.csv"])
def test_a_row_is_a_gate(name):
    found = faulttree.cutsets(faulttree.load(CASES / "readers" / name))
    assert sorted(sorted(cut.events) for cut in found.listed) == [["fuse"], ["lamp1", "lamp2"]]


def test_a_list_of_links_is_not_a_tree(tmp_path):
    (tmp_path / "links.csv").write_text("source,target,availability\na,b,0.9\n")
    with pytest.raises(faulttree.InputError, match="not a table of gates"):
        faulttree.load(tmp_path / "links.csv")
