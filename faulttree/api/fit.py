"""``fit``: joins the reader of field data to their analysis, which know nothing of each other."""

from __future__ import annotations

import os
import re
from dataclasses import replace

from faulttree.analysis.core.study import Duration
from faulttree.analysis.fit.fit import (
    OutageFit,
    PeriodFit,
    RateFit,
    fit_outages,
    fit_periods,
    fit_rate,
)
from faulttree.errors import Notice
from faulttree.formats.tables.field_data import Reading, read_field_data
from faulttree.model.laws.observations import OutageLog, Survivors
from faulttree.model.values import units


def fit(
    path: str | os.PathLike[str],
    *,
    name: str | None = None,
    unit: str | None = None,
    confidence: float = 0.95,
    period: Duration | None = None,
    start: str | None = None,
    end: str | None = None,
    exclude_planned: bool = False,
    guarantee: float | None = None,
    date_order: str | None = None,
) -> RateFit | OutageFit | PeriodFit:
    """Fit survivor counts, an outage log or contract periods; the column titles tell which."""
    path = os.fspath(path)
    name = (
        name
        or re.sub(r"\W+", "_", os.path.splitext(os.path.basename(path))[0]).strip("_")
        or "component"
    )
    hours = None if period is None else units.hours(period, "the period")
    notices: list[Notice] = []
    data = read_field_data(path, Reading(unit, hours, start, end, date_order), notices)
    result: RateFit | OutageFit | PeriodFit
    if isinstance(data, Survivors):
        result = fit_rate(data, name, confidence)
    elif isinstance(data, OutageLog):
        result = fit_outages(data, name, exclude_planned)
    else:
        result = fit_periods(data, name, guarantee)
    return replace(result, _warnings=tuple(map(str, notices)))
