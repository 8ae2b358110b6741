"""Measuring tools for the benchmarks, which report ratios taken within one run."""

import functools
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass

FLOOR_IMPORTS = "import snakemake.api, pandas, scipy.stats, matplotlib.figure, weasyprint"


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    peak_megabytes: float
    """Of the largest single process."""


def timed_command(arguments, cwd=None):
    """Runs a command, which must succeed, and returns what it cost."""
    with tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen(
            [str(argument) for argument in arguments],
            cwd=cwd,
            stdout=subprocess.DEVNULL,
            stderr=errors,
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            errors.seek(0)
            raise RuntimeError(f"{arguments} failed:\n{errors.read().decode(errors='replace')}")
    per_megabyte = 1e6 if sys.platform == "darwin" else 1e3
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / per_megabyte)


@functools.cache
def import_floor():
    """Seconds to import the libraries that any report needs: the median of three."""
    command = [sys.executable, "-c", FLOOR_IMPORTS]
    return statistics.median(timed_command(command).seconds for _ in range(3))


def show(what, value, unit, *, at_most=None, at_least=None):
    """Prints one measured figure beside its target."""
    line = f"{what:<62}{value:>10,.2f} {unit}"
    if at_most is not None:
        line += f"  (target: at most {at_most:,}; {'met' if value <= at_most else 'MISSED'})"
    if at_least is not None:
        line += f"  (target: at least {at_least:,}; {'met' if value >= at_least else 'MISSED'})"
    print(line, flush=True)
