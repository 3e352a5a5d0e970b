"""``faulttree sequences``."""

from __future__ import annotations

import os
from typing import Any

import click

from faulttree.analysis.sequences.results import PlantImportance
from faulttree.analysis.sequences.sequences import METHODS, sequences
from faulttree.cli import options, output
from faulttree.engine.executors import cluster
from faulttree.report import csv_view
from faulttree.report.text import sequences as view

_COLUMNS = (
    "file",
    "event_tree",
    "name",
    "end_state",
    "probability",
    "frequency_per_year",
    "exact_frequency_per_year",
    "share",
    "kind",
    "cut_set_count",
)


@click.command("sequences")
@options.files
@click.option("--together", is_flag=True, help="Take the files as one model, not one by one.")
@options.model
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default="exact",
    help="With a sum over cut sets, the exact figure stands beside it [default: exact].",
)
@click.option("--cutoff", type=float, metavar="F", help="Count the cut sets of at least F a year.")
@click.option("--max-order", type=int, metavar="N", help="Count the cut sets of up to N failures.")
@click.option("--importance", is_flag=True, help="Rank the events over all files, by name.")
@click.option(
    "--limit", type=click.IntRange(0), default=20, metavar="N", help="Rows to show [default: 20]."
)
@options.as_csv
@options.workers
@options.limits
def command(
    files: tuple[str, ...],
    together: bool,
    limit: int,
    as_json: bool,
    as_csv: bool,
    scheduler: str | None,
    **chosen: Any,
) -> None:
    """How often does each accident sequence occur?

    The files are solved one by one, each within the limits, and added up. --top keeps one end
    state. With --importance, --csv gives the events.

    \b
    Examples:
      faulttree sequences examples/tank_overfill.ft --importance
      faulttree sequences examples/tank_overfill.ft --method mcub --cutoff 1e-6
    """
    options.one_format(as_json, as_csv)
    if len({os.path.realpath(file) for file in files}) < len(files) and not together:
        raise click.UsageError("a file is given twice, and would count twice")
    groups = [files] if together else [(file,) for file in files]
    models = dict(zip((own[0] for own in groups), options.read_models(groups, chosen), strict=True))
    with cluster(scheduler) as executor:
        result = sequences(models, executor=executor, **chosen)
    if as_csv and chosen["importance"]:
        output.emit(csv_view.records(PlantImportance, result.importance))
    elif as_csv:
        rows = ([getattr(row, column) for column in _COLUMNS] for row in result.sequences)
        output.emit(csv_view.table(_COLUMNS, rows))
    else:
        output.show(result, as_json, lambda: view.sequences(result, limit))
