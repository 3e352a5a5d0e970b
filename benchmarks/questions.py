"""Curves and mean importance against analyze, and uncertainty against SCRAM, on Open-PSA trees.

For a curve each probability becomes a rate, for importance a proof-tested rate, and for
uncertainty a lognormal value.
"""

from __future__ import annotations

import re
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from measure import agree, best, faulttree, header, row, run, trees_in

SAMPLES = 100_000
SCRAM_LIMIT = 100
INTERVALS = (2190, 4380, 8760)
PROBABILITY = re.compile(r'<float value="([^"]*)"/>')


def curve(tree: Path, scratch: Path) -> tuple[float, float]:
    counter = iter(range(10**9))

    def rate(match: re.Match[str]) -> str:  # All different, so that no two share their work.
        value = float(match[1]) / 8760 * (1 + next(counter) / 1000)
        return f'<exponential><float value="{value}"/><system-mission-time/></exponential>'

    scratch.write_text(PROBABILITY.sub(rate, tree.read_text()))
    found, analysis = best(
        faulttree("reliability", scratch, "--points", 1000, "--json"),
        faulttree("analyze", tree, "--json"),
    )
    single = faulttree("analyze", scratch, "--json")().json["probability"]["value"]
    agree(found.json["curve"][-1]["unreliability"], single, 1e-9, tree.stem)
    return found.seconds, found.seconds / analysis.seconds


def uncertainty(tree: Path, scratch: Path) -> tuple[str, float, str]:
    deviate = r'<lognormal-deviate>\g<0><float value="3"/><float value="0.95"/></lognormal-deviate>'
    scratch.write_text(PROBABILITY.sub(deviate, tree.read_text()))
    flags = ("--uncertainty", "true", "--num-trials", SAMPLES, "-l", 1)
    ours, theirs = best(
        faulttree("uncertainty", scratch, "--samples", SAMPLES, "--json", "--time-limit", "10min"),
        lambda: run("scram", *flags, scratch, limit=SCRAM_LIMIT),
    )
    if theirs.finished:
        mean = ElementTree.fromstring(theirs.output).find("results/measure/mean")
        assert mean is not None
        tolerance = 7 * ours.json["standard_errors"]["mean"] / ours.json["mean"]
        agree(ours.json["mean"], float(mean.attrib["value"]), tolerance, tree.stem)
    over = "" if theirs.finished else "over "
    return f"{over}{theirs.seconds:.3g}", ours.seconds, f"{over}{theirs.seconds / ours.seconds:.3g}"


def importance(tree: Path, scratch: Path) -> tuple[float, float, float]:
    counter = iter(range(10**9))

    def tested(match: re.Match[str]) -> str:
        number = next(counter)
        interval = INTERVALS[number % len(INTERVALS)]
        rate = float(match[1]) / interval * (1 + number / 1000)
        args = "".join(f'<float value="{x}"/>' for x in (rate, interval, interval))
        return f"<periodic-test>{args}<system-mission-time/></periodic-test>"

    scratch.write_text(PROBABILITY.sub(tested, tree.read_text()))
    flags = (scratch, "--time", "10y", "--json")
    found, analysis = best(
        faulttree("importance", *flags, "--measure", "mean"), faulttree("analyze", *flags)
    )
    agree(found.json["probability"]["value"], analysis.json["mission"]["pfd_avg"], 1e-9, tree.stem)
    return analysis.seconds, found.seconds, found.seconds / analysis.seconds


QUESTIONS = {
    "curve": (curve, ("1,000 times s", "over one analyze")),
    "uncertainty": (uncertainty, ("SCRAM s", "ours s", "times faster")),
    "importance": (importance, ("analyze s", "mean importance s", "over one analyze")),
}


def main() -> None:
    what, *paths = sys.argv[1:] or [""]
    if what not in QUESTIONS:
        raise SystemExit(f"usage: questions.py {'|'.join(QUESTIONS)} TREE_OR_FOLDER...")
    measure, titles = QUESTIONS[what]
    header("Tree", *titles)
    with tempfile.TemporaryDirectory() as folder:
        for tree in trees_in(paths):
            row(tree.stem, *measure(tree, Path(folder, "tree.xml")))


if __name__ == "__main__":
    main()
