"""The rules that put a limit on a figure. They pass only if a proved upper bound meets it."""

from __future__ import annotations

import math

from faulttree.analysis.check.figure import Figure
from faulttree.analysis.core.measures.measure import effective, rises_and_falls
from faulttree.analysis.core.measures.sil import LIMITS, too_short, working_share
from faulttree.analysis.core.probability import Probability
from faulttree.analysis.core.solving import CLOSE_ENOUGH, Solution, Wanted
from faulttree.analysis.core.study import Study
from faulttree.analysis.core.uncertain.draws import draws_of
from faulttree.model.notation import duration_text

# 0.1 × 0.1 must meet a limit of 0.01, though in binary it is larger by one unit of rounding.
_ROUNDING = 1 + 1e-15

_NAMES = {
    "mean": "mean unavailability",
    "peak": "peak probability",
    "frequency": "mean failure frequency",
    "long-run-unavailability": "long-run unavailability",
    "unavailability-at-time": "unavailability",
}


def max_probability(study: Study, limit: float, measure: str) -> tuple[bool, str]:
    study.need_probabilities("--max-probability")
    study.need_a_probability("--max-probability, unlike --max-frequency,")
    return _judge(study, measure, limit * _ROUNDING, f"{limit:.10g}")


def max_frequency(study: Study, limit: float) -> tuple[bool, str]:
    study.need_probabilities("--max-frequency")
    return _judge(study, "frequency", limit * _ROUNDING, f"{limit:.10g}/h")


def sil(study: Study, level: int, demand: str) -> tuple[bool, str]:
    study.need_probabilities("--sil")
    study.need_a_probability("--sil")
    study.check_laws()
    if study.time == 0 or too_short(study):
        why = too_short(study) or "the time is 0"
        return False, f"SIL {level} is not proved: {why}. Give a longer --time or mission."
    measure, name, unit = ("mean", "PFDavg", "") if demand == "low" else ("frequency", "PFH", "/h")
    limit = LIMITS[measure][level - 1]
    text = f"the {name} of SIL {level}, below {limit:g}{unit}"
    # A band excludes its upper end, also where rounding has put the figure just below it.
    passed, reason = _judge(study, measure, limit / _ROUNDING, text, band=True)
    return (
        passed,
        reason + " Architectural constraints and systematic capability are not judged." * passed,
    )


def _judge(
    study: Study, measure: str, limit: float, limit_text: str, band: bool = False
) -> tuple[bool, str]:
    study.check_laws()
    study.asked = None if study.initiators else measure
    precision = None if study.contents.scope.uncertain else CLOSE_ENOUGH
    found = Solution(study, Wanted(precision=precision)).probability()
    own = study.contents.definitions
    uncertain = any(draws_of(own.events[name], own.parameters) for name in study.events)
    unit = "/h" if measure == "frequency" else ""
    subject, notes = _subject(found), _assumptions(study, found)
    if found.lower is None or found.upper is None or found.kind == "lower-bound":
        head = f"{subject}, {found.value:.6g}{unit}, could be too low, so it is not proved within"
        at_means = ["Uncertain values are taken at their means."] * uncertain
        return False, " ".join([f"{head} {limit_text}.", *notes, *at_means])
    figure = Figure(found.lower, found.upper)
    if band and (share := working_share(found)) < 1:
        if share < 0.99 or limit * share < found.upper <= limit:
            limit_text += f" for the {100 * share:.4g} % of the time in which it works"
        limit *= share
    if study.is_dependent and study.contents.scope.uncertain:
        why = "uncertain values do not average out over dependent events"
        return False, " ".join([f"{subject} is not proved within {limit_text}: {why}.", *notes])
    if uncertain:
        from faulttree.analysis.check.uncertain import over_the_uncertainty  # It needs NumPy.

        point, figure = figure, over_the_uncertainty(study, figure, limit)
        if study.initiators[1:] and figure[:2] != point[:2]:
            why = "the uncertain values are shared, and there are several initiators"
            return False, " ".join([f"{subject} is not proved within {limit_text}: {why}.", *notes])
    subject += ", averaged over the uncertain values," * figure.averaged
    passed = bool(figure.upper <= limit)
    if math.isinf(figure.upper):
        head = f"{subject} is not proved within"
    else:
        verb = "which exceeds" if figure.lower > limit else "which may exceed"
        head = f"{subject} is {_span(figure)}{unit}, {'within' if passed else verb}"
    return passed, " ".join([f"{head} {limit_text}.", *figure.notes, *notes])


def _subject(found: Probability) -> str:
    name = _NAMES.get(found.measure, found.measure)
    if found.time_hours is None:
        when = {"peak": " over all time", "frequency": " in the long run"}.get(found.measure, "")
        return f"the {name}{when}"
    over = found.measure in ("mean", "peak", "frequency")
    return f"the {name} {'from 0 to' if over else 'at'} {duration_text(found.time_hours)}"


def _span(figure: Figure) -> str:
    lower, upper = figure.lower, figure.upper
    if upper <= lower * (1 + 1e-8):
        return f"{upper:.{7 if figure.averaged else 10}g}"
    if figure.averaged and f"{lower:.3g}" == f"{upper:.3g}":
        return f"{(lower + upper) / 2:.6g} ± {(upper - lower) / 2:.1g}"
    return f"between {lower:.6g} and {upper:.6g}" if lower else f"at most {upper:.6g}"


def _assumptions(study: Study, found: Probability) -> list[str]:
    """Without the first, that events are independent, which holds for every fault tree."""
    share = study.contents.definitions.time_share
    averaged = set(study.premises()) - set(study.premises(means=False))
    notes = [note for note in found.assumptions[1:] if note not in averaged]
    if effective(study) == "instant" and rises_and_falls(study):
        notes.append("The probability rises and falls, and may be higher at other times.")
    elif study.time and (why := too_short(study)):
        notes.append(f"Later it may be higher: {why}.")
    if study.time and study.time < (mission := study.contents.mission or 0) * share:
        notes.append(f"The rest of the model's mission, {duration_text(mission)}, is not judged.")
    return notes
