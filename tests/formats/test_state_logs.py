"""Logs of up and down rows, and cells that could be read in two ways."""

import openpyxl
import pytest
from conftest import close

import faulttree as ft

HOSTS = """time,host,state
2025-03-01 10:00,a,down
2025-03-01 10:01,b,down
2025-03-01 10:02,b,up
2025-03-01 20:00,a,up
"""
TIED = ["04-01 12:00,down", "04-01 12:00,up", "06-01 11:00,down", "06-01 12:00,up"]


def downtime(path, **options):
    return (1 - ft.fit(path, period="1y", **options).availability) * 8760


def log(rows):
    return "time,state\n" + "".join(f"2025-{row}\n" for row in rows)


@pytest.mark.parametrize("rows", [TIED, TIED[::-1]])
def test_rows_of_one_time_follow_the_direction_of_the_file(write, rows):
    assert downtime(write("a.csv", log(rows))) == close(1, 1e-6)


def test_a_tie_in_doubt_is_refused(write):
    with pytest.raises(ft.InputError, match="order is in doubt"):
        downtime(write("a.csv", log([TIED[1], TIED[0], *TIED[2:]])))


def test_one_hosts_up_does_not_end_anothers_outage(write):
    path = write("a.csv", HOSTS)
    with pytest.raises(ft.InputError, match="several services: a, b"):
        downtime(path)
    assert downtime(path, columns={"service": ""}) == close(10, 1e-6)


def test_causes_are_no_services(write):
    text = HOSTS.replace("a,down", "Timeout,down").replace("b,down", "502,down")
    text = text.replace("a,up", "OK,up").replace("b,up", "OK,up")
    assert downtime(write("a.csv", text)) == close(2 / 60, 1e-6)


@pytest.mark.parametrize("length", ["1M 2d 1h", "1m 2d", "1y 2M", "3M"])
def test_an_m_that_may_be_months(write, length):
    with pytest.raises(ft.InputError, match="may be months"):
        downtime(write("a.csv", f"start,duration\n2025-03-01 10:00,{length}\n"))


def test_merged_cells_and_units_in_a_format(tmp_path):
    book = openpyxl.Workbook()
    for row in (["duration (h)", "factor"], [2, 0.5], [120, None]):
        book.active.append(row)
    book.active.merge_cells("B2:B3")
    book.active["A3"].number_format = '0 "min"'
    book.save(path := tmp_path / "a.xlsx")
    assert downtime(path) == close(2, 1e-6)


@pytest.mark.parametrize("nothing", ["-", "N/A", "NaN"])
def test_links_without_a_name_share_no_event(write, nothing):
    rows = "".join(f"{ends},{nothing},99%\n" for ends in ("a,b", "b,c", "c,d"))
    model = ft.load_topology(write("n.csv", "source,target,via,availability\n" + rows), ["a", "d"])
    assert ft.analyze(model).probability.value == close(1 - 0.99**3)
