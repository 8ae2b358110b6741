"""A study file that the page edits. The file is the only copy of the settings."""

import copy
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from ramgt.app.folder import Folder
from ramgt.archive.folders import write_file
from ramgt.errors import InputError
from ramgt.study import Study, StudyFile, load_study, paths
from ramgt.study.model import YAML_ENDINGS
from ramgt.study.report_settings import is_markdown_path
from ramgt.study.yaml_file import MAX_BYTES, Location, read_text, read_yaml
from ramgt.study.yaml_writer import rewritten

HEADING = "# A ramgt study file, saved by `ramgt app`. `ramgt report` runs it too."
TABLE_KINDS = {"join": "Joined table", "streams": "Logs"}
"""What the page calls the entries of these keys."""
_TO_DO = "# TO DO: "
_KEYS_OF_PATHS = ("data", "logo", "templates", "planned")
_SHORT_FOR = {"conditions": "column", "comparator": "device"}
"""`conditions: Motion` is short for `conditions: {column: Motion}`."""


@dataclass
class EditedStudy:
    folder: Folder
    path: Path
    settings: dict[str, Any]
    """Every key of the file, known to the page or not, with each value as it was typed."""
    to_dos: list[str]
    """The draft's guesses that nobody has confirmed yet. They are kept as comments."""
    blanks: frozenset[str] = frozenset()
    """Keys with nothing after the colon, which is an error that `null` would hide."""

    @classmethod
    def read(cls, folder: Folder, path: Path) -> Self:
        file = read_yaml(folder.inside(path))
        lines = read_text(path).splitlines()
        if lines[0] == HEADING:  # in a draft of `ramgt init` they also follow a setting
            lines = [line for line in lines if line.startswith(_TO_DO)]
        to_dos = [_one_line(line.replace(_TO_DO, " ")) for line in lines if _TO_DO in line]
        blanks = frozenset(str(at[0]) for at in file.blanks if len(at) == 1)
        return cls(folder, path, file.content, to_dos, blanks)

    def save(self) -> None:
        """Comments are kept, but spacing may change, so a file from elsewhere is first copied."""
        original = self.path.with_name(f"{self.path.name}.original")
        is_foreign = self.path.exists() and not self.path.read_bytes().startswith(HEADING.encode())
        if is_foreign and not os.path.lexists(original):
            original.write_bytes(self.path.read_bytes())
        old = read_text(self.path) if self.path.exists() else ""
        body = rewritten(_without_to_dos(old), self.settings, self.blanks)
        comments = [HEADING, *(_TO_DO + _one_line(text) for text in self.to_dos)]
        content = "\n".join([*comments, body]).encode(errors="backslashreplace")
        if len(content) > MAX_BYTES or all(one is None for one in self.settings.values()):
            raise InputError(f"A study file holds from one key up to {MAX_BYTES:,} bytes.")
        write_file(self.path, content)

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
        for key in location:
            if isinstance(value, str) and _SHORT_FOR.get(str(location[0])) == key:
                return value
            try:
                value = None if isinstance(value, str) else value[key]
            except (KeyError, IndexError, TypeError):
                return None
        return value

    def items(self, *location: str | int) -> list[Any]:
        """A setting that may be absent, one value or a list, as a list."""
        value = self.get(*location)
        return list(value) if isinstance(value, list) else [] if value is None else [value]

    def set(self, location: Location, value: Any) -> None:
        """None removes the key, and with it any mapping or list that is left empty."""
        top = str(location[0])
        if len(location) > 1 and top in _SHORT_FOR and isinstance(self.settings.get(top), str):
            self.settings[top] = {_SHORT_FOR[top]: self.settings[top]}
        if value != self.get(*location):  # which answers any question about this key
            keys = [key_in_words(location[: end + 1]) for end in range(len(location))]
            starts = tuple(key + mark for key in keys for mark in (":", " ="))
            self.to_dos = [text for text in self.to_dos if not text.startswith(starts)]
        self.settings = _with_value(self.settings, location, value) or {}

    def apply_cure(self, cure: Mapping[str, Any], above: Location = ()) -> None:
        for key, value in cure.items():
            field = None if above else StudyFile.model_fields.get(key)
            if isinstance(value, Mapping):
                self.apply_cure(value, (*above, key))
            elif isinstance(value, list) and field is not None and field.default == []:
                old = self.items(key)
                self.set((key,), old + [item for item in value if item not in old])
            else:
                self.set((*above, key), value)

    def files_of(self, *table: str | int) -> list[str]:
        """The files of `data`, a join or a stream, with globs expanded."""
        written = [name for name in self.items(*table, "data") if isinstance(name, str)]
        files = [file for name in written for file in self._expand(name)]
        for file in files:
            self.folder.inside(self.path.parent / file)
        return files

    def load(self) -> Study:
        """The checked study. Raises InputError if it names a file outside the page's folder."""
        for name in _named_files(self.settings, ()):
            self._expand(name)
        study = load_study(self.path)
        for name in study.files():
            self.folder.inside(study.folder / name)
        return study

    def version(self) -> tuple[object, ...]:
        """Differs after any change to the study file or to a file that it names."""
        try:
            names = [file for one in _named_files(self.settings, ()) for file in self._expand(one)]
        except InputError:
            names = []
        return stamps([self.path, *(self.path.parent / name for name in names)])

    def _expand(self, written: str) -> list[str]:
        self.folder.inside(self.path.parent / written.replace("\\", "/"))
        return paths.expand(self.path.parent, written)


def key_in_words(location: Location) -> str:
    """Such as "Logs 1, window"."""
    parts = [f" {part + 1}" if isinstance(part, int) else f", {part}" for part in location]
    if location and location[0] in TABLE_KINDS:
        parts[0] = TABLE_KINDS[str(location[0])]
    return "".join(parts).removeprefix(", ").replace("_", " ").capitalize()


def stamps(files: Sequence[Path]) -> tuple[object, ...]:
    found = [(file, file.lstat()) for file in files]
    return tuple((str(file), s.st_ino, s.st_size, s.st_ctime_ns) for file, s in found)


def _without_to_dos(text: str) -> str:
    """Without the heading either: `save` writes both at the top."""
    lines = text.splitlines(keepends=True)
    if text.startswith(HEADING):
        return "".join(line for line in lines[1:] if not line.startswith(_TO_DO))
    return re.sub(rf"(?m)^ *(#.*)?{_TO_DO}.*\n?| +{_TO_DO}.*", "", text)


def _one_line(text: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def _with_value(content: Any, location: Location, value: Any) -> Any:
    if not location:
        return value
    key, rest = location[0], location[1:]
    changed = copy.copy(content) if isinstance(content, dict | list) else {}
    old = changed.get(key) if isinstance(changed, dict) else changed[int(key)]
    changed[key] = _with_value(old, rest, value)  # type: ignore[index]
    if changed[key] is None:  # type: ignore[index]
        del changed[key]  # type: ignore[arg-type]
    return changed or None


def _named_files(content: Any, keys: tuple[str, ...]) -> Iterator[str]:
    if isinstance(content, dict):
        for key, inner in content.items():
            yield from _named_files(inner, (*keys, key))
    elif isinstance(content, list):
        for inner in content:
            yield from _named_files(inner, keys)
    elif isinstance(content, str):
        is_own_standard = keys == ("standard",) and content.casefold().endswith(YAML_ENDINGS)
        is_narrative = "narrative" in keys and is_markdown_path(content)
        if keys[-1] in _KEYS_OF_PATHS or is_own_standard or is_narrative:
            yield content
