"""``fit`` on a log of 100,000 outages, beside an installed release: logs.py RELEASE_COMMAND."""

from __future__ import annotations

import random
import sys
import tempfile
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

from measure import agree, best, faulttree, header, row, run

ROWS = 100_000
SPELLINGS = {"ISO": "%Y-%m-%d %H:%M:%S", "day first": "%d/%m/%Y %H:%M"}


def main() -> None:
    header("Dates", "release s", "ours s", "times faster")
    for name, spelling in SPELLINGS.items():
        rng, lines = random.Random(1), ["ticket,start,end,cause"]
        for number in range(ROWS):
            start = datetime(2020, 1, 1) + timedelta(minutes=25 * number + rng.randrange(20))
            end = start + timedelta(minutes=rng.randrange(1, 9))
            lines.append(f"{number},{start:{spelling}},{end:{spelling}},Fibre cut")
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "log.csv")).write_text("\n".join(lines))
            command = ("fit", path, "--period", "5y", "--json")
            theirs, ours = best(partial(run, sys.argv[1], *command), faulttree(*command), seconds=2)
        agree(ours.json["downtime_hours"], theirs.json["downtime_hours"], 1e-9, name)
        row(name, theirs.seconds, ours.seconds, theirs.seconds / ours.seconds)


if __name__ == "__main__":
    main()
