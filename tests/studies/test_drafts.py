import shutil

from ramgt.intake.starter import draft_study
from tests.helpers import analysed_file, readings
from tests.studies.helpers import CASES, near


def drafted(folder, name, *files):
    paths = [shutil.copy(CASES / name / file, folder) for file in files or ["data.csv"]]
    draft = draft_study([folder / path for path in paths], folder, name)
    (folder / "study.yaml").write_text(draft.text, encoding="utf-8")
    return draft, analysed_file(folder / "study.yaml").results


def test_several_sensors(tmp_path):
    draft, results = drafted(tmp_path, "three-sensors")
    assert draft.settings["devices"]["Ear"] == {"sensor": "ear-clip", "ita": "ITA ear"}
    assert [one.sensor for one in results.comparisons] == ["clip", "ear-clip", "reflectance"]
    assert ("devices", "Ear", "sensor") in [one.path for one in draft.to_dos]


def test_a_cerebral_oximeter(tmp_path):
    draft, results = drafted(tmp_path, "cerebral")
    assert results.comparisons[0].arms == near(2.085920)
    assert "# trend:" in draft.text and "fda-2013" not in draft.text and "70, 100" not in draft.text


def test_neonates(tmp_path):
    assert drafted(tmp_path, "neonates")[1].population == "clinical"


def test_who_took_part(tmp_path):
    found = drafted(tmp_path, "disposition", "data.csv", "people.csv")[1].disposition
    assert (found.screened, found.enrolled, found.analysed) == (8, 7, 6)


def test_a_plain_file_gets_none_of_this(tmp_path):
    readings().to_csv(tmp_path / "data.csv", index=False)
    draft = draft_study([tmp_path / "data.csv"], tmp_path, "plain")
    assert set(draft.settings) == {"title", "data", "columns"} and not draft.to_dos
