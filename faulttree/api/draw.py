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


def _event_tree(model: Model, top: str | None, reduced: bool) -> str | None:
    """The one that is named, or else the only one of a model whose tops are its end states."""
    own = contents_of(model).definitions
    trees = list(dict.fromkeys(sequence.tree for sequence in own.sequences))
    if top is None and len(trees) == 1 and not reduced and own.generated.issuperset(model.tops):
        return trees[0]
    return top if top in trees and not own.failure(top or "") else None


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

    ``reduced`` draws the ``limit`` most probable minimal cut sets in place of the tree. ``top`` may
    also name an event tree.
    """
    if path is not None:
        ending_of(path, ["svg"])
    if name := _event_tree(model, top, reduced):
        from faulttree.analysis.sequences.picture import picture_of
        from faulttree.report.drawing.event_tree_svg import event_tree_picture

        text = event_tree_picture(picture_of(model, name, time, time_limit, memory_limit))
    else:
        study = Study(model, top, time, budget_of(time_limit, memory_limit), measure)
        text = whole_picture(
            reduced_sketch(study, limit) if reduced else sketch(study, depth, _DRAWN_BOXES)
        )
    if path is not None:
        write_file(path, text, contents_of(model).definitions.files)
    return _Svg(text)
