"""Files -> pairs.csv and intake.json."""

from ramgt.archive.folders import building
from ramgt.intake import read_intake, write_intake
from ramgt.pipeline.job import Job
from ramgt.pipeline.snapshot import copied_study


def run(job: Job, threads: int) -> None:
    intake = read_intake(copied_study(job))
    with building(job.output("pairs").parent) as folder:
        write_intake(intake, folder)
    for file in intake.record.files:
        print(f"Read {file.rows_read} rows of {file.name}.")
