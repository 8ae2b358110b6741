"""Step 2: each problem at its cell, with its cure. No result is shown here."""

import re
from contextlib import suppress

from htmltools import TagChild, TagList, tags

from ramgt import numbers
from ramgt.api.results import Results
from ramgt.app import widgets as w
from ramgt.app.grid import grid
from ramgt.app.page import Page
from ramgt.app.sheets import Sheets
from ramgt.app.steps.files import picker, to_dos
from ramgt.app.study_file import key_in_words
from ramgt.errors import InputError, Problem
from ramgt.study.analysis_settings import AnalysisSettings
from ramgt.study.claim_settings import ClaimSettings
from ramgt.study.file_settings import FileSettings
from ramgt.study.stream_settings import Stream

_MOST_KINDS = 12
_MOST_CELLS = 8
_TABLE_IN_A_KEY = r"^(join|streams)\[(\d+)\]"
_CURE_LABELS = {
    "missing": "Treat {} as no reading",
    "not_data": "Skip the rows labelled {}",
    "header_row": "Set the header row to {}",
    "last_row": "End the table at row {}",
    "fill_down": "Take the subject from the row above",
    "fractions": "Read the values as fractions",
    "similar_ids": "Treat these ids as one subject",
}
_WHERE_KEYS_ARE = {
    "There, show the right sheet and press “Read this sheet”.": ("sheet",),
    "There, pick each column's role from the list above it.": (
        *("columns", "subject", "device", "reference", "method", "value", "time", "marker"),
    ),
    "It is below the table, under “What the readings are”.": (
        *("quantity", "missing", "side_by_side", "repeat_runs", "subject_from", "ignore_columns"),
    ),
    "It is among the settings below the table.": (
        *(*FileSettings.model_fields, *Stream.model_fields, "join", "streams", "only", "codes"),
    ),
}
_KEYS_OF_THE_PLAN = {
    *(*AnalysisSettings.model_fields, *ClaimSettings.model_fields),
    *("range", "exclude", "subgroups", "scale", "report", "title"),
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
            "and add that file again under the same name.",
            w.row(picker("Add a corrected file")),
        ),
        *(_problem(page, group) for group in groups[:_MOST_KINDS]),
        more,
    )


def _problem(page: Page, alike: list[Problem]) -> TagChild:
    first, study = alike[0], page.study
    total = sum(1 + one.unlisted for one in alike)
    text = re.sub(_TABLE_IN_A_KEY, _tab_name, page.in_words(first))
    cells = exclusion = None
    table_index = 0
    with suppress(InputError):
        sheets = Sheets(study)
        if first.file and (table := sheets.table_of(first.file, first.sheet)):
            table_index = sheets.tables.index(table)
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
        None
        if first.settings or exclusion
        else w.row(_way_to_the_setting(first, page, table_index)),
        class_="card problem",
    )


def _tab_name(place: re.Match[str]) -> str:
    return key_in_words((place[1], int(place[2]) - 1))


def _cure_button(problem: Problem) -> TagChild:
    if not problem.settings:
        return None
    (key, value), *others = problem.settings.items()
    shown = w.as_text(value if key == "columns" and not others else problem.settings)
    label = f"Set {shown.replace(' = ', ' to ', 1)}"
    if key in _CURE_LABELS and not others:
        label = _CURE_LABELS[key].format(f"“{w.as_text(value)}”")
    return w.button(label, "cure", "primary", settings=problem.settings)


def _way_to_the_setting(problem: Problem, page: Page, table: int) -> TagChild:
    """Messages name a study file's keys and the command line's flags. This says where they are."""
    text = page.in_words(problem)
    is_about_a_setting = problem.startswith(str(page.study_path))
    if place := re.match(_TABLE_IN_A_KEY, text):
        joins = len(page.study.items("join"))
        table = int(place[2]) + (joins if place[1] == "streams" else 0)
    keys = re.findall(r"(?:`|--)([a-z_]+)", text)
    keys += re.findall(r"^([a-z_]+)", text) if is_about_a_setting else []
    hints = (hint for hint, its in _WHERE_KEYS_ARE.items() if set(keys) & set(its))
    if hint := next(hints, None):
        return TagList(w.button("Go to Files", "show_table", table=table), hint)
    if any(key in _KEYS_OF_THE_PLAN for key in keys):
        return w.button("Go to Plan", "go", step="plan")
    return None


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
        w.message("warn", tags.b("Worth a look"), w.bullets(map(w.with_keys, notes)))
        if notes
        else None,
    )
