"""Dynamic trees beside Storm, and rare outages beside plain simulation.

python benchmarks/dynamic.py FOLDER, where the folder's expected.csv lists the trees.
"""

from __future__ import annotations

import csv
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

from measure import faulttree, header, row, run

STORM = """
import sys, stormpy, stormpy.dft as dft
load = dft.load_dft_json_file if sys.argv[1].endswith(".json") else dft.load_dft_galileo_file
settings = dft.DftEnvironment()
settings.model_builder_environment.use_symmetry_reduction = True
settings.analysis_environment.use_modularisation = True
asked = stormpy.parse_properties('Pmin=? [F<=1 "failed"]')
print(dft.analyze_dft(dft.prepare_for_analysis(load(sys.argv[1])), asked, environment=settings)[0])
"""
RARE = """top t = a & b
event a, p mttf=10y repair=lognormal(mean=4h, sigma=1)
event b mttf=10y repair=lognormal(mean=4h, sigma=1) depends_on=p
"""


def against_storm(folder: Path) -> None:
    ratios, unsolved = [], []
    header("Tree", "Storm s", "ours s", "times faster", "remark")
    for entry in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        tree = folder / entry["file"]
        options = ("--time", "1h", "--no-cut-sets", "--time-limit", "20s", "--json")
        ours = faulttree("analyze", tree, *options)()
        found = ours.json["probability"]
        if not entry["storm_seconds"][0].isdigit():  # Storm is known not to finish.
            unsolved.append((ours.seconds, found["upper"] / found["lower"] - 1))
            continue
        storm = run(sys.executable, "-c", STORM, tree, limit=30)
        if not storm.finished:
            row(entry["file"], "no answer", ours.seconds, "", "")
            continue
        value = float(storm.output.split()[-1])
        differs = abs(found["lower"] - value) > 1e-5 * value
        ratios.append(storm.seconds / ours.seconds)
        if differs or storm.seconds > 1:
            remark = f"{found['lower']:.6g} against {value:.6g}" * differs
            row(entry["file"], storm.seconds, ours.seconds, ratios[-1], remark)
    print(f"\n{len(ratios)} trees: {geometric_mean(ratios):.3g} times faster in the geometric mean")
    seconds, widths = zip(*unsolved, strict=True)
    print(f"{len(unsolved)} more: at most {max(seconds):.3g} s, within {max(widths):.1g}")


def rare_outages() -> None:
    """Plain simulation is cut short, and its time scaled by the square of its width."""
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "rare.ft")
        model.write_text(RARE)
        forced = faulttree("simulate", model, "--json")()
        long = ("--horizon", "1e9h", "--replications", "2000", "--jobs", "1", "--json")
        plain = faulttree("simulate", model, *long)()
    widths = [
        (own["upper"] - own["lower"]) / (1 - own["mean"]) / 2
        for own in (forced.json["availability"], plain.json["availability"])
    ]
    needed = plain.seconds * (widths[1] / 0.05) ** 2
    header("forced s", "half width", "plain s", "half width", "plain s for 5 %", "times faster")
    row(forced.seconds, widths[0], plain.seconds, widths[1], needed, needed / forced.seconds)


if __name__ == "__main__":
    against_storm(Path(sys.argv[1]))
    rare_outages()
