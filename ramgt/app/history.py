"""The one way in which a study changes: from a known revision, in steps that can be undone."""

import os
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from ramgt.app import anchors
from ramgt.app.folder import Folder
from ramgt.app.questions import HEADING
from ramgt.app.study_file import EditedStudy
from ramgt.archive.folders import write_file
from ramgt.errors import InputError
from ramgt.study.yaml_file import Location

_MOST_STEPS = 200
_MOST_CHARACTERS = 5_000_000
_MOST_REVISIONS_KNOWN = 2_000
_OUTSIDE = "the changes made outside this page"


class ConflictError(InputError):
    """The edit was made on a view that is out of date."""


class Step(BaseModel):
    label: str
    text: str
    """The study file that the step leads back, or forward, to."""


class Past(BaseModel):
    """A hidden file beside the study file."""

    text: str = ""
    """As the page last saved it."""
    undo: list[Step] = []
    redo: list[Step] = []
    removed: list[tuple[str, dict[str, Any]]] = []
    """Joined tables and logs, each with its key and its settings."""
    rows: anchors.Anchors = anchors.Anchors()


@dataclass(frozen=True)
class Author:
    tab: str = ""
    revision: str | None = None
    """That which the tab showed when the edit began."""


class History:
    def __init__(self, folder: Folder) -> None:
        self.folder = folder
        self.count = 0
        """Of edits. By it a tab knows whether a drawing is older than its own last edit."""
        self._known: OrderedDict[str, dict[str, Any]] = OrderedDict()
        self._written: dict[tuple[Path, Location], tuple[str, EditedStudy]] = {}
        self._latest: dict[Path, tuple[str, Location | None]] = {}

    def read(self, path: Path) -> EditedStudy:
        """The study as it now stands. If a data file has changed, settings follow their rows."""
        study, past = self._read(path), self.past(path)
        if past.rows.have_moved_under(study):
            anchors.follow(study, past.rows)
            self._save(study, past, "following the rows of a changed file", Author(), None)
            return self._read(path)
        return study

    def past(self, path: Path) -> Past:
        with suppress(OSError, ValidationError, InputError):
            return Past.model_validate_json(self.folder.inside(past_file(path)).read_bytes())
        return Past()

    @contextmanager
    def editing(
        self, path: Path, label: str, author: Author, at: Location | None = None
    ) -> Iterator[EditedStudy]:
        """`at` is the setting that is overwritten. Nobody else may have changed it meanwhile."""
        study = self.read(path)
        before = replace(study, questions=list(study.questions))
        yield study
        if study == before:
            return
        if at is not None and not self._has_seen(author, before, at):
            raise ConflictError(f"{label} was changed in another tab, or outside this page.")
        past = self.past(path)
        for key in ("join", "streams"):
            now = study.items(key)
            gone = before.items(key) if len(now) < len(before.items(key)) else []
            past.removed += [(key, one) for one in gone if one not in now and isinstance(one, dict)]
        past.removed = [(key, one) for key, one in past.removed if one not in study.items(key)]
        self._save(study, past, label, author, at)

    def travel(self, path: Path, author: Author, is_undo: bool) -> None:
        study = self.read(path)
        is_own = self._latest.get(path, ("",))[0] == author.tab and self._is_as_saved(study)
        if author.revision not in (None, study.revision) and not is_own:
            raise ConflictError("The study has just changed elsewhere. Look at it, and try again.")
        past = self.steps(study)
        source, target = (past.undo, past.redo) if is_undo else (past.redo, past.undo)
        if source:
            step = source.pop()
            target.append(Step(label=step.label, text=study.text))
            self._write(path, step.text, past)
            self._latest[path] = author.tab, None

    def steps(self, study: EditedStudy, past: Past | None = None) -> Past:
        """With whatever an editor has done since as a step of its own."""
        past = past or self.past(study.path)
        if past.text and past.text != study.text:
            past.undo, past.redo = [*past.undo, Step(label=_OUTSIDE, text=past.text)], []
        return past

    def _read(self, path: Path) -> EditedStudy:
        study = EditedStudy.read(self.folder, path)
        self._known[study.revision] = study.settings
        self._known.move_to_end(study.revision)
        if len(self._known) > _MOST_REVISIONS_KNOWN:
            self._known.popitem(last=False)
        return study

    def _is_as_saved(self, study: EditedStudy) -> bool:
        return self.past(study.path).text == study.text

    def _has_seen(self, author: Author, study: EditedStudy, at: Location) -> bool:
        if author.revision is None:
            return True
        seen = [replace(study, settings=self._known.get(author.revision, {}))]
        tab, written = self._written.get((study.path, at), (None, study))
        seen += [written] if tab == author.tab else []
        return any(_is_alike(one, study, at) for one in seen)

    def _save(
        self, study: EditedStudy, past: Past, label: str, author: Author, at: Location | None
    ) -> None:
        path, saved = study.path, EditedStudy.read(self.folder, study.path)
        if (saved.settings, saved.questions) == (study.settings, study.questions):
            self._write(path, None, past)
            return
        text = study.edited_text()
        is_typing_on = at is not None and self._latest.get(path) == (author.tab, at)
        if not (is_typing_on and past.text == study.text and study.get(*at or ()) is not None):
            self.steps(study, past).undo.append(Step(label=label, text=study.text))
        past.redo = []
        _keep_original(path)
        self._write(path, text, past)
        is_removal = at is None or study.get(*at) is None
        self._latest[path] = author.tab, None if is_removal else at
        if at is not None:
            self._written[path, at] = author.tab, self._read(path)

    def _write(self, path: Path, text: str | None, past: Past) -> None:
        if text is not None:
            write_file(path, text.encode(errors="backslashreplace"))
            self.count += 1
        study = self._read(path)
        past.text = past.text if text is None else study.text
        if not past.rows.are_those_of(study):
            past.rows = anchors.anchors_of(study)
        del past.undo[:-_MOST_STEPS]
        while past.undo[1:] and sum(len(step.text) for step in past.undo) > _MOST_CHARACTERS:
            del past.undo[0]
        write_file(past_file(path), past.model_dump_json().encode())


def past_file(study: Path) -> Path:
    return study.with_name(f".{study.name}.history")


def _is_alike(seen: EditedStudy, now: EditedStudy, at: Location) -> bool:
    """Whether the setting is unchanged, and each position in a list still means the same entry."""
    for end, part in enumerate(at):
        if isinstance(part, int):
            old, new = seen.items(*at[:end]), now.items(*at[:end])
            is_same = old[part : part + 1] == new[part : part + 1]
            has_moved = len(new) < len(old) or any(one in new for one in old[part : part + 1])
            if has_moved and not is_same:
                return False
    return bool(seen.get(*at) == now.get(*at))


def _keep_original(path: Path) -> None:
    """Comments are kept, but spacing may change, so a file from elsewhere is first copied."""
    original, content = path.with_name(f"{path.name}.original"), path.read_bytes()
    if not content.startswith(HEADING.encode()) and not os.path.lexists(original):
        original.write_bytes(content)
