"""SVG elements. They are built as a tree, so that text stays text whatever it holds."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element, SubElement, tostring

MARGIN = 16
STYLE = """
.ft{font-family:Arial,Helvetica,"Liberation Sans","DejaVu Sans",sans-serif;font-size:11px}
.ft text{fill:#1e293b;text-anchor:middle}
.ft .name{font-weight:bold}
.ft .figure{fill:#475569}
.ft .left{text-anchor:start}
.ft .small{font-size:9px}
.ft .heading{font-size:13px;font-weight:bold;text-anchor:start}
.ft .box,.ft .shape{fill:#fff;stroke:#334155;stroke-width:1.2}
.ft .gate .box,.ft .gate .shape{fill:#eef2f7}
.ft .line{fill:none;stroke:#334155;stroke-width:1.2}
.ft .arrow{fill:#334155}
.ft .pill .box{stroke:#94a3b8}
.ft .terminal .box{fill:#eef2f7;stroke-width:2}
.ft .spof .box,.ft .spof .shape{fill:#fef2f2;stroke:#b91c1c;stroke-width:2.6}
.ft .badge{fill:#b91c1c}
.ft text.badge-text{fill:#fff;font-size:9px;font-weight:bold}
.ft .trail{fill:none;stroke:#b91c1c;stroke-width:3.4;stroke-dasharray:7 3}
.ft .lit .box,.ft .lit .shape{fill:#fde68a;stroke:#78350f;stroke-width:3.4}
.ft .off{display:none}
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


def canvas(title: str) -> Element:
    root = Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "class": "ft", "role": "img"})
    add(root, "title", text=title)
    return root


def framed(root: Element, left: float, width: float, height: float) -> str:
    size = f"{width + 2 * MARGIN:.7g}", f"{height + 2 * MARGIN:.7g}"
    root.attrib |= {"width": size[0], "height": size[1]}
    root.set("viewBox", f"{left - MARGIN:.7g} {-MARGIN} {' '.join(size)}")
    return tostring(root, encoding="unicode")
