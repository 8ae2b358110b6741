"""Cells of a file, drawn as a spreadsheet draws them: lettered columns and numbered rows."""

from collections.abc import Callable, Collection, Mapping

from htmltools import Tag, TagChild, tags

from ramgt.app.sheets import ShownSheet
from ramgt.app.widgets import scrolling
from ramgt.intake.cells.names import column_letters

_MOST_COLUMNS = 60
_LONGEST_CELL = 60


def grid(
    sheet: ShownSheet,
    numbers: Collection[int],
    marked: Mapping[int, Collection[int]] | None = None,
    mark: str = "fault",
    above_column: Callable[[int], TagChild] | None = None,
) -> Tag:
    """The header and the rows `numbers`. `marked` has, by row, the columns to draw with `mark`."""
    marked = marked or {}
    rows = sheet.rows({*sheet.header_rows, *numbers})
    width = max([len(sheet.headed.headings), *map(len, rows.values())])
    wanted = {*range(min(width, _MOST_COLUMNS)), *sheet.roles}
    columns = sorted(wanted.union(*marked.values()))
    head = [tags.tr(tags.td(), *(tags.th(column_letters(at), scope="col") for at in columns))]
    if above_column:
        cells = (tags.td(above_column(at), class_=_role_class(sheet, at)) for at in columns)
        head.append(tags.tr(tags.th("Role", scope="row"), *cells, class_="roles"))
    body = []
    for number in rows:
        if number > min(rows) and number - 1 not in rows:
            body.append(tags.tr(tags.th("⋮"), tags.td(colspan=str(len(columns))), class_="gap"))
        body.append(_row(sheet, number, rows[number], columns, marked.get(number), mark))
    table = tags.table(tags.thead(*head), tags.tbody(*body), class_="sheet")
    return scrolling(f"Cells of {sheet.headed.sheet.label}", table)


def _row(
    sheet: ShownSheet,
    number: int,
    texts: list[str],
    columns: list[int],
    marked: Collection[int] | None,
    mark: str,
) -> Tag:
    is_header = number in sheet.header_rows
    is_above = bool(sheet.header_rows) and number < sheet.header_rows[0]
    if is_header and sheet.headed.height == 1:
        texts = sheet.headed.headings
    cells = []
    for at in columns:
        text = texts[at] if at < len(texts) else ""
        shown = text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…"
        if marked is not None and (at in marked or not marked):
            cells.append(tags.td(tags.mark(shown), class_=mark))
        else:
            cells.append(tags.td(shown, class_=None if is_above else _role_class(sheet, at)))
    look = "header" if is_header else "above" if is_above else None
    return tags.tr(tags.th(str(number or ""), scope="row"), *cells, class_=look)


def _role_class(sheet: ShownSheet, position: int) -> str | None:
    role = sheet.roles.get(position)
    return role and (role if role in ("subject", "device", "reference") else "other")


def both_ends(sheet: ShownSheet, first: int, last: int) -> set[int]:
    """The rows down to `first` below the header, and the last ones, where totals and notes hide."""
    top = range(max(sheet.header_rows, default=0) + first + 1)
    return {*top, *range(max(sheet.last_row - last, 0) + 1, sheet.last_row + 1)}
