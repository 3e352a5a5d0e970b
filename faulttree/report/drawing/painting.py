"""Our own drawings as PNG and PDF, by Matplotlib's back ends. It knows only what they use."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Sequence
from typing import Any
from xml.etree.ElementTree import Element

import matplotlib
from fontTools.pens.recordingPen import RecordingPen
from fontTools.svgLib.path import parse_path
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from faulttree.errors import LimitError
from faulttree.report.drawing.svg import STYLE
from faulttree.report.fonts import add_fallbacks

_A4 = (595.0, 842.0)
_PAPER_MARGIN = 24
_MOST_PIXELS = 60_000
_CODES = {
    "moveTo": Path.MOVETO,
    "lineTo": Path.LINETO,
    "curveTo": Path.CURVE4,
    "qCurveTo": Path.CURVE3,
}
_RULES = sorted(
    (
        (selector.split(), dict(pair.split(":") for pair in body.split(";")))
        for selectors, body in re.findall(r"(.+)\{(.+)\}", STYLE)
        for selector in selectors.split(",")
    ),
    key=lambda rule: "".join(rule[0]).count("."),
)


def _path(element: Element) -> Path:
    data = element.get("d", "")
    if element.tag == "rect":
        x, y, width, height = (float(element.get(key, 0)) for key in ("x", "y", "width", "height"))
        data = f"M{x} {y}h{width}v{height}h{-width}Z"
    pen, points, codes = RecordingPen(), list[tuple[float, float]](), list[Any]()
    parse_path(data, pen)
    for verb, own in pen.value:
        points += own or [(0, 0)] * (verb == "closePath")
        codes += [_CODES[verb]] * len(own) if own else [Path.CLOSEPOLY] * (verb == "closePath")
    return Path(points, codes)


def _paint(
    figure: Figure, element: Element, place: Affine2D, above: set[str], points: float
) -> None:
    """``place`` leads to the figure's inches, and ``points`` is the size of a pixel."""
    own = {element.tag, *(f".{name}" for name in element.get("class", "").split())}
    own |= {element.tag + name for name in own}
    numbers = [float(x) for x in re.findall(r"[-\d.]+(?:e[-+]?\d+)?", element.get("transform", ""))]
    if numbers:
        local = Affine2D().scale(*numbers[2:] or [1]).translate(numbers[0], numbers[1])
        place = Affine2D(place.get_matrix() @ local.get_matrix())
    style: dict[str, Any] = {}
    for (*outer, last), values in _RULES:
        if last in own and above.issuperset(outer):
            style |= values
    transform = place + figure.dpi_scale_trans
    if element.tag == "text":
        figure.text(
            float(element.get("x", 0)),
            float(element.get("y", 0)),
            element.text or "",
            transform=transform,
            color=style["fill"],
            fontsize=float(style.get("font-size", "11px")[:-2]) * points,
            fontweight=style.get("font-weight", "normal"),
            ha="left" if style["text-anchor"] == "start" else "center",
            zorder=len(figure.texts) + len(figure.artists),
        )
    elif element.tag in ("rect", "path"):
        patch = PathPatch(
            _path(element),
            transform=transform,
            facecolor=style.get("fill", "none"),
            edgecolor=style.get("stroke", "none"),
            linewidth=float(style.get("stroke-width", 1)) * points,
            linestyle=(0, (2, 1)) if "stroke-dasharray" in style else "-",
            zorder=len(figure.texts) + len(figure.artists),
        )
        figure.add_artist(patch)
    for child in element:
        _paint(figure, child, place, above | own, points)


def _size(root: Element) -> tuple[float, float]:
    return float(root.attrib["width"]), float(root.attrib["height"])


def _figure(root: Element, paper: tuple[float, float], scale: float, margin: float) -> Figure:
    figure = Figure(figsize=(paper[0] / 72, paper[1] / 72))
    place = Affine2D().scale(scale, -scale).translate(margin, paper[1] - margin).scale(1 / 72)
    _paint(figure, root, place, set(), scale)
    add_fallbacks(figure, warn=True)
    return figure


def painted(pages: Sequence[Element], ending: str) -> bytes:
    """For PDF each on a page of A4, turned if it is wide. For PNG there is one."""
    data = io.BytesIO()
    with (
        matplotlib.rc_context({"text.parse_math": False, "pdf.fonttype": 42}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        if ending == "png":
            size = _size(pages[0])
            if max(size) > _MOST_PIXELS:
                raise LimitError("the drawing is too long for a PNG", hint="write .pdf or .svg")
            _figure(pages[0], size, 1, 0).savefig(
                data, format="png", dpi=72, metadata={"Software": None}
            )
            return data.getvalue()
        with PdfPages(data, metadata={"CreationDate": None}) as pdf:
            for root in pages:
                width, height = _size(root)
                paper = _A4[::-1] if width > max(height, 900) else _A4
                room = [side - 2 * _PAPER_MARGIN for side in paper]
                scale = min(0.75, room[0] / width, room[1] / height)
                pdf.savefig(_figure(root, paper, scale, _PAPER_MARGIN))
    return data.getvalue()
