"""The bands of IEC 61508: of PFDavg for low demand, and of PFH for high demand."""

from __future__ import annotations

from faulttree.analysis.core.probability import Probability
from faulttree.analysis.core.study import Study
from faulttree.errors import listing
from faulttree.model.notation import duration_text

LIMITS = {"mean": (1e-1, 1e-2, 1e-3, 1e-4), "frequency": (1e-5, 1e-6, 1e-7, 1e-8)}
"""By measure, what the figure must stay below for SIL 1 to 4."""


def is_tested(study: Study) -> bool:
    """Whether it is a safety function with proof tests. An accident's frequency is none."""
    return not study.initiators and any(law.test_cycle is not None for law in study.laws)


def too_short(study: Study) -> str:
    """Why the time is too short for a band; empty if it is not."""
    longest = max((law.test_cycle or 0 for law in study.laws), default=0)
    if (study.time or 0) >= longest * (1 - 1e-12):
        return ""
    wait = f", {duration_text(longest)}" if longest < float("inf") else ""
    return f"the time does not cover the longest test interval{wait}"


def unproved(study: Study) -> str:
    """Why no figure of this study proves a band; empty if one may."""
    if (why := too_short(study)) or not study.contents.scope.uncertain:
        return why
    from faulttree.analysis.core.uncertain.draws import draws_of, linear_attribute

    own = study.contents.definitions
    events = [own.events[name] for name in study.events]
    draws = [draw for event in events for draw in draws_of(event, own.parameters)]
    # The figure is linear or concave in an unshared probability or rate, so their means serve.
    plain = ("probability", "rate") if study.solved and study.coherent else ()
    odd = [
        event.name
        for event in events
        if draws_of(event, own.parameters) and linear_attribute(event, own.parameters) not in plain
    ]
    if len(set(draws)) < len(draws):
        why = "events share an uncertain value, so the figure at its mean can be far too low"
    elif odd:
        why = f"the figure at the means of the uncertain data of {listing(odd, 3)} can be too low"
    return why and f"{why}; 'faulttree check --sil' takes that into account"


def working_share(figure: Probability) -> float:
    """By this the limit of a band shrinks. What is down cannot fail, and earns no band by that."""
    return figure.availability * (1 - 1e-9) if figure.measure == "frequency" else 1.0


def sil_of(study: Study, figure: Probability) -> int | None:
    """The band that a mean or a frequency is proved to lie in: 0 for none, None if unproved."""
    if figure.measure not in LIMITS or not is_tested(study) or unproved(study):
        return None
    if figure.upper is None or figure.kind == "lower-bound":
        return None
    return sum(figure.upper < limit * working_share(figure) for limit in LIMITS[figure.measure])
