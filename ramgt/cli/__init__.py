"""The command line: parses, calls, prints."""

import io
import os
import sys

from ramgt.errors import InputError, RunError
from ramgt.pipeline.environment import ONE_THREAD, collect_garbage_seldom


def main() -> None:
    """Exit status: 0 when the work was done, 2 for bad input, 1 when a check or the run fails."""
    os.environ.update(ONE_THREAD)  # before NumPy is imported
    if sys.argv[1:2] != ["app"]:  # which may run for days
        collect_garbage_seldom()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")

    from ramgt.cli.app import app

    try:
        app(prog_name="ramgt")
    except (InputError, RunError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
