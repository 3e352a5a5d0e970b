"""``fit`` of lifetimes and of exposure on a terminal."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from faulttree.analysis.fit.account import Fit
from faulttree.analysis.fit.exposure import ExposureFit
from faulttree.analysis.fit.lifetimes import ExponentialFit, LifetimeFit
from faulttree.model.values.units import HOURS_PER_YEAR
from faulttree.report import terminal
from faulttree.report.terminal import alarm, bold, paragraph, table
from faulttree.report.words import duration, life, number, percent, plural


def _plain(value: float) -> str:
    return number(value, 4)


def _hours(value: float) -> str:
    return duration(value, 4)


def _yearly(per_hour: float) -> str:
    return f"{number(per_hour * HOURS_PER_YEAR, 4)}/y"


def _rate(law: ExponentialFit | ExposureFit) -> tuple[str, str]:
    """The estimate and its interval."""
    low, high = _yearly(law.rate_lower_per_hour), _yearly(law.rate_upper_per_hour)
    interval = f"{low} to {high}" if law.rate_per_hour else f"below {high}"
    return f"{number(law.rate_per_hour * HOURS_PER_YEAR)}/y", interval


def _estimate(name: str, text: Callable[[float], str], *values: float) -> tuple[str, str]:
    value, low, high = map(text, values)
    return f"{name} {value}", f"{low} to {high}"


def _verdict(result: LifetimeFit) -> str:
    best, *others = (law.replace("weibull", "Weibull") for law in result.plausible)
    if result.best is None:
        return "These data cannot tell which law fits best."
    if not others:
        return f"The {best} law fits best, clearly better than the other two."
    verdict = (
        f"The {best} law fits best, but the data cannot tell it from the {' or the '.join(others)}."
    )
    if result.event_law != result.best:
        verdict += " The event line takes the simplest, a constant rate."
    return verdict


def lifetimes(result: LifetimeFit) -> Iterator[str]:
    rate, interval = _rate(result.laws.exponential)
    parameters = {"exponential": [(f"rate {rate}", interval)]}
    if (w := result.laws.weibull) and (n := result.laws.lognormal):
        parameters["weibull"] = [
            _estimate("shape", _plain, w.shape, w.shape_lower, w.shape_upper),
            _estimate("scale", _hours, w.scale_hours, w.scale_lower_hours, w.scale_upper_hours),
        ]
        parameters["lognormal"] = [
            _estimate("median", _hours, n.median_hours, n.median_lower_hours, n.median_upper_hours),
            _estimate("sigma", _plain, n.sigma, n.sigma_lower, n.sigma_upper),
        ]
    rows = [("law", "estimate", f"{percent(result.confidence)} interval", "MTTF", "AIC")]
    for name, law in result.laws.fitted().items():
        first, *more = parameters[name]
        aic = f"{law.aic:.1f}" if result.best else "-"
        rows.append((name.capitalize(), *first, _hours(law.mttf_hours), aic))
        rows += [("", *parameter, "", "") for parameter in more]
    counts = plural(result.failures, "failure"), plural(result.suspensions, "suspension")
    yield bold(f"Lifetimes: {', '.join(counts)}")
    yield from table(rows)
    yield ""
    yield from paragraph(_verdict(result), others="")
    if result.failures:
        yield f"By the law of the event line, the MTTF is {life(result.mttf_hours)}."
    yield from ("", result.event_line)
    for name, law in result.laws.fitted().items():
        if name in result.plausible and name != result.event_law:
            yield f"# or: {law.event_line}"
    yield from terminal.assumptions(result.assumptions)


def exposure(result: ExposureFit) -> Iterator[str]:
    rate, interval = _rate(result)
    years = number(result.exposure_hours / HOURS_PER_YEAR)
    rows = [
        ("failures", f"{result.failures:,} in {years} unit-years"),
        ("rate", rate),
        (f"{percent(result.confidence)} interval", interval),
    ]
    if result.failures:
        rows.append(("MTTF", life(result.mttf_hours)))
    if result.constant_rate_fits is not None:
        verdict = "fits" if result.constant_rate_fits else alarm("does not fit; fit them apart")
        rows.append(("one rate for all rows", f"{verdict} (p = {number(result.p_value, 2)})"))
    yield bold("Exposure")
    yield from table(rows)
    yield from ("", result.event_line)
    yield from terminal.assumptions(result.assumptions)


def fit(result: Fit) -> Iterator[str]:
    if isinstance(result, LifetimeFit):
        return lifetimes(result)
    assert isinstance(result, ExposureFit)
    return exposure(result)
