"""The fork server: imports the libraries once for a local run, while Snakemake is starting.

Each Snakemake job is a new Python process, and would spend much of its time on imports. So a run
starts one server that imports everything. A job sends it its command line (handover.py), and the
server forks a child that runs the stage. A job that cannot reach the server, as on a cluster, runs
the stage itself and gives the same bytes. RAMGT_FORK_SERVER=0 turns the server off.
"""

import fcntl
import gc
import importlib
import json
import os
import select
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ramgt.pipeline import worker
from ramgt.pipeline.code import module_names
from ramgt.pipeline.handover import SOCKET_VARIABLE
from ramgt.pipeline.job import STAGES

SWITCH = "RAMGT_FORK_SERVER"

_IMPORTED_ON_FIRST_USE = {
    "figures": ["matplotlib.backends.backend_agg", "matplotlib.backends.backend_svg"],
    "report": ["fontTools.subset", "weasyprint"],
}


@contextmanager
def preloading() -> Iterator[dict[str, str]]:
    """Runs the server, and yields the environment variable that gives jobs its address."""
    with ExitStack() as stack:
        variables = {}
        is_off = os.environ.get(SWITCH, "").casefold() in ("0", "off", "no", "false")
        # On macOS the system's libraries do not survive a fork.
        if sys.platform == "linux" and not is_off:
            with suppress(OSError):  # such as a temporary folder whose path is too long
                variables[SOCKET_VARIABLE] = _start(stack)
        yield variables


def _start(stack: ExitStack) -> str:
    # Only this user can enter the folder, and so reach the socket.
    address = str(Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="ramgt-")), "jobs"))
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(address)
        listener.listen(socket.SOMAXCONN)
        process = subprocess.Popen(
            [sys.executable, "-P", "-X", "utf8", "-m", __name__, str(listener.fileno())],
            env={**os.environ, "PYTHONHASHSEED": "0"},
            pass_fds=[listener.fileno()],
            stdin=subprocess.PIPE,  # the server ends when this closes, even if we are killed
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
    stack.enter_context(process)
    return address


def _serve(listener: socket.socket) -> None:
    """Imports one module at a time, so that a job never waits for those that it does not need."""
    worker.prepare_process()
    modules = dict.fromkeys(
        module
        for stage in (*STAGES, "publish")
        for module in (*module_names(stage), *_IMPORTED_ON_FIRST_USE.get(stage, []))
    )
    waiting = list(reversed(modules))
    while True:
        ready, _, _ = select.select([sys.stdin, listener], [], [], 0 if waiting else None)
        if sys.stdin in ready:
            break
        if ready:
            _fork_a_job(listener)
            _reap(os.WNOHANG)
        else:
            with suppress(Exception):  # the stage meets the same failure, and reports it
                importlib.import_module(waiting.pop())
    listener.close()
    _reap(0)


def _fork_a_job(listener: socket.socket) -> None:
    connection, _ = listener.accept()
    gc.freeze()
    with connection:
        if os.fork() == 0:
            try:
                listener.close()
                connection.sendall(bytes([_run_job(connection)]))
            finally:
                os._exit(0)


def _run_job(connection: socket.socket) -> int:
    _, [errors], _, _ = socket.recv_fds(connection, 1, 1)
    with connection.makefile("rb") as stream:
        request = json.loads(stream.readline())
    os.dup2(errors, sys.stderr.fileno())
    os.chdir(request["folder"])
    # If the job's own process is killed, the connection closes. The kernel then sends SIGIO to
    # this process group, which ends the stage and any workers that it has started.
    os.setpgid(0, 0)
    fcntl.fcntl(connection, fcntl.F_SETOWN, -os.getpid())
    fcntl.fcntl(connection, fcntl.F_SETFL, os.O_ASYNC)
    if select.select([connection], [], [], 0)[0]:  # closed before the signal was set up
        return 1
    os.register_at_fork(after_in_child=connection.close)
    return worker.run_command(*request["arguments"])


def _reap(options: int) -> None:
    with suppress(ChildProcessError):
        while os.waitpid(-1, options)[0]:
            pass


if __name__ == "__main__":
    _serve(socket.socket(fileno=int(sys.argv[1])))
    os._exit(0)
