"""Reads a study again with a choice undone, which may bring back rows that would stop it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ramgt.errors import Problem
from ramgt.intake.findings import Findings
from ramgt.intake.read import read_with, stored_reading
from ramgt.intake.record import INCLUDED, NOT_SELECTED, Intake
from ramgt.study.model import Study

_MOST_ROWS_SEEN = 500


class _Lenient(Findings):
    """A faulty cell gives no reading, and stops nothing. A fault of the whole table still does."""

    def __init__(self, study: Study) -> None:
        super().__init__(stored_reading(study))
        self.summaries: set[str] = set()
        """The labels of rows that sum up others, and are nobody's."""

    def problem(self, text: str) -> None:
        if not isinstance(text, Problem) or text.row is None:
            super().problem(text)
        elif text.value and "not_data" in (text.settings or {}):
            self.summaries.add(text.value)

    def problems_at(self, faulty: np.ndarray, describe: Callable[[int], str]) -> None:
        for index in np.flatnonzero(faulty)[:_MOST_ROWS_SEEN].tolist():
            self.problem(describe(index))

    def doubts(self, code: str) -> Findings:
        return self


def read_again(study: Study) -> Intake:
    """Raises InputError where the tables as a whole cannot be read so."""
    findings = _Lenient(study)
    intake = read_with(study, findings)
    pairs = intake.pairs
    is_nobodys = pairs["subject"].isin(["", *findings.summaries]) & (pairs["fate"] == INCLUDED)
    return replace(intake, pairs=pairs.assign(fate=pairs["fate"].mask(is_nobodys, NOT_SELECTED)))
