"""Repeated structure as it is written. Ordinary declarations hold these in place of names."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from faulttree.errors import Location, Notice
from faulttree.model.declarations import Attribute, Declaration, Template
from faulttree.model.logic.formulas import Formula
from faulttree.model.spelling import Verbatim
from faulttree.model.values.expressions import Value


class Index(NamedTuple):
    """One value, a range up to ``last``, a list, or all that are declared if ``first`` is None."""

    variable: str
    first: Value | None
    last: Value | None


class Indexed(Verbatim):
    """A name such as ``rack[z, i + 1].disk[*]``: words, each with the indices after it."""

    parts: tuple[tuple[str, tuple[Index, ...]], ...] = ()


@dataclass(frozen=True, slots=True)
class Use(Formula):
    """A call that is no function of logic. An argument's kind shows only where it is used."""

    component: str
    args: tuple[Formula | Value, ...]
    named: tuple[Attribute, ...]
    location: Location | None = field(default=None, compare=False)


@dataclass(frozen=True)
class NameList(Template):
    name: str
    first: Value
    last: Value | None
    location: Location | None


@dataclass(frozen=True)
class Component(Template):
    name: str
    arguments: tuple[str, ...]
    body: tuple[Declaration, ...]
    fails: Formula
    location: Location | None


class Instance(NamedTuple):
    component: str
    shared: dict[str, list[str]]
    """For each argument that was used as a failure, the names in it."""


@dataclass
class Structure:
    """What a model was expanded from, and what came of it."""

    statements: Sequence[Declaration]
    notices: Sequence[Notice]
    """Those of reading, which a new expansion starts from."""
    instances: dict[str, Instance] = field(default_factory=dict)
    shaping: set[str] = field(default_factory=set)
    """The parameters on which ranges, indices and counts rest."""
    made: dict[tuple[type, str], Declaration] = field(default_factory=dict)
    """Each declaration that differs from its statement, as the expansion gave it."""
    repeated: set[tuple[type, str]] = field(default_factory=set)
    """Those among them that no statement declares by their own name."""
