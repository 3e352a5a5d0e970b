"""Lets models and results show themselves in a notebook without knowing their views."""

from collections.abc import Callable
from typing import Any

view: Callable[[str, object], Any]
"""Takes the name of a view and its subject. The package's ``__init__`` supplies it."""
