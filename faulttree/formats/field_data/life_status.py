"""Whether each unit in a table of lifetimes failed or was suspended. The sense is never guessed."""

from __future__ import annotations

from collections.abc import Sequence

from faulttree.errors import InputError
from faulttree.formats.tables.grid import Cell
from faulttree.formats.tables.table import words_of

_FAILED = {"failed", "failure", "fail", "dead", "died", "broken", "uncensored"}
_SUSPENDED = {"suspended", "suspension", "censored", "right censored", "survived", "alive"}
_SUSPENDED |= {"running", "still running", "working", "in service", "ok", "not failed"}
_WORDS = dict.fromkeys(_FAILED | {"f"}, True) | dict.fromkeys(_SUSPENDED | {"s", "c"}, False)
_FLAGS = dict.fromkeys(("1", "1.0", "yes", "y", "true", "t"), True)
_FLAGS |= dict.fromkeys(("0", "0.0", "no", "n", "false", "f"), False)
_FILLERS = {"is", "has", "was", "flag", "indicator"}


def _yes_means_failed(title: Cell) -> bool:
    """A title such as "censor" or "status" is used in both senses, so it tells nothing."""
    name, _, key = title.text.partition("(")
    words = " ".join(word for word in words_of(name) if word not in _FILLERS)
    if key or words not in _FAILED | _SUSPENDED | {"event", "event observed"}:
        raise InputError(
            f"in the column '{title.text}', 1 or yes may mean failed or suspended",
            title.location,
            "title it 'failed' if 1 is a failure, or 'suspended' if 1 is a unit that still worked",
        )
    return words not in _SUSPENDED


def failed_units(title: Cell, cells: Sequence[Cell]) -> list[bool]:
    texts = [cell.text.casefold() for cell in cells]
    # F is short for both "failed" and "false".
    only_f = set(texts) == {"f"} and _SUSPENDED.isdisjoint(words_of(title.text))
    if all(text in _FLAGS for text in texts) and not (only_f and "status" in words_of(title.text)):
        if only_f:
            raise InputError("'F' may mean failed or false", cells[0].location, "write it out")
        sense = _yes_means_failed(title)
        return [_FLAGS[text] == sense for text in texts]
    known = _FLAGS if texts[0] in _FLAGS.keys() - {"f"} else _WORDS
    spelled = [text if known is _FLAGS else " ".join(words_of(text)) for text in texts]
    for cell, text in zip(cells, spelled, strict=True):
        if text not in known:
            raise InputError(
                f"'{cell.text}' does not say whether the unit failed",
                cell.location,
                "write 'failed' or 'suspended' in every row",
            )
    return [_WORDS[text] for text in spelled]


def is_status(text: str, unit: str) -> bool:
    return text.casefold() in _FLAGS or " ".join(words_of(text)) in _WORDS
