"""A fleet beside a release that gets it typed out; and a sweep of 1,000 values against analyze.

Usage: structure.py RELEASE_COMMAND TREE...
"""

from __future__ import annotations

import re
import sys
import tempfile
from functools import partial
from pathlib import Path

from measure import agree, best, faulttree, header, megabytes, row, run, trees_in

FLEET = """list zones = (a, b, c)
component server(rack) {
  event board mttf=5y mttr=8h
  event os mttf=90d mttr=10min
  fails = board | os | rack
}
event az[zones] guarantee=99.95% mttr=2h
event tor[zones, 1..20] mttf=3y mttr=4h
gate rack[z in zones, r in 1..20] = tor[z, r] | az[z]
gate web[z in zones, r in 1..20, 1..50] = server(rack[z, r])
top down = need(2700, web[*])
"""


def fleet(release: str, folder: Path) -> None:
    short, typed = folder / "fleet.ft", folder / "typed.ft"
    short.write_text(FLEET)
    faulttree("convert", short, "-o", typed, "--set", "az[a].mttr=2h")()  # It writes the instances.
    theirs, ours = best(
        partial(run, release, "analyze", typed, "--json"), faulttree("analyze", short, "--json")
    )
    agree(ours.json["probability"]["value"], theirs.json["probability"]["value"], 1e-9, "fleet")
    if ours.json["cut_sets"]["by_order"] != theirs.json["cut_sets"]["by_order"]:
        raise SystemExit("the cut sets differ")
    header("release s", "ours s", "times faster", "release MB", "our MB")
    sizes = megabytes("analyze", typed, program=release), megabytes("analyze", short)
    row(theirs.seconds, ours.seconds, theirs.seconds / ours.seconds, *sizes)


def sweep(tree: Path) -> None:
    name = re.findall(r'<define-basic-event name="([^"]*)"', tree.read_text())[0]
    found, analysis = best(
        faulttree("compare", tree, "--vary", f"{name}=1e-5..1e-2:log:1000", "--json"),
        faulttree("analyze", tree, "--json"),
    )
    single = faulttree("analyze", tree, "--set", f"{name}=1e-2", "--json")().json
    agree(
        found.json["rows"][-1]["probability"]["value"], single["probability"]["value"], 1e-9, tree
    )
    row(tree.stem, found.seconds, found.seconds / analysis.seconds)


def main() -> None:
    header("Tree", "1,000 values s", "over one analyze")
    for tree in trees_in(sys.argv[2:]):
        sweep(tree)
    with tempfile.TemporaryDirectory() as folder:
        fleet(sys.argv[1], Path(folder))


if __name__ == "__main__":
    main()
