"""Tables as people have them: each is read rightly, or refused with what to type."""

import csv
import io
import random
import shlex

import pytest
from conftest import CASES, close
from hypothesis import given
from hypothesis import strategies as st

import faulttree

READERS = CASES / "readers"
YEAR = ("--from", "2025-01-01", "--to", "2026-01-01")


@pytest.mark.parametrize(
    ("line", "wanted"),
    [
        ("months.csv --period 90d", {"periods": 3, "downtime_hours": 50 / 60}),
        ("two_durations.csv --period 1y --column 'duration=downtime (h)'", {"downtime_hours": 5}),
        ("target_and_actual.csv --column availability=actual", {"mean_downtime": 0.01}),
        ("suspended.csv", {"failures": 3}),
        ("up_and_down.csv --period 90d", {"downtime_hours": 1}),
        ("hash_ticket.csv --period 1y", {"downtime_hours": 50, "rows_read": 2}),
        ("total_power_loss.csv --period 1y", {"downtime_hours": 50}),
        ("split_date_time.csv --period 1y", {"downtime_hours": 1}),
        ("unix_times.csv --period 1y", {"downtime_hours": 1}),
        ("created_resolved.csv --period 1y", {"downtime_hours": 1.5}),
        ("compound_durations.csv --period 1y", {"downtime_hours": 2.25}),
        (f"still_open.csv {' '.join(YEAR)}", {"downtime_hours": 46}),
        ("times_to_failure.csv --period 1y", {"mttf_hours": 1833.333}),
        ("drive_days.csv", {"rate_per_year": 0.0258896}),
    ],
)
def test_cases(cli, line, wanted):
    name, *flags = shlex.split(line)
    found = cli("fit", READERS / name, *flags, "--json").json
    assert {key: found[key] for key in wanted} == {k: close(v, 2e-6) for k, v in wanted.items()}


def test_the_case_of_lifetimes(cli):
    found = cli("fit", READERS / "lifetimes.csv", "--json").json
    laws = found["laws"]
    assert (found["data"], found["columns"]) == ("lifetimes", {"age": "hours", "status": "status"})
    assert laws["exponential"]["rate_per_hour"] == close(4.285714e-4, 1e-6)
    assert (laws["weibull"]["shape"], laws["weibull"]["scale_hours"]) == (
        close(1.45008, 1e-5),
        close(2091.53, 1e-5),
    )


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("two_durations.csv", "--column 'duration=downtime (h)'"),
        ("target_and_actual.csv", "--column ROLE=TITLE"),
        ("open_quote.csv", "open_quote.csv:2:35: error: this quote is never closed"),
        ("dates_only.csv", "have no length"),
        ("still_open.csv", "add --to"),
        ("ticket,downtime (h)\nA,2\nB,3", "--kind outages or --kind periods"),
        ("duration (h),status\n20,failed\n30,running", "--kind outages or --kind lifetimes"),
        ("service,duration (h)\nweb,2\ndb,3", "--where service=web"),
        ("month,contract availability,reached\nMay,99.5,99.9", "availability=reached"),
        ("age (h),status\n5,failed\n7,running\n9,lost", "does not say whether"),
        ("age (h),status\n5,1\n7,0", "may mean failed or suspended"),
        ("units,hours,failures\n10,500,1", "each unit, or of all"),
        ("ticket,duration (h)\nA,2\nB,3\nTotal,9", "called a summary"),
        ("start,end\n2025-01-01 10:00 IST,2025-01-01 11:00 UTC", "unknown or ambiguous"),
        ("start,end,status\n2025-01-01 10:00,2025-01-01 11:00,ok", "--column state="),
        (
            'start,duration,c\n2025-01-01,1h,"a\n2025-01-02,2h,6"',
            "never closed",
        ),
    ],
)
def test_it_asks_or_says_why_not(cli, write, table, words):
    path = READERS / table if table.endswith(".csv") else write("t.csv", table)
    outcome = cli("fit", path, "--period", "1y")
    assert (outcome.code, words in outcome.err) == (2, True), outcome.err


@pytest.mark.parametrize(
    "table",
    [
        "start,end\n2025-07-01 10:00 CEST,2025-07-01 05:30 EDT",
        "start,end\n2025-03-30 01:00 Europe/Berlin,2025-03-30 03:30 Europe/Berlin",
        "start (UTC),end (CET)\n2025-01-01 10:00,2025-01-01 12:30",
        "start,end\n1736478000000,1736483400000",
        "start,duration\n2025-01-10 03:00,0 days 01:30:00",
        "start,duration\n2025-01-10 03:00,PT1H30M",
        'start,duration\n2025-01-10 03:00,"1 hour, 30 minutes"',
        "date,start time,end time\n2025-01-10,23:00,00:30",
        "date,time,duration (min)\n13/01/2025,23:00,90",
        "time,state\n2025-01-10 03:00,down\n2025-01-10 03:10,down\n2025-01-10 04:30,up",
        "start,end,duration\n2025-01-10 03:00,N/A,1h\n2025-01-11 03:00,2025-01-11 03:30,-",
        'start,end,note\n2025-01-10 03:00,2025-01-10 04:30,"two\nlines, with a comma"',
        "type,start,end\nTotal,2025-01-10 03:00,2025-01-10 04:30\nTotal,,",
        "From:,2025-01-01,To:,2025-12-31\nstart,end\n2025-01-10 03:00,2025-01-10 04:30",
    ],
)
def test_logs_as_tools_export_them(cli, table):
    assert cli("fit", "-", *YEAR, "--json", stdin=table).json["downtime_hours"] == close(1.5)


def test_every_row_is_accounted_for(cli):
    table = (
        "service,start,duration (h)\nweb,2025-01-10,2\ndb,2025-01-11,3\n# a remark\n"
        "web,2024-01-10,7\nservice,start,duration (h)\nWeb,2025-02-10,1"
    )
    found = cli("fit", "-", *YEAR, "--where", "service=web", "--json", stdin=table).json
    assert (found["downtime_hours"], found["rows_read"]) == (3, 2)
    assert sorted(part["first_line"] for part in found["left_out"]) == [3, 4, 5, 6]
    assert found["columns"] == {"start": "start", "duration": "duration (h)"}
    empty = cli(
        "fit", "-", "--from", "2030-01-01", "--period", "1y", "--column", "service=", stdin=table
    )
    assert "no outage of the log lies in the service time" in empty.err


@pytest.mark.parametrize(
    ("table", "flags", "hours", "failures"),
    [
        ("age (d),failed,count\n10,1,2\n20,0,3", [], 80 * 24, 2),
        ("installed,removed\n2025-01-01,2025-01-11\n2025-01-01,", ["--to", "2025-01-21"], 720, 1),
        ("units,failures\n40,0", ["--period", "1y"], 40 * 8760, 0),
        ("site,unit hours,failures\na,1000,1\nb,3000,2\nTotal,4000,3", [], 4000, 3),
        ("units,hours,failures\n10,500,1", ["--column", "units=units"], 5000, 1),
    ],
)
def test_lifetimes_and_exposure(cli, table, flags, hours, failures):
    found = cli("fit", "-", *flags, "--json", stdin=table).json
    assert (found["exposure_hours"], found["failures"]) == (hours, failures)


TABLES = {
    "downtime_hours": {
        "start": ["2025-01-10 03:00", "2025-02-10 03:00", "2025-03-10 03:00"],
        "end": ["2025-01-10 05:00", "2025-02-10 04:00", "2025-03-10 06:00"],
    },
    "mean_downtime": {"month": ["Jan", "Feb", "Mar"], "availability": ["99.9", "99.5", "99.8"]},
    "rate_per_hour": {"time (h)": ["0", "100", "200"], "survivors": ["90", "80", "75"]},
    "mttf_hours": {"age (h)": ["40", "90", "170"], "status": ["failed", "failed", "running"]},
    "rate_per_year": {"unit days": ["4000", "900", "1700"], "failures": ["1", "0", "3"]},
}
MISLEADING = (
    "target availability, ticket duration (h), planned start, end user, downtime cost, total, "
    "time zone, start site, contributing factor, failures expected, working group, type, state, "
    "age of ticket (d), date reported, life cycle, count of users, uptime goal (%), comment"
)
FILLINGS = (
    ["Total power loss", "# 12", 'a 12" main; or | so'],
    ["start", "end", "average, sum\nand total"],
    ["5", "7", "12"],
    ["99.1", "99.2", "99.3"],
    ["2025-05-01 01:00", "2025-06-01 01:00", "2025-07-01 01:00"],
    ["N/A", "", "-"],
    ["Subtotal", "=SUM(A1)", "Total"],
)


@given(st.integers(0, 2**32))
def test_a_result_survives_other_columns_or_is_refused_with_the_cause(tmp_path_factory, seed):
    rng, path = random.Random(seed), tmp_path_factory.getbasetemp() / "property.csv"
    field, columns = rng.choice(list(TABLES.items()))

    def result(table, delimiter):
        out = io.StringIO()
        csv.writer(out, delimiter=delimiter).writerows([table, *zip(*table.values(), strict=True)])
        path.write_text(out.getvalue())
        return getattr(faulttree.fit(path, period="1y"), field)

    added = {title: rng.choice(FILLINGS) for title in rng.sample(MISLEADING.split(", "), 2)}
    mixed = dict(rng.sample(list((columns | added).items()), len(columns) + 2))
    wanted = result(columns, ",")
    try:
        assert result(mixed, rng.choice(",;\t")) == close(wanted), mixed
    except faulttree.InputError as error:
        assert error.line
        assert any(word in str(error) for word in ("--column", "--kind", "summary")), mixed
