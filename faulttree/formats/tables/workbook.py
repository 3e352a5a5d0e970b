"""The sheets of an ``.xlsx`` workbook as grids of text. Percentages and dates are as shown."""

from __future__ import annotations

import re
import warnings
import zipfile
from datetime import datetime, time, timedelta
from typing import Any

import openpyxl

from faulttree.errors import InputError, Location, Notice, Source, listing, suggest
from faulttree.formats.tables.cells import unit_in
from faulttree.formats.tables.grid import Grid
from faulttree.formats.text import clean, read_source
from faulttree.model.limits import MAX_FILE_BYTES

_MOST_CELLS = 20_000_000


def workbook_grids(path: str, sheet: str | None, notices: list[Notice]) -> list[Grid]:
    """The named sheet, or else all visible ones."""
    values, formulas = (_open(path, data_only) for data_only in (True, False))
    names = [own.title for own in values.worksheets]
    chosen = [own.title for own in values.worksheets if own.sheet_state == "visible"]
    if sheet is not None:
        chosen = [name for name in names if name.casefold() == sheet.casefold()]
        if not chosen:
            hint = suggest(sheet, names, f"its sheets are {listing(names)}")
            raise InputError(f"the workbook has no sheet '{sheet}'", Location(Source(path)), hint)
    return [_grid(f"{path}#{name}", values[name], formulas[name], notices) for name in chosen]


def _open(path: str, data_only: bool) -> Any:
    start = Location(Source(path))
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_FILE_BYTES:
                limit = f"the limit of {MAX_FILE_BYTES >> 20} MiB"
                raise InputError(f"unpacked, the workbook is larger than {limit}", start)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions.
            return openpyxl.load_workbook(path, data_only=data_only, keep_links=False)
    except OSError:
        read_source(path, [])  # It says what is wrong with the path.
        raise InputError("the workbook cannot be read", start) from None
    except (InputError, MemoryError):
        raise
    except Exception:  # A damaged file can raise anything inside the library.
        hint = "it may be damaged, protected by a password, or of another format"
        raise InputError("this is not a readable .xlsx workbook", start, hint) from None


def _grid(name: str, values: Any, formulas: Any, notices: list[Notice]) -> Grid:
    if values.max_row * values.max_column > _MOST_CELLS:
        message = f"the sheet spans more than {_MOST_CELLS:,} cells"
        raise InputError(message, Location(Source(name)), "copy the table to a new sheet")
    rows = [[_text(cell) for cell in row] for row in values.iter_rows()]
    for row in formulas.iter_rows():
        for cell in row:  # A formula that was never calculated must not pass for an empty cell.
            if cell.data_type == "f" and values.cell(cell.row, cell.column).data_type == "n":
                rows[cell.row - 1][cell.column - 1] = rows[cell.row - 1][cell.column - 1] or str(
                    cell.value
                )
    doubtful = []
    for merged in values.merged_cells.ranges:  # A cell that spans rows belongs to each of them.
        first = values.cell(merged.min_row, merged.min_col)
        for number in range(merged.min_row, merged.max_row):
            rows[number][merged.min_col - 1] = rows[merged.min_row - 1][merged.min_col - 1]
        if merged.max_row > merged.min_row and first.data_type not in "sb" and first.value:
            doubtful.append(merged.min_row)
    source = Source(name, "\n".join(", ".join(row).replace("\n", " ").rstrip(", ") for row in rows))
    if doubtful:
        message = "a number that is merged down several rows counts for each of them"
        notices.append(Notice(message, Location(source, min(doubtful))))
    lines = [number for number, row in enumerate(rows, 1) if any(row)]
    hidden = {number for number, row in values.row_dimensions.items() if row.hidden}
    if first_hidden := next((number for number in lines if number in hidden), None):
        notices.append(
            Notice("hidden rows are read like all others", Location(source, first_hidden))
        )
    return Grid(source, [rows[number - 1] for number in lines], lines)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    shown = re.sub(r'"[^"]*"|\\.', "", cell.number_format or "").lower()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        # The display's rounding is not applied. A fourth decimal shows that 1.234 is no thousand.
        text = f"{value * 100:.15g}%" if "%" in shown else f"{value:.15g}"
        text += "0" * bool(re.fullmatch(r"-?\d{1,3}\.\d{3}", text))
        return text + _unit_shown(cell.number_format or "")
    if isinstance(value, datetime):
        if value.time() != time() or "h" in shown:
            return value.isoformat(" ")
        return value.date().isoformat()[: 10 if "d" in shown or value.day > 1 else 7]
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    text = value.isoformat() if hasattr(value, "isoformat") else str(value)
    return clean(re.sub(r"[\x00-\x08\x0e-\x1f]", " ", text), "").text.replace("\xa0", " ").strip()


def _unit_shown(number_format: str) -> str:
    """That which a format such as ``0 "min"`` writes after the number."""
    literals = re.findall(r'"([^"]*)"|\\(.)', number_format.partition(";")[0])
    word = "".join(map("".join, literals)).strip()
    return "%" if word == "%" else f" {word}" if unit_in([word.lower()]) not in ("", "fit") else ""
