"""Pairs -> summary.json."""

from ramgt.analysis.summary import summarise
from ramgt.archive.folders import building
from ramgt.intake import load_intake
from ramgt.pipeline.job import Job
from ramgt.pipeline.snapshot import copied_study


def run(job: Job, threads: int) -> None:
    summary = summarise(copied_study(job), load_intake(job.folder("ingest")))
    with building(job.folder("summarise")) as folder:
        summary.write(folder / "summary.json")
