"""One construct on trial before one command, and what counts as an honest answer."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pytest
from conftest import close
from crossing_oracle import Construct

TOLERANCE = 1e-6
PEAK_TOLERANCE = 2e-4  # the oracle's peak is the highest of its samples


class RefusedError(Exception):
    """The command refused, with the words that the construct's entry expects."""


@dataclass
class Trial:
    construct: Construct
    command: str
    asked: str | None  # the value of --measure
    path: Path
    cli: Callable
    monkeypatch: pytest.MonkeyPatch
    said: str = ""  # all that the last command printed

    @property
    def measure(self):
        return self.asked or self.construct.measure

    @property
    def expected(self):
        return self.construct.value(self.measure)

    @property
    def tolerance(self):
        return PEAK_TOLERANCE if self.measure == "peak" else TOLERANCE

    def words(self, table):
        keys = (f"{self.command} {self.asked}", self.command, self.asked, "*")
        return next((table[key] for key in keys if key in table), None)

    def call(self, *args):
        outcome = self.cli(*args)
        self.said = " ".join((outcome.out + outcome.err).split())
        return outcome

    def run(self, *args, measured=True):
        """The JSON of the command on the model."""
        measure = ("--measure", self.asked) if self.asked and measured else ()
        outcome = self.call(self.command, self.path, *args, *measure, "--json")
        if refusal := self.words(self.construct.refused):
            assert outcome.code == 2, f"not refused: {self.said}"
            assert re.search(refusal, outcome.err), outcome.err
            raise RefusedError
        return outcome.json

    def is_flagged(self):
        """Whether the entry expects a warning in place of the right answer. It must be there."""
        words = self.words(self.construct.flagged)
        assert not words or re.search(words, self.said), f"no word of {words}: {self.said}"
        return bool(words)

    def agrees(self, value, kind, expected, tolerance=None):
        tolerance = tolerance or self.tolerance
        if self.is_flagged():
            assert kind != "exact" or value == close(expected, tolerance)
        else:
            assert value == close(expected, tolerance)

    def states(self, probability):
        """A *probability* object names the measure, and has its value."""
        if self.measure != "instant":
            assert probability["measure"] == self.measure
        assert probability["time_hours"] == 1000
        self.agrees(probability["value"], probability["kind"], self.expected)
        if probability["upper"] is not None:
            assert float(probability["upper"]) >= self.expected * (1 - TOLERANCE)
            assert probability["lower"] <= self.expected * (1 + self.tolerance)
