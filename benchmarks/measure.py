"""Timing of whole processes, and Markdown tables. The benchmarks share these."""

from __future__ import annotations

import json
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
    output: str
    finished: bool = True

    @property
    def json(self) -> Any:
        return json.loads(self.output)


def run(*command: object, until: str = "", limit: float = 600) -> Run:
    """Runs a command to its end, or until a line of its standard error holds ``until``."""
    with tempfile.TemporaryFile("w+") as out:
        start = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)),
            stdout=out,
            stderr=subprocess.PIPE,
            text=True,
        )
        assert process.stderr
        timer = threading.Timer(limit, process.kill)
        timer.start()
        reached = any(until and until in line for line in process.stderr)
        if reached:
            process.kill()
        status = process.wait()
        seconds = time.perf_counter() - start
        timer.cancel()
        out.seek(0)
        return Run(seconds, out.read(), reached or status == 0)


def megabytes(*args: object, program: str = FAULTTREE) -> int:
    """The peak memory of faulttree. A child's starts at its parent's size, hence a go-between."""
    script = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    return round(int(run(sys.executable, "-c", script, program, *args).output) / 1024)


def best(*measures: Callable[[], Run], seconds: float = 5) -> list[Run]:
    """The fastest run of each: of up to 15, as many as start within its ``seconds``.

    They take turns, so that a slow spell of the machine hits all alike.
    """
    runs: list[list[Run]] = [[] for _ in measures]
    for _ in range(15):
        for measure, own in zip(measures, runs, strict=True):
            if sum(found.seconds for found in own) < seconds:
                own.append(measure())
    return [min(own) for own in runs]


def faulttree(*args: object) -> Callable[[], Run]:
    def measure() -> Run:
        found = run(FAULTTREE, *args)
        if not found.finished:
            raise SystemExit(f"failed: faulttree {' '.join(map(str, args))}")
        return found

    return measure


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
