"""The cost of a report of the FDA draft's size, and of ten times the pairs."""

import dataclasses
import runpy
import shutil
import sys
import tempfile
from pathlib import Path

import pypdfium2

from ramgt.resources import resource
from tests.benchmarks.timing import import_floor, show, timed_command

EXAMPLES = resource("config", "examples")
NAME = "synthetic-pivotal"


def cold_report(folder, **changes):
    """What the example costs with its recipe changed, and the PDF's megabytes."""
    generator = runpy.run_path(str(EXAMPLES / "generate.py"))
    folder.mkdir()
    recipe = dataclasses.replace(generator["RECIPES"][NAME], **changes)
    generator["write_study"](recipe, folder / f"{NAME}.csv")
    shutil.copy(EXAMPLES / f"{NAME}-events.csv", folder)
    study = shutil.copy(EXAMPLES / f"{NAME}.yaml", folder)
    cost = timed_command([sys.executable, "-m", "ramgt", "report", study], cwd=folder)
    return cost, (folder / "results" / NAME / "report.pdf").stat().st_size / 1e6


def pages_of_body(pdf):
    """Those before the first appendix."""
    starts = {b.get_title(): b.get_dest().get_index() for b in pypdfium2.PdfDocument(pdf).get_toc()}
    return starts["A Supporting statistics"]


def run():
    floor = import_floor()
    with tempfile.TemporaryDirectory() as name:
        cost, size = cold_report(Path(name) / "as-shipped")
        what = "Report of 150 subjects and 3,150 pairs"
        show(what, cost.seconds / floor, "floors", at_most=3)
        show(f"{what}, memory", cost.peak_megabytes, "MB", at_most=1000)
        show(f"{what}, PDF", size, "MB", at_most=10)
        pdf = Path(name, "as-shipped", "results", NAME, "report.pdf")
        show(f"{what}, body", pages_of_body(pdf), "pages", at_most=12)
        for what, changes in {
            "Ten times the pairs, from ten times the subjects": {"subjects": 1500},
            "Ten times the pairs, from the same subjects": {"pairs": 210},
        }.items():
            larger, _ = cold_report(Path(name) / next(iter(changes)), **changes)
            show(what, larger.seconds / cost.seconds, "times", at_most=10)
        longest, _ = cold_report(Path(name) / "longest", pairs=99)
        show("The longest printed listing, 14,850 pairs", longest.seconds / cost.seconds, "times")


if __name__ == "__main__":
    run()
