"""faulttree and SCRAM side by side on folders of Open-PSA trees, results checked first."""

from __future__ import annotations

import argparse
import csv
import random
import statistics
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

from measure import FAULTTREE, Run, agree, best, faulttree, header, megabytes, row, run, trees_in

SCRAM_LIMIT = 90
BUILT = "The algorithm finished"


def single_trees(path: Path, tops: list[str], shuffle: int | None, folder: Path) -> Iterator[Path]:
    """The file, or each wanted fault tree of it as a file; arguments shuffled on request."""
    names = [tree.get("name") for tree in ElementTree.parse(path).iter("define-fault-tree")]
    for name in [path.stem] if len(names) == 1 else [n for n in names if n in tops]:
        root = ElementTree.parse(path).getroot()
        if len(names) > 1:
            root[:] = [
                part for part in root if part.tag == "model-data" or part.get("name") == name
            ]
        for gate in root.iter() if shuffle is not None else ():
            if gate.tag in ("and", "or", "atleast"):
                gate[:] = random.Random(f"{shuffle}{len(gate)}{gate[0].attrib}").sample(
                    list(gate), len(gate)
                )
        ElementTree.ElementTree(root).write(folder / f"{name}.xml")
        yield folder / f"{name}.xml"


def check(source: Path, tree: Path, ours: list[dict], scram: Run) -> None:
    """Against SCRAM's probability, and against an expected.csv beside the file."""
    values = sorted(result["probability"]["value"] for result in ours)
    if scram.finished:
        sums = ElementTree.fromstring(scram.output).iter("sum-of-products")
        for a, b in zip(values, sorted(float(s.attrib["probability"]) for s in sums), strict=True):
            agree(a, b, 1e-5, tree.stem)
    table = source.with_name("expected.csv")
    for line in csv.DictReader(table.read_text().splitlines()) if table.exists() else ():
        for result in ours:
            if line.get("file") == source.name or line.get("top") == result["top"]:
                agree(result["probability"]["value"], float(line["probability"]), 1e-9, tree.stem)
                agree(result["cut_sets"]["count"], int(line["cut_sets"]), 0, tree.stem)


def compare(source: Path, tree: Path) -> tuple[float, float] | None:
    if not run("scram", "--validate", tree).finished:
        found = run(FAULTTREE, "analyze", tree, "--json")
        bounds = found.json["probability"]
        row(tree.stem, "refused", found.seconds, f"{bounds['lower']:.6g} to {bounds['upper']:.6g}")
        return None
    command = ("scram", "--probability", "true", tree)
    analyze = ("analyze", tree, "--json", "--all-tops")
    results = faulttree(*analyze)().json
    scram_quick, quick, scram_full, full, ranking = best(
        partial(run, *command, "-l", 1, limit=SCRAM_LIMIT),
        faulttree(*analyze, "--no-cut-sets"),
        partial(run, *command, "-l", 1000, "--verbosity", 4, until=BUILT, limit=SCRAM_LIMIT),
        faulttree(*analyze),
        faulttree("importance", tree, "--json", "--top", results[0]["top"]),
    )
    check(source, tree, results, scram_quick)
    over = "" if scram_full.finished else "over "
    row(
        tree.stem,
        f"{over}{scram_full.seconds:.3g}",
        full.seconds,
        f"{over}{scram_full.seconds / full.seconds:.3g}",
        scram_quick.seconds,
        quick.seconds,
        scram_quick.seconds / quick.seconds,
        megabytes(*analyze),
        ranking.seconds / full.seconds,
    )
    return scram_full.seconds, full.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+")
    parser.add_argument(
        "--trees", nargs="*", default=[], help="those to take from files with several"
    )
    parser.add_argument("--shuffle", type=int, metavar="SEED", help="shuffle each gate's arguments")
    args = parser.parse_args()
    header(
        "Tree", "SCRAM s", "ours s", "times faster", "SCRAM -l 1 s", "--no-cut-sets s",
        "times faster", "our MB", "importance / analyze",
    )  # fmt: skip
    with tempfile.TemporaryDirectory() as folder:
        pairs = [
            pair
            for source in trees_in(args.folders)
            for tree in single_trees(source, args.trees, args.shuffle, Path(folder))
            if (pair := compare(source, tree))
        ]
    if hard := [theirs / ours for theirs, ours in pairs if theirs > 2]:
        mean = statistics.geometric_mean(hard)
        print(f"\nSCRAM over 2 s: {mean:.3g} times faster (geometric mean), least {min(hard):.3g}")
    if small := [ours / theirs for theirs, ours in pairs if theirs < 0.2]:
        middle = statistics.median(small)
        print(
            f"SCRAM under 0.2 s: {middle:.3g} times its time in the median, most {max(small):.3g}"
        )


if __name__ == "__main__":
    main()
