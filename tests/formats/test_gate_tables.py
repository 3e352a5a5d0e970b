"""Fault trees kept in a table, and workbooks wherever a table is read."""

from datetime import datetime, timedelta

import openpyxl
import pytest
from conftest import CASES, EXAMPLES, HOSTILE, close
from hypothesis import given, settings
from oracle import trees

import faulttree

LAMPS = [["fuse"], ["lamp1", "lamp2"]]


def sets_of(path):
    return sorted(sorted(cut.events) for cut in faulttree.cutsets(faulttree.load(path)).listed)


@pytest.mark.parametrize("name", ["gates.csv", "gates_without_titles.csv"])
def test_cases(name):
    assert sets_of(CASES / "readers" / name) == LAMPS


@pytest.mark.parametrize(
    "table",
    [
        "Gate;Input 1;Input 2;Gate type\ndark;fuse;lamps;or\nlamps;lamp1;lamp2;2/2",
        "id,logic,inputs\ndark,OR gate,fuse,lamps\nlamps,+,x\nx,*,lamp1,lamp2",
        'name,type,k,children\nno light,vote,1,"fuse, both lamps"\nboth lamps,AND,,"lamp1; lamp2"',
        "name,parent,gate\ndark,,OR\nfuse,dark,\nlamps,dark,AND\nlamp1,lamps,\nlamp2,lamps,basic",
        "dark\tNAND\t~fuse\tlit\nlit\tNAND\tlamp1\tlamp2",
    ],
)
def test_layouts(write, table):
    assert sets_of(write("t.csv", table)) == LAMPS


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("source,target,availability\na,b,0.9", "not a table of gates"),
        ("gate,type,inputs\nt,1oo2,a b", "failed or working"),
        ("gate,type,inputs\nt,2/3,a b", "has 2 inputs"),
        ("gate,type,inputs\nt,OR,a g\ng,PAND,a b", "unknown type"),
        ("gate,type,inputs\nno light,OR,main fuse", "one name or several"),
        ("gate,type,inputs,probability\nt,OR,a b,0.1", "has data"),
        ("gate,type,inputs\nt,OR,a b\nt,AND,a b", "two rows"),
        ("name,type,parent\nt,OR,\na,,t\nb,,a", "is no gate"),
    ],
)
def test_bad_tables(write, table, words):
    with pytest.raises(faulttree.InputError, match=words) as caught:
        faulttree.load(write("t.csv", table))
    assert caught.value.line


@settings(max_examples=30)
@given(trees())
def test_a_written_table_is_the_same_tree(tmp_path_factory, tree):
    faulttree.convert(faulttree.parse(tree.text), path := tmp_path_factory.getbasetemp() / "t.csv")
    found = faulttree.analyze(faulttree.load(path), limit=None)
    assert found.probability.value == close(float(tree.probability))
    assert {frozenset(cut.events) for cut in found.cut_sets.listed} == tree.cut_sets


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
@pytest.mark.parametrize("name", ["ad_service", "cooling_pumps", "pressure_trip", "leased_lines"])
def test_round_trips(tmp_path, name, ending):
    model = faulttree.load(EXAMPLES / f"{name}.ft")
    faulttree.convert(model, path := tmp_path / f"t.{ending}")
    old, new = (faulttree.uncertainty(m, samples=50) for m in (model, faulttree.load(path)))
    assert (new.point_value, new.mean) == (close(old.point_value), close(old.mean))


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_text_stays_text(tmp_path, ending):
    a = faulttree.event("=1+1", "=cmd()", probability=0.1)
    model = faulttree.build(a & faulttree.event("a, b", HOSTILE, probability=0.2))
    faulttree.convert(model, path := tmp_path / f"t.{ending}")
    assert dict(faulttree.load(path).labels) == dict(model.labels)
    if ending == "csv":
        assert ",=" not in path.read_text()
    else:
        assert "f" not in {c.data_type for row in openpyxl.load_workbook(path).active for c in row}


@pytest.fixture
def book(tmp_path):
    def save(formats=(), **sheets):
        made = openpyxl.Workbook()
        made.remove(made.active)
        for title, rows in sheets.items():
            sheet = made.create_sheet(title)
            for row in rows:
                sheet.append(row)
        for place, shown in dict(formats).items():
            sheet[place].number_format = shown
        made.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


def test_event_data_on_another_sheet_and_in_data(book, write):
    data = [("event", "availability"), ("a", 0.99951), ("b", 0.9)]
    path = book({"B2": "0.0%"}, Tree=[("t", "AND", "a", "b")], Data=data)
    logic = write("t.ft", "top t = a & b")
    for model in (faulttree.load(path), faulttree.load(logic, data=f"{path}#data")):
        assert faulttree.analyze(model).probability.value == close(0.00049 * 0.1)


def test_dates_durations_and_the_choice_of_sheet(book, cli):
    log = [("start", "duration"), (datetime(2025, 2, 1, 3), timedelta(hours=25.5))]
    path = book(Notes=[("hello",)], A=log, B=[*log, (datetime(2025, 3, 1), timedelta(hours=1))])
    assert "several sheets fit" in cli("fit", path, "--period", "1y").err
    for sheet, hours in (("A", 25.5), ("B", 26.5)):
        found = cli("fit", path, "--period", "1y", "--sheet", sheet, "--json").json
        assert found["downtime_hours"] == close(hours)


def test_an_edge_list_in_a_workbook(book, cli, tmp_path):
    path = book(Links=[("x", "y", "probability"), ("p", "q", 0.1), ("q", "r", 0.2)])
    flags = ("--column", "source=x", "--column", "target=y", "--terminals", "p,r")
    assert cli("convert", path, "-o", tmp_path / "n.ft", *flags).code == 0
    assert faulttree.analyze(faulttree.load(tmp_path / "n.ft")).probability.value == close(0.28)


def test_what_a_workbook_does_not_hold_is_no_empty_cell(book, cli, write):
    path = book(Data=[("event", "mttf (h)", "mttr (h)"), ("a", 100, "=2*2")])
    outcome = cli("analyze", write("t.ft", "top t = a"), "--data", path)
    assert (outcome.code, "book.xlsx#Data:2:" in outcome.err) == (2, True)
    assert "not a readable .xlsx" in cli("analyze", write("bad.xlsx", "top t = a")).err
