"""Real runs of `ramgt report`."""

import csv
import json
import os
import re
import shutil
from pathlib import Path
from urllib.parse import unquote

import pikepdf

from ramgt.archive.hashing import list_files
from ramgt.pipeline.job import STAGES
from ramgt.resources import resource
from tests.pipeline.helpers import (
    AWKWARD_NAME,
    SUMMARY,
    assert_verifies,
    copy_of_finished_run,
    deliverables,
    finished_run,
    identities,
    ramgt,
    readings,
    write_study,
)


def rules_run(folder):
    log = (folder / "results" / ".ramgt" / "snakemake.log").read_text()
    return [
        rule for rule in re.findall(r"Finished jobid: \d+ \(Rule: (\w+)\)", log) if rule in STAGES
    ]


def test_bad_studies_do_not_stop_the_good_and_the_ending_says_which():
    folder, done = finished_run()
    assert done.returncode == 2, done.stderr
    assert done.stdout.casefold().count("equivalence shown") == 2
    assert done.stdout.count("Synthetic data") == 2
    assert f"results/{AWKWARD_NAME}/report.pdf" in done.stdout
    assert "2 of 4 studies failed: misspelt, typo" in done.stderr
    assert "margin" in done.stderr and "9o" in done.stderr and "steps" in done.stderr
    assert not re.search(r"Traceback|jobid|\.ramgt", done.stdout + done.stderr)
    assert {path.name for path in (folder / "results").iterdir()} == {
        *(".ramgt", "index.html", "index.csv"),
        *(AWKWARD_NAME, "summary"),
    }
    assert [path.name for path in folder.iterdir() if path.is_dir()] == ["results"]


def test_the_result_folder_is_whole_and_verifies():
    result = finished_run()[0] / "results" / AWKWARD_NAME
    assert {path.name for path in result.iterdir()} == {
        *("report.pdf", "report.html", "results.json", "summary.json", "pairs.csv", "intake.json"),
        *("report.docx", "manifest.json", "figures", "tables", "inputs", "logs"),
    }
    assert list_files(result / "logs") == sorted(f"{stage}.log" for stage in STAGES)
    assert_verifies(result)
    manifest = json.loads((result / "manifest.json").read_text())
    report = (result / "report.html").read_text()
    assert all(sha256 in report for sha256 in manifest["inputs"].values())
    assert manifest["versions"]["numpy"] in report


def test_no_file_tells_where_it_was_made():
    folder = finished_run()[0]
    places = [str(path).encode() for path in (folder.parent, resource(), Path.home() / "x")]
    places[-1] = places[-1].removesuffix(b"x")
    results = folder / "results"
    for name in (name for name in list_files(results) if not name.startswith(".ramgt")):
        content = (results / name).read_bytes()
        if name.endswith(".pdf"):
            with pikepdf.open(results / name) as pdf:
                content = str(pdf.docinfo).encode() + pdf.Root.Metadata.read_bytes()
        content = re.sub(rb"base64,[A-Za-z0-9+/=\s]+", b"", content)
        assert not any(place in content for place in places), name


def test_the_index_links_each_report_and_keeps_names_as_text():
    results = finished_run()[0] / "results"
    page = (results / "index.html").read_text()
    links = re.findall(r'href="([^"]+\.pdf)"', page)
    assert len(links) == 2 and all((results / unquote(link)).is_file() for link in links)
    assert "'a' <b>" not in page
    with (results / "index.csv").open(encoding="utf-8-sig") as file:
        assert {row["study"]: row["verdict"] for row in csv.DictReader(file)} == {
            f"'{AWKWARD_NAME}": "equivalence shown, but with 2 design criteria not met",
            "summary": "equivalence shown",
            "misspelt": "failed: bad input",
            "typo": "failed: bad input",
        }


def test_analyze_prints_the_same_results_document():
    folder = finished_run()[0]
    done = ramgt("analyze", f"{AWKWARD_NAME}.yaml", "--json", cwd=folder, env={"LC_ALL": "C"})
    assert done.stdout == (folder / "results" / AWKWARD_NAME / "results.json").read_text()


def test_a_redo_elsewhere_under_other_conditions_gives_the_same_bytes(tmp_path):
    original = finished_run()[0] / "results" / AWKWARD_NAME
    shutil.copytree(original, tmp_path / "archive")
    (tmp_path / "matplotlibrc").write_text("font.size: 30\nsavefig.facecolor: red\n")
    (tmp_path / "pandas.py").write_text("raise SystemExit('a file of the user was imported')")
    conditions = {
        "TZ": "Pacific/Kiritimati",
        "LANG": "tr_TR.UTF-8",
        "LC_ALL": "tr_TR.UTF-8",
        "PYTHONHASHSEED": "123",
        "OPENBLAS_NUM_THREADS": "4",
        "SOURCE_DATE_EPOCH": "1234567890",
        "RAMGT_FORK_SERVER": "0",
        "MATPLOTLIBRC": str(tmp_path / "matplotlibrc"),
    }
    # One study draws its figures in several processes, which the first run did not.
    done = ramgt(
        "report", "archive", "--out", "x/y", "--", "--cores", "3", cwd=tmp_path, env=conditions
    )
    assert done.returncode == 0, done.stderr
    assert deliverables(tmp_path / "x" / "y" / AWKWARD_NAME) == deliverables(original)


def test_reruns_do_what_changed_and_no_more(tmp_path):
    folder = copy_of_finished_run(tmp_path)
    result = folder / "results" / "summary"
    before = identities(result)
    done = ramgt("report", "summary.yaml", cwd=folder)
    assert done.returncode == 0 and "summary/report.pdf" in done.stdout
    assert identities(result) == before

    (folder / "summary.yaml").write_text(SUMMARY + "title: A new title\n")
    assert ramgt("report", "summary.yaml", cwd=folder).returncode == 0
    assert rules_run(folder) == ["report"]
    assert "A new title" in (result / "report.html").read_text()

    expected = deliverables(result)
    (result / "report.pdf").unlink()
    assert ramgt("report", "summary.yaml", cwd=folder).returncode == 0
    assert rules_run(folder) == [] and deliverables(result) == expected


def test_data_replaced_by_an_older_file_are_read_again_and_a_failure_keeps_the_report(tmp_path):
    folder = copy_of_finished_run(tmp_path)
    result, study = folder / "results" / AWKWARD_NAME, f"{AWKWARD_NAME}.yaml"
    before = deliverables(result)
    (folder / "readings.csv").write_text(readings().replace("s4,,90", "s4,9o,90"))
    os.utime(folder / "readings.csv", (0, 0))
    done = ramgt("report", study, cwd=folder)
    assert (done.returncode, done.stdout) == (2, "")
    assert "9o" in done.stderr and "still holds the earlier report" in done.stderr
    assert deliverables(result) == before

    (folder / "readings.csv").write_text(readings().replace("s4,,90", "s4,91,90"))
    os.utime(folder / "readings.csv", (0, 2**32))  # nor does a date in the future matter
    assert ramgt("report", study, cwd=folder).returncode == 0
    assert rules_run(folder) == list(STAGES)
    assert json.loads((result / "results.json").read_text())["comparisons"][0]["pairs"] == 29


def test_a_dry_run_shows_snakemakes_plan_and_changes_nothing(tmp_path):
    folder = copy_of_finished_run(tmp_path)
    (tmp_path / "profile").mkdir()
    (tmp_path / "profile" / "config.yaml").write_text("forceall: true\n")
    steering = {"SNAKEMAKE_PROFILE": str(tmp_path / "profile")}

    def ours():
        return {name: one for name, one in identities(folder).items() if ".snakemake" not in name}

    before = ours()
    done = ramgt("report", "summary.yaml", "--margin", "2", "--", "-n", cwd=folder, env=steering)
    planned = re.findall(r"^(?:local)?rule (\w+):", done.stdout + done.stderr, re.MULTILINE)
    assert (done.returncode, planned) == (0, ["test", "figures", "report", "publish", "reports"])
    done = ramgt("report", "readings.csv", "--out", "new", "--", "-n", cwd=folder)
    assert done.returncode == 0 and "readings.csv" in done.stdout
    assert ours() == before and not (folder / "new").exists()


def test_a_snakemake_that_runs_no_job_has_the_last_word(tmp_path):
    write_study(tmp_path, "summary", SUMMARY)
    done = ramgt("report", "summary.yaml", "--", "--touch", cwd=tmp_path)
    assert done.returncode == 0 and "Snakemake ran no job" in done.stderr
    assert "stopped early" not in done.stderr
    assert not (tmp_path / "results" / "summary").exists()
