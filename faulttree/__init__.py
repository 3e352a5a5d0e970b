"""Fault trees and Boolean reasoning.

>>> import faulttree
>>> model = faulttree.parse("top down = (server1 | ac) & (server2 | ac)")
>>> faulttree.analyze(model).spofs
(Spof(event='ac', hidden=True, defeats=('down',)),)

The names in ``__all__`` are the public API; every submodule is private. Each name is imported
when it is first used, so that a command loads only what it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.0.0"

if TYPE_CHECKING:
    from faulttree.analysis.comparison import Diff, diff
    from faulttree.analysis.cut_sets import cutsets, iter_cutsets
    from faulttree.analysis.explanation import Explanation, explain
    from faulttree.analysis.fitting import OutageFit, PeriodFit, RateFit
    from faulttree.analysis.formulas import Formulas, formula
    from faulttree.analysis.importance import EventImportance, Importance, importance
    from faulttree.analysis.intervals import Interval
    from faulttree.analysis.overview import Analysis, analyze
    from faulttree.analysis.probability import Probability
    from faulttree.analysis.reliability import Reliability, reliability
    from faulttree.analysis.rules import Check, check
    from faulttree.analysis.selection import CutSet, CutSets
    from faulttree.analysis.service_level import ServiceLevel, sla
    from faulttree.analysis.simulation import Simulation, simulate
    from faulttree.analysis.spofs import Spof
    from faulttree.analysis.uncertainty import Uncertainty, uncertainty
    from faulttree.analysis.verification import Verification, verify
    from faulttree.building import (
        atleast,
        build,
        disconnected,
        event,
        gate,
        house,
        need,
        parallel,
        series,
        standby,
    )
    from faulttree.conversion import convert
    from faulttree.errors import FaultTreeError, InputError, LimitError
    from faulttree.field_fit import fit
    from faulttree.formats.graphs.topologies import load_topology
    from faulttree.formats.loading import load, parse
    from faulttree.model.logic.formulas import Formula
    from faulttree.model.model import Model
    from faulttree.publishing import draw, html_report
    from faulttree.report.charts import plot
    from faulttree.report.json_view import to_json

_HOMES = {
    "analysis.comparison": "Diff diff",
    "analysis.cut_sets": "cutsets iter_cutsets",
    "analysis.explanation": "Explanation explain",
    "analysis.fitting": "OutageFit PeriodFit RateFit",
    "analysis.formulas": "Formulas formula",
    "analysis.importance": "EventImportance Importance importance",
    "analysis.intervals": "Interval",
    "analysis.overview": "Analysis analyze",
    "analysis.probability": "Probability",
    "analysis.reliability": "Reliability reliability",
    "analysis.rules": "Check check",
    "analysis.selection": "CutSet CutSets",
    "analysis.service_level": "ServiceLevel sla",
    "analysis.simulation": "Simulation simulate",
    "analysis.spofs": "Spof",
    "analysis.uncertainty": "Uncertainty uncertainty",
    "analysis.verification": "Verification verify",
    "building": "atleast build disconnected event gate house need parallel series standby",
    "conversion": "convert",
    "errors": "FaultTreeError InputError LimitError",
    "field_fit": "fit",
    "formats.loading": "load parse",
    "formats.graphs.topologies": "load_topology",
    "model.logic.formulas": "Formula",
    "model.model": "Model",
    "publishing": "draw html_report",
    "report.charts": "plot",
    "report.json_view": "to_json",
}

__all__ = [
    "Analysis",
    "Check",
    "CutSet",
    "CutSets",
    "Diff",
    "EventImportance",
    "Explanation",
    "FaultTreeError",
    "Formula",
    "Formulas",
    "Importance",
    "InputError",
    "Interval",
    "LimitError",
    "Model",
    "OutageFit",
    "PeriodFit",
    "Probability",
    "RateFit",
    "Reliability",
    "ServiceLevel",
    "Simulation",
    "Spof",
    "Uncertainty",
    "Verification",
    "analyze",
    "atleast",
    "build",
    "check",
    "convert",
    "cutsets",
    "diff",
    "disconnected",
    "draw",
    "event",
    "explain",
    "fit",
    "formula",
    "gate",
    "house",
    "html_report",
    "importance",
    "iter_cutsets",
    "load",
    "load_topology",
    "need",
    "parallel",
    "parse",
    "plot",
    "reliability",
    "series",
    "simulate",
    "sla",
    "standby",
    "to_json",
    "uncertainty",
    "verify",
]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                value = globals()[name] = getattr(import_module(f"faulttree.{home}"), name)
                return value
        raise AttributeError(f"module 'faulttree' has no attribute '{name}'")
