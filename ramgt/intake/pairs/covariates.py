"""Reads what describes the subjects: sex, skin tone, age and the subgroup columns."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ramgt.intake.cells import Cells, first_rows, folded
from ramgt.intake.cells.numerals import NumberStyle, is_missing, looks_numeric, parse_numbers
from ramgt.intake.columns.roles import Layout
from ramgt.intake.findings import Findings, quote, some_quoted
from ramgt.intake.formats.sheet import cell_text
from ramgt.intake.pairs.exclusions import NO, YES
from ramgt.intake.pairs.subjects import merge_spellings
from ramgt.intake.record import SUBGROUP_PREFIX
from ramgt.intake.tables.joins import Joined
from ramgt.study.data_settings import COVARIATES, DataSettings

Values = Cells | np.ndarray

_SEXES = dict.fromkeys(["f", "female", "w", "woman", "women"], "female") | dict.fromkeys(
    ["m", "male", "man", "men"], "male"
)
_MONK_LETTERS = {letter: str(tone) for tone, letter in enumerate("abcdefghij", start=1)}
_ANSWERS = dict.fromkeys(YES | {"dark"}, "1") | dict.fromkeys(NO | {"light"}, "0")
_FIXED_FOR_A_SUBJECT = ("sex", "mst", "dark")


@dataclass(frozen=True)
class _Scale:
    expected: str
    allows: Callable[[np.ndarray], np.ndarray]
    words: dict[str, str] | None = None
    unit: str = ""


_ANGLE = _Scale("an angle from -90 to 90", lambda value: np.abs(value) <= 90, unit="°")
_SCALES = {
    "mst": _Scale(
        "a Monk Skin Tone, 1 to 10 or A to J",
        lambda value: np.isin(value, range(1, 11)),
        _MONK_LETTERS,
    ),
    "ita": _ANGLE,
    "ita_forehead": _ANGLE,
    "l_star": _Scale("an L* from 0 to 100", lambda value: (value >= 0) & (value <= 100)),
    "b_star": _Scale("a b* above 0 and up to 128", lambda value: (value > 0) & (value <= 128)),
    "dark": _Scale("yes or no", lambda value: np.isin(value, [0, 1]), _ANSWERS),
    "age": _Scale("an age from 0 to 125", lambda value: (value >= 0) & (value <= 125)),
}


def read_covariates(
    joined: Joined, layout: Layout, subjects: Cells, settings: DataSettings, findings: Findings
) -> dict[str, Values]:
    """The covariate and subgroup columns of the pairs table, for each row of readings."""
    reader = _Reader(joined, layout, subjects, settings, findings)
    found: dict[str, Values] = {}
    for role in COVARIATES:
        if role in layout.labels and (values := reader.read(role)) is not None:
            found[role] = values
    lightness, yellowness = found.get("l_star"), found.get("b_star")
    if isinstance(lightness, np.ndarray) and isinstance(yellowness, np.ndarray):
        # Rounded, so that the last bit of the platform's arctangent does not reach the results.
        found["ita"] = np.degrees(np.arctan((lightness - 50) / yellowness)).round(10)
        joined.main.note("The ITA was computed as arctan((L* − 50) / b*), in degrees.")
    columns = {role: found[role] for role in COVARIATES if role in found and "star" not in role}
    for name in settings.subgroups:
        if name in found:
            columns[SUBGROUP_PREFIX + name] = _as_groups(name, found[name])
        elif label := layout.named.get(name) or layout.labels.get(name):
            roles = [role for role in found if layout.labels.get(role) == label]
            groups = _as_groups(roles[0], found[roles[0]]) if roles else reader.subgroup(name)
            columns[SUBGROUP_PREFIX + name] = groups
    return columns


def _as_groups(role: str, values: Values) -> Cells:
    if isinstance(values, Cells):
        return values
    codes, numbers = pd.factorize(values, use_na_sentinel=False)
    groups = Cells.merging(codes, map(cell_text, numbers.tolist()))
    return (
        groups.map(lambda text: {"1": "yes", "0": "no"}.get(text, "")) if role == "dark" else groups
    )


class _Reader:
    def __init__(
        self,
        joined: Joined,
        layout: Layout,
        subjects: Cells,
        settings: DataSettings,
        findings: Findings,
    ) -> None:
        self.joined, self.layout, self.subjects = joined, layout, subjects
        self.settings, self.findings = settings, findings
        # A code such as 0 is meant for measurements, not for a yes-or-no or a group's number.
        self.missing = {word.casefold() for word in settings.missing if not looks_numeric(word)}

    def read(self, role: str) -> Values | None:
        written = self.joined.cells(self.layout.labels[role])
        cells = written.map(self._blank_if_missing)
        if role in _SCALES:
            numbers = self._numbers(role, cells)
            if numbers is None:
                return None
            rows = self._spread(role, written, numbers, np.isnan(numbers))
            return np.where(rows >= 0, numbers[rows], np.nan)
        if role == "sex":
            cells = cells.map(lambda text: _SEXES.get(folded(text), text))
            if others := [text for text in cells.distinct() if text not in _SEXES.values()]:
                self.findings.warn(
                    "sex_as_written",
                    f"The sex {some_quoted(others)} was kept as written, and counted as neither "
                    "female nor male.",
                )
        cells = merge_spellings(cells, self.joined.main)
        return cells.take(self._spread(role, written, cells.codes, cells.blank))

    def subgroup(self, name: str) -> Cells:
        """By row, unless it is only ever written on a subject's first row."""
        cells = self.joined.cells(self.layout.named.get(name) or self.layout.labels[name])
        cells = merge_spellings(cells.map(self._blank_if_missing), self.joined.main)
        owners = self.subjects.codes
        first = first_rows(owners, len(self.subjects.texts))[owners]
        is_first = first == np.arange(len(cells))
        is_once_a_subject = cells.blank[~is_first].all() and not cells.blank[is_first].any()
        return cells.take(first) if is_once_a_subject else cells

    def _blank_if_missing(self, text: str) -> str:
        return "" if is_missing(text) or text.casefold() in self.missing else text

    def _numbers(self, role: str, cells: Cells) -> np.ndarray | None:
        scale, label = _SCALES[role], self.layout.labels[role]
        words = scale.words or {}
        codes = () if role == "dark" else tuple(self.settings.missing)
        style = NumberStyle(scale.unit, codes, below_thousand=True)
        spelt = cells.map(lambda text: words.get(folded(text), text))
        [numbers] = parse_numbers([spelt], style)
        values = numbers.values
        if codes:
            [literal] = parse_numbers([spelt], replace(style, missing=()))
            if (lost := np.isnan(values) & scale.allows(literal.values)).any() and role != "age":
                listed = some_quoted(cells.select(lost).distinct())
                self.findings.warn(
                    "possible_value_missing",
                    f"In column {quote(label[0].heading)}, {listed} is listed under `missing` and "
                    f"was read so, though it is {scale.expected}.",
                )
        faulty = (numbers.faults > 0) | (~np.isnan(values) & ~scale.allows(values))
        heading = label[0].heading
        if faulty.any() and not getattr(self.settings.columns, role) and role in ("age", "dark"):
            # Nobody asked for this column, and ages in bands or "90+" are no mistake.
            self.findings.warn(
                "column_not_used",
                f"Column {quote(heading)} was not used, because "
                f"{quote(cells[int(faulty.argmax())])} is not {scale.expected}.",
            )
            self.layout.choices = [one for one in self.layout.choices if one.role != role]
            return None
        self.findings.problems_at(
            faulty,
            lambda row: (
                f"{self.joined.place(label, row)}: {quote(cells[row])} is not {scale.expected}. "
                "Correct it, list it under `missing`, or list the column under `ignore_columns`."
            ),
        )
        return np.where(faulty, np.nan, values)

    def _spread(
        self, role: str, written: Cells, values: np.ndarray, blank: np.ndarray
    ) -> np.ndarray:
        """The row that speaks for each row: itself, else its subject's nearest above or first."""
        owners, label = self.subjects.codes, self.layout.labels[role]
        first = first_rows(owners, len(self.subjects.texts), ~blank)[owners]
        if role in _FIXED_FOR_A_SUBJECT:
            differs = ~blank & (values != values[first]) & ~self.subjects.blank
            once_each = first_rows(owners, len(self.subjects.texts), differs)
            self.findings.problems_at(
                np.isin(np.arange(len(owners)), once_each) if differs.any() else differs,
                lambda row: (
                    f"{self.joined.place(label, row)}: subject {quote(self.subjects[row])} has "
                    f"{quote(written[row])} here, but {quote(written[first[row]])} in "
                    f"{self.joined.place(label, first[row])}. A subject has one {role}: correct "
                    "the cell or the subject id."
                ),
            )
        rows = np.where(blank, -1, np.arange(len(owners)))
        if blank.any():
            rows = pd.Series(rows).groupby(owners).cummax().to_numpy()
        return np.where(rows >= 0, rows, first)
