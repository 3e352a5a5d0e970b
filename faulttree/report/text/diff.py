"""``diff`` on a terminal."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from faulttree.errors import listing
from faulttree.report import words
from faulttree.report.terminal import alarm, bold, good, paragraph, table
from faulttree.report.text.cutsets import cut_set_table

if TYPE_CHECKING:
    from faulttree.analysis.diff.diff import Diff

_SHOWN_CHANGES = 20


def diff(result: Diff) -> Iterator[str]:
    if result.identical:
        yield good("No difference in logic or data.")
    elif result.witness is None:
        yield bold("The logic is equivalent, but the data differ.")
    else:
        yield bold("The logic differs.")
        cause = (
            f"the failure of {listing(result.witness, 20)}"
            if result.witness
            else "no failure at all"
        )
        yield from paragraph(
            f"Smallest difference: {cause} brings down only the {result.witness_fails} model."
        )
    for title, names in (
        (alarm("New single points of failure"), result.new_spofs),
        (good("Removed single points of failure"), result.removed_spofs),
        ("New events", result.new_events),
        ("Removed events", result.removed_events),
    ):
        if names:
            yield from paragraph(f"{title}: {listing(names, _SHOWN_CHANGES)}")
    for adjective, change in (("new", result.new_cut_sets), ("removed", result.removed_cut_sets)):
        if change.count:
            yield words.plural(change.count, f"{adjective} cut set") + ":"
            yield from cut_set_table(change.listed)
            if more := change.count - len(change.listed):
                yield f"  ... and {words.count(more)} more"
    if result.changed_data:
        yield "Changed data:"
        yield from table((c.name, c.old, "->", c.new) for c in result.changed_data[:_SHOWN_CHANGES])
        if len(result.changed_data) > _SHOWN_CHANGES:
            yield f"  ... and {len(result.changed_data) - _SHOWN_CHANGES:,} more; --json has all"
    old, new = result.old_probability, result.new_probability
    if old and new and not result.identical:
        change_text = f", {words.change(new.value / old.value - 1)}" if old.value else ""
        kinds = " and ".join(dict.fromkeys(words.kind(p.kind) for p in (old, new)))
        values = f"{words.number(old.value)} -> {words.number(new.value)}"
        yield f"Probability: {values} ({kinds}){change_text}"
