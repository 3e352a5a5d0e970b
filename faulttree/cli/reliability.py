"""``faulttree reliability``."""

from __future__ import annotations

from dataclasses import astuple, replace
from typing import Any

import click

from faulttree.cli import options, output
from faulttree.report import csv_view
from faulttree.report.text import reliability as view


@click.command("reliability")
@options.files
@options.model
@click.option("--points", type=int, metavar="N", help="Give a curve at N times from 0 to --time.")
@click.option(
    "--compare", metavar="NAME", multiple=True, help="Add a gate or event. May be repeated."
)
@click.option("--with-repair", is_flag=True, help="Repair parts until the first failure: MTTDL.")
@options.as_csv
@options.plot
@options.limits
def command(
    files: tuple[str, ...], as_json: bool, as_csv: bool, plot: str | None, **chosen: Any
) -> None:
    """How long until it first fails?

    Repair is left out unless --with-repair is given.

    --csv and --plot give a curve of 101 points unless --points says otherwise. Without a time,
    it ends at three times the MTTF.

    \b
    Examples:
      faulttree reliability examples/disks.ft --time 3y
      faulttree reliability examples/disks.ft --compare disk1 --plot disks.svg
    """
    from faulttree.analysis.reliability import reliability  # Help and completion do without NumPy.

    options.one_format(as_json, as_csv)
    listed = chosen["points"] is not None
    if not listed and (as_csv or plot):
        chosen["points"] = 101
    model = options.read_model(files, chosen)
    result = reliability(model, **chosen)
    if plot:
        output.save_plot(plot, result, model)
    if as_csv:
        header = ["top", "time_hours", "reliability", "unreliability", "hazard_per_hour"]
        rows = ((s.top, *astuple(point)) for s in (result, *result.compared) for point in s.curve)
        output.emit(csv_view.table(header, rows))
    else:
        shown = result if listed else replace(result, curve=())
        output.show(result, as_json, lambda: view.reliability(shown))
