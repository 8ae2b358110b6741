"""What each control does. An action may answer with where the tab goes next, or with a notice."""

import json
import os
import shutil
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from itertools import count
from pathlib import Path
from typing import Any

from ramgt import numbers
from ramgt.app import arrivals, holdings, prose, shelf, words
from ramgt.app.anchors import following
from ramgt.app.exclusions import exclusion_from
from ramgt.app.page import Page
from ramgt.app.roles import give_role
from ramgt.app.shapes import key_of, shape_at
from ramgt.app.sheets import Sheets
from ramgt.app.transfers import upload_folder
from ramgt.app.typed import as_text, parsed
from ramgt.errors import InputError
from ramgt.study.yaml_file import Location

Answer = dict[str, Any]
ACTIONS: dict[str, Callable[..., Answer | None]] = {}


def perform(page: Page, message: Mapping[str, Any]) -> Answer:
    arguments = dict(message)
    action = ACTIONS[arguments.pop("do")]
    for name in arguments.keys() & {"at", "above"}:
        arguments[name] = tuple(arguments[name])
    return action(page, **arguments) or {}


def _action(function: Callable[..., Answer | None]) -> Callable[..., Answer | None]:
    ACTIONS[function.__name__] = function
    return function


@_action
def set_value(page: Page, at: Location, value: Any = None, is_prose: bool = False) -> Answer:
    shape = shape_at(at)
    if isinstance(value, bool):
        value = "true" if value else None
    elif is_prose:
        value = prose.to_markdown(value) or None
    elif isinstance(value, str):
        value = parsed(value, shape, is_rows=key_of(at)[-1] in ("row", "header_row"))
    with page.editing(words.full_label(at), at) as study:
        study.set(at, value)
    return {"shown": prose.as_typed(value or "") if is_prose else as_text(value, shape)}


@_action
def add_item(page: Page, at: Location, value: Any) -> None:
    with (
        page.editing(words.full_label(at), _entry_of(at)) as study,
        following(study) if at[-1] == "data" else nullcontext(),
    ):
        if isinstance(study.get(*at), dict):
            study.set(at, None)
        study.add(at, *filter(None, [value]))


@_action
def remove_item(page: Page, at: Location, item: Any) -> Answer | None:
    """The item is named by what it holds, so that no other can be taken for it."""
    items = page.study.items(*at)
    if item not in items:
        raise InputError("That has been changed or removed already.")
    index = items.index(item)
    label = words.label_of((*at, index)) if isinstance(item, dict) else f"“{item}”"
    with (
        page.editing(f"removing {label}", _entry_of(at)) as study,
        following(study) if at[-1] == "data" else nullcontext(),
    ):
        study.set((*at, index), None)
    return (
        {"go": {"table": None}} if (*at, index) in [("join", index), ("streams", index)] else None
    )


@_action
def add_entry(page: Page, at: Location, **boxes: str) -> None:
    shape = shape_at((*at, 0))
    entry = {
        key: parsed(text, shape.inner(key), key == "row")
        for key, text in boxes.items()
        if text.strip()
    }
    if lacking := [key for key in shape.required if key in boxes and key not in entry]:
        raise InputError(f"Fill in “{words.label_of((*at, 0, lacking[0]))}”, then add the line.")
    with page.editing(f"adding to {words.full_label(at)}") as study:
        study.add(at, shape.shortened(entry))


@_action
def exclude(page: Page, **boxes: str) -> None:
    entry = exclusion_from(page, boxes)
    with page.editing("adding an exclusion") as study:
        study.add(("exclude",), entry)


@_action
def cure(page: Page, settings: dict[str, Any], above: Location = (), question: str = "") -> None:
    label = " and ".join(words.full_label((*above, key)) for key in settings)
    with page.editing(label, _entry_of((*above, ""))) as study:
        study.apply_cure(settings, above)
        study.questions = [one for one in study.questions if one.comment != question]


@_action
def settle(page: Page, question: str) -> None:
    with page.editing("closing a question") as study:
        study.questions = [one for one in study.questions if one.comment != question]


@_action
def set_role(page: Page, above: Location, heading: str, value: str) -> None:
    with page.editing(f"the role of {heading}", _entry_of((*above, ""))) as study:
        table = Sheets(study).tables[study.tables().index(above)]
        give_role(study, table, heading, value)


@_action
def undo(page: Page) -> None:
    page.history.travel(page.study.path, page.author, is_undo=True)


@_action
def redo(page: Page) -> None:
    page.history.travel(page.study.path, page.author, is_undo=False)


@_action
def uploaded(page: Page, batch: str) -> Answer:
    files = upload_folder(page.folder, batch)
    try:
        if result := arrivals.receive_result(page.folder, files):
            return {"go": {"step": "audit", "audited": page.folder.name_of(result)}}
        if page.step == "audit":
            raise InputError("That is no result folder, nor a zip of one: it has no manifest.json.")
        if page.study_path is None:
            return _open(page, arrivals.start_study(page.folder, files))
        with page.editing("adding files") as study:
            same = arrivals.add_files(study, files)
    except InputError as error:
        text = str(error).replace(f"{files}/", "").replace(str(files), "The drop")
        raise InputError(text) from None
    return {"notice": f"Already in use, and unchanged: {numbers.listed(same)}."} if same else {}


@_action
def use_files(page: Page, files: list[str], value: str) -> Answer | None:
    with page.editing(f"the use of {numbers.listed(files[:3])}") as study:
        holdings.use_files(study, files, value)
    if value not in ("join", "streams"):
        return None
    table = study.tables().index((value, len(study.items(value)) - 1))
    return {"go": {"step": "files", "table": table, "file": None, "sheet": None}}


@_action
def replace_files(page: Page, renamed: dict[str, str]) -> Answer:
    if not set(renamed) <= set(page.study.files()):
        raise InputError("That file has been replaced already.")
    with page.editing(f"replacing {numbers.listed(list(renamed)[:3])}") as study:
        holdings.replace_files(study, renamed)
    return {"notice": "Replaced. The earlier file is kept, and Undo brings it back."}


@_action
def join_sheet(page: Page, file: str, sheet: str) -> Answer:
    with page.editing(f"joining the sheet {sheet}") as study:
        sheets = Sheets(study)
        for table in (one for one in sheets.tables if one.files == [file]):
            names = [part.headed.sheet.name for part in sheets.parts(table)]
            if len(names) == 1 and not study.get(*table.location, "sheet"):
                study.set((*table.location, "sheet"), names[0])
        holdings.add_join(study, [file], sheet)
    return {"go": {"table": len(study.items("join")), "file": None, "sheet": None}}


@_action
def open_example(page: Page, name: str) -> Answer:
    return _open(page, arrivals.copy_example(page.folder, name))


@_action
def start_plan(page: Page, title: str) -> Answer:
    path = arrivals.start_without_data(page.folder, _filled(title))
    return _open(page, path, "plan")


@_action
def rename(page: Page, name: str, title: str) -> Answer:
    with page.history.editing(page.folder.inside(name), "renaming the study", page.author) as study:
        study.set(("title",), _filled(title))
    return {"go": {"renamed": None}}


@_action
def delete(page: Page, name: str) -> Answer:
    run = page.background.runs.get(page.folder.inside(name))
    if run and not run.ending.done():
        raise InputError("This study's report is being written. Cancel that first.")
    shelf.delete(page.folder, name)
    return {"notice": "The study was moved aside. It can be restored under “Deleted studies”."}


@_action
def restore(page: Page, name: str) -> None:
    shelf.restore(page.folder, name)


@_action
def fix_plan(page: Page, revision: str) -> None:
    """Keeps the very bytes whose hash the analysis plan prints."""
    with page.editing("fixing the plan") as study:
        if study.revision != revision:
            raise InputError("The study has changed. Read its analysis plan again first.")
        names = (f"{study.path.stem}-plan{'' if n == 1 else f'-{n}'}.yaml" for n in count(1))
        name = next(one for one in names if not os.path.lexists(study.path.with_name(one)))
        shutil.copyfile(study.path, study.path.with_name(name))
        study.set(("planned",), name)


@_action
def size(page: Page, **boxes: str) -> Answer:
    """The assumptions go into the address, which so leads to the same answer at any time."""
    asked = json.loads(page.choices.get("assumed", "{}")) | boxes
    given = {name: text.strip() for name, text in asked.items() if text.strip()}
    if not given:
        raise InputError("Fill in what you expect of the device, or choose a pilot study.")
    return {"go": {"assumed": json.dumps(given, separators=(",", ":"))}, "reveal": ["size"]}


@_action
def run(page: Page) -> None:
    study = page.study
    if not study.has_plan:
        raise InputError("Choose the margin and the test first.")
    study.load()
    page.background.start_report(study.path, study.result_folder.parent)


@_action
def cancel(page: Page) -> None:
    page.background.runs[page.study.path].cancel.set()


def _open(page: Page, path: Path, step: str = "files") -> Answer:
    return {"go": {"study": page.folder.name_of(path), "step": step}}


def _entry_of(at: Location) -> Location | None:
    """A place within the innermost entry of a list. It conflicts only if that entry has moved."""
    ends = [end for end, part in enumerate(at) if isinstance(part, int)]
    return (*at[: ends[-1] + 1], "") if ends else None


def _filled(text: str) -> str:
    if not text.strip():
        raise InputError("Write the study's title first.")
    return text.strip()
