"""Gathers problems, so that all are reported at once, and warnings and decisions, with words."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import filterfalse, islice
from pathlib import PurePath
from typing import Any, Self, TypeVar

import numpy as np

from ramgt.documents import Notice, Rank
from ramgt.errors import MAX_PROBLEMS_KEPT, InputError, Problem
from ramgt.study.stored import WHOLE_STUDY, Decision, Decisions, Stored
from ramgt.text import one_line

MOST_LISTED_OF_A_KIND = 200
_LONGEST_QUOTE = 80

Value = TypeVar("Value", bound=Decision)


class Place(str):
    """A file, sheet, row or cell as a message names it, with those parts as attributes."""

    file: str
    sheet: str | None
    row: int | None
    column: str | None

    def __new__(
        cls, file: str, sheet: str | None = None, row: int | None = None, column: str | None = None
    ) -> Self:
        words = (
            file,
            sheet and f"sheet '{sheet}'",
            row and f"row {row}",
            column and f"column {quote(column)}",
        )
        place = super().__new__(cls, ", ".join(word for word in words if word))
        place.file, place.sheet, place.column = file, sheet or None, column or None
        place.row = int(row) if row else None
        return place

    def problem(
        self,
        cause: str,
        cure: str,
        *,
        value: str | None = None,
        settings: Mapping[str, Any] | None = None,
        kind: str | None = None,
    ) -> Problem:
        """The problem "PLACE: CAUSE CURE". Give `kind` where the cure's words vary by row."""
        return Problem(
            f"{self}: {cause} {cure}",
            file=self.file,
            sheet=self.sheet,
            row=self.row,
            column=self.column,
            value=value,
            cure=cure,
            settings=settings,
            kind=kind,
        )


def as_place(where: str) -> Place:
    return where if isinstance(where, Place) else Place(where)


@dataclass
class _Excuses:
    applies: Callable[[Problem], bool] | None = None
    """Whether a problem's row is excluded; None until that is known."""
    waiting: dict[Problem, "Findings"] = field(default_factory=dict)
    """The problems of single rows that were found before then."""


class Findings:
    def __init__(self, stored: Stored | None = None) -> None:
        self.stored = stored
        self.warnings: list[Notice] = []
        self._assumed: dict[tuple[str, str], dict[str, None]] = {}
        self._excuses = _Excuses()
        self.decisions: Decisions = {}
        self.kept: list[str] = []
        """The codes of the warnings that stand for a stop, or for another reading."""
        self._kinds_kept: set[str] = set()
        self._problems: dict[str, Problem] = {}
        self._only_counted = 0

    def problem(self, text: str) -> None:
        """Adds a `Problem`, or a plain message. The same message counts once."""
        problem = _as_problem(text)
        if len(self._problems) < MAX_PROBLEMS_KEPT:
            self._problems.setdefault(problem, problem)
        elif problem not in self._problems:
            self._only_counted += 1 + problem.unlisted

    def row_problem(self, problem: Problem) -> None:
        """A problem of one row alone, which an exclusion of that row clears."""
        if self._excuses.applies is None:
            self._excuses.waiting[problem] = self
            if not isinstance(self, _AsWarning):  # a warning cannot be taken back
                self.problem(problem)
        elif not self._excuses.applies(problem):
            self.problem(problem)

    def problems_at(self, faulty: np.ndarray, describe: Callable[[int], str]) -> None:
        """A `row_problem` for each nonzero element. The first of a kind are listed, all counted.

        `faulty` is a mask, or has a code for each kind of fault.
        """
        found, is_excused = np.flatnonzero(faulty), self._excuses.applies or (lambda _: False)
        for code in np.unique(faulty[found]):
            indices = iter(found[faulty[found] == code].tolist())
            problems = (_as_problem(describe(index)) for index in indices)
            listed = list(islice(filterfalse(is_excused, problems), MOST_LISTED_OF_A_KIND))
            unlisted = sum(1 for _ in indices)
            for problem in listed[: -1 if unlisted else None]:
                self.row_problem(problem)
            if unlisted:
                self.problem(listed[-1].replacing(unlisted=listed[-1].unlisted + unlisted))

    def excuse(self, applies: Callable[[Problem], bool]) -> list[Problem]:
        """From now on, passes over the problems of excluded rows. Returns those found so far."""
        self._excuses.applies, cleared = applies, []
        for problem, findings in self._excuses.waiting.items():
            if applies(problem):
                self._problems.pop(problem, None)
                cleared.append(problem)
            elif findings is not self:
                findings.problem(problem)
        return cleared

    def absorb(self, error: InputError) -> None:
        """Adds the problems of a step that stopped, so that the other steps can go on."""
        for problem in error.problems:
            self.problem(problem)

    @property
    def has_problems(self) -> bool:
        return bool(self._problems)

    @property
    def count(self) -> int:
        """How many problems were found, listed or not."""
        return sum(1 + one.unlisted for one in self._problems.values()) + self._only_counted

    def stop_if_any(self) -> None:
        if self._problems:
            raise InputError(*self._problems.values(), total=self.count)

    def warn(self, code: str, message: str) -> None:
        self._add(Notice(code=code, message=message))

    def concern(self, code: str, message: str, in_report: str | None = None) -> None:
        """A warning that can mean a false pass. `in_report` names no file, row or key."""
        self._add(Notice(code=code, message=message, rank=Rank.DATA, in_report=in_report))

    def _add(self, notice: Notice) -> None:
        if notice not in self.warnings:
            self.warnings.append(notice)

    def assume(self, code: str, where: str, words: str) -> None:
        """Something that could change a number, as in "In WHERE, WORDS". Files share a sentence."""
        self._assumed.setdefault((code, words), {})[where] = None

    @property
    def assumptions(self) -> list[Notice]:
        return [
            Notice(code=code, message=f"In {some(list(places), 1)}, {words}")
            for (code, words), places in self._assumed.items()
        ]

    def doubts(self, code: str) -> "Findings":
        """Where to report a problem that an earlier release read past, perhaps rightly.

        A result folder must still open, so there the first becomes a warning with this code.
        """
        return self if self.stored is None else _AsWarning(self, code)

    def decide(
        self, what: str, guess: Value, where: str = WHOLE_STUDY, unrecorded: Value | None = None
    ) -> Value:
        """The guess, which is recorded; or what the result folder being read had decided.

        `where` is a file's portable name, or its sheet's recorded label. When a guess becomes
        better, give the old one as `unrecorded`, for the folders that hold no such decision.
        """
        decided = guess
        if self.stored is not None:
            recorded: Any = self.stored.decisions.get(where, {}).get(what)
            is_usable = type(recorded) is type(guess)
            decided = self.keep(what, guess, recorded if is_usable else unrecorded, where)
        own = self.decisions.setdefault(where, {})
        own[what] = decided if own.get(what, decided) == decided else None
        return decided

    def keep(
        self, what: str, guess: Value, stored: Value | None, where: str = WHOLE_STUDY
    ) -> Value:
        """As `decide`, for what the record holds under some other key. None means unknown."""
        if stored is None or stored == guess:
            return guess
        self.warn_of_kept(what, guess, stored, where)
        return stored

    def warn_of_kept(
        self, what: str, guess: object, stored: object, where: str = WHOLE_STUDY
    ) -> None:
        # One warning serves all the files that were read alike.
        if (kind := f"{what} {guess} {stored}") not in self._kinds_kept:
            self._kinds_kept.add(kind)
            self._warn_of_record(
                "decision_kept",
                f"but this release would read {where} otherwise ({what.replace('_', ' ')}: "
                f"{_spelt(guess)}, not {_spelt(stored)}).",
            )

    def _warn_of_record(self, code: str, ending: str) -> None:
        assert self.stored is not None
        start = f"The data were read as release {self.stored.release} read them"
        self.concern(code, f"{start}, {ending}")
        if code not in self.kept:
            self.kept.append(code)


class _AsWarning(Findings):
    def __init__(self, findings: Findings, code: str) -> None:
        super().__init__()
        vars(self).update(vars(findings), _problems={}, _only_counted=0)
        self.code = code

    def problem(self, text: str) -> None:
        if self.code not in self.kept:
            problem = _as_problem(text)
            # The record holds no path, so the file goes by its name alone.
            cause = problem.removesuffix(f" {problem.cure}").removeprefix(problem.file or "")
            self._warn_of_record(self.code, f"but see {PurePath(problem.file or '').name}{cause}")


def _as_problem(text: str) -> Problem:
    return text if isinstance(text, Problem) else Problem(text)


def _spelt(value: object) -> str:
    if isinstance(value, list | tuple):
        return some([_spelt(one) for one in value]) or "none"
    if value is None or isinstance(value, bool):
        return {None: "none", True: "yes", False: "no"}[value]
    return f"{value:g}" if isinstance(value, float | int) else quote(str(value))


def quote(text: str) -> str:
    shown = text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."
    return f"'{one_line(shown)}'"


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def some(items: Sequence[Any] | np.ndarray, most: int = 8, last: str = "and") -> str:
    """The first few items as a phrase: a, b and 3 more."""
    shown = [str(item) for item in items[:most]]
    if len(items) > most:
        shown.append(f"{len(items) - most:,} more")
    return f" {last} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def some_quoted(texts: Sequence[str], most: int = 8, last: str = "and") -> str:
    return some([*map(quote, texts[:most]), *texts[most:]], most, last)


def row_list(numbers: Sequence[int] | np.ndarray, most: int = 8) -> str:
    return f"{'row' if len(numbers) == 1 else 'rows'} {some(numbers, most)}"
