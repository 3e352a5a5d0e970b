"""This build beside an installed release, as whole processes. Results are checked first."""

from __future__ import annotations

import argparse
import statistics
from functools import partial
from pathlib import Path

from measure import agree, best, faulttree, header, row, run, trees_in

EXAMPLE = Path(__file__).parent.parent / "examples" / "ad_service.ft"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", help="the faulttree command of the release")
    parser.add_argument("folders", nargs="*")
    args = parser.parse_args()
    header("Tree", "release s", "ours s", "ours / release")
    ratios = []
    for tree in [EXAMPLE, *trees_in(args.folders)]:
        command = ("analyze", tree, "--json", "--all-tops")
        theirs, ours = best(partial(run, args.release, *command), faulttree(*command))
        for old, new in zip(theirs.json, ours.json, strict=True):
            agree(new["probability"]["value"], old["probability"]["value"], 1e-9, tree)
        ratios.append(ours.seconds / theirs.seconds)
        row(tree.stem, theirs.seconds, ours.seconds, ratios[-1])
    print(f"\nGeometric mean {statistics.geometric_mean(ratios):.3g}, most {max(ratios):.3g}")


if __name__ == "__main__":
    main()
