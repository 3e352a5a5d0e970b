"""The HTML report, in headless Chromium."""

import hashlib
import shutil
from contextlib import contextmanager

import pytest
from conftest import CORPUS, EXAMPLES, HOSTILE, needs_corpus
from hard_trees import tangle

import faulttree

MODEL = EXAMPLES / "ad_service.ft"

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")

OVERLAPS = """() => {
  const boxes = [...document.querySelectorAll("#tree .item:not(.off) .box")]
    .map((box) => box.getBoundingClientRect());
  return boxes.filter((a, i) => boxes.slice(i + 1).some(
    (b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom)).length;
}"""
OVERFLOWS = """() => [...document.querySelectorAll(".ft g:not(.off) > .box")].flatMap((box) =>
  [...box.parentNode.querySelectorAll(".name, .label, .figure, .badge-text")]
    .filter((text) => text.getBBox().width > box.getBBox().width)
    .map((text) => text.textContent))"""


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("Chromium is not installed")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
        running = playwright.chromium.launch(executable_path=CHROMIUM, args=flags)
        yield running
        running.close()


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a model's report. At the end there must have been no error and no request."""

    @contextmanager
    def show(model, **options):
        path = tmp_path / "report.html"
        faulttree.html_report(model, path, **options)
        page, noticed = browser.new_page(viewport={"width": 1100, "height": 800}), []
        for kind in ("console", "pageerror", "dialog"):
            page.on(kind, lambda what: noticed.append(what))
        page.on("request", lambda request: request.url == path.as_uri() or noticed.append(request))
        page.goto(path.as_uri())
        yield page
        page.close()
        assert noticed == []

    return show


def names(page, selector):
    return sorted(page.locator(f"{selector} .name").all_text_contents())


def test_interactions(opened):
    with opened(faulttree.load(MODEL)) as page:
        tree = page.locator("#tree > svg")

        def view():
            return [float(number) for number in tree.get_attribute("viewBox").split()]

        start = view()
        page.click("#zoom-in")
        assert view()[2] < start[2]
        tree.hover(position={"x": 20, "y": 20})
        before = view()
        page.mouse.down()
        page.mouse.move(400, 400)
        page.mouse.up()
        assert view()[0] < before[0]
        page.click("#fit")
        assert view() == start

        gate = page.locator("#tree .item", has_text="servers_down")
        gate.click()
        assert "ac" not in names(page, "#tree .item:not(.off)")
        page.click("tr[data-failing]:has-text('server1')")
        assert names(page, "#tree .lit:not(.off)") == [
            "server1",
            "server2",
            "servers_down",
            "service_down",
        ]
        page.click("#reset")
        assert names(page, "#tree .lit") == []

        first = page.locator("#importance tbody td").first
        page.click("#importance th:has-text('RAW')")
        assert first.text_content() == "ac"
        page.click("#importance th:has-text('RAW')")
        assert first.text_content() == "isp1"
        page.click("#cut-sets th:has-text('Order')")
        assert "," in page.locator("#cut-sets tbody td").first.text_content()


def test_the_browser_places_boxes_where_the_file_has_them(opened):
    model = faulttree.load(EXAMPLES / "erp_landscape.ft")
    with opened(model) as page:
        places = page.evaluate(
            "[...document.querySelectorAll('.item')].map((g) => g.getAttribute('transform'))"
        )
    text = faulttree.html_report(model)
    assert all(place in text for place in places)


@pytest.mark.parametrize(
    "path",
    [p for p in sorted(EXAMPLES.glob("*.ft")) if "parts" not in p.stem],
    ids=lambda p: p.stem,
)
def test_every_example(opened, path):
    model = faulttree.load(path)
    with opened(model, top=model.tops[0]) as page:
        assert (page.evaluate(OVERLAPS), page.evaluate(OVERFLOWS)) == (0, [])
        assert page.locator("#time svg").count() == (
            "mttf" in (t := path.read_text()) or "rate=" in t or "include" in t
        )
        assert page.pdf().startswith(b"%PDF")


def test_names_and_labels_stay_text_and_fit_their_boxes(opened):
    labels = [
        HOSTILE,
        "W" * 90,
        "冷却装置の故障により両方のサーバーが停止する",
        "Отказ системы кондиционирования",
        "فشل نظام التبريد في غرفة الخوادم",
    ]
    events = [faulttree.event(text, text, mttf="1y", mttr="1d") for text in labels]
    model = faulttree.build(
        faulttree.gate(
            "</title>" + HOSTILE,
            (events[0] | events[1]) & faulttree.series(*events[::2]) & events[0]
            | events[3] & events[4],
        )
    )
    with opened(model) as page:
        assert page.locator("script").count() == 1
        assert page.locator("h1").text_content() == "</title>" + HOSTILE
        assert page.locator("#cut-sets tbody td").first.text_content() == HOSTILE
        assert page.locator("#service-level").count() == 1
        assert page.evaluate(OVERFLOWS) == []


@needs_corpus
def test_a_large_tree(opened):
    with opened(faulttree.load(CORPUS / "aralia/edf9204.xml")) as page:
        assert len(page.content().encode()) < 5_000_000
        assert page.locator("#tree .item:not(.off)").count() < 100
        page.locator("tr[data-failing]").last.click()
        events = page.locator("tr.chosen td").first.text_content().split(", ")
        assert set(events) <= set(names(page, "#tree .lit:not(.off)"))
        page.click("#unfold-all")
        assert (page.locator("#tree .item.off").count(), page.evaluate(OVERLAPS)) == (0, 0)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("top t = a & b", "No probability is given"),
        ("top t = true", "always occurs"),
        ("top t = a & ~a\nevent a probability=0.5", "never occurs"),
        ("top t = xor(a, b)\nevent a, b mttf=1y\nmission 1y", "upper bound"),
        (tangle(), "between "),
    ],
    ids=range(5),
)
def test_special_models(text, words):
    assert words in faulttree.html_report(faulttree.parse(text), time_limit=2)


def test_hashes_and_version(cli, write, tmp_path):
    reports = []
    for path in (MODEL, write("same.ft", "# another comment\n" + MODEL.read_text())):
        assert cli("report", path, "-o", tmp_path / "r.html").code == 0
        reports.append((tmp_path / "r.html").read_text())
        assert hashlib.sha256(path.read_bytes()).hexdigest() in reports[-1]
    assert len({text.split("SHA-256 of the model")[1][:80] for text in reports}) == 1
    assert f"faulttree {faulttree.__version__}" in reports[0]
