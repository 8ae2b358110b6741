"""What one browser tab is looking at. The tab tells it afresh with every request."""

import json
import traceback
from collections.abc import Mapping
from concurrent.futures import Future
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from ramgt import api
from ramgt.api.results import Results
from ramgt.app import words
from ramgt.app.background import Background
from ramgt.app.folder import Folder
from ramgt.app.history import Author, History
from ramgt.app.sheets import Sheets
from ramgt.app.study_file import EditedStudy, stamps
from ramgt.archive.hashing import list_files
from ramgt.errors import InputError, RunError
from ramgt.study.yaml_file import Location

STEPS = {
    "files": "Files",
    "problems": "Problems",
    "plan": "Plan",
    "report": "Report",
    "audit": "Audit",
}
SAMPLE_SIZE = "sample-size"
"""A step that needs no study, and is reached from the first screen."""


@dataclass
class Page:
    folder: Folder
    background: Background
    history: History
    choices: dict[str, str] = field(default_factory=dict)
    """What is selected and is no setting: the study, the step, the table that is shown."""
    drafts: dict[str, str] = field(default_factory=dict)
    """By a box's id, what has been entered and not yet added."""
    folds: dict[str, bool] = field(default_factory=dict)
    """By id, whether the user left a section open."""
    author: Author = field(default_factory=Author)

    def as_told(self, view: Mapping[str, Any]) -> Self:
        """A page of the same server, for the tab that sent this."""
        choices, drafts = (
            {name: str(value) for name, value in view.get(part, {}).items()}
            for part in ("choices", "drafts")
        )
        author = Author(str(view.get("tab", "")), view.get("revision"))
        folds = dict(view.get("folds", {}))
        return type(self)(
            self.folder, self.background, self.history, choices, drafts, folds, author
        )

    @property
    def step(self) -> str:
        step = self.choices.get("step", "")
        return step if step in (*STEPS, SAMPLE_SIZE) else "files"

    @property
    def study_path(self) -> Path | None:
        return self.folder.inside(name) if (name := self.choices.get("study")) else None

    @cached_property
    def study(self) -> EditedStudy:
        if self.study_path is None or not self.study_path.is_file():
            raise InputError("This study is not in the page's folder. It may have been deleted.")
        return self.history.read(self.study_path)

    @cached_property
    def sheets(self) -> Sheets:
        return Sheets(self.study)

    @cached_property
    def faults(self) -> list[tuple[Location, str]]:
        """What is wrong with the settings themselves, each with its setting."""
        try:
            self.study.load_plan()
        except InputError as error:
            return [self.explained(problem) for problem in error.problems]
        return []

    @cached_property
    def sought(self) -> Location:
        """The setting that a link has led to."""
        with suppress(ValueError, TypeError):
            return tuple(json.loads(self.choices.get("show", "[]")))
        return ()

    def editing(
        self, label: str, at: Location | None = None
    ) -> AbstractContextManager[EditedStudy]:
        path = self.study.path
        for name in ("study", "sheets", "faults"):
            vars(self).pop(name, None)
        return self.history.editing(path, label, self.author, at)

    def analysis(self) -> Future[Results]:
        """Of the study as it now stands. Its InputError holds the problems."""
        study, version = self.study, self.study.version()

        def analyze() -> Results:
            if study.version() != version:
                raise RunError("The study changed while it was being read.")
            study.load()
            results = self.background.last_results[study.path] = api.analyze(study.path)
            return results

        return self.background.ask("analysis", version, analyze)

    def explained(self, message: str) -> tuple[Location, str]:
        """The setting that a message is about, and the message in the page's words."""
        at, text = words.place_of(message, str(self.folder.root / self.choices.get("study", "")))
        text = words.in_words(self.folder.shown(text))
        return at, text[:1].upper() + text[1:] if at else text

    def in_words(self, message: str) -> str:
        lines = map(self.explained, message.split("\n"))
        return "\n".join(f"{words.full_label(at)}: {text}" if at else text for at, text in lines)

    def explain(self, error: BaseException) -> str:
        if isinstance(error, InputError | RunError | OSError):
            return self.in_words(str(error))
        traceback.print_exception(error)
        return f"That did not work ({type(error).__name__}). The terminal has the details."

    def chosen_index(self, name: str, size: int) -> int:
        text = self.choices.get(name, "")
        return int(text) if text.isdecimal() and int(text) < size else 0


def folder_version(folder: Path) -> tuple[object, ...]:
    """Differs after any change to a file of the folder."""
    return stamps([folder / name for name in list_files(folder)]) if folder.is_dir() else ()
