"""Makes one table of the same table for several devices or conditions."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from ramgt import numbers
from ramgt.report.table import Table

_SENTENCE_END = re.compile(r"(?<=\.) +")
_ALL = "All"

Item = TypeVar("Item")
_Key = tuple[str, ...]
_Rows = list[tuple[list[str], bool]]
"""Each row's cells, and whether it is strong."""


def side_by_side(
    tables: Mapping[str, Table | None], heading: str, keys: int = 0, merge_alike: bool = False
) -> Table | None:
    """Rows that agree in their first `keys` columns stand together, each with its owner's name.

    With `merge_alike`, rows that are the same for every owner are given once.
    """
    given = {name: table for name, table in tables.items() if table}
    if len(tables) < 2 or not given:
        return next(iter(given.values()), None)
    header = _merged(table.header for table in given.values())
    aligns = {h: a for t in given.values() for h, a in zip(t.header, t.alignments, strict=True)}
    grouped = {name: _by_key(table, header, keys) for name, table in given.items()}
    rows: _Rows = []
    above: _Key = ()
    for key in _merged(list(groups) for groups in grouped.values()):
        owners = {name: groups[key] for name, groups in grouped.items() if key in groups}
        first = next(iter(owners.values()))
        if merge_alike and list(owners.values()) == [first] * len(tables):
            owners = {_ALL: first}
        for name, own in owners.items():
            for number, (cells, is_strong) in enumerate(own):
                lead = ["" if key[: n + 1] == above[: n + 1] else key[n] for n in range(keys)]
                rows.append(([*lead, "" if number else name, *cells], is_strong))
                above = key
    is_alike = merge_alike and {cells[keys] for cells, _ in rows} <= {_ALL, ""}
    model = next(iter(given.values()))
    if is_alike:
        return replace(model, note=f"The same for every {heading.lower()}. {model.note}".strip())
    align = "".join(aligns[name] for name in header)
    return replace(
        model,
        header=[*header[:keys], heading, *header[keys:]],
        rows=[cells for cells, _ in rows],
        align=f"{align[:keys]}l{align[keys:]}",
        note=_note({name: table.note for name, table in given.items()}),
        strong_rows={number for number, (_, is_strong) in enumerate(rows) if is_strong},
        printed_rows=model.printed_rows and sum(t.printed_rows or 0 for t in given.values()),
    )


def across(table: Table, absent: str = numbers.ABSENT) -> Table:
    """A table of key, owner and one value, turned so that each owner has a column."""
    values: dict[str, dict[str, str]] = {}
    key, strong = "", set()
    for number, (cell, owner, value) in enumerate(table.rows):
        key = cell or key
        values.setdefault(key, {})[owner] = value
        if number in table.strong_rows:
            strong.add(len(values) - 1)
    owners = _merged([list(own) for own in values.values()])
    rows = [[key, *(own.get(owner, absent) for owner in owners)] for key, own in values.items()]
    header = [table.header[0], *owners]
    return replace(table, header=header, rows=rows, align="", strong_rows=strong)


def _merged(sequences: Iterable[Sequence[Item]]) -> list[Item]:
    """Each item once. One that only some have follows the item before it there."""
    merged: list[Item] = []
    for sequence in sequences:
        following: dict[Item | None, list[Item]] = {None: []}
        known, last = set(merged), None
        for item in sequence:
            if item in known:
                last = item
            else:
                following.setdefault(last, []).append(item)
        opening = following[None]
        merged = [new for item in merged for new in (item, *following.get(item, ()))]
        merged = [*merged, *opening] if last is None else [*opening, *merged]
    return merged


def _by_key(table: Table, header: Sequence[str], keys: int) -> dict[_Key, _Rows]:
    """A blank cell of a key repeats the one above."""
    groups: dict[_Key, _Rows] = {}
    key: _Key = ("",) * keys
    for number, row in enumerate(table.rows):
        own = dict(zip(table.header, row, strict=True))
        cells = [own.get(name, numbers.ABSENT) for name in header]
        key = tuple(cell or last for cell, last in zip(cells, key, strict=False))
        groups.setdefault(key, []).append((cells[keys:], number in table.strong_rows))
    return groups


def _note(notes: Mapping[str, str]) -> str:
    """What all say is said once. The rest is said of those that say it."""
    owners: dict[str, list[str]] = {}
    for name, note in notes.items():
        for sentence in dict.fromkeys(filter(None, _SENTENCE_END.split(note))):
            owners.setdefault(sentence, []).append(name)
    shared = [sentence for sentence, names in owners.items() if len(names) == len(notes)]
    own = (f"{numbers.listed(names)}: {s}" for s, names in owners.items() if s not in shared)
    return " ".join([*shared, *own])
