"""Matches the rows of two listings of pairs, so that one inserted line is one change."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable
from dataclasses import dataclass

from ramgt.intake.claim_columns import SHARED_SAMPLE

Row = dict[str, str]

_PLACE = ("file", "sheet", "row")
_NOT_CONTENT = {
    *_PLACE,
    "comparison",
    "other_rows",
    "log_rows",
    "reference_log_rows",
    SHARED_SAMPLE,
}
"""Columns that an inserted line changes in every later row."""


@dataclass(frozen=True)
class RowChanges:
    columns: list[str]
    """Those that were compared."""
    edited: list[tuple[Row, Row]]
    removed: list[Row]
    added: list[Row]
    moved: int

    def edits(self, old: Row, new: Row) -> str:
        changed = (name for name in self.columns if old[name] != new[name])
        return ", ".join(f"{n} {old[n] or 'empty'} -> {new[n] or 'empty'}" for n in changed)


def match_rows(first: list[Row], second: list[Row], ignored: tuple[str, ...] = ()) -> RowChanges:
    """By content before place."""
    shared = [name for name in first[0] if name in second[0]] if first and second else []
    columns = [name for name in shared if name not in _NOT_CONTENT and name not in ignored]

    def by(*names: str) -> Callable[[Row], Hashable]:
        return lambda row: tuple(row.get(name) for name in names)

    _, first, second = _pair_off(first, second, by(*_PLACE, *columns))
    moved, first, second = _pair_off(first, second, by(*columns))
    edited = []
    for key in (by("subject", "device", "reference", "difference"), by(*_PLACE)):
        pairs, first, second = _pair_off(first, second, key)
        edited += pairs
    return RowChanges(columns, edited, first, second, len(moved))


def _pair_off(
    first: list[Row], second: list[Row], key: Callable[[Row], Hashable]
) -> tuple[list[tuple[Row, Row]], list[Row], list[Row]]:
    """The rows that share a key, in pairs, and those left over on each side."""
    waiting: dict[Hashable, deque[Row]] = defaultdict(deque)
    for row in second:
        waiting[key(row)].append(row)
    pairs, alone = [], []
    for row in first:
        if partners := waiting.get(key(row)):
            pairs.append((row, partners.popleft()))
        else:
            alone.append(row)
    taken = {id(partner) for _, partner in pairs}
    return pairs, alone, [row for row in second if id(row) not in taken]
