"""Pairs and summary -> results.json."""

from ramgt.analysis import analyse
from ramgt.analysis.summary import StudySummary
from ramgt.archive.folders import building
from ramgt.intake import load_intake
from ramgt.pipeline.job import Job
from ramgt.pipeline.snapshot import copied_study


def run(job: Job, threads: int) -> None:
    summary = StudySummary.read(job.file("summary"))
    results = analyse(copied_study(job), load_intake(job.file("pairs").parent), summary)
    output = job.output("results")
    with building(output.parent) as folder:
        results.write(folder / output.name)
    for warning in results.warnings:
        print(f"Warning ({warning.code}): {warning.message}")
