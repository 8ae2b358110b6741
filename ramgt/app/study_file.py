"""A study file that the page edits. The file is the only copy of the settings."""

import functools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from ramgt.app.folder import Folder
from ramgt.app.questions import HEADING, Question, questions_in, without_questions
from ramgt.app.shapes import Shape, shape_at, study_shape
from ramgt.archive.hashing import hash_bytes
from ramgt.errors import InputError
from ramgt.study import Study, load_study, paths
from ramgt.study.loading import load_plan
from ramgt.study.model import YAML_ENDINGS
from ramgt.study.report_settings import is_markdown_path
from ramgt.study.stream_settings import DATE_ORDERS, HOUR_CYCLES
from ramgt.study.yaml_file import MAX_BYTES, Location, parse_yaml, read_text
from ramgt.study.yaml_writer import rewritten

TABLE_KEYS = ("join", "streams")
_KEYS_OF_PATHS = ("data", "logo", "templates", "planned", "fonts")
_parsed = functools.lru_cache(maxsize=64)(parse_yaml)


@dataclass
class EditedStudy:
    folder: Folder
    path: Path
    settings: dict[str, Any]
    """Every key of the file, with each value as it was typed. Replaced, and never changed."""
    questions: list[Question] = field(default_factory=list)
    text: str = ""
    """The file as it was read."""
    blanks: frozenset[str] = frozenset()
    """Keys with nothing after the colon, which is an error that `null` would hide."""

    @classmethod
    def read(cls, folder: Folder, path: Path) -> Self:
        text = read_text(folder.inside(path))
        file = _parsed(str(path), text)
        blanks = frozenset(str(at[0]) for at in file.blanks if len(at) == 1)
        return cls(folder, path, file.content, list(questions_in(text, file)), text, blanks)

    @property
    def revision(self) -> str:
        return hash_bytes(self.text.encode(errors="replace"))[:16]

    def edited_text(self) -> str:
        """The file with the present settings and questions, and the comments that it had."""
        body = rewritten(without_questions(self.text), self.settings, self.blanks)
        text = "\n".join([HEADING, *(one.comment for one in self.questions), body])
        content = text.encode(errors="backslashreplace")
        if len(content) > MAX_BYTES or all(one is None for one in self.settings.values()):
            raise InputError(f"A study file holds from one key up to {MAX_BYTES:,} bytes.")
        return content.decode()

    @property
    def title(self) -> str:
        return str(self.get("title") or self.path.stem)

    @property
    def out(self) -> Path:
        return self.folder.inside(self.path.parent / "results")

    @property
    def result_folder(self) -> Path:
        return self.folder.inside(self.out / self.path.stem)

    @property
    def has_plan(self) -> bool:
        """Whether the test, and the margin or a standard that sets it, have been chosen."""
        return bool(self.get("test") and (self.get("margin") or self.get("standard")))

    def get(self, *location: str | int) -> Any:
        value: Any = self.settings
        shape = study_shape()
        for key in location:
            if isinstance(key, int) and location[0] == "analyses" and isinstance(value, dict):
                pass  # one set of changes holds for every table
            elif isinstance(key, int):
                value = next(iter(as_list(value)[key:]), None)
            else:
                value = shape.spelt_out(value)
                value = value.get(key) if isinstance(value, dict) else None
            shape = shape.inner(key)
        return value

    def items(self, *location: str | int) -> list[Any]:
        return as_list(self.get(*location))

    def set(self, location: Location, value: Any) -> None:
        """None removes the key, and with it any mapping or list that is left empty."""
        if value == self.get(*location):
            return
        if location[0] == "analyses" and location[4:] and location[2] in TABLE_KEYS:
            location, value = location[:3], self._changed_tables(location, value)
        self.questions = [one for one in self.questions if not _is_answered(one, location)]
        if value is None and isinstance(location[-1], int):
            self.questions = [_moved_up(one, location) for one in self.questions]
        self.settings = _with_value(self.settings, location, value, study_shape()) or {}

    def _changed_tables(self, location: Location, value: Any) -> list[Any] | None:
        """A further analysis lists its changes in the tables' order, with {} for none."""
        above, index = location[:3], int(location[3])
        changes = [self.get(*above, at) or {} for at in range(len(self.items(above[-1])))]
        shape = shape_at(location[:4])
        changes[index] = _with_value(changes[index], location[4:], value, shape) or {}
        return changes if any(changes) else None

    def set_items(self, location: Location, items: list[Any]) -> None:
        """One value is written without a list where the key allows that."""
        may_be_single = location[-1] in ("data", "keys") or "columns" in location
        self.set(location, items[0] if len(items) == 1 and may_be_single else items or None)

    def add(self, location: Location, *items: Any) -> None:
        """What is there already is not added again."""
        old = self.items(*location)
        if new := [item for item in items if item not in old]:
            asked = self.questions
            self.set_items(location, old + new)
            if shape_at(location).items:  # a further entry settles nothing about the others
                self.questions = asked

    def apply_cure(self, cure: Mapping[str, Any], above: Location = ()) -> None:
        for key, value in cure.items():
            shape = shape_at(at := (*above, key))
            if isinstance(value, Mapping) and value:
                self.apply_cure(value, at)
            elif isinstance(value, list) and (shape.default == [] or shape.items):
                self.add(at, *value)
            elif key == "time_format":  # one of each kind, since each settles another doubt
                kinds = {_kind_of_format(one): one for one in [*self.items(*at), *as_list(value)]}
                self.set(at, list(kinds.values()))
            else:
                self.set(at, value)

    def tables(self) -> list[Location]:
        """Of the readings, then of the joined tables, then of the logs."""
        others = [(key, at) for key in TABLE_KEYS for at in range(len(self.items(key)))]
        return [(), *others] if self.get("data") or others else []

    def files_of(self, *table: str | int) -> list[str]:
        """The files of `data`, a join or a stream, with globs expanded."""
        written = [name for name in self.items(*table, "data") if isinstance(name, str)]
        return [file for name in written for file in self.expand(name)]

    def named_files(self) -> Iterator[tuple[Location, str]]:
        """Each path or glob as it is written, with its key."""
        return _named_files(self.settings, ())

    def files(self) -> list[str]:
        return list(dict.fromkeys(f for _, one in self.named_files() for f in self.expand(one)))

    def load(self) -> Study:
        """The checked study. Raises InputError if it names a file outside the page's folder."""
        self.files()
        study = load_study(self.path)
        for name in study.files():
            self.folder.inside(study.folder / name)
        return study

    @property
    def has_data(self) -> bool:
        return bool(self.get("data") or self.get("summary"))

    def load_plan(self) -> Study:
        """As `load`, but a study may have its plan before its data."""
        if self.has_data:
            return self.load()
        self.files()
        return load_plan(self.path)

    def version(self) -> tuple[object, ...]:
        """Differs after any change to the study file or to a file that it names."""
        try:
            names = self.files()
        except InputError:
            names = []
        return stamps([self.path, *(self.path.parent / name for name in names)])

    def expand(self, written: str) -> list[str]:
        """Raises InputError for a path that leads out of the page's folder."""
        self.folder.inside(self.path.parent / written.replace("\\", "/"))
        files = paths.expand(self.path.parent, written)
        for file in files:
            self.folder.inside(self.path.parent / file)
        return files


def as_list(value: Any) -> list[Any]:
    """A setting that may be absent, one value or a list."""
    return list(value) if isinstance(value, list) else [] if value is None else [value]


def stamps(files: Sequence[Path]) -> tuple[object, ...]:
    found = [(file, file.lstat()) for file in files]
    return tuple((str(file), s.st_ino, s.st_size, s.st_ctime_ns) for file, s in found)


def _kind_of_format(name: str) -> tuple[bool, bool]:
    return name in DATE_ORDERS, name in HOUR_CYCLES


def _is_answered(question: Question, changed: Location) -> bool:
    if question.at == ("exclude",):  # about an exclusion that is no longer in the list
        return False
    shared = min(len(question.at), len(changed))
    return bool(shared) and question.at[:shared] == changed[:shared]


def _moved_up(question: Question, removed: Location) -> Question:
    depth, at = len(removed) - 1, question.at
    if len(at) > depth and at[:depth] == removed[:depth] and int(at[depth]) > int(removed[-1]):
        return replace(question, at=(*at[:depth], int(at[depth]) - 1, *at[depth + 1 :]))
    return question


def _with_value(content: Any, location: Location, value: Any, shape: Shape) -> Any:
    if not location:
        return value
    key, rest = location[0], location[1:]
    changed: Any
    if isinstance(key, int):
        changed = as_list(content)
        if key >= len(changed):
            raise InputError("That entry has been removed.")
    else:
        content = shape.spelt_out(content)
        changed = dict(content) if isinstance(content, dict) else {}
        changed.setdefault(key, None)
    changed[key] = _with_value(changed[key], rest, value, shape.inner(key))
    if changed[key] is None:
        del changed[key]
    return shape.shortened(changed)


def _named_files(content: Any, at: Location) -> Iterator[tuple[Location, str]]:
    if isinstance(content, dict):
        for key, inner in content.items():
            yield from _named_files(inner, (*at, key))
    elif isinstance(content, list):
        for index, inner in enumerate(content):
            yield from _named_files(inner, (*at, index) if isinstance(inner, dict) else at)
    elif isinstance(content, str):
        is_own_standard = at[-1] == "standard" and content.casefold().endswith(YAML_ENDINGS)
        is_narrative = "narrative" in at and is_markdown_path(content)
        is_table = at[-3:-1] == ("report", "tables")
        if at[-1] in _KEYS_OF_PATHS or is_own_standard or is_narrative or is_table:
            yield at, content
