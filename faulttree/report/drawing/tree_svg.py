"""A sketch as an SVG fault tree, with its networks and its legend beneath."""

from __future__ import annotations

from collections.abc import Container
from functools import cache
from xml.etree.ElementTree import Element

from faulttree.analysis.draw.draw import Sketch
from faulttree.analysis.draw.unfolding import is_ordered
from faulttree.report.drawing.captions import caption_of, symbol_of
from faulttree.report.drawing.network_svg import draw_network
from faulttree.report.drawing.svg import Sheet, add, group, sheet_root
from faulttree.report.drawing.symbols import box, symbol
from faulttree.report.drawing.tree_layout import INDENT, ROW_SYMBOL, STEM, Block, Layout, Spot
from faulttree.report.drawing.typesetting import text_width, wrap

SCREEN, PAPER = (1960, 1400), (880, 1080)
"""The most that a page holds. Printed on A4 or Letter, the letters of the second are 7 points."""

_SMALL = 0.66
_HEADING = 28
_MAX_NETWORKS = 12

_LEGEND = {
    "or": "OR",
    "and": "AND",
    "atleast": "vote",
    "xor": "XOR",
    "pand": "AND, in order from the left or the top",
    "por": "the first input fails first",
    "standby": "standby, the primary first",
    "trigger": "the first input, or what triggers it",
    "not": "NOT",
    "network": "network",
    "event": "basic event",
    "repeated": "repeated event",
    "house": "house",
    "transfer": "transfer to where it is drawn",
}


class _Tree:
    def __init__(self, sketch: Sketch, page: tuple[float, float]) -> None:
        self.sketch, self.items = sketch, sketch.items
        items, nodes = sketch.items, sketch.circuit.nodes
        self.home = {item.node: i for i, item in enumerate(items) if item.role in ("whole", "cut")}
        self.shared = {self.home[item.node] for item in items if item.role == "transfer"}
        self.symbols: set[str] = set()

        @cache
        def size(index: int, is_row: bool, is_open: bool) -> tuple[float, float]:
            where = "from page 999" * self.has_link(index, is_row, is_open)
            text = caption_of(sketch, items[index], is_row, where)
            return text.width, text.height

        in_order = {index for index, item in enumerate(items) if is_ordered(nodes[item.node])}
        self.pages = Layout(items, size, in_order, self.shared, page).pages()
        places = [(spot, number) for number, own in enumerate(self.pages, 1) for spot in own.spots]
        self.drawn_on = {spot.item: number for spot, number in places if spot.is_open}
        self.used_on = {spot.item: number for spot, number in places if len(spot.route) > 1}

    def has_link(self, index: int, is_row: bool, is_open: bool) -> bool:
        item = self.items[index]
        if item.role == "transfer":
            return bool(self.items[self.home[item.node]].children)
        return is_row and not is_open and bool(item.children)

    def draw(self, parent: Element, page: Block, number: int) -> None:
        lines, trails, boxes = (add(parent, "g") for _ in range(3))
        for spot in page.spots:
            item = self.items[spot.item]
            if len(spot.route) > 1:
                pair = self.items[item.parent or 0].node, item.node
                on_trail = pair in self.sketch.hidden_paths
                route = "M" + "L".join(f"{x:.7g} {y:.7g}" for x, y in spot.route)
                add(trails if on_trail else lines, "path", "trail" if on_trail else "line", d=route)
            self.draw_item(boxes, spot, number)

    def draw_item(self, parent: Element, spot: Spot, number: int) -> None:
        sketch, item = self.sketch, self.items[spot.item]
        node, where, extra = sketch.circuit.nodes[item.node], "", dict[str, object]()
        if self.has_link(spot.item, spot.is_row, spot.is_open):
            target = self.drawn_on[self.home[item.node] if item.role == "transfer" else spot.item]
            where = "on this page" if target == number else f"on page {target}"
            extra = {"data_page": target} if target != number else {}
        text = caption_of(sketch, item, spot.is_row, where)
        kind = "item spof" if text.badge else "item gate" if node.args else "item"
        kind += " down" * (item.node in sketch.down)
        if item.role != "more":
            extra |= {
                "data_node": " ".join(map(str, [item.node, *item.twins])),
                "data_name": node.name,
            }
        own = group(parent, spot.x, spot.y, kind, **extra)
        box(own, text, piled=item.count > 1 and item.role != "more")
        shape, inscription = symbol_of(sketch, item)
        if item.role in ("transfer", "cut") or (spot.is_row and (where or item.role == "more")):
            shape, inscription = "transfer", ""
        self.symbols.add(shape)
        if spot.is_row:
            left = -text.width / 2
            add(own, "path", "line", d=f"M{left:g} 12h{ROW_SYMBOL - INDENT}")
            symbol(own, shape, left - INDENT + ROW_SYMBOL, 0.5, _SMALL)
            return
        add(own, "path", "line", d=f"M0 {text.height:g}v{STEM}")
        symbol(own, shape, 0, text.height + STEM, text=inscription)
        if spot.item and (spot.item in self.shared or len(spot.route) == 1):
            add(own, "path", "line", d=f"M0 {text.height + STEM / 2:g}H40v4")
            used_on = self.used_on.get(spot.item, number)
            marker = add(own, "g")
            symbol(
                marker, "transfer", 40, text.height + STEM, 0.8, str(used_on) * (used_on != number)
            )


def _legend(parent: Element, symbols: Container[str], sketch: Sketch, room: float) -> float:
    """Draws it from (0, 0) on, and returns its height."""
    entries = [(kind, text) for kind, text in _LEGEND.items() if kind in symbols]
    entries += [("trail", "path of a hidden single point of failure (SPOF)")] * bool(
        sketch.hidden_paths
    )
    x = y = 0.0
    for kind, text in entries:
        width = 44 + text_width(text, 11)
        if x and x + width > room:
            x, y = 0.0, y + 26
        if kind == "trail":
            add(parent, "path", "trail", d=f"M{x:g} {y + 10:g}h24")
        else:
            symbol(parent, kind, x + 12, y, 0.55)
        add(parent, "text", "left figure", text, x=x + 29, y=y + 14)
        x += width
    y += 28
    for line in wrap(" ".join(sketch.notes), room, 11, 20):
        y += 14
        add(parent, "text", "left figure", line, y=y)
    return y + 4


def sheets(sketch: Sketch, page: tuple[float, float]) -> list[Sheet]:
    """The pages of the tree, and then its networks. The first has the legend."""
    tree, found = _Tree(sketch, page), []
    for number, block in enumerate(tree.pages, 1):
        root, top = sheet_root(), _HEADING * (len(tree.pages) > 1)
        if top:
            add(root, "text", "heading", f"Page {number} of {len(tree.pages)}", y=12)
        tree.draw(group(root, 0, top), block, number)
        found.append(Sheet(root, max(block.width, 120), top + block.height + 4))
    root, width, height = found[0]
    width = max(width, 460)
    height += 24 + _legend(group(root, 0, height + 24, "legend"), tree.symbols, sketch, width)
    found[0] = Sheet(root, width, height)
    nodes = sketch.circuit.nodes
    networks = dict.fromkeys(item.node for item in sketch.items if nodes[item.node].topology)
    for node in list(networks)[:_MAX_NETWORKS]:
        root = sheet_root()
        found.append(Sheet(root, *draw_network(root, sketch, node)))
    return found
