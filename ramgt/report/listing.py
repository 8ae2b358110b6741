"""The tables that list pairs: those left out, and the line listing."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ramgt import fonts, numbers
from ramgt.analysis.terms import Terms
from ramgt.intake.record import INCLUDED, SPONSOR_EXCLUDED, SPONSOR_EXCLUDED_INVALID
from ramgt.report.table import Table, comparison_table

MOST_PAIRS_LISTED = 15_000
"""Over all devices. A larger study has its line listing in pairs.csv only."""
_MOST_EXCLUSION_LINES_PRINTED = 200
_MOST_ROW_SPANS = 40
_LINE_WIDTH = 116
_BLOCK_LINES = 12
_GUTTER = " │ "


@dataclass(frozen=True)
class Listing:
    """Preformatted text: WeasyPrint sets it more than ten times as fast as table rows."""

    table: Table
    header: str
    blocks: list[str]
    side_by_side: int


@dataclass(frozen=True)
class PairTables:
    terms: Terms
    all_pairs: pd.DataFrame

    @cached_property
    def _pairs(self) -> pd.DataFrame:
        return self.all_pairs[self.all_pairs["comparison"] == self.terms.index]

    @cached_property
    def _file_numbers(self) -> dict[tuple[str, str], int]:
        """As the table of sources numbers them; empty when the pairs come from one file."""
        if len(self._pairs[["file", "sheet"]].drop_duplicates()) < 2:
            return {}
        files = self.terms.results.data.files
        return {(file.name, file.sheet or ""): n for n, file in enumerate(files, start=1)}

    @cached_property
    def exclusions(self) -> Table | None:
        left_out = self._pairs[self._pairs["fate"] != INCLUDED]
        if left_out.empty:
            return None
        by_sponsor = left_out["fate"].isin([SPONSOR_EXCLUDED, SPONSOR_EXCLUDED_INVALID])
        ordered = pd.concat([left_out[by_sponsor], left_out[~by_sponsor]])
        groups: dict[tuple[str, ...], list[int]] = {}
        keys = zip(
            *(ordered[name] for name in ("subject", "file", "sheet", "fate", "reason")), strict=True
        )
        for key, row in zip(keys, ordered["row"], strict=True):
            groups.setdefault(key, []).append(row)
        rows = []
        for (subject, file, sheet, fate, reason), found in groups.items():
            source = f"file {self._file_numbers[file, sheet]}: " if self._file_numbers else ""
            who = "Sponsor: " if fate in (SPONSOR_EXCLUDED, SPONSOR_EXCLUDED_INVALID) else ""
            rows.append([subject, source + _spans(found), numbers.count(len(found)), who + reason])
        return comparison_table(
            self.terms,
            "exclusions",
            "Each pair left out, with its reason",
            ["Subject", "Rows", "Pairs", "Reason"],
            rows,
            align="llrl",
            # However many the other lines are, the sponsor's own exclusions are always printed.
            printed_rows=_MOST_EXCLUSION_LINES_PRINTED
            + sum(key[3] in (SPONSOR_EXCLUDED, SPONSOR_EXCLUDED_INVALID) for key in groups),
        )

    @cached_property
    def listing(self) -> Listing | None:
        pairs = self._pairs
        if pairs.empty or len(self.all_pairs) > MOST_PAIRS_LISTED:
            return None
        columns = {"Subject": pairs["subject"].tolist()}
        if self._file_numbers:
            sources = zip(pairs["file"], pairs["sheet"], strict=True)
            columns["File"] = [str(self._file_numbers[source]) for source in sources]
        columns["Row"] = [str(row) for row in pairs["row"]]
        for name, heading in (("reference", "Ref."), ("device", "Dev."), ("difference", "Diff.")):
            if pairs[name].notna().any():
                columns[heading] = _aligned_numbers(pairs[name].tolist(), self.terms.decimals + 3)
        columns["Note"] = self._notes()
        rows = list(zip(*columns.values(), strict=True))
        align = "l" + "r" * (len(columns) - 2) + "l"
        table = comparison_table(
            self.terms,
            "line-listing",
            self.terms.axis("Line listing"),
            list(columns),
            rows,
            align=align,
        )
        return _typeset(table)

    def _notes(self) -> list[str]:
        pairs, outliers = self._pairs, self.terms.comparison.outliers
        included = pairs["fate"] == INCLUDED
        flagged = included & ~pairs["difference"].between(*outliers.fences) if outliers else False
        marks = np.where(included, np.where(flagged, "O", ""), "X").astype(object)
        return list(marks + np.where(pairs["duplicate"], "D", "").astype(object))


def _spans(rows: list[int]) -> str:
    """'3, 7–9, 12'."""
    runs = itertools.groupby(enumerate(sorted(set(rows))), key=lambda item: item[1] - item[0])
    ends = [[row for _, row in run] for _, run in runs]
    spans = [str(run[0]) if len(run) == 1 else f"{run[0]}–{run[-1]}" for run in ends]
    more = " and others, all in pairs.csv" if len(spans) > _MOST_ROW_SPANS else ""
    return ", ".join(spans[:_MOST_ROW_SPANS]) + more


def _aligned_numbers(values: list[float], most_decimals: int) -> list[str]:
    """With the decimals that the column needs, which for an average of runs could be endless."""
    known = np.unique([value for value in values if not math.isnan(value)])
    needed = (
        d for d in range(most_decimals) if np.allclose(known.round(d), known, rtol=1e-12, atol=0)
    )
    decimals = next(needed, most_decimals)
    return [numbers.fixed(None if math.isnan(value) else value, decimals) for value in values]


def _typeset(table: Table) -> Listing:
    cells = [
        [fonts.printable(" ".join(row[0].split())), *row[1:]] for row in [table.header, *table.rows]
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    # A subject id too long for its column gets a line of its own.
    widths[0] = min(widths[0], _LINE_WIDTH - sum(widths[1:]) - len(widths))

    def line(row: list[str]) -> str:
        own_line = ""
        if len(row[0]) > widths[0]:
            own_line, row = row[0] + "\n", ["", *row[1:]]
        return own_line + " ".join(
            cell.ljust(width) if align == "l" else cell.rjust(width)
            for cell, width, align in zip(row, widths, table.alignments, strict=True)
        )

    header, *lines = map(line, cells)
    across = max(1, (_LINE_WIDTH + len(_GUTTER)) // (len(header) + len(_GUTTER)))
    blocks = []
    for start in range(0, len(lines), across * _BLOCK_LINES):
        block = lines[start : start + across * _BLOCK_LINES]
        height = math.ceil(len(block) / across)
        blocks.append("\n".join(_GUTTER.join(block[i::height]).rstrip() for i in range(height)))
    return Listing(table, _GUTTER.join([header] * across), blocks, across)
