"""``faulttree diff``."""

from __future__ import annotations

from typing import Any

import click

from faulttree.analysis.diff.diff import diff
from faulttree.cli import options, output
from faulttree.report.text import diff as view


@click.command("diff")
@click.argument("old", type=options.FILE)
@click.argument("new", type=options.FILE)
@options.model
@options.measure
@click.option("--limit", type=int, default=10, metavar="N", help="Cut sets to list [default: 10].")
@options.limits
def command(old: str, new: str, as_json: bool, **chosen: Any) -> int:
    """What did this change do?

    Exit code 1 unless the logic and the data are proved the same.

    \b
    Example:
      git show HEAD:service.ft | faulttree diff - service.ft
    """
    before, after = options.read_models([[old], [new]], chosen)
    result = diff(before, after, **chosen)
    output.show(result, as_json, lambda: view.diff(result))
    return 0 if result.identical else 1
