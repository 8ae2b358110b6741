"""The same workflow without `ramgt report`: plain, as a module, and through a cluster executor."""

import json
import os
import re
import shutil

from ramgt.archive.hashing import list_files
from ramgt.pipeline.job import STAGES
from ramgt.resources import resource
from tests.pipeline.helpers import (
    SUMMARY,
    copy_of_finished_run,
    deliverables,
    finished_run,
    identities,
    ramgt,
    snakemake,
    write_study,
)


def plain(folder, studies, *arguments):
    (folder / "config").mkdir(exist_ok=True)
    (folder / "config" / "config.yaml").write_text(json.dumps({"studies": studies}))
    return snakemake("--snakefile", resource("Snakefile"), "--cores", 2, *arguments, cwd=folder)


def test_plain_snakemake_publishes_the_same_and_spares_a_foreign_folder(tmp_path):
    folder = copy_of_finished_run(tmp_path)
    results = folder / "results"
    expected = deliverables(results / "summary")
    shutil.rmtree(results / "summary")
    write_study(folder, "thesis", SUMMARY)
    (results / "thesis").mkdir()
    (results / "thesis" / "report.pdf").write_text("years of work")

    done = plain(folder, ["summary.yaml", "thesis.yaml"])
    assert done.returncode == 1 and "thesis failed: " in done.stderr
    assert "results/summary/report.pdf" in done.stdout
    assert deliverables(results / "summary") == expected
    assert (results / "thesis" / "report.pdf").read_text() == "years of work"
    assert "thesis,,,failed: bad input" in (results / "index.csv").read_text()

    before = identities(results / "summary")
    assert plain(folder, ["summary.yaml"]).returncode == 0
    assert "thesis" not in (results / "index.csv").read_text()
    assert "Nothing to be done" in plain(folder, ["summary.yaml"]).stderr
    assert identities(results / "summary") == before


def test_a_pdf_is_a_target_that_follows_its_study_and_survives_a_failure(tmp_path):
    folder = copy_of_finished_run(tmp_path)
    write_study(folder, "other", SUMMARY)
    result, target = folder / "results" / "summary", "results/summary/report.pdf"

    def build(*arguments):
        return plain(folder, ["summary.yaml", "other.yaml"], target, *arguments)

    # Neither a date nor a record of an earlier run tells Snakemake of this change.
    write_study(folder, "summary", SUMMARY + "title: Revised\n")
    os.utime(folder / "summary.yaml", (0, 0))
    before = identities(folder / "results")
    dry = build("-n")
    assert re.findall(r"^(?:local)?rule (\w+):", dry.stdout, re.MULTILINE) == ["report", "publish"]
    assert identities(folder / "results") == before

    done = build()
    assert done.returncode == 0, done.stderr
    assert "Revised" in (result / "report.html").read_text()
    assert not (folder / "results" / "other").exists()

    good = deliverables(result)
    write_study(folder, "summary", "data: typo.csv\n")
    failed = build()
    assert failed.returncode == 1 and "input: typo.csv" in failed.stderr
    assert deliverables(result) == good


def test_as_a_module_with_its_jobs_submitted_to_a_cluster(tmp_path):
    write_study(tmp_path, "summary", SUMMARY)
    (tmp_path / "Snakefile").write_text(
        f"module ramgt:\n"
        f"    snakefile: {str(resource('Snakefile'))!r}\n"
        f"    config: {{'studies': ['summary.yaml'], 'out': 'reports'}}\n"
        f"use rule * from ramgt as ramgt_*\n"
        f"rule deliver:\n"
        f"    input: 'reports/summary/report.pdf'\n"
        f"    output: 'delivered.pdf'\n"
        f"    localrule: True\n"
        f"    shell: 'cp reports/summary/report.pdf {{output}}'\n"
    )
    (tmp_path / "submit.sh").write_text(
        'echo "$1 $2 $3" >> submitted\nsh "$4" >> jobs.log 2>&1\necho $$\n'
    )
    submit = "sh submit.sh {rule} {resources.mem_mb} {resources.runtime}"
    done = snakemake(
        *("deliver", "--executor", "cluster-generic", "--jobs", 1),
        *("--cluster-generic-submit-cmd", submit, "--seconds-between-status-checks", 1),
        cwd=tmp_path,
    )
    assert done.returncode == 0, done.stderr
    submitted = [line.split() for line in (tmp_path / "submitted").read_text().splitlines()]
    assert [rule for rule, _, _ in submitted] == [f"ramgt_{stage}" for stage in STAGES]
    assert all(int(memory) >= 1000 and int(minutes) >= 10 for _, memory, minutes in submitted)
    expected = finished_run()[0] / "results" / "summary"
    assert deliverables(tmp_path / "reports" / "summary") == deliverables(expected)
    assert (tmp_path / "delivered.pdf").read_bytes() == (expected / "report.pdf").read_bytes()


def test_snakemakes_own_report_shows_each_figure_with_its_caption(tmp_path):
    folder = copy_of_finished_run(tmp_path)
    done = ramgt("report", "summary.yaml", "--", "--report", "workflow.html", cwd=folder)
    assert done.returncode == 0, done.stderr
    page = (folder / "workflow.html").read_text()
    figures = folder / "results" / "summary" / "figures"
    catalogue = json.loads((figures / "figures.json").read_text())["figures"]
    assert len(catalogue) == sum(name.endswith(".png") for name in list_files(figures)) > 0
    for figure in catalogue:
        assert f"{figure['name']}.png" in page
        assert f'"caption": "<p>{figure["title"][:8]}' in page


def test_the_linter_asks_for_conda_and_nothing_else(tmp_path):
    write_study(tmp_path, "summary", SUMMARY)
    config = ("--config", "studies=summary.yaml", "simulation=example")
    done = snakemake("--snakefile", resource("Snakefile"), "--lint", *config, cwd=tmp_path)
    findings = set(re.findall(r"^ +\* (.*):$", done.stderr, re.MULTILINE))
    assert findings == {"Specify a conda environment or container for each rule."}
    assert not (tmp_path / "results").exists()
