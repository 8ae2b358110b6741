"""Says whose reading each row holds."""

import re
from collections.abc import Callable

import numpy as np

from ramgt.errors import Problem
from ramgt.intake.cells import (
    Cells,
    clean,
    combinations,
    folded,
    is_ditto,
    is_placeholder,
)
from ramgt.intake.cells.ids import alike
from ramgt.intake.columns.roles import Label, Layout
from ramgt.intake.findings import Findings, Place, quote, some_quoted
from ramgt.intake.pairs.selection import is_left_in
from ramgt.intake.tables.data_rows import Table
from ramgt.intake.tables.joins import Joined
from ramgt.study.data_settings import DataSettings

_PADDING = re.compile(r"(?<![0-9])0+(?=[0-9])|\.0$|(?<![0-9])[-_.']|[-_.](?![0-9])")
_CELL_ERROR = re.compile(r"#N/A|#[A-Z/0]+[!?]")


def implied_subjects(main: Table, origin: str, findings: Findings) -> Cells:
    """The subjects that `subject_from` gives; blank when they are in a column."""
    if origin == "column":
        return Cells.filled("", len(main))
    if origin != "row":
        return _from_parts(main, origin, findings)
    main.note("Every row was taken as a subject of its own.")
    files = [f"{part.sheet.recorded_label}, " for part in main.parts]
    starts = files if len(files) > 1 else [""]
    places = zip(main.part.tolist(), main.row.tolist(), strict=True)
    return Cells(np.arange(len(main)), [f"{starts[part]}row {row}" for part, row in places])


def read_subjects(
    joined: Joined, layout: Layout, settings: DataSettings, findings: Findings
) -> Cells:
    """The subject of each row of readings. A row with a reading and no id is a problem."""
    subjects = subject_ids(joined, layout, settings, findings)
    check_ids(joined, layout, np.ones(len(subjects), bool), findings)
    return subjects


def subject_ids(
    joined: Joined, layout: Layout, settings: DataSettings, findings: Findings
) -> Cells:
    """The subject of each row of readings; blank where no id is written."""
    if settings.subject_from == "row":
        return joined.implied_subjects
    if settings.subject_from != "column":
        return _settle_similar(joined.implied_subjects, joined.main.place, settings, findings)
    label, main = layout.labels["subject"], joined.main
    parts = [
        joined.cells(one).map(lambda text: "" if _is_no_id(text) else text)
        for one in (*layout.subject_prefixes, label)
    ]
    if layout.subject_scope:
        sheets = [part.sheet for part in main.parts]
        names = [s.file.portable if layout.subject_scope == "file" else s.name for s in sheets]
        parts.insert(0, Cells.merging(main.part, (name or "" for name in names)))
    return _settle_similar(
        joined_ids(parts), lambda row: joined.place(label, row), settings, findings
    )


def joined_ids(parts: list[Cells]) -> Cells:
    """One id from several columns, as in North/7; blank where any of them is."""
    if len(parts) == 1:
        return parts[0]
    groups, keys = combinations(parts)
    ids = ["/".join(key) if all(key) else "" for key in keys]
    if len(set(filter(None, ids))) < sum(map(bool, ids)):  # a/b with c, and a with b/c
        ids = [str(list(key)) if all(key) else "" for key in keys]
    return Cells.merging(groups, ids)


def check_ids(joined: Joined, layout: Layout, among: np.ndarray, findings: Findings) -> None:
    """Each row in the mask needs a subject id, if it has a reading."""
    if "subject" not in layout.labels:
        return
    for label in (*layout.subject_prefixes, layout.labels["subject"]):
        _check_written(joined, label, layout, "subject id", among, findings)


def read_device_ids(joined: Joined, label: Label, layout: Layout, findings: Findings) -> Cells:
    """Spellings that differ only in case or spaces are one device."""
    _check_written(joined, label, layout, "device id", np.ones(len(joined.main), bool), findings)
    return merge_spellings(joined.cells(label), joined.main)


def _is_no_id(text: str) -> bool:
    """Taken as ids, ditto marks or failed formulas would gather many subjects' rows into one."""
    return is_placeholder(text) or _CELL_ERROR.fullmatch(text) is not None


def _check_written(
    joined: Joined, label: Label, layout: Layout, what: str, among: np.ndarray, findings: Findings
) -> None:
    ids = joined.cells(label)

    def describe(row: int) -> Problem:
        place, text = joined.place(label, row), ids[row]
        if not is_placeholder(text):
            cure = "Mend the formula and save the workbook, or write the id."
            return place.problem(
                f"{quote(text)} is a failed formula, not a {what}.", cure, value=text
            )
        cause = f"{quote(text)} is not an id."
        if not (is_ditto(text) and is_in_blocks):
            return place.problem(cause, "Write the id, or exclude the row.", value=text)
        cure = "Write the id, or set `fill_down: true` if it means the one above."
        return place.problem(cause, cure, value=text, settings=_fill_down(label))

    faulty = ids.each(_is_no_id) & among & is_left_in(joined.main)
    is_in_blocks = faulty.any() and _is_written_once_a_block(ids, faulty)
    findings.problems_at(faulty, describe)
    if (blank := ids.blank & among).any():
        cause = f"there is a reading, but no {what}."
        cure = "Write the id, or exclude the row" if what == "subject id" else "Write the id"
        report_blanks(joined, label, blank & could_pair(joined, layout), cause, cure, findings)


def report_blanks(
    joined: Joined, label: Label, blank: np.ndarray, cause: str, cure: str, findings: Findings
) -> None:
    """A problem for each empty cell, with the further cures that the column's pattern supports."""
    if not blank.any():
        return
    cells = joined.cells(label)
    last_written = np.flatnonzero(~cells.blank).max(initial=-1)
    is_in_blocks = _is_written_once_a_block(cells, blank)

    def describe(row: int) -> Problem:
        cures = [cure]
        if is_in_blocks:
            cures.append("set `fill_down: true` if an empty cell means the one above")
        if row > last_written:
            cures.append("set `last_row` if the table has ended")
        settings = _fill_down(label) if is_in_blocks else None
        return joined.place(label, row).problem(
            cause, "; or ".join(cures) + ".", settings=settings, kind=cause
        )

    findings.problems_at(blank, describe)


def _is_written_once_a_block(cells: Cells, gaps: np.ndarray) -> bool:
    """Where ids are repeated on every row, a gap is some other row, such as a control's."""
    repeats = (cells.codes[1:] == cells.codes[:-1]) & ~gaps[1:] & ~cells.blank[1:]
    return bool(gaps.sum() > repeats.sum() and not gaps[0])


def _fill_down(label: Label) -> dict[str, bool] | None:
    return None if label[0].table else {"fill_down": True}


def unmatched_subjects(joined: Joined, layout: Layout) -> np.ndarray:
    """The rows that match nothing in any of the joined tables that name the subject."""
    columns = layout.labels.get("subject", [])
    lost = [joined.links[column.table].group_of_main < 0 for column in columns]
    return np.all(lost, axis=0) if lost else np.zeros(len(joined.main), bool)


def merge_spellings(cells: Cells, table: Table) -> Cells:
    groups = alike(cells.distinct(), folded)
    for group in groups:
        words = f"{some_quoted(group)} were taken as one, {quote(group[0])}."
        table.note(words)
        table.assume("spellings_merged", words)
    first = {text: group[0] for group in groups for text in group}
    return cells.map(lambda text: first.get(text, text))


def could_pair(joined: Joined, layout: Layout) -> np.ndarray:
    """The selected rows that have a reading, and a match for their subject and other readings."""
    rows = ~unmatched_subjects(joined, layout) & is_left_in(joined.main)
    has_reading = np.zeros(len(joined.main), bool)
    for column in layout.reading_columns():
        if column.table:
            rows &= joined.links[column.table].group_of_main >= 0
        else:
            has_reading |= ~np.isnan(joined.main.values(column.heading))
    in_main = any(column.table == 0 for column in layout.reading_columns())
    return np.asarray(rows & has_reading if in_main else rows)


def _from_parts(main: Table, origin: str, findings: Findings) -> Cells:
    owners: dict[str, str] = {}
    ids = []
    for part in main.parts:
        sheet = part.sheet
        if origin == "sheet" and sheet.name is None:
            findings.problem(
                sheet.place().problem("the file has no sheets.", "Correct `subject_from`.")
            )
        name = sheet.name if origin == "sheet" else sheet.file.stem
        ids.append(clean(name or ""))
        if owners.setdefault(ids[-1], sheet.file.written) != sheet.file.written and name:
            findings.problem(
                sheet.place().problem(
                    f"this and {owners[ids[-1]]} would both be subject {quote(name)}.",
                    f"Give each subject's {origin} its own name, or use a subject column.",
                    value=name,
                )
            )
        source = "sheet" if origin == "sheet" else "file"
        sheet.notes.append(f"The subject id, {quote(ids[-1])}, is the {source}'s name.")
    return Cells.merging(main.part, ids)


def _settle_similar(
    subjects: Cells, place: Callable[[int], Place], settings: DataSettings, findings: Findings
) -> Cells:
    groups = alike(subjects.distinct(), folded)
    if groups and settings.similar_ids is None:
        for first, second, *_ in groups[:20]:
            findings.problem(
                place(int(subjects.equals(second).argmax())).problem(
                    f"{quote(second)} differs only in case, spaces or dashes from {quote(first)} "
                    f"in {place(int(subjects.equals(first).argmax()))}.",
                    "Spell them alike, or set `similar_ids` to `same` or `different`.",
                    value=second,
                    settings={"similar_ids": "same"},
                )
            )
    if groups and settings.similar_ids in ("same", "by_number"):
        findings.warn(
            "ids_merged",
            "As the study file asks, ids that differ only in case, spaces or dashes were counted "
            f"as one subject: {_listing(groups)}.",
        )
        spelling = {text: group[0] for group in groups for text in group}
        subjects = subjects.map(lambda text: spelling.get(text, text))
    if groups := alike(subjects.distinct(), _loosely):
        findings.warn(
            "similar_ids",
            f"These ids look alike, and were counted as different subjects: {_listing(groups)}.",
        )
    return subjects


def _loosely(text: str) -> str:
    """The same for 007, 7 and 7.0, and for S-1 and S01."""
    return _PADDING.sub("", folded(text))


def _listing(groups: list[list[str]]) -> str:
    return "; ".join(map(some_quoted, groups[:5])) + ("; and others" if len(groups) > 5 else "")
