"""The commands that judge, and those that write files."""

import html
import re

import numpy as np
from conftest import close
from crossing_laws import repairable
from crossing_oracle import FRAME, Construct

PLAIN = Construct("plain", "event x rate=1e-3/h mttr=10h", {"x": repairable(1e-3, 10)})


def check_check(trial):
    construct = trial.construct
    measure = trial.asked or ("peak" if construct.measure == "instant" else construct.measure)
    value = np.nan_to_num(construct.value(measure), nan=1.0)  # without one, a refusal is due

    def passes(limit):
        if measure == "frequency":
            return trial.run("--max-frequency", f"{limit:.9g}/h", measured=False)["passed"]
        return trial.run("--max-probability", f"{limit:.9g}")["passed"]

    if construct.drawn and measure != "peak":
        distribution, events = construct.drawn
        draws = distribution.ppf([(i + 0.5) / 50 for i in range(50)])
        assert not passes(
            0.98 * sum(construct.having(events(d)).value(measure) for d in draws) / 50
        )
    else:
        assert not passes(value * 0.999)
    if not passes(value * (4 if construct.drawn else 1.01)):
        # A bare probability may hide outages, and the mean of a formula that jumps is an estimate.
        unproved = {"frequency": "for want of a repair time", "mean": "can jump"}.get(measure)
        assert trial.is_flagged() or (unproved and unproved in trial.said), trial.said
    if trial.asked is None:
        assert not trial.run("--no-spof")["passed"]
        assert trial.run("--no-spof", "--allow", "s")["passed"] == (construct.spofs == {"s"})


def check_diff(trial):
    other, text = trial.path.with_name("other.ft"), trial.construct.text
    other.write_text(f"{FRAME}{PLAIN.text}\nmeasure {trial.construct.measure}")
    result = trial.run(other)
    assert not result["identical"]
    trial.states(result["old_probability"])
    assert result["new_probability"]["value"] == close(PLAIN.value(trial.measure), trial.tolerance)
    if trial.asked:
        return
    assert trial.run(trial.path)["identical"]
    # Every quantity of the construct matters, so a change to any one must be seen.
    for number in list(re.finditer(r"(?<![\w.])(\d+\.\d+|\d+e-\d+|\d+(?=h|%|min|s\b))", text))[:8]:
        changed = f"{text[: number.start()]}{float(number[0]) * 0.5 + 1e-5}{text[number.end() :]}"
        other.write_text(FRAME + changed)
        outcome = trial.call("diff", trial.path, other, "--json")
        if outcome.code == 0:
            before, after = (trial.call("analyze", f, "--json").json for f in (trial.path, other))
            assert (after["probability"], after["mission"]) == (
                before["probability"],
                before["mission"],
            ), changed


def check_convert(trial):
    construct = trial.construct
    for suffix in (".ft", ".xml", ".dft"):
        target = trial.path.with_name(f"converted{suffix}")
        outcome = trial.call("convert", trial.path, "-o", target)
        if outcome.code:
            assert suffix != ".ft" and outcome.code == 2 and not target.exists()
            names = {*re.findall(r"[a-z_]{4,}", construct.text), *construct.events, "x"}
            assert any(re.search(rf"(?<!\w){re.escape(n)}(?!\w)", outcome.err) for n in names)
            continue
        if construct.actual and suffix != ".ft" and trial.is_flagged():
            continue
        for measure in ("instant", "mean"):
            options = ("--time", "1000h", "--measure", measure, "--json")
            result = trial.call("analyze", target, *options).json["probability"]
            trial.agrees(result["value"], result["kind"], construct.value(measure))
        if construct.drawn and "uncertain" not in outcome.err:
            options = ("--time", "1000h", "--samples", 2000, "--jobs", 1, "--json")
            old, new = (trial.call("uncertainty", f, *options).json for f in (trial.path, target))
            assert new["standard_deviation"] == close(old["standard_deviation"], 0.15)


def _shows_the_value(trial, name):
    target = trial.path.with_name(name)
    trial.run("-o", target)
    _leads_with_the_value(trial, target.read_text(encoding="utf-8"))


def _leads_with_the_value(trial, text):
    page = re.sub(r"(?s)<(style|script).*?</\1>", "", text)
    trial.said = " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())
    if trial.is_flagged():
        return
    # Unless a measure is asked for, a curve that rises and falls is shown by its mean.
    first = float(re.search(r"\d\.\d+(e-\d+)?", trial.said)[0])
    if trial.asked is None and first == close(trial.construct.value("mean"), 1e-5):
        assert re.search("mean|PFDavg", trial.said, re.IGNORECASE)
    else:
        assert first == close(trial.expected, max(trial.tolerance, 1e-5))


def check_draw(trial):
    _shows_the_value(trial, "tree.svg")


def check_report(trial):
    trial.monkeypatch.setattr("faulttree.report.charts.chart_of", lambda *_: None)  # they are slow
    _shows_the_value(trial, "report.html")


def check_view(trial):
    """The command would serve for ever, so its answers are asked for directly."""
    from faulttree.api.live import Live

    def run_until_stopped(viewer):
        viewer.socket.close()
        answers.append(Live.answer(viewer.live, {}, "tab", 1, False))

    answers = []
    trial.monkeypatch.setattr("faulttree.api.view.Viewer.run_until_stopped", run_until_stopped)
    trial.run()
    _leads_with_the_value(trial, " ".join(answers[0]["parts"].values()))
