"""Runs the kernel on threads with room for its recursion, while the caller stays interruptible."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from faulttree.engine.budget import Budget
from faulttree.engine.diagrams.kernel import OutOfMemory

T = TypeVar("T")

_BASE_STACK = 16 << 20
_STACK_PER_VARIABLE = 1024
_LEAST_PER_VARIABLE = 256
_MOST_ON_WINDOWS = 255 << 20
_starting = threading.Lock()


if TYPE_CHECKING or sys.version_info >= (3, 12):
    from functools import cached_property as cached_property
else:

    class cached_property:
        """That of Python 3.11 has one lock for all instances, so threads would take turns."""

        def __init__(self, compute: Callable[[Any], Any]) -> None:
            self.compute = compute

        def __get__(self, instance: Any, owner: type | None = None) -> Any:
            if instance is None:
                return self
            return vars(instance).setdefault(self.compute.__name__, self.compute(instance))


def stack_bytes(variables: int, platform: str) -> int:
    """Windows refuses a stack of 256 MB or more, so the margin is smaller there."""
    wanted = _BASE_STACK + (variables * _STACK_PER_VARIABLE & -65536)
    if platform != "win32":
        return wanted
    if variables * _LEAST_PER_VARIABLE > _MOST_ON_WINDOWS:
        raise OutOfMemory
    return min(wanted, _MOST_ON_WINDOWS)


class _Worker(threading.Thread, Generic[T]):
    def __init__(self, job: Callable[[], T]) -> None:
        # After Ctrl-C, Python must wait for the cancelled kernel: one that outlives it crashes.
        super().__init__(daemon=False)
        self.job = job
        self.results: list[T] = []
        self.errors: list[BaseException] = []
        self.finished = threading.Event()

    def run(self) -> None:
        try:
            self.results.append(self.job())
        except MemoryError:
            self.errors.append(OutOfMemory())
        except BaseException as error:
            self.errors.append(error)
        finally:
            del self.job
            self.finished.set()


def run_together(jobs: Sequence[Callable[[], T]], variables: int, budget: Budget) -> list[T]:
    """The results of jobs that run side by side on diagrams of up to so many variables."""
    workers: list[_Worker[T]] = []
    try:
        with _starting:
            previous = threading.stack_size(stack_bytes(variables, sys.platform))
            try:
                for job in jobs:
                    worker = _Worker(job)
                    worker.start()
                    workers.append(worker)
            except RuntimeError:
                raise OutOfMemory from None
            finally:
                threading.stack_size(previous)
        for worker in workers:
            while not worker.finished.wait(0.1):
                budget.report()
    except BaseException:
        budget.cancel()
        raise
    for worker in workers:
        if worker.errors:
            # Popped, so that no cycle through the traceback keeps the job's tables alive.
            raise worker.errors.pop()
    return [worker.results.pop() for worker in workers]


def run_deep(job: Callable[[], T], variables: int, budget: Budget) -> T:
    return run_together([job], variables, budget)[0]
