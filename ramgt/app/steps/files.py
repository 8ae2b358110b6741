"""Step 1: see each file as it was read, and say what its columns are."""

from htmltools import Tag, TagChild, TagList, tags

from ramgt.app import holdings, placement
from ramgt.app import widgets as w
from ramgt.app.forms import Form
from ramgt.app.grid import both_ends, grid
from ramgt.app.page import Page
from ramgt.app.roles import LOG_ROLES, ROLES
from ramgt.app.sheets import ShownSheet, StudyTable
from ramgt.app.steps import asking
from ramgt.app.study_file import TABLE_KEYS
from ramgt.app.typed import as_text
from ramgt.app.words import label_of
from ramgt.errors import InputError
from ramgt.intake.cells.names import column_letters

_FIRST_ROWS, _LAST_ROWS = 20, 5
_MOST_UNUSED_LISTED = 40


def view(page: Page) -> TagChild:
    tables, heading = page.sheets.tables, tags.h2("Check how the files were read")
    if not tables:
        return TagList(heading, asking.about_files(page), _without_tables(page), _set_aside(page))
    index = page.chosen_index("table", len(tables))
    tabs = [w.go(table.label, "tab", table=at) for at, table in enumerate(tables)]
    tabs[index].attrs["aria-current"] = "true"
    return TagList(
        heading,
        tags.p("Coloured columns are used. To change one, pick its role from the list above it."),
        asking.about_files(page),
        tags.div(*tabs, w.picker("Add or replace files"), class_="tabs", id="tabs"),
        tags.div(_table(page, tables[index]), class_="card tabbed", id="table"),
        _questions(page, tables[index]),
        _settings(page, tables[index]),
        _set_aside(page),
    )


def _without_tables(page: Page) -> TagChild:
    form = Form(page)
    if page.study.get("summary"):
        return w.card(
            "This study gives summary statistics in place of files",
            form.controls((), ("summary", "quantity", "measurand")),
        )
    drop = tags.div(
        tags.p(tags.b("This study has no readings yet. Drop its files here.")),
        w.row(w.picker("Choose files"), w.picker("Choose a folder", is_folder=True)),
        class_="drop",
    )
    return TagList(
        drop,
        *(form.section(title, (), keys) for title, keys in placement.READINGS.items()),
        form.section("Logs and joined tables that are planned", (), TABLE_KEYS),
        form.section("Or give summary statistics", (), ("summary",)),
    )


def _questions(page: Page, table: StudyTable) -> TagChild:
    def is_of_table(at: tuple[str | int, ...]) -> bool:
        is_of_another = at[:2] in page.study.tables()[1:]
        return at[:2] == table.location if table.location else not is_of_another

    return asking.about_settings(page, [one for one in page.study.questions if is_of_table(one.at)])


def _settings(page: Page, table: StudyTable) -> TagChild:
    form, at = Form(page), table.location
    if not at:
        sections = placement.READINGS | {"Further settings": (*placement.further_keys("files"),)}
        return TagList(*(form.section(title, at, keys) for title, keys in sections.items()))
    first, sections = placement.FIRST_OF_TABLE[str(at[0])], placement.OF_TABLE[str(at[0])]
    rest = {"Clocks, ids and unstable readings": (*placement.others(at, sections, *first),)}
    title = "How each sample gets its reading" if table.is_log else "How it is joined"
    remove = w.button("Stop using this table", "remove_item", at=at[:1], item=page.study.get(*at))
    return TagList(
        w.card(title, form.controls(at, first), w.row(remove)),
        *(form.section(title, at, keys) for title, keys in (sections | rest).items()),
    )


def _set_aside(page: Page) -> TagChild:
    """Whatever was replaced or removed, to be taken up again."""
    files = holdings.unused_files(page.study)
    tables = page.history.past(page.study.path).removed

    def content() -> TagChild:
        lines: list[tuple[TagChild, TagChild]] = [
            (
                f"{label_of((key,))}: {as_text(entry.get('data'))}, with its settings",
                w.button("Take it up again", "cure", "small", settings={key: [entry]}),
            )
            for key, entry in tables
        ]
        for file in files[:_MOST_UNUSED_LISTED]:
            uses = asking.use_list(page, [file])
            uses.attrs["aria-label"] = f"Use of {file}"
            lines.append((file, uses))
        return w.entries(lines)

    count = len(files) + len(tables)
    return w.folded(page, "Files that are not in use", content, note=str(count)) if count else None


def _table(page: Page, table: StudyTable) -> TagChild:
    if not table.files:
        return w.message("bad", "This table has no file. Add one, or choose one below.")
    file = table.files[page.chosen_index("file", len(table.files))]
    try:
        names = page.sheets.names(file)
        wanted = page.choices.get("sheet")
        sheet = page.sheets.shown(table, file, wanted if wanted in names else None)
    except InputError as error:
        return w.message("bad", page.explain(error))
    files = {str(at): name for at, name in enumerate(table.files)}
    lists = [
        w.chooser("File shown", "file", files, str(table.files.index(file)))
        if files.get("1")
        else None,
        w.chooser("Sheet shown", "sheet", names, sheet.headed.sheet.name or "")
        if names[1:]
        else None,
    ]
    rows = both_ends(sheet, _FIRST_ROWS, _LAST_ROWS)
    notes = dict.fromkeys(sheet.headed.sheet.notes if sheet.has_header else ())
    return TagList(
        w.row(*lists) if any(lists) else None,
        None if sheet.has_header else _unread(table, file, sheet.headed.sheet.name),
        grid(sheet, rows, above_column=lambda at: _role_list(table, sheet, at)),
        tags.small(" ".join([f"The last row is {sheet.last_row:,}.", *map(page.in_words, notes)])),
    )


def _unread(table: StudyTable, file: str, sheet: str | None) -> Tag:
    if sheet is None:
        return w.message("warn", "No header was found. Set the header row below.")
    read = w.button(
        "Read this sheet", "cure", "primary", settings={"sheet": sheet}, above=table.location
    )
    join = w.button("Join this sheet to the readings", "join_sheet", file=file, sheet=sheet)
    return w.message("warn", w.row("This sheet is not being read.", read, join))


def _role_list(table: StudyTable, sheet: ShownSheet, position: int) -> TagChild:
    headed, role = sheet.headed, sheet.roles.get(position, "")
    if not sheet.has_header or position >= len(headed.headings):
        return None
    if role == "key":
        return "Matches the tables"
    heading = headed.headings[position]
    if not heading or headed.positions(heading) != [position]:
        heading = f"column {column_letters(position)}"
    action = w.acts("set_role", above=table.location, heading=heading)
    options = {"": "No role"} | (LOG_ROLES if table.is_log else ROLES)
    return w.select(options, role, action, {"aria-label": f"Role of {heading}"})
