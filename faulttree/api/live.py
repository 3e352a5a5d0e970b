"""The questions of a live view: a model that is read again when it changes, and what-ifs on it."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from faulttree.analysis.analyze.analyze import Analysis
from faulttree.analysis.core.study import Study, budget_of
from faulttree.analysis.report.report import dossier, glance
from faulttree.analysis.report.targets import Targets
from faulttree.api.report import file_hashes, origin_of
from faulttree.engine.budget import Budget, Exhausted
from faulttree.errors import FaultTreeError
from faulttree.model.model import Model, contents_of
from faulttree.report.html import page
from faulttree.report.html.inputs import Origin

_GLANCED_SETS = 24


class _Version(NamedTuple):
    """A model that could be read and analysed."""

    model: Model
    baseline: Analysis
    hashes: Mapping[str, str]
    origin: Origin


class Live:
    """``options`` are those of ``report``. A question of a tab cancels its earlier ones."""

    def __init__(self, read: Callable[[], Model], options: Mapping[str, Any]) -> None:
        self._read, self._options = read, options
        self._targets = Targets(*(options[name] for name in Targets._fields))
        self._asking: dict[str, tuple[int, Budget]] = {}
        self._lock = threading.Lock()
        self._charts = threading.Lock()
        """Matplotlib's settings are global."""
        self.error = ""
        """Why the files as they are now give no result."""
        self._version = self._newest()

    @property
    def files(self) -> list[str]:
        return contents_of(self._version.model).definitions.files

    def _budget(self, tab: str, number: int) -> Budget:
        budget = budget_of(self._options["time_limit"], self._options["memory_limit"])
        with self._lock:
            rivals = [self._asking.get(tab, (-1, Budget())), (number, budget)]
            older, self._asking[tab] = sorted(rivals, key=lambda rival: rival[0])
        older[1].cancel()
        return budget

    def _study(self, model: Model, budget: Budget) -> Study:
        own = self._options
        return Study(model, own["top"], own["time"], budget, own["measure"])

    def _origin(self, study: Study, hashes: Mapping[str, str]) -> Origin:
        return origin_of(study, hashes, self._options["title"], self._options["author"])

    def _newest(self) -> _Version:
        model = self._read()
        hashes, study = file_hashes(model), self._study(model, self._budget("", 0))
        return _Version(
            model, glance(study, _GLANCED_SETS).analysis, hashes, self._origin(study, hashes)
        )

    def reread(self) -> None:
        try:
            self._version, self.error = self._newest(), ""
        except FaultTreeError as error:
            self.error = str(error)

    def stop(self) -> None:
        for _, budget in list(self._asking.values()):
            budget.cancel()

    def frame(self) -> str:
        """The page, which then asks for its sections."""
        return page.page({}, self._version.baseline.top, self._version.origin, live=True)

    def answer(
        self, settings: Mapping[str, str], tab: str, number: int, whole: bool
    ) -> dict[str, Any]:
        """The sections by their ids, and an error. Without ``whole``, only the first two."""
        version, budget = self._version, self._budget(f"tab {tab}", number)
        try:
            study = self._study(version.model.set(settings) if settings else version.model, budget)
            if whole:
                found = dossier(study, self._options["limit"], self._targets)
                with self._charts:
                    self._if_still_wanted(tab, budget)
                    parts = page.sections(
                        found, study.contents, self._origin(study, version.hashes)
                    )
            else:
                found = glance(study, _GLANCED_SETS)
                parts = page.sections(found, study.contents, version.origin, page.GLANCE)
            self._if_still_wanted(tab, budget)
        except FaultTreeError as error:
            return {"error": self.error or str(error)}
        except Exhausted as error:
            return {"error": f"No answer came within {budget.reason(error)}."}
        old = {spof.event for spof in version.baseline.spofs}
        parts["what-if"] = page.rendered(
            "what-if",
            analysis=found.analysis,
            baseline=version.baseline,
            contents=study.contents,
            changed=bool(settings),
            new_spofs=[spof.event for spof in found.spofs if spof.event not in old],
        )
        return {"parts": parts, "error": self.error or None}

    def _if_still_wanted(self, tab: str, budget: Budget) -> None:
        if self._asking[f"tab {tab}"][1] is not budget:
            raise FaultTreeError("a newer question has come")
