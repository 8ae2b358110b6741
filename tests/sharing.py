"""Processes with the libraries loaded, which the tests share in place of loading them each time."""

import atexit
import functools
import gc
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

    A command in a new process, such as `ramgt qualify`, still starts it afresh.
    """
    is_examination = isinstance(arguments, list) and arguments[:4] == _EXAMINATION
    if not is_examination or options.get("cwd"):
        return _run(arguments, *others, **options)
    return run_module(*arguments[3:], env=options["env"])


def run_module(*command, cwd=None, env):
    """`python -m MODULE ...` with its output captured as bytes, where it can in a ready process."""
    command = list(map(str, command))
    if sys.platform != "linux":  # elsewhere the system's libraries do not survive a fork
        return _run([sys.executable, "-P", "-m", *command], cwd=cwd, env=env, capture_output=True)
    with tempfile.NamedTemporaryFile() as output, tempfile.NamedTemporaryFile() as errors:
        given = command, cwd or Path.cwd(), dict(env), output.name, errors.name
        process = _ready_processes().Process(target=_as_main, args=given)
        process.start()
        process.join(600)
        process.kill()
        return subprocess.CompletedProcess(command, process.exitcode, output.read(), errors.read())


@functools.cache
def _ready_processes():
    context = multiprocessing.get_context("forkserver")
    stages = [name for stage in STAGES for name in module_names(stage)]
    libraries = ["weasyprint", "pypdfium2", "snakemake.cli", "snakemake.workflow", "pytest"]
    context.set_forkserver_preload([__name__, *stages, "ramgt.cli.app", *libraries])
    with mock.patch.dict(os.environ, STAGE_ENVIRONMENT, PYTHONPATH=str(Path(__file__).parents[1])):
        forkserver.ensure_running()
    return context


def _as_main(command, folder, environment, output, errors):
    gc.freeze()
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    tempfile.tempdir = None
    for number, file in (1, output), (2, errors):
        os.dup2(os.open(file, os.O_WRONLY), number)
    sys.argv = command
    runpy.run_module(command[0], run_name="__main__")
