"""What became of a study: the receipt of its publication, or the note of its failure."""

import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any, Self, TypeVar

from pydantic import ValidationError

from ramgt.archive.folders import is_whole, recover
from ramgt.archive.hashing import holds
from ramgt.archive.manifest import LOGS, MANIFEST, find_damage, read_manifest
from ramgt.documents import Document
from ramgt.errors import InputError, Problem, RunError
from ramgt.pipeline.job import STAGES, Job

SPARE = "previous"
"""In a study's work folder: the last result folder, while it is being replaced."""
ABOUT = "about.json"

_D = TypeVar("_D", bound=Document)


class About(Document):
    """What the report stage passes on for the manifest and the terminal."""

    fingerprint: str
    versions: dict[str, str]
    verdicts: list[str]
    warnings: list[str]


class Receipt(Document):
    """The record that a job's result folder was published."""

    key: str
    manifest: str
    """Its SHA-256."""
    verdicts: list[str]
    warnings: list[str]
    notes: list[str]
    """What was done with files that someone had edited or added."""


class Failure(Document):
    name: str
    is_bad_input: bool
    message: str
    problems: list[dict[str, Any]] = []
    """Those of an InputError, each as `Problem.to_dict` gives it."""
    total: int = 0

    @classmethod
    def of_bad_input(cls, name: str, error: InputError, hidden: str = "") -> Self:
        """`hidden` is a folder to leave out of the paths that the error names."""

        def shown(part: Any) -> Any:
            if not isinstance(part, str):
                return part
            # A file's name may hold bytes that are no text.
            return part.replace(hidden, "").encode(errors="backslashreplace").decode()

        problems = [{k: shown(v) for k, v in one.to_dict().items()} for one in error.problems]
        return cls(
            name=shown(name),
            is_bad_input=True,
            message=shown(str(error)),
            problems=problems,
            total=error.total,
        )

    def error(self) -> InputError | RunError:
        """The error again, in the process that started the run."""
        if not self.is_bad_input:
            return RunError(self.message)
        problems = [Problem(**parts) for parts in self.problems] or [Problem(self.message)]
        return InputError(*problems, total=self.total)


def outcome_of(job: Job) -> Receipt | Failure | None:
    """None when the study was neither published nor seen to fail."""
    receipt = _read(Receipt, job.receipt)
    if receipt is not None and receipt.key == job.keys["publish"]:
        return receipt
    return _read(Failure, job.failure)


def is_published(job: Job) -> bool:
    """Whether the result folder holds exactly what this job would put there."""
    receipt, folder = outcome_of(job), job.destination
    return (
        isinstance(receipt, Receipt)
        and holds(folder / MANIFEST, receipt.manifest)
        and not find_damage(folder, read_manifest(folder)).lines(extra=False)
        and all((folder / LOGS / f"{stage}.log").is_file() for stage in STAGES)
    )


def clear_the_way(job: Job) -> None:
    """Delete outdated or damaged outputs, so that Snakemake remakes them. Hold the lock."""
    recover(job.destination, job.work / SPARE)
    job.failure.unlink(missing_ok=True)
    if not is_published(job):
        job.receipt.unlink(missing_ok=True)
        for stage in ("inputs", *STAGES):
            if not is_whole(job.folder(stage)):
                shutil.rmtree(job.folder(stage), ignore_errors=True)


def _read(kind: type[_D], path: Path) -> _D | None:
    with suppress(OSError, ValidationError):
        return kind.read(path)
    return None
