"""``--data``: events' laws from a table."""

from __future__ import annotations

from faulttree.errors import InputError, Notice
from faulttree.formats.tables.cells import Numbers
from faulttree.formats.tables.law_columns import LAW_COLUMNS, attributes_in, law_role
from faulttree.formats.tables.table import read_table
from faulttree.model.declarations import Event, NewData

_TITLES = {
    **dict.fromkeys(("event", "name", "event name", "basic event", "component"), "event"),
    **dict.fromkeys(("label", "description"), "label"),
}


def read_event_table(path: str, notices: list[Notice]) -> list[NewData]:
    table = read_table(
        path,
        lambda words: _TITLES.get(" ".join(words)) or law_role(words),
        lambda roles: "event" in roles and not roles.keys().isdisjoint(LAW_COLUMNS),
        "it needs the column 'event', and one such as 'probability', 'mttf (h)' or 'rate (1/h)'",
        notices,
    )
    notices += table.unused
    columns, numbers = table.columns, Numbers.of(table, LAW_COLUMNS)
    rows: dict[str, NewData] = {}
    for row, (name, at) in enumerate(columns["event"].cells):
        if name in rows or not name:
            raise InputError(
                f"'{name}' has two rows" if name else "the event's name is missing", at
            )
        attributes = attributes_in(columns, row, numbers)
        if not attributes:
            notices.append(Notice(f"the row of '{name}' holds no data, so it changes no law", at))
        label = " ".join(columns["label"].cells[row].text.split()) if "label" in columns else ""
        rows[name] = NewData(Event(name, attributes, label, at))
    return list(rows.values())
