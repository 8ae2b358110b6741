"""Where a study's files lie while it is built, and once it is published.

A stage's folder is named after its key, a hash of the stage's settings, its code and the previous
stage's key. A folder with the current key is therefore up to date, whatever the files' dates.
"""

import dataclasses
import json
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from ramgt.archive.hashing import hash_values
from ramgt.errors import RunError
from ramgt.pipeline.lock import WORK_AREA

STAGES = ("ingest", "summarise", "test", "figures", "report")
STUDIES = "studies"
RECEIPT = "published.json"
FILES = {
    "pairs": ("ingest", "pairs.csv"),
    "summary": ("summarise", "summary.json"),
    "results": ("test", "results.json"),
    "figures": ("figures", "figures"),
    "pdf": ("report", "report.pdf"),
}
"""What the rules call each stage's main output: its stage and name. The others lie beside it."""


@dataclass(frozen=True)
class Job:
    """All that a stage's process is told about its study."""

    name: str
    source: str
    overrides: dict[str, Any]
    out: str
    keys: dict[str, str]
    """For "inputs", each stage, and "publish"."""
    code: str
    paths: dict[str, str] = field(default_factory=dict)
    """A rule's inputs and outputs, by the names that it gives them."""

    def to_json(self) -> str:
        return json.dumps(dataclasses.asdict(self))  # unsorted: the order of settings matters

    @classmethod
    def from_json(cls, text: str) -> Self:
        return cls(**json.loads(text))

    def with_paths(self, arguments: Sequence[str]) -> Self:
        """`arguments` are a command's NAME=PATH. An empty path is no path."""
        named = (argument.partition("=") for argument in arguments)
        paths = {name: os.path.abspath(path) for name, _, path in named if path}  # noqa: PTH100
        return dataclasses.replace(self, source=paths.pop("study", self.source), paths=paths)

    def file(self, name: str) -> Path:
        """One of FILES, where the rule says, or else in its stage's folder."""
        stage, usual = FILES[name]
        return Path(self.paths.get(name, self.folder(stage) / usual))

    def output(self, name: str) -> Path:
        """As `file`, for the stage that writes it, and replaces its whole folder."""
        if not self.file(name).parent.resolve().parent.is_relative_to(self.work.resolve()):
            raise RunError(f"{self.file(name)} is outside {self.work}. Keep the rule's own output.")
        return self.file(name)

    @property
    def slug(self) -> str:
        """The name in a form that is safe in a Snakemake pattern."""
        safe = re.sub(r"[^A-Za-z0-9_-]", "_", self.name)[:60]
        return safe if safe == self.name else f"{safe}-{hash_values(self.name)[:8]}"

    @property
    def destination(self) -> Path:
        return Path(self.out, self.name)

    @property
    def work(self) -> Path:
        return Path(self.out, WORK_AREA, STUDIES, self.slug)

    @property
    def receipt(self) -> Path:
        return self.work / RECEIPT

    @property
    def stamp(self) -> Path:
        """Rewritten whenever the result folder is found to be out of date."""
        return self.work / "outdated"

    @property
    def failure(self) -> Path:
        return self.work / "failure.json"

    def folder(self, stage: str) -> Path:
        return self.work / f"{stage}-{self.keys[stage]}"

    def log(self, stage: str) -> Path:
        return self.work / f"{stage}-{self.keys[stage]}.log"
