"""``faulttree explain``."""

from __future__ import annotations

from typing import Any

import click

from faulttree.analysis.explanation import explain
from faulttree.cli import options, output
from faulttree.report import reasoning_text


@click.command("explain")
@click.argument("file", type=options.FILE)
@click.argument("event", required=False)
@options.model
@click.option("--limit", type=int, metavar="N", help="Paths, derivations and cut sets to show.")
@options.limits
def command(file: str, event: str | None, as_json: bool, **chosen: Any) -> None:
    """Why is this a single point of failure? How does the tree reduce?

    \b
    Examples:
      faulttree explain examples/ad_service.ft ac
      faulttree explain examples/ad_service.ft
    """
    model = options.read_model([file], chosen)
    result = explain(model, event, **chosen)
    output.show(result, as_json, lambda: reasoning_text.explanation(result, model.labels))
