"""``faulttree report``."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from faulttree.analysis.core.study import Study, budget_of
from faulttree.api.report import publish
from faulttree.cli import options, output
from faulttree.model.model import contents_of


@click.command("report")
@options.files
@options.out
@options.model
@options.measure
@click.option(
    "--limit", type=int, default=200, metavar="N", help="Cut sets to list [default: 200]."
)
@options.limits
def command(files: tuple[str, ...], out: str, as_json: bool, limit: int, **chosen: Any) -> None:
    """A report to hand on: one HTML file that works offline.

    \b
    Example:
      faulttree report examples/ad_service.ft -o report.html
    """
    model = options.read_model(files, chosen)
    budget = budget_of(chosen["time_limit"], chosen["memory_limit"])
    inputs = [path for path in map(Path, contents_of(model).definitions.files) if path.is_file()]
    names = [path.name for path in inputs]
    contents = {
        p.name if names.count(p.name) == 1 else f"{p.parent.name}/{p.name}": p.read_bytes()
        for p in inputs
    }
    publish(
        Study(model, chosen["top"], chosen["time"], budget, chosen["measure"]), out, limit, contents
    )
    output.wrote(out, as_json)
