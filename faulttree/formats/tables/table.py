"""A table that has been understood: its columns by role, and the rows that were left out."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from faulttree.errors import InputError, Location, Notice
from faulttree.formats.tables.grid import Cell, Cells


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
    others: Callable[[], Iterable[Column]] = tuple
    """The columns that have no role."""

    def notices(self) -> list[Notice]:
        """All that was not read, for a caller whose result has no place to account for it."""
        source = self.location.source
        rows = [(why, line) for why, lines in self.left_out if "units" not in why for line in lines]
        return self.unused + [
            Notice(f"this row is left out: {why}", Location(source, n)) for why, n in rows
        ]

    @property
    def size(self) -> int:
        return len(next(iter(self.columns.values())).cells)


def words_of(title: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", title)
    return re.findall(r"[^\W_]+|%", spaced.casefold())
