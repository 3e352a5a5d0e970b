"""Lets results show themselves in Jupyter.

A result cannot import its view, since imports point the other way. This hook looks the view up
only when a notebook asks for it.
"""

from importlib import import_module
from typing import Any


def notebook_view(name: str, subject: object) -> Any:
    return getattr(import_module("faulttree.report.notebook"), name)(subject)


class Result:
    def _repr_html_(self) -> str:
        return str(notebook_view("result_html", self))
