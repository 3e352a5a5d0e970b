"""Dependency order of named things, without recursion, and the error for a cycle."""

from collections.abc import Callable, Iterable, Iterator
from typing import Protocol, TypeVar

from faulttree.errors import InputError, Location


class Mention(Protocol):
    """A name at the place where it is used."""

    @property
    def name(self) -> str: ...
    @property
    def location(self) -> Location | None: ...


T = TypeVar("T")


def reached(roots: Iterable[T], following: Callable[[T], Iterable[T]]) -> set[T]:
    """The roots and all that they lead to. There may be cycles."""
    found = set(roots)
    pending = list(found)
    while pending:
        for other in following(pending.pop()):
            if other not in found:
                found.add(other)
                pending.append(other)
    return found


def dependency_order(
    roots: Iterable[str], uses: Callable[[str], Iterable[Mention]], what: str = "cycle"
) -> list[str]:
    """All names that the roots reach, each after those that it uses."""
    done: dict[str, None] = {}
    for root in roots:
        if root in done:
            continue
        path: dict[str, Iterator[Mention]] = {root: iter(uses(root))}
        stack = [root]
        while stack:
            for mention in path[stack[-1]]:
                name = mention.name
                if name in path:
                    loop = [*stack[stack.index(name) :], name]
                    if len(loop) > 14:
                        loop[7:-6] = [f"... {len(loop) - 13:,} more ..."]
                    raise InputError(f"{what}: {' -> '.join(loop)}", mention.location)
                if name not in done:
                    if not (used := uses(name)):
                        done[name] = None
                        continue
                    path[name] = iter(used)
                    stack.append(name)
                    break
            else:
                del path[stack[-1]]
                done[stack.pop()] = None
    return list(done)
