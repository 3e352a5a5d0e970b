"""``faulttree draw``."""

from __future__ import annotations

from typing import Any

import click

from faulttree.api.draw import draw
from faulttree.cli import options, output


@click.command("draw")
@options.files
@options.out
@options.model
@options.measure
@click.option(
    "--depth", type=int, metavar="N", help="Levels beneath the top [default: up to 3,000 boxes]."
)
@click.option("--reduced", is_flag=True, help="Draw one OR over the minimal cut sets.")
@click.option("--limit", type=int, default=20, metavar="N", help="Cut sets to draw [default: 20].")
@options.limits
def command(files: tuple[str, ...], out: str, as_json: bool, **chosen: Any) -> None:
    """The fault tree as SVG, PNG or PDF.

    \b
    Examples:
      faulttree draw examples/ad_service.ft -o tree.svg
      faulttree draw examples/ad_service.ft -o reduced.pdf --reduced
    """
    draw(options.read_model(files, chosen), out, **chosen)
    output.wrote(out, as_json)
