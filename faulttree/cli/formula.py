"""``faulttree formula``."""

from __future__ import annotations

from typing import Any

import click

from faulttree.cli import options, output
from faulttree.report.text import formula as view


@click.command("formula")
@options.files
@options.model
@click.option("--latex", is_flag=True, help="Print the formulas as LaTeX.")
@click.option("--symbols", is_flag=True, help="Use one symbol an event, not the parameters.")
@click.option(
    "--only",
    metavar="NAME",
    help="Give one formula: boolean, exact, rare-event, gate-by-gate or reliability.",
)
@options.limits
def command(files: tuple[str, ...], as_json: bool, latex: bool, **chosen: Any) -> None:
    """The result as a formula.

    It gives up after 2 s, unless --time-limit allows more.

    \b
    Examples:
      faulttree formula examples/ad_service.ft
      faulttree formula examples/ad_service.ft --top servers_down --symbols --latex
    """
    from faulttree.analysis.formula.formula import formula  # Help and completion do without SymPy.

    result = formula(options.read_model(files, chosen), **chosen)
    output.show(result, as_json, lambda: view.formulas(result, latex))
