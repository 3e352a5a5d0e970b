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
from faulttree.report.text.analyze import analysis
from faulttree.report.text.check import check
from faulttree.report.text.compare import comparison
from faulttree.report.text.cutsets import cut_sets
from faulttree.report.text.diff import diff
from faulttree.report.text.explain import explanation
from faulttree.report.text.fit import fit
from faulttree.report.text.formula import formulas
from faulttree.report.text.importance import importance
from faulttree.report.text.reliability import reliability
from faulttree.report.text.sequences import sequences
from faulttree.report.text.simulate import simulation
from faulttree.report.text.sla import service_level
from faulttree.report.text.uncertainty import uncertainty
from faulttree.report.text.verify import verification

_VIEWS: dict[str, Callable[[Any], Iterable[str]]] = {
    "Analysis": lambda result: analysis(result, {}, most=8),
    "CutSets": lambda sets: cut_sets(sets, most=20),
    "Explanation": lambda result: explanation(result, {}),
    "Formulas": lambda result: formulas(result, as_latex=False),
    "Importance": lambda result: importance(result, 20),
    "Check": lambda result: check("model", result),
    "Comparison": comparison,
    "Diff": diff,
    "Verification": verification,
    "Reliability": reliability,
    "ServiceLevel": service_level,
    **dict.fromkeys(("RateFit", "OutageFit", "PeriodFit", "LifetimeFit", "ExposureFit"), fit),
    "Sequences": sequences,
    "Simulation": simulation,
    "Uncertainty": uncertainty,
}


def result_html(result: object) -> str:
    text = uncoloured("\n".join(_VIEWS[type(result).__name__](result)))
    return f"<pre>{escape(text)}</pre>"


def model_svg(model: Model) -> str:
    return whole_picture(sketch(Study(model, model.tops[0], budget=Budget(5)), None, 100))
