"""The controls that cure a problem: a button for each setting that its message spells out."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from htmltools import TagChild, TagList

from ramgt.app import widgets as w
from ramgt.app import words
from ramgt.app.forms import Form, way_to, with_control
from ramgt.app.page import Page
from ramgt.app.shapes import shape_at
from ramgt.app.study_file import TABLE_KEYS
from ramgt.app.typed import as_text
from ramgt.errors import InputError, Problem
from ramgt.intake.cells.names import usual_role
from ramgt.study.yaml_file import Location

_LABELS = {
    "missing": "Treat “{}” as no reading",
    "not_data": "Skip the rows labelled “{}”",
    "last_row": "End the table at row {}",
    "fill_down": "Take the subject from the row above",
    "repeat_runs": "Treat them as repeat runs",
}
_LABELS_OF_VALUES = {
    ("fractions", "true"): "Read the values as fractions",
    ("fractions", "false"): "Read the values as they are written",
    ("similar_ids", "same"): "Treat these ids as one subject",
    ("similar_ids", "by_number"): "Match the ids by their numbers",
    ("similar_ids", "different"): "Treat them as different subjects",
}
_NAMED = re.compile(r"(as in )?`([^`]+)`(?: under `([a-z_]+)`)?|--([a-z]+)")
_NOT_A_CURE = ("columns", "data", "streams", "join")
"""Keys that messages name only to say where something is."""
_PLACEHOLDER = re.compile(r"\b(DATE|TIME|FILE)\b")


def cure_label(at: Location, value: Any) -> str:
    if at[-1] == "exclude":
        return f"Leave out row {as_text(value[0].get('row'))}"
    if at[-1] == "join":
        return "Join it"
    own = _LABELS_OF_VALUES.get((str(at[-1]), as_text(value))) or _LABELS.get(str(at[-1]))
    return own.format(as_text(value)) if own else f"Set {words.settings_in_words(at, value)}"


def cure_button(at: Location, value: Any, look: str = "", **more: Any) -> TagChild:
    return w.button(
        cure_label(at, value), "cure", look, settings={at[-1]: value}, above=at[:-1], **more
    )


def cures(page: Page, problem: Problem, is_brief: bool = False) -> TagChild:
    """Buttons that apply a cure, lists to choose one from, and ways to any other control."""
    plain, first = ("small", "small") if is_brief else ("", "primary")
    about = page.explained(problem)[0]
    named = list(_settings_named(page, problem))
    buttons: list[TagChild] = []
    if problem.settings:
        (key, value), *others = problem.settings.items()
        label = f"Set {words.settings_in_words((), problem.settings)}"
        label = label if others else cure_label((key,), value)
        buttons.append(w.button(label, "cure", "primary", settings=problem.settings))
    given = problem.settings or {}
    cured = {*given, *given.get("columns", ())}
    offers = [*named, *_columns_of_one_table(page, problem)]
    if sum(value is not None for _, value in offers) > 1:  # the page favours none of them
        first = plain
    for at, value in offers:
        is_offered = at[-1] in cured and as_text(value) in as_text(given.get(str(at[-1]), given))
        if value is not None and not is_offered and as_text(page.study.get(*at)) != as_text(value):
            buttons.append(cure_button(at, value, plain if buttons else first))
    with_button = cured | {at[-1] for at, value in named if value is not None}
    if about[:1] == ("exclude",) and (entry := page.study.get(*about[:2])):
        buttons.append(w.button("Remove this exclusion", "remove_item", at=about[:1], item=entry))
    form = Form(page, w.identity(problem))
    rest = [at for at, _ in named if at[-1] not in with_button] + ([about] if about else [])
    places = [with_control(page, at) for at in dict.fromkeys(rest)]
    is_settled = bool(problem.settings) and problem.row is not None
    lists = [] if is_settled or is_brief else [at for at in places if form.is_list_of_choices(at)]
    ways = [way_to(page, at, look=plain) for at in places if at not in lists and not is_settled]
    return TagList(
        w.row(buttons, ways) if buttons or ways else None,
        w.fields(*map(form.control, lists)) if lists else None,
    )


def _settings_named(page: Page, problem: Problem) -> Iterator[tuple[Location, Any]]:
    """Most cures can be told only in words, because they offer a choice or belong to one table."""
    table, text = _table_of(page, problem), problem.cure or str(problem)
    text = words.QUOTED.sub(lambda found: "" if found[1] else found[0], text)
    for is_example, snippet, parent, flag in _NAMED.findall(text):
        key, value = words.setting_in(snippet or flag) or ("", None)
        is_top = "at the top" in text or bool(flag)
        at = words.home_of(key, () if is_top else table)
        if parent and parent != "columns" and key in shape_at((parent,)).keys:
            at = (parent, key)
        elif parent == "columns" and at and "columns" not in at:
            at = ("columns", key)
        if at is None or (key in _NOT_A_CURE and value is None):
            continue
        is_of_a_table = at[0] in TABLE_KEYS and len(at) > 2
        if is_of_a_table and at[:2] != table and len(page.study.items(at[0])) != 1:
            continue  # it is not known of which
        if at[:2] == ("exclude", 0):
            continue
        yield at, None if is_example or _PLACEHOLDER.search(snippet) else value


def _table_of(page: Page, problem: Problem) -> Location:
    if place := re.search(r"in (streams|join)\[(\d+)\]", problem):
        return (place[1], int(place[2]) - 1)
    with suppress(InputError):
        for log in (table for table in page.sheets.tables if table.is_log):
            name = page.study.get(*log.location, "name")
            names = [name] if name else page.sheets.roles(log)
            starts = (*(f"Logs of {one}:" for one in names), *(f"{one}," for one in log.files))
            if problem.startswith(starts):
                return log.location
        if table := page.sheets.table_of(problem.file or "", problem.sheet):
            return table.location
    return ()


def _columns_of_one_table(page: Page, problem: Problem) -> Iterator[tuple[Location, Any]]:
    """For a heading that two tables have: TABLE.HEADING for each of them."""
    heading = problem.column or ""
    if not heading or f".{heading}'" not in (problem.cure or ""):
        return
    columns = page.study.get("columns")
    named = [role for role in columns or () if heading in page.study.items("columns", role)]
    role = next(iter(named), usual_role(heading))
    if role not in shape_at(("columns",)).keys:
        return
    present = page.study.items("columns", str(role)) or [heading]
    for table in page.sheets.tables:
        if not table.is_log and heading in page.sheets.headings(table):
            own = f"{page.sheets.intake_name(table)}.{heading}"
            names = [own if name == heading else name for name in present]
            yield ("columns", str(role)), names if names[1:] else names[0]
