"""Trees whose exact diagram does not fit, beside a release. Results are checked first."""

from __future__ import annotations

import argparse
import csv
from pathlib import Path
from statistics import geometric_mean

from measure import best, faulttree, header, row, run

# How many times faster than the first release XFTA 2.0 was found to be, on another machine.
XFTA = {
    "ft-1000-01-KN": 15.4 / 0.26,
    "c1_1000": 15.5 / 0.32,
    "c1_2000": 15.6 / 0.67,
    "c1_3000": 15.9 / 0.87,
    "c1_5000": 16.6 / 1.6,
    "ft-10000-01-KN": 17.5 / 25,
}


def cut_sets(release: str, folder: Path) -> None:
    header("Tree", "sets", "release s", "ours s", "times faster", "XFTA's ratio")
    ratios = []
    for name, peer in XFTA.items():
        command = ("cutsets", folder / f"{name}.xml", "--cutoff", "1e-14", "--json")
        theirs, (ours,) = run(release, *command), best(faulttree(*command), seconds=2)
        old, new = (found.json["cut_sets"] for found in (theirs, ours))
        if sorted(s["events"] for s in old["listed"]) != sorted(s["events"] for s in new["listed"]):
            raise SystemExit(f"{name}: the sets differ")
        ratios.append(theirs.seconds / ours.seconds)
        row(name, new["count"], theirs.seconds, ours.seconds, ratios[-1], peer)
    print(f"\nGeometric mean {geometric_mean(ratios):.3g}")


def precision(release: str, folder: Path) -> None:
    header("Tree", "release s", "its gap", "ours s", "our gap", "times sooner")
    ratios = []
    for entry in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        command = ("analyze", folder / entry["file"], "--no-cut-sets", "--json")
        theirs = run(release, *command)
        (ours,) = best(faulttree(*command, "--precision", "1e-3"), seconds=2)
        old, new = (found.json["probability"] for found in (theirs, ours))
        gaps = [own["upper"] / own["lower"] - 1 for own in (old, new)]
        if gaps[1] > 1e-3 or new["lower"] > old["upper"] or old["lower"] > new["upper"]:
            raise SystemExit(f"{entry['file']}: {new} beside {old}")
        ratios.append(theirs.seconds / ours.seconds)
        row(entry["file"], theirs.seconds, gaps[0], ours.seconds, gaps[1], ratios[-1])
    print(f"\nGeometric mean {geometric_mean(ratios):.3g}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("question", choices=["cut_sets", "precision"])
    parser.add_argument("release", help="the faulttree command of the release")
    parser.add_argument("folder", type=Path, help="holds the generated trees")
    args = parser.parse_args()
    {"cut_sets": cut_sets, "precision": precision}[args.question](args.release, args.folder)
