"""Reads a study that is still running, and goes on past the rows that cannot be read."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ramgt.errors import InputError, Problem
from ramgt.intake import record
from ramgt.intake.cells import first_rows, group_codes, pick
from ramgt.intake.claim_columns import CONDITION
from ramgt.intake.findings import Findings, Place, quote
from ramgt.intake.key_places import saying_where_keys_go
from ramgt.intake.pairs.disposition import people_named
from ramgt.intake.pairs.exclusions import sponsor_reasons
from ramgt.intake.pairs.pairing import Pairing, Side, StudyRows
from ramgt.intake.read import read_with, stored_reading
from ramgt.intake.record import Intake
from ramgt.interim.results import Query
from ramgt.study.model import Study

_MOST_ROWS_OUT_OF_PLACE = 2
"""In a series with more, the file's order is not that of the measurements."""


class _Listing(Findings):
    """A fault of one row is listed, and stops nothing. A fault of the whole table still does."""

    def __init__(self, study: Study) -> None:
        super().__init__(stored_reading(study))
        self._listed: dict[Problem, None] = {}
        self._is_excluded: Callable[[Problem], bool] = lambda _: False

    def row_problem(self, problem: Problem) -> None:
        if problem.file is None:
            super().problem(problem)
        else:
            self._listed[problem] = None

    def problem(self, text: str) -> None:
        if isinstance(text, Problem) and text.row and "similar_ids" in (text.settings or {}):
            self.row_problem(text)
        else:
            super().problem(text)

    def problems_at(self, faulty: np.ndarray, describe: Callable[[int], str]) -> None:
        for text in map(describe, np.flatnonzero(faulty).tolist()):
            self.row_problem(text if isinstance(text, Problem) else Problem(text))

    def excuse(self, applies: Callable[[Problem], bool]) -> list[Problem]:
        self._is_excluded = applies
        return [one for one in self._listed if applies(one)]

    @property
    def listed(self) -> list[Problem]:
        return [one for one in self._listed if not self._is_excluded(one)]


@dataclass(frozen=True)
class Interim:
    """The data so far. Arrays are by pair, and a pair is its position in `intake.pairs`."""

    study: Study
    rows: StudyRows
    pairing: Pairing
    intake: Intake
    """Every difference in it is 0, so nothing that reads it can learn of the accuracy."""
    unreadable: list[Problem]

    @property
    def pairs(self) -> pd.DataFrame:
        return self.intake.pairs

    @cached_property
    def subjects(self) -> np.ndarray:
        return self.pairs["subject"].to_numpy(object)

    @cached_property
    def is_sample(self) -> np.ndarray:
        """Selected, and somebody's."""
        return np.asarray(self.pairs["fate"].ne(record.NOT_SELECTED) & (self.subjects != ""))

    @cached_property
    def is_open(self) -> np.ndarray:
        """Of the samples, those that the sponsor has not already excluded with a reason."""
        rows, pairing, settings = self.rows, self.pairing, self.study.settings
        people = people_named(rows, pairing)
        reasons = sponsor_reasons(
            rows.joined, rows.layout, pairing, rows.subjects, settings, Findings(), people
        )
        return np.asarray(self.is_sample & reasons.blank)

    @cached_property
    def labels(self) -> np.ndarray:
        """The samples' numbers as written, or "" where there is none."""
        if "sample" not in self.pairs:
            return np.full(len(self.pairs), "", object)
        return self.pairs["sample"].to_numpy(object)

    @cached_property
    def numbering(self) -> tuple[np.ndarray, np.ndarray]:
        """Of a label such as V2/14: a code for what goes before the number, and the number."""
        codes, labels = pd.factorize(self.labels)
        parts = pd.Series(labels, dtype="str").str.extract(r"^(|.*[^0-9])([0-9]{1,9})$")
        return pd.factorize(parts[0])[0][codes], parts[1].to_numpy(float, na_value=np.nan)[codes]

    @cached_property
    def sittings(self) -> np.ndarray:
        """A code for each device, subject and visit."""
        layout, row = self.rows.layout, self.pairing.row
        visits = [layout.labels["visit"]] if "visit" in layout.labels else []
        columns = (label[0] for label in visits or layout.lookalikes.get("visit", []))
        return group_codes(
            self.pairing.comparison,
            self.rows.subjects.codes[row],
            self.rows.joined.main.part[row],
            *(self.rows.joined.unchecked_cells(column).codes[row] for column in columns),
        )

    @cached_property
    def conditions(self) -> np.ndarray:
        if CONDITION not in self.pairs:
            return np.zeros(len(self.pairs), int)
        return pd.factorize(self.pairs[CONDITION])[0]

    @cached_property
    def series(self) -> list[np.ndarray]:
        """The samples of each sitting and condition, in the order in which they were taken."""
        groups = group_codes(self.sittings, self.conditions)
        return [self._in_order(own) for own in split_by(groups, self.is_sample)]

    def _in_order(self, pairs: np.ndarray) -> np.ndarray:
        """As listed, so that a mistyped number moves nothing; by number if the file is not."""
        prefixes, numbers = (part[pairs] for part in self.numbering)
        if np.isnan(numbers).any() or (prefixes != prefixes[0]).any():
            return pairs
        is_whole = bool((np.diff(np.sort(numbers)) == 1).all())
        is_shuffled = (np.diff(numbers) < 0).sum() > max(_MOST_ROWS_OUT_OF_PLACE, len(pairs) / 4)
        return pairs[np.argsort(numbers, kind="stable")] if is_whole or is_shuffled else pairs

    def readings(self, role: str) -> np.ndarray:
        """The `device` or the `reference`. A device worked out from a difference has none."""
        if role == "device" and "difference" in self.rows.layout.readings:
            return np.full(len(self.pairs), np.nan)
        return self.pairs[role].to_numpy(float)

    def name_of(self, role: str, pair: int) -> str:
        device = self.pairing.devices[self.pairing.comparison[pair]]
        return device if role == "device" else self.pairing.reference_name or "the reference"

    def place(self, pair: int, role: str | None = None) -> Place:
        """Of the pair's row, or of the cell that holds its `device` or `reference`."""
        main, row = self.rows.joined.main, int(self.pairing.row[pair])
        for side, first in self._sides.get(role or "", []):
            start, stop, _ = side.pairs.indices(len(self.pairs))
            if start <= pair < stop and first[pair - start] >= 0:
                readings = side.samples.readings
                at, heading = readings.cell(first[pair - start])
                return readings.table.place(
                    at, heading if heading in readings.table.cells else None
                )
        return main.place(row)

    @cached_property
    def _sides(self) -> dict[str, list[tuple[Side, np.ndarray]]]:
        pairing = self.pairing
        sides = {
            "device": pairing.device_sides,
            "reference": pairing.sides[len(pairing.device_sides) :],
        }
        return {
            role: [(one, one.first_row(one.samples.of_row >= 0)) for one in own]
            for role, own in sides.items()
        }

    def pairs_by_row(self) -> dict[tuple[str, str | None, int | None], int]:
        """For each row of any table, the first pair that it goes into."""
        found: dict[tuple[str, str | None, int | None], int] = {}
        joined, pairing = self.rows.joined, self.pairing
        for table, link in zip(joined.tables, joined.links, strict=True):
            first = first_rows(link.group_of_main[pairing.row], link.size)
            pairs = pick(first, link.group_of_row, -1)
            for side in pairing.sides_with_own_rows if table is joined.main else ():
                start = side.pairs.start or 0
                own = pick(first_rows(side.sample, len(side.samples)), side.samples.of_row, -1)
                pairs = np.where((pairs < 0) & (own >= 0), own + start, pairs)
            for row in np.flatnonzero(pairs >= 0).tolist():
                place = table.place(row)
                found[place.file, place.sheet, place.row] = int(pairs[row])
        return found

    def sample(self, pair: int) -> str:
        return str(self.labels[pair] or self._positions[pair])

    @cached_property
    def _positions(self) -> np.ndarray:
        owners = group_codes(self.pairing.comparison, self.rows.subjects.codes[self.pairing.row])
        return pd.Series(owners).groupby(owners).cumcount().to_numpy() + 1

    def query(self, code: str, pair: int, question: str, place: Place | None = None) -> Query:
        place = place or self.place(pair)
        return query_at(place, code, question, self.subjects[pair], self.sample(pair))


def query_at(
    place: Place, code: str, question: str, subject: str | None = None, sample: str | None = None
) -> Query:
    whose = [f"subject {quote(subject)}" if subject else "", f"sample {sample}" if sample else ""]
    where = ", ".join(filter(None, [place, *whose]))
    return Query(
        code=code,
        message=f"{where}: {question}",
        file=place.file,
        sheet=place.sheet,
        row=place.row,
        column=place.column,
        subject=subject or None,
        sample=sample,
        question=question,
    )


def named_from(here: Place, other: Place) -> str:
    """Another row, as briefly as it can be named from this one."""
    is_near = (here.file, here.sheet) == (other.file, other.sheet)
    return f"row {other.row}" if is_near else Place(other.file, other.sheet, other.row)


def split_by(groups: np.ndarray, among: np.ndarray) -> list[np.ndarray]:
    """The positions in the mask, group by group."""
    chosen = np.flatnonzero(among)
    chosen = chosen[np.argsort(groups[chosen], kind="stable")]
    return np.split(chosen, np.flatnonzero(np.diff(groups[chosen])) + 1) if len(chosen) else []


def read_interim(study: Study) -> Interim:
    """Raises InputError where a table as a whole cannot be read."""
    if study.settings.summary:
        raise InputError(
            f"{study.name}: a study given as a `summary` has no rows to check. Give the readings "
            "under `data`."
        )
    findings = _Listing(study)
    shown: list[tuple[StudyRows, Pairing]] = []
    with saying_where_keys_go(study):
        intake = read_with(study, findings, lambda *read: shown.append(read), is_interim=True)
    [(rows, pairing)] = shown
    pairs, unreadable = intake.pairs, findings.listed
    # A row that has slipped a column, or that sums up others, is nobody's sample.
    main, spoilt = rows.joined.main, np.zeros(len(pairs), bool)
    for at, part in enumerate(main.parts):
        sheet = part.sheet.file.written, part.sheet.name
        whole = [
            one.row or 0 for one in unreadable if (one.file, one.sheet) == sheet and not one.column
        ]
        spoilt |= ((main.part == at) & np.isin(main.row, whole))[pairing.row]
    spoilt |= pairs["subject"].eq("").to_numpy()
    pairs = pairs.assign(
        difference=np.where(pairs["difference"].isna(), np.nan, 0.0),
        fate=pairs["fate"].mask(spoilt, record.NOT_SELECTED),
    )
    return Interim(rows.study, rows, pairing, replace(intake, pairs=pairs), unreadable)
