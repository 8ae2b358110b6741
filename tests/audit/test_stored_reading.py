"""A later release has learnt to guess better, or to ask. A result folder is read as it was."""

import shutil

import pytest

import ramgt
from ramgt.archive.inputs import open_study
from ramgt.archive.record import under_record
from ramgt.intake import read_intake
from ramgt.intake.columns import chooser
from ramgt.intake.findings import Findings, Place
from ramgt.intake.formats import delimited, source
from ramgt.intake.streams import log_columns
from ramgt.study import loading
from ramgt.study.measurands import shipped_measurands
from ramgt.study.stored import Resolved, Stored
from tests.audit.helpers import RELEASED, edit_json, real_folder, released, reseal

PLAIN = RELEASED / "0.2.0" / "own-templates"


def read(folder, **overrides):
    return read_intake(open_study(folder, overrides))


def kept(intake):
    return " ".join(one.message for one in intake.record.warnings if one.code == "decision_kept")


def renaming(monkeypatch, module, roles):
    usual = module.usual_role
    monkeypatch.setattr(module, "usual_role", lambda name: roles.get(name) or usual(name))


@pytest.mark.parametrize(
    ("name", "module", "roles"),
    [
        ("standard-and-exclusions", chooser, {"Sample": "device", "Site": "race", "Sex": "other"}),
        ("from-logs", chooser, {"MST": "age"}),
        ("from-logs", log_columns, {"PR": "device"}),
    ],
)
def test_the_columns_stay_those_that_were_chosen(monkeypatch, name, module, roles):
    before = read(RELEASED / "0.2.0" / name)
    renaming(monkeypatch, module, roles)
    after = read(RELEASED / "0.2.0" / name)
    assert after.pairs.equals(before.pairs) and after.record.columns == before.record.columns
    assert "as release 0.2.0 read them, but this release would read" in kept(after)


def test_the_delimiter_and_the_header_stay(monkeypatch):
    before, find_header = read(real_folder()), source.find_header
    assert before.record.kept == [] and before.record.read_as is None
    monkeypatch.setattr(delimited, "_find_delimiter", lambda *_: ";")
    monkeypatch.setattr(source, "find_header", lambda *given: (3, find_header(*given)[1]))
    after = read(real_folder())
    assert after.pairs.equals(before.pairs)
    assert "(delimiter: ';', not ',')" in kept(after) and "(header row: 4, not 1)" in kept(after)


def test_the_defaults_stay_and_page_one_says_so(monkeypatch):
    known = shipped_measurands()
    monkeypatch.setitem(known, "pulse", known["pulse"].model_copy(update={"margin": 5.0}))
    monkeypatch.setattr(loading, "DEFAULT_ALPHA", 0.025)
    results = ramgt.analyze(PLAIN)
    assert (results.margin, results.alpha) == (3, 0.05)
    concerns = " ".join(one.message for one in results.comparisons[0].outcome.concerns)
    assert "(margin: 5, not 3)" in concerns
    assert open_study(PLAIN, {"margin": 4}).margin == 4
    assert open_study(PLAIN / "inputs" / "study.yaml", {}).margin == 5


def test_a_quantity_that_was_not_known_for_a_saturation_stays_unknown(tmp_path):
    folder = shutil.copytree(PLAIN, tmp_path / "sent")
    with (folder / "inputs" / "study.yaml").open("a") as file:
        file.write("quantity: {name: SpO2, unit: '%'}\n")
    edit_json(folder / "results.json", lambda r: r["quantity"].update(is_saturation=False))
    reseal(folder)
    results = ramgt.analyze(folder)
    assert not results.quantity.is_saturation and results.data.kept[0] == "decision_kept"


def test_the_record_never_overrules_the_study_file_or_its_standard(tmp_path):
    folder = shutil.copytree(RELEASED / "0.2.0" / "standard-and-exclusions", tmp_path / "sent")
    edit_json(folder / "results.json", lambda r: r.update(margin=9, alpha=0.4, range=[90, 100]))
    reseal(folder)
    study = open_study(folder, {})
    assert (study.margin, study.alpha, study.range) == (3, 0.025, (70, 100))


@pytest.mark.parametrize(
    "decided", [{"delimiter": "tab"}, {"header_row": -4}, {"encoding": "hex"}, {"delimiter": 7}, 7]
)
def test_a_record_that_ramgt_cannot_have_written_is_not_followed(tmp_path, decided):
    folder = shutil.copytree(PLAIN, tmp_path / "sent")
    decisions = {"readings.csv": decided}
    edit_json(folder / "results.json", lambda r: r["data"].update(decisions=decisions))
    reseal(folder)
    assert read(folder).pairs.equals(read(PLAIN).pairs)


def test_a_new_study_stops_at_a_doubt_and_takes_the_new_guess():
    findings = Findings()
    findings.doubts("unit").problem(Place("a.csv").problem("Minutes?", "Say so."))
    assert findings.has_problems
    assert findings.decide("unit", "minutes", "a.csv", unrecorded="seconds") == "minutes"
    assert findings.decisions == {"a.csv": {"unit": "minutes"}} and not findings.warnings


def test_a_folder_warns_of_a_doubt_and_takes_its_own_decision_or_else_the_old_guess():
    findings = Findings(Stored(release="0.2.0", decisions={"a.csv": {"unit": "hours"}}))
    findings.doubts("unit").problem(Place("lab/a.csv").problem("Minutes?", "Say so."))
    assert not findings.has_problems
    assert findings.warnings[0].message.endswith("0.2.0 read them, but see a.csv: Minutes?")
    units = [findings.decide("unit", "minutes", file, "seconds") for file in ("a.csv", "b.csv")]
    assert units == ["hours", "seconds"] and findings.kept == ["unit", "decision_kept"]


@pytest.mark.parametrize("folder", released(), ids=lambda folder: folder.name)
def test_a_released_folder_keeps_its_fates(folder):
    rows = (folder / "pairs.csv").read_text(encoding="utf-8-sig").splitlines()[1:]
    assert (read(folder).pairs["fate"] == "included").sum() == sum(",included," in r for r in rows)


def test_the_main_conditions_own_margin_is_not_taken_for_the_default(tmp_path):
    (tmp_path / "data.csv").touch()
    conditions = {"column": "Test", "main": "rest", "margins": {"rest": 2}}
    study = loading.load_study(tmp_path / "data.csv", {"conditions": conditions})
    resolved = Resolved(margin=2, alpha=0.05, range=None, is_saturation=True)
    assert under_record(study, Stored(release="0.2.0", resolved=resolved)).margin == 3
