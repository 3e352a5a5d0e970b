"""``plot``: the chart that belongs to a result."""

from __future__ import annotations

import os
from collections.abc import Iterable

from faulttree.errors import InputError
from faulttree.report.files import ending_of, write_file

ENDINGS = ("svg", "png")


def save_chart(result: object, path: str | os.PathLike[str], inputs: Iterable[str] = ()) -> None:
    ending = ending_of(path, ENDINGS)
    from faulttree.report import plots

    draw = getattr(plots, type(result).__name__.lower(), None)
    holder = getattr(result, "mission", result)
    if draw is None or holder is None or getattr(holder, "curve", None) == ():
        raise InputError(
            "this result has no plot",
            hint="plot a simulation, an uncertainty, a fit of lifetimes, "
            "or analyze or reliability with points=101",
        )
    write_file(path, draw(result, ending), inputs)


def plot(result: object, path: str | os.PathLike[str]) -> None:
    """Write the chart of ``--plot`` to a file whose name ends in .svg or .png."""
    save_chart(result, path)
