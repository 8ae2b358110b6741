"""Starts the page's server, on loopback only."""

import os
import secrets
import signal
import socket
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import uvicorn
from starlette.routing import Mount, Router

from ramgt.app.background import Background
from ramgt.app.folder import Folder
from ramgt.app.guard import Guard
from ramgt.app.history import History
from ramgt.app.page import Page
from ramgt.app.session import action_route, shiny_app
from ramgt.app.transfers import Transfers
from ramgt.archive.manifest import find_manifest
from ramgt.errors import InputError


def serve(path: Path, port: int, on_ready: Callable[[str], object]) -> None:
    """Serves until it is interrupted. `on_ready` gets the address. Port 0 picks a free one."""
    root = _prepared(path)
    with _listener(port) as listener, _scratch_in(root) as scratch:
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        # Verifying copies a study's data, so temporary files stay in the folder as well.
        tempfile.tempdir = os.environ["TMPDIR"] = scratch
        folder, background = Folder(root, Path(scratch)), Background()
        token, port = secrets.token_urlsafe(24), listener.getsockname()[1]
        blank = Page(folder, background, History(folder))
        routes = [*Transfers(blank).routes, action_route(blank), Mount("/", shiny_app(blank))]
        config = uvicorn.Config(
            Guard(Router([Mount(f"/{token}", routes=routes)]), token, port),
            log_level="warning",
            lifespan="off",
            proxy_headers=False,
            timeout_graceful_shutdown=2,
        )
        try:
            with suppress(KeyboardInterrupt):
                on_ready(f"http://127.0.0.1:{port}/{token}/")
                uvicorn.Server(config).run(sockets=[listener])
        finally:
            background.stop()


def _prepared(path: Path) -> Path:
    root = path.resolve()
    if result := next(filter(find_manifest, (root, *root.parents)), None):
        raise InputError(
            f"{result} is a result folder, and the page would add files to it. "
            f"Start on the folder that holds it: ramgt app {result.parent}"
        )
    try:
        root.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path} cannot be the page's folder: {error.strerror}.") from None
    return root


def _scratch_in(root: Path) -> "tempfile.TemporaryDirectory[str]":
    try:
        return tempfile.TemporaryDirectory(prefix=".ramgt-", dir=root, ignore_cleanup_errors=True)
    except OSError as error:
        raise InputError(f"Cannot write in {root}: {error.strerror}. Name another.") from None


def _listener(port: int) -> socket.socket:
    try:
        return socket.create_server(("127.0.0.1", port))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise InputError(f"Cannot use port {port}: {cause}. Leave --port out.") from None
