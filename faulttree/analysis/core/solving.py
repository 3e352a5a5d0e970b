"""How a question gets solved within its limits: exactly, or else by bounds and pruned cut sets.

No command divides the time itself. It says here what it wants, and whether it can do without.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from faulttree.analysis.core.measures.measure import effective, measured
from faulttree.analysis.core.probability import Probability, bounded
from faulttree.analysis.core.selection import Selection, list_sets
from faulttree.analysis.core.spofs import find_spofs
from faulttree.analysis.core.study import Study
from faulttree.engine.budget import Exhausted
from faulttree.errors import LimitError

if TYPE_CHECKING:
    from faulttree.analysis.core.fallback import Fallback


class Share:
    """The part of the remaining time that a step may take. The rest is kept for what follows."""

    EXACT_DIAGRAM = 0.5
    CUT_SETS_OF_THE_DIAGRAM = 0.7
    CUT_SETS_ALONE = 0.6
    BEFORE_PRUNING = 0.25
    """With a limit on the sets, pruning during the work is a good way out."""
    FIRST_BOUNDS = 0.2
    PRUNING_BETWEEN_BOUNDS = 0.3
    HEAD_OF_A_REPORT = 0.6
    SECTION_OF_A_REPORT = 0.5
    ALL_GATES_AT_ONCE = 0.4
    GATES_ONE_BY_ONE = 0.9
    SUBSYSTEMS = 0.5
    CHAINS = 0.8
    CHECK_OF_A_SIMULATION = 0.2
    ALL = 1.0


class Wanted(NamedTuple):
    """What is asked beside the probability."""

    cut_sets: bool = False
    max_order: int | None = None
    cutoff: float | None = None


def exactly(study: Study, command: str) -> AbstractContextManager[None]:
    """Inside, the command has no answer without the exact diagram."""
    return study.budget.required(f"the exact diagram, which {command} needs,")


@contextmanager
def attempt(study: Study, share: float) -> Iterator[None]:
    """Work that the command can do without: at a limit, it goes on after the block."""
    with suppress(*Exhausted), study.budget.share(share):
        yield


def _fallback(study: Study) -> Fallback:
    from faulttree.analysis.core.fallback import Fallback  # Most trees never need it.

    return Fallback(study)


class Solution:
    """The exact answer is tried at once. If it fails, ask for the sets before the probability,
    whose bounds take all the time that is left.
    """

    def __init__(self, study: Study, wanted: Wanted, needs_all: str = "") -> None:
        """``needs_all`` names a method that has no answer without all the cut sets."""
        self.study, self.wanted = study, wanted
        self.fallback: Fallback | None = None
        """None if all that was wanted is exact."""
        self._selection: Selection | None = None
        try:
            with study.budget.share(Share.EXACT_DIAGRAM):
                study.solve()
            if wanted.cut_sets:
                with study.budget.share(Share.CUT_SETS_OF_THE_DIAGRAM):
                    self._selection = _counted(study, wanted)
            return
        except Exhausted as error:
            if needs_all:
                what = f"all cut sets, which {needs_all} needs,"
                raise study.budget.refusal(what, error) from None
            self._reason = study.budget.reason(error)
        self.fallback = _fallback(study)

    def cut_sets(self) -> Selection | None:
        study, (wanted, max_order, cutoff) = self.study, self.wanted
        if wanted and self.fallback and not self._selection:
            share = Share.ALL
            if study.quantified and not study.solved:
                self.fallback.tighten(Share.FIRST_BOUNDS)
                share = Share.PRUNING_BETWEEN_BOUNDS
            self._selection = self.fallback.cut_sets(max_order, cutoff, share)
        return self._selection

    def probability(self) -> Probability:
        """Exact, or guaranteed bounds."""
        if self.fallback is None or self.study.solved:
            with self.study.budget.required("following the mission"):
                return measured(self.study)
        if (measure := effective(self.study)) != "instant":
            return self._over_the_mission(self.fallback, measure)
        self.fallback.tighten(Share.ALL)
        return bounded(self.study, *self.fallback.bounds(), self._reason)

    def _over_the_mission(self, fallback: Fallback, measure: str) -> Probability:
        """Neither the mean nor the peak exceeds the value with every event at its own highest."""
        study = self.study
        if measure == "frequency" or not study.time or not fallback.coherent:
            raise LimitError(
                f"the exact diagram, which this {measure} needs, did not fit within {self._reason}",
                hint="raise the limits, or ask about a part of the tree with --top",
            )
        rising = study.only_rises()
        if not rising:
            from faulttree.analysis.core.measures.peak import highest_state

            worst = Study(study.model, study.top, study.time, study.budget)
            worst.states = [highest_state(law, study.time) for law in study.laws]
            fallback = _fallback(worst)
        fallback.tighten(Share.ALL)
        lower, upper = fallback.bounds()
        found = bounded(study, lower if rising and measure == "peak" else 0.0, upper, self._reason)
        if study.initiators:
            return found
        return replace(found, measure="peak" if measure == "peak" else "mean")


def _counted(study: Study, wanted: Wanted) -> Selection:
    found = Selection(study, study.family, wanted.max_order, wanted.cutoff)
    found.count()
    return found


def cut_sets_alone(study: Study, max_order: int | None, cutoff: float | None) -> Selection:
    """The sets within the two limits, or within the tightest limits that there is time for."""
    with attempt(study, Share.BEFORE_PRUNING if max_order or cutoff else Share.CUT_SETS_ALONE):
        return _counted(study, Wanted(True, max_order, cutoff))
    return _fallback(study).cut_sets(max_order, cutoff, Share.ALL)


def smallest_cut_set(study: Study, max_order: int) -> Sequence[str] | None:
    """A cut set of the fewest events, if there is one within ``max_order``."""
    if (spofs := find_spofs(study.circuit)) or max_order == 1:
        return [spofs[0].event] if spofs else None
    with attempt(study, Share.BEFORE_PRUNING):
        events = study.compiled.fewest_failures()
        return [study.events[e] for e in events] if events and len(events) <= max_order else None
    found = _fallback(study).cut_sets(max_order, None, Share.ALL)
    if smallest := next(list_sets(found.kept, study.events, None), None):
        return smallest.events
    if (found.max_order or 0) < min(max_order, len(study.events)):
        raise LimitError(
            f"no cut set has {found.max_order} events or fewer, but the limits of time and "
            f"memory did not allow a search up to {max_order}",
            hint="raise --time-limit or --memory-limit",
        )
    return None
