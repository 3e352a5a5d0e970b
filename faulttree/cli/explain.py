"""``faulttree explain``."""

from __future__ import annotations

import os
from typing import Any

import click

from faulttree.analysis.explain.explain import explain
from faulttree.cli import options, output
from faulttree.report.text import explain as view


@click.command("explain")
@click.argument("names", metavar="FILE... [EVENT]", nargs=-1, required=True, type=options.FILE)
@options.model
@click.option("--limit", type=int, metavar="N", help="Paths, derivations and cut sets to show.")
@options.limits
def command(names: tuple[str, ...], as_json: bool, **chosen: Any) -> None:
    """Why does this event matter? How does the tree reduce?

    \b
    Examples:
      faulttree explain examples/ad_service.ft ac
      faulttree explain examples/ad_service.ft
    """
    *files, last = names
    is_file = not files or (os.path.isfile(last) and last.lower().endswith((".ft", ".xml", ".dft")))
    event = None if is_file else last
    model = options.read_model(names if is_file else files, chosen)
    result = explain(model, event, **chosen)
    output.show(result, as_json, lambda: view.explanation(result, model.labels))
