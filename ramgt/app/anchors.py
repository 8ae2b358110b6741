"""Settings that name a row by its number follow what the row holds when its file changes."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import PurePosixPath
from typing import Any

from pydantic import BaseModel

from ramgt.app.questions import Question
from ramgt.app.sheets import Sheets, ShownSheet, StudyTable
from ramgt.app.study_file import EditedStudy, as_list, stamps
from ramgt.app.typed import as_spans, row_numbers
from ramgt.errors import InputError
from ramgt.intake.cells import folded, key_text
from ramgt.intake.tables.grid import label_text

_KEYS_OF_ROWS = ("header_row", "last_row", "not_data")
_MOST_CELLS_QUOTED = 6

Cells = dict[str, str]


class Anchor(BaseModel):
    file: str
    sheet: str | None
    row: int
    cells: Cells
    """By heading; above the readings and below them, by position."""
    twins: list[int]
    """All the rows that hold the same."""


class Anchors(BaseModel):
    settings: list[Any] = []
    """Those that name rows, as they were when the anchors were taken."""
    files: str = ""
    """Differs once a file has changed."""
    exclusions: dict[int, list[Anchor]] = {}
    headers: dict[int, Anchor] = {}
    ends: dict[int, Anchor | None] = {}
    """By table, the first row below `last_row`."""

    def are_those_of(self, study: EditedStudy) -> bool:
        return self.settings == _row_settings(study) and not self.have_moved_under(study)

    def have_moved_under(self, study: EditedStudy) -> bool:
        """Whether a file has changed, and nobody has adjusted the settings to that."""
        is_same = bool(self.settings) and self.settings == _row_settings(study)
        return is_same and _files(study) not in ("", self.files)


def anchors_of(study: EditedStudy) -> Anchors:
    found = Anchors(settings=_row_settings(study))
    if not found.settings:
        return found
    found.files = _files(study)
    with suppress(InputError, IndexError, ValueError):
        sheets = Sheets(study)
        for index, entry in enumerate(study.items("exclude")):
            if isinstance(entry, dict) and entry.get("row"):
                found.exclusions[index] = list(excluded_rows(sheets, entry))
        for index, table in enumerate(sheets.tables):
            header, last = (study.items(*table.location, key) for key in _KEYS_OF_ROWS[:2])
            if not (header or last):
                continue
            sheet = sheets.shown(table, table.files[0])
            rows = _cells(sheet, by_heading=False)
            if header and str(header[-1]).isdecimal() and int(header[-1]) in rows:
                found.headers[index] = _anchor(sheet, rows, int(header[-1]))
            if last:
                below = next((row for row in rows if row > int(last[0])), None)
                found.ends[index] = _anchor(sheet, rows, below) if below else None
    return found


def excluded_rows(sheets: Sheets, entry: Mapping[str, Any]) -> Iterator[Anchor]:
    """Those of the entry's rows that exist below the header, and hold something."""
    spans = row_numbers(as_list(entry.get("row")))
    for sheet in sheets.parts(sheets.tables[0]):
        own = sheet.headed.sheet
        names = (None, own.file.written, PurePosixPath(own.file.written).name)
        if entry.get("file") in names and folded(entry.get("sheet") or "") in (
            "",
            folded(own.name or ""),
        ):
            rows = _cells(sheet, by_heading=True)
            wanted = (row for row in rows if any(row in span for span in spans))
            twins: dict[str, list[int]] = {}
            for row, cells in rows.items():
                twins.setdefault(repr(cells), []).append(row)
            yield from (_anchor(sheet, rows, row, twins[repr(rows[row])]) for row in wanted)


def follow(study: EditedStudy, anchors: Anchors, renamed: Mapping[str, str] = {}) -> None:
    """Moves the settings to where their rows now are, and asks about a row that is gone."""
    for index in range(len(study.tables())):
        with suppress(InputError, IndexError):
            _follow_edges(study, index, anchors, renamed)
    entries = study.items("exclude")
    for index, entry in enumerate(entries):
        if isinstance(entry, dict):
            names = {PurePosixPath(old).name: new for old, new in renamed.items()} | {**renamed}
            entry = entry | ({"file": names[entry["file"]]} if entry.get("file") in names else {})
            entries[index] = _moved(study, entry, anchors.exclusions.get(index, []), renamed)
    study.set(("exclude",), list(filter(None, entries)) or None)


@contextmanager
def following(study: EditedStudy, renamed: Mapping[str, str] = {}) -> Iterator[None]:
    """Round an edit that changes which files are read."""
    anchors = anchors_of(study)
    yield
    follow(study, anchors, renamed)


def quoted(cells: Cells) -> str:
    return ", ".join(f"{name} {text}" for name, text in [*cells.items()][:_MOST_CELLS_QUOTED])


def _row_settings(study: EditedStudy) -> list[Any]:
    found = [
        [*table, key, value, study.get(*table, "data")]
        for table in study.tables()
        for key in _KEYS_OF_ROWS
        if (value := study.get(*table, key))
    ]
    for index, one in enumerate(study.items("exclude")):
        if isinstance(one, dict) and one.get("row"):
            found.append([index, one["row"], one.get("file"), one.get("sheet"), study.get("data")])
    return [*found, study.get("sheet")] if found else []


def _files(study: EditedStudy) -> str:
    """Empty while a file is absent or empty, as it is for a moment when a program saves it."""
    with suppress(InputError, OSError):
        tables = [study.files_of(*table) for table in study.tables()]
        files = [study.path.parent / name for names in tables for name in names]
        if all(tables) and all(file.stat().st_size for file in files):
            return repr(stamps(files))
    return ""


def _cells(sheet: ShownSheet, by_heading: bool) -> dict[int, Cells]:
    names = dict(enumerate(sheet.headed.headings)) if by_heading and sheet.has_header else {}
    first = max(sheet.header_rows, default=0) if by_heading else -1
    rows = {
        number: {names.get(at) or str(at): text for at, text in enumerate(row) if text.strip()}
        for number, row in sheet.every_row()
        if number > first
    }
    return {number: cells for number, cells in rows.items() if cells}


def _anchor(
    sheet: ShownSheet, rows: dict[int, Cells], row: int, twins: list[int] | None = None
) -> Anchor:
    own, twins = sheet.headed.sheet, twins or [at for at in rows if rows[at] == rows[row]]
    return Anchor(file=own.file.written, sheet=own.name, row=row, cells=rows[row], twins=twins)


def _agreement(anchor: Anchor, cells: Cells) -> int:
    return sum(key_text(cells.get(name, "")) == key_text(t) for name, t in anchor.cells.items())


def _find(anchor: Anchor, rows: dict[int, Cells]) -> int | None:
    """Rows that hold the same are told apart by their order, unless their number has changed."""
    same = [row for row, cells in rows.items() if cells == anchor.cells]
    if len(same) != len(anchor.twins):  # a column may have been added, or a number restyled
        same = [row for row in rows if _agreement(anchor, rows[row]) == len(anchor.cells)]
    return same[anchor.twins.index(anchor.row)] if len(same) == len(anchor.twins) else None


def _now(sheets: Sheets, table: StudyTable, anchor: Anchor, names: Mapping[str, str]) -> ShownSheet:
    file = names.get(anchor.file, anchor.file)
    if file not in table.files:
        raise InputError(f"{file} is no longer read.")
    return sheets.shown(table, file, anchor.sheet if anchor.sheet in sheets.names(file) else None)


def _moved(
    study: EditedStudy, entry: dict[str, Any], anchors: list[Anchor], renamed: Mapping[str, str]
) -> dict[str, Any] | None:
    if not anchors:
        return entry
    sheets, rows = Sheets(study), dict[int, Cells]()
    with suppress(InputError, IndexError):
        rows = _cells(_now(sheets, sheets.tables[0], anchors[0], renamed), by_heading=True)
        if sheets.tables[0].files[1:]:
            entry = entry | {"file": renamed.get(anchors[0].file, anchors[0].file)}
    found = [_find(anchor, rows) for anchor in anchors]
    if found == [anchor.row for anchor in anchors]:
        return entry
    for anchor in (anchor for anchor, row in zip(anchors, found, strict=True) if row is None):
        text = (
            f"Row {anchor.row} ({quoted(anchor.cells)}) was left out for the reason "
            f"“{entry.get('reason')}”. That row is gone or has changed, so it is left out no more."
        )
        scores = {row: (_agreement(anchor, rows[row]), -abs(row - anchor.row)) for row in rows}
        like = max(scores, key=scores.__getitem__, default=None)
        answers = [] if rows else [[entry | {"row": str(anchor.row)}]]
        if like is not None and scores[like][0] * 2 >= len(anchor.cells):
            text += f" The most similar is row {like} ({quoted(rows[like])})."
            answers = [[entry | {"row": str(like)}]]
        study.questions = [*study.questions, Question(text, ("exclude",), answers)]
    spans = as_spans(row for row in found if row is not None)
    return entry | {"row": spans if spans[1:] else spans[0]} if spans else None


def _follow_edges(
    study: EditedStudy, index: int, anchors: Anchors, renamed: Mapping[str, str]
) -> None:
    table = Sheets(study).tables[index]

    def rows_of(anchor: Anchor) -> dict[int, Cells]:
        return _cells(_now(Sheets(study), table, anchor, renamed), by_heading=False)

    def tell(text: str, key: str) -> None:
        study.questions = [*study.questions, Question(text, (*table.location, key))]

    if (header := anchors.headers.get(index)) and (row := _find(header, rows_of(header))):
        at = (*table.location, "header_row")
        moved = [str(int(one) + row - header.row) for one in study.items(*at)]
        study.set(at, moved if moved[1:] else moved[0])
    if index in anchors.ends:
        end, at = anchors.ends[index], (*table.location, "last_row")
        old, row = study.get(*at), _first_below(end, rows_of(end)) if end else None
        if end and row and row != end.row:
            study.set(at, str(row - 1))
            tell(f"It moved from {old} to {row - 1}, so the same rows lie below it.", "last_row")
        elif not row and (end or Sheets(study).shown(table, table.files[0]).last_row > int(old)):
            study.set(at, None)
            tell(f"It was {old}. The file has changed, so now every row is read.", "last_row")
    if (labels := study.items(*table.location, "not_data")) and not table.is_log:
        rows = (row for part in Sheets(study).parts(table) for _, row in part.every_row())
        texts = {label_text(text) for row in rows for text in set(row)}
        kept = [label for label in labels if label_text(str(label)) in texts]
        if texts and kept != labels:
            study.set((*table.location, "not_data"), kept or None)


def _first_below(end: Anchor, rows: dict[int, Cells]) -> int | None:
    """A row of totals has other numbers now, so its label must do."""
    position, label = next(iter(end.cells.items()))
    labelled = [row for row, cells in rows.items() if cells.get(position) == label]
    is_label = len(labelled) == 1 and not any(map(str.isdigit, label))
    return _find(end, rows) or (labelled[0] if is_label else None)
