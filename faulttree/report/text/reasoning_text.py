"""``explain``, ``formula`` and ``importance`` on a terminal."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from faulttree.errors import listing
from faulttree.report import terminal, verdicts, words
from faulttree.report.terminal import alarm, bold, labelled, paragraph, table
from faulttree.report.text import overview_text

if TYPE_CHECKING:
    from faulttree.analysis.explain.explain import Explanation
    from faulttree.analysis.formula.formula import Formulas
    from faulttree.analysis.importance import Importance

_LONGEST_EXPRESSION = 400

_FORMULAS = {
    "boolean": "Boolean",
    "exact": "exact",
    "leading_terms": "leading terms",
    "rare_event": "rare-event",
    "gate_by_gate": "gate-by-gate",
    "reliability": "R(t)",
    "mttf": "MTTF",
}


def explanation(result: Explanation, labels: Mapping[str, str]) -> Iterator[str]:
    more = result.cut_set_count - len(result.cut_sets)
    if result.event is None:
        yield from _reduced_tree(result, labels)
    elif result.spof:
        yield from _spof(result, labelled(result.event, labels))
    else:
        yield bold(
            f"{labelled(result.event, labels)} is no single point of failure of {result.top}."
        )
        if result.cut_set_count:
            count = words.plural(result.cut_set_count, "minimal cut set")
            yield f"It is in {count}{'; the smallest' if more else ''}:"
            yield from overview_text.cut_set_table(result.cut_sets)
    for found in result.routes:
        yield from (
            "",
            *paragraph(
                f"In the network {found.network} ({found.gate}) it takes down "
                f"{listing(found.takes_down)}."
            ),
        )
        if found.cut:
            yield (
                "  It cuts every route, such as:"
                if found.remaining is None
                else "  It cuts routes such as:"
            )
        for route in found.cut:
            yield from paragraph(verdicts.route(route), "    ", "        ")
        if found.remaining:
            yield "  One that remains:"
            yield from paragraph(verdicts.route(found.remaining), "    ", "        ")
    for note in result.notes:
        yield from ("", *paragraph(note))


def _reduced_tree(result: Explanation, labels: Mapping[str, str]) -> Iterator[str]:
    if not result.cut_set_count:
        yield f"{labelled(result.top, labels)} never occurs: it has no cut set."
        return
    yield bold(f"{labelled(result.top, labels)} reduces to one OR over its minimal cut sets:")
    yield from table(
        (
            "∨" if index else " ",
            words.shortened(" ∧ ".join(found.events) or "true", _LONGEST_EXPRESSION),
            "" if found.probability is None else words.number(found.probability),
        )
        for index, found in enumerate(result.cut_sets)
    )
    if more := result.cut_set_count - len(result.cut_sets):
        yield f"  ∨  ... {words.count(more)} more; 'faulttree cutsets' lists them"


def _spof(result: Explanation, name: str) -> Iterator[str]:
    kind = "hidden" if result.hidden else "visible"
    yield (alarm if result.hidden else bold)(f"{name} is a {kind} single point of failure.")
    if result.defeats:
        yield from paragraph(f"It defeats the redundancy of {listing(result.defeats)}.")
    yield ""
    yield f"On its own it reaches {result.top} by {words.plural(result.path_count, 'path')}:"
    for path in result.paths:
        yield from paragraph(verdicts.route(path), "  ", "      ")
    if more := result.path_count - len(result.paths):
        yield f"  ... and {words.count(more)} more"
    for derivation in result.derivations:
        yield from ("", bold(f"In {derivation.gate}:"))
        room = max(len(step.law) for step in derivation.steps)
        for index, step in enumerate(derivation.steps):
            head = f"  {step.law:<{room}}  {'=' if index else ' '} "
            text = words.shortened(step.expression, _LONGEST_EXPRESSION)
            yield from paragraph(text, head, " " * len(head))
        for letter, meaning in derivation.where[:8]:
            yield f"  where {letter} = {words.shortened(meaning, 85)}"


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


def importance(result: Importance, limit: int) -> Iterator[str]:
    probability = result.probability
    yield (
        bold(f"Top event: {result.top}")
        + f", probability {words.number(probability.value)} ({words.kind(probability.kind)})"
    )
    yield ""
    shown = result.events[:limit]
    header = (
        "event",
        "probability",
        "Birnbaum",
        "criticality",
        "Fussell-Vesely",
        "diagnostic",
        "RAW",
        "RRW",
    )
    rows = [
        (
            row.event,
            *(words.number(value, 4) for value in (row.probability, row.birnbaum, row.criticality)),
            "≤" * (row.fussell_vesely_kind != "exact") + words.number(row.fussell_vesely, 4),
            words.number(row.diagnostic, 4),
            words.ratio(row.raw),
            words.ratio(row.rrw),
        )
        for row in shown
    ]
    yield from table([tuple(map(bold, header)), *rows], "")
    if more := len(result.events) - len(shown):
        yield f"... and {more:,} more; see them with --limit or --csv"
    yield ""
    yield f"Sorted by {result.sort}."
    if any(row.fussell_vesely_kind != "exact" for row in shown):
        yield "≤ marks an upper bound: the exact Fussell-Vesely value would take too long."
    yield from paragraph(" ".join(probability.assumptions), bold("Assumptions: "))
