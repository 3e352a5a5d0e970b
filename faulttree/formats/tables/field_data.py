"""Reads the three kinds of field data. The column titles tell which one a table holds."""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import accumulate, pairwise
from typing import NamedTuple

from faulttree.errors import InputError, Notice
from faulttree.formats.tables import dates
from faulttree.formats.tables.cells import Numbers, unit_in, yes_or_no
from faulttree.formats.tables.table import Cell, Column, Table, read_table
from faulttree.model.laws.observations import Observations, Outage, OutageLog, Periods, Survivors
from faulttree.model.values.numeric import complement

_TITLES = {
    "survivors": "survivors surviving survived working alive operational remaining running",
    "factor": "factor degradation df",
    "planned": "planned scheduled maintenance",
    "start": "start started begin began",
    "end": "end ended finish finished until restored resolved",
    "availability": "availability uptime",
    "downtime": "downtime unavailability",
    "duration": "duration length ttr",
    "type": "type kind category",
    "time": "time age t date",
}
_WANTED = (
    "survivor counts need the columns 'time (years)' and 'survivors'\n"
    "an outage log needs 'start' and 'end', or 'duration (h)'\n"
    "contract periods need 'availability' or 'downtime'"
)
_PLANNED = dict.fromkeys(("planned", "scheduled", "maintenance"), True)
_PLANNED |= dict.fromkeys(("unplanned", "unscheduled"), False)
_PLANNED_TYPE = re.compile(
    r"(?i)maintenance|(planned|scheduled)( (maintenance|outage|works?|downtime))?"
)
_CALENDAR = (["year"], ["month"], ["quarter"], ["week"], ["day"])


class Reading(NamedTuple):
    """What the file itself cannot say."""

    unit: str | None
    period_hours: float | None
    start: str | None
    end: str | None
    date_order: str | None


def _role(words: list[str]) -> str | None:
    if len(words) > 4:
        return None
    words = " ".join(words).replace("down time", "downtime").replace("up time", "uptime").split()
    plain = [word for word in words if not unit_in([word]) and word not in ("date", "time")]
    if plain in (["from"], ["to"]):
        return "start" if plain == ["from"] else "end"
    if plain[:1] == ["to"] or plain == ["repair"]:  # Time to repair, to restore, ...
        return "duration"
    if {"not", "non", "un"} & set(words):
        return None
    role = next(
        (role for role, titles in _TITLES.items() if set(words) & set(titles.split())), None
    )
    if role is None and len(words) == 1 and unit_in(words) not in ("", "%", "fit"):
        return "calendar" if words in _CALENDAR else "time"
    return role


def _complete(roles: Mapping[str, object]) -> bool:
    if "survivors" in roles:
        return "time" in roles or "calendar" in roles
    return ("start" in roles and "end" in roles) or not roles.keys().isdisjoint(
        ("duration", "availability", "downtime")
    )


def read_field_data(path: str, reading: Reading, notices: list[Notice]) -> Observations:
    if reading.date_order not in (None, *dates.ORDERS):
        raise InputError(f"the date order is dmy or mdy, not '{reading.date_order}'")
    unit = reading.unit and unit_in([reading.unit.lower()])
    if reading.unit and not unit:
        raise InputError(
            f"unknown unit '{reading.unit}'", hint="choose from s, min, h, d, w, y and %"
        )
    # Several columns may well name the period, as year and quarter do; only one is ever read.
    table = read_table(path, _role, _complete, _WANTED, notices, repeatable=("calendar", "type"))
    reader = _Reader(table, reading._replace(unit=unit))
    roles = table.columns.keys()
    if "survivors" in roles:
        return reader.survivors()
    if "availability" in roles or ("downtime" in roles and not reader.lists_outages()):
        return reader.periods()
    notices += table.unused
    return reader.outages()


class _Reader:
    def __init__(self, table: Table, reading: Reading) -> None:
        self.table, self.columns, self.reading = table, table.columns, reading
        self.numbers = Numbers.of(table, ("time", "duration", "downtime", "availability", "factor"))

    def durations(self, column: Column) -> list[float]:
        return [self.numbers.hours(column, cell, self.reading.unit) for cell in column.cells]

    def moments(self, *columns: Column) -> tuple[list[list[float]], bool]:
        """The columns as hours, and whether they hold dates rather than elapsed times."""
        cells = [cell for column in columns for cell in column.cells]
        elapsed = self.reading.unit or unit_in(columns[0].words) or cells[0].text[-1:].isalpha()
        if elapsed and not any(dates.looks_like_date(cell.text) for cell in cells):
            return [self.durations(column) for column in columns], False
        if (
            "survivors" in self.columns
            and not dates.looks_like_date(cells[0].text)
            and "date" not in columns[0].words
        ):
            return [self.durations(column) for column in columns], False
        hours, rows = dates.hours_of(cells, self.reading.date_order), len(columns[0].cells)
        return [hours[start : start + rows] for start in range(0, len(hours), rows)], True

    def survivors(self) -> Survivors:
        column = self.columns["survivors"]
        (times,), _ = self.moments(self.columns.get("time") or self.columns["calendar"])
        counts = map(self.numbers.count, column.cells)
        rows = sorted(zip(times, counts, column.cells, strict=True), key=lambda row: row[0])
        for (before, more, _), (after, fewer, cell) in pairwise(rows):
            if before == after:
                raise InputError("two rows have the same time", cell.location)
            if fewer > more:
                hint = "the counts must follow one batch, without replacements"
                raise InputError(f"the survivors rise from {more} to {fewer}", cell.location, hint)
        if len(rows) < 2 or not rows[0][1]:
            raise InputError(
                "survivor counts need a first count above 0 and a later one", column.title.location
            )
        return Survivors([row[0] for row in rows], [row[1] for row in rows])

    def lists_outages(self) -> bool:
        """Whether the rows of a table with a downtime are outages, and not contract periods."""
        if not self.columns.keys().isdisjoint(("start", "factor", "planned")):
            return True
        column, period = self.columns.get("time"), self.reading.period_hours
        if not (
            column
            and period
            and all(re.search(r"\d+\D+\w+\D+\d+", cell.text) for cell in column.cells)
        ):
            return False
        days = sorted(dates.hours_of(column.cells, self.reading.date_order))
        return any(later - earlier < 0.8 * period for earlier, later in pairwise(days))

    def periods(self) -> Periods:
        numbers = self.numbers
        if column := self.columns.get("availability"):
            in_percent = self.reading.unit == "%" or numbers.above_one(column)
            return Periods(
                [complement(numbers.share(column, cell, in_percent)) for cell in column.cells]
            )
        column = self.columns["downtime"]
        unit = unit_in(column.words) or self.reading.unit
        return Periods([self.downtime(column, cell, unit) for cell in column.cells])

    def downtime(self, column: Column, cell: Cell, unit: str | None) -> float:
        if (
            unit == "%"
            or cell.text.endswith("%")
            or (not unit and "unavailability" in column.words)
        ):
            return self.numbers.share(column, cell, unit == "%")
        hours, period = self.numbers.hours(column, cell, unit), self.reading.period_hours
        if not period:
            hint = "give the length of a contract period, such as --period 90d"
            raise InputError(
                "a downtime in units of time needs the period's length", cell.location, hint
            )
        if hours > period:
            raise InputError(f"'{cell.text}' is longer than the period", cell.location)
        return hours / period

    def outages(self) -> OutageLog:
        columns = self.columns
        first = columns.get("start") or columns.get("time")
        if first and "end" in columns:
            (starts, ends), dated = self.moments(first, columns["end"])
        else:
            lengths = self.durations(columns.get("duration") or columns["downtime"])
            (starts,), dated = (
                self.moments(first) if first else ([[0.0, *accumulate(lengths)][:-1]], False)
            )
            ends = [start + length for start, length in zip(starts, lengths, strict=True)]
        for row, (start, end) in enumerate(zip(starts, ends, strict=True)):
            if end < start:
                raise InputError(
                    "the outage ends before it starts", columns["end"].cells[row].location
                )
        if first and "end" in columns and "duration" in columns:
            rows = zip(
                starts,
                ends,
                self.durations(columns["duration"]),
                columns["duration"].cells,
                strict=True,
            )
            for start, end, length, cell in rows:
                if abs(end - start - length) > 0.1 + 0.01 * length:
                    hint = "remove the column that is less exact"
                    raise InputError(
                        "the duration is not that from start to end", cell.location, hint
                    )
        # Days without a time of day cannot show an overlap.
        timed = first is not None and (
            "end" in columns or not dated or any(start % 24 for start in starts)
        )
        opening, closing = self.window(min(starts), max(ends), dated)
        outages = [
            Outage(
                max(start, opening) - opening,
                min(end, closing) - opening,
                self.factor(row),
                self.planned(row),
            )
            for row, (start, end) in enumerate(zip(starts, ends, strict=True))
            if end > opening and start < closing
        ]
        return OutageLog(outages, closing - opening, timed)

    def window(self, first: float, last: float, dated: bool) -> tuple[float, float]:
        """The service time. A log shows only when the service was down, so it must be given."""
        given, period = (self.reading.start, self.reading.end), self.reading.period_hours
        if any(given) and not dated:
            raise InputError(
                "--from and --to need a log with dates", self.table.location, "use --period"
            )
        start, end = (text and dates.option_hours(text, self.reading.date_order) for text in given)
        if isinstance(start, float) and isinstance(end, float) and not period:
            if end <= start:
                raise InputError("--to must lie after --from")
            return start, end
        if not period or all(given):
            hint = "give either its length, as in --period 1y, or --from 2025-01-01 --to 2026-01-01"
            raise InputError(
                "an outage log needs the service time that it covers", self.table.location, hint
            )
        if isinstance(start, float):
            return start, start + period
        if isinstance(end, float):
            return end - period, end
        if last - first > period * (1 + 1e-9):
            hint = "give a longer --period, or choose a part with --from and --to"
            raise InputError(
                f"the log spans {(last - first) / 24:.4g} days, more than the period",
                self.table.location,
                hint,
            )
        return first, first + period

    def factor(self, row: int) -> float:
        column = self.columns.get("factor")
        return (
            self.numbers.share(column, column.cells[row])
            if column and column.cells[row].text
            else 1.0
        )

    def planned(self, row: int) -> bool:
        if column := self.columns.get("planned"):
            return yes_or_no(column.cells[row], _PLANNED)
        column = self.columns.get("type")
        return bool(column and _PLANNED_TYPE.fullmatch(column.cells[row].text))
