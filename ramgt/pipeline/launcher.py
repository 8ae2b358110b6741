"""Starts Snakemake on the shipped workflow, away from the user's current folder."""

import errno
import json
import os
import re
import signal
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from ramgt.pipeline.lock import work_area
from ramgt.resources import resource

LOCK_HELD = "RAMGT_LOCK_HELD"
"""Names the work area whose lock the Snakemake process has inherited."""

# The same as profiles/default, which serves a plain `snakemake` in a clone.
FLAGS = ("--nolock", "--rerun-incomplete", "--keep-going", "--scheduler", "greedy")

_SETS_CORES = re.compile(r"--(cores|jobs|profile|executor)(=|$)|-[cje]")
_MAY_SUBMIT = re.compile(r"--(profile|executor)(=|$)|-e")
_ONLY_INFORMS = re.compile(
    r"--(dry-?run|report|dag|d3dag|rulegraph|filegraph|summary|detailed-summary|lint|list[\w-]*"
    r"|help|version)(=|$)|-[prkF]*[nSDlhv][prkF]*$"
)
_STEPS_DONE = re.compile(r"(\d+) of (\d+) steps")
_STEPS_PLANNED = re.compile(r"total\s+(\d+)\s*$")


@dataclass(frozen=True)
class Exit:
    status: int
    last_lines: str
    """The end of what Snakemake said, for a failure that no stage has explained."""
    log: Path


def only_informs(arguments: Sequence[str]) -> bool:
    """Whether these Snakemake arguments ask for its output (a dry run, a graph) and not a run."""
    return any(_ONLY_INFORMS.match(argument) for argument in arguments)


def runs_jobs_here(arguments: Sequence[str]) -> bool:
    """False when these arguments may send the jobs to a cluster, or run none."""
    return not only_informs(arguments) and not any(map(_MAY_SUBMIT.match, arguments))


def run_snakemake(
    target: str,
    config: Mapping[str, Any],
    *,
    out: Path,
    lock: IO[bytes],
    arguments: Sequence[str] = (),
    on_progress: Callable[[int, int], None] = lambda done, total: None,
    variables: Mapping[str, str] | None = None,
) -> Exit:
    """Build the rule `target`. Snakemake runs in the work area of `out`: give absolute paths.

    `lock` comes from `lock_results(out)`. Snakemake inherits it, so that it stays held for as
    long as either process lives. `on_progress` gets the jobs done and the jobs in all.
    `variables` are added to the environment.
    """
    work = work_area(out).resolve()
    log = work / "snakemake.log"
    (work / "config.json").write_bytes(json.dumps(config, indent=1).encode())
    command = [sys.executable, "-P", "-m", "snakemake", target, *FLAGS]
    command += ["--snakefile", str(resource("Snakefile")), "--directory", str(work)]
    command += ["--configfile", str(work / "config.json"), "--workflow-profile", "none"]
    if not any(_SETS_CORES.match(argument) for argument in arguments):
        command += ["--cores", "all"]
    command += _with_absolute_report(arguments)
    environment = {**os.environ, LOCK_HELD: str(work), "PYTHONIOENCODING": "utf-8:replace"}
    environment |= variables or {}
    if only_informs(arguments):
        status = subprocess.call(command, env=environment, pass_fds=[lock.fileno()])
        return Exit(status, "", log)

    lines: deque[str] = deque(maxlen=100_000)
    with subprocess.Popen(
        command,
        env=environment,
        pass_fds=[lock.fileno()],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        assert process.stdout is not None
        previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            _follow(process.stdout, lines, on_progress)
        except KeyboardInterrupt:
            _stop(process, lines)
            raise
        finally:
            signal.signal(signal.SIGTERM, previous)
            with suppress(OSError):  # the disk may be full
                log.write_bytes("".join(lines).encode())
    return Exit(process.returncode, _ending(list(lines)), log)


def _ending(lines: list[str]) -> str:
    if any(os.strerror(errno.ENOSPC) in line for line in lines):
        return f"{os.strerror(errno.ENOSPC)}."  # the rest is its failure to log just that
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
