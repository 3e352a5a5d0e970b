"""XInclude and the standard's ``<include file>``, of local files only."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from urllib.parse import unquote

from faulttree.errors import InputError, Notice, Problems
from faulttree.formats.openpsa.elements import ROOTS
from faulttree.formats.text import read_source
from faulttree.formats.xml_tree import Element, parse_xml
from faulttree.model.limits import MAX_FILE_BYTES, MAX_INCLUDE_DEPTH, check_nesting

_MAX_INCLUSIONS = 10_000
_REMOTE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+:|//|\\\\")


class Includer:
    def __init__(self, notices: list[Notice], files: set[str], problems: Problems) -> None:
        self.notices, self.files, self.problems = notices, files, problems
        self.count = self.characters = 0

    def resolve(
        self, parent: Element, chain: Sequence[str], depth: int = 0, bases: Sequence[str] = ()
    ) -> None:
        """Replaces each include beneath an element by what it names.

        ``bases`` are the values of ``xml:base`` around the element in its own file.
        """
        check_nesting(depth, parent.location)
        bases = _with_base(bases, parent)
        children = []
        for child in parent.children:
            if child.tag != "include":
                self.resolve(child, chain, depth + 1, bases)
                children.append(child)
            elif not self.exhausted:
                with self.problems.noted():
                    children += self.included(child, chain, depth, _with_base(bases, child))
        parent.children = children

    @property
    def exhausted(self) -> bool:
        return self.count > _MAX_INCLUSIONS or self.characters > MAX_FILE_BYTES

    def included(
        self, element: Element, chain: Sequence[str], depth: int, bases: Sequence[str]
    ) -> list[Element]:
        path, at = _path(element, bases), element.location
        if element.attributes.get("parse", "xml") != "xml":
            raise InputError("only XML can be included, not text", at)
        source = read_source(path, self.notices, at)
        if os.path.realpath(path) in map(os.path.realpath, chain):
            raise InputError(f"include loop: {' -> '.join([*chain, path])}", at)
        self.count, self.characters = self.count + 1, self.characters + len(source.text)
        if len(chain) > MAX_INCLUDE_DEPTH or self.exhausted:
            raise InputError("the includes are too many, too large or nested too deep", at)
        self.files.add(os.path.realpath(path))
        document = Element("", {}, at)
        document.children = [parse_xml(source)]
        self.resolve(document, [*chain, path], depth + 1)
        chosen = _select(document, element)
        return [
            part for found in chosen for part in (found.children if found.tag in ROOTS else [found])
        ]


def _with_base(bases: Sequence[str], element: Element) -> Sequence[str]:
    return [*bases, base] if (base := element.get("xml:base")) else bases


def _path(include: Element, bases: Sequence[str]) -> str:
    """Each base, and then the target, is relative to the folder of what comes before it."""
    target = include.get("file") or unquote(include.require("href"))
    path = include.location.source.name
    for step in (*map(unquote, bases), target):
        if _REMOTE.match(step):
            message = f"only local files can be included, not '{step}'"
            raise InputError(message, include.location, "give a path")
        is_folder = os.path.basename(step) == ".."
        path = os.path.join(os.path.dirname(path), step + "/" * is_folder)
    return path


def _select(document: Element, include: Element) -> list[Element]:
    pointer = include.attributes.get("xpointer", "xpointer(/*)")
    match = re.fullmatch(
        r"xpointer\(((?:/(?:[\w-]+|\*))+)\)|element\(((?:/[1-9][0-9]{0,8})+)\)", pointer
    )
    if not match:
        hint = "write a plain path, such as xpointer(/opsa-mef/*)"
        raise InputError(f"the pointer '{pointer}' is not supported", include.location, hint)
    found = [document]
    for step in (match[1] or match[2]).split("/")[1:]:
        if match[2]:
            found = [
                child for parent in found for child in parent.children[int(step) - 1 : int(step)]
            ]
        else:
            found = [
                child for parent in found for child in parent.children if step in ("*", child.tag)
            ]
    if not found:
        raise InputError(f"the pointer '{pointer}' finds nothing", include.location)
    return found
