"""Gathers problems, so that all are reported at once, and warnings, with words for both."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import PurePath
from typing import Any, Self

import numpy as np

from ramgt.documents import Notice
from ramgt.errors import MAX_PROBLEMS_KEPT, InputError, Problem

MOST_LISTED_OF_A_KIND = 200
_LONGEST_QUOTE = 80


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


class Findings:
    def __init__(self) -> None:
        self.warnings: list[Notice] = []
        self._problems: dict[str, Problem] = {}
        self._only_counted = 0

    def problem(self, text: str) -> None:
        """Adds a `Problem`, or a plain message. The same message counts once."""
        problem = text if isinstance(text, Problem) else Problem(text)
        if len(self._problems) < MAX_PROBLEMS_KEPT:
            self._problems.setdefault(problem, problem)
        elif problem not in self._problems:
            self._only_counted += 1 + problem.unlisted

    def problems_at(self, faulty: np.ndarray, describe: Callable[[int], str]) -> None:
        """A problem for each nonzero element. The first of a kind are listed, and all counted.

        `faulty` is a mask, or has a code for each kind of fault.
        """
        found = np.flatnonzero(faulty)
        for code in np.unique(faulty[found]):
            indices = found[faulty[found] == code]
            *first, last = map(describe, indices[:MOST_LISTED_OF_A_KIND].tolist())
            unlisted = len(indices) - len(first) - 1
            if isinstance(last, Problem):
                last = last.replacing(unlisted=last.unlisted + unlisted)
            else:
                last = Problem(last, unlisted=unlisted)
            for problem in (*first, last):
                self.problem(problem)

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
        notice = Notice(code=code, message=message)
        if notice not in self.warnings:
            self.warnings.append(notice)

    def for_doubts(self, code: str, read_as: str | None) -> "Findings":
        """Where to report what an earlier release read without stopping, perhaps rightly.

        Under the study file's `read_as`, the first such problem becomes a warning with this code.
        """
        return self if read_as is None else _AsWarning(self, code, read_as)


class _AsWarning(Findings):
    def __init__(self, findings: Findings, code: str, release: str) -> None:
        super().__init__()
        self.warnings, self.code, self.release = findings.warnings, code, release

    def problem(self, text: str) -> None:
        if isinstance(text, Problem) and all(one.code != self.code for one in self.warnings):
            # The record holds no path, so the file goes by its name alone.
            cause = text.removesuffix(f" {text.cure}").removeprefix(text.file or "")
            start = f"The data were read as release {self.release} read them, but see"
            self.warn(self.code, f"{start} {PurePath(text.file or '').name}{cause}")


def quote(text: str) -> str:
    shown = text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."
    return "'" + "".join(char if char.isprintable() else " " for char in shown) + "'"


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
