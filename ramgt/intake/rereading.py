"""Reads a study again: for a further analysis, or with a choice undone."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ramgt.errors import Problem
from ramgt.intake.findings import Findings, Value
from ramgt.intake.pairs.pairing import Pairing, StudyRows
from ramgt.intake.read import read_with, stored_reading
from ramgt.intake.record import INCLUDED, NOT_SELECTED, Intake
from ramgt.study.file_settings import FileSettings
from ramgt.study.model import Study
from ramgt.study.stored import WHOLE_STUDY

_MOST_ROWS_SEEN = 500


class _Further(Findings):
    """A result folder records the main reading alone. Where it is silent, this one guesses."""

    def decide(
        self, what: str, guess: Value, where: str = WHOLE_STUDY, unrecorded: Value | None = None
    ) -> Value:
        return super().decide(what, guess, where)


def read_further(
    study: Study,
    main: Study,
    on_read: Callable[[StudyRows, Pairing], None] = lambda rows, pairing: None,
) -> Intake:
    """As strictly as the `main` study is read. Raises InputError."""
    stored = stored_reading(study)
    if stored and _layout(study) != _layout(main):
        stored = None  # the record is of other sheets or columns
    return read_with(study, _Further(stored), on_read)


def _layout(study: Study) -> list[object]:
    settings = study.settings
    tables = [settings, *settings.join, *settings.streams]
    keys = [getattr(table, key) for table in tables for key in FileSettings.model_fields]
    return [*keys, settings.columns, settings.ignore_columns, [s.columns for s in settings.streams]]


class _Lenient(Findings):
    """A choice undone may bring back faulty cells. They give no reading, and stop nothing."""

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
