"""Stages read a copy of the inputs, so that a file edited during a run cannot reach a report."""

from pathlib import Path

from ramgt.archive.folders import RECORD, building
from ramgt.archive.hashing import hash_values
from ramgt.archive.inputs import Inputs, gather, load_copy
from ramgt.archive.record import under_record
from ramgt.errors import RunError
from ramgt.pipeline.job import Job
from ramgt.study.model import Study
from ramgt.study.stored import Stored


def inputs_key(inputs: Inputs) -> str:
    return hash_values(inputs.hashes, inputs.data_hashes())[:16]


def copied_inputs(job: Job) -> Path:
    """The folder of the copies. The first stage that needs them makes them."""
    copies = job.folder("inputs") / "inputs"
    if not copies.is_dir():
        inputs = gather(Path(job.source), job.overrides)
        if inputs_key(inputs) != job.keys["inputs"]:
            raise RunError(f"The files of {job.name} changed during the run. Run it again.")
        with building(job.folder("inputs")) as folder:
            (folder / "inputs").mkdir()
            inputs.copy_to(folder / "inputs")
            store_record(inputs.study.stored, folder)
    return copies


def store_record(stored: Stored | None, folder: Path) -> None:
    if stored is not None:
        stored.write(folder / RECORD)


def copied_study(job: Job) -> Study:
    copies = copied_inputs(job)
    record = copies.with_name(RECORD)
    stored = Stored.read(record) if record.is_file() else None
    return under_record(load_copy(copies, job.name, {}), stored)
