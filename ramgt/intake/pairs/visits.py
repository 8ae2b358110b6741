"""Skin tone that was measured again at a later visit."""

from functools import cached_property

import numpy as np
import pandas as pd

from ramgt.documents import Notice
from ramgt.intake.cells import Cells, first_in_group, first_rows, group_codes, group_count
from ramgt.intake.columns.roles import Layout
from ramgt.intake.findings import Findings, counted, quote, some
from ramgt.intake.pairs.samples import sequence
from ramgt.intake.pairs.shared_ids import parts_are_visits
from ramgt.intake.tables.joins import Joined
from ramgt.study.data_settings import DataSettings

# By role: its name, and the smallest change that is noted.
_SKIN = {
    "mst": ("Monk Skin Tone", 2),
    "dark": ("The answer to whether the skin is dark", 1),
    "ita": ("ITA at the sensor site", 15),
    "ita_forehead": ("ITA at the forehead", 15),
}
_ISO_DATE = r"[0-9]{4}-[0-9]{2}-[0-9]{2}"


class Visits:
    """A subject's rows fall into visits by a visit column, by file or sheet, and by a join."""

    def __init__(
        self,
        joined: Joined,
        layout: Layout,
        subjects: Cells,
        settings: DataSettings,
        findings: Findings,
    ) -> None:
        self.joined, self.layout, self.subjects = joined, layout, subjects
        self.findings = findings
        parts = joined.main.part
        self.parts = parts if parts_are_visits(joined, settings) else np.zeros_like(parts)
        self.assumptions: list[Notice] = []

    def first_visit(self, role: str, values: np.ndarray) -> np.ndarray:
        """The values with each subject's first visit's in all rows, if only the visits differ."""
        visit, known = self._of(role), ~np.isnan(values)
        model = first_in_group(visit, known)
        if (known & (values != values[model]) & ~self.subjects.blank).any():
            return values
        order = np.argsort(self._order, kind="stable")
        owners = self.subjects.codes
        first = first_rows(owners[order], len(self.subjects.texts), known[order])[owners]
        rule = "The value from the subject's first visit is used for all of their pairs."
        self._describe(role, values, visit, rule)
        return np.where(known, values[order[first]], values)

    def keep_each(self, role: str, values: np.ndarray) -> None:
        rule = (
            "Each pair has the value from its own visit, and a subject the mean over their pairs."
        )
        self._describe(role, values, self._of(role), rule)

    @cached_property
    def _named(self) -> list[Cells]:
        labels = (
            [self.layout.labels["visit"]]
            if "visit" in self.layout.labels
            else self.layout.lookalikes.get("visit", [])
        )
        return [self.joined.unchecked_cells(label[0]) for label in labels]

    @property
    def _order(self) -> np.ndarray:
        """By visit number or ISO date, and otherwise as listed."""
        cells = self._named[0] if self._named else None
        if (
            cells is not None
            and pd.Series(cells.distinct(), dtype="str").str.fullmatch(_ISO_DATE).all()
        ):
            cells = cells.map(lambda text: text.replace("-", ""))
        return sequence(cells, len(self.subjects))

    def _of(self, role: str) -> np.ndarray:
        label = self.layout.labels.get(role) or self.layout.labels["l_star"]
        groups = [self.joined.links[one.table].group_of_main for one in label if one.table]
        named = [cells.codes for cells in self._named]
        return group_codes(self.subjects.codes, self.parts, *named, *groups)

    def _describe(self, role: str, values: np.ndarray, visit: np.ndarray, rule: str) -> None:
        name, large = _SKIN[role]
        owner = self.subjects.codes[first_rows(visit, group_count(visit))]
        by_subject = pd.Series(values).groupby(visit).mean().round(6).groupby(owner)
        spans = by_subject.agg(["min", "max"])
        spans = spans[[bool(self.subjects.texts[code]) for code in spans.index]]
        if not (changed := int((spans["max"] > spans["min"]).sum())):
            return
        message = f"{name} differs between the visits of {counted(changed, 'subject')}. {rule}"
        self.assumptions.append(Notice(code=f"{role}_measured_again", message=message))
        spans = spans[spans["max"] - spans["min"] >= large]
        if len(spans):
            has_size = role != "dark"
            listed = [
                f"{subject} ({low:.3g} and {high:.3g})" if has_size else subject
                for code, low, high in spans.itertuples()
                for subject in [quote(self.subjects.texts[code])]
            ]
            self.findings.warn(
                "skin_tone_changed",
                f"{name} changed{f' by {large} or more' if has_size else ''} between visits for "
                f"{some(listed, 5)}. Check that each id belongs to one person. {rule}",
            )
