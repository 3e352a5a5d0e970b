"""``faulttree fit``."""

from __future__ import annotations

from typing import Any

import click

from faulttree.analysis.fit.fit import warnings_of
from faulttree.api.fit import fit
from faulttree.cli import options, output
from faulttree.report.text import fit as view


@click.command("fit")
@click.argument("file", metavar="CSV", type=options.FILE)
@click.option("--name", metavar="NAME", help="The event's name [default: that of the file].")
@click.option("--unit", metavar="UNIT", help="The unit of a column whose title names none.")
@options.confidence(0.95)
@click.option("--period", metavar="DURATION", help="The time a log covers, or a contract period.")
@click.option("--from", "start", metavar="DATE", help="When the service time of a log starts.")
@click.option("--to", "end", metavar="DATE", help="When it ends.")
@click.option("--exclude-planned", is_flag=True, help="Leave out planned outages.")
@click.option(
    "--guarantee", type=options.PROBABILITY, metavar="G", help="The level to find theta for."
)
@click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="How to read 01/02/2025.")
@options.as_json
def command(file: str, as_json: bool, **chosen: Any) -> None:
    """Which rate or theta does the field data give?

    \b
    The column titles tell what the table holds:
      survivor counts   time (years), survivors
      an outage log     start, end or duration (h); optionally factor, planned
      contract periods  availability, or downtime

    \b
    Examples:
      faulttree fit examples/disk_survivors.csv
      faulttree fit examples/fibre_outages.csv --period 1y --exclude-planned
      faulttree fit examples/line_quarters.csv --guarantee 99.7%
    """
    result = fit(file, **chosen)
    options.warn(warnings_of(result))
    output.show(result, as_json, lambda: view.fit(result))
