"""A dossier as one self-contained HTML page."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from faulttree.analysis.report import Dossier
from faulttree.errors import listing
from faulttree.report import verdicts, words
from faulttree.report.drawing import svg
from faulttree.report.drawing.event_tree_svg import event_tree_picture
from faulttree.report.drawing.tree_svg import foldable_picture

_VISIBLE_BOXES = 45
_IMPORTANCE_ROWS = 500
_SPOF_ROWS = 500


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("faulttree.report.html"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(words=words, listing=listing, verdicts=verdicts)
    return environment


def _chart(name: str, result: object) -> str:
    from faulttree.report import plots

    chart = getattr(plots, name)(result, "svg").decode()
    chart = re.sub(r"<metadata>.*?</metadata>", "", chart[chart.index("<svg") :], flags=re.DOTALL)
    # Matplotlib numbers the groups of each chart from 1, and a page holds several.
    return re.sub(r'<g id="[\w.]+_\d+"', "<g", chart)


def page(dossier: Dossier, hashes: Mapping[str, str], version: str) -> str:
    tree, beneath = foldable_picture(dossier.sketch, _VISIBLE_BOXES)
    analysis = dossier.analysis
    curve = _chart("reliability", dossier.reliability) if dossier.reliability else ""
    course = ""
    if analysis.mission and (dossier.instant or analysis.mission.rises_and_falls):
        course = _chart("analysis", analysis)
    text = (
        _environment()
        .get_template("report.html")
        .render(
            dossier=dossier,
            analysis=analysis,
            labels=dossier.sketch.labels,
            spofs=dossier.spofs[:_SPOF_ROWS],
            weights={own.event: verdicts.weight(own) for own in analysis.worst_spofs},
            ranking=dossier.importance.events[:_IMPORTANCE_ROWS] if dossier.importance else (),
            hashes=hashes,
            version=version,
            # These were serialised by XML writers, which have escaped all text.
            tree=Markup(tree),
            beneath=Markup(beneath),
            curve=Markup(curve),
            event_trees=[
                (own.name, Markup(event_tree_picture(own))) for own in dossier.event_trees
            ],
            course=Markup(course),
            svg_style=Markup(svg.STYLE),
        )
    )
    return svg.clean_text(text)
