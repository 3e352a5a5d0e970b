"""How long units last: counts of survivors, lifetimes, and failures in a time of exposure."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Container
from itertools import pairwise

from faulttree.errors import InputError
from faulttree.formats.field_data.common import Reader, complete, is_time, stamps_of
from faulttree.formats.field_data.life_status import failed_units, is_status
from faulttree.formats.tables import dates
from faulttree.formats.tables.cells import unit_in
from faulttree.formats.tables.roles import (
    NO,
    PLAIN,
    QUALIFIED,
    Kind,
    Role,
    core_words,
    is_count,
    is_duration,
    title_fit,
)
from faulttree.formats.tables.table import words_of
from faulttree.model.laws.lives import Exposure, Lifetimes
from faulttree.model.laws.observations import Survivors

_IN_SERVICE = "operating, operation, running, service, run, power on, runtime"
_AGE = Role("age", f"age, =time, =t, =date, =duration, {_IN_SERVICE}")
_SUSPENDED = "suspended, suspensions, censored, withdrawn"
_STATUS = f"status, state, =event, failed, =failure, censor, censoring, {_SUSPENDED}"
_WORKING = "survivors, surviving, survived, working, alive, operational, remaining, running"
_LIVES = "to failure, between failures, ttf, tbf, life, lifetime, failure time, age at failure"


def _names_an_age(title: str) -> int:
    """A unit alone, as in "hours", will do."""
    bare = not core_words(title) and unit_in(words_of(title)) not in ("", "%", "fit")
    return PLAIN if bare else title_fit(_AGE, title)


def _names_an_exposure(title: str) -> int:
    """Such as "drive days": a unit in the plural, outside the brackets."""
    words = words_of(re.sub(r"[(\[].*", "", title))
    if "exposure" in words:
        return PLAIN
    counted = any(word in ("hours", "days", "weeks", "months", "years") for word in words)
    if "age" in words or "per" in words or "average" in words:
        return NO
    return QUALIFIED if counted or title_fit(Role("", _IN_SERVICE), title) else NO


def _has_lifetimes(found: Container[str]) -> bool:
    dated = "installed" in found and "removed" in found
    return "life" in found or ("status" in found and "age" in found) or dated


def _is_flag_or_word(text: str, unit: str) -> bool:
    return not unit and is_status(text, unit)


SURVIVORS = Kind(
    "survivors",
    (
        Role("survivors", _WORKING, is_count),
        Role("time", _names_an_age, is_time),
        Role("suspended", f"{_SUSPENDED}, removed", is_count),
    ),
    lambda found: "survivors" in found and "time" in found,
    "survivor counts need the columns 'time (years)' and 'survivors'",
    summaries=True,
)
LIFETIMES = Kind(
    "lifetimes",
    (
        Role("life", _LIVES, is_duration),
        Role("age", _names_an_age, is_duration),
        Role("status", _STATUS, _is_flag_or_word),
        Role("count", "=count, =quantity, =qty, =n, =number, =units", is_count),
        Role("installed", "installed, install, installation, commissioned", dates.is_moment),
        Role("removed", "removed, removal, failed, failure, replaced", dates.is_moment),
    ),
    _has_lifetimes,
    "lifetimes need 'time to failure (h)', or 'age (h)' and 'status'",
    lambda found: "status" not in found or all(is_status(t, "") for t in found["status"].texts),
    summaries=True,
)
EXPOSURE = Kind(
    "exposure",
    (
        Role("failures", "failures, failure count, =failed", is_count),
        Role("exposure", _names_an_exposure, is_duration),
        Role("units", "=units, count, population, =quantity, =qty", is_count),
    ),
    lambda found: "failures" in found and ("exposure" in found or "units" in found),
    "exposure needs 'unit days' and 'failures'",
    # A column "failed" of 0 and 1 beside the hours is the status of single units.
    lambda found: (
        "failed" not in words_of(found["failures"].title.text)
        or not set(found["failures"].texts) <= {"0", "1"}
    ),
    summaries=True,
)


def read_survivors(reader: Reader) -> Survivors:
    column, clock = reader.columns["survivors"], reader.columns["time"]
    if dates.is_moment(clock.texts[0]) and not is_duration(clock.texts[0], unit_in(clock.words)):
        times = complete(clock, reader.times(stamps_of(clock))[0][0])
    else:
        times = reader.durations("time")
    counts = reader.counts("survivors")
    gone = reader.counts("suspended", 0) if "suspended" in reader.columns else [0] * len(counts)
    rows = sorted(range(len(times)), key=times.__getitem__)
    for before, after in pairwise(rows):
        more, fewer = counts[before], counts[after] + gone[after]
        if times[before] == times[after]:
            raise InputError("two rows have the same time", column.cells[after].location)
        if fewer > more:
            hint = "the counts must follow one batch, without replacements"
            what = "survivors and suspended units" if gone[after] else "survivors"
            at = column.cells[after].location
            raise InputError(f"the {what} rise from {more} to {fewer}", at, hint)
    if len(rows) < 2 or not counts[rows[0]]:
        raise InputError(
            "survivor counts need a first count above 0 and a later one", column.title.location
        )
    return Survivors([times[r] for r in rows], [counts[r] for r in rows], [gone[r] for r in rows])


def read_lifetimes(reader: Reader) -> Lifetimes:
    columns = reader.columns
    role = next((role for role in ("life", "age") if role in columns), None)
    for other in ("age", "installed", "removed") if role else ():
        if other != role:
            columns.pop(other, None)
    ages, working = (reader.durations(role), None) if role else _ages_by_date(reader)
    if column := columns.get("status"):
        failed = failed_units(column.title, column.cells)
    elif working is None:
        failed = [True] * len(ages)
        reader.notes.append("The table has no status, so every unit is taken to have failed.")
    else:
        failed = [not still for still in working]
        reader.notes.append("The table has no status, so every removal is taken for a failure.")
    counts = reader.counts("count") if "count" in columns else [1] * len(ages)
    found: dict[bool, Counter[float]] = {True: Counter(), False: Counter()}
    for age, state, count in zip(ages, failed, counts, strict=True):
        found[state][age] += count
    if not any(age and count for age, count in zip(ages, counts, strict=True)):
        raise InputError("no unit has any time in service", reader.table.location)
    return Lifetimes(dict(+found[True]), dict(+found[False]))


def _ages_by_date(reader: Reader) -> tuple[list[float], list[bool]]:
    """Each unit's age, and whether it is still in place."""
    first, last = reader.columns["installed"], reader.columns["removed"]
    order = reader.reading.date_order
    starts, ends = dates.hours_of([stamps_of(first), stamps_of(last)], order)
    working = [math.isnan(end) for end in ends]
    if any(working):
        if not reader.reading.end:
            message = "this unit is still in place, so the end of the observation must be known"
            raise InputError(message, last.cells[working.index(True)].location, "add --to DATE")
        today = dates.option_hours(reader.reading.end, order)
        ends = [today if still else end for still, end in zip(working, ends, strict=True)]
    ages = [end - start for start, end in zip(complete(first, starts), ends, strict=True)]
    for row, age in enumerate(ages):
        if age < 0:
            raise InputError("the unit's life ends before it starts", first.cells[row].location)
    return ages, working


def read_exposure(reader: Reader) -> Exposure:
    columns, failures = reader.columns, reader.counts("failures")
    if "exposure" not in columns:
        if not reader.reading.period_hours:
            message = "a number of units needs the time for which they were watched"
            raise InputError(message, columns["units"].title.location, "add it: --period 1y")
        hours = [count * reader.reading.period_hours for count in reader.counts("units")]
    else:
        title = columns["exposure"].title
        if "units" in columns and "units" not in reader.reading.choice.columns:
            # "Drive days" beside "drive count" are the days of all drives together.
            units = columns["units"].title.text
            if {"total", "unit", *words_of(units)}.isdisjoint(words_of(title.text)):
                hint = f"if of all, add --column units=; if of each, --column 'units={units}'"
                message = f"'{title.text}' may be the time of each unit, or of all together"
                raise InputError(message, title.location, hint)
        hours = reader.durations("exposure")
        if reader.reading.choice.columns.get("units"):
            hours = [
                each * count for each, count in zip(hours, reader.counts("units"), strict=True)
            ]
        else:
            columns.pop("units", None)
    for row, (time, count) in enumerate(zip(hours, failures, strict=True)):
        if count and not time:
            at = columns["failures"].cells[row].location
            raise InputError("this row has failures but no time in service", at)
    if not any(hours):
        raise InputError("no unit has any time in service", reader.table.location)
    return Exposure(hours, failures)
