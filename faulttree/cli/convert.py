"""``faulttree convert``."""

from __future__ import annotations

from typing import Any

import click

from faulttree.api.convert import FORMATS, convert
from faulttree.cli import options, output
from faulttree.formats.graphs import topologies
from faulttree.formats.loading import TOPOLOGY_ENDINGS, load
from faulttree.model.model import Model
from faulttree.report.files import ending_of


@click.command("convert")
@options.files
@options.out
@click.option("--terminals", metavar="A,B", help="Of a topology: the nodes that must be connected.")
@options.model
def command(
    files: tuple[str, ...], out: str, terminals: str | None, as_json: bool, **chosen: Any
) -> None:
    """The same model in the format of OUT's ending: .ft, .xml (Open-PSA) or .dft (Galileo).

    It also reads a topology from a CSV edge list, GraphML or GML.

    \b
    Examples:
      faulttree convert examples/ad_service.ft -o ad_service.xml
      faulttree convert examples/backbone.csv -o backbone.ft --terminals hamburg,munich
    """
    ending = ending_of(out, FORMATS)
    is_topology = len(files) == 1 and files[0].lower().endswith(TOPOLOGY_ENDINGS)
    if terminals and not is_topology:
        raise click.UsageError("--terminals goes with one .csv, .graphml or .gml file")

    def read_topology(path: str, data: str | None, ignore_unsupported: bool) -> Model:
        if data:
            raise click.UsageError("--data goes with a model: convert the topology first")
        names = [name.strip() for name in terminals.split(",")] if terminals else []
        return topologies.load_topology(path, names)

    model = options.read_model(files, chosen, read_topology if is_topology else load)
    options.warn(convert(model, out, **chosen))
    output.wrote(out, as_json, format=FORMATS[ending])
