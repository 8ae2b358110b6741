"""Step 1: drop the files, see each as it was read, and say what its columns are."""

from htmltools import Tag, TagChild, TagList, tags

from ramgt.app import arrivals
from ramgt.app import widgets as w
from ramgt.app.grid import grid
from ramgt.app.page import Page
from ramgt.app.roles import LOG_ROLES, ROLES
from ramgt.app.sheets import Sheets, ShownSheet, StudyTable
from ramgt.app.steps.reading_options import options_of
from ramgt.app.study_file import TABLE_KINDS, EditedStudy, key_in_words
from ramgt.errors import InputError
from ramgt.intake.cells.names import column_letters
from ramgt.intake.limits import MAX_FILE_BYTES

_ROWS_SHOWN = 40
_MOST_FILES_ASKED = 7
_USES = {
    "nothing": "Not part of this study",
    "instead": "The readings, in place of the present ones",
    "readings": "More readings, with the same columns",
    "join": "A table to join, such as demographics",
    "streams": "The log of a further instrument",
    "logo": "The sponsor's logo",
    "planned": "The study file as the protocol fixed it",
    "standard": "A standard of our own",
}


def welcome(page: Page) -> TagChild:
    studies = page.folder.contents()[0]
    examples = [
        w.button(title, "open_example", "link", name=name)
        for name, (_, title) in arrivals.examples().items()
    ]
    own = [w.button(name, "open_study", "link", value=name) for name in studies]
    return TagList(
        tags.h2("From your readings to an accuracy report"),
        tags.div(
            tags.p(tags.b("Drop the study's files here")),
            tags.p(
                "Excel, CSV, SAS, SPSS or Stata, with the device's and the reference's readings. "
                "Add demographics and instrument logs if you have them."
            ),
            w.row(picker("Choose files"), picker("Choose a folder", is_folder=True)),
            tags.small(
                f"Up to {MAX_FILE_BYTES // 10**6} MB a file. Nothing leaves this computer, "
                "and your files are never changed."
            ),
            class_="drop",
        ),
        tags.div(
            w.card("Continue a study", w.bullets(own)) if own else None,
            w.card("Or open a copy of an example", w.bullets(examples)),
            class_="columns",
        ),
    )


def picker(label: str, is_folder: bool = False) -> Tag:
    attributes: w.Attributes = {"webkitdirectory": ""} if is_folder else {"multiple": ""}
    return tags.label(label, tags.input(attributes, type="file"), class_="button picker")


def view(page: Page) -> TagChild:
    study = page.study
    sheets = Sheets(study)
    heading = tags.h2("Check how the files were read")
    if not sheets.tables:
        note = "This study gives summary statistics in place of files. Go on to the next step."
        return TagList(heading, w.message("plain", note))
    index = page.chosen_index("table", len(sheets.tables))
    tabs = [
        w.button(table.label, "choose", "tab", name="table", value=str(at))
        for at, table in enumerate(sheets.tables)
    ]
    tabs[index].attrs["aria-current"] = "true"
    return TagList(
        heading,
        tags.p("Coloured columns are used. To change one, pick its role from the list above it."),
        _spare_files(page, sheets),
        tags.div(*tabs, picker("Add or replace files"), class_="tabs"),
        _table(page, sheets, index),
    )


def form(page: Page) -> TagChild:
    sheets = Sheets(page.study)
    if not sheets.tables:
        return None
    return options_of(sheets, sheets.tables[page.chosen_index("table", len(sheets.tables))])


def to_dos(study: EditedStudy, table: StudyTable | None = None) -> TagChild:
    """All that are open, or those about one table."""
    texts = study.to_dos
    if table and table.location:
        texts = [text for text in texts if text.startswith(f"{key_in_words(table.location)},")]
    elif table:
        texts = [text for text in texts if not text.startswith(tuple(TABLE_KINDS.values()))]
    lines = [
        tags.li(w.with_keys(text), w.button("Done", "confirm", "small", to_do=text))
        for text in texts
    ]
    if not lines:
        return None
    lead = tags.b("The files did not settle these points. Please check each of them.")
    return w.message("warn", lead, tags.ul(*lines, class_="entries"))


def _spare_files(page: Page, sheets: Sheets) -> TagChild:
    logs = [table for table in sheets.tables if table.is_log]
    uses = _USES | {
        f"streams:{t.location[1]}": f"More files for {key_in_words(t.location)}" for t in logs
    }
    spare = page.spare_files
    questions = {f"What are all {len(spare)} unused files?": spare} if spare[1:] else {}
    questions |= {f"What is {file}?": [file] for file in spare[:_MOST_FILES_ASKED]}
    lists = [
        w.labelled(question, w.select(uses, "", w.acts("use_files", files=files)))
        for question, files in questions.items()
    ]
    return w.message("warn", w.fields(*lists)) if lists else None


def _table(page: Page, sheets: Sheets, index: int) -> TagChild:
    table = sheets.tables[index]
    if not table.files:
        return w.message("bad", "The file is not there. Step 2 says which one is missing.")
    file = table.files[page.chosen_index("file", len(table.files))]
    try:
        names = sheets.sheet_names(file)
        wanted = page.choices.get("sheet")
        sheet = sheets.shown(table, file, wanted if wanted in names else None)
    except InputError as error:
        return w.message("bad", page.folder.shown(str(error)))
    files = {str(at): name for at, name in enumerate(table.files)}
    lists = [
        w.chooser("File shown", "file", files, str(table.files.index(file)))
        if files.get("1")
        else None,
        w.chooser("Sheet shown", "sheet", names, sheet.headed.sheet.name or "")
        if names[1:]
        else None,
    ]
    last = max(sheet.header_rows, default=0) + _ROWS_SHOWN
    return tags.div(
        w.row(*lists) if any(lists) else None,
        None if sheet.has_header else _unread(table, sheet.headed.sheet.name),
        grid(sheet, range(last + 1), above_column=lambda at: _role_list(table, index, sheet, at)),
        tags.small(" ".join([f"Rows up to {last} are shown.", *_notes(sheet)])),
        to_dos(sheets.study, table),
        class_="card tabbed",
    )


def _unread(table: StudyTable, sheet: str | None) -> Tag:
    if sheet is None:
        return w.message("warn", "No header was found. Set the header row below.")
    use = w.button(
        "Read this sheet", "set_value", "primary", at=(*table.location, "sheet"), value=sheet
    )
    return w.message("warn", "This sheet is not being read. ", use)


def _notes(sheet: ShownSheet) -> list[str]:
    return list(dict.fromkeys(sheet.headed.sheet.notes)) if sheet.has_header else []


def _role_list(table: StudyTable, index: int, sheet: ShownSheet, position: int) -> TagChild:
    headed, role = sheet.headed, sheet.roles.get(position, "")
    if not sheet.has_header or position >= len(headed.headings):
        return None
    if role == "key":
        return "Matches the tables"
    heading = headed.headings[position]
    if not heading or headed.positions(heading) != [position]:
        heading = f"column {column_letters(position)}"
    action = w.acts("set_role", table=index, heading=heading)
    options = {"": "No role"} | (LOG_ROLES if table.is_log else ROLES)
    return w.select(options, role, action, {"aria-label": f"Role of {heading}"})
