"""A sketch as an SVG fault tree, with its networks and its legend beneath."""

from __future__ import annotations

from collections.abc import Container
from xml.etree.ElementTree import Element

from faulttree.analysis.draw import Item, Sketch
from faulttree.report import words
from faulttree.report.drawing import svg
from faulttree.report.drawing.network_svg import draw_network
from faulttree.report.drawing.svg import add, group
from faulttree.report.drawing.symbols import SYMBOL_HEIGHT, Caption, box, caption, symbol
from faulttree.report.drawing.tree_layout import arrange
from faulttree.report.drawing.typesetting import text_width, wrap

_STEM = 8
_BETWEEN_LEVELS = 26
_SYMBOL_ROOM = 46
_MAX_NETWORKS = 12

_LEGEND = {
    "or": "OR",
    "and": "AND",
    "atleast": "vote, k of n",
    "xor": "XOR",
    "pand": "AND, in order from the left",
    "por": "the leftmost fails first",
    "standby": "standby, primary on the left",
    "trigger": "the leftmost, or what triggers it",
    "not": "NOT",
    "network": "network",
    "event": "basic event",
    "repeated": "repeated event",
    "house": "house",
    "transfer": "transfer",
}


class _Tree:
    def __init__(self, sketch: Sketch, folded: Container[int]) -> None:
        self.sketch, self.items, self.folded = sketch, sketch.items, folded
        self.nodes = sketch.circuit.nodes
        self.captions = [self.caption(item) for item in self.items]
        shared = dict.fromkeys(item.node for item in self.items if item.role == "transfer")
        self.transfers = {node: str(number) for number, node in enumerate(shared, 1)}
        self.symbols: set[str] = set()

    def caption(self, item: Item) -> Caption:
        if item.role == "more":
            return caption("", f"and {words.count(item.count)} more", "", None)
        name = self.nodes[item.node].name
        chance = self.sketch.probabilities.get(item.node)
        figure = "" if chance is None else words.number(chance)
        label = self.sketch.labels.get(name, "") if item.role != "transfer" else ""
        if not name and (net := self.nodes[item.node].topology):
            label = f"network {net.name}"
        return caption(
            name, label, figure, self.sketch.spofs.get(item.node), least=56 if name else 30
        )

    def symbol_of(self, item: Item) -> tuple[str, str]:
        node, uses = self.nodes[item.node], self.sketch.uses[item.node]
        if item.role != "whole":
            return "transfer", self.transfers[item.node] if item.role == "transfer" else "…"
        if node.op == "event":
            return ("repeated", f"×{uses}") if uses > 1 else ("event", "")
        if not node.args:
            return "house", node.op
        if node.topology:
            return "network", "net"
        if node.standby:
            return "standby", "spare"
        if node.form in ("pand", "por", "trigger"):
            return node.form, ""
        return node.op, {"atleast": f"{node.k}/{len(node.args)}", "not": "NOT"}.get(node.op, "")

    def is_target(self, item: Item) -> bool:
        return item.role in ("whole", "cut") and item.node in self.transfers

    def draw(self, parent: Element) -> tuple[float, float, float]:
        """Returns the left and the right edge, and the height."""
        items = self.items
        shown = [True]
        for item in items[1:]:
            shown.append(
                item.parent is not None and shown[item.parent] and item.parent not in self.folded
            )
        widths = [
            max(text.width, 2 * _SYMBOL_ROOM if self.is_target(item) else _SYMBOL_ROOM)
            for item, text in zip(items, self.captions, strict=True)
        ]
        xs = arrange([[c for c in item.children if shown[c]] for item in items], widths)
        heights = [text.height + _STEM + SYMBOL_HEIGHT for text in self.captions]
        tops = [0.0] * (max(item.depth for item in items) + 2)
        for index, item in enumerate(items):  # Level by level, so the level above is settled.
            if shown[index]:
                bottom = tops[item.depth] + heights[index] + _BETWEEN_LEVELS
                tops[item.depth + 1] = max(tops[item.depth + 1], bottom)
        lines, trails, boxes = (add(parent, "g") for _ in range(3))
        for index, item in enumerate(items):
            hidden = "" if shown[index] else " off"
            extra: dict[str, object] = {"data_width": widths[index], "data_height": heights[index]}
            if item.parent is not None:
                above = items[item.parent]
                on_trail = (
                    item.role != "more" and (above.node, item.node) in self.sketch.hidden_paths
                )
                start = tops[above.depth] + heights[item.parent] - 6
                end = tops[item.depth]
                route = f"M{xs[item.parent]:.7g} {start:g}V{end - _BETWEEN_LEVELS / 2:g}"
                route += f"H{xs[index]:.7g}V{end:g}"
                layer, kind = (trails, "trail") if on_trail else (lines, "line")
                add(
                    layer, "path", kind + hidden, d=route if shown[index] else "M0 0", data_to=index
                )
                extra["data_parent"] = item.parent
            self.draw_item(boxes, index, xs[index], tops[item.depth], hidden, extra)
        edges = [
            x + side * w / 2
            for x, w, on in zip(xs, widths, shown, strict=True)
            if on
            for side in (-1, 1)
        ]
        return min(edges), max(edges), max(tops) - _BETWEEN_LEVELS

    def draw_item(
        self, parent: Element, index: int, x: float, y: float, hidden: str, extra: dict[str, object]
    ) -> None:
        item, text = self.items[index], self.captions[index]
        kind = "item spof" if text.badge else "item gate" if self.nodes[item.node].args else "item"
        kind += " folded" * (index in self.folded) + hidden
        own = group(parent, x, y, kind, data_node=-1 if item.role == "more" else item.node, **extra)
        box(own, text)
        add(own, "path", "line", d=f"M0 {text.height:g}v{_STEM}")
        shape, inscription = self.symbol_of(item)
        self.symbols.add(shape)
        if self.is_target(item):
            add(own, "path", "line", d=f"M0 {text.height + _STEM / 2:g}H33v8")
            marker = add(own, "g", transform=f"translate(33 {text.height + 12:g}) scale(0.62)")
            symbol(marker, "transfer", 0)
            add(own, "text", "small", self.transfers[item.node], x=33, y=text.height + 31)
        symbol(own, shape, text.height + _STEM, inscription)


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
            symbol(
                add(parent, "g", transform=f"translate({x + 12:g} {y:g}) scale(0.55)"),
                kind,
                0,
                "k/n" * (kind == "atleast"),
            )
        add(parent, "text", "left figure", text, x=x + 29, y=y + 14)
        x += width
    y += 28
    for line in wrap(" ".join(sketch.notes), room, 11, 20):
        y += 14
        add(parent, "text", "left figure", line, y=y)
    return y + 4


def _beneath(
    parent: Element, sketch: Sketch, symbols: Container[str], room: float
) -> tuple[float, float]:
    """The networks and the legend. Returns their width and height."""
    nodes, y = sketch.circuit.nodes, 0.0
    networks = dict.fromkeys(
        i.node for i in sketch.items if i.role != "more" and nodes[i.node].topology
    )
    for node in list(networks)[:_MAX_NETWORKS]:
        width, height = draw_network(group(parent, 0, y), sketch, node)
        room, y = max(room, width), y + height + 28
    return room, y + _legend(group(parent, 0, y, "legend"), symbols, sketch, room)


def whole_picture(sketch: Sketch) -> str:
    root = svg.canvas(f"Fault tree of {sketch.circuit.top}")
    add(root, "style", text=svg.STYLE)
    paper = add(root, "rect", fill="#fff", x=-svg.MARGIN, y=-svg.MARGIN)
    tree, drawn = _Tree(sketch, ()), add(root, "g")
    left, right, height = tree.draw(drawn)
    width, rest = _beneath(
        group(root, 0, height + 32), sketch, tree.symbols, max(right - left, 420)
    )
    drawn.set("transform", f"translate({(width - left - right) / 2:.7g} 0)")
    height += 32 + rest
    paper.attrib |= {
        "width": f"{width + 2 * svg.MARGIN:.7g}",
        "height": f"{height + 2 * svg.MARGIN:.7g}",
    }
    return svg.framed(root, 0, width, height) + "\n"


def foldable_picture(sketch: Sketch, visible: int) -> tuple[str, str]:
    """The tree with about so many boxes unfolded, and apart from it what belongs beneath."""
    depth = (
        max(2, sketch.items[visible].depth) if len(sketch.items) > visible else len(sketch.items)
    )
    folded = {i for i, item in enumerate(sketch.items) if item.depth >= depth - 1 and item.children}
    tree, root, rest = (
        _Tree(sketch, folded),
        svg.canvas(f"Fault tree of {sketch.circuit.top}"),
        svg.canvas("Legend"),
    )
    left, right, height = tree.draw(root)
    size = _beneath(rest, sketch, tree.symbols, 980)
    return svg.framed(root, left, right - left, height), svg.framed(rest, 0, *size)
