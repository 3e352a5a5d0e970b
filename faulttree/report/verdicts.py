"""The sentences that sum up an analysis. Terminal and HTML share them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from faulttree.analysis.analyze.analyze import Analysis
from faulttree.analysis.core.probability import HAND_METHODS, Probability
from faulttree.analysis.core.selection import CutSets
from faulttree.analysis.core.spofs import Spof
from faulttree.model.values.units import HOURS_PER_YEAR
from faulttree.report import words

if TYPE_CHECKING:
    from faulttree.analysis.sla.sla import ServiceLevel

# An estimate that is lower than the truth by more than this earns a warning.
_TOO_OPTIMISTIC = 0.01


def certainty(result: Analysis) -> str:
    """Says so if the top event is certain or impossible."""
    if result.occurs == "always":
        return "The top event always occurs, whatever fails or works."
    if result.occurs == "never":
        return "The top event never occurs: no combination of failures causes it."
    if result.cut_sets and 0 in result.cut_sets.by_order:
        return "The top event occurs even while every event works."
    probability = result.probability
    if (
        probability
        and probability.kind == "exact"
        and 0 in (probability.value, probability.availability)
    ):
        state, often = ("certain", "always") if probability.value else ("impossible", "never")
        if probability.time_hours is not None:
            return f"At this time the top event is {state}."
        return f"With these probabilities the top event {often} occurs."
    return ""


def spof_count(spofs: Sequence[Spof]) -> str:
    if not spofs:
        return "No single point of failure"
    text = words.plural(len(spofs), "single point of failure", "single points of failure")
    hidden = sum(spof.hidden for spof in spofs)
    return f"{text}, {hidden:,} hidden behind apparent redundancy" if hidden else text


def measure(probability: Probability) -> str:
    """What the number is."""
    when = words.duration(probability.time_hours, 6)
    return {
        "probability": "Probability",
        "long-run-unavailability": "Long-run unavailability",
        "unavailability-at-time": f"Unavailability at {when}",
        "unreliability": f"Unreliability at {when}",
    }[probability.measure]


def over_time(result: Analysis) -> Iterator[str]:
    if found := result.frequency:
        when = "" if found.time_hours is None else f" at {words.duration(found.time_hours, 6)}"
        text = (
            f"Failure frequency{when}: {words.number(found.per_year, 4)} a year "
            f"({words.kind(found.kind)})"
        )
        if found.kind == "lower-bound":
            text += ", from the events with a rate alone"
        elif found.mean_up_hours is not None:
            up, down = words.duration(found.mean_up_hours), words.duration(found.mean_down_hours)
            text += f"; mean up time {up}, mean down time {down}"
        yield text
    if mission := result.mission:
        name = "Mean unavailability" if mission.sil is None else "PFDavg"
        value = f"{words.number(mission.mean_unavailability)} ({words.kind(mission.kind)})"
        band = {None: "", 0: ", in no SIL band"}.get(
            mission.sil, f", in the band of SIL {mission.sil}"
        )
        yield f"{name} over {words.duration(mission.hours, 6)}: {value}{band}"


def value(probability: Probability) -> str:
    if probability.kind != "bounds":
        return words.number(probability.value)
    lower = words.rounded_outward(probability.lower or 0.0, up=False)
    return f"between {lower} and {words.rounded_outward(probability.value, up=True)}"


def consequences(probability: Probability) -> list[tuple[str, str]]:
    """The same number as availability and downtime, each under its name."""
    up, down = {
        "upper-bound": ("at least ", "at most "),
        "bounds": ("at least ", "at most "),
        "lower-bound": ("at most ", "at least "),
    }.get(probability.kind, ("", ""))
    share = up + words.percent(probability.availability, probability.value)
    if probability.measure == "unreliability":
        return [("reliability", share)]
    if probability.measure == "unavailability-at-time":
        return [("availability at that time", share)]
    return [("availability", share), ("downtime", down + words.downtime(probability.value))]


def orders(sets: CutSets, most: int) -> str:
    counts = [f"{words.count(count)} of order {order}" for order, count in sets.by_order.items()]
    higher = sum(list(sets.by_order.values())[most:])
    return ", ".join(counts[:most]) + f", {words.count(higher)} higher" * bool(higher)


def service_levels(result: ServiceLevel) -> Iterator[tuple[str, ...]]:
    """Rows of a title, a level, and the downtime a month, a quarter and a year."""
    for title, share, lost in (
        ("Expected availability", result.expected_availability, result.expected_downtime),
        ("Guarantee that can be given", result.guarantee, result.guaranteed_downtime),
    ):
        times = map(words.duration, (lost.month_hours, lost.quarter_hours, lost.year_hours))
        yield title, words.percent(share, lost.year_hours / HOURS_PER_YEAR), *times
    if result.naive_guarantee != result.expected_availability:
        yield "Naive product of guarantees", words.percent(result.naive_guarantee), "", "", ""


def optimism(result: Analysis) -> str:
    """A warning if a hand calculation would understate the probability."""
    for other in (result.probability, *result.approximations):
        if other and other.method in HAND_METHODS and not other.useless:
            error = other.relative_error or 0
            if error < -_TOO_OPTIMISTIC:
                return (
                    f"the hand calculation ({other.method}) is too optimistic: it gives only "
                    f"{words.number(100 * (1 + error), 3)} % of the truth."
                )
    return ""


def omission(sets: CutSets) -> str:
    """What a maximum order or a cut-off left out."""
    limits = []
    if sets.max_order is not None:
        limits.append(f"above order {sets.max_order}")
    if sets.cutoff:
        limits.append(f"below probability {words.number(sets.cutoff)}")
    which = " or ".join(limits)
    if sets.omitted_count is None:
        return f"Incomplete: the sets {which} were not built. All the others are here."
    if not sets.omitted_count:
        return f"None lies {which}, so nothing is left out." if limits else ""
    text = f"Left out: {words.plural(sets.omitted_count, 'set')} {which}"
    if sets.omitted_probability is not None:
        text += f", whose probabilities add up to {words.number(sets.omitted_probability)}"
    return text + "."


def route(steps: Sequence[str]) -> str:
    if len(steps) > 12:
        steps = [*steps[:6], f"({len(steps) - 10:,} more)", *steps[-4:]]
    return " → ".join(steps)
