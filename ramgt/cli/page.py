"""ramgt app"""

import sys
import threading
import webbrowser
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from ramgt.errors import RunError


def page(
    folder: Annotated[
        Path,
        typer.Argument(
            metavar="FOLDER",
            help="The page reads and writes only here. Default: the current folder.",
            show_default=False,
        ),
    ] = Path(),
    port: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, max=65535, help="The port. Default: any free one."),
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Open a page in your browser that leads from the data files to the report."""
    if find_spec("shiny") is None:
        raise RunError(
            "The page needs the extra `app`. In a clone of ramgt, run `make app` or "
            '`pip install ".[app]"`.'
        )
    from ramgt.app.server import serve

    def on_ready(address: str) -> None:
        print(address, flush=True)
        print("The page is at this address until you press Ctrl-C.", file=sys.stderr)
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    serve(folder, port or 0, on_ready)
