"""Starts Snakemake on the shipped workflow, away from the user's current folder."""

import errno
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import threading
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from ramgt.pipeline.lock import WORK_AREA, work_area
from ramgt.pipeline.options import needs_cores, only_informs, runs_jobs_here
from ramgt.resources import resource

LOCK_HELD = "RAMGT_LOCK_HELD"
"""Names the work area whose lock the Snakemake process has inherited."""

# The same as profiles/default, which serves a plain `snakemake` in a clone.
FLAGS = ("--nolock", "--rerun-incomplete", "--keep-going", "--scheduler", "greedy")

_STEPS_DONE = re.compile(r"(\d+) of (\d+) steps")
_STEPS_PLANNED = re.compile(r"total\s+(\d+)\s*$")


@dataclass(frozen=True)
class Exit:
    status: int
    last_lines: str
    """The end of what Snakemake said, for a failure that no stage has explained."""
    log: Path


def run_snakemake(
    target: str,
    config: Mapping[str, Any],
    *,
    out: Path,
    lock: IO[bytes],
    arguments: Sequence[str] = (),
    on_progress: Callable[[int, int], None] = lambda done, total: None,
    variables: Mapping[str, str] | None = None,
    cancel: threading.Event | None = None,
) -> Exit:
    """Build the rule `target`. Snakemake runs in the work area of `out`: give absolute paths.

    `lock` comes from `lock_results(out)`. Snakemake inherits it, so that it stays held for as
    long as either process lives. `on_progress` gets the jobs done and the jobs in all.
    `variables` are added to the environment. Setting `cancel` kills the run.
    """
    if only_informs(arguments):
        return ask_snakemake(target, config, out, arguments)
    work = work_area(out).resolve()
    log = work / "snakemake.log"
    lines: deque[str] = deque(maxlen=100_000)
    with subprocess.Popen(
        _command(target, config, work / "config.json", work, arguments),
        env=_environment(work) | dict(variables or {}),
        pass_fds=[lock.fileno()],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        process_group=None if cancel is None else 0,
    ) as process:
        assert process.stdout is not None
        if cancel is not None:
            threading.Thread(target=_kill_when_set, args=(process, cancel), daemon=True).start()
        try:
            with _sigterm_as_interrupt():
                _follow(process.stdout, lines, on_progress)
        except BaseException:  # Ctrl-C, or an error in `on_progress`
            _stop(process, lines)
            raise
        finally:
            with suppress(OSError):  # the disk may be full
                log.write_bytes("".join(lines).encode())
    return Exit(process.returncode, _ending(list(lines)), log)


def ask_snakemake(
    target: str, config: Mapping[str, Any], out: Path, arguments: Sequence[str]
) -> Exit:
    """A dry run, a graph or the like, printed by Snakemake itself. Takes no lock."""
    work = (out / WORK_AREA).resolve()
    with tempfile.TemporaryDirectory(prefix="ramgt-") as scratch:
        directory = work if work.is_dir() else Path(scratch)
        command = _command(target, config, Path(scratch, "config.json"), directory, arguments)
        return Exit(subprocess.call(command, env=_environment(work)), "", work / "snakemake.log")


def _command(
    target: str,
    config: Mapping[str, Any],
    config_file: Path,
    directory: Path,
    arguments: Sequence[str],
) -> list[str]:
    """Writes `config` to `config_file`, and returns the command that reads it there."""
    config_file.write_bytes(json.dumps(config, indent=1).encode())
    command = [sys.executable, "-P", "-m", "snakemake", target, *FLAGS]
    command += ["--snakefile", str(resource("Snakefile")), "--directory", str(directory)]
    command += ["--configfile", str(config_file), "--workflow-profile", "none"]
    if needs_cores(arguments):
        command += ["--cores", "all"]
    if len(config.get("studies", ())) == 1 and runs_jobs_here(arguments):
        # Snakemake waits out the span of its limit before it ends. One study needs no limit.
        command += ["--max-jobs-per-timespan", "100/0s"]
    return command + _with_absolute_report(arguments)


def _environment(work: Path) -> dict[str, str]:
    # A profile that someone set for their other workflows could send these jobs to a cluster.
    inherited = {name: text for name, text in os.environ.items() if name != "SNAKEMAKE_PROFILE"}
    return inherited | {LOCK_HELD: str(work), "PYTHONIOENCODING": "utf-8:replace"}


@contextmanager
def _sigterm_as_interrupt() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():  # no other may set a handler
        yield
        return
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)


def _kill_when_set(process: "subprocess.Popen[str]", cancel: threading.Event) -> None:
    """Killing is safe: a stage's folder and the result folder each appear whole or not at all."""
    while process.poll() is None:
        if cancel.wait(0.1):
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            return


def _ending(lines: list[str]) -> str:
    if any(os.strerror(errno.ENOSPC) in line for line in lines):
        return f"{os.strerror(errno.ENOSPC)}."  # the rest only says that logging failed too
    return "\n".join(line.rstrip()[:300] for line in lines[-15:]).strip()


def _follow(output: IO[str], lines: deque[str], on_progress: Callable[[int, int], None]) -> None:
    for line in output:
        lines.append(line)
        if match := _STEPS_DONE.match(line):
            on_progress(int(match[1]), int(match[2]))
        elif match := _STEPS_PLANNED.match(line):
            on_progress(0, int(match[1]))


def _stop(process: "subprocess.Popen[str]", lines: deque[str]) -> None:
    """Let Snakemake cancel its jobs, which may be on a cluster."""
    try:
        # Ctrl-C has reached it too, and a second signal would cut its cleaning up short.
        rest, _ = process.communicate(timeout=2)
    except subprocess.TimeoutExpired:
        process.send_signal(signal.SIGINT)
        rest, _ = process.communicate()
    lines.append(rest)


def _with_absolute_report(arguments: Sequence[str]) -> list[str]:
    """Snakemake would otherwise write its own HTML report in the hidden work area."""
    result = [part for a in arguments for part in (a.split("=", 1) if "--report=" in a else [a])]
    if "--report" in result:
        at = result.index("--report") + 1
        if at == len(result) or result[at].startswith("-"):
            result.insert(at, "report.html")
        result[at] = str(Path(result[at]).absolute())
    return result
