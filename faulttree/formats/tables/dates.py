"""Dates in a table's cells. The order of day and month is never guessed."""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

from dateutil import parser

from faulttree.errors import InputError, Location
from faulttree.formats.tables.table import Cell

ORDERS = ("dmy", "mdy")

_NUMERIC = re.compile(r"(?<![\d:./-])(\d{1,2})([./-]) ?(\d{1,2})\2 ?(\d{4}|\d{2})(?![\d:])")
_YEAR_FIRST = re.compile(r"^(\d{4})([./])(\d{1,2})\2(\d{1,2})")
_SERIAL = re.compile(r"[3-6]\d{4}([.,]\d+)?")
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_EPOCH = datetime(2000, 1, 1, tzinfo=UTC)
_DEFAULTS = datetime(2000, 1, 1), datetime(2004, 3, 1)


def looks_like_date(text: str) -> bool:
    months = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
    return bool(re.search(rf"(?i)\d[./-] ?\d+[./-] ?\d|{months}|^\d{{4}}-\d\d$", text))


def hours_of(cells: Sequence[Cell], order: str | None) -> list[float]:
    """Each date as hours since a fixed moment. All cells must use the same order."""
    order = order or _order_of(cells)
    moments = [_parse(cell.text, cell.location, order) for cell in cells]
    zoned = [moment.tzinfo is not None for moment in moments]
    if any(zoned) and not all(zoned):
        cell = cells[zoned.index(False)]
        raise InputError(
            f"'{cell.text}' has no time zone, though other dates have one", cell.location
        )
    return [_hours(moment) for moment in moments]


def option_hours(text: str, order: str | None) -> float:
    """A date given on the command line."""
    if not order and (match := _NUMERIC.search(text)) and _ambiguous(match):
        raise InputError(f"the date '{text}' is ambiguous", hint="write it as year-month-day")
    return _hours(_parse(text, None, order))


def _hours(moment: datetime) -> float:
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - _EPOCH).total_seconds() / 3600


def _ambiguous(match: re.Match[str]) -> bool:
    """With dots, the day comes first wherever that spelling is used."""
    a, b = int(match[1]), int(match[3])
    return a != b and max(a, b) <= 12 and match[2] != "."


def _order_of(cells: Sequence[Cell]) -> str | None:
    found = [(cell, match) for cell in cells if (match := _NUMERIC.search(cell.text))]
    for _, match in found:
        if max(int(match[1]), int(match[3])) > 12:
            return "dmy" if int(match[1]) > 12 else "mdy"
    for cell, match in found:
        if _ambiguous(match):
            raise InputError(
                f"the date '{match[0]}' is ambiguous: day or month may come first",
                cell.location,
                "say which with --date-order dmy or --date-order mdy",
            )
    return None


def _parse(text: str, location: Location | None, order: str | None) -> datetime:
    if _SERIAL.fullmatch(text):  # Days, as a spreadsheet counts them.
        return _SPREADSHEET_EPOCH + timedelta(seconds=round(float(text.replace(",", ".")) * 86400))

    def in_iso(match: re.Match[str]) -> str:
        day, month = int(match[1]), int(match[3])
        if order == "mdy" or (not order and month > 12):
            day, month = month, day
        if month > 12:
            raise ValueError
        year = int(match[4]) + (0 if len(match[4]) == 4 else 1900 if int(match[4]) > 69 else 2000)
        return f"{year}-{month:02}-{day:02}"

    try:
        # To dateutil, as to POSIX, GMT+1 lies west of Greenwich. People mean the east.
        text = re.sub(r"(?i)\b(GMT|UTC) ?(?=[-+]\d)", "", text)
        plain = _NUMERIC.sub(in_iso, _YEAR_FIRST.sub(r"\1-\3-\4", text))
        if (iso := re.match(r"\d{4}-(\d+)-", plain)) and int(iso[1]) > 12:
            raise ValueError
        with warnings.catch_warnings():
            warnings.simplefilter("error")  # Such as a time zone known only by its name.
            # Parts that the text leaves out come from the default, so two must agree.
            moment, other = (parser.parse(plain, default=default) for default in _DEFAULTS)
        if moment == other:
            return moment
    except (ValueError, OverflowError, Warning):
        pass
    problem = f"'{text}' is not a date" if text else "a date is missing"
    raise InputError(problem, location, "write it like 2025-03-31 14:30, or 2025-03-31T14:30+02:00")
