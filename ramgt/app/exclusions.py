"""A new exclusion: how its boxes are understood, and whether the data have those rows."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from ramgt import numbers
from ramgt.app.anchors import Anchor, excluded_rows
from ramgt.app.offers import offered
from ramgt.app.page import Page
from ramgt.app.shapes import shape_at
from ramgt.app.typed import as_spans, parsed, row_numbers
from ramgt.errors import InputError

_MOST_NAMED = 8


def exclusion_from(page: Page, boxes: Mapping[str, str]) -> dict[str, Any]:
    """Raises InputError unless it is whole, and fits the data."""
    entry = _selection(page, boxes)
    if not (entry.keys() - {"device"}):
        raise InputError("Say which subject or rows to leave out.")
    understood(page, entry)
    if not (reason := boxes.get("reason", "").strip()):
        raise InputError("An exclusion needs a reason, which the report prints. Write one.")
    return entry | {"reason": reason}


def preview(page: Page, boxes: Mapping[str, str]) -> str:
    return understood(page, _selection(page, boxes))


def understood(page: Page, entry: Mapping[str, Any]) -> str:
    """Its rows in words. Raises InputError if one of them is not a row of readings."""
    if not (items := entry.get("row")):
        return ""
    items = items if isinstance(items, list) else [items]
    if unclear := [item for item in items if not row_numbers([item])]:
        raise InputError(f"“{unclear[0]}” is no row, nor a rising range such as 40 to 45.")
    if not page.sheets.tables:
        raise InputError("Rows can be left out once the study has its data.")
    found = list(excluded_rows(page.sheets, entry))
    if len({(one.file, one.sheet) for one in found}) > 1:
        raise InputError("Several files or sheets have these rows. Choose which.")
    rows = {one.row for one in found}
    for span in row_numbers(items):
        if absent := [row for row in (span[0], span[-1]) if row not in rows]:
            last = max(
                (part.last_row for part in page.sheets.parts(page.sheets.tables[0])), default=0
            )
            raise InputError(f"Row {absent[0]} holds no readings. The table ends at row {last}.")
    spans = [span.replace("-", " to ") for span in as_spans(rows)]
    return f"{numbers.count(len(rows), 'row')}: {numbers.listed(spans)}.{_whose(page, found)}"


def _selection(page: Page, boxes: Mapping[str, str]) -> dict[str, Any]:
    given = {name: text.strip() for name, text in boxes.items() if text and text.strip()}
    subject, at = given.get("subject", ""), ("exclude", 0, "subject")
    entry = {
        "subject": subject if subject in offered(page, at) else parsed(subject, shape_at(at)),
        "row": parsed(given.get("row", ""), shape_at(("exclude", 0, "row")), is_rows=True),
        **{key: given.get(key) for key in ("file", "sheet", "device")},
    }
    if column := given.get("column"):
        if "value" not in given:
            raise InputError(f"Say which rows of “{column}” to leave out.")
        relation = given.get("relation")
        entry["where"] = {column: {relation: given["value"]} if relation else given["value"]}
    return {key: value for key, value in entry.items() if value}


def _whose(page: Page, rows: list[Anchor]) -> str:
    roles = page.sheets.roles(page.sheets.tables[0])
    column = next((heading for heading, role in roles.items() if role == "subject"), "")
    counts = Counter(one.cells[column] for one in rows if column in one.cells)
    named = [f"{count} of {name}" for name, count in counts.items()][:_MOST_NAMED]
    rest = ["more"] if len(counts) > _MOST_NAMED else []
    return f" By subject: {numbers.listed(named + rest)}." if named else ""
