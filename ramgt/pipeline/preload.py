"""Loads the libraries once for a local run, while Snakemake is starting.

Imports are a third of a small report's time. So `ramgt report` starts one process that imports
them, and each job runs in a fork of it: still a process of its own, with nothing left from any
other job. A job that cannot reach it, as on a cluster, imports for itself and gives the same bytes.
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

_IMPORTED_ON_FIRST_USE = {
    "figures": ["matplotlib.backends.backend_agg", "matplotlib.backends.backend_svg"],
    "report": ["fontTools.subset", "weasyprint"],
}


@contextmanager
def preloading() -> Iterator[dict[str, str]]:
    """Yields the environment variables that lead the jobs to the process."""
    with ExitStack() as stack:
        variables = {}
        # Elsewhere the system's libraries do not survive a fork.
        if sys.platform == "linux":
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
            stdin=subprocess.PIPE,  # it ends when this closes, however we end
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
    stack.enter_context(process)
    return address


def _serve(listener: socket.socket) -> None:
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
    # When the rule's process is killed its end closes, and SIGIO ends this one and its children.
    os.setpgid(0, 0)
    fcntl.fcntl(connection, fcntl.F_SETOWN, -os.getpid())
    fcntl.fcntl(connection, fcntl.F_SETFL, os.O_ASYNC)
    if select.select([connection], [], [], 0)[0]:  # it has gone already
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
