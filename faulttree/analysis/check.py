"""``check``: whether a design meets its rules."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from faulttree.analysis.core.propagation import Propagation
from faulttree.analysis.core.results import Result
from faulttree.analysis.core.solving import Solution, Wanted, smallest_cut_set
from faulttree.analysis.core.spofs import find_spofs
from faulttree.analysis.core.study import Duration, Study, budget_of
from faulttree.errors import InputError, listing
from faulttree.model.model import Model

# 0.1 × 0.1 must meet a limit of 0.01, though in binary it is larger by one unit of rounding.
_ROUNDING = 1 + 1e-15


@dataclass(frozen=True)
class RuleOutcome:
    """One rule on one top event."""

    top: str
    rule: str
    passed: bool
    reason: str


@dataclass(frozen=True)
class Check(Result):
    """The outcome of each rule for each top event."""

    passed: bool
    rules: tuple[RuleOutcome, ...]

    def __bool__(self) -> bool:
        return self.passed


def check(
    model: Model,
    *,
    top: str | None = None,
    time: Duration | None = None,
    no_spof: bool = False,
    allow: Collection[str] = (),
    max_probability: float | None = None,
    min_order: int | None = None,
    time_limit: Duration | None = None,
    memory_limit: str | int | None = None,
) -> Check:
    """Apply the rules to ``top``, or to every top event. ``allow`` names accepted SPOFs."""
    allow = [allow] if isinstance(allow, str) else allow
    if allow and not no_spof and min_order is None:
        raise InputError("--allow is an exception to a rule", hint="add --no-spof or --min-order N")
    if min_order is not None and min_order < 1:
        raise InputError(f"the minimum order must be at least 1, but is {min_order}")
    if max_probability is not None and not 0 <= max_probability <= 1:
        raise InputError(f"the maximum probability {max_probability} lies outside 0 to 1")

    def outcomes(study: Study) -> Iterator[tuple[str, tuple[bool, str]]]:
        if no_spof:
            yield "no-spof", _no_spof(study, allow)
        if max_probability is not None:
            yield "max-probability", _max_probability(study, max_probability)
        if min_order is not None:
            yield "min-order", _min_order(study, min_order, allow)

    rules = []
    for name in model.tops if top is None else [top]:
        study = Study(model, name, time, budget_of(time_limit, memory_limit))
        rules += [RuleOutcome(name, rule, *outcome) for rule, outcome in outcomes(study)]
    return Check(all(rule.passed for rule in rules), tuple(rules))


def _no_spof(study: Study, allow: Collection[str]) -> tuple[bool, str]:
    if Propagation(study.circuit).idle[-1]:
        return False, "the top event occurs without any failure"
    spofs = find_spofs(study.circuit)
    found = [s.event + (" (hidden)" if s.hidden else "") for s in spofs if s.event not in allow]
    if found:
        return False, f"single points of failure: {listing(found, 20)}"
    accepted = f" but the allowed {listing(spof.event for spof in spofs)}" if spofs else ""
    return True, f"no single point of failure{accepted}"


def _max_probability(study: Study, limit: float) -> tuple[bool, str]:
    study.need_probabilities("--max-probability")
    study.check_laws()
    found = Solution(study, Wanted()).probability()
    if found.lower is None or found.upper is None:
        reason = " ".join(study.ignored(study.time))
        return False, f"the probability {found.value:.6g} could be too low. {reason}"
    span = f"{found.lower:.10g}"
    if found.kind != "exact":
        span = f"between {found.lower:.6g} and {found.upper:.6g}"
    if found.upper <= limit * _ROUNDING:
        return True, f"the probability is {span}, within {limit:.10g}"
    verb = "exceeds" if found.lower > limit else "may exceed"
    return False, f"the probability is {span}, which {verb} {limit:.10g}"


def _min_order(study: Study, order: int, allow: Collection[str]) -> tuple[bool, str]:
    if Propagation(study.circuit).idle[-1]:
        return False, "the top event occurs without any failure"
    # An accepted SPOF is in no other minimal cut set, so with it working the others remain.
    accepted = {spof.event: "working" for spof in find_spofs(study.circuit) if spof.event in allow}
    if accepted:
        study = Study(study.model.set(accepted), study.top, study.time, study.budget)
    smallest = smallest_cut_set(study, order - 1) if order > 1 else None
    if smallest is None:
        return (
            True,
            f"every cut set{' but the allowed' if accepted else ''} has {order} or more events",
        )
    names = listing(sorted(smallest), 20)
    return False, f"the cut set {{{names}}} has order {len(smallest)}, below {order}"
