"""Step 2: each problem at its cell, with its cure. No result is shown here."""

from contextlib import suppress

from htmltools import TagChild, TagList, tags

from ramgt import numbers
from ramgt.analysis.terms import under
from ramgt.api.results import Results
from ramgt.app import widgets as w
from ramgt.app.cures import cures
from ramgt.app.grid import both_ends, grid
from ramgt.app.page import Page
from ramgt.app.steps import asking, documents
from ramgt.errors import InputError, Problem

_MOST_KINDS = 12
_MOST_CELLS = 8
_ROWS_AT_EACH_END = 4


def view(page: Page) -> TagChild:
    heading = tags.h2("Settle any problems in the data")
    if not page.study.has_data:
        return TagList(heading, w.message("plain", "This study has no readings yet."))
    analysis = page.analysis()
    if not analysis.done():
        found: TagChild = w.message("busy", "Reading every row …")
    elif isinstance(error := analysis.exception(), InputError):
        found = _problem_list(page, error)
    else:
        found = _account(page, analysis.result())
    return TagList(
        heading,
        asking.about_files(page),
        tags.div(found, id="found"),
        asking.about_settings(page),
        documents.blinded_check(page),
        _ends_of_tables(page),
    )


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
            "and add that file again under the same name.",
            w.row(w.picker("Add a corrected file")),
        ),
        *(_problem(page, group) for group in groups[:_MOST_KINDS]),
        more,
    )


def _problem(page: Page, alike: list[Problem]) -> TagChild:
    first, total = alike[0], sum(1 + one.unlisted for one in alike)
    cells = exclusion = None
    with suppress(InputError):
        if first.file and (table := page.sheets.table_of(first.file, first.sheet)):
            sheet = page.sheets.shown(table, first.file, first.sheet)
            columns = sheet.headed.positions(first.column) if first.column else []
            marked = {one.row: columns for one in alike[:_MOST_CELLS] if one.row}
            near = {row + step for row in marked for step in (-1, 0, 1)}
            cells = grid(sheet, near or both_ends(sheet, 3, 3), marked)
            is_reading = marked and first.value and first.row not in sheet.header_rows
            if is_reading and not table.location and total <= _MOST_CELLS:
                exclusion = _exclusion_form(page, first, list(marked), len(table.files) > 1)
    count = tags.b(f" There are {total:,} like this.") if total > 1 else None
    return tags.section(
        tags.p(page.in_words(first), count),
        cells,
        cures(page, first),
        exclusion,
        class_="card problem",
        id=w.identity("problem", first),
    )


def _exclusion_form(page: Page, problem: Problem, rows: list[int], names_file: bool) -> TagChild:
    label = f"Leave out {'rows' if rows[1:] else 'row'} {numbers.listed(map(str, rows))}"
    place = {"file": problem.file if names_file else None, "sheet": problem.sheet}
    line = w.Line(page, "exclude", row=", ".join(map(str, rows)), **place)
    reason = line.box("Reason for leaving out, printed in the report", "reason", look="wide")
    return line.form(label, reason)


def _account(page: Page, results: Results) -> TagChild:
    record = results.data
    subjects: dict[str, int] = {}
    for one in results.comparisons:
        by_condition = {under(one.device, own.condition): own.subjects for own in one.conditions}
        subjects |= by_condition or {one.device: one.subjects}
    lines = [
        (source.device, page.in_words(fate.description), f"{fate.pairs:,}")
        for source in record.comparisons
        for fate in source.fates
        if fate.pairs
    ]
    counts = [f"{numbers.count(n, 'subject')} for {device}" for device, n in subjects.items()]
    if len(set(subjects.values())) == 1:
        counts = [numbers.count(max(subjects.values()), "subject")]
    notes = [
        (page.in_words(notice.message), cures(page, Problem(notice.message), is_brief=True))
        for notice in (*record.warnings, *record.assumptions)
    ]
    return TagList(
        w.message("good", tags.b("Every row can be read."), " Check that these counts are right."),
        w.card(
            "What happens to each pair",
            tags.p("Analysed: ", tags.b(numbers.listed(counts)), "."),
            w.table(("Device", "What happens", "Pairs"), lines, "counts"),
        ),
        w.message("warn", tags.b("Worth a look"), w.entries(notes)) if notes else None,
    )


def _ends_of_tables(page: Page) -> TagChild:
    def content() -> TagChild:
        tables = [table for table in page.sheets.tables if not table.is_log]
        parts = [part for table in tables for part in page.sheets.parts(table)[:_MOST_CELLS]]
        return [
            TagList(
                tags.p(str(part.headed.sheet.label), class_="caption"),
                grid(part, both_ends(part, _ROWS_AT_EACH_END, _ROWS_AT_EACH_END)),
            )
            for part in parts
        ]

    with suppress(InputError):
        if page.sheets.tables:
            return w.folded(page, "The first and last rows of each table", content, is_open=True)
    return None
