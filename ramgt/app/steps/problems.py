"""Step 2: each problem at its cell, with its cure. No result is shown here."""

from contextlib import suppress

from htmltools import TagChild, TagList, tags

from ramgt import numbers
from ramgt.api.results import Results
from ramgt.app import widgets as w
from ramgt.app.grid import grid
from ramgt.app.page import Page
from ramgt.app.sheets import Sheets
from ramgt.app.steps.files import picker, to_dos
from ramgt.errors import InputError, Problem

_MOST_KINDS = 12
_MOST_CELLS = 8
_CURE_LABELS = {
    "missing": "Treat {} as no reading",
    "not_data": "Skip the rows labelled {}",
    "header_row": "Set the header row to {}",
    "last_row": "End the table at row {}",
    "fill_down": "Take the subject from the row above",
    "fractions": "Read the values as fractions",
    "similar_ids": "Treat these ids as one subject",
}


def view(page: Page) -> TagChild:
    analysis = page.analysis()
    if not analysis.done():
        found: TagChild = w.message("busy", "Reading every row …")
    elif isinstance(error := analysis.exception(), InputError):
        found = _problem_list(page, error)
    else:
        found = _account(analysis.result())
    return TagList(tags.h2("Settle any problems in the data"), found, to_dos(page.study))


def _problem_list(page: Page, error: InputError) -> TagChild:
    kinds: dict[object, list[Problem]] = {}
    for one in error.problems:
        is_cell = one.kind and one.row
        key = (one.kind, one.file, one.sheet, one.column, repr(one.settings)) if is_cell else one
        kinds.setdefault(key, []).append(one)
    groups = list(kinds.values())
    more = "More are listed once these are settled." if groups[_MOST_KINDS:] else None
    return TagList(
        w.message(
            "bad",
            tags.b(f"{numbers.count(error.total, 'problem')} to settle. "),
            "This page never edits your data. If a cell is wrong, correct it in your own file, "
            "and add that file again under the same name. ",
            picker("Add a corrected file"),
        ),
        *(_problem(page, group) for group in groups[:_MOST_KINDS]),
        more,
    )


def _problem(page: Page, alike: list[Problem]) -> TagChild:
    first, study = alike[0], page.study
    total = sum(1 + one.unlisted for one in alike)
    text = page.folder.shown(first.removeprefix(f"{study.path}, "))
    cells = exclusion = None
    with suppress(InputError):
        sheets = Sheets(study)
        if first.file and (table := sheets.table_of(first.file, first.sheet)):
            sheet = sheets.shown(table, first.file, first.sheet)
            columns = sheet.headed.positions(first.column) if first.column else []
            marked = {one.row: columns for one in alike[:_MOST_CELLS] if one.row}
            near = {row + step for row in marked for step in (-1, 0, 1)} or set(range(6))
            cells = grid(sheet, near, marked)
            is_reading = marked and first.value and first.row not in sheet.header_rows
            if is_reading and not table.location and total <= _MOST_CELLS:
                exclusion = _exclusion_form(first, list(marked), len(table.files) > 1)
    return tags.section(
        tags.p(
            w.with_keys(text), tags.b(f" There are {total:,} like this.") if total > 1 else None
        ),
        cells,
        w.row(_cure_button(first), exclusion),
        class_="card problem",
    )


def _cure_button(problem: Problem) -> TagChild:
    if not problem.settings:
        return w.button("Open the settings", "go", step="files") if not problem.value else None
    (key, value), *others = problem.settings.items()
    label = f"Set {w.as_text(problem.settings)}"
    if key in _CURE_LABELS and not others:
        label = _CURE_LABELS[key].format(f"“{w.as_text(value)}”")
    return w.button(label, "cure", "primary", settings=problem.settings)


def _exclusion_form(problem: Problem, rows: list[int], names_file: bool) -> TagChild:
    label = f"Leave out {'rows' if rows[1:] else 'row'} {numbers.listed(map(str, rows))}"
    place = {"file": problem.file if names_file else None, "sheet": problem.sheet}
    reason = w.box("Reason for leaving out, printed in the report", "reason")
    return w.entry_form(label, "exclude", reason, row=w.as_text(rows), **place)


def _account(results: Results) -> TagChild:
    record = results.data
    lines = [
        tags.tr(tags.td(one.device), tags.td(fate.description), tags.td(f"{fate.pairs:,}"))
        for one in record.comparisons
        for fate in one.fates
        if fate.pairs
    ]
    head = tags.tr(*(tags.th(name, scope="col") for name in ("Device", "What happens", "Pairs")))
    notes = [notice.message for notice in (*record.warnings, *record.assumptions)]
    return TagList(
        w.message("good", tags.b("Every row can be read."), " Check that these counts are right."),
        w.card("What happens to each pair", tags.table(head, *lines, class_="list counts")),
        w.message("warn", tags.b("Worth a look"), w.bullets(notes)) if notes else None,
    )
