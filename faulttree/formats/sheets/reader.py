"""A table with a row for each gate: its name, its type and its inputs."""

from __future__ import annotations

import re

from faulttree.errors import InputError, Location, Notice
from faulttree.formats.tables.table import Cell, _rows
from faulttree.formats.text import read_source
from faulttree.model.declarations import Declaration, Gate
from faulttree.model.logic.formulas import Reference, connective

_TYPES = ("and", "or")
_WANTED = (
    "a table of gates has the columns gate, type (AND or OR) and inputs\n"
    "for a list of links: faulttree convert links.csv -o network.ft --terminals a,b"
)


def read_sheets(path: str, notices: list[Notice]) -> list[Declaration]:
    if not path.lower().endswith((".csv", ".tsv")):
        raise InputError(f"{path}: workbooks are not read", hint="save the sheet as CSV")
    source = read_source(path, notices)
    for separator in ",;\t":
        rows = list(_rows(source, separator))
        if rows and len(rows[0]) > 2 and rows[0][1].text.lower() in (*_TYPES, "type"):
            break
    else:
        raise InputError("this is not a table of gates", Location(source), _WANTED)
    if rows[0][1].text.lower() == "type":
        titles = rows.pop(0)
        for title in titles[2:]:
            if not re.fullmatch(r"(?i)(inputs?[ _]?\d*)?", title.text):
                raise InputError(f"'{title.text}' is no column of inputs", title.location, _WANTED)
    in_one_cell = not any(cell.text for row in rows for cell in row[3:])
    return [_gate(row, in_one_cell) for row in rows]


def _gate(row: list[Cell], in_one_cell: bool) -> Gate:
    if len(row) < 3 or not row[0].text:
        raise InputError("a gate needs a name, a type and inputs", row[0].location)
    name, kind, *cells = row
    if kind.text.lower() not in _TYPES:
        raise InputError(f"the type '{kind.text}' is neither AND nor OR", kind.location)
    inputs = []
    for text, at in cells:
        between = r"[,;\n]" if re.search(r"[,;\n]", text) or not in_one_cell else r"\s"
        inputs += [Reference(part.strip(), at) for part in re.split(between, text) if part.strip()]
    formula = connective(kind.text.lower(), inputs, 0, kind.location)
    return Gate(name.text, formula, "", name.location)
