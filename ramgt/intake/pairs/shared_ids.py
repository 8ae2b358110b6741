"""Notices an id that stands at several sites or in several files, and may be several people."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ramgt.intake.cells import Cells, folded
from ramgt.intake.columns.roles import Column
from ramgt.intake.findings import counted, quote, some_quoted
from ramgt.intake.pairs.covariate_scales import sex_of
from ramgt.intake.pairs.pairing import StudyRows
from ramgt.intake.pairs.selection import is_left_in
from ramgt.intake.tables.joins import Joined
from ramgt.study.data_settings import DataSettings, listed

_PART_OF_THE_BODY = re.compile(
    r"finger|forehead|^[lr] ?\d?$|(?<![a-z])(?:digit|thumb|index|middle|ring|little|ear|earlobe|toe"
    r"|foot|hand|wrist|arm|nose|nasal|chest|left|right|radial|brachial|femoral)(?![a-z])",
    re.IGNORECASE,
)
_NAMES_A_SITE = re.compile(
    r"site|cent(?:re|er|ro|rum)|clinic|hospital|klinik|zentrum|standort|institution|country",
    re.IGNORECASE,
)
_ENOUGH_AGREEING = 8
"""Of traits that one id has at two sites, by chance about one in two each. An age counts thrice."""
_NAMES_A_VISIT = re.compile(r"visit|session|encounter|day[\W_]*[0-9]", re.IGNORECASE)


def check_ids_across_sites(rows: StudyRows) -> None:
    """An id under two values of a column such as Site may be two people."""
    if "subject" not in rows.layout.labels:
        return
    settings = rows.study.settings
    for [column, *_] in rows.layout.lookalikes.get("site", []):
        if _check_ids_across(column, rows):
            return
    if not (
        parts_are_visits(rows.joined, settings) or {"method", "device_id"} & {*rows.layout.labels}
    ):
        _check_ids_across_files(rows)


def _check_ids_across(column: Column, rows: StudyRows) -> bool:
    """Whether it found evidence that an id is two people."""
    subjects, among = rows.subjects, is_left_in(rows.joined.main)
    sites = rows.joined.unchecked_cells(column)
    names, heading = sites.distinct(), quote(column.heading)
    if 2 * sum(bool(_PART_OF_THE_BODY.search(name)) for name in names) > len(names):
        return False  # the sensor's site
    codes = np.where(sites.blank, -1, sites.map(folded).codes)
    if not (shared := _at_several_places(subjects, codes, among)):
        return False
    known = among & (codes >= 0) & ~subjects.blank
    stays = pd.DataFrame({"subject": subjects.codes, "site": codes})[known]
    differs = _trait_that_differs(rows, stays)
    # Where each site counts from 1, an id never comes back to a site, and most stand at another.
    moves = stays.groupby("subject").site.diff().ne(0).sum()
    ids = stays.drop_duplicates()
    restarts = moves == len(ids) and 2 * len(shared) >= ids.site.value_counts().iloc[1]
    is_site = _NAMES_A_SITE.search(column.heading) is not None
    cure, keys = _cure_for_shared_ids(rows, column.heading, "site")
    if not (differs or (is_site and restarts and differs is None)):
        is_in_blocks = stays.site.diff().ne(0).sum() == ids.site.nunique()
        if is_site or (is_in_blocks and differs is None):
            words = f"an id under several values of {heading} was taken as one person. {cure}"
            sheet = rows.joined.tables[column.table].parts[0].sheet
            rows.findings.assume("ids_at_several_sites", sheet.recorded_label, words)
        return False
    row = shared[0]
    first = sites.select(subjects.codes == subjects.codes[row]).distinct()[0]
    cause = (
        f"{counted(len(shared), 'subject id stands', 'subject ids stand')} at more than one "
        f"{heading}{f', with another {differs} at each' if differs else ''}: "
        f"{quote(subjects[row])} is at {quote(first)} and at {quote(sites[row])}."
    )
    cure += f" If an id is one person everywhere, list {heading} under `ignore_columns`."
    problem = rows.joined.place([column], row).problem(cause, cure, settings=keys)
    rows.findings.doubts("ids_at_several_sites").problem(problem)
    return True


def _trait_that_differs(rows: StudyRows, stays: pd.DataFrame) -> str | None:
    """What an id has another value of at another site. "" if enough agree; None if unknown."""
    agreeing = 0
    for role in ("sex", "age", "race", "mst"):
        # A table of people that is joined by the id alone would agree with itself.
        for column in (one for one in rows.layout.labels.get(role, []) if one.table == 0):
            cells = rows.joined.unchecked_cells(column).map(sex_of if role == "sex" else folded)
            values = cells.each(_whole_number, float) if role in ("age", "mst") else cells.codes
            own = stays.assign(value=np.where(cells.blank, np.nan, values)[stays.index]).dropna()
            at_sites = own.groupby(["subject", "site"]).value.first().groupby("subject")
            # A birthday, or a second look at the skin, moves a value by one.
            leeway = {"age": 2, "mst": 2}.get(role, 0)
            if (at_sites.max() - at_sites.min() > leeway).any():
                return quote(column.heading)
            agreeing += int((at_sites.size() > 1).sum()) * (3 if role == "age" else 1)
    return "" if agreeing >= _ENOUGH_AGREEING else None


def _whole_number(text: str) -> float:
    return float(text) if text.isascii() and text.isdigit() else np.nan


def parts_are_visits(joined: Joined, settings: DataSettings) -> bool:
    """Whether the study file, or their own names, say that the files or sheets are visits."""
    names = [part.sheet.recorded_label for part in joined.main.parts]
    return settings.columns.visit in ("file", "sheet") or any(map(_NAMES_A_VISIT.search, names))


def _check_ids_across_files(rows: StudyRows) -> None:
    main, subjects = rows.joined.main, rows.subjects
    shared = _at_several_places(subjects, main.part, is_left_in(main)) if main.part.any() else []
    if len(shared) < 2:
        return
    part = "file" if len({one.sheet.file for one in main.parts}) > 1 else "sheet"
    cause = (
        f"{len(shared):,} subject ids stand in more than one {part} "
        f"({some_quoted([subjects[row] for row in shared], 3)})."
    )
    cure, keys = _cure_for_shared_ids(rows, part, part)
    cure += f" If the {part}s are visits of the same people, set `columns: {{visit: {part}}}`."
    names = [one.sheet.name if part == "sheet" else one.sheet.file.portable for one in main.parts]
    if all(_NAMES_A_SITE.search(name or "") for name in names):
        place = rows.joined.place(rows.layout.labels["subject"], shared[0])
        doubts = rows.findings.doubts("ids_at_several_sites")
        doubts.problem(place.problem(cause, cure, settings=keys))
    else:
        rows.findings.warn("ids_in_several_files", f"{cause} Each counts as one person. {cure}")


def _cure_for_shared_ids(rows: StudyRows, heading: str, what: str) -> tuple[str, dict[str, Any]]:
    named = listed(rows.study.settings.columns.subject)
    both = [heading, *(named or [rows.layout.labels["subject"][0].heading])]
    setting = f"`columns: {{subject: [{', '.join(both)}]}}`"
    cure = f"If each {what} numbers its own subjects, set {setting}."
    return cure, {"columns": {"subject": both}}


def _at_several_places(subjects: Cells, places: np.ndarray, among: np.ndarray) -> list[int]:
    """For each id with rows at several places, its first row at the second."""
    rows = np.flatnonzero(among & (places >= 0) & ~subjects.blank)
    rows = rows[np.argsort(subjects.codes[rows], kind="stable")]
    owner, place = subjects.codes[rows], places[rows]
    moves = np.flatnonzero((owner[1:] == owner[:-1]) & (place[1:] != place[:-1])) + 1
    return sorted(rows[moves[np.unique(owner[moves], return_index=True)[1]]].tolist())
