"""Pairs -> summary.json."""

from ramgt.analysis.summary import summarise
from ramgt.archive.folders import building
from ramgt.intake import load_intake
from ramgt.pipeline.job import Job
from ramgt.pipeline.snapshot import copied_study


def run(job: Job, threads: int) -> None:
    summary = summarise(copied_study(job), load_intake(job.file("pairs").parent))
    output = job.output("summary")
    with building(output.parent) as folder:
        summary.write(folder / output.name)
