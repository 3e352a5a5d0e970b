"""``faulttree importance``."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import click

from faulttree.analysis.importance.groups import GROUPINGS, GroupImportance
from faulttree.analysis.importance.importance import SORT_KEYS, EventImportance, importance
from faulttree.cli import options, output
from faulttree.report import csv_view
from faulttree.report.text import importance as view


@click.command("importance")
@options.files
@options.model
@options.measure
@options.as_csv
@click.option(
    "--sort",
    default="criticality",
    metavar="MEASURE",
    help=f"One of {', '.join(SORT_KEYS)} [default: criticality].",
)
@click.option(
    "--limit",
    type=click.IntRange(min=0),
    metavar="N",
    help="Events to list [default: 20, in JSON and CSV all].",
)
@click.option("--by", type=click.Choice(GROUPINGS), help="Rank groups of events, each as a whole.")
@options.limits
def command(
    files: tuple[str, ...], as_json: bool, as_csv: bool, limit: int | None, **chosen: Any
) -> None:
    """What should be fixed first?

    \b
    Examples:
      faulttree importance examples/ad_service.ft --sort raw
      faulttree importance examples/ad_service.ft --set isp1=failed --csv
    """
    options.one_format(as_json, as_csv)
    result = importance(options.read_model(files, chosen), **chosen)
    listed = replace(result, events=result.events[:limit], groups=result.groups[:limit])
    if mean := result.on_average:
        listed = replace(listed, on_average=replace(mean, events=mean.events[:limit]))
        if as_csv:
            warning = "these are the values at the last instant; --measure mean gives the means"
            options.warn([f"faulttree: warning: the curve rises and falls, and {warning}"])
    if as_csv and result.by:
        output.emit(csv_view.records(GroupImportance, listed.groups))
    elif as_csv:
        output.emit(csv_view.records(EventImportance, listed.events))
    else:
        shown = 20 if limit is None else limit
        output.show(listed, as_json, lambda: view.importance(result, shown))
