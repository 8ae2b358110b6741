"""`ramgt report` without its printing: plan, lock, run Snakemake, write the index."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from ramgt.archive.manifest import find_manifest
from ramgt.pipeline.index import Index
from ramgt.pipeline.job import Job
from ramgt.pipeline.launcher import Exit, only_informs, run_snakemake, runs_jobs_here
from ramgt.pipeline.lock import lock_results
from ramgt.pipeline.outcome import Failure, Receipt, is_published
from ramgt.pipeline.preload import preloading
from ramgt.pipeline.studies import UNFINISHED, Batch


@dataclass(frozen=True)
class Ending:
    verdicts: list[str]
    warnings: list[str]
    failures: list[Failure]
    snakemake: Exit | None
    """None when there was nothing to do."""
    kept: Sequence[str] = ()
    """The studies that failed and still have an earlier result folder."""

    @property
    def is_explained(self) -> bool:
        """Whether studies failed, and each said why."""
        return bool(self.failures) and all(f.message != UNFINISHED for f in self.failures)


def run_batch(
    batch: Batch, arguments: Sequence[str], on_progress: Callable[[int, int], None]
) -> Ending:
    if not batch.jobs and not batch.has_index:
        return Ending([], [], batch.refused, None, _kept(batch, batch.refused))
    with lock_results(batch.out) as lock:
        unfinished = [job for job in batch.jobs if not is_published(job)]
        wanted = batch.jobs if arguments else unfinished
        ended = None
        if wanted:
            for job in unfinished:  # or an earlier ending could pass for this run's
                job.receipt.unlink(missing_ok=True)
                job.failure.unlink(missing_ok=True)
            ended = _build(wanted, batch.out, lock, arguments, on_progress)
        if only_informs(arguments):
            return Ending([], [], batch.refused, ended)
        failures = batch.failures()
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


def _build(
    jobs: Sequence[Job],
    out: Path,
    lock: IO[bytes],
    arguments: Sequence[str],
    on_progress: Callable[[int, int], None],
) -> Exit:
    studies = [{"path": job.source, **job.overrides} for job in jobs]
    with preloading() if runs_jobs_here(arguments) else nullcontext(None) as variables:
        return run_snakemake(
            "reports",
            {"studies": studies, "out": str(out.resolve())},
            out=out,
            lock=lock,
            arguments=arguments,
            on_progress=on_progress,
            variables=variables,
        )


def _kept(batch: Batch, failures: Sequence[Failure]) -> list[str]:
    return [failure.name for failure in failures if find_manifest(batch.out / failure.name)]
