"""Reads the wanted columns of a sheet, a block of rows at a time."""

import gc
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import compress, count, islice
from operator import and_, itemgetter
from typing import NamedTuple

import numpy as np

from ramgt.intake import limits
from ramgt.intake.cells import Cells, clean, is_ditto, key_text
from ramgt.intake.findings import Findings, row_list
from ramgt.intake.formats.sheet import Row
from ramgt.intake.formats.source import Headed
from ramgt.intake.tables.ragged_rows import RaggedRows
from ramgt.study.file_settings import FileSettings

_BLOCK_ROWS = 500  # small enough to stay in the processor's cache
_REMEMBERED_TEXTS = 10_000
SUMMARY_WORDS = ("mean", "average", "avg", "median", "total", "stdev")
_SEPARATOR = "\x1f"  # counts as white space, so that strip() takes empty cells off the end


@dataclass(frozen=True)
class Grid:
    """The rows below the header, down to `last_row`."""

    numbers: np.ndarray
    columns: dict[int, Cells]
    """By position."""
    rest: np.ndarray
    """A hash of each row's other cells, to tell duplicates by; 0 where they are all empty."""
    rows_beyond: int
    labelled: dict[int, list[str]]
    """By row index: its cells, in any column, that are `not_data` labels or SUMMARY_WORDS."""
    passed_over: int = 0
    """How many rows were not kept, because they are not selected."""


@contextmanager
def _without_collector() -> Iterator[None]:
    """Millions of short-lived rows would set off the cycle collector again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class _Coder:
    """Numbers a column's texts as they come."""

    def __init__(self, is_label: bool) -> None:
        self.is_label = is_label
        self.index: dict[str, int] = defaultdict(count().__next__)
        self.earlier: list[str] = []
        self.codes = [np.zeros(0, np.int32)]
        self.rows = 0
        self.texts_recur = True

    def add(self, texts: Sequence[str]) -> None:
        if not self.texts_recur:
            self.codes.append(np.arange(len(texts), dtype=np.int32) + len(self.earlier))
            self.earlier += texts
            return
        self.codes.append(np.fromiter(map(self.index.__getitem__, texts), np.int32, len(texts)))
        self.rows += len(texts)
        # Clock times and unrounded readings seldom recur, and a huge index is slow.
        if not self.is_label and len(self.index) > _REMEMBERED_TEXTS:
            self.earlier += self.index
            self.index.clear()
            self.texts_recur = len(self.earlier) < 0.9 * self.rows

    def cells(self) -> Cells:
        return Cells(np.concatenate(self.codes), [*self.earlier, *self.index]).cleaned()


class Positions(NamedTuple):
    labels: Collection[int]
    readings: Collection[int]
    first: int


class Selection:
    """A log's `only`. The other rows go as they are read, so that they cost no memory."""

    def __init__(self, wanted: dict[int, list[str]], ids: Collection[int]) -> None:
        self.wanted = {at: set(map(key_text, values)) for at, values in wanted.items()}
        self.ids = ids
        self.seen: dict[int, dict[str, bool]] = {at: {} for at in wanted}
        """By column: each text, and whether it is selected."""

    def selects(self, at: int, text: str) -> bool:
        return key_text(clean(text)) in self.wanted[at]

    def keeps(self, block: list[Row]) -> list[bool]:
        kept = [True] * len(block)
        for at, seen in self.seen.items():
            texts = list(map(itemgetter(at), block))
            seen |= {
                text: self.selects(at, text) for text in dict.fromkeys(texts) if text not in seen
            }
            kept = list(map(and_, kept, map(seen.__getitem__, texts)))
        # An id may be carried down from any row, and from the last into the next block.
        if any(
            not text.strip() or is_ditto(text)
            for at in self.ids
            for text in set(map(itemgetter(at), block))
        ):
            return [True] * len(block)
        return [*kept[:-1], True]


@_without_collector()
def read_grid(
    headed: Headed,
    wanted: Positions,
    settings: FileSettings,
    findings: Findings,
    selection: Selection | None = None,
) -> Grid:
    sheet, width = headed.sheet, len(headed.headings)
    first = sheet.row_number(headed.index) + 1
    below = islice(sheet.rows(), headed.index + 1, None)
    rows = islice(below, max(0, settings.last_row + 1 - first)) if settings.last_row else below
    positions = sorted({*wanted.labels, *wanted.readings, wanted.first})
    coders = {at: _Coder(at in wanted.labels) for at in positions}
    hashes = [np.zeros(0, np.int64)]
    ragged = RaggedRows(headed, wanted.readings, settings, findings)
    words = {*SUMMARY_WORDS, *map(label_text, settings.not_data)} - {""}
    labelled: dict[int, list[str]] = {}
    size, total, numbers = 0, 0, [np.zeros(0, np.int64)]
    while block := list(islice(rows, _BLOCK_ROWS)):
        if set(map(len, block)) != {width}:
            ragged.square(block, first + total)
        numbers.append(np.arange(first + total, first + total + len(block)))
        total += len(block)
        if selection:
            kept = selection.keeps(block)
            if not sheet.merges:
                block, numbers[-1] = list(compress(block, kept)), numbers[-1][kept]
        columns = list(zip(*block, strict=True))
        for at, coder in coders.items():
            coder.add(columns[at])
        others = [column for at, column in enumerate(columns) if at not in coders]
        joined = map(str.rstrip, map(_SEPARATOR.join, zip(*others, strict=True)))
        hashes.append(
            np.fromiter(map(hash, joined), np.int64) if others else np.zeros(len(block), np.int64)
        )
        labelled |= _labelled(block, columns, words, size)
        size += len(block)
        limits.check_rows(total, sheet.label)
    ragged.report()

    cells = {at: coders.pop(at).cells() for at in positions}
    _spread_merged(headed, cells, wanted.readings, findings)
    rest, beyond = np.concatenate(hashes), sum(1 for _ in below)
    return Grid(np.concatenate(numbers), cells, rest, beyond, labelled, total - size)


def label_text(cell: str) -> str:
    return clean(cell).casefold().rstrip(":")


def _labelled(
    block: list[Row], columns: list[tuple[str, ...]], words: set[str], start: int
) -> dict[int, list[str]]:
    everything = "".join(map("".join, columns)).casefold()
    if not any(word.split()[0] in everything for word in words):
        return {}
    texts = {text for column in columns for text in set(column) if label_text(text) in words}
    found = ((index, texts.intersection(row)) for index, row in enumerate(block, start))
    return {index: sorted(map(clean, labels)) for index, labels in found if labels}


def _spread_merged(
    headed: Headed, cells: dict[int, Cells], readings: Collection[int], findings: Findings
) -> None:
    sheet, start = headed.sheet, headed.index + 1
    labels, left = 0, []
    for at, top, bottom in sheet.merges:
        if at in cells and start <= top < start + len(cells[at]):
            if at in readings:
                left.append(sheet.row_number(top))
            else:
                cells[at].codes[top - start : bottom - start + 1] = cells[at].codes[top - start]
                labels += 1
    if labels:
        sheet.notes.append(f"Merged cells ({labels:,}) apply to every row that they span.")
    if left:
        findings.warn(
            "merged_readings",
            f"{sheet.recorded_label} has readings merged over several rows, starting at "
            f"{row_list(sorted(left))}. Each was counted once, in its first row.",
        )
