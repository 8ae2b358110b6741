"""Where a study's files lie while it is built, and once it is published.

A stage's folder is named after its key, a hash of the stage's settings, its code and the previous
stage's key. A folder with the current key is therefore up to date, whatever the files' dates.
"""

import dataclasses
import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from ramgt.archive.hashing import hash_values
from ramgt.pipeline.lock import WORK_AREA

STAGES = ("ingest", "summarise", "test", "figures", "report")
STUDIES = "studies"
RECEIPT = "published.json"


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

    def to_json(self) -> str:
        return json.dumps(dataclasses.asdict(self))  # unsorted: the order of settings matters

    @classmethod
    def from_json(cls, text: str) -> Self:
        return cls(**json.loads(text))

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
