"""`ramgt report` without its printing: plan, lock, run Snakemake, write the index."""

import threading
from collections.abc import Callable, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ramgt.archive.manifest import find_manifest
from ramgt.errors import InputError, RunError
from ramgt.pipeline.index import Index
from ramgt.pipeline.job import Job
from ramgt.pipeline.launcher import Exit, ask_snakemake, run_snakemake
from ramgt.pipeline.lock import CANCELLED, lock_results
from ramgt.pipeline.options import only_informs, runs_jobs_here
from ramgt.pipeline.preload import preloading
from ramgt.pipeline.receipts import Failure, Receipt, is_published
from ramgt.pipeline.studies import UNFINISHED, Batch

_TARGET = "reports"


@dataclass(frozen=True)
class Ending:
    verdicts: list[str]
    warnings: list[str]
    failures: list[Failure]
    snakemake: Exit | None
    """None when there was nothing to do."""
    kept: Sequence[str] = ()
    """The studies that failed and still have an earlier result folder."""
    has_run: bool = True
    """False when Snakemake was given other work than running jobs."""

    @property
    def is_explained(self) -> bool:
        """Whether studies failed, and each said why."""
        return bool(self.failures) and all(f.message != UNFINISHED for f in self.failures)

    def error(self) -> InputError | RunError:
        """The first failure, as an exception."""
        if self.is_explained or self.snakemake is None:
            return self.failures[0].error()
        return RunError(f"{UNFINISHED}\nSnakemake ended with:\n{self.snakemake.last_lines}")


def run_batch(
    batch: Batch,
    arguments: Sequence[str],
    on_progress: Callable[[int, int], None],
    *,
    cancel: threading.Event | None = None,
    on_waiting: Callable[[str], None] | None = None,
) -> Ending:
    """Builds the studies that are out of date. `arguments` go to Snakemake."""
    if not batch.jobs and (only_informs(arguments) or not batch.has_index):
        return Ending([], [], batch.refused, None, _kept(batch, batch.refused))
    if only_informs(arguments):
        answer = ask_snakemake(_TARGET, _config(batch.jobs, batch.out), batch.out, arguments)
        return Ending([], [], batch.refused, answer)
    with lock_results(batch.out, on_waiting, cancel) as lock:
        unfinished = [job for job in batch.jobs if not is_published(job)]
        wanted = batch.jobs if arguments else unfinished
        ended = None
        if wanted:
            for job in unfinished:  # or an earlier ending could pass for this run's
                job.receipt.unlink(missing_ok=True)
                job.failure.unlink(missing_ok=True)
            traces = _traces(wanted)
            with preloading() if runs_jobs_here(arguments) else nullcontext(None) as variables:
                ended = run_snakemake(
                    _TARGET,
                    _config(wanted, batch.out),
                    out=batch.out,
                    lock=lock,
                    arguments=arguments,
                    on_progress=on_progress,
                    variables=variables,
                    cancel=cancel,
                )
            is_idle = ended.status == 0 and _traces(wanted) == traces
            if arguments and is_idle and not all(map(is_published, wanted)):
                # Such as --unlock or --touch: what Snakemake said is the whole answer.
                return Ending([], [], batch.refused, ended, has_run=False)
        failures = batch.failures()
        if failures and cancel is not None and cancel.is_set():
            raise RunError(CANCELLED)
        warnings = []
        for name, outcome in batch.outcomes().items():
            if isinstance(outcome, Receipt):
                notes = outcome.notes if any(job.name == name for job in unfinished) else []
                warnings += [f"{name}: {text}" for text in [*outcome.warnings, *notes]]
        if batch.has_index:
            # On a full disk, the studies' own failures say more than the index's would.
            with suppress(*([OSError] if failures else [])):
                warnings += Index(batch.out, failures).update()
        return Ending(batch.verdicts(), warnings, failures, ended, _kept(batch, failures))


def _config(jobs: Sequence[Job], out: Path) -> dict[str, Any]:
    studies = [{"path": job.source, **job.overrides} for job in jobs]
    return {"studies": studies, "out": str(out.resolve())}


def _traces(jobs: Sequence[Job]) -> dict[Path, bytes]:
    """The logs and receipts. Every job that runs writes one, where --touch leaves it empty."""
    files = (file for job in jobs for file in (*job.work.glob("*.log"), job.receipt))
    return {file: file.read_bytes() for file in files if file.is_file() and file.stat().st_size}


def _kept(batch: Batch, failures: Sequence[Failure]) -> list[str]:
    return [failure.name for failure in failures if find_manifest(batch.out / failure.name)]
