"""Lets models and results show themselves in a notebook without knowing their views."""

from collections.abc import Callable

view: Callable[[str, object], str]
"""Takes the name of a view and its subject. The package's ``__init__`` supplies it."""
