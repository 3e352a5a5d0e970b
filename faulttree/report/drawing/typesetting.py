"""Text widths and line breaks without a font at hand.

The widths are those of DejaVu Sans, the widest of the usual fonts, rounded up.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from unicodedata import category, combining, east_asian_width

from faulttree.report.words import one_line

_BOLD = 1.13
_WIDTHS = {
    **dict.fromkeys(" iljI.,:;'|/\\J", 0.34),
    **dict.fromkeys("ftr()[]-!", 0.42),
    **dict.fromkeys("csz_", 0.55),
    **dict.fromkeys("mwMW@%#&<>=+~^", 1.0),
}


def _is_mark(character: str) -> bool:
    return category(character)[0] == "M" or character in "\u200c\u200d"


def _em(character: str) -> float:
    if character.isascii():
        return _WIDTHS.get(character, 0.79 if character.isupper() else 0.64)
    if category(character) in ("Mn", "Me", "Cf"):
        return 0.0
    if east_asian_width(character) in "WF" or category(character)[0] == "S":
        return 1.3 if category(character) == "So" else 1.02
    return 0.95 if character.isupper() or character > "\u052f" else 0.72


@lru_cache(maxsize=1 << 14)
def text_width(text: str, size: float, bold: bool = False) -> float:
    return sum(map(_em, text)) * size * (_BOLD if bold else 1)


def _letters(text: str) -> Iterator[str]:
    """Characters with their marks, and with the consonant that a virama joins to them."""
    cluster = ""
    for character in text:
        joined = cluster and (combining(cluster[-1]) == 9 or cluster[-1] == "\u200d")
        if cluster and not _is_mark(character) and not joined:
            yield cluster
            cluster = ""
        cluster += character
    yield cluster


def _parts(word: str, room: float, size: float, bold: bool) -> list[str]:
    """A word that is too long for a line breaks after its signs."""
    fits = text_width(word.rstrip(), size, bold) <= room
    return [word] if fits else re.findall(r"[^ _,.\[-]*[ _,.\[-]*", word)


def wrap(text: str, room: float, size: float, most: int, bold: bool = False) -> list[str]:
    """At most so many lines that fit the room. What is left over becomes an ellipsis."""
    lines = [""]
    words = re.findall(r"[^ ]+ ?", one_line(text[: 60 * most]))
    for word in (part for own in words for part in _parts(own, room, size, bold)):
        too_long = text_width(word.rstrip(), size, bold) > room
        for piece in _letters(word) if too_long else [word]:
            if lines[-1] and text_width((lines[-1] + piece).rstrip(), size, bold) > room:
                lines.append("")
            lines[-1] += piece
    if len(lines) > most or len(text) > 60 * most:
        del lines[most:]
        lines[-1] = "".join(list(_letters(lines[-1].rstrip()))[:-2]) + "…"
    return [line.strip() for line in lines if line.strip()]
