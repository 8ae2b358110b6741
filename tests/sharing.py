"""Processes with the libraries loaded, which the tests share in place of loading them each time."""

import atexit
import functools
import multiprocessing
import os
import runpy
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from multiprocessing import forkserver
from pathlib import Path
from unittest import mock

from ramgt.pipeline.code import module_names
from ramgt.pipeline.environment import STAGE_ENVIRONMENT
from ramgt.pipeline.job import STAGES
from ramgt.pipeline.preload import SWITCH, preloading

_EXAMINATION = [sys.executable, "-P", "-m", "ramgt.audit.examination"]
_run = subprocess.run


@functools.cache
def shared_server():
    """The variables that send a run's jobs to one fork server, in place of its own."""
    stack = ExitStack()
    atexit.register(stack.close)
    with mock.patch.dict(os.environ, {SWITCH: "1"}):
        return stack.enter_context(preloading()) | {SWITCH: "0"}


def run_or_fork(arguments, *others, **options):
    """`subprocess.run`, but the process that `verify` starts is forked from a ready one.

    A command such as `ramgt verify` still starts that process afresh.
    """
    is_examination = isinstance(arguments, list) and arguments[:4] == _EXAMINATION
    if not is_examination or sys.platform != "linux" or options.get("cwd"):
        return _run(arguments, *others, **options)
    with tempfile.NamedTemporaryFile() as errors:
        given = list(map(str, arguments[3:])), options["env"], errors.name
        process = _ready_processes().Process(target=_run_module, args=given)
        process.start()
        process.join()
        return subprocess.CompletedProcess(arguments, process.exitcode, b"", errors.read())


@functools.cache
def _ready_processes():
    context = multiprocessing.get_context("forkserver")
    stages = [name for stage in STAGES for name in module_names(stage)]
    context.set_forkserver_preload([__name__, *stages, "weasyprint", "pypdfium2", "pytest"])
    with mock.patch.dict(os.environ, STAGE_ENVIRONMENT, PYTHONPATH=str(Path(__file__).parents[1])):
        forkserver.ensure_running()
    return context


def _run_module(command, environment, errors):
    os.environ.clear()
    os.environ.update(environment)
    tempfile.tempdir = None
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.dup2(os.open(errors, os.O_WRONLY), 2)
    sys.argv = command
    runpy.run_module(command[0], run_name="__main__")
