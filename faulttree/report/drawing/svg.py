"""SVG elements. They are built as a tree, so that text stays text whatever it holds."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

MARGIN = 16
STYLE = """
.ft{font-family:Arial,Helvetica,"Liberation Sans","DejaVu Sans",sans-serif;font-size:11px}
.ft text{fill:#1e293b;text-anchor:middle}
.ft .name{font-weight:bold}
.ft .figure{fill:#475569}
.ft .left{text-anchor:start}
.ft .heading{font-size:13px;font-weight:bold;text-anchor:start}
.ft .box,.ft .shape{fill:#fff;stroke:#334155;stroke-width:1.2}
.ft .gate .box,.ft .gate .shape{fill:#eef2f7}
.ft .line{fill:none;stroke:#334155;stroke-width:1.2}
.ft .arrow{fill:#334155}
.ft .pill .box{stroke:#94a3b8}
.ft .terminal .box{fill:#eef2f7;stroke-width:2}
.ft .spof .box,.ft .spof .shape{fill:#fef2f2;stroke:#b91c1c;stroke-width:2.6}
.ft .badge{fill:#b91c1c}
.ft text.badge-text{fill:#fff;font-weight:bold}
.ft .trail{fill:none;stroke:#b91c1c;stroke-width:3.4;stroke-dasharray:7 3}
.ft .lit .box,.ft .lit .shape{fill:#fde68a;stroke:#78350f;stroke-width:3.4}
.ft .down .box,.ft .down .shape{fill:#fecaca;stroke:#7f1d1d}
.ft .pile{fill:#fff;stroke:#64748b;stroke-width:1}
.ft .rule{stroke:#cbd5e1;stroke-width:1}
.ft .paper{fill:#fff}
.ft text.link{fill:#1f5fa8}
"""


def clean_text(text: str) -> str:
    """Without the characters that XML has no way to hold."""
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)


def add(
    parent: Element, tag: str, kind: str = "", text: str | None = None, **attributes: object
) -> Element:
    """A child of the CSS class ``kind``. Underscores in the attributes' names become hyphens."""
    element = SubElement(parent, tag, {"class": kind} if kind else {})
    for name, value in attributes.items():
        element.set(
            name.replace("_", "-"), f"{value:.7g}" if isinstance(value, float) else str(value)
        )
    element.text = None if text is None else clean_text(text)
    return element


def group(parent: Element, x: float, y: float, kind: str = "", **attributes: object) -> Element:
    return add(parent, "g", kind, None, transform=f"translate({x:.7g} {y:.7g})", **attributes)


class Sheet(NamedTuple):
    """One page of a drawing, from (0, 0) on."""

    content: Element
    width: float
    height: float


def sheet_root() -> Element:
    return Element("g")


def document(title: str, sheets: Sequence[Sheet], styled: bool = True) -> Element:
    """The sheets one beneath the other. Without ``styled``, the page around it has the style."""
    width = max(sheet.width for sheet in sheets) + 2 * MARGIN
    height = sum(sheet.height + 2 * MARGIN for sheet in sheets)
    size = {"width": f"{width:.7g}", "height": f"{height:.7g}"}
    root = Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "class": "ft", **size})
    root.attrib |= {
        "viewBox": f"0 0 {width:.7g} {height:.7g}",
        "role": "img" if styled else "group",
    }
    add(root, "title", text=title)
    if styled:
        add(root, "style", text=STYLE)
    add(root, "rect", "paper", width=width, height=height)
    top = 0.0
    for sheet in sheets:
        if top:
            add(root, "path", "rule", d=f"M0 {top:.7g}H{width:.7g}")
        group(root, MARGIN, top + MARGIN).append(sheet.content)
        top += sheet.height + 2 * MARGIN
    return root


def text_of(root: Element) -> str:
    return tostring(root, encoding="unicode") + "\n"
