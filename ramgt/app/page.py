"""What one browser tab is looking at, and the answers that its steps share."""

import re
from concurrent.futures import Future
from dataclasses import dataclass, field
from pathlib import Path

from ramgt import api
from ramgt.api.results import Results
from ramgt.app.background import Background
from ramgt.app.folder import Folder
from ramgt.app.study_file import EditedStudy, stamps
from ramgt.archive.hashing import list_files

STEPS = {
    "files": "Files",
    "problems": "Problems",
    "plan": "Plan",
    "run": "Report",
    "audit": "Audit",
}


@dataclass
class Page:
    folder: Folder
    background: Background
    step: str = "files"
    study_path: Path | None = None
    choices: dict[str, str] = field(default_factory=dict)
    """What is selected on the page and is no setting, such as the table that is shown."""
    spare_files: list[str] = field(default_factory=list)
    """Added to the study's folder, and not yet given a use."""
    notice: str = ""
    """Why the last action could not be done."""
    last_action: int = 0
    """Its number, as the browser counts."""
    revision: int = 0
    """Forms are drawn again only when this changes, so that typing is never interrupted."""

    @property
    def study(self) -> EditedStudy:
        """Read afresh each time, so that an edit made elsewhere is never overwritten."""
        assert self.study_path is not None
        return EditedStudy.read(self.folder, self.study_path)

    def analysis(self) -> Future[Results]:
        """Of the study as it now stands. Its InputError holds the problems."""
        study = self.study

        def analyze() -> Results:
            study.load()
            return api.analyze(study.path)

        return self.background.ask("analysis", study.version(), analyze)

    def in_words(self, problem: str) -> str:
        """Without the study file's name and line, which the page's user never sees."""
        place = rf"^{re.escape(str(self.study_path))}(, line \d+)?[,:] "
        return self.folder.shown(re.sub(place, "", problem))

    def chosen_index(self, name: str, size: int) -> int:
        text = self.choices.get(name, "")
        return int(text) if text.isdecimal() and int(text) < size else 0


def folder_version(folder: Path) -> tuple[object, ...]:
    """Differs after any change to a file of the folder."""
    return stamps([folder / name for name in list_files(folder)]) if folder.is_dir() else ()
