"""Reads the commonest definitions of a large file by patterns, without making elements of them.

Each run of them is replaced by one element. The XML parser and the reader then see where it
stands. Anything odd makes the reader start again without this, so that it words the errors.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from faulttree.errors import InputError, Location, Source
from faulttree.formats.openpsa.names import Names
from faulttree.formats.xml_tree import Element
from faulttree.model.declarations import Attribute, Event, Gate
from faulttree.model.logic import formulas
from faulttree.model.logic.formulas import Connective, Reference
from faulttree.model.values import expressions

_GAP = r"[ \t\n]*+"
_NAME = r'name="([\w-]++)"'
_LABEL = rf"(?:<label>([\w .,:;()/-]*+)</label>{_GAP})?"
_INPUT = re.compile(rf"<([a-z-]++) {_NAME}")
_DEFINITION = re.compile(
    rf"<define-(?:gate {_NAME}>{_GAP}{_LABEL}"
    rf'<(and|or|atleast(?= ))(?:(?<=t) min="([0-9]{{1,6}})")?>'
    rf'((?:{_GAP}<(?:event|gate|basic-event) name="[\w-]++" ?/>)+){_GAP}</\3>{_GAP}</define-gate>'
    rf"|basic-event {_NAME}>{_GAP}{_LABEL}"
    rf'<float value="([0-9]++(?:\.[0-9]++)?(?:[eE][-+]?[0-9]++)?)" ?/>{_GAP}</define-basic-event>)'
    rf"{_GAP}",
    re.ASCII,
)


class Runs:
    TAG = "run-of-plain-definitions"

    def __init__(self, sources: Sequence[Source]) -> None:
        words = ("private", "<![", "<!DOCTYPE", "include", self.TAG)
        if any(word in source.text for source in sources for word in words):
            raise InputError("a name or a text could mean something else")
        self._runs: list[list[tuple[re.Match[str], Location]]] = []

    def taken_from(self, source: Source) -> str:
        """The text that is left for the parser, on the same lines."""
        text, parts, runs = source.text, list[str](), self._runs
        line, line_start, counted, end, kept = 1, 0, 0, -1, 0

        def close_run() -> None:
            lines = text.count("\n", kept, end)
            after = end - text.rfind("\n", kept, end) - 1 if lines else end - kept - len(parts[-1])
            parts.append("\n" * lines + " " * after)

        for match in _DEFINITION.finditer(text):
            start = match.start()
            if start != end:
                if end >= 0:
                    close_run()
                parts += text[max(end, 0) : start], f'<{self.TAG} number="{len(runs)}"/>'
                runs.append([])
                kept = start
            if more := text.count("\n", counted, start):
                line, line_start = line + more, text.rfind("\n", counted, start) + 1
            counted, end = start, match.end()
            runs[-1].append(
                (match, Location(source, line, start - line_start + 1, 12 if match[1] else 19))
            )
        if end >= 0:
            close_run()
        return "".join([*parts, text[max(end, 0) :]])

    def define(self, element: Element, scope: str, names: Names) -> None:
        run = self._runs[int(element.get("number"))]
        for kind, group in (("gate", 1), ("basic-event", 6)):
            names.define_plain(
                kind, [name for match, _ in run if (name := match[group])], element, scope
            )

    def declared(self, element: Element, names: Names) -> Iterator[Event | Gate]:
        known: dict[str, tuple[Attribute, ...]] = {}
        public = names.public_names
        for match, at in self._runs[int(element.get("number"))]:
            gate, label, op, k, inputs, event, event_label, value = match.groups()
            if event:
                if value not in known:
                    known[value] = (
                        Attribute("probability", expressions.number(value, "", at), at),
                    )
                yield Event(
                    event, known[value], " ".join(event_label.split()) if event_label else "", at
                )
                continue
            try:
                args = tuple(
                    [Reference(public[kind][name], at) for kind, name in _INPUT.findall(inputs)]
                )
            except KeyError:
                raise InputError("an input is not defined here", at) from None
            if op == "atleast":
                formula = formulas.connective(op, args, int(k or 0), at)
            else:
                formula = Connective(op, args, 0, 1, at)
            yield Gate(gate, formula, " ".join(label.split()) if label else "", at)
