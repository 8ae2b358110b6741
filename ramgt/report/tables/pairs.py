"""The tables that account for the pairs: fates, exclusions, outliers and the line listing."""

import itertools
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ramgt import fonts, numbers
from ramgt.analysis.sample import BY_SPONSOR, rows_of
from ramgt.analysis.terms import Terms
from ramgt.intake import record
from ramgt.intake.claim_columns import CONDITION, REFERENCE_PREFIX
from ramgt.intake.record import INCLUDED
from ramgt.report.table import Table
from ramgt.report.tables.as_text import Listing, in_page_columns
from ramgt.report.tables.building import Row, comparison_table

MOST_PAIRS_LISTED = 15_000
"""Over all devices. A larger study has its line listing in pairs.csv only."""
_MOST_EXCLUSION_LINES_PRINTED = 200
_MOST_OUTLIERS_PRINTED = 30
_MOST_ROW_SPANS = 40
_MOST_SUBJECTS_NAMED = 8
_LONGEST_SAMPLE = 24
_FATES = {
    record.NOT_SELECTED: "Not among the samples selected",
    record.UNMATCHED: "No matching record of the sample",
    record.TOO_FEW_ROWS: "Window only partly recorded",
}
"""For the body, where the record's own words speak of rows."""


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
    def _samples(self) -> "pd.Series[str]":
        """The data's own numbers, or else each pair's place among its subject's."""
        pairs = self._pairs
        if "sample" in pairs and pairs["sample"].ne("").any():
            return pairs["sample"].astype(str)
        return (pairs.groupby("subject", sort=False).cumcount() + 1).astype(str)

    @cached_property
    def _is_outlier(self) -> np.ndarray:
        pairs, outliers = self._pairs, self.terms.comparison.outliers
        if outliers is None:
            return np.zeros(len(pairs), bool)
        outside = ~pairs["difference"].between(*outliers.fences)
        return np.asarray(outside & (pairs["fate"] == INCLUDED) & rows_of(pairs, self.terms.index))

    def disposition(self) -> Table | None:
        if self._pairs.empty:
            return None
        source = self.terms.results.data.comparisons[self.terms.index]
        fates = sorted(source.fates, key=lambda count: count.fate != INCLUDED)
        counts = [
            *((_FATES.get(fate.fate, fate.description), fate.pairs) for fate in fates),
            ("All pairs", source.rows_read),
        ]
        rows = [{"Fate": fate, "Pairs": numbers.count(pairs)} for fate, pairs in counts]
        for one in self.terms.comparison.conditions:
            own = self._pairs["fate"][self._pairs[CONDITION] == one.condition]
            totals = [*(int((own == fate.fate).sum()) for fate in fates), len(own)]
            for row, total in zip(rows, totals, strict=True):
                row[f"Under “{one.condition}”"] = numbers.count(total)
        return comparison_table(
            self.terms,
            "disposition",
            "Disposition of the pairs",
            rows,
            is_of_all=True,
            note=f"Duplicates, kept and flagged: {source.duplicates:,}."
            if source.duplicates
            else "",
            strong_rows={len(fates)},
        )

    def sponsors_exclusions(self) -> Table | None:
        pairs = self._pairs.assign(sample=self._samples)
        rows = []
        for reason, own in pairs[pairs["fate"].isin(BY_SPONSOR)].groupby("reason", sort=False):
            named = [
                f"{subject} ({_sample_spans(list(its['sample'])) or 'not numbered'})"
                for subject, its in own.groupby("subject", sort=False)
            ]
            which = numbers.first_few(named, _MOST_SUBJECTS_NAMED)
            rows.append(
                {"Reason": str(reason), "Subject (samples)": which, "Pairs": f"{len(own):,}"}
            )
        if not rows:
            return None
        caption = "The sponsor's exclusions"
        return comparison_table(
            self.terms, "sponsor-exclusions", caption, rows, is_of_all=True, align="llr"
        )

    def exclusions(self) -> Table | None:
        left_out = self._pairs.assign(sample=self._samples)[self._pairs["fate"] != INCLUDED]
        groups: dict[tuple[bool, str, str, str, str], list[tuple[int, str]]] = {}
        names = ["fate", "subject", "file", "sheet", "reason", "row", "sample"]
        lines = left_out[names].itertuples(index=False)
        for fate, subject, file, sheet, reason, row, sample in lines:
            key = fate in BY_SPONSOR, subject, file, sheet, reason
            groups.setdefault(key, []).append((row, sample))
        rows = []
        for key in sorted(groups, key=lambda key: not key[0]):
            by_sponsor, subject, file, sheet, reason = key
            source = f"file {self._file_numbers[file, sheet]}: " if self._file_numbers else ""
            rows.append(
                {
                    "Subject": subject,
                    "Samples": _sample_spans([sample for _, sample in groups[key]]),
                    "Rows": source + _spans([row for row, _ in groups[key]]),
                    "Pairs": numbers.count(len(groups[key])),
                    "Reason": f"Sponsor: {reason}" if by_sponsor else reason,
                }
            )
        if not rows:
            return None
        # The sponsor's own exclusions come first, and are always printed.
        printed = sum(key[0] for key in groups) + _MOST_EXCLUSION_LINES_PRINTED
        caption = "Each pair left out, with its reason"
        return comparison_table(
            self.terms,
            "exclusions",
            caption,
            rows,
            is_of_all=True,
            align="lllrl",
            printed_rows=printed,
        )

    def outliers(self) -> Table | None:
        """From the pairs, because results.json names only the largest."""
        flagged = self._pairs.assign(sample=self._samples)[self._is_outlier]
        if flagged.empty or (outliers := self.terms.comparison.outliers) is None:
            return None
        distance = (flagged["difference"] - self.terms.comparison.bias).abs()
        flagged = flagged.iloc[np.argsort(-distance.to_numpy(), kind="stable")]
        columns = {
            name.capitalize(): [str(cell) for cell in flagged[name]]
            for name in ("subject", "sample", "file", "row")
        }
        for name in ("reference", "device", "difference"):
            cells = numbers.aligned(flagged[name].tolist(), self.terms.decimals + 3)
            is_log = name == "difference" and self.terms.results.scale == "log"
            columns["ln(ratio)" if is_log else name.capitalize()] = cells
        return comparison_table(
            self.terms,
            "outliers",
            "Flagged outliers, largest first",
            _as_rows(columns),
            align="lllrrrr",
            note=f"They lie outside {self.terms.with_unit(self.terms.span(outliers.fences))}.",
            printed_rows=_MOST_OUTLIERS_PRINTED,
        )

    def listing(self) -> Listing | None:
        pairs = self._pairs
        if pairs.empty or len(self.all_pairs) > MOST_PAIRS_LISTED:
            return None
        columns = {"Subject": pairs["subject"].tolist()}
        columns["Sample"] = list(map(_short, self._samples))
        if conditions := [one.condition for one in self.terms.comparison.conditions]:
            number = {name: str(at) for at, name in enumerate(conditions, start=1)}
            columns["C"] = [number.get(name, "") for name in pairs[CONDITION]]
        if self._file_numbers:
            sources = zip(pairs["file"], pairs["sheet"], strict=True)
            columns["File"] = [str(self._file_numbers[source]) for source in sources]
        columns["Row"] = [str(row) for row in pairs["row"]]
        parts = [n for n in pairs.columns if n.startswith(REFERENCE_PREFIX)]
        readings = {name: _short(name.removeprefix(REFERENCE_PREFIX)) for name in parts}
        readings |= {"reference": "Ref.", "device": "Dev.", "difference": "Diff."}
        for name, heading in readings.items():
            if pairs[name].notna().any():
                columns[heading] = numbers.aligned(pairs[name].tolist(), self.terms.decimals + 3)
        columns["Note"] = self._notes()
        rows = _as_rows(columns)
        align = "l" + "r" * (len(columns) - 2) + "l"
        is_log = self.terms.results.scale == "log"
        caption = "Line listing" if is_log else self.terms.axis("Line listing")
        table = comparison_table(
            self.terms, "line-listing", caption, rows, is_of_all=True, align=align
        )
        return in_page_columns(table)

    def _notes(self) -> list[str]:
        pairs = self._pairs
        included = pairs["fate"] == INCLUDED
        marks = np.where(included, np.where(self._is_outlier, "O", ""), "X").astype(object)
        return list(marks + np.where(pairs["duplicate"], "D", "").astype(object))


def _as_rows(columns: dict[str, list[str]]) -> list[Row]:
    return [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]


def _short(sample: str) -> str:
    text = fonts.printable(" ".join(sample.split()))
    return text if len(text) <= _LONGEST_SAMPLE else f"…{text[1 - _LONGEST_SAMPLE :]}"


def _sample_spans(samples: list[str]) -> str:
    samples = [sample for sample in samples if sample]
    if all(sample.isdecimal() and len(sample) < _LONGEST_SAMPLE for sample in samples):
        return _spans(list(map(int, samples)))
    return numbers.first_few(map(_short, samples), _MOST_SUBJECTS_NAMED)


def _spans(rows: list[int]) -> str:
    """'3, 7–9, 12'."""
    runs = itertools.groupby(enumerate(sorted(set(rows))), key=lambda item: item[1] - item[0])
    ends = [[row for _, row in run] for _, run in runs]
    spans = [str(run[0]) if len(run) == 1 else f"{run[0]}–{run[-1]}" for run in ends]
    more = " and others" if len(spans) > _MOST_ROW_SPANS else ""
    return ", ".join(spans[:_MOST_ROW_SPANS]) + more
