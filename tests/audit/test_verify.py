"""`verify` from end to end. test_each_file.py changes every file of a folder in turn."""

import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
from typer.testing import CliRunner

from ramgt.archive.manifest import read_manifest
from ramgt.audit.package import package
from ramgt.audit.verify import verify
from ramgt.cli.app import app
from ramgt.errors import InputError
from tests.audit.helpers import FORMAT_1, edit_json, falsify, real_folder, reseal
from tests.pipeline.helpers import identities


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(real_folder(), tmp_path / "moved and renamed")


def test_only_numbers_verified_is_said_and_fails_under_strict():
    plain, strict = (
        CliRunner().invoke(app, ["verify", str(FORMAT_1), *flags]) for flags in ([], ["--strict"])
    )
    assert (plain.exit_code, strict.exit_code) == (0, 1) and plain.output == strict.output
    assert plain.output.splitlines()[-1].startswith("Numbers verified, but the report was not")
    assert "Verified" not in plain.output and f"ramgt report {FORMAT_1} --out" in plain.output
    assert "Recomputed outcome of SpO2 against SaO2" in plain.output


def test_a_moved_folder_verifies_in_a_thread_and_is_not_touched(folder, monkeypatch):
    monkeypatch.setenv("TZ", "Asia/Tokyo")
    monkeypatch.setenv("LANGUAGE", "tr")
    before = identities(folder)
    with ThreadPoolExecutor() as pool:
        found = pool.submit(verify, folder).result()
    assert (found.problems, found.notes, found.unchecked, found.inexact) == ([], [], [], 0)
    assert found.answer == "verified" and found.numbers > 100 and identities(folder) == before


def test_every_falsified_output_is_named_although_the_code_hash_was_edited(folder):
    outputs = read_manifest(folder).outputs
    for name in outputs:
        falsify(folder / name)
    reseal(folder, code="0" * 64)
    found = verify(folder)
    assert {problem.split()[1] for problem in found.problems} == set(outputs)
    assert "another build" in found.notes[0]


def test_changed_missing_and_extra_files_are_named_with_the_numbers_that_move(folder):
    with (folder / "inputs" / "readings.csv").open("a") as file:
        file.write("s4,80,90\n")
    (folder / "summary.json").unlink()
    (folder / "figures" / "extra.png").write_text("")
    (folder / "logs" / "test.log").write_text("logs are not checked")
    found = verify(folder)
    problems = found.problems
    expected = ["changed: inputs/readings.csv", "missing: summary.json", "extra: figures/extra.png"]
    assert problems[:3] == expected
    assert "differs: results.json comparisons[0].pairs: stored 28, recomputed 29" in problems
    assert found.leading_problems()[:4] == ["row 31 of readings.csv was added.", *expected]
    assert len(found.leading_problems()) == 5


@pytest.mark.parametrize("edited", ["inputs/study.yaml", "a version"])
def test_an_edit_that_moves_no_number_shows_in_the_pdf_and_stops_a_package(folder, edited):
    if edited == "a version":
        reseal(folder, weasyprint="1.0")
    else:
        with (folder / edited).open("a") as file:
            file.write("# agreed with FDA\n")
        reseal(folder)
    with pytest.raises(InputError, match=r"(?s)does not verify.*differs: report\.pdf"):
        package(folder, folder.with_name("ecopy"))
    assert not folder.with_name("ecopy").exists()


def test_a_missing_input_is_a_failure_and_not_a_crash(folder):
    (folder / "inputs" / "readings.csv").unlink()
    missing, recomputed = verify(folder).problems
    assert missing == "missing: inputs/readings.csv"
    assert recomputed.startswith("cannot be recomputed") and "/tmp" not in recomputed


def test_an_unreadable_or_missing_manifest_fails(folder):
    edit_json(folder / "manifest.json", lambda manifest: manifest["outputs"].update({"../x": ""}))
    assert verify(folder).problems == ["changed: manifest.json"]
    (folder / "manifest.json").unlink()
    assert verify(folder).problems == ["missing: manifest.json"]


def test_a_folder_that_the_gate_refuses_fails_unread(folder):
    (folder / "logs" / "link").symlink_to(folder.parent)
    found = verify(folder)
    assert found.problems[0].startswith("refused:") and found.numbers == 0


def test_a_process_that_dies_is_a_failure(folder, monkeypatch):
    monkeypatch.setattr("sys.executable", shutil.which("false"))
    assert verify(folder).problems == ["cannot be recomputed: the analysis stopped (exit status 1)"]


def test_another_folder_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="not a result folder"):
        verify(tmp_path)
