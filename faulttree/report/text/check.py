"""``check`` on a terminal."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from faulttree.report.terminal import alarm, good, paragraph

if TYPE_CHECKING:
    from faulttree.analysis.check.check import Check


def check(name: str, result: Check) -> Iterator[str]:
    if not result.rules:
        yield f"{good('ok')}    {name}: valid"
    for rule in result.rules:
        verdict = good("ok") + "  " if rule.passed else alarm("FAIL")
        yield from paragraph(
            f"{name}: {rule.top}: {rule.rule}: {rule.reason}", verdict + "  ", " " * 6
        )
    for note in result.notes:
        yield from paragraph(f"{name}: {note}", "note  ", " " * 6)
