"""Turns dropped files, or an example, into a study in the page's folder. Overwrites nothing."""

import shutil
from pathlib import Path
from typing import Any

from ramgt.app.folder import Folder, is_study_file, unused_path
from ramgt.app.sheets import Sheets
from ramgt.app.study_file import EditedStudy, key_in_words
from ramgt.app.widgets import as_text
from ramgt.archive.arrival import opened
from ramgt.archive.hashing import list_files
from ramgt.archive.manifest import MANIFEST
from ramgt.archive.zips import holds_result
from ramgt.errors import InputError
from ramgt.intake.drafts.entries import ToDo
from ramgt.intake.starter import draft_study
from ramgt.resources import resource
from ramgt.study import load_study
from ramgt.study.yaml_file import read_yaml

_ROWS_MAY_HAVE_MOVED = "A file was replaced: check that the exclusions still name the right rows"


def examples() -> dict[str, tuple[Path, str]]:
    """By name: the study file and its title."""
    files = filter(is_study_file, resource("config", "examples").glob("**/*.yaml"))
    titles = {file: read_yaml(file).content.get("title") for file in sorted(files)}
    return {file.stem: (file, title) for file, title in titles.items() if title}


def copy_example(folder: Folder, name: str) -> Path:
    source = examples()[name][0]
    home = unused_path(folder.root, name)
    for file in [source.name, *load_study(source).files()]:
        copy = folder.inside(home / file)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source.parent / file, copy)
    return home / source.name


def start_study(folder: Folder, batch: Path) -> Path:
    """The new study file; or the result folder, if that is what was dropped."""
    entries = list(batch.iterdir())
    is_one_folder = len(entries) == 1 and entries[0].is_dir()
    source = entries[0] if is_one_folder else batch
    name = entries[0].stem if len(entries) == 1 else "study"
    if len(entries) == 1 and holds_result(entries[0]):
        with opened(entries[0]) as arrival:
            return Path(shutil.copytree(arrival.folder, unused_path(folder.root, name)))
    if (source / MANIFEST).is_file():
        return source.rename(unused_path(folder.root, source.name if is_one_folder else "result"))
    if own := sorted(filter(is_study_file, source.iterdir())):
        return source.rename(unused_path(folder.root, own[0].stem)) / own[0].name
    settings, to_dos = _draft(source, [source] if is_one_folder else sorted(entries), name)
    home = source.rename(unused_path(folder.root, name))
    study = EditedStudy(folder, home / f"{home.name}.yaml", settings, to_dos)
    study.save()
    return study.path


def _draft(source: Path, given: list[Path], title: str) -> tuple[dict[str, Any], list[str]]:
    try:
        draft = draft_study(given, source, title)
    except InputError as error:
        names_a_setting = "`" in str(error)
        if not names_a_setting or len(given) > 1 or not given[0].is_file():
            raise
        return {"data": given[0].name}, []  # the study opens, so that the setting can be made
    return draft.settings, list(map(_in_words, draft.to_dos))


def add_files(study: EditedStudy, batch: Path) -> list[str]:
    """A file with the name of one of the study's takes its place. Returns the others."""
    tables = Sheets(study).tables
    home = batch.rename(unused_path(study.path.parent, "added"))
    spare = []
    for name in list_files(home):
        new = f"{home.name}/{name}"
        users = [
            (table, file)
            for table in tables
            for file in study.files_of(*table.location)
            if Path(file).name == Path(name).name
        ]
        if len({file for _, file in users}) > 1:
            users = [(table, file) for table, file in users if f"/{file}".endswith(f"/{name}")]
        if len({file for _, file in users}) != 1:
            spare.append(new)
            continue
        for table, old in users:
            files = [new if file == old else file for file in study.files_of(*table.location)]
            study.set((*table.location, "data"), files if len(files) > 1 else files[0])
        by_row = any(isinstance(one, dict) and one.get("row") for one in study.items("exclude"))
        if by_row and _ROWS_MAY_HAVE_MOVED not in study.to_dos:
            study.to_dos.append(_ROWS_MAY_HAVE_MOVED)
    return spare


def unused_files(study: EditedStudy) -> list[str]:
    """Those of a new study that its draft found no use for."""
    if not study.to_dos:
        return []
    used = {study.path.name, *(file for table in Sheets(study).tables for file in table.files)}
    return [name for name in list_files(study.path.parent) if name not in used]


def use_files(study: EditedStudy, files: list[str], use: str) -> None:
    data = files if files[1:] else files[0]
    if use == "instead":
        study.set(("data",), data)
    elif use == "readings":
        study.set(("data",), [*study.items("data"), *files])
    elif use in ("join", "streams"):
        study.set((use,), [*study.items(use), {"data": data}])
    elif use.startswith("streams:"):
        location = ("streams", int(use.partition(":")[2]), "data")
        study.set(location, [*study.items(*location), *files])
    elif use in ("logo", "planned", "standard") and not files[1:]:
        study.set(("report", "logo") if use == "logo" else (use,), data)
    else:
        raise InputError("That use takes one file. Choose it for that file alone.")
    study.to_dos = [text for text in study.to_dos if not text.startswith(f"'{files[0]}'")]


def _in_words(to_do: ToDo) -> str:
    key = key_in_words(to_do.path)
    setting = f"{key} = {as_text(to_do.guess)}" if to_do.is_applied else key
    return f"{setting}: {to_do.question}" if setting else to_do.question
