"""Models and results in Jupyter, and data frames in and out."""

import math
from dataclasses import replace

import nbformat
import pandas
import pytest
from conftest import EXAMPLES, close
from matplotlib.figure import Figure
from nbclient import NotebookClient

import faulttree

MODEL = faulttree.parse("top t = `<b>$` & a\nevent `<b>$`, a mttf=1y mttr=1d")
QUESTIONS = (
    "analyze cutsets explain importance check verify reliability sla simulate uncertainty compare"
)


@pytest.mark.parametrize("name", QUESTIONS.split())
def test_results_are_html_in_which_text_stays_text(name):
    html = getattr(faulttree, name)(MODEL)._repr_html_()
    assert not any(odd in html for odd in ("<pre>", "<b>", "\x1b"))
    assert "<table" in html or name in ("check", "verify", "reliability", "uncertainty")
    assert "<svg" in html or name not in ("simulate", "uncertainty", "compare")


def test_formulas_are_typeset_and_models_drawn():
    formulas = faulttree.formula(faulttree.load(EXAMPLES / "ad_service.ft"))
    assert formulas._repr_html_() is None and r"5\,p^{2}" in formulas._repr_latex_()
    assert MODEL._repr_svg_().startswith("<svg") and "<b>" not in MODEL._repr_svg_()


def test_frames_numbers_and_figures():
    analysis, q = faulttree.analyze(MODEL), 1 / 366
    assert float(analysis.probability) == close(q * q)
    assert analysis.to_pandas().to_dict("list") == {
        "events": [("<b>$", "a")],
        "order": [2],
        "probability": [close(q * q)],
    }
    assert list(faulttree.importance(MODEL).to_pandas().birnbaum) == close([q, q])
    rows = faulttree.compare(MODEL, {"a.mttr": ["1d", "2d"]}).to_pandas()
    assert (list(rows["a.mttr"]), rows.value[0]) == (["1d", "2d"], close(q * q))
    curve = faulttree.reliability(MODEL, time="1y", points=3)
    assert curve.to_pandas().unreliability.iloc[-1] == close(math.expm1(-1) ** 2)
    figure = faulttree.plot(curve)
    assert isinstance(figure, Figure) and figure._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("name", ["disk_survivors", "fibre_outages", "line_quarters", "pump_lives"])
def test_fit_takes_a_frame(name):
    path = EXAMPLES / f"{name}.csv"
    frame = pandas.read_csv(path, sep=None, engine="python")
    options = {"period": "1y"} if name == "fibre_outages" else {}
    ours, theirs = (faulttree.fit(table, name="x", **options) for table in (frame, path))
    assert replace(ours, warnings=()) == replace(theirs, warnings=())


def test_frames_with_times_and_named_indices():
    starts = pandas.to_datetime(["2026-01-10 08:00", "2026-03-01 12:00"])
    log = pandas.DataFrame({"start": starts, "duration": pandas.to_timedelta(["90min", "30min"])})
    assert faulttree.fit(log, start="2026-01-01", end="2026-04-01").rows_read == 2
    data = pandas.DataFrame({"probability": [0.5]}, index=pandas.Index(["ac"], name="event"))
    model = faulttree.load(EXAMPLES / "ad_service.ft", data=data)
    assert model.laws["ac"] == "probability=0.5"
    gates = faulttree.load(pandas.read_csv(EXAMPLES / "lamps.csv"))
    assert faulttree.diff(gates, faulttree.load(EXAMPLES / "lamps.csv")).identical
    links = pandas.DataFrame({"from": ["a", "a"], "to": ["b", "b"], "availability": [0.9, 0.9]})
    net = faulttree.load_topology(links, ["a", "b"])
    assert float(faulttree.analyze(net).probability) == close(0.01)
    with pytest.raises(faulttree.InputError, match=r"<data>.csv:2:"):
        faulttree.load(EXAMPLES / "ad_service.ft", data=data * 3)


def test_the_example_notebook(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(EXAMPLES / "tour.ipynb", 4)
    NotebookClient(notebook, resources={"metadata": {"path": EXAMPLES}}).execute()
    shown = {
        kind
        for cell in notebook.cells
        for out in cell.get("outputs", ())
        for kind in out.get("data", ())
    }
    assert {"image/svg+xml", "text/html", "text/latex", "image/png"} <= shown
