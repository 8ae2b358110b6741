"""A stage reads and writes the files that its rule's command names."""

import re
import shutil

import pytest

from ramgt.errors import RunError
from ramgt.pipeline.job import STAGES
from ramgt.pipeline.stage_keys import plan_study
from ramgt.resources import resource
from tests.pipeline.helpers import run_stage, write_study


@pytest.mark.parametrize("stage", [*STAGES, "publish"])
def test_each_command_names_its_input_and_output(stage):
    rule = resource("workflow", "rules", f"{stage}.smk").read_text().split("\n\n\n")[0]
    assert set(re.findall(r"\w+=\{(input|output)", rule.split("shell:")[1])) == {"input", "output"}


def test_the_named_files_are_used_and_no_foreign_folder_is_replaced(tmp_path):
    job = plan_study(write_study(tmp_path), {}, tmp_path / "results")
    moved = shutil.copytree(tmp_path, tmp_path.with_name(f"{tmp_path.name}=moved"))
    (tmp_path / "raw.yaml").unlink()
    pairs, summary = f"pairs={job.work}/a/pairs.csv", job.work / "b" / "sums.json"
    run_stage(job.with_paths([f"study={moved / 'raw.yaml'}", pairs]), "ingest")
    run_stage(job.with_paths(["study=", pairs, f"summary={summary}"]), "summarise")
    assert summary.is_file()
    assert not job.folder("ingest").exists() and not job.folder("summarise").exists()

    with pytest.raises(RunError, match="outside"):
        run_stage(job.with_paths([pairs, f"summary={moved / 'sums.json'}"]), "summarise")
    assert (moved / "raw.yaml").is_file()
