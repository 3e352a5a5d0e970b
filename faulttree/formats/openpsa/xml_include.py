"""XInclude, of local files only."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from urllib.parse import unquote

from faulttree.errors import InputError, Notice
from faulttree.formats.text import read_source
from faulttree.formats.xml_tree import Element, parse_xml
from faulttree.model.limits import MAX_FILE_BYTES, MAX_INCLUDE_DEPTH, check_nesting

_MAX_INCLUSIONS = 10_000


class Includer:
    def __init__(self, notices: list[Notice], files: set[str]) -> None:
        self.notices, self.files = notices, files
        self.count = self.characters = 0

    def resolve(self, parent: Element, chain: Sequence[str], depth: int = 0) -> None:
        """Replaces each include beneath an element by what it names."""
        check_nesting(depth, parent.location)
        children = []
        for child in parent.children:
            if child.tag == "include":
                children += self.included(child, chain, depth)
            else:
                self.resolve(child, chain, depth + 1)
                children.append(child)
        parent.children = children

    def included(self, element: Element, chain: Sequence[str], depth: int) -> list[Element]:
        href, at = element.require("href"), element.location
        if re.match(r"[A-Za-z][A-Za-z0-9+.-]+:|//|\\\\", href):
            raise InputError(f"only local files can be included, not '{href}'", at, "give a path")
        if element.attributes.get("parse", "xml") != "xml":
            raise InputError("only XML can be included, not text", at)
        path = os.path.join(os.path.dirname(at.source.name), unquote(href))
        source = read_source(path, self.notices, at)
        if os.path.realpath(path) in map(os.path.realpath, chain):
            raise InputError(f"include loop: {' -> '.join([*chain, path])}", at)
        self.count, self.characters = self.count + 1, self.characters + len(source.text)
        if (
            len(chain) > MAX_INCLUDE_DEPTH
            or self.count > _MAX_INCLUSIONS
            or self.characters > MAX_FILE_BYTES
        ):
            raise InputError("the includes are too many, too large or nested too deep", at)
        self.files.add(os.path.realpath(path))
        document = Element("", {}, at)
        document.children = [parse_xml(source)]
        self.resolve(document, [*chain, path], depth + 1)
        chosen = _select(document, element)
        return [
            part
            for found in chosen
            for part in (found.children if found.tag == "opsa-mef" else [found])
        ]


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
