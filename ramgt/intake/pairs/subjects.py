"""Says whose reading each row holds."""

import re
from collections import defaultdict
from collections.abc import Callable
from pathlib import PurePosixPath

import numpy as np

from ramgt.intake.cells import Cells, clean, folded, is_ditto, is_placeholder
from ramgt.intake.columns.roles import Label, Layout
from ramgt.intake.findings import Findings, quote, some_quoted
from ramgt.intake.formats.workbook_marks import UNCALCULATED
from ramgt.intake.tables.data_rows import Table
from ramgt.intake.tables.joins import Joined
from ramgt.study.data_settings import DataSettings

_PADDING = re.compile(r"(?<![0-9])0+(?=[0-9])|\.0$|(?<![0-9])[-_.']|[-_.](?![0-9])")
_CELL_ERROR = re.compile(rf"#N/A|#[A-Z/0]+[!?]|{re.escape(UNCALCULATED)}")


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
    """The subject of each row of readings; blank only where the row can give no pair."""
    if settings.subject_from == "row":
        return joined.implied_subjects
    if settings.subject_from != "column":
        return _settle_similar(joined.implied_subjects, joined.main.place, settings, findings)

    label = layout.labels["subject"]
    subjects = joined.cells(label)
    _refuse_placeholders(subjects, joined, label, findings)
    findings.problems_at(
        subjects.blank & could_pair(joined, layout),
        lambda row: (
            f"{joined.place(label, row)}: there is a reading, but no subject id. Write the id; or "
            "set `fill_down: true` if an empty cell means the subject above, or `last_row` if the "
            "table has ended."
        ),
    )
    if errors := {text for text in subjects.texts if _CELL_ERROR.fullmatch(text)}:
        findings.problems_at(
            subjects.each(errors.__contains__),
            lambda row: (
                f"{joined.place(label, row)}: {quote(subjects[row])} is a failed formula, not a "
                "subject id. Mend the formula and save the workbook, or write the id."
            ),
        )
    return _settle_similar(subjects, lambda row: joined.place(label, row), settings, findings)


def read_device_ids(joined: Joined, label: Label, layout: Layout, findings: Findings) -> Cells:
    """Spellings that differ only in case or spaces are one device."""
    ids = joined.cells(label)
    _refuse_placeholders(ids, joined, label, findings)
    findings.problems_at(
        ids.blank & could_pair(joined, layout),
        lambda row: (
            f"{joined.place(label, row)}: there is a reading, but no device id. Write the id, or "
            "set `fill_down: true` if an empty cell means the one above."
        ),
    )
    return merge_spellings(ids, joined.main)


def _refuse_placeholders(ids: Cells, joined: Joined, label: Label, findings: Findings) -> None:
    """Taken as ids, ditto marks would gather the rows of all subjects into one."""
    findings.problems_at(
        ids.each(is_placeholder),
        lambda row: (
            f"{joined.place(label, row)}: {quote(ids[row])} is not an id. Write the id"
            + (
                ", or set `fill_down: true` if it means the one above."
                if is_ditto(ids[row])
                else "."
            )
        ),
    )


def unmatched_subjects(joined: Joined, layout: Layout) -> np.ndarray:
    """The rows that match nothing in any of the joined tables that name the subject."""
    columns = layout.labels.get("subject", [])
    lost = [joined.links[column.table].group_of_main < 0 for column in columns]
    return np.all(lost, axis=0) if lost else np.zeros(len(joined.main), bool)


def merge_spellings(cells: Cells, table: Table) -> Cells:
    groups = _alike(cells, folded)
    for group in groups:
        table.note(f"{some_quoted(group)} were taken as one, {quote(group[0])}.")
    first = {text: group[0] for group in groups for text in group}
    return cells.map(lambda text: first.get(text, text))


def could_pair(joined: Joined, layout: Layout) -> np.ndarray:
    """The rows that have a reading, and a match for their subject and each other reading."""
    rows = ~unmatched_subjects(joined, layout)
    has_reading = np.zeros(len(joined.main), bool)
    for column in layout.reading_columns():
        if column.table:
            rows &= joined.links[column.table].group_of_main >= 0
        else:
            has_reading |= ~np.isnan(joined.main.values(column.heading))
    in_main = any(column.table == 0 for column in layout.reading_columns())
    return rows & has_reading if in_main else rows


def _from_parts(main: Table, origin: str, findings: Findings) -> Cells:
    owners: dict[str, str] = {}
    ids = []
    for part in main.parts:
        sheet = part.sheet
        if origin == "sheet" and sheet.name is None:
            findings.problem(f"{sheet.label} has no sheets. Correct `subject_from`.")
        name = sheet.name if origin == "sheet" else PurePosixPath(sheet.file.portable).stem
        ids.append(clean(name or ""))
        if owners.setdefault(ids[-1], sheet.file.written) != sheet.file.written and name:
            findings.problem(
                f"{owners[ids[-1]]} and {sheet.file.written} would both be subject {quote(name)}. "
                f"Give each subject's {origin} its own name, or use a subject column."
            )
        source = "sheet" if origin == "sheet" else "file"
        sheet.notes.append(f"The subject id, {quote(ids[-1])}, is the {source}'s name.")
    return Cells.merging(main.part, ids)


def _alike(cells: Cells, spell: Callable[[str], str]) -> list[list[str]]:
    """The groups of different texts that share a spelling."""
    texts = cells.distinct()
    spellings = list(map(spell, texts))
    if len(set(spellings)) == len(texts):
        return []
    groups = defaultdict(list)
    for spelling, text in zip(spellings, texts, strict=True):
        groups[spelling].append(text)
    return [group for group in groups.values() if len(group) > 1]


def _settle_similar(
    subjects: Cells, place: Callable[[int], str], settings: DataSettings, findings: Findings
) -> Cells:
    groups = _alike(subjects, folded)
    if groups and settings.similar_ids is None:
        for first, second, *_ in groups[:20]:
            findings.problem(
                f"{place(int(subjects.equals(second).argmax()))}: {quote(second)} differs only in "
                f"case, spaces or dashes from {quote(first)} in "
                f"{place(int(subjects.equals(first).argmax()))}. Spell them alike, or set "
                "`similar_ids` to `same` or `different`."
            )
    if groups and settings.similar_ids == "same":
        findings.warn(
            "ids_merged",
            "As the study file asks, ids that differ only in case, spaces or dashes were counted "
            f"as one subject: {_listing(groups)}.",
        )
        spelling = {text: group[0] for group in groups for text in group}
        subjects = subjects.map(lambda text: spelling.get(text, text))
    if groups := _alike(subjects, _loosely):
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
