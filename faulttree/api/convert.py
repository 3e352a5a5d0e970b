"""``convert``: joins the writers of the formats to the safe writing of files."""

from __future__ import annotations

import os
from importlib import import_module

from faulttree.analysis.core.study import Duration
from faulttree.errors import InputError, Notice
from faulttree.model.logic.formulas import Reference
from faulttree.model.model import Model, contents_of
from faulttree.model.values import units
from faulttree.report.files import ending_of, write_file

FORMATS = {"ft": "ft", "xml": "openpsa", "dft": "galileo"}
"""The format of each ending."""


def convert(
    model: Model,
    path: str | os.PathLike[str],
    *,
    top: str | None = None,
    time: Duration | None = None,
) -> tuple[str, ...]:
    """Write a model in the format of the path's ending. ``time`` becomes its mission.

    Returns a warning for each construct that had to be written as something equivalent.
    """
    name = FORMATS[ending_of(path, FORMATS)]
    writer = getattr(import_module(f"faulttree.formats.{name}.writer"), f"write_{name}")
    own = contents_of(model).declared
    for spare in (spare for standby in own.standbys for spare in standby.args[1:]):
        if isinstance(spare, Reference) and spare.name in own.forced:
            raise InputError(
                f"a file cannot say that the spare '{spare.name}' is set to a state",
                hint="leave out that --set",
            )
    notices: list[Notice] = []
    text = writer(
        contents_of(model).fixed_as_asked(top, None if time is None else units.hours(time)), notices
    )
    write_file(path, text, contents_of(model).definitions.files)
    return tuple(map(str, notices))
