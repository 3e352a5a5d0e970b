"""The targets that a report is asked to judge. ``check`` and ``sla`` do the judging."""

from __future__ import annotations

from typing import NamedTuple

from faulttree.analysis.check.check import check_rules
from faulttree.analysis.core.contract import check_contract
from faulttree.analysis.core.solving import Share, exactly, with_a_diagram
from faulttree.analysis.core.study import Duration, Study
from faulttree.analysis.sla.sla import ServiceLevel, service_level
from faulttree.errors import InputError
from faulttree.model.laws.basic import DEFAULT_THETA


class Targets(NamedTuple):
    promise: float | None = None
    period: Duration | None = None
    theta: float = DEFAULT_THETA
    sil: int | None = None
    demand: str | None = None
    max_probability: float | None = None
    max_frequency: str | float | None = None


class Judgement(NamedTuple):
    rule: str
    passed: bool
    reason: str = ""
    level: ServiceLevel | None = None
    """For a promise."""


def judged(study: Study, targets: Targets) -> list[Judgement]:
    check_contract(targets.theta, targets.promise)
    if targets.period is not None and targets.promise is None:
        raise InputError("--period says for what --promise holds", hint="add --promise 99.9%")
    rules = check_rules(
        measure=None,
        sil=targets.sil,
        demand=targets.demand,
        max_probability=targets.max_probability,
        max_frequency=targets.max_frequency,
    )
    asked = study.asked
    with study.budget.share(Share.SECTION_OF_A_REPORT):
        found = [Judgement(own.rule, own.passed, own.reason) for own in rules(study)]
        study.asked = asked
        if targets.promise is not None:
            study.need_probabilities("--promise")
            with exactly(study, "--promise"):
                own = with_a_diagram(study)
                level = service_level(own, targets.theta, targets.promise, None, targets.period)
            kept = (level.periods_between_breaches or 0) >= targets.theta
            found.append(Judgement("promise", kept, level=level))
    return found
