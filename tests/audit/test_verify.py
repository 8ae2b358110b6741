import json
import shutil
from pathlib import Path

import pytest

from ramgt.archive.hashing import hash_file
from ramgt.archive.manifest import fingerprint
from ramgt.audit.verify import verify
from ramgt.errors import InputError
from tests.pipeline.helpers import build, identities, write_study

FORMAT_1 = Path(__file__).parent / "format-1"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    lab = tmp_path_factory.mktemp("lab")
    folder = build(write_study(lab / "files"), lab / "results").destination
    shutil.rmtree(lab / "files")
    return folder


@pytest.fixture
def folder(original, tmp_path):
    return Path(shutil.copytree(original, tmp_path / "moved and renamed"))


def edit_json(path, change):
    content = json.loads(path.read_text())
    change(content)
    path.write_text(json.dumps(content))


def reseal(folder, **versions):
    """Makes the manifest agree with the files, as a forger or another release would."""
    manifest = json.loads((folder / "manifest.json").read_text())
    manifest["versions"] |= versions
    manifest["inputs"] = {name: hash_file(folder / name) for name in manifest["inputs"]}
    manifest["fingerprint"] = fingerprint(
        manifest["study"],
        manifest["inputs"],
        hash_file(folder / "results.json"),
        manifest["versions"],
    )
    (folder / "report.html").write_text(manifest["fingerprint"])
    manifest["outputs"] = {name: hash_file(folder / name) for name in manifest["outputs"]}
    (folder / "manifest.json").write_text(json.dumps(manifest))


def scale_arms(factor):
    def change(results):
        results["comparisons"][0]["arms"] *= factor

    return change


def test_a_folder_of_format_1_verifies():
    """Every release must pass this. Never remake the folder to make it pass."""
    found = verify(FORMAT_1)
    assert found.problems == [] and found.numbers > 100


def test_a_moved_folder_verifies_and_is_not_touched(folder):
    before = identities(folder)
    found = verify(folder)
    assert (found.problems, found.notes, found.inexact) == ([], [], 0)
    assert found.numbers > 100 and identities(folder) == before


def test_each_changed_missing_and_extra_file_is_named(folder):
    (folder / "report.pdf").write_text("other")
    (folder / "summary.json").unlink()
    (folder / "figures" / "extra.png").write_text("")
    (folder / "logs" / "test.log").write_text("logs are not checked")
    expected = ["changed: report.pdf", "missing: summary.json", "extra: figures/extra.png"]
    assert verify(folder).problems == expected


def test_edited_data_are_named_with_the_numbers_that_they_move(folder):
    with (folder / "inputs" / "readings.csv").open("a") as file:
        file.write("s4,80,90\n")
    problems = verify(folder).problems
    assert problems[0] == "changed: inputs/readings.csv"
    assert "differs: results.json comparisons[0].pairs: stored 28, recomputed 29" in problems


def test_a_forged_number_is_found_behind_a_matching_manifest(folder):
    edit_json(folder / "results.json", scale_arms(1 + 1e-6))
    reseal(folder)
    [problem] = verify(folder).problems
    assert problem.startswith("differs: results.json comparisons[0].arms")


def test_a_forged_listing_is_found_behind_a_matching_manifest(folder):
    listing = folder / "pairs.csv"
    listing.write_text(listing.read_text().replace(",007,", ",7,", 1))
    reseal(folder, numpy="1.0")
    assert verify(folder).problems == [
        "differs: pairs.csv row 2, subject: stored '7', recomputed '007'"
    ]


@pytest.mark.parametrize(("factor", "problems"), [(1 + 1e-6, 0), (1 + 1e-4, 1)])
def test_other_versions_are_named_and_get_the_wider_tolerance(folder, factor, problems):
    edit_json(folder / "results.json", scale_arms(factor))
    reseal(folder, numpy="1.0")
    found = verify(folder)
    assert len(found.problems) == problems
    assert "numpy 1.0, here" in found.notes[0] and "1e-05" in found.notes[0]


def test_a_release_that_adds_keys_or_rewords_still_verifies(folder):
    def as_an_earlier_release(results):
        comparison = results["comparisons"][0]
        del comparison["zou_limits"], comparison["tests"]["z_wald"]
        comparison["rho_density"] = {"x": [1.0], "y": [1.0]}
        comparison["robustness"]["checks"].pop(0)
        comparison["robustness"]["checks"][0]["finding"] = "In other words."
        results["warnings"].insert(0, {"code": "retired", "message": "No longer said."})

    edit_json(folder / "results.json", as_an_earlier_release)
    reseal(folder, ramgt="0.0.1")
    found = verify(folder)
    assert found.problems == []
    assert "This release does not raise warnings[retired]." in found.notes


@pytest.mark.parametrize(
    "change",
    [
        lambda c: c.update(equivalent=not c["equivalent"]),
        lambda c: c.update(pairs=c["pairs"] + 1),
        lambda c: c.update(arms=None),
        lambda c: c.update(arms="1.0"),
        lambda c: c.update(device="another"),
        lambda c: c.update(invented=1.0),
        lambda c: c["by_subject"].pop(),
        lambda c: c["checklist"][1].update(status="met"),
    ],
)
def test_claiming_another_release_excuses_no_fact(folder, change):
    edit_json(folder / "results.json", lambda results: change(results["comparisons"][0]))
    reseal(folder, ramgt="0.0.1")
    assert len(verify(folder).problems) == 1


def test_an_edited_or_missing_manifest_fails(folder):
    edit_json(folder / "manifest.json", lambda manifest: manifest["versions"].update(scipy="0.1"))
    assert "own fingerprint" in verify(folder).problems[0]
    edit_json(folder / "manifest.json", lambda manifest: manifest["outputs"].update({"../x": ""}))
    assert verify(folder).problems == ["changed: manifest.json"]
    (folder / "manifest.json").unlink()
    assert verify(folder).problems == ["missing: manifest.json"]


@pytest.mark.parametrize(
    "name", ["inputs/readings.csv", "inputs/study.yaml", "inputs/standard.yaml"]
)
def test_a_missing_input_is_a_failure_and_not_a_crash(folder, name):
    (folder / name).unlink()
    missing, recomputed = verify(folder).problems
    assert missing == f"missing: {name}" and recomputed.startswith("cannot be recomputed")


@pytest.mark.parametrize("content", [b"", b"[]", b"\xff\x00", b"null"])
@pytest.mark.parametrize("name", ["results.json", "pairs.csv", "inputs/study.yaml"])
def test_a_ruined_file_is_a_failure_and_not_a_crash(folder, name, content):
    (folder / name).write_bytes(content)
    assert verify(folder).problems[0] == f"changed: {name}"


def test_another_folder_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="not a result folder"):
        verify(tmp_path)
