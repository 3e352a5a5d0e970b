"""``verify`` on a terminal."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from faulttree.report import words
from faulttree.report.terminal import alarm, good, paragraph

if TYPE_CHECKING:
    from faulttree.analysis.verify.verify import Verification


def verification(result: Verification) -> Iterator[str]:
    sets = f"{words.plural(result.cut_set_count, 'minimal cut set')} of {result.top}"
    if result.verified:
        yield f"{good('Verified')} by a SAT solver: the {sets}."
        yield "Each causes the top event, each is minimal, and none is missing."
    else:
        yield f"{alarm('Not verified')}: the {sets}."
        for problem in result.problems:
            yield from paragraph(problem, "  ", "    ")
