"""Finds the rows whose readings sum up other rows, whatever their labels say."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from ramgt.intake.cells import Cells, is_placeholder
from ramgt.intake.tables.row_kinds import RowClues, shape_of

_MOST_LABELS = 2000
_MOST_ROWS = 200
_ROWS_AT_THE_ENDS = 5
_FEWEST_BLOCKS = 3
_FEWEST_SUMMED_UP = 4


class SummaryFinder:
    """Positions count the rows of data."""

    def __init__(self, clues: RowClues, labels: Cells, rows: np.ndarray) -> None:
        self.labels, self.rows = labels.select(rows), rows
        self.values = np.array([numbers.values[rows] for _, numbers in clues.readings])
        self.texts = [cells for cells, _ in clues.readings]
        self.groupings = [
            cells.codes
            for _, cells in clues.columns
            if cells is not clues.lead and not any(cells is one for one in self.texts)
        ]
        self.starts = np.flatnonzero(np.diff(self.labels.codes, prepend=-1))
        """Of each run of rows with one label."""

    def labelled_rows(self) -> list[int]:
        """Those under a label that is no subject's."""
        codes, odd = self.labels.codes, self._with_odd_labels()
        is_plain = np.ones(len(codes), bool)
        is_plain[odd] = False
        # A subject with an odd id has other rows too, and most of them sum up nothing.
        fits = np.array([self._sums_up(row, is_plain) for row in odd.tolist()], bool)
        found = odd[np.bincount(codes[odd], fits * 2.0 - 1)[codes[odd]] > 0].tolist()
        for row in (0, len(codes) - 1):
            is_lone = (codes == codes[row]).sum() == 1 and 3 * len(self.starts) < 2 * len(codes)
            others = is_plain & (codes != codes[row])
            # Under an id like the others, it takes decimals to rule out chance.
            is_unlikely = self._chance(row) < (0.2 if len(self.values) > 1 else 0.02)
            if is_lone and is_plain[row] and is_unlikely and self._is_mean(row, others):
                found.append(row)
        return [row for row in found if self.labels[row]]

    def ends_in_means(self) -> bool:
        last = len(self.labels) - 1
        return self._chance(last) < 0.2 and self._is_mean(last, np.arange(last + 1) < last)

    def block_ends(self) -> list[int]:
        """The last row of each subject's block, if nearly each holds the means of its block."""
        ends = np.append(self.starts[1:], len(self.labels)) - 1
        blocks = [(s, e) for s, e in zip(self.starts[:20], ends[:20], strict=True) if e - s >= 2]
        hits = [self._equals(end, self.values[:, start:end], ["mean"]) for start, end in blocks]
        if sum(hits) < max(_FEWEST_BLOCKS, 0.8 * len(blocks)):
            return []
        chance = np.prod([self._chance(end) for _, end in blocks[:_FEWEST_BLOCKS]])
        return [int(e) for (_, e), hit in zip(blocks, hits, strict=True) if hit and chance < 0.01]

    def _with_odd_labels(self) -> np.ndarray:
        """The few rows whose labels are not built like most: n=12 is not built like S01."""
        labels, starts = self.labels, self.starts
        if len(starts) > _MOST_LABELS:
            starts = np.concatenate([starts[: _MOST_LABELS // 2], starts[-_ROWS_AT_THE_ENDS:]])
        sizes = np.bincount(labels.codes)
        codes = (code for code in labels.codes[starts].tolist() if labels.texts[code])
        shapes = {
            c: shape_of(labels.texts[c]) for c in codes if not is_placeholder(labels.texts[c])
        }
        rows: Counter[str] = Counter()
        for code, shape in shapes.items():
            rows[shape] += int(sizes[code])
        usual = max(rows, key=rows.__getitem__, default="")
        odd = [code for code, shape in shapes.items() if shape != usual]
        # Among names, a label shows itself by standing alone again and again.
        runs = np.bincount(labels.codes[self.starts])
        if 3 * len(self.starts) < 2 * len(labels):
            odd += np.flatnonzero((runs == sizes) & (runs >= _FEWEST_BLOCKS)).tolist()
        found = np.flatnonzero(np.isin(labels.codes, odd))
        return found if len(found) <= min(_MOST_ROWS, len(labels) / 2) else found[:0]

    def _is_mean(self, row: int, among: np.ndarray) -> bool:
        return self._equals(row, self.values[:, among], ["mean"])

    def _sums_up(self, row: int, among: np.ndarray) -> bool:
        if among.sum() < _FEWEST_SUMMED_UP:
            return False
        # A true pair of whole numbers may well equal the mean of some few rows.
        sets = self._sets_of_rows(row, among) if self._chance(row) < 1 else ()
        return (
            self._equals(row, self.values[:, among], ["mean", "median", "sd", "sum"])
            or self._is_finer(row, among)
            or any(self._equals(row, values, ["mean", "sd"]) for values in sets)
        )

    def _sets_of_rows(self, row: int, among: np.ndarray) -> Iterator[np.ndarray]:
        """The subjects' means; the rows above; and those of the same method or group."""
        codes, known = self.labels.codes[among], ~np.isnan(self.values[:, among])
        with np.errstate(invalid="ignore"):
            sums = zip(np.nan_to_num(self.values[:, among]), known, strict=True)
            yield np.array([np.bincount(codes, one) / np.bincount(codes, has) for one, has in sums])
        above = np.flatnonzero(among[:row])
        if len(above):
            stretch = above[np.flatnonzero(np.diff(above, prepend=-2) > 1)[-1] :]
            yield self.values[:, stretch]
            yield self.values[
                :, stretch[self.labels.codes[stretch] == self.labels.codes[above[-1]]]
            ]
        for grouping in self.groupings:
            yield self.values[:, among & (grouping[self.rows] == grouping[self.rows[row]])]

    def _places(self, row: int) -> np.ndarray:
        return np.array([_places(cells[self.rows[row]]) for cells in self.texts])

    def _chance(self, row: int) -> float:
        """Roughly, that a true pair would have the means' decimals."""
        return float(np.prod(0.1 ** self._places(row)[~np.isnan(self.values[:, row])]))

    def _is_finer(self, row: int, among: np.ndarray) -> bool:
        """A lone 86.83 among an instrument's whole numbers, or its tenths, was calculated."""
        if (self.labels.codes == self.labels.codes[row]).sum() > 1 or among.sum() < 10:
            return False
        for scale in (1, 10, 100):
            scaled = np.nan_to_num(self.values) * scale
            is_whole = np.abs(scaled - np.rint(scaled)) < 1e-6
            if (is_whole[:, among].all(axis=1) & ~is_whole[:, row]).any():
                return True
        return False

    def _equals(self, row: int, others: np.ndarray, statistics: list[str]) -> bool:
        """Whether each of the row's readings is one statistic of the others, to its last digit."""
        own, leeway = self.values[:, row], 0.5 * 0.1 ** self._places(row) + 1e-9
        has = ~np.isnan(own)
        columns = [column[~np.isnan(column)] for column in others[has]]
        if not columns or any(len(one) < 2 for one in columns) or not any(map(np.ptp, columns)):
            return False
        for name in statistics:
            found = [_statistic(name, column) for column in columns]
            if (np.abs(found - own[has]) <= leeway[has]).all():
                return True
        return False


def _statistic(name: str, values: np.ndarray) -> float:
    return float(values.std(ddof=1) if name == "sd" else getattr(np, name)(values))


def _places(text: str) -> int:
    """A last 0 counts for nothing, since a column's format may have put it there."""
    found = re.search(r"[.,]([0-9]*[1-9])", text)
    return len(found[1]) if found else 0
