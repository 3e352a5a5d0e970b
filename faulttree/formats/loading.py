"""From files or text in any format to one model."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence

from faulttree.errors import InputError, Location, Notice, Source
from faulttree.formats.text import clean, read_source
from faulttree.model.assembly import assemble
from faulttree.model.declarations import Declaration, Setting, Top
from faulttree.model.limits import MAX_INCLUDE_DEPTH
from faulttree.model.model import Model

TOPOLOGY_ENDINGS = (".csv", ".tsv", ".graphml", ".gml")


def load(
    path: str | os.PathLike[str],
    *more: str | os.PathLike[str],
    data: str | os.PathLike[str] | None = None,
    ignore_unsupported: bool = False,
) -> Model:
    """Read one model from one or more files. The content tells the format; ``-`` is stdin.

    ``data`` is a CSV table that overrides or supplies the events' laws. ``ignore_unsupported``
    lets Open-PSA's substitutions and alignments pass, which every result then says.
    """
    loader = _Loader(ignore_unsupported)
    for name in (path, *more):
        loader.file(os.fspath(name))
    if data is not None:
        from faulttree.formats.tables.event_table import read_event_table

        loader.declarations += read_event_table(os.fspath(data), loader.notices)
        loader.seen.add(os.path.realpath(data))
    return loader.finish()


def parse(text: str, *, name: str = "<text>", ignore_unsupported: bool = False) -> Model:
    """Read a model from text. Errors call it ``name``, and includes are relative to that."""
    loader = _Loader(ignore_unsupported)
    loader.source(clean(text, name), ())
    return loader.finish()


class _Loader:
    def __init__(self, ignore_unsupported: bool) -> None:
        self.ignore_unsupported = ignore_unsupported
        self.declarations: list[Declaration] = []
        self.notices: list[Notice] = []
        self.xml: list[tuple[Source, bool]] = []
        """Each with whether it was named directly. They are read together, at the end."""
        self.seen: set[str] = set()
        self.start: Location | None = None

    def file(self, path: str, chain: Sequence[str] = (), mention: Location | None = None) -> None:
        """``chain`` holds the files whose includes lead here. A file is read only once."""
        if "\0" in path:
            raise InputError("a file's name cannot hold a null character", mention)
        real = os.path.realpath(path)
        if real in map(os.path.realpath, chain):
            raise InputError(f"include loop: {' -> '.join([*chain, path])}", mention)
        if len(chain) > MAX_INCLUDE_DEPTH:
            raise InputError(f"includes are nested more than {MAX_INCLUDE_DEPTH} deep", mention)
        if real not in self.seen:
            if path.lower().endswith(TOPOLOGY_ENDINGS):
                hint = (
                    f"if it holds a network: faulttree convert {path} -o network.ft --terminals a,b"
                )
                raise InputError(
                    "this is a table or a graph, not a model",
                    mention or Location(Source(path)),
                    hint,
                )
            self.seen.add(real)
            self.source(read_source(path, self.notices, mention), chain)

    def source(self, source: Source, chain: Sequence[str]) -> None:
        self.start = self.start or Location(source)
        text = source.text.lstrip()
        if not text and not chain:
            raise InputError("the file is empty", Location(source))
        if text.startswith("<"):
            self.xml.append((source, not chain))
        elif source.name.lower().endswith(".dft") or re.search(
            r"(?im)^[^\S\n]*toplevel[ \t\"].*;", text
        ):
            from faulttree.formats.galileo.reader import read_galileo

            self.declarations += read_galileo(source, self.notices)
        else:
            self.ft(source, chain)

    def ft(self, source: Source, chain: Sequence[str]) -> None:
        from faulttree.formats.ft.reader import Include, read_ft

        items = read_ft(source)
        has_top = any(isinstance(item, Top) for item in items)
        for item in items:
            if isinstance(item, Include):
                first = len(self.declarations)
                path = os.path.join(os.path.dirname(source.name), item.path)
                self.file(path, (*chain, source.name), item.location)
                if has_top:  # Then the top of an included file is just a gate.
                    included = self.declarations[first:]
                    self.declarations[first:] = [d for d in included if not isinstance(d, Top)]
            else:
                self.declarations.append(item)

    def finish(self) -> Model:
        if self.xml:
            from faulttree.formats.openpsa.reader import read_openpsa

            sources = [source for source, _ in self.xml]
            found, mission = read_openpsa(sources, self.notices, self.seen, self.ignore_unsupported)
            given = {type(item) for item in self.declarations}
            if Top in given and not any(direct for _, direct in self.xml):
                found = [item for item in found if not isinstance(item, Top)]
            if mission and not any(
                isinstance(d, Setting) and d.name == "mission" for d in self.declarations
            ):
                found.append(mission)
            self.declarations += found
        return assemble(self.declarations, self.notices, self.start, sorted(self.seen))
