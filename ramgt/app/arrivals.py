"""Turns dropped files, or an example, into a study in the page's folder. Overwrites nothing."""

import filecmp
import functools
import shutil
from pathlib import Path, PurePosixPath
from typing import Any

from ramgt.app import holdings
from ramgt.app.folder import Folder, is_study_file, safe_name, unused_path
from ramgt.app.questions import Question
from ramgt.app.study_file import EditedStudy, as_list
from ramgt.archive.arrival import opened, unwrapped
from ramgt.archive.folders import write_file
from ramgt.archive.hashing import list_files
from ramgt.archive.manifest import MANIFEST, is_litter
from ramgt.archive.zips import holds_result
from ramgt.errors import InputError
from ramgt.intake.drafts.survey import survey_files
from ramgt.intake.starter import draft_study
from ramgt.resources import resource
from ramgt.study import load_study
from ramgt.study.yaml_file import read_yaml

_ONLY_EXEMPLIFIED = ("quantity", "margin", "range")
"""A draft shows how these are written, and cannot guess them."""
_NEVER_DATA = (".md", ".yaml", ".yml", ".json")


@functools.cache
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


def receive_result(folder: Folder, batch: Path) -> Path | None:
    """The result folder that was dropped: bare, zipped, or inside other folders."""
    entries = [entry for entry in batch.iterdir() if not is_litter(entry.name)]
    given = entries[0] if len(entries) == 1 and holds_result(entries[0]) else batch
    if given == batch and not (unwrapped(batch) / MANIFEST).exists():
        return None
    name = given.stem if given != batch else unwrapped(batch).name
    with opened(given) as arrival:
        home = unused_path(folder.root, "result" if name == batch.name else name)
        return Path(shutil.copytree(arrival.folder, home, symlinks=True))


def start_study(folder: Folder, batch: Path) -> Path:
    entries = list(batch.iterdir())
    is_one_folder = len(entries) == 1 and entries[0].is_dir()
    source = entries[0] if is_one_folder else batch
    if own := sorted(filter(is_study_file, source.iterdir())):
        titled = [file for file in own if "planned" in read_yaml(file).content] if own[1:] else []
        main = next(iter(titled), own[0])
        return source.rename(unused_path(folder.root, main.stem)) / main.name
    settings, questions = _draft(source)
    first = PurePosixPath(as_list(settings["data"])[0])
    name = source.name if is_one_folder else first.stem.replace("*", "").strip("-_ ") or "study"
    home = source.rename(unused_path(folder.root, name))
    return _create(folder, home, {"title": name} | settings, questions)


def start_without_data(folder: Folder, title: str) -> Path:
    home = unused_path(
        folder.root, safe_name(title.replace("/", "-").replace("\\", "-")) or "study"
    )
    home.mkdir()
    return _create(folder, home, {"title": title}, [])


def add_files(study: EditedStudy, batch: Path) -> list[str]:
    """Each file becomes a question. Returns those that the study has already, byte for byte."""
    same = []
    for name in list_files(batch):
        old = holdings.namesake(study, name)
        if old and filecmp.cmp(study.path.parent / old, batch / name, shallow=False):
            (batch / name).unlink()
            same.append(name)
    if not list_files(batch):
        return same
    home = batch.rename(unused_path(study.path.parent, holdings.ADDED))
    if not study.has_data:
        _draft_into(study, home)
        return same
    for name in list_files(home):
        new, old = f"{home.name}/{name}", holdings.namesake(study, name) or ""
        kept = [one for one in study.questions if not old or one.replaces != old]
        study.questions = [*kept, _about_file(new, old)]
    return same


def _create(folder: Folder, home: Path, settings: dict[str, Any], asked: list[Question]) -> Path:
    study = EditedStudy(folder, home / f"{home.name}.yaml", settings, asked)
    study.questions += map(_about_file, holdings.unused_files(study))
    write_file(study.path, study.edited_text().encode())
    return study.path


def _draft_into(study: EditedStudy, source: Path) -> None:
    """The first files of a study that began with its plan. What the plan has set stays."""
    settings, questions = _draft(source, study.path.parent)
    study.questions += [one for one in questions if not (one.at and study.get(one.at[0]))]
    study.settings = settings | study.settings
    unused = holdings.unused_files(study)
    study.questions += [_about_file(one) for one in unused if one.startswith(f"{source.name}/")]


def _about_file(file: str, replaces: str = "") -> Question:
    text = f"Should {file} take the place of {replaces}?" if replaces else f"What is {file}?"
    return Question(text, file=file, replaces=replaces)


def _draft(source: Path, home: Path | None = None) -> tuple[dict[str, Any], list[Question]]:
    """A file that holds no data, such as the protocol, is passed over and asked about later."""
    home = home or source
    files = sorted(entry for entry in source.iterdir() if entry.is_file())
    is_alone = list(source.iterdir()) == files[:1]
    given = files if is_alone else [source, *filter(_is_data, files)]
    try:
        draft = draft_study(given, home, "")
    except InputError as error:
        names_a_setting = "`" in str(error)
        if not (names_a_setting and is_alone):
            raise
        # The study opens, so that the setting can be made.
        return {"data": files[0].relative_to(home).as_posix()}, []
    questions = [
        Question(
            one.question,
            one.path,
            []
            if one.is_applied or one.path[-1] in _ONLY_EXEMPLIFIED
            else list(one.options) or list(filter(None, [one.guess])),
        )
        for one in draft.to_dos
        if one.path
    ]
    return {key: value for key, value in draft.settings.items() if key != "title"}, questions


def _is_data(file: Path) -> bool:
    try:
        return file.suffix.casefold() not in _NEVER_DATA and bool(survey_files([file], file.parent))
    except InputError:
        return False
