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
from ramgt.pipeline.environment import STAGE_ENVIRONMENT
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
    from ramgt.pipeline.outcome import Failure

    details = message = str(error)
    if isinstance(error, InputError):
        # The stages read copies, and the user is to mend the originals.
        details = message = message.replace(f"{job.folder('inputs') / 'inputs'}{os.sep}", "")
    elif isinstance(error, OSError):
        details = "".join(traceback.format_exception(error))
        message = f"The {stage} stage failed: {error}. Mend that and run the command again."
    elif not isinstance(error, RunError):
        details = "".join(traceback.format_exception(error))
        message = f"The {stage} stage failed unexpectedly: {error!r}. The details are in {log}."
    is_bad_input = isinstance(error, InputError)
    print(f"{job.name}: {message}", file=sys.stderr)
    with suppress(OSError):  # the disk may be full
        Failure(name=job.name, is_bad_input=is_bad_input, message=message).write(job.failure)
        with log.open("a", encoding="utf-8", errors="backslashreplace") as file:
            print(details, file=file)
    return 2 if is_bad_input else 1


def prepare_process() -> None:
    """Call it before any library is imported."""
    os.environ.update(STAGE_ENVIRONMENT)
    time.tzset()
    locale.setlocale(locale.LC_ALL, "C")
    # Logs are published, so they get no paths of source files.
    warnings.formatwarning = lambda message, category, *_, **__: f"{category.__name__}: {message}\n"
    # A stage is short, and most of what it allocates is modules that live to its end.
    gc.set_threshold(200_000, 20, 100)


def run_command(stage: str, job: str, threads: str, log: str) -> int:
    """Takes the arguments of a rule's command."""
    status = run_stage(stage, Job.from_json(job), int(threads), Path(log).absolute())
    sys.stderr.flush()
    return status
