"""Models and results in Jupyter: the drawing, and the text of the terminal."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from html import escape
from typing import Any

from faulttree.analysis.core.study import Study
from faulttree.analysis.draw import sketch
from faulttree.engine.budget import Budget
from faulttree.model.model import Model
from faulttree.report.drawing.tree_svg import whole_picture
from faulttree.report.terminal import uncoloured
from faulttree.report.text import (
    guard_text,
    overview_text,
    reasoning_text,
    sampling_text,
    time_text,
)

_VIEWS: dict[str, Callable[[Any], Iterable[str]]] = {
    "Analysis": lambda result: overview_text.analysis(result, {}, most=8),
    "CutSets": lambda sets: overview_text.cut_sets(sets, most=20),
    "Explanation": lambda result: reasoning_text.explanation(result, {}),
    "Formulas": lambda result: reasoning_text.formulas(result, as_latex=False),
    "Importance": lambda result: reasoning_text.importance(result, 20),
    "Check": lambda result: guard_text.check("model", result),
    "Diff": guard_text.diff,
    "Verification": guard_text.verification,
    "Reliability": time_text.reliability,
    "ServiceLevel": time_text.service_level,
    **dict.fromkeys(("RateFit", "OutageFit", "PeriodFit"), time_text.fit),
    "Simulation": sampling_text.simulation,
    "Uncertainty": sampling_text.uncertainty,
}


def result_html(result: object) -> str:
    text = uncoloured("\n".join(_VIEWS[type(result).__name__](result)))
    return f"<pre>{escape(text)}</pre>"


def model_svg(model: Model) -> str:
    return whole_picture(sketch(Study(model, model.tops[0], budget=Budget(5)), None, 100))
