"""Writes the Word file on another core, while this process typesets the PDF."""

import multiprocessing
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def meanwhile(write: Callable[[], None]) -> Iterator[None]:
    """`write` has been done when the block ends, and its errors are raised here."""
    # A fork is safe only on Linux, and only while there is no other thread.
    if sys.platform != "linux" or threading.active_count() > 1:
        yield
        write()
        return
    process = multiprocessing.get_context("fork").Process(target=write)
    process.start()
    try:
        yield
    finally:
        process.join()
    if process.exitcode:
        write()  # again, so that the cause is raised in this process
