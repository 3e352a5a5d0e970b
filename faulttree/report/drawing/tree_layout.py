"""Places a tree's boxes on pages. A gate's events are stacked beneath it, its gates side by side.

A gate for which its page has no room becomes a transfer, and starts a figure of its own.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Container, Sequence
from typing import NamedTuple

from faulttree.analysis.draw.unfolding import Item

STEM, SYMBOL = 8, 36
ROW_SYMBOL, INDENT = 22, 38
"""In a row, the middle of the symbol and the left of the box, from the line that it hangs on."""

_GAP, _DROP, _BETWEEN_ROWS, _BETWEEN_FIGURES = 16, 24, 7, 30
_COLUMN_HEIGHT = 640
_CLASSIC_ITEMS, _CLASSIC_DEPTH = 60, 6
_MOST_TRIES = 150

Size = Callable[[int, bool, bool], tuple[float, float]]
"""Of an item's box, given whether it is a row and whether it is open."""


class Spot(NamedTuple):
    """Where an item is drawn, and the line that leads to it from its parent."""

    item: int
    x: float
    """The middle of its box."""
    y: float
    is_row: bool
    is_open: bool
    """Whether its inputs are drawn here."""
    route: tuple[tuple[float, float], ...] = ()


class Block(NamedTuple):
    spots: list[Spot]
    width: float
    height: float
    anchor: float
    """Where the line from above comes in."""

    def moved(self, dx: float, dy: float, way: Sequence[tuple[float, float]] = ()) -> list[Spot]:
        """``way`` is put before the routes that begin at the anchor."""
        found = []
        for spot in self.spots:
            start = way if spot.route[:1] == ((self.anchor, 0),) else ()
            route = (*start, *((x + dx, y + dy) for x, y in spot.route))
            found.append(spot._replace(x=spot.x + dx, y=spot.y + dy, route=route))
        return found


class Layout:
    """``in_order`` holds the items whose inputs must keep their order; ``shared`` the targets of
    transfers.
    """

    def __init__(
        self,
        items: Sequence[Item],
        size: Size,
        in_order: Container[int],
        shared: Container[int],
        page: tuple[float, float],
    ) -> None:
        self.items, self.size, self.in_order, self.shared = items, size, in_order, shared
        self.width, self.height = page

    def pages(self) -> list[Block]:
        """A small tree is drawn in the classic way; in a larger one, small gates are rows too."""
        items = self.items
        if len(items) <= _CLASSIC_ITEMS and items[-1].depth <= _CLASSIC_DEPTH:
            whole = self.gate(0, {i for i, item in enumerate(items) if item.role == "whole"}, ())
            if self.fits(whole) and not any(i.role == "more" and i.children for i in items):
                return [whole]
        figures, roots = [], deque([0])
        while roots:
            figures.append(self.figure(roots.popleft()))
            roots += sorted(
                s.item for s in figures[-1].spots if items[s.item].children and not s.is_open
            )
        return self.packed(figures)

    def fits(self, block: Block) -> bool:
        return block.width <= self.width and block.height <= self.height

    def is_inner(self, index: int) -> bool:
        item = self.items[index]
        return bool(item.children) and item.role == "whole" and index not in self.shared

    def figure(self, root: int) -> Block:
        """As much beneath an item as fits a page, the higher gates first."""
        opened, rows = {root}, set[int]()
        block, waiting = self.gate(root, opened, rows), deque(self.items[root].children)
        for _ in range(_MOST_TRIES):
            while waiting and not self.is_inner(waiting[0]):
                waiting.popleft()
            if not waiting:
                break
            index = waiting.popleft()
            children = self.items[index].children
            is_small = len(children) <= 8 and not any(map(self.is_inner, children))
            chosen = rows if is_small else opened
            chosen.add(index)
            if self.fits(larger := self.gate(root, opened, rows)):
                block = larger
                waiting += children
            else:
                chosen.remove(index)
        return block

    def gate(self, index: int, opened: Container[int], rows: Container[int]) -> Block:
        children = self.items[index].children
        gates = [child for child in children if child in opened and self.items[child].children]
        if gates and index in self.in_order:
            parts = [
                self.gate(c, opened, rows) if c in gates else self.stack([c], rows)
                for c in children
            ]
        else:
            parts = self.stacks([child for child in children if child not in gates], rows)
            parts += [self.gate(child, opened, rows) for child in gates]
        width, height = self.size(index, False, True)
        width, foot = max(width, 116 if index else 48), height + STEM + SYMBOL
        lefts = [0.0]
        for part in parts:
            lefts.append(lefts[-1] + part.width + _GAP)
        below = lefts[-1] - _GAP
        middle = (parts[0].anchor + lefts[-2] + parts[-1].anchor) / 2 if parts else 0.0
        middle = min(max(middle, width / 2), below - width / 2) if below > width else below / 2
        shift = max(0.0, width / 2 - middle)
        middle += shift
        spots = [Spot(index, middle, 0, False, True, ((middle, 0),))]
        for part, left in zip(parts, lefts, strict=False):
            bar = foot + _DROP / 2
            way = ((middle, foot - 6), (middle, bar), (left + shift + part.anchor, bar))
            spots += part.moved(left + shift, foot + _DROP, way)
        tallest = max((part.height + _DROP for part in parts), default=0)
        return Block(spots, max(below + shift, middle + width / 2), foot + tallest, middle)

    def stacks(self, children: Sequence[int], rows: Container[int]) -> list[Block]:
        if not children:
            return []
        whole = self.stack(children, rows)
        columns = min(
            int(whole.height // _COLUMN_HEIGHT) + 1, max(1, int(self.width // (whole.width + _GAP)))
        )
        each = -(-len(children) // columns)
        return [self.stack(children[i : i + each], rows) for i in range(0, len(children), each)]

    def stack(self, children: Sequence[int], rows: Container[int]) -> Block:
        spots, right, y = [], 0.0, 0.0
        for child in children:
            width, height = self.size(child, True, child in rows)
            route = ((0, 0), (0, y + 12), (ROW_SYMBOL, y + 12))
            spots.append(Spot(child, INDENT + width / 2, y, True, child in rows, route))
            top, y = y, y + max(height, 24) + _BETWEEN_ROWS
            right = max(right, INDENT + width + 3)
            if child in rows:
                inner = self.stack(self.items[child].children, rows)
                spots += inner.moved(ROW_SYMBOL, y, [(ROW_SYMBOL, top + 12)])
                right, y = max(right, ROW_SYMBOL + inner.width), y + inner.height + _BETWEEN_ROWS
        return Block(spots, right, y - _BETWEEN_ROWS, 0)

    def packed(self, figures: Sequence[Block]) -> list[Block]:
        """Figures side by side and then beneath each other, while the page has room."""
        pages = [Block([], 0, 0, 0)]
        x = y = 0.0
        for figure in figures:
            page = pages[-1]
            if x and (
                x + figure.width > self.width or y + figure.height > max(self.height, page.height)
            ):
                x, y = 0.0, page.height + _BETWEEN_FIGURES
            if y and y + figure.height > self.height:
                pages.append(page := Block([], 0, 0, 0))
                x = y = 0.0
            size = max(page.width, x + figure.width), max(page.height, y + figure.height)
            pages[-1] = Block(page.spots + figure.moved(x, y), *size, 0)
            x += figure.width + _BETWEEN_FIGURES
        return pages
