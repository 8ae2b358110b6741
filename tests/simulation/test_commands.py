"""`ramgt simulate` and `ramgt plan` as a user runs them."""

import csv
import inspect
import json
import re
import subprocess
import sys
from pathlib import Path

import pikepdf
import pytest

from ramgt.archive.hashing import hash_file
from ramgt.errors import InputError
from ramgt.simulation import characteristics, sampling
from ramgt.simulation.characteristics import simulate
from ramgt.simulation.jobs import Jobs, _code
from ramgt.simulation.output import check_writable
from ramgt.simulation.results import SimulationResults

SCENARIOS = """
title: <b>Trial</b>
runs: 60
scenarios:
  - {name: "=1+1", subjects: 9, pairs: 4, mu: 1, sd_between: 2, sd_within: 2, margin: MARGINS}
"""


def ramgt(*arguments, cwd):
    command = [sys.executable, "-m", "ramgt", *arguments]
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done


def jobs_of(folder, margins):
    source = folder / "my {trial}.yaml"
    source.write_text(SCENARIOS.replace("MARGINS", margins))
    return Jobs({"simulation": str(source), "out": str(folder / "my results")})


def test_simulate_resumes_and_gives_the_numbers_of_a_single_process(tmp_path):
    jobs = jobs_of(tmp_path, "[3, 4, 5]")
    expected = [simulate(scenario) for scenario in jobs.scenarios.values()]
    # As a killed run leaves it: one scenario done, one cut short, one not begun.
    jobs.work.mkdir(parents=True)
    finished, damaged = (jobs.work / f"{key}.json" for key in jobs.keys[:2])
    expected[0].write(finished)
    damaged.write_text("{")

    arguments = "simulate", "my {trial}.yaml", "--out", "my results", "--", "--cores", "2"
    done = ramgt(*arguments, cwd=tmp_path)

    assert "3 of 3 steps" in done.stderr
    assert not finished.with_suffix(".log").exists()
    assert SimulationResults.read(jobs.folder / "simulation.json").outcomes == expected
    assert f"{expected[1].find('likelihood', 'power', 0.05).value:.3f}" in done.stdout
    with (jobs.folder / "simulation.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["value"]) for row in rows] == [m.value for o in expected for m in o.measures]
    assert rows[0]["name"] == "'=1+1"
    with pikepdf.open(jobs.folder / "simulation.pdf") as pdf:
        assert pdf.docinfo.Title == "<b>Trial</b>"

    receipt = jobs.work / jobs.receipt.rpartition("/")[2]
    jobs.forget_what_is_damaged()
    assert receipt.exists()
    (jobs.folder / "simulation.pdf").unlink()
    jobs.forget_what_is_damaged()
    assert not receipt.exists()


def test_a_scenarios_key_covers_all_the_code_that_draws_its_studies():
    folder = Path(sampling.__file__).parent
    for module in (characteristics, sampling):
        imported = re.findall(r"ramgt\.simulation(?:\.| import )(\w+)", inspect.getsource(module))
        assert {hash_file(folder / f"{name}.py") for name in imported} <= set(_code())


def test_editing_a_file_reruns_only_the_scenarios_that_changed(tmp_path):
    before, after = jobs_of(tmp_path, "[3, 4]"), jobs_of(tmp_path, "[5, 3]")
    assert after.keys[1] == before.keys[0]
    assert after.keys[0] not in before.keys
    assert after.receipt != before.receipt


def test_plan_prints_its_document_and_writes_two_pages(tmp_path):
    assumed = ["--mu=0.3", "--sd-between=1.5", "--sd-within=0", "--pairs=1", "--standard=iso-2026"]
    plan = json.loads(ramgt("plan", *assumed, "--json", cwd=tmp_path).stdout)
    assert plan == json.loads((tmp_path / "results/plan/plan.json").read_bytes())
    assert plan["chosen"]["enrolled"] == 480
    assert "16 to 30 pairs a subject, not 1" in plan["notes"][0]
    with pikepdf.open(tmp_path / "results/plan/plan.pdf") as pdf:
        assert len(pdf.pages) == 2
    check_writable(tmp_path / "results/plan", ("plan.json", "plan.pdf"))


def test_a_users_own_file_is_never_replaced(tmp_path):
    (tmp_path / "plan.pdf").write_text("mine")
    with pytest.raises(InputError, match="left as it is"):
        check_writable(tmp_path, ("plan.json", "plan.pdf"))
    with pytest.raises(InputError, match="is a file, not a folder"):
        check_writable(tmp_path / "plan.pdf" / "below", ("plan.json", "plan.pdf"))
