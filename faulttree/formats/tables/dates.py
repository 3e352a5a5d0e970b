"""Dates in a table's cells. The order of day and month is never guessed."""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Container, Sequence
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from typing import NamedTuple
from zoneinfo import ZoneInfo

from dateutil import parser

from faulttree.errors import InputError, Location
from faulttree.formats.tables.table import Column

ORDERS = ("dmy", "mdy")

_NUMERIC = re.compile(r"(?<![\d:./-])(\d{1,2})([./-]) ?(\d{1,2})\2 ?(\d{4}|\d{2})(?![\d:])")
_YEAR_FIRST = re.compile(r"^(\d{4})([./])(\d{1,2})\2(\d{1,2})")
_SERIAL = re.compile(r"[3-6]\d{4}([.,]\d+)?")
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_EPOCH = datetime(2000, 1, 1, tzinfo=UTC)
_NAIVE_EPOCH = datetime(2000, 1, 1)
_UNIX = re.compile(r"\d{9,10}(?:\.\d+)?|\d{12,13}")
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_DATE = re.compile(
    rf"(?i)\d[./-] ?\d+[./-] ?\d|\b(?:{_MONTHS})[a-z]*\.?[ -]\d"
    rf"|\d[ .-]*(?:{_MONTHS})|^\d{{4}}-\d\d$"
)
_TIME_OF_DAY = re.compile(r"(?i)\d\d?(?::\d\d){1,2}(?:\.\d+)?(?: ?[-+a-z][\w/:+ -]*)?|\d\d? ?[ap]m")
_COMMON = re.compile(
    r"(\d\d?)[./](\d\d?)[./](\d{4})(?:,? (\d\d?):(\d\d)(?::(\d\d))?(?: ?([AaPp])[Mm])?)?"
)
_ZONE = re.compile(r"[ (\[]+([A-Z]{2,4}T|[A-Z][a-z]+/[A-Za-z_/]+|UTC|MSK)[)\]]?$")
_TITLE_ZONE = re.compile(r"[ (\[_]([A-Z]{2,3}T|[A-Z][a-z]+/[A-Za-z_/]+|UTC)[)\]]?$")
_OFFSETS = {
    name: hours
    for hours, names in {
        0: "UTC GMT WET",
        1: "CET WEST BST",
        2: "CEST EET SAST",
        3: "EEST MSK",
        5.5: "IST",
        8: "SGT HKT AWST",
        9: "JST KST",
        9.5: "ACST",
        10: "AEST",
        10.5: "ACDT",
        11: "AEDT",
        12: "NZST",
        13: "NZDT",
        -3: "BRT",
        -4: "EDT",
        -5: "EST CDT",
        -6: "CST MDT",
        -7: "MST PDT",
        -8: "PST AKDT",
        -9: "AKST",
        -10: "HST",
    }.items()
    for name in names.split()
}
_SHARED_NAMES = {"CST": {"CST", "CDT"}, "IST": {"IST"}, "BST": {"BST", "GMT", "UTC"}}
_DEFAULTS = datetime(2000, 1, 1), datetime(2004, 3, 1)


def looks_like_date(text: str) -> bool:
    return bool(_DATE.search(text))


def is_moment(text: str, unit: str = "") -> bool:
    """A date in any spelling, a spreadsheet's day number or a Unix time."""
    return bool(_DATE.search(text) or _SERIAL.fullmatch(text) or _UNIX.fullmatch(text))


def is_time_of_day(text: str, unit: str = "") -> bool:
    return bool(_TIME_OF_DAY.fullmatch(text))


def has_time_of_day(text: str) -> bool:
    return bool(re.search(r"(?i)\d:\d|\d ?[ap]m|^\d+[.,]\d+$|\d{9}|\dT\d", text))


class Stamps(NamedTuple):
    """A column of dates. ``texts`` may have the time of day from another column added."""

    column: Column
    texts: Sequence[str]


def hours_of(columns: Sequence[Stamps], order: str | None) -> list[list[float]]:
    """Each date as hours since a fixed moment; not a number for an empty cell.

    All cells must use the same order, and have a time zone if any has one.
    """
    order = order or _order_of(columns)
    names = {
        m[1]
        for _, texts in columns
        for text in texts
        if text[-1:] in "TCK)]" and (m := _ZONE.search(text))
    }
    found, zoned, naive = [], False, None
    for column, texts in columns:
        own = _TITLE_ZONE.search(column.title.text)
        zone = _zone(own[1], {own[1]}) if own else None
        hours = [math.nan] * len(texts)
        for row, text in enumerate(texts):
            if not text:
                continue
            moment = _quickly(text, order) or _parse(text, column.cells[row].location, order, names)
            if moment.tzinfo is None and zone:
                moment = moment.replace(tzinfo=zone)
            if moment.tzinfo is None:
                naive = naive or (column, row)
                hours[row] = (moment - _NAIVE_EPOCH).total_seconds() / 3600
            else:
                zoned = zoned or not own
                hours[row] = (moment - _EPOCH).total_seconds() / 3600
        found.append(hours)
    if zoned and naive:
        cell = naive[0].cells[naive[1]]
        raise InputError(
            f"'{cell.text}' has no time zone, though other dates have one", cell.location
        )
    return found


def _quickly(text: str, order: str | None) -> datetime | None:
    """The spellings of nearly all logs. What is not one of them, or is wrong, gives None."""
    try:
        if text[4:5] == "-" and text[7:8] == "-" and text[10:11] in ("", " ", "T"):
            return datetime.fromisoformat(text[:-4] + "Z" if text.endswith(" UTC") else text)
        if _UNIX.fullmatch(text):
            seconds = float(text) / (1000 if len(text.partition(".")[0]) > 10 else 1)
            return datetime.fromtimestamp(seconds, UTC)
        if match := _COMMON.fullmatch(text):
            day, month, year, hour, minute, second = map(int, match.groups("0")[:6])
            if order == "mdy" or (not order and month > 12):
                day, month = month, day
            if match[7]:
                hour = hour % 12 + 12 * (match[7] in "Pp") if hour <= 12 else -1
            return datetime(year, month, day, hour, minute, second)
    except ValueError:
        pass
    return None


def _zone(name: str, beside: Container[str]) -> tzinfo | None:
    """An abbreviation of several zones counts only where the choice makes no difference."""
    if "/" in name:
        try:
            return ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            return None
    if name in _SHARED_NAMES and any(
        other in beside for other in _OFFSETS.keys() - _SHARED_NAMES[name]
    ):
        return None
    return timezone(timedelta(hours=_OFFSETS[name])) if name in _OFFSETS else None


def option_hours(text: str, order: str | None) -> float:
    """A date given on the command line."""
    if not order and (match := _NUMERIC.search(text)) and _ambiguous(match):
        raise InputError(f"the date '{text}' is ambiguous", hint="write it as year-month-day")
    return _hours(_quickly(text, order) or _parse(text, None, order))


def _hours(moment: datetime) -> float:
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - _EPOCH).total_seconds() / 3600


def _ambiguous(match: re.Match[str]) -> bool:
    """With dots, the day comes first wherever that spelling is used."""
    a, b = int(match[1]), int(match[3])
    return a != b and max(a, b) <= 12 and match[2] != "."


def _order_of(columns: Sequence[Stamps]) -> str | None:
    doubtful = None
    for column, texts in columns:
        for row, text in enumerate(texts):
            if text[4:5] != "-" and (match := _NUMERIC.search(text)):
                if max(int(match[1]), int(match[3])) > 12:
                    return "dmy" if int(match[1]) > 12 else "mdy"
                doubtful = doubtful or ((match[0], column, row) if _ambiguous(match) else None)
    if doubtful:
        raise InputError(
            f"the date '{doubtful[0]}' is ambiguous: day or month may come first",
            doubtful[1].cells[doubtful[2]].location,
            "say which with --date-order dmy or --date-order mdy",
        )
    return None


def _parse(
    text: str, location: Location | None, order: str | None, zones: Container[str] = ()
) -> datetime:
    if named := _ZONE.search(text):
        if (zone := _zone(named[1], zones)) is None:
            hint = "write its offset, such as +05:30, or its full name, such as Asia/Kolkata"
            raise InputError(f"the time zone '{named[1]}' is unknown or ambiguous", location, hint)
        bare = text[: named.start()].strip()
        moment = _quickly(bare, order) or _parse(bare, location, order)
        return moment if moment.tzinfo else moment.replace(tzinfo=zone)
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
