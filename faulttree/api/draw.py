"""``draw``: joins the analysis, its view and the writing of the file."""

from __future__ import annotations

import os

from faulttree.analysis.core.study import Duration, Study, budget_of
from faulttree.analysis.draw import reduced_sketch, sketch
from faulttree.model.model import Model, contents_of
from faulttree.report.drawing.tree_svg import whole_picture
from faulttree.report.files import ending_of, write_file

_DRAWN_BOXES = 250


class _Svg(str):
    def _repr_svg_(self) -> str:
        return str(self)


def draw(
    model: Model,
    path: str | os.PathLike[str] | None = None,
    *,
    top: str | None = None,
    time: Duration | None = None,
    depth: int | None = None,
    reduced: bool = False,
    limit: int = 20,
    time_limit: Duration | None = None,
    memory_limit: str | int | None = None,
    measure: str | None = None,
) -> str:
    """The fault tree as SVG, also written to ``path`` if one is given.

    ``reduced`` draws the ``limit`` most probable minimal cut sets in place of the tree.
    """
    if path is not None:
        ending_of(path, ["svg"])
    study = Study(model, top, time, budget_of(time_limit, memory_limit), measure)
    text = whole_picture(
        reduced_sketch(study, limit) if reduced else sketch(study, depth, _DRAWN_BOXES)
    )
    if path is not None:
        write_file(path, text, contents_of(model).definitions.files)
    return _Svg(text)
