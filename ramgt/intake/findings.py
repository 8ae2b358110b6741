"""Gathers problems, so that all are reported at once, and warnings, with words for both."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ramgt.documents import Notice
from ramgt.errors import MAX_PROBLEMS_SHOWN, InputError

_LONGEST_QUOTE = 80


class Findings:
    def __init__(self) -> None:
        self.warnings: list[Notice] = []
        self._problems: list[str] = []
        self._total = 0

    def problem(self, text: str) -> None:
        if text not in self._problems:
            self._total += 1
            self._problems += [text][: MAX_PROBLEMS_SHOWN - len(self._problems)]

    def problems_at(self, faulty: np.ndarray, describe: Callable[[int], str]) -> None:
        """A problem for each true element. Only those that will be shown are put into words."""
        indices = np.flatnonzero(faulty)
        shown = indices[:MAX_PROBLEMS_SHOWN]
        for index in shown:
            self.problem(describe(int(index)))
        self._total += len(indices) - len(shown)

    @property
    def has_problems(self) -> bool:
        return bool(self._problems)

    def stop_if_any(self) -> None:
        if self._problems:
            raise InputError(*self._problems, total=self._total)

    def warn(self, code: str, message: str) -> None:
        notice = Notice(code=code, message=message)
        if notice not in self.warnings:
            self.warnings.append(notice)


def quote(text: str) -> str:
    shown = text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."
    return "'" + "".join(char if char.isprintable() else " " for char in shown) + "'"


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def some(items: Sequence[Any] | np.ndarray, most: int = 8) -> str:
    """The first few items as a phrase: a, b and 3 more."""
    shown = [str(item) for item in items[:most]]
    if len(items) > most:
        shown.append(f"{len(items) - most:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def some_quoted(texts: Sequence[str], most: int = 8) -> str:
    return some([*map(quote, texts[:most]), *texts[most:]], most)


def row_list(numbers: Sequence[int] | np.ndarray, most: int = 8) -> str:
    return f"{'row' if len(numbers) == 1 else 'rows'} {some(numbers, most)}"
