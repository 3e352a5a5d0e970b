"""Finds the nodes that a user names as terminals."""

from __future__ import annotations

import csv
from collections.abc import Sequence

from faulttree.errors import InputError, Location, listing, suggest
from faulttree.formats.graphs.graph_file import NodeName, tidy


class Terminals:
    def __init__(self, nodes: Sequence[NodeName], ids_are_names: bool, at: Location) -> None:
        self.ids_are_names, self.at = ids_are_names, at
        self.names = {node.name: node.name for node in nodes}
        self.by_id = {node.id: node.name for node in nodes if node.id}
        self.by_label: dict[str, list[str]] = {}
        for node in nodes:
            self.by_label.setdefault(tidy(node.label), []).append(node.name)

    def find(self, text: str) -> str:
        """The name of the one node that has this name, label or id."""
        found = self._matches(text)
        if not found:
            hint = suggest(text, self.names, f"its nodes are {listing(self.names, 10)}")
            raise InputError(f"the network has no node '{text}'", self.at, hint)
        if len(found) == 1:
            return found[0]
        if self.by_id.get(text) in found and self._labelled(text) != found:
            raise InputError(
                f"'{text}' is the label of one node and the id of another, '{self.by_id[text]}'",
                self.at,
                f"write label:{text} or id:{text}",
            )
        message = f"{len(found)} nodes have the label '{text}'"
        raise InputError(message, self.at, f"name one of {listing(found, 10)}")

    def split(self, text: str) -> list[str]:
        """The items of a list with commas. One that holds a comma is quoted, or is a known name."""
        pieces = text.split(",")
        longest = 1 + max(name.count(",") for name in (*self.names, *self.by_id))
        # Up to two readings of the pieces before each position.
        readings: list[list[list[str]]] = [[[]]]
        for end in range(1, len(pieces) + 1):
            found: list[list[str]] = []
            for start in range(max(0, end - longest), end):
                item = ",".join(pieces[start:end]).strip()
                if self._matches(item):
                    found += ([*before, item] for before in readings[start])
            readings.append(found[:2])
        whole = [reading for reading in readings[-1] if len(reading) > 1] or readings[-1]
        if len(readings[-1]) > 1 and len(whole) > 1:
            one, other = (" and ".join(f"'{item}'" for item in reading) for reading in whole)
            hint = "give each with its own --terminal"
            raise InputError(f"the terminals may be {one}, or {other}", self.at, hint)
        if whole:
            return whole[0]
        if '"' in text:
            return [item.strip() for item in next(csv.reader([tidy(text)], skipinitialspace=True))]
        # The names that can be read are kept whole, so that the error is about the next one.
        end = max(end for end, found in enumerate(readings) if found)
        return [*readings[end][0], *(piece.strip() for piece in pieces[end:])]

    def _labelled(self, text: str) -> list[str]:
        return [text] if text in self.names else self.by_label.get(tidy(text), [])

    def _matches(self, text: str) -> list[str]:
        found = self._labelled(text)
        if text in self.by_id and (self.ids_are_names or not found):
            return list(dict.fromkeys([*found, self.by_id[text]]))
        kind, _, rest = text.partition(":")
        if not found and kind == "id" and rest in self.by_id:
            return [self.by_id[rest]]
        return self._labelled(rest) if not found and kind == "label" else found
