"""A study's files: those that it no longer uses, and how one takes the place of another."""

import os
import re
from collections import Counter
from contextlib import suppress
from itertools import islice
from pathlib import Path, PurePosixPath

from ramgt import numbers
from ramgt.app.anchors import following
from ramgt.app.folder import is_study_file
from ramgt.app.questions import Question
from ramgt.app.sheets import Sheets
from ramgt.app.study_file import EditedStudy
from ramgt.archive.manifest import MANIFEST
from ramgt.errors import InputError
from ramgt.intake.cells.names import simplify, usual_role
from ramgt.study.paths import natural_order
from ramgt.study.yaml_file import Location

ADDED = "added"
"""Each drop of further files has a folder of its own, so that nothing is overwritten."""
_MOST_FOLDERS_SEARCHED = 200
_MOST_ROWS_QUOTED = 3
_SETTINGS_OF_ONE_FILE: dict[str, Location] = {
    "logo": ("report", "logo"),
    "planned": ("planned",),
    "standard": ("standard",),
}
USES = {
    "instead": "The readings, in place of the present ones",
    "readings": "More readings, with the same columns",
    "join": "A table to join, such as demographics",
    "streams": "The log of a further instrument",
    "table": "A table for the report, such as adverse events",
    "logo": "The sponsor's logo",
    "font": "A font for the report",
    "planned": "The study as the protocol fixed it",
    "standard": "A standard of our own",
}


def unused_files(study: EditedStudy) -> list[str]:
    """Those beside the study file and below it, but not in another study's folder."""
    home, found = study.path.parent, []
    for parent, folders, names in islice(os.walk(home), _MOST_FOLDERS_SEARCHED):
        inner = Path(parent).relative_to(home)
        is_added = any(part.startswith(ADDED) for part in inner.parts[:1])
        is_foreign = MANIFEST in names or any(is_study_file(Path(parent, one)) for one in names)
        if inner.parts and is_foreign and not is_added:
            folders.clear()
            continue
        folders[:] = [one for one in folders if not one.startswith(".") and one != "results"]
        found += [(inner / name).as_posix() for name in names if not name.startswith(".")]
    used = {study.path.name, f"{study.path.name}.original", *study.files()}
    return sorted(set(found) - used, key=natural_order)


def namesake(study: EditedStudy, name: str) -> str | None:
    """The file in use that an added one is called like."""
    alike = [file for file in study.files() if PurePosixPath(file).name == PurePosixPath(name).name]
    if alike[1:]:
        alike = [file for file in alike if f"/{file}".endswith(f"/{name}")]
    return alike[0] if len(alike) == 1 else None


def replace_files(study: EditedStudy, renamed: dict[str, str]) -> None:
    """The new files take the old ones' places in every setting. The old ones stay on the disk."""
    sheets = Sheets(study)
    before = {new: sheets.names(old) for old, new in renamed.items()}
    _pin_sheets(study, sheets, renamed)
    with following(study, renamed):
        for at in dict.fromkeys(at for at, _ in study.named_files()):
            files = [file for one in study.items(*at) for file in study.expand(one) or [one]]
            if set(files) & set(renamed):
                files = [renamed.get(file, file) for file in files]
                study.set(at, files if files[1:] else files[0])
    _settle(study, [*renamed.values()])
    for file, known in before.items():
        for sheet in (name for name in sheets.names(file) if known and name not in known):
            text = f"{PurePosixPath(file).name} has a new sheet, “{sheet}”. Is it a table to join?"
            entry = join_entry(study, [file], sheet)
            study.questions = [*study.questions, Question(text, ("join",), [[entry]])]


def use_files(study: EditedStudy, files: list[str], use: str) -> None:
    kind, _, which = use.partition(":")
    data = files if files[1:] else files[0]
    present = study.files_of()
    if kind == "instead" and len(present) == len(files) == 1:
        kind, which = "replace", present[0]
    if kind == "instead":
        with following(study):
            study.set(("data",), data)
    elif kind == "readings":
        with following(study):
            study.add(("data",), *files)
    elif kind == "join":
        add_join(study, files)
    elif kind == "streams" and which:
        study.add(("streams", int(which), "data"), *files)
    elif kind == "streams":
        study.add(("streams",), {"data": data})
    elif kind == "font":
        study.add(("report", "fonts"), *files)
    elif kind == "table":
        for file in files:
            title = PurePosixPath(file).stem.replace("_", " ").replace("-", " ").capitalize()
            study.set(("report", "tables", title), file)
    elif kind != "nothing" and files[1:]:
        raise InputError("That use takes one file. Choose it for that file alone.")
    elif kind == "replace":
        replace_files(study, {which: files[0]})
    elif kind != "nothing":
        study.set(_SETTINGS_OF_ONE_FILE[kind], data)
    _settle(study, files)


def add_join(study: EditedStudy, files: list[str], sheet: str | None = None) -> None:
    """The subject stays the column that it was, though the new table may call it otherwise."""
    sheets, entry = Sheets(study), join_entry(study, files, sheet)
    if isinstance(entry.get("keys"), dict) and not study.get("columns", "subject"):
        roles = sheets.roles(sheets.tables[0]).items()
        study.set_items(("columns", "subject"), [name for name, role in roles if role == "subject"])
    study.add(("join",), entry)


def join_entry(study: EditedStudy, files: list[str], sheet: str | None = None) -> dict[str, object]:
    """It is matched on the subject, and on the sample's number if both tables have one."""
    entry: dict[str, object] = {"data": files if files[1:] else files[0]}
    entry |= {"sheet": sheet} if sheet else {}
    sheets = Sheets(study)
    with suppress(InputError, IndexError):
        own = sheets.roles(sheets.tables[0])
        heads = [one.headed.sheet for one in sheets.plain(files[0])]
        cells = [c for one in heads if sheet in (None, one.name) for r in one.head[:10] for c in r]
        # Read without a header, a text file that has no numbers is not split into columns.
        cells += [part.strip('" ') for cell in cells for part in re.split("[,;\t]", cell)]
        keys = {}
        for heading in sheets.headings(sheets.tables[0]):
            role = own.get(heading) or usual_role(heading)
            same = [cell for cell in cells if simplify(cell) == simplify(heading)]
            same += [cell for cell in cells if role == "subject" == usual_role(cell)]
            if same and role in ("subject", "site", "pair", "key"):
                keys[heading] = same[0]
        are_alike = all(simplify(ours) == simplify(theirs) for ours, theirs in keys.items())
        entry |= {"keys": list(keys) if are_alike else keys} if keys else {}
    return entry


def differences(study: EditedStudy, old: str, new: str) -> list[str]:
    """What would change if the new file took the old one's place."""
    sizes = [(study.path.parent / name).stat().st_size for name in (old, new)]
    if not sizes[1]:
        return ["The new file is empty."]
    sheets = Sheets(study)
    if not any(old in table.files for table in sheets.tables):
        return [f"It has {sizes[1]:,} bytes, and the present one has {sizes[0]:,}."]
    try:
        after = _rows(sheets, new)
    except InputError as error:
        return [f"The new file cannot be read. {error.problems[0]}"]
    before: dict[str, Counter[str]] = {}
    with suppress(InputError):
        before = _rows(sheets, old)
    lines = []
    for name in before | after:
        start = f"Sheet “{name}”" if name else "It"
        if name not in after or name not in before:
            lines.append(f"{start} is {'new' if name in after else 'gone'}.")
        elif before[name] != after[name]:
            were, are = before[name], after[name]
            lines.append(
                f"{start} has {numbers.count(are.total(), 'row')}, and had {were.total():,}."
            )
            lines += _some_rows("New or changed", are - were) + _some_rows("Gone", were - are)
    return lines or ["It holds the same rows, though their order or their look may differ."]


def _rows(sheets: Sheets, file: str) -> dict[str, Counter[str]]:
    return {
        sheet.headed.sheet.name or "": Counter(
            filter(None, (", ".join(filter(None, row)) for _, row in sheet.every_row()))
        )
        for sheet in sheets.plain(file)
    }


def _some_rows(title: str, rows: Counter[str]) -> list[str]:
    quoted = "; ".join(f"“{text[:80]}”" for text in islice(rows, _MOST_ROWS_QUOTED))
    rest = " …" if len(rows) > _MOST_ROWS_QUOTED else ""
    return [f"{title}: {numbers.count(rows.total(), 'row')} ({quoted}{rest})."] if rows else []


def _pin_sheets(study: EditedStudy, sheets: Sheets, renamed: dict[str, str]) -> None:
    """A workbook that has gained a sheet is still read from the same one."""
    for table in sheets.tables:
        new = renamed.get(table.files[0]) if len(table.files) == 1 else None
        if new and not study.get(*table.location, "sheet"):
            read = [part.headed.sheet.name for part in sheets.parts(table)]
            names = sheets.names(new)
            if len(read) == 1 and read[0] in names and names != sheets.names(table.files[0]):
                study.set((*table.location, "sheet"), read[0])


def _settle(study: EditedStudy, files: list[str]) -> None:
    study.questions = [one for one in study.questions if one.file not in files]
