"""What the rules in workflow/ ask of the package, so that they hold no logic themselves."""

import json
import os
import re
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import IO, Any

from ramgt.errors import InputError, RunError
from ramgt.pipeline.config import read_config
from ramgt.pipeline.index import Index
from ramgt.pipeline.job import RECEIPT, STUDIES, Job
from ramgt.pipeline.launcher import LOCK_HELD
from ramgt.pipeline.lock import WORK_AREA, lock_results
from ramgt.pipeline.outcome import clear_the_way
from ramgt.pipeline.studies import plan_batch

_locks: dict[Path, IO[bytes]] = {}
"""Held until Snakemake ends. A workflow may load this one as a module more than once."""


class Run:
    """The studies of a Snakemake config. Only the main process of a run changes anything."""

    def __init__(self, config: Mapping[str, Any], is_main_process: bool) -> None:
        requests, out = read_config(config)
        work = (out / WORK_AREA).resolve()
        self.work = os.path.relpath(work)
        if re.search("[{}]", self.work):
            raise InputError(f"config: out is {out}. Snakemake cannot take braces in a path.")
        self.batch = plan_batch(requests, out)
        self.jobs = {job.slug: job for job in self.batch.jobs}
        self.is_launched = os.environ.get(LOCK_HELD) == str(work)
        if is_main_process:
            if not self.is_launched and work not in _locks:
                _locks[work] = lock_results(out)
            self._clear_the_way()

    def _clear_the_way(self) -> None:
        for job in self.batch.jobs:
            clear_the_way(job)
        if Path(self.indexed).exists() and not Index(self.batch.out).is_current():
            Path(self.indexed).unlink()
        for failure in self.batch.refused:
            print(f"{failure.name}: {failure.message}", file=sys.stderr)

    def path(self, *parts: str) -> str:
        return os.path.normpath(Path(self.work, *parts))

    def pattern(self, stage: str, name: str) -> str:
        """An output of a stage, with the wildcards `study` and `key`."""
        return self.path(STUDIES, "{study}", f"{stage}-{{key}}", name)

    def log(self, stage: str) -> str:
        return self.path(STUDIES, "{study}", f"{stage}-{{key}}.log")

    def file(self, stage: str, name: str) -> Callable[[Any], str]:
        """An input function: that output of that stage, for the study as it now stands."""

        def path(wildcards: Any) -> str:
            key = self.jobs[wildcards.study].keys[stage]
            return self.pattern(stage, name).format(study=wildcards.study, key=key)

        return path

    def command(self, stage: str) -> Callable[[Any, Any, int], list[str]]:
        """A params function. By taking `output` it sets off no rerun: the keys see to those."""

        def arguments(wildcards: Any, output: Any, threads: int) -> list[str]:
            job = self._job(wildcards, stage)
            worker = [sys.executable, "-P", "-X", "utf8", "-m", "ramgt.pipeline"]
            return [*worker, stage, job.to_json(), str(threads)]

        return arguments

    def _job(self, wildcards: Any, stage: str) -> Job:
        job = self.jobs.get(wildcards.study)
        if job is None or wildcards.get("key", job.keys[stage]) != job.keys[stage]:
            raise RunError(f"The files of {wildcards.study} changed during the run. Run it again.")
        return job

    @property
    def receipt(self) -> str:
        return self.path(STUDIES, "{study}", RECEIPT)

    @property
    def receipts(self) -> list[str]:
        return [self.receipt.format(study=slug) for slug in self.jobs]

    @property
    def indexed(self) -> str:
        return self.path("indexed")

    @property
    def index_command(self) -> list[str]:
        return [sys.executable, "-P", "-m", "ramgt.pipeline.index", str(self.batch.out.resolve())]

    @property
    def refusal(self) -> str:
        """Never made: asking for it fails the run, once the other studies are done."""
        return self.path("refused")

    @property
    def refusals(self) -> str:
        return "\n".join(f"{failure.name}: {failure.message}" for failure in self.batch.refused)

    @property
    def targets(self) -> list[str]:
        last = self.refusal if self.batch.refused else self.batch.has_index and self.indexed
        return [*self.receipts, *([last] if last else [])]

    @property
    def figure_threads(self) -> int:
        """Several studies keep the cores busy by themselves."""
        return 4 if len(self.jobs) == 1 else 1

    def finish(self, has_failed: bool) -> None:
        """The end of a plain `snakemake`; `ramgt report` has its own."""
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


def captions(wildcards: Any, output: Any) -> dict[str, str]:
    """A params function: each figure's caption in reStructuredText, for `snakemake --report`."""
    catalogue = Path(output.figures, "figures.json")
    figures = json.loads(catalogue.read_bytes())["figures"] if catalogue.is_file() else []
    return {f["name"]: _as_rst(f"{f['title']}. {f['caption']}") for f in figures}


def _as_rst(text: str) -> str:
    return re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(text.split()))
