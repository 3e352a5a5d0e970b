"""The SVG drawing, and how models and results show themselves in Jupyter."""

from collections import Counter
from itertools import combinations
from xml.etree import ElementTree

from conftest import CORPUS, EXAMPLES, HOSTILE, close, needs_corpus
from hypothesis import given
from oracle import seeded, trees
from random_networks import Net

import faulttree

MODEL = EXAMPLES / "ad_service.ft"


def boxes(svg):
    """Each box's lines of text, its classes, its symbol and its rectangle."""

    def walk(element, x, y):
        transform = element.get("transform", "")
        if transform.startswith("translate"):
            dx, dy = map(float, transform[10:].partition(")")[0].split())
            x, y = x + dx, y + dy
        rect = element.find("{*}rect[@class='box']")
        if rect is not None:
            left, width, height = (float(rect.get(key)) for key in ("x", "width", "height"))
            shape = element.find("{*}path[@data-symbol]")
            yield (
                [text.text for text in element.findall("{*}text")],
                element.get("class").split(),
                None if shape is None else shape.get("data-symbol"),
                (x + left, y, x + left + width, y + height + (0 if shape is None else 44)),
            )
        for child in element:
            yield from walk(child, x, y)

    return list(walk(ElementTree.fromstring(svg), 0, 0))


def assert_nothing_overlaps(svg):
    rects = [rect for *_, rect in boxes(svg)]
    for a, b in combinations(rects, 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]
    left, top, width, height = map(float, ElementTree.fromstring(svg).get("viewBox").split())
    assert all(
        left < r[0] and top < r[1] and r[2] < left + width and r[3] < top + height for r in rects
    )


def test_the_advertising_service():
    svg = faulttree.draw(faulttree.load(MODEL))
    found = boxes(svg)
    assert Counter(symbol for _, _, symbol, _ in found) == {
        "or": 4,
        "and": 3,
        "atleast": 1,
        "event": 10,
        "repeated": 2,
    }
    assert sorted(lines[:2] for lines, kinds, *_ in found if "spof" in kinds) == [
        ["HIDDEN SPOF", "ac"],
        ["HIDDEN SPOF", "ac"],
        ["SPOF", "router"],
    ]
    assert "2.00005e-5" in found[0][0]
    assert svg.count('class="trail" d') == 5 + 1  # And one in the legend.


@given(trees(events=9, gates=12))
def test_each_gate_is_drawn_once_with_its_exact_probability(tree):
    svg = faulttree.draw(faulttree.parse(tree.text))
    assert_nothing_overlaps(svg)
    whole = [
        lines for lines, kinds, symbol, _ in boxes(svg) if "gate" in kinds and symbol != "transfer"
    ]
    assert sorted(lines[0] for lines in whole) == sorted(tree.gates)
    values = {state: tree.values(state) for state in tree.states}
    for name, figure, *_ in whole[-2:]:
        exact = tree.chance([state for state in tree.states if values[state][name]])
        assert float(figure) == close(float(exact), 1e-5)


@given(seeded(Net))
def test_networks_are_drawn_as_graphs(net):
    svg = faulttree.draw(net.model)
    assert_nothing_overlaps(svg)
    parts = [(lines, kinds) for lines, kinds, *_ in boxes(svg) if "part" in kinds]
    assert set(net.nodes) <= {line for lines, _ in parts for line in lines}
    marked = {lines[1] for lines, kinds, *_ in boxes(svg) if "spof" in kinds}
    assert marked == {event for found in net.cut_sets if len(found) == 1 for event in found}


def test_reduced_and_cut(cli, tmp_path):
    out = tmp_path / "tree.svg"
    assert cli("draw", MODEL, "-o", out, "--reduced", "--limit", 5).code == 0
    assert [symbol for _, _, symbol, _ in boxes(out.read_text())][:7] == [
        "or",
        "event",
        "event",
        "and",
        "and",
        "and",
        "transfer",
    ]
    assert "and 3 more" in out.read_text()
    assert cli("draw", MODEL, "-o", out, "--depth", 1).code == 0
    assert [symbol for _, _, symbol, _ in boxes(out.read_text())] == ["or", *["transfer"] * 4]
    assert cli("draw", MODEL, "-o", tmp_path / "tree.png").code == 2


def test_text_stays_text():
    svg = faulttree.draw(
        faulttree.build(
            faulttree.event(HOSTILE, HOSTILE + "\x0b\uffff") & faulttree.house("h", True)
        )
    )
    root = ElementTree.fromstring(svg)
    assert not root.findall(".//{*}script")
    assert any(title.text.startswith(HOSTILE) for title in root.iterfind(".//{*}title"))


@needs_corpus
def test_a_large_tree_is_cut():
    svg = faulttree.draw(faulttree.load(CORPUS / "aralia/edf9204.xml"))
    assert_nothing_overlaps(svg)
    assert len(boxes(svg)) <= 250
    assert "0.525374" in boxes(svg)[0][0]


def test_jupyter():
    model = faulttree.parse("top t = `<b>` & a\nevent `<b>`, a mttf=1y mttr=1d")
    assert len(boxes(model._repr_svg_())) == len(boxes(faulttree.draw(model)._repr_svg_())) == 3
    questions = (
        "analyze cutsets explain formula importance check verify reliability sla simulate "
        "uncertainty"
    )
    results = [getattr(faulttree, name)(model) for name in questions.split()]
    for result in (
        *results,
        faulttree.diff(model, model),
        faulttree.fit(EXAMPLES / "disk_survivors.csv"),
    ):
        html = result._repr_html_()
        assert html.startswith("<pre>")
        assert "<b>" not in html
        assert "\x1b" not in html
