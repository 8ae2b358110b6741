"""`python -m snakemake`, without the second that it idles at its end."""

import runpy
import threading

from ramgt.pipeline.environment import collect_garbage_seldom


def main() -> None:
    collect_garbage_seldom()
    try:
        runpy.run_module("snakemake", run_name="__main__", alter_sys=True)
    finally:
        # Its scheduler leaves timers running, and Python would wait for them.
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):
                thread.cancel()


if __name__ == "__main__":
    main()
