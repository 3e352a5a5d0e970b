"""Timing of whole processes, and Markdown tables. The benchmarks share these."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

FAULTTREE = str(Path(sys.executable).with_name("faulttree"))


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str
    finished: bool = True

    @property
    def json(self) -> Any:
        return json.loads(self.output)


def run(*command: object, until: str = "", limit: float = 600, keep: bool = True) -> Run:
    """Runs a command to its end, or until a line of its standard error holds ``until``."""
    with tempfile.TemporaryFile("w+") as out:
        start = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)),
            stdout=out if keep else subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        )
        assert process.stderr
        timer = threading.Timer(limit, process.kill)
        timer.start()
        reached = any(until and until in line for line in process.stderr)
        if reached:
            os.kill(process.pid, 9)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        timer.cancel()
        process.returncode = status
        out.seek(0)
        return Run(seconds, usage.ru_maxrss / 1024, out.read(), reached or status == 0)


def best(measure: Callable[[], Run]) -> Run:
    """The fastest of up to nine runs, as many as start within three seconds."""
    runs = [measure()]
    while len(runs) < 9 and sum(found.seconds for found in runs) < 3:
        runs.append(measure())
    return min(runs)


def faulttree(*args: object) -> Run:
    found = best(lambda: run(FAULTTREE, *args))
    if not found.finished:
        raise SystemExit(f"failed: faulttree {' '.join(map(str, args))}")
    return found


def header(*titles: str) -> None:
    print()
    row(*titles)
    print("|" + "---|" * len(titles))


def row(*cells: object) -> None:
    texts = (
        f"{cell:.3g}" if isinstance(cell, float) and cell < 999 else str(cell) for cell in cells
    )
    print("| " + " | ".join(texts) + " |", flush=True)


def agree(ours: float, theirs: float, tolerance: float, what: object) -> None:
    if abs(ours - theirs) > tolerance * abs(theirs):
        raise SystemExit(f"{what}: {ours!r} differs from the peer's {theirs!r}")


def trees_in(folders: Sequence[str]) -> list[Path]:
    paths = [Path(folder) for folder in folders]
    return [tree for path in paths for tree in (sorted(path.glob("*.xml")) or [path])]
