"""The failures that a user sees as a message rather than a traceback."""

import copy
from collections.abc import Mapping, Sequence
from typing import Any, Self

MAX_PROBLEMS_SHOWN = 20
MAX_PROBLEMS_KEPT = 1_000

_MOST_PRINTED_SINGLY = 3
_MOST_ROWS_NAMED = 8
_LONGEST_VALUE_NAMED = 20


class Problem(str):
    """One thing that is wrong with the input: the whole message, with its parts as attributes.

    A part that does not apply is None.

    Parameters
    ----------
    message : str
        The place, the cause and the cure, as they are printed.
    file, sheet : str
        The file as the study names it, and the sheet of a workbook.
    row : int
        As a spreadsheet numbers it. In a study file it is the line.
    column : str
        The column's heading. In a study file it is the key.
    value : str
        What the cell holds.
    cure : str
        What to do about it.
    settings : dict
        Study-file keys that carry out the cure, where it is a setting. Mappings are merged into
        the study file, and a list under a key such as `missing` is added to the one there.
    kind : str
        Problems of one kind in one column print as one. The default is the cure.
    unlisted : int
        How many further problems of this kind were counted and not listed.

    Examples
    --------
    >>> problem = Problem("a.csv, row 3: 'x' is no number. Correct it.", file="a.csv", row=3)
    >>> problem.row, problem.startswith("a.csv")
    (3, True)
    """

    file: str | None
    sheet: str | None
    row: int | None
    column: str | None
    value: str | None
    cure: str | None
    settings: dict[str, Any] | None
    kind: str | None
    unlisted: int

    def __new__(
        cls,
        message: str,
        *,
        file: str | None = None,
        sheet: str | None = None,
        row: int | None = None,
        column: str | None = None,
        value: str | None = None,
        cure: str | None = None,
        settings: Mapping[str, Any] | None = None,
        kind: str | None = None,
        unlisted: int = 0,
    ) -> Self:
        problem = super().__new__(cls, message)
        problem.file, problem.sheet, problem.column = file, sheet, column
        problem.row = None if row is None else int(row)
        problem.value, problem.cure, problem.kind = value, cure, kind or cure
        problem.settings = None if settings is None else dict(settings)
        problem.unlisted = int(unlisted)
        return problem

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON. `Problem(**data)` gives the problem back."""
        return {"message": str(self), **copy.deepcopy(vars(self))}

    def replacing(self, **parts: Any) -> Self:
        return type(self)(**self.to_dict() | parts)


class InputError(ValueError):
    """Bad input (exit status 2). Each problem names its place, its cause and its cure.

    Parameters
    ----------
    *problems : Problem or str
        Kept in the attribute `problems`, each as a `Problem`.
    total : int
        How many were found, where that is more than those given.

    Examples
    --------
    >>> error = InputError(Problem("a.csv, row 3: 'x' is no number.", row=3, value="x"))
    >>> [(problem.row, problem.value) for problem in error.problems]
    [(3, 'x')]
    """

    def __init__(self, *problems: str, total: int | None = None) -> None:
        given = [one if isinstance(one, Problem) else Problem(one) for one in problems]
        self.problems: tuple[Problem, ...] = tuple(given[:MAX_PROBLEMS_KEPT])
        self.total = max(total or 0, _count(given))
        shown = _grouped(given)[:MAX_PROBLEMS_SHOWN]
        lines = [_in_one_line(group) for group in shown]
        unshown = self.total - sum(map(_count, shown))
        super().__init__("\n".join([*lines, *([f"... and {unshown} more."] if unshown else [])]))


class RunError(RuntimeError):
    """A check or the run itself failed for a known reason (exit status 1).

    Examples
    --------
    >>> str(RunError("The run was cancelled."))
    'The run was cancelled.'
    """


def _count(problems: Sequence[Problem]) -> int:
    return sum(1 + problem.unlisted for problem in problems)


def _grouped(problems: Sequence[Problem]) -> list[list[Problem]]:
    kinds: dict[object, list[Problem]] = {}
    for index, one in enumerate(problems):
        is_groupable = one.kind is not None and one.row is not None
        key = (one.kind, one.column) if is_groupable else index
        kinds.setdefault(key, []).append(one)
    groups = []
    for alike in kinds.values():
        groups += [alike] if _count(alike) > _MOST_PRINTED_SINGLY else [[one] for one in alike]
    return groups


def _in_one_line(group: Sequence[Problem]) -> str:
    first, others = group[0], _count(group) - 1
    if not others:
        return str(first)
    named = [_row_of(problem, first) for problem in group[1 : 1 + _MOST_ROWS_NAMED]]
    rest = f", and {others - len(named):,} more" if others > len(named) else ""
    rows = f": rows {first.row}, {', '.join(named)}{rest}" if named else ""
    return f"{first} There are {others + 1:,} like this{rows}."


def _row_of(problem: Problem, first: Problem) -> str:
    value, row = problem.value, str(problem.row)
    if (problem.file, problem.sheet) != (first.file, first.sheet):
        row += f" of {problem.file}" + (f" (sheet '{problem.sheet}')" if problem.sheet else "")
    is_brief = value and len(value) <= _LONGEST_VALUE_NAMED and value.isprintable()
    return f"{row} ('{value}')" if is_brief else row
