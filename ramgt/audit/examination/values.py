"""Compares JSON files by value, and tables by cell."""

import csv
import json
from collections.abc import Iterable
from itertools import zip_longest
from pathlib import Path
from typing import Any

from ramgt.audit.compare import ABSENT, Leaf, leaves, show_both
from ramgt.audit.examination.verification import Examination


def read_json(path: Path) -> Any:
    """Refuses a key that is given twice, since programs differ in which value they take."""

    def mapping(items: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(items)) < len(items):
            raise ValueError("a key is given twice")
        return found

    return json.loads(path.read_bytes(), object_pairs_hook=mapping)


def read_table(path: Path) -> list[list[str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def compare_json(exam: Examination, name: str, fresh: Path) -> None:
    compare_values(exam, name, leaves(read_json(exam.folder / name), read_json(fresh)))


def compare_values(exam: Examination, name: str, places: Iterable[Leaf]) -> None:
    for leaf in places:
        exam.found.numbers += leaf.is_number
        if leaf.is_same:
            continue
        if exam.differs_by_rounding(leaf):
            exam.found.inexact += 1
        else:
            report_difference(exam, name, leaf.path or "as a whole", leaf.first, leaf.second)


def report_difference(exam: Examination, name: str, place: str, stored: Any, fresh: Any) -> None:
    exam.differs(name, "{}: stored {}, recomputed {}".format(place, *show_both(stored, fresh)))


def compare_csv(exam: Examination, name: str, fresh: Path) -> None:
    compare_cells(exam, name, read_table(exam.folder / name), read_table(fresh))


def compare_cells(
    exam: Examination, name: str, stored: list[list[str]], fresh: list[list[str]]
) -> None:
    if stored[:1] != fresh[:1]:
        report_difference(exam, name, "columns", next(iter(stored), ABSENT), fresh[0])
    elif len(stored) != len(fresh):
        report_difference(exam, name, "rows", len(stored) - 1, len(fresh) - 1)
    else:
        for number, (one, other) in enumerate(zip(stored, fresh, strict=True), start=1):
            if one != other:
                for column, first, second in zip_longest(fresh[0], one, other, fillvalue=ABSENT):
                    if first != second and not _differ_in_last_digits(exam, first, second):
                        report_difference(exam, name, f"row {number}, {column}", first, second)


def _differ_in_last_digits(exam: Examination, stored: Any, fresh: Any) -> bool:
    """False for two spellings of one number, since 007 and 7 may be two subjects."""
    try:
        first, second = float(stored), float(fresh)
    except (TypeError, ValueError):
        return False
    are_whole = first.is_integer() and second.is_integer()
    is_close = first != second and not are_whole and exam.is_close(first, second)
    exam.found.inexact += is_close
    return is_close
