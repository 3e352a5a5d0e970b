"""A line on the terminal that says what long work is doing."""

from __future__ import annotations

import sys
import time
from typing import TYPE_CHECKING

import click

from faulttree.engine.budget import watcher

if TYPE_CHECKING:
    from rich.progress import Progress

_PATIENCE = 0.7
"""Seconds before anything is shown. Quick work never pays for loading Rich."""


class _Display:
    def __init__(self) -> None:
        self.began = time.monotonic()
        self.bar: Progress | None = None

    def __call__(self, stage: str, done: float | None = None) -> None:
        elapsed = time.monotonic() - self.began
        if elapsed < _PATIENCE:
            return
        if self.bar is None:
            from rich.console import Console
            from rich.progress import BarColumn, Progress, TextColumn

            columns = BarColumn(20), TextColumn("{task.description}", markup=False)
            console = Console(stderr=True)
            self.bar = Progress(*columns, console=console, transient=True, auto_refresh=False)
            self.bar.add_task("", total=None)
            self.bar.start()
        self.bar.update(
            self.bar.task_ids[0],
            description=f"{elapsed:.0f} s: {stage}",
            total=None if done is None else 1,
            completed=done or 0,
            refresh=True,
        )

    def close(self) -> None:
        if self.bar is not None:
            self.bar.stop()
            self.bar = None


def start() -> None:
    if sys.stderr.isatty():
        display = _Display()
        watcher.set(display)
        click.get_current_context().call_on_close(display.close)


def stop() -> None:
    """Clears the line, before results are printed."""
    if isinstance(display := watcher.get(), _Display):
        display.close()
