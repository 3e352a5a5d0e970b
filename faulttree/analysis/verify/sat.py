"""PyEDA's SAT solver, run in a process of its own.

PyEDA 0.29 calls Python's allocator without the interpreter's lock. That crashes Python 3.12 and
later, and is unsafe beside threads in any version, unless the allocator is plain ``malloc``, which
only a new process can choose. A process can also be stopped in the middle of a query.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress

from faulttree.errors import LimitError
from faulttree.model.logic import export

Clause = tuple[int, ...]
Solution = Sequence[int] | None
Solve = Callable[[int, list[Clause]], Solution]
"""Given the number of variables and the clauses, each variable's sign in a solution, or None."""


@contextmanager
def solver(check: Callable[[], None]) -> Iterator[Solve]:
    """``check`` is called while a query runs, and raises to stop it."""
    export.pyeda("picosat")  # If it is missing, this says how to get it.
    path = os.pathsep.join(map(os.path.abspath, sys.path))
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONMALLOC": "malloc", "PYTHONPATH": path},
    )

    def ask(variables: int, clauses: list[Clause]) -> Solution:
        assert process.stdin and process.stdout
        try:
            pickle.dump((variables, clauses), process.stdin)
            process.stdin.flush()
            solution: Solution = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise LimitError(
                "the SAT solver ended without an answer, perhaps for want of memory",
                hint="verify parts of the tree with --top",
            ) from None
        return solution

    def solve(variables: int, clauses: list[Clause]) -> Solution:
        answer = pool.submit(ask, variables, clauses)
        check()
        while wait([answer], 0.1).not_done:
            check()
        return answer.result()

    pool = ThreadPoolExecutor(1)
    try:
        yield solve
    finally:
        process.kill()
        pool.shutdown()
        with suppress(OSError):  # A query that was cut short cannot be flushed.
            process.communicate()


def _serve() -> None:
    picosat = export.pyeda("picosat")
    while True:
        pickle.dump(picosat.satisfy_one(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    _serve()
