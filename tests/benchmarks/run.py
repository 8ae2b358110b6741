"""Runs every benchmark, or those named: python -m tests.benchmarks.run [stats] ... [--whole]"""

import importlib
import sys
from pathlib import Path

from tests.benchmarks.timing import import_floor, show

if __name__ == "__main__":
    found = sorted(
        path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")
    )
    show("One import floor", import_floor(), "s")
    for name in [name for name in sys.argv[1:] if not name.startswith("--")] or found:
        print(f"\n{name}", flush=True)
        importlib.import_module(f"tests.benchmarks.bench_{name}").run()
