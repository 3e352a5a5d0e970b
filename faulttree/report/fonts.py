"""Finds installed fonts for the characters that a chart's own font lacks."""

from __future__ import annotations

import logging

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

from faulttree.report.words import shortened


def _lacking(font: font_manager.FontProperties, characters: set[str]) -> set[str]:
    try:
        face = font_manager.get_font(font_manager.findfont(font, fallback_to_default=False))
    except (OSError, RuntimeError, ValueError):  # Removed or broken since it was listed.
        return characters
    return {character for character in characters if not face.get_char_index(ord(character))}


def add_fallbacks(figure: Figure, warn: bool) -> None:
    """Give the figure's texts the fonts they need. ``warn`` tells of what no font has."""
    texts = figure.findobj(Text)
    wanted = {c for text in texts for c in text.get_text() if c.isprintable()}
    missing = _lacking(font_manager.FontProperties(), wanted)
    upright = {
        font.name
        for font in font_manager.fontManager.ttflist
        if font.style == "normal" and font.weight in (400, "normal")
    }
    families = []
    for family in sorted(upright, key=lambda name: ("Sans" not in name, name)):
        # These have a box for every character, or symbols of their own in the letters' places.
        if not missing or family.replace(" ", "").lstrip(".").startswith(("LastResort", "cm")):
            continue
        if (rest := _lacking(font_manager.FontProperties(family=[family]), missing)) != missing:
            families.append(family)
            missing = rest
    for text in texts if families else ():
        text.set_fontfamily([*text.get_fontfamily(), *families])
    if missing and warn:
        logging.getLogger("faulttree").warning(
            "faulttree: warning: no installed font has '%s', so the picture shows boxes; "
            "write it as .svg, or install a font for that script",
            shortened("".join(sorted(missing)), 24),
        )
