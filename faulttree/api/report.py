"""``report``: joins the analyses, their views and the writing of the file."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Mapping

import faulttree
from faulttree.analysis.core.study import Duration, Study, budget_of
from faulttree.formats.ft.writer import write_ft
from faulttree.model.model import Model
from faulttree.report.files import ending_of, write_file


def html_report(
    model: Model,
    path: str | os.PathLike[str] | None = None,
    *,
    top: str | None = None,
    time: Duration | None = None,
    limit: int = 200,
    time_limit: Duration | None = None,
    memory_limit: str | int | None = None,
    measure: str | None = None,
) -> str:
    """The report as one HTML page, also written to ``path`` if one is given."""
    study = Study(model, top, time, budget_of(time_limit, memory_limit), measure)
    return publish(study, path, limit, {})


def publish(
    study: Study, path: str | os.PathLike[str] | None, limit: int, files: Mapping[str, bytes]
) -> str:
    """``files`` holds the inputs by name, whose hashes the report gives beside the model's."""
    from faulttree.analysis.report import dossier
    from faulttree.report.html.page import page

    if path is not None:
        ending_of(path, ["html", "htm"])
    # As .ft, the model is the same text whatever its files' format, layout and comments.
    contents = {
        "the model": write_ft(study.contents.fixed_as_asked(None, None), []).encode(),
        **files,
    }
    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in contents.items()}
    text = page(dossier(study, limit), hashes, faulttree.__version__)
    if path is not None:
        write_file(path, text, study.contents.definitions.files)
    return text
