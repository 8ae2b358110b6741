"""Runs one stage of one study in this process."""

import gc
import importlib
import locale
import os
import sys
import time
import traceback
import warnings
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path

from ramgt.errors import InputError, RunError
from ramgt.pipeline.environment import STAGE_ENVIRONMENT, collect_garbage_seldom
from ramgt.pipeline.job import Job


def run_stage(stage: str, job: Job, threads: int, log: Path) -> int:
    """The exit status. A failure is described on standard error, in the log and for the CLI."""
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
        with log.open("w", encoding="utf-8") as file, redirect_stdout(file), redirect_stderr(file):
            started = time.monotonic()
            print(f"{time.strftime('%Y-%m-%dT%H:%M:%SZ', time.gmtime())} {stage} of {job.name}")
            module = importlib.import_module(f"ramgt.pipeline.stages.{stage}")
            gc.freeze()
            module.run(job, threads)
            print(f"Done in {time.monotonic() - started:.1f} s.")
    except Exception as error:
        return _fail(error, stage, job, log)
    return 0


def _fail(error: Exception, stage: str, job: Job, log: Path) -> int:
    from ramgt.pipeline.receipts import Failure

    if isinstance(error, InputError):
        # The stages read copies, but the user has to correct the originals.
        failure = Failure.of_bad_input(job.name, error, f"{job.folder('inputs')}/inputs/")
    else:
        failure = Failure(name=job.name, is_bad_input=False, message=_explain(error, stage, log))
    is_expected = isinstance(error, InputError | RunError)
    details = failure.message if is_expected else "".join(traceback.format_exception(error))
    print(f"{job.name}: {failure.message}", file=sys.stderr)
    with suppress(OSError):  # the disk may be full
        failure.write(job.failure)
        with log.open("a", encoding="utf-8", errors="backslashreplace") as file:
            print(details, file=file)
    return 2 if failure.is_bad_input else 1


def _explain(error: Exception, stage: str, log: Path) -> str:
    if isinstance(error, RunError):
        return str(error)
    if isinstance(error, OSError):
        return f"The {stage} stage failed: {error}. Mend that and run the command again."
    return f"The {stage} stage failed unexpectedly: {error!r}. The details are in {log}."


def prepare_process() -> None:
    """Sets this process up to give reproducible bytes. Call it before importing any library."""
    os.environ.update(STAGE_ENVIRONMENT)
    time.tzset()
    locale.setlocale(locale.LC_ALL, "C")
    # Logs are published, so they get no paths of source files.
    warnings.formatwarning = lambda message, category, *_, **__: f"{category.__name__}: {message}\n"
    collect_garbage_seldom()


def run_command(stage: str, job: str, threads: str, log: str, *paths: str) -> int:
    """`run_stage` with its arguments as text, as a rule's command line has them."""
    status = run_stage(
        stage, Job.from_json(job).with_paths(paths), int(threads), Path(log).absolute()
    )
    sys.stderr.flush()
    return status
