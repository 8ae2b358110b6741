"""Reads what describes the subjects: sex, skin tone, age and the subgroup columns."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from ramgt.intake.cells import Cells, first_in_group, first_rows
from ramgt.intake.columns.roles import Label, Layout
from ramgt.intake.findings import Findings, quote, some_quoted
from ramgt.intake.formats.sheet import cell_text
from ramgt.intake.pairs.covariate_scales import (
    SCALES,
    ita_from_lab,
    scale_of,
    sex_of,
    without_missing,
)
from ramgt.intake.pairs.cuts import cut, numbers_in
from ramgt.intake.pairs.selection import is_left_in
from ramgt.intake.pairs.subjects import merge_spellings
from ramgt.intake.pairs.units import YEARS, decide_age_unit, is_in_radians
from ramgt.intake.pairs.visits import Visits
from ramgt.intake.record import SUBGROUP_PREFIX
from ramgt.intake.tables.joins import Joined
from ramgt.study.cuts import Subgroup
from ramgt.study.data_settings import COVARIATES, DataSettings

Values = Cells | np.ndarray
ONE_A_SUBJECT = "one_a_subject"
"""The kind of problem where a subject has two values."""


def read_covariates(
    joined: Joined,
    layout: Layout,
    subjects: Cells,
    settings: DataSettings,
    findings: Findings,
    visits: Visits | None = None,
) -> dict[str, Values]:
    """The covariate and subgroup columns of the pairs table, for each row of readings."""
    visits = visits or Visits(joined, layout, subjects, settings, findings)
    reader = _Reader(joined, layout, subjects, settings, findings, visits)
    found: dict[str, Values] = {}
    for role in COVARIATES:
        if role in layout.labels and (values := reader.read(role)) is not None:
            found[role] = values
    lightness, yellowness = found.get("l_star"), found.get("b_star")
    if isinstance(lightness, np.ndarray) and isinstance(yellowness, np.ndarray):
        found["ita"] = ita_from_lab(lightness, yellowness)
        joined.main.note("The ITA was computed as arctan((L* − 50) / b*), in degrees.")
    for role in ("ita", "ita_forehead"):
        if isinstance(angles := found.get(role), np.ndarray):
            visits.keep_each(role, angles)
    columns = {role: found[role] for role in COVARIATES if role in found and "star" not in role}
    for subgroup in settings.subgroups:
        name = subgroup if isinstance(subgroup, str) else subgroup.column
        label = layout.named.get(name) or layout.labels.get(name)
        roles = [name] if name in found else [r for r in found if layout.labels.get(r) == label]
        if roles:
            values = found[roles[0]]
        elif label:
            values = read_groups(joined, label, subjects, settings)
        else:
            continue
        role = roles[0] if roles else ""
        if isinstance(subgroup, str):
            columns[SUBGROUP_PREFIX + name] = _as_groups(role, values)
        else:
            columns[SUBGROUP_PREFIX + name] = reader.cut(values, subgroup, role, label or [])
    return columns


def read_groups(joined: Joined, label: Label, subjects: Cells, settings: DataSettings) -> Cells:
    """By row, unless it is only ever written on a subject's first row."""
    cells = merge_spellings(without_missing(joined.cells(label), settings.missing), joined.main)
    first = first_in_group(subjects.codes)
    is_first = first == np.arange(len(cells))
    is_once_a_subject = cells.blank[~is_first].all() and not cells.blank[is_first].any()
    return cells.take(first) if is_once_a_subject else cells


def _as_groups(role: str, values: Values) -> Cells:
    if isinstance(values, Cells):
        return values
    codes, numbers = pd.factorize(values, use_na_sentinel=False)
    groups = Cells.merging(codes, map(cell_text, numbers.tolist()))
    return (
        groups.map(lambda text: {"1": "yes", "0": "no"}.get(text, "")) if role == "dark" else groups
    )


@dataclass(frozen=True)
class _Reader:
    joined: Joined
    layout: Layout
    subjects: Cells
    settings: DataSettings
    findings: Findings
    visits: Visits

    def read(self, role: str) -> Values | None:
        written = self.joined.cells(self.layout.labels[role])
        cells = without_missing(written, self.settings.missing)
        if role in SCALES:
            numbers = self._numbers(role, cells)
            if numbers is None:
                return None
            if role in ("mst", "dark") and len(self._conflicts(numbers, np.isnan(numbers))):
                numbers = self.visits.first_visit(role, numbers)
                if (slips := self._excluded_slips(numbers, np.isnan(numbers))).any():
                    numbers = self.visits.first_visit(role, np.where(slips, np.nan, numbers))
                self._check_one_a_subject(role, written, numbers, np.isnan(numbers))
            rows = self._source_rows(np.isnan(numbers))
            return np.where(rows >= 0, numbers[rows], np.nan)
        if role == "sex":
            cells = cells.map(sex_of)
            if others := [text for text in cells.distinct() if text not in ("female", "male")]:
                self.findings.warn(
                    "sex_as_written",
                    f"The sex {some_quoted(others)} was kept as written, and counted as neither "
                    "female nor male. The study file's `codes` can say what each stands for.",
                )
        cells = merge_spellings(cells, self.joined.main)
        if role == "sex":
            slips = self._excluded_slips(cells.codes, cells.blank)
            cells = cells.take(np.where(slips, -1, np.arange(len(cells))))
            self._check_one_a_subject(role, written, cells.codes, cells.blank)
        return cells.take(self._source_rows(cells.blank))

    def cut(self, values: Values, subgroup: Subgroup, role: str, label: Label) -> Cells:
        if isinstance(values, Cells):
            place, among = partial(self.joined.place, label), is_left_in(self.joined.main)
            values = numbers_in(values, "subgroups", place, among, self.settings, self.findings)
        return cut(
            values, subgroup, (self._age_unit or "") if subgroup.column == role == "age" else ""
        )

    @property
    def _age_unit(self) -> str | None:
        return decide_age_unit(self.joined, self.layout, self.findings)

    def _drop(self, role: str, why: str) -> None:
        heading = self.layout.labels[role][0].heading
        self.findings.warn(
            "column_not_used", f"Column {quote(heading)} was not used, because {why}."
        )
        self.layout.choices = [one for one in self.layout.choices if one.role != role]

    def _numbers(self, role: str, cells: Cells) -> np.ndarray | None:
        label = self.layout.labels[role]
        heading, missing = label[0].heading, self.settings.missing
        if (unit := self._age_unit if role == "age" else YEARS) is None:
            self._drop(role, "its ages are in several units")
            return None
        if role.startswith("ita") and is_in_radians(heading):
            place = self.joined.tables[label[0].table].whole(heading)
            problem = place.problem("the ITA is in radians.", "Give it in degrees.")
            self.findings.doubts("unit_differs").problem(problem)
        scale = scale_of(role, unit)
        values, faulty = scale.read(cells, missing)
        if missing and role != "age":
            lost = np.isnan(values) & ~np.isnan(scale.read(cells, [])[0])
            if listed := some_quoted(cells.select(lost).distinct()):
                self.findings.warn(
                    "possible_value_missing",
                    f"In column {quote(heading)}, {listed} is listed under `missing` and was read "
                    f"so, though it is {scale.expected}.",
                )
        faulty &= is_left_in(self.joined.main)
        is_named = bool(getattr(self.settings.columns, role))
        if faulty.any() and not is_named and role in ("age", "dark"):
            # Nobody asked for this column, and ages in bands or "90+" are no mistake.
            self._drop(role, f"{quote(cells[int(faulty.argmax())])} is not {scale.expected}")
            return None
        # `ignore_columns` has no hold on a column that is named.
        last = (
            "take the column out of `columns`"
            if is_named
            else "list the column under `ignore_columns`"
        )
        self.findings.problems_at(
            faulty,
            lambda row: self.joined.place(label, row).problem(
                f"{quote(cells[row])} is not {scale.expected}.",
                f"Correct it, say what it means under `codes`, list it under `missing`, or {last}.",
                value=cells[row],
            ),
        )
        return values

    def _conflicts(self, values: np.ndarray, blank: np.ndarray) -> np.ndarray:
        """Of each subject with two values, the first row that has the second."""
        first = first_in_group(self.subjects.codes, ~blank)
        differs = ~blank & (values != values[first]) & ~self.subjects.blank
        rows = first_rows(self.subjects.codes, len(self.subjects.texts), differs)
        return np.asarray(rows[rows >= 0])

    def _excluded_slips(self, values: np.ndarray, blank: np.ndarray) -> np.ndarray:
        """The excluded rows of each subject with two values, if the other rows have one at all."""
        owners, is_excluded = self.subjects.codes, self.joined.main.is_excluded
        if not is_excluded.any():
            return is_excluded
        has_two = np.isin(owners, owners[self._conflicts(values, blank)])
        has_other = first_in_group(owners, ~blank & ~is_excluded) >= 0
        return np.asarray(is_excluded & has_two & has_other)

    def _check_one_a_subject(
        self, role: str, written: Cells, values: np.ndarray, blank: np.ndarray
    ) -> None:
        if not len(conflicts := self._conflicts(values, blank)):
            return
        label, first = self.layout.labels[role], first_in_group(self.subjects.codes, ~blank)
        cure = f"A subject has one {role}: correct the cell or the subject id."
        if role != "sex":
            cure += " If it was measured again at another visit, name the `visit` under `columns`."
        self.findings.problems_at(
            np.isin(np.arange(len(values)), conflicts),
            lambda row: self.joined.place(label, row).problem(
                f"subject {quote(self.subjects[row])} has {quote(written[row])} here, but "
                f"{quote(written[first[row]])} in {self.joined.place(label, first[row])}.",
                cure,
                value=written[row],
                kind=ONE_A_SUBJECT,
            ),
        )

    def _source_rows(self, blank: np.ndarray) -> np.ndarray:
        """Where each row gets its value: itself, else its subject's nearest above, else first."""
        rows = np.where(blank, -1, np.arange(len(blank)))
        if not blank.any():
            return rows
        rows = pd.Series(rows).groupby(self.subjects.codes).cummax().to_numpy()
        return np.where(rows >= 0, rows, first_in_group(self.subjects.codes, ~blank))
