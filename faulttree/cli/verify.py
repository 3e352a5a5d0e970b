"""``faulttree verify``."""

from __future__ import annotations

from typing import Any

import click

from faulttree.analysis.verify.verify import verify
from faulttree.cli import options, output
from faulttree.report.text import verify as view


@click.command("verify")
@options.files
@options.model
@options.limits
def command(files: tuple[str, ...], as_json: bool, **chosen: Any) -> int:
    """Does an independent SAT proof confirm the cut sets?

    It works up to 50,000 cut sets and needs the extra "logic". Exit code 1 if the proof fails.

    \b
    Example:
      faulttree verify examples/ad_service.ft
    """
    result = verify(options.read_model(files, chosen), **chosen)
    output.show(result, as_json, lambda: view.verification(result))
    return 0 if result.verified else 1
