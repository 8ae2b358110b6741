"""What each control on the page does. Every change to a study is saved at once."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ramgt.app import arrivals
from ramgt.app.page import STEPS, Page
from ramgt.app.roles import give_role
from ramgt.app.sheets import Sheets
from ramgt.app.study_file import EditedStudy
from ramgt.app.transfers import upload_folder
from ramgt.errors import InputError

ACTIONS: dict[str, Callable[..., None]] = {}

_CHOICES_THAT_DEPEND_ON = {
    "table": ("file", "sheet"),
    "file": ("sheet",),
    "audited": ("compared", "comparison", "group", "pair", "first_pair"),
    "comparison": ("group", "pair", "first_pair"),
    "group": ("pair", "first_pair"),
}


def perform(page: Page, message: Mapping[str, Any]) -> None:
    arguments = dict(message)
    name = arguments.pop("do")
    page.notice, page.last_action = "", arguments.pop("number", 0)
    if not arguments.pop("is_typed", False):
        page.revision += 1
    ACTIONS[name](page, **arguments)


def _action(function: Callable[..., None]) -> Callable[..., None]:
    ACTIONS[function.__name__] = function
    return function


@contextmanager
def _editing(page: Page) -> Iterator[EditedStudy]:
    study = page.study
    yield study
    study.save()


@_action
def go(page: Page, step: str) -> None:
    page.step = step if step in STEPS else page.step


@_action
def choose(page: Page, name: str, value: str) -> None:
    for dependent in _CHOICES_THAT_DEPEND_ON.get(name, ()):
        page.choices.pop(dependent, None)
    page.choices[name] = str(value)


@_action
def show_table(page: Page, table: int) -> None:
    choose(page, "table", str(table))
    page.step = "files"


@_action
def audit(page: Page, value: str) -> None:
    choose(page, "audited", value)
    page.step = "audit"


@_action
def open_study(page: Page, value: str | None) -> None:
    """None closes the study."""
    path = EditedStudy.read(page.folder, page.folder.inside(value)).path if value else None
    page.study_path, page.step, page.choices, page.spare_files = path, "files", {}, []


@_action
def open_example(page: Page, name: str) -> None:
    open_study(page, page.folder.name_of(arrivals.copy_example(page.folder, name)))


@_action
def uploaded(page: Page, batch: str, refusal: str = "") -> None:
    if refusal:
        raise InputError(refusal)
    files = upload_folder(page.folder, batch)
    try:
        if page.study_path is not None and page.step != "audit":
            with _editing(page) as study:
                page.spare_files += arrivals.add_files(study, files)
            page.step = "files" if page.spare_files else page.step
            return
        path = arrivals.start_study(page.folder, files)
    except InputError as error:
        raise InputError(str(error).replace(f"{files}/", "").replace(str(files), "Drop")) from None
    if path.is_dir():
        audit(page, page.folder.name_of(path))
    else:
        open_study(page, page.folder.name_of(path))
        page.spare_files = arrivals.unused_files(page.study)


@_action
def use_files(page: Page, files: list[str], value: str) -> None:
    if value != "nothing":
        with _editing(page) as study:
            arrivals.use_files(study, files, value)
    page.spare_files = [file for file in page.spare_files if file not in files]


@_action
def set_role(page: Page, table: int, heading: str, value: str) -> None:
    with _editing(page) as study:
        give_role(study, Sheets(study).tables[table], heading, value)


@_action
def set_value(page: Page, at: list[str | int], value: Any = None, kind: str = "text") -> None:
    with _editing(page) as study:
        study.set(tuple(at), _parsed(value, kind) if isinstance(value, str) else value or None)


@_action
def cure(page: Page, settings: dict[str, Any]) -> None:
    with _editing(page) as study:
        study.apply_cure(settings)


@_action
def confirm(page: Page, to_do: str) -> None:
    with _editing(page) as study:
        study.to_dos = [other for other in study.to_dos if other != to_do]


@_action
def exclude(page: Page, reason: str, subject: str = "", row: str = "", **place: str) -> None:
    if not reason.strip():
        raise InputError("An exclusion needs a reason, which the report prints. Write one.")
    entry = {"subject": _parsed(subject, "list"), "row": _parsed(row, "numbers")}
    if not any(entry.values()):
        raise InputError("Say which subjects or rows to leave out.")
    entry |= {key: place.get(key) for key in ("file", "sheet")} | {"reason": reason.strip()}
    with _editing(page) as study:
        study.set(("exclude",), [*study.items("exclude"), {k: v for k, v in entry.items() if v}])


@_action
def select_rows(page: Page, column: str, text: str) -> None:
    with _editing(page) as study:
        study.set(("only", column), [*study.items("only", column), _filled(text, column)])


@_action
def add_code(page: Page, column: str, code: str, meaning: str) -> None:
    with _editing(page) as study:
        study.set(("codes", column, _filled(code, column)), _filled(meaning))


@_action
def add_signatory(page: Page, role: str, name: str) -> None:
    entry = {"role": _filled(role)} | ({"name": name.strip()} if name.strip() else {})
    with _editing(page) as study:
        study.set(("report", "signatures"), [*study.items("report", "signatures"), entry])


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


def _filled(*texts: str) -> str:
    """The first of the texts, none of which may be empty."""
    if not all(text.strip() for text in texts):
        raise InputError("Fill in each box of the line, then add it.")
    return texts[0].strip()


def _parsed(typed: str, kind: str) -> Any:
    """A box's text as a setting. Checking it is left to the study file's own validation."""
    text = typed.strip()
    if kind == "text" or not text:
        return text or None
    text = text.removeprefix("[").removesuffix("]") if kind == "numbers" else text
    separator = r";|,\s|\sto\s" if kind == "numbers" else ";"
    items = [item.strip() for item in re.split(separator, text) if item.strip()]
    if kind == "pairs" and all("=" in item for item in items):
        return {a.strip(): b.strip() for a, _, b in (item.rpartition("=") for item in items)}
    return items[0] if len(items) == 1 else items or None
