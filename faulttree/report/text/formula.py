"""``formula`` on a terminal."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from faulttree.report import terminal
from faulttree.report.terminal import bold, paragraph

if TYPE_CHECKING:
    from faulttree.analysis.formula.formula import Formulas


_FORMULAS = {
    "boolean": "Boolean",
    "exact": "exact",
    "leading_terms": "leading terms",
    "rare_event": "rare-event",
    "gate_by_gate": "gate-by-gate",
    "reliability": "R(t)",
    "mttf": "MTTF",
}


def formulas(result: Formulas, as_latex: bool) -> Iterator[str]:
    shown = {name: title for name, title in _FORMULAS.items() if getattr(result, name) is not None}
    if result.leading_terms == result.exact:
        shown.pop("leading_terms", None)
    if as_latex:
        yield r"\begin{align*}"
        for index, (name, title) in enumerate(shown.items(), 1):
            dots = r" + \dots" if name == "leading_terms" else ""
            end = r" \\" if index < len(shown) else ""
            yield rf"  \text{{{title}}} &= {result.latex[name]}{dots}{end}"
        yield r"\end{align*}"
        return
    yield bold(f"Top event: {result.top}")
    for name, title in shown.items():
        text = re.sub(r"Symbol\('(\w+)'\)", r"\1", getattr(result, name))
        yield from paragraph(
            text + " + ..." * (name == "leading_terms"), f"  {title:<15}", " " * 17
        )
    yield from terminal.assumptions(result.assumptions)
