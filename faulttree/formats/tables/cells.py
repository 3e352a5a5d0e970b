"""Numbers and durations in a table's cells, in the spellings of any country."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping

from faulttree.errors import InputError
from faulttree.formats.tables.grid import Cell
from faulttree.formats.tables.table import Column, Table
from faulttree.model.values import units

_QUANTITY = re.compile(
    r"([-+]?(?:[0-9][0-9.,' ’]*|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?)\s*(.*)", re.DOTALL
)
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_HOURS = units.HOURS | {"quarter": units.HOURS_PER_YEAR / 4}
_PLAIN = re.compile(r"[0-9]{1,15}(?:\.[0-9]{1,2}|\.[0-9]{4,20})?")
_PART = re.compile(r"(\d+(?:[.,]\d+)?) ?([a-z]+)\.?[ ,]*(?:and )?")
_COMPOUND = re.compile(rf"((?:{_PART.pattern})+)(\d+:[0-5]\d:[0-5]\d(?:\.\d+)?)?")
# An m before a longer unit or right after years, or an M that no hours precede.
_MAY_BE_MONTHS = re.compile(
    r"(?i:\d ?m[ ,]*(?:and )?[\d.]+ ?[wdh]|\d ?y[a-z]*[ ,]*(?:and )?[\d.]+ ?m(?![a-z]))"
    r"|^[^HhT]*\d ?M$"
)
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")


def unit_in(words: Iterable[str]) -> str:
    """The first word that is a unit of time, ``%`` or ``fit``, in its one spelling."""
    for word in words:
        singular = word.removesuffix("s") or word
        unit = {"percent": "%", "pct": "%"}.get(word) or units.SPELLED_OUT.get(singular, singular)
        if unit in ("%", "fit") or (unit in _HOURS and (len(unit) > 1 or word != unit + "s")):
            return unit
    return ""


class Numbers:
    """Reads the cells of one table, whose numbers together tell which decimal mark it uses."""

    def __init__(self, mark: str, separator: str) -> None:
        """``mark`` is empty if it is not known."""
        self.mark, self.separator = mark, separator
        self._above_one: dict[Cell, bool] = {}

    @classmethod
    def of(cls, table: Table, roles: Iterable[str]) -> Numbers:
        marks = set()
        for role in roles:
            for text in set(table.columns[role].texts) if role in table.columns else ():
                match = _QUANTITY.fullmatch(text)
                digits = match[1].strip() if match else ""
                found = re.findall(r"[.,]", digits)
                if found and found.count(found[-1]) == 1 and not _GROUPED.fullmatch(digits):
                    marks.add(found[-1])
        return cls(marks.pop() if len(marks) == 1 else "", table.separator)

    def above_one(self, column: Column) -> bool:
        """Whether a column of availabilities is in percent without saying so."""
        if column.title not in self._above_one:
            bare = [cell for cell in column.cells if re.fullmatch(r"[0-9.,]+", cell.text)]
            values = [self.split(cell, "share")[0] for cell in bare]
            self._above_one[column.title] = in_percent = any(value > 1 for value in values)
            for cell, value in zip(bare, values, strict=True):
                if in_percent and 0 < value <= 1 and unit_in(column.words) != "%":
                    message = (
                        f"'{cell.text}' is ambiguous: other cells of its column are percentages"
                    )
                    raise InputError(
                        message, cell.location, "write all of them in one way, or with %"
                    )
        return self._above_one[column.title]

    def split(self, cell: Cell, kind: str = "any") -> tuple[float, str]:
        """A cell's number, and the text after it. ``kind`` may say "count" or "share"."""
        match = _QUANTITY.fullmatch(cell.text.replace("−", "-"))
        if not match:
            raise _not_a_number(cell)
        digits = match[1].strip()
        if re.search(r"[' ’](?![0-9]{3}(?![0-9]))", digits):
            raise _not_a_number(cell)
        digits = re.sub(r"[' ’]", "", digits)
        marks = re.findall(r"[.,]", digits)
        decimal = marks[-1] if marks and marks.count(marks[-1]) == 1 else ""
        if _GROUPED.fullmatch(digits) and kind != "share" and not match[2].startswith("%"):
            decimal = self._decimal_mark(cell, digits, decimal, kind)
        whole, _, fraction = digits.rpartition(decimal) if decimal else (digits, "", "")
        if re.search(r"[.,](?![0-9]{3}(?![0-9]))", whole):
            raise _not_a_number(cell)
        value = float(re.sub(r"[.,]", "", whole) + (f".{fraction}" if decimal else ""))
        if not math.isfinite(value):
            raise _not_a_number(cell)
        return value, match[2].strip()

    def _decimal_mark(self, cell: Cell, digits: str, mark: str, kind: str) -> str:
        """In 1,234 or 1.234 the mark may be decimal or may group thousands."""
        if kind == "count" and not digits.endswith("000"):
            return ""
        if self.mark:
            return mark if mark == self.mark else ""
        if mark == "." and self.separator != ";":
            return mark
        if kind == "count" and mark == "," and self.separator == ",":
            return ""
        raise InputError(
            f"'{cell.text}' is ambiguous: the '{mark}' may be a decimal mark or group thousands",
            cell.location,
            f"write {digits.replace(mark, '')} or {digits}0",
        )

    def count(self, cell: Cell) -> int:
        value, rest = self.split(cell, "count")
        if rest or value < 0 or value != int(value):
            raise InputError(f"'{cell.text}' is not a count", cell.location)
        return int(value)

    def share(self, column: Column, cell: Cell, in_percent: bool = False) -> float:
        """A number from 0 to 1. The cell or its column's title may say that it is in percent."""
        value, rest = self.split(cell, "share")
        if rest and unit_in([rest.lower()]) != "%":
            raise _not_a_number(cell)
        if rest or in_percent or unit_in(column.words) == "%":
            value = units.percent(value)
        if not 0 <= value <= 1:
            hint = "write percentages with a % sign, or put (%) in the column's title"
            raise InputError(f"'{cell.text}' lies outside 0 to 100 %", cell.location, hint)
        return value

    def hours(
        self, column: Column, cell: Cell, default_unit: str | None, m_is_minutes: bool = False
    ) -> float:
        """A duration with its unit in the cell or the title, or written as 1:30 or 1:30:00."""
        unit = unit_in(column.words) or default_unit
        if default_unit and unit != default_unit:
            message = f"the title '{column.title.text}' names another unit than --unit"
            raise InputError(message, column.title.location, "change one of them")
        if _MAY_BE_MONTHS.search(cell.text) and not cell.text.upper().startswith("PT"):
            hint = "write mo or min, or take the ends from a column: --column end=TITLE"
            raise InputError(f"the m of '{cell.text}' may be months", cell.location, hint)
        if (hours := _compound(cell.text.lower(), m_is_minutes)) is not None:
            return hours
        if clock := _CLOCK.fullmatch(cell.text):
            minutes_first = not clock[3] and (unit == "min" or "mm:ss" in column.title.text.lower())
            return (int(clock[1]) + int(clock[2]) / 60 + float(clock[3] or 0) / 3600) / (
                60 if minutes_first else 1
            )
        value, rest = self.split(cell)
        unit = unit_in([rest.lower()]) if rest else unit
        if unit not in _HOURS:
            raise InputError(
                f"'{cell.text}' has no known unit of time",
                cell.location,
                f"title the column '{column.title.text} (h)', or write cells such as 6h or 2 days",
            )
        if value < 0:
            raise InputError(f"'{cell.text}' is a negative time", cell.location)
        return value * _HOURS[unit]

    def durations(
        self, column: Column, default_unit: str | None, m_is_minutes: bool = False
    ) -> list[float]:
        """Those of a whole column; not a number where a cell is empty."""
        known = {"": math.nan}
        unit = unit_in(column.words) or default_unit
        scale = _HOURS.get(unit or "") if default_unit in (None, unit) else None
        for row, text in enumerate(column.texts):
            if text not in known:
                if scale and _PLAIN.fullmatch(text):
                    known[text] = float(text) * scale
                else:
                    known[text] = self.hours(column, column.cells[row], default_unit, m_is_minutes)
        return [known[text] for text in column.texts]


def _compound(text: str, m_is_minutes: bool) -> float | None:
    """``1h 30m``, ``0 days 01:30:00`` or ``PT1H30M``. A lone ``6m`` may also be months."""
    if iso := re.fullmatch(r"p(\d+d)?(?:t([\d.hms]+))?", text):
        text, m_is_minutes = (iso[1] or "") + (iso[2] or ""), True
    match = _COMPOUND.fullmatch(text) if len(text) < 60 else None
    if not match:
        return None
    parts, clock = _PART.findall(match[1]), _CLOCK.fullmatch(match[4] or "")
    short = parts[0][1] == "ms" or (parts[0][1] == "m" and m_is_minutes)
    if len(parts) == 1 and not (clock or iso or short):
        return None
    scales = _HOURS | {"m": 1 / 60, "ms": 1 / 3_600_000}
    total = int(clock[1]) + int(clock[2]) / 60 + float(clock[3]) / 3600 if clock else 0.0
    for number, word in parts:
        if (scale := scales.get(word) or scales.get(unit_in([word]))) is None or (
            _GROUPED.fullmatch(number) and "," in number
        ):
            return None
        total += float(number.replace(",", ".")) * scale
    return total


def yes_or_no(cell: Cell, more: Mapping[str, bool]) -> bool:
    """An empty cell is a no. ``more`` has the words that only this column knows."""
    text = cell.text.lower()
    if text in ("yes", "y", "true", "1", "x") or more.get(text):
        return True
    if text in ("no", "n", "false", "0", "", "-") or text in more:
        return False
    raise InputError(f"'{cell.text}' is neither yes nor no", cell.location)


def _not_a_number(cell: Cell) -> InputError:
    return InputError(
        f"'{cell.text}' is not a number" if cell.text else "a value is missing", cell.location
    )
