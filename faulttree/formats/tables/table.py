"""A CSV file as a spreadsheet saves it: any separator, a title above the header, blank rows."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from typing import NamedTuple

from faulttree.errors import InputError, Location, Notice, Source
from faulttree.formats.tables.grid import Cell as Cell
from faulttree.formats.tables.grid import Cells
from faulttree.formats.text import read_source

_SEPARATORS = ",;\t|"
_HEADER_WITHIN = 50
_TOTALS = re.compile(r"((grand |sub-?)?totals?|sum|average|avg|mean)\b.*", re.IGNORECASE)
_UNIT = re.compile(r"|-|%|[(\[].*[)\]]|(1?/)?(s|min|h|d|w|y|hours|days|years|fit|units?)")


class Column(NamedTuple):
    title: Cell
    cells: Sequence[Cell]

    @property
    def texts(self) -> list[str]:
        return self.cells.texts if isinstance(self.cells, Cells) else [c.text for c in self.cells]

    @property
    def title_words(self) -> list[str]:
        return words_of(self.title.text)

    @property
    def words(self) -> list[str]:
        """Where to look for the unit: brackets first, and not at the "month" of "per month"."""
        text = re.sub(r"(?i)\b(per|this|each|last|of|by)[ _]\w+", "", self.title.text)
        brackets = re.findall(r"[(\[](.*?)[)\]]", text)
        if any(
            re.search(r"\d\d|[2-9]|\bk[a-z]?\b|thousand", part) and re.search(r"[a-z]", part)
            for part in brackets
        ):
            hint = "give the numbers in a plain unit, such as (h)"
            raise InputError(
                f"the title '{self.title.text}' scales its unit", self.title.location, hint
            )
        return words_of(" ".join([*brackets, text]))


class LeftOut(NamedTuple):
    reason: str
    lines: list[int]


class Table(NamedTuple):
    columns: dict[str, Column]
    """The recognised columns, by their role."""
    unused: list[Notice]
    """A warning for each of the rest."""
    separator: str
    location: Location
    kind: str = ""
    left_out: Sequence[LeftOut] = ()

    @property
    def size(self) -> int:
        return len(next(iter(self.columns.values())).cells)


def words_of(title: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", title)
    return re.findall(r"[^\W_]+|%", spaced.casefold())


def read_table(
    path: str,
    role_of: Callable[[list[str]], str | None],
    complete: Callable[[Mapping[str, object]], bool],
    wanted: str,
    notices: list[Notice],
    repeatable: Container[str] = (),
) -> Table:
    """The table under the first row whose titles have roles that are ``complete``."""
    source = read_source(path, notices)
    if not source.text.strip():
        raise InputError("the file is empty", Location(source), wanted)
    best: tuple[tuple[int, int], str, int] | None = None
    for separator in _SEPARATORS:
        for index, row in zip(range(_HEADER_WITHIN), _rows(source, separator), strict=False):
            # A title cut at the wrong separator, or a sentence, holds too much to be a name.
            roles = {
                role: None
                for cell in row
                if not re.search(r"[;\t|]", cell.text) and (role := role_of(words_of(cell.text)))
            }
            # A title such as "Availability report" names a column too; the header is beneath it.
            score = len(roles), sum(bool(cell.text) for cell in row)
            if complete(roles) and (
                best is None or score > best[0] or best == (score, separator, index - 1)
            ):
                best = score, separator, index
    if best is None:
        raise InputError("no row names the columns that are needed", Location(source), wanted)
    _, separator, index = best
    header, *rows = list(_rows(source, separator))[index:]
    has_ends = any(role_of(words_of(cell.text)) == "target" for cell in header)
    if rows and all(
        _UNIT.fullmatch(c.text) and not (has_ends and c.text.isalpha()) for c in rows[0]
    ):
        units = [cell.text for cell in rows.pop(0)] + [""] * len(header)  # A row of units.
        header = [
            c._replace(text=f"{c.text} {u}".strip()) for c, u in zip(header, units, strict=False)
        ]
    rows = _data_rows(header, rows, notices)
    columns: dict[str, Column] = {}
    unused = []
    for position, title in enumerate(header):
        role = role_of(words_of(title.text))
        if role in columns and role in repeatable:
            continue
        if role in columns:
            message = (
                f"the columns '{columns[role].title.text}' and '{title.text}' both give the {role}"
            )
            raise InputError(message, title.location, "rename or remove one of them")
        if role:
            cells = [
                row[position] if position < len(row) else Cell("", row[-1].location) for row in rows
            ]
            columns[role] = Column(title, cells)
        elif title.text:
            unused.append(Notice(f"the column '{title.text}' is not used", title.location))
    if not rows:
        raise InputError("the table has no rows beneath its header", header[0].location)
    return Table(columns, unused, separator, header[0].location)


def _data_rows(
    header: list[Cell], rows: list[list[Cell]], notices: list[Notice]
) -> list[list[Cell]]:
    titles = [cell.text.casefold() for cell in header]
    kept = [
        row
        for row in rows
        if [cell.text.casefold() for cell in row] != titles
        and not _first(row).text.startswith(("# ", "```"))
    ]
    names_come_first = titles[0] in ("event", "name", "source", "from")
    while len(kept) > 1 and not names_come_first:
        unlabelled = not kept[-1][0].text and all(row[0].text for row in kept[:-1])
        if not (unlabelled or _TOTALS.fullmatch(_first(kept[-1]).text)):
            break
        notices.append(Notice("this row is left out as a summary", _first(kept.pop()).location))
    for row in kept:
        if extra := next((cell for cell in row[len(header) :] if cell.text), None):
            hint = "with a decimal comma, separate the cells by semicolons or quote them"
            raise InputError("this row has more cells than the header", extra.location, hint)
        if re.fullmatch(r"(?i)sub-?total\b.*|total\b.*", _first(row).text) and not names_come_first:
            raise InputError(
                "a summary stands among the data", _first(row).location, "remove the row"
            )
    return kept


def _first(row: list[Cell]) -> Cell:
    return next(cell for cell in row if cell.text)


def _rows(source: Source, separator: str) -> Iterator[list[Cell]]:
    lines = source.text.split("\n")
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    try:
        number = 1
        for fields in reader:
            cells, offset = [], 0
            for field in fields:
                offset = max(offset, lines[number - 1].find(field, offset))
                at = Location(source, number, offset + 1, max(1, len(field)))
                # An apostrophe keeps a spreadsheet from taking text for a formula or a number.
                text = re.sub(r"^'(?=[-+=@\d])", "", field.strip())
                cells.append(Cell(text.replace("\xa0", " ").replace("\u202f", " "), at))
                offset += len(field) + 1
            if any(cell.text for cell in cells):
                yield cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"not a readable table: {error}", Location(source, reader.line_num)
        ) from None
