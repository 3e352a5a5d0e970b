"""The drawing as SVG, PNG and PDF."""

import re
from collections import Counter
from itertools import combinations
from xml.etree import ElementTree

import pytest
from conftest import CASES, CORPUS, EXAMPLES, HOSTILE, close, needs_corpus
from hypothesis import given
from matplotlib.image import imread
from oracle import seeded, trees
from pypdf import PdfReader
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
                (
                    x + left,
                    y,
                    x + left + width,
                    y + height + (0 if shape is None or "scale" in shape.get("transform") else 44),
                ),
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
    assert ["server1 ∨ ac", "1.99999e-5"] in [lines for lines, *_ in found]
    assert svg.count('class="trail" d') == 5 + 1  # And one in the legend.


@given(trees(events=9, gates=12))
def test_each_gate_is_drawn_once_with_its_exact_probability(tree):
    svg = faulttree.draw(faulttree.parse(tree.text))
    assert_nothing_overlaps(svg)
    whole = [
        lines for lines, kinds, symbol, _ in boxes(svg) if "gate" in kinds and symbol != "transfer"
    ]
    assert sorted(name for lines in whole for name in lines[0].split(", ")) == sorted(tree.gates)
    values = {state: tree.values(state) for state in tree.states}
    for name, figure, *_ in whole[-2:]:
        exact = tree.chance([state for state in tree.states if values[state][name.split(",")[0]]])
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
    symbols = Counter(symbol for _, _, symbol, _ in boxes(out.read_text()))
    assert (symbols["or"], symbols["and"], symbols["transfer"]) == (1, 3, 1)
    assert "and 3 more" in out.read_text()
    assert cli("draw", MODEL, "-o", out, "--depth", 1).code == 0
    assert [symbol for _, _, symbol, _ in boxes(out.read_text())] == ["or", *["transfer"] * 4]
    assert cli("draw", MODEL, "-o", tmp_path / "tree.gif").code == 2


def test_text_stays_text():
    svg = faulttree.draw(
        faulttree.build(
            faulttree.event(HOSTILE, HOSTILE + "\x0b\uffff") & faulttree.house("h", True)
        )
    )
    root = ElementTree.fromstring(svg)
    assert not root.findall(".//{*}script")
    assert any(title.text.startswith(HOSTILE) for title in root.iterfind(".//{*}title"))


def texts(svg):
    return [line for lines, *_ in boxes(svg) for line in lines]


def test_the_shop_fits_with_every_name():
    model = faulttree.load(CASES / "shop_by_hand.ft")
    svg = faulttree.draw(model)
    assert_nothing_overlaps(svg)
    assert float(ElementTree.fromstring(svg).get("width")) < 2000
    assert {*model.events, *model.gates} <= set(re.findall(r"\w+", " ".join(texts(svg))))
    assert {"9 of 12 needed", "9oo12", "4 alike"} <= set(texts(svg))
    assert all(not lines[0][0].isdigit() for lines, *_ in boxes(svg))


@pytest.mark.parametrize(
    ("rest", "together"),
    [
        ("event e[1..4] probability=0.1", True),
        ("event e[1..2] probability=0.1\nevent e[3..4] probability=0.2", False),
        ("event e[1..2] mttf=1y mttr=1h\nevent e[3..4] mttf=2y mttr=2h", False),
    ],
)
def test_only_what_is_alike_is_drawn_once(rest, together):
    text = (
        f"top t = atleast(2, g[*])\ngate g[i in 1..4] = e[i] | s\nevent s probability=0.1\n{rest}"
    )
    assert ("4 alike" in texts(faulttree.draw(faulttree.parse(text)))) == together


def test_a_wide_gate_and_a_long_chain_go_on_over_pages(tmp_path):
    wide = " | ".join(f"e{n}" for n in range(200))
    lines = [f"top t = g0 | {wide}", *(f"gate g{n} = e{n} & g{n + 1}" for n in range(60))]
    lines += ["gate g60 = e0", *(f"event e{n} probability={n + 1}e-4" for n in range(200))]
    model = faulttree.parse("\n".join(lines))
    svg = faulttree.draw(model, tmp_path / "tree.pdf")
    assert_nothing_overlaps(svg)
    pages = [page.extract_text() for page in PdfReader(tmp_path / "tree.pdf").pages]
    assert {*model.events, *model.gates} <= set(re.findall(r"[a-z]\d*", " ".join(pages)))
    assert [f"Page {n} of {len(pages)}" in page for n, page in enumerate(pages, 1)].count(
        False
    ) == 0


@needs_corpus
def test_each_transfer_names_the_page_of_its_gate():
    model = faulttree.load(CORPUS / "plant/loss_of_offsite_power.xml")
    svg = faulttree.draw(model, top="FT104.TOP")
    assert_nothing_overlaps(svg)
    root = ElementTree.fromstring(svg)
    assert float(root.get("width")) < 2000
    pages = [page.findall(".//{*}g[@data-node]") for page in root.findall("{*}g")]
    assert len(pages) > 2

    def is_transfer(item):
        return item.find("{*}path[@data-symbol='transfer']") is not None

    for number, page in enumerate(pages, 1):
        for item in filter(is_transfer, page):
            there = pages[int(item.get("data-page", number)) - 1]
            assert item.get("data-name") in [
                x.get("data-name") for x in there if not is_transfer(x)
            ]


def test_png_and_pdf(tmp_path):
    model = faulttree.load(MODEL)
    root = ElementTree.fromstring(faulttree.draw(model, tmp_path / "tree.png"))
    picture = imread(tmp_path / "tree.png")
    assert picture.shape[:2] == pytest.approx(
        [float(root.get(k)) for k in ("height", "width")], abs=1
    )
    assert 0.002 < ((picture[..., 0] > 0.6) & (picture[..., 1] < 0.2)).mean() < 0.05  # The SPOFs.
    for name in ("a.pdf", "b.pdf"):
        faulttree.draw(model, tmp_path / name)
    assert (tmp_path / "a.pdf").read_bytes() == (tmp_path / "b.pdf").read_bytes()
    assert "2.00005e-5" in PdfReader(tmp_path / "a.pdf").pages[0].extract_text()
