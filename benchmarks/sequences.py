"""A whole plant at once, beside one ``analyze`` a sequence in a release, and beside SCRAM."""

from __future__ import annotations

import argparse
import re
import tempfile
from functools import partial
from pathlib import Path

from measure import agree, best, faulttree, header, megabytes, row, run

ONE_BY_ONE = """
import json, sys, faulttree
models = [faulttree.load(path) for path in sys.argv[2:]]
sets = sys.argv[1] == "all"
results = [faulttree.analyze(m, top=t, cut_sets=sets) for m in models for t in m.tops]
print(json.dumps({result.top: result.probability.value for result in results}))
"""


def as_gates(path: Path, target: Path) -> Path:
    """The model with a top gate for each sequence, given its initiator."""
    faulttree("convert", path, "-o", target)()
    text = target.read_text(encoding="utf-8")
    (tree,) = re.finditer(r"(?ms)^event_tree `?([^` ]+).*?\{\n(.*?)^\}", text)
    rows = re.findall(r"(?ms)^\s*`?(\w+)`?:(.*?)->", tree[2])
    gates = "".join(f"top `{tree[1]}.{n}` = {x.replace(',', ' &')}\n" for n, x in rows)
    rest = re.sub(r"(?m)^(top .*|event .* frequency=.*)\n", "", text.replace(tree[0], ""))
    target.write_text(rest + gates, encoding="utf-8")
    return target


def against_release(python: str, files: list[Path]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        plain = [as_gates(path, Path(folder, f"{path.stem}.ft")) for path in files]
        ours, whole, bare = best(
            faulttree("sequences", *files, "--json"),
            partial(run, python, "-P", "-c", ONE_BY_ONE, "all", *plain),
            partial(run, python, "-P", "-c", ONE_BY_ONE, "none", *plain),
        )
    for found in ours.json["sequences"]:
        name = f"{found['event_tree']}.{found['name']}"
        agree(found["probability"], bare.json[name], 1e-9, name)
    header("ours s", "MB", "release s", "times faster", "without cut sets s", "times faster")
    ratios = (x for own in (whole, bare) for x in (own.seconds, own.seconds / ours.seconds))
    row(ours.seconds, megabytes("sequences", *files), *ratios)


def against_scram(plant: Path) -> None:
    (ours,) = best(faulttree("sequences", plant, "--json"))
    scram = run("scram", "--probability", "true", "-l", "1", plant, limit=90)
    header("ours s", "MB", "SCRAM s", "SCRAM finished", "times faster")
    figures = (scram.seconds, scram.finished, scram.seconds / ours.seconds)
    row(ours.seconds, megabytes("sequences", plant), *figures)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="a Python in which the release is installed")
    parser.add_argument("folder", type=Path, help="holds the .JSInp files")
    parser.add_argument("plant", type=Path, nargs="?", help="an Open-PSA file with event trees")
    args = parser.parse_args()
    against_release(args.python, sorted(args.folder.glob("*.JSInp")))
    if args.plant:
        against_scram(args.plant)
