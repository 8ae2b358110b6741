"""What the rules in workflow/ ask of the package, so that they hold no logic themselves."""

import json
import os
import re
import shlex
import sys
import tempfile
import time
import uuid
from collections.abc import Callable, Mapping
from functools import cached_property
from pathlib import Path
from typing import IO, Any

from ramgt.archive.inputs import open_study
from ramgt.errors import InputError, RunError
from ramgt.pipeline.config import read_config
from ramgt.pipeline.index import Index
from ramgt.pipeline.job import RECEIPT, STUDIES, Job
from ramgt.pipeline.launcher import LOCK_HELD
from ramgt.pipeline.lock import WORK_AREA, lock_results
from ramgt.pipeline.receipts import clear_the_way, is_published
from ramgt.pipeline.studies import plan_batch

_PYTHON = (sys.executable, "-P", "-X", "utf8")
PYTHON = "PYTHONHASHSEED=0 " + shlex.join(_PYTHON).replace("{", "{{").replace("}", "}}")
"""For a shell command: the Python that runs Snakemake, blind to modules in the working folder."""

_SNAKEMAKE_SYNTAX = re.compile("[{}<>]")  # in a path, these mark wildcards and path variables
_STAGE_OF_OUTPUT = re.compile(r"/([a-z]+)-\{key[^/]*/(.+)$")

_locks: dict[Path, IO[bytes]] = {}
"""Held until Snakemake ends. A workflow may load this one as a module more than once."""


class Run:
    """The studies of a Snakemake config. Only the main process of a real run changes anything."""

    def __init__(
        self, config: Mapping[str, Any], is_main_process: bool, is_dry_run: bool = False
    ) -> None:
        requests, out = read_config(config)
        work = (out / WORK_AREA).resolve()
        self.work = os.path.relpath(work)
        if re.search("[{}]", self.work):
            raise InputError(f"config: out is {out}. Snakemake cannot take braces in a path.")
        self.batch = plan_batch(requests, out)
        self.jobs = {job.slug: job for job in self.batch.jobs}
        self._by_name = {job.name: job for job in self.batch.jobs}
        self.is_launched = os.environ.get(LOCK_HELD) == str(work)
        self.is_dry_run = is_dry_run
        if is_main_process and not is_dry_run:
            if not self.is_launched and work not in _locks:
                _locks[work] = lock_results(out)
            self._clear_the_way()
        if is_main_process:
            for failure in self.batch.refused:
                print(f"{failure.name}: {failure.message}", file=sys.stderr)

    def _clear_the_way(self) -> None:
        for job in self.batch.jobs:
            clear_the_way(job)
            if self.has_pdf_targets and not job.receipt.exists():
                _stamp_as_outdated(job)
        if Path(self.indexed).exists() and not Index(self.batch.out).is_current():
            Path(self.indexed).unlink()

    def path(self, *parts: str) -> str:
        """A path in the work area."""
        return os.path.normpath(Path(self.work, *parts))

    @property
    def out(self) -> str:
        """The results folder, spelt as in the config so that a target can be spelt the same."""
        written = os.path.normpath(self.batch.out)
        # Snakemake keeps its backup of an `update` output at .snakemake/backups/PATH.
        return str(self.batch.out.resolve()) if written.startswith("../..") else written

    @cached_property
    def has_pdf_targets(self) -> bool:
        """Whether the output of `publish` is the PDF. Otherwise it is the receipt.

        `ramgt report` asks for no file by name, and does without `update`, whose backup and
        restoring of the PDF are not atomic.
        """
        paths = [self.out, *self._by_name]
        return not self.is_launched and not any(map(_SNAKEMAKE_SYNTAX.search, paths))

    @property
    def study_names(self) -> str:
        """A wildcard constraint, so that `publish` claims the reports of these studies only."""
        names = self._by_name if self.has_pdf_targets else self.jobs
        return "|".join(map(re.escape, names)) or "(?!)"

    def data_files(self, wildcards: Any) -> list[str]:
        """An input function: the study's data files, but for any that Snakemake would reject."""
        job = self._job(wildcards)
        study = open_study(Path(job.source), job.overrides)
        return as_inputs([study.folder / name for name in study.data_files()])

    def study_file(self, wildcards: Any) -> list[str]:
        """An input function: the file that was named as the study, under the same condition."""
        return as_inputs([Path(self._job(wildcards).source)])

    def current(self, output: str) -> Callable[[Any], str]:
        """An input function: another rule's output, with the key that the study now has."""
        match = _STAGE_OF_OUTPUT.search(str(output))
        assert match is not None, f"{output} is no output of a stage"
        return self.file(match[1], match[2])

    def outdated(self, wildcards: Any) -> list[str]:
        """An input function: a file that is newer than the report whenever that is out of date."""
        job = self._job(wildcards)
        if self.is_dry_run and not is_published(job):
            return [self._dry_run_stamp.name]
        return [os.path.relpath(job.stamp)] if job.stamp.exists() else []

    @cached_property
    def _dry_run_stamp(self) -> IO[bytes]:
        return tempfile.NamedTemporaryFile(prefix="ramgt-outdated-")

    def job(self, wildcards: Any, output: Any) -> str:
        """A params function: the study's job, as JSON.

        Snakemake reruns a rule whose params change, unless their function takes `output`. This
        one does, because the keys alone decide what is rerun.
        """
        return self._job(wildcards).to_json()

    def _job(self, wildcards: Any) -> Job:
        job = self.jobs.get(wildcards.study) or self._by_name.get(wildcards.study)
        if job is None or wildcards.get("key", job.keys["publish"]) not in job.keys.values():
            raise RunError(f"The files of {wildcards.study} changed during the run. Run it again.")
        return job

    def pattern(self, stage: str, name: str) -> str:
        """An output of a stage, with the wildcards `study` and `key`."""
        return self.path(STUDIES, "{study}", f"{stage}-{{key}}", name)

    def file(self, stage: str, name: str) -> Callable[[Any], str]:
        """As `current`, for an output given by its stage and its name."""

        def path(wildcards: Any) -> str:
            job = self._job(wildcards)
            return self.pattern(stage, name).format(study=job.slug, key=job.keys[stage])

        return path

    def log(self, stage: str) -> str:
        """For rules written against ramgt 0.1.0: a stage's log."""
        return self.path(STUDIES, "{study}", f"{stage}-{{key}}.log")

    def command(self, stage: str) -> Callable[[Any, Any, int], list[str]]:
        """For rules written against ramgt 0.1.0: a params function that gives the command."""

        def arguments(wildcards: Any, output: Any, threads: int) -> list[str]:
            job = self.job(wildcards, output)
            return [*_PYTHON, "-m", "ramgt.pipeline", stage, job, str(threads)]

        return arguments

    @property
    def receipt(self) -> str:
        return self.path(STUDIES, "{study}", RECEIPT)

    @property
    def receipts(self) -> list[str]:
        return [self.receipt.format(study=slug) for slug in self.jobs]

    @property
    def reports(self) -> list[str]:
        """The output of `publish` for every study."""
        pdfs = [f"{self.out}/{name}/report.pdf" for name in self._by_name]
        return pdfs if self.has_pdf_targets else self.receipts

    @property
    def indexed(self) -> str:
        return self.path("indexed")

    @property
    def index_command(self) -> list[str]:
        return [sys.executable, "-P", "-m", "ramgt.pipeline.index", str(self.batch.out.resolve())]

    @property
    def refusal(self) -> str:
        """The output of the rule `refuse`, which always fails."""
        return self.path("refused")

    @property
    def refusals(self) -> str:
        return "\n".join(f"{failure.name}: {failure.message}" for failure in self.batch.refused)

    @property
    def targets(self) -> list[str]:
        last = self.refusal if self.batch.refused else self.batch.has_index and self.indexed
        return [*self.reports, *([last] if last else [])]

    @property
    def figure_threads(self) -> int:
        """One study draws its figures in parallel. Several studies fill the cores anyway."""
        return 4 if len(self.jobs) == 1 else 1

    def finish(self, has_failed: bool) -> None:
        """Prints the verdicts and failures after a plain `snakemake`."""
        if self.is_launched or not (self.jobs or self.batch.refused):
            return
        for line in self.batch.verdicts():
            print(line)
        if has_failed:
            failures = self.batch.failures()
            if self.batch.has_index:
                Index(self.batch.out, failures).update()
            for failure in failures:
                print(f"{failure.name} failed: {failure.message}", file=sys.stderr)


def as_inputs(files: list[Path]) -> list[str]:
    """Leaving a file out does no harm, because the key covers every one."""
    names = (os.path.relpath(file.parent.resolve() / file.name) for file in files if file.is_file())
    # Snakemake takes a file dated in the future for clock skew.
    usable = (name for name in names if Path(name).stat().st_mtime < time.time())
    return [name for name in usable if not _SNAKEMAKE_SYNTAX.search(name)]


def _stamp_as_outdated(job: Job) -> None:
    """Snakemake remakes an existing PDF only if an input is newer and has new content."""
    pdf = job.destination / "report.pdf"
    if pdf.is_file() and pdf.stat().st_mtime > time.time() - 2:  # some file systems round dates
        os.utime(pdf, (time.time(), time.time() - 2))
    job.work.mkdir(parents=True, exist_ok=True)
    job.stamp.write_text(uuid.uuid4().hex)


def captions(wildcards: Any, output: Any) -> dict[str, str]:
    """A params function: each figure's caption in reStructuredText, for `snakemake --report`."""
    catalogue = Path(output.figures, "figures.json")
    figures = json.loads(catalogue.read_bytes())["figures"] if catalogue.is_file() else []
    return {f["name"]: _as_rst(f"{f['title']}. {f['caption']}") for f in figures}


def _as_rst(text: str) -> str:
    return re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(text.split()))
