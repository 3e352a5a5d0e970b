"""The simulator beside a plain SimPy model of examples/erp_landscape.ft; cores; memory."""

from __future__ import annotations

import random
import statistics
import time
from collections.abc import Generator
from pathlib import Path
from typing import Any

import simpy
from measure import header, megabytes, row

import faulttree

MODEL = Path(__file__).resolve().parent.parent / "examples" / "erp_landscape.ft"
HORIZON = 100_000
YEAR = 8760

NETWORK = [(3000, 0.25), (4 * YEAR, 12), (YEAR, 2)]
HARDWARE = [(2000, 1 / 6), (5 * YEAR, 8), (2 * YEAR, 3)]
APP = [(500, 0.25), (90 * 24, 2)]
MODES = {
    "mains": [(YEAR / 2, 3)],
    "ups": [(YEAR, 48)],
    "uplink": [(120 * 24, 3)],
    **dict.fromkeys(["router1", "router2", "lan1", "lan2"], NETWORK),
    **dict.fromkeys(["blade1", "blade2", "blade3", "blade4", "blade5", "san"], HARDWARE),
    **dict.fromkeys(["app1", "app2"], APP),
    "database": [(1000, 0.5), (YEAR, 10), (180 * 24, 4)],
    "monitor": [(1500, 0.5)],
    "provisioning": [(1500, 0.5)],
}
HOSTS = {
    "app1": "blade1",
    "app2": "blade2",
    "database": "blade3",
    "monitor": "blade4",
    "provisioning": "blade5",
}
SINGLE = {"uplink", "san", "blade3", "database", "blade4", "monitor", "blade5", "provisioning"}


class Landscape:
    """One process a component. Lives are exponential, so a failure that is due while the
    component cannot fail is simply skipped. Requests are left out, which favours SimPy."""

    def __init__(self, seed: int) -> None:
        self.env, self.rng = simpy.Environment(), random.Random(seed)
        self.down: set[str] = set()
        self.spare_serves_from = self.changed = self.downtime = 0.0
        self.was_down = False
        for name in MODES:
            self.env.process(self.component(name))

    def can_fail(self, name: str) -> bool:
        if name in ("mains", "ups", "uplink"):
            return True
        idle = name == "router2" and not self.spare_serves()
        return not (idle or {"mains", "ups"} <= self.down or HOSTS.get(name) in self.down)

    def spare_serves(self) -> bool:
        ready = self.env.now >= self.spare_serves_from
        return ready and "router1" in self.down and "router2" not in self.down

    def update(self, *_: object) -> None:
        down = self.down
        self.downtime += self.was_down * (self.env.now - self.changed)
        self.changed = self.env.now
        self.was_down = bool(
            down & SINGLE
            or {"mains", "ups"} <= down
            or {"lan1", "lan2"} <= down
            or (down & {"blade1", "app1"} and down & {"blade2", "app2"})
            or ("router1" in down and not self.spare_serves())
        )

    def begin_takeover(self) -> None:
        self.spare_serves_from = self.env.now + 2 / 60
        self.env.timeout(2 / 60).callbacks.append(self.update)

    def component(self, name: str) -> Generator[Any, None, None]:
        while True:
            life, mttr = min((self.rng.expovariate(1 / mttf), mttr) for mttf, mttr in MODES[name])
            yield self.env.timeout(life)
            if self.can_fail(name):
                self.down.add(name)
                if name == "router1":
                    self.begin_takeover()
                self.update()
                yield self.env.timeout(self.rng.expovariate(1 / mttr))
                self.down.remove(name)
                if name == "router2":
                    self.begin_takeover()
                self.update()

    def availability(self) -> float:
        self.env.run(HORIZON)
        self.update()
        return 1 - self.downtime / HORIZON


def main() -> None:
    start = time.perf_counter()
    values = [Landscape(seed).availability() for seed in range(300)]
    theirs = (time.perf_counter() - start) / len(values)
    model, ours = faulttree.load(MODEL), {1: 1e9, 2: 1e9}
    for jobs in (1, 2) * 3:
        start = time.perf_counter()
        result = faulttree.simulate(model, horizon=HORIZON, replications=10_000, jobs=jobs)
        ours[jobs] = min(ours[jobs], (time.perf_counter() - start) / result.replications)
    error = statistics.stdev(values) / len(values) ** 0.5
    if abs(statistics.mean(values) - result.availability.mean) > 4 * error:
        raise SystemExit("the two simulations disagree")
    header("SimPy ms", "ours ms, one core", "times faster", "ours ms, two cores", "gain")
    row(1000 * theirs, 1000 * ours[1], theirs / ours[1], 1000 * ours[2], ours[1] / ours[2])
    header("Horizon", "MB")
    for horizon in ("1e5h", "1e8h"):
        args = ("--horizon", horizon, "--replications", 4, "--period", "90d")
        row(horizon, megabytes("simulate", MODEL, *args))


if __name__ == "__main__":
    main()
