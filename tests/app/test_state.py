"""Edits, revisions and undoing, without a browser."""

import pytest

import ramgt
from ramgt.app import shelf
from ramgt.app.history import ConflictError
from ramgt.pipeline.receipts import Receipt
from ramgt.study.yaml_file import read_yaml
from tests.app.without_browser import blank_page, do, drawn, drop, now, opened, press, text_of
from tests.pipeline.helpers import build, readings, write_study

PLAIN = "data: readings.csv\n"
TWO_JOINS = PLAIN + "join: [{data: a.csv, keys: A}, {data: b.csv, keys: A}]\n"


def test_saving_loses_no_key_and_keeps_the_original(page):
    text = (
        "# Agreed with the statistician\ndata: readings.csv\n"
        "seed: 007\nalpha:\nmissing: ['null', '']\n"
        "monte_carlo: {draws: 1e3, seed: 1.10}\nof_a_later_release: {a: [no, '~', {b: 'x: y'}]}\n"
        'conditions: Motion\nreport:\n  narrative: {apparatus: "Two\\n\\nlines \\u2028# é"}\n'
    )
    path = opened(page, text)
    before = read_yaml(path).content
    do(page, "set_value", at=["report", "sponsor"], value=" yes ")
    do(page, "set_value", at=["conditions", "margins", "motion"], value="3.5")
    before["report"]["sponsor"] = "yes"
    before["conditions"] = {"column": "Motion", "margins": {"motion": "3.5"}}
    do(page, "set_value", at=["range"], value="[70, 100]")
    assert read_yaml(path).content == before | {"range": ["70", "100"]}
    assert ("alpha",) in read_yaml(path).blanks
    assert path.with_name("study.yaml.original").read_text() == text
    assert "# Agreed with the statistician\ndata: readings.csv\nseed: 007\n" in path.read_text()


def test_a_drafts_questions_outlast_a_restart_and_a_button_answers_them(page):
    path = opened(
        page,
        "data: readings.csv  # locked\nmargin: 3  # TO DO: confirm\n"
        "columns:\n  subject: Subject\n  # device: SpO2  # TO DO: choose\n"
        "# From the protocol\nalpha: 0.05  # one-sided\n",
    )
    do(page, "set_value", at=["alpha"], value="0.025")
    later = blank_page(page.folder.root)
    later.choices = page.choices
    assert [one.at for one in now(later).study.questions] == [("margin",), ("columns", "device")]
    press(later, "files", "Set “Device reading” to “SpO2”")
    press(later, "files", "Keep it")
    assert [" ".join(line.split()) for line in path.read_text().splitlines()[1:]] == [
        *("data: readings.csv # locked", "margin: 3", "columns:", "subject: Subject"),
        *("# From the protocol", "device: SpO2", "alpha: 0.025 # one-sided"),
    ]


def test_an_edit_from_an_old_revision_is_refused_only_if_its_own_setting_changed(page):
    opened(page, PLAIN)
    old = now(page).study.revision
    for text in ("A", "Ac", "Acme"):  # one tab types on, without hearing back
        do(page, "set_value", "first", old, at=["report", "sponsor"], value=text)
    do(page, "set_value", "second", old, at=["margin"], value="2")
    with pytest.raises(ConflictError, match="Sponsor was changed in another tab"):
        do(page, "set_value", "second", old, at=["report", "sponsor"], value="x")
    do(page, "set_value", "second", now(page).study.revision, at=["report", "sponsor"], value="B")
    with pytest.raises(ConflictError):
        do(page, "set_value", "first", old, at=["report", "sponsor"], value="Acme L")
    assert now(page).study.get("report", "sponsor") == "B" and now(page).study.get("margin") == "2"


def test_a_position_in_a_list_never_comes_to_mean_another_entry(page):
    opened(page, TWO_JOINS)
    old, first = now(page).study.revision, now(page).study.get("join", 0)
    do(page, "remove_item", "one", old, at=["join"], item=first)
    with pytest.raises(ramgt.InputError, match="removed already"):
        do(page, "remove_item", "two", old, at=["join"], item=first)
    for action in ("set_value", "add_item"):
        with pytest.raises(ConflictError):
            do(page, action, "two", old, at=["join", 0, "keys"], value="B")
    assert now(page).study.get("join") == [{"data": "b.csv", "keys": "A"}]


def test_undo_goes_back_byte_for_byte_after_a_restart_and_past_an_editor(page):
    path = opened(page, text := "# Mine\ndata:   readings.csv\n")
    for typed in ("2", "2.", "2.5"):
        do(page, "set_value", at=["margin"], value=typed)
    with_margin = path.read_text()
    path.write_text(edited := with_margin + "seed: 1\n")
    later = blank_page(page.folder.root)
    later.choices = page.choices
    seen = []
    for action in ("undo", "undo", "undo", "redo", "redo"):
        do(later, action)
        seen.append(path.read_text())
    assert seen == [with_margin, text, text, with_margin, edited]
    with pytest.raises(ConflictError):
        do(later, "undo", "another", "an old revision")


def test_a_reports_warnings_outlast_a_restart(page):
    path = opened(page, PLAIN + "margin: 3\ntest: generalized\n")
    job = build(path, page.folder.root / "results")
    receipt = Receipt.read(job.receipt)
    receipt.model_copy(update={"warnings": ["A glyph is lacking."]}).write(job.receipt)
    assert "A glyph is lacking." in drawn(page, "report")


def test_a_study_is_named_after_its_readings_and_can_be_deleted_and_restored(page):
    people = "Subject,Sex\n007,F\nNA,M\ns3,F\ns4,M\n"
    drop(page, {"pilot.csv": readings(), "people.csv": people})
    beside = write_study(page.folder.root, "beside")
    do(page, "rename", name="pilot/pilot.yaml", title="First pilot")
    listed = {one.title: one.files for one in shelf.studies(page.folder)}
    assert listed == {"First pilot": ["pilot.csv", "people.csv"], "beside": ["readings.csv"]}
    for name in ("pilot/pilot.yaml", "beside.yaml"):
        do(page, "delete", name=name)
    assert shelf.studies(page.folder) == [] and beside.with_name("readings.csv").exists()
    assert "may have been deleted" in text_of(drawn(page, "plan"))
    for one in shelf.deleted(page.folder):
        do(page, "restore", name=one.name)
    assert {one.title: one.files for one in shelf.studies(page.folder)} == listed


@pytest.mark.parametrize(
    "setting",
    [
        "data: ../outside/readings.csv",
        "data: ../outside/*.csv",
        "data: link/readings.csv",
        "data: 'l*/readings.csv'",
        PLAIN + "join: [{data: ../outside/readings.csv, keys: Subject}]",
        PLAIN + "standard: ../outside/raw.yaml",
        PLAIN + "report: {narrative: {apparatus: ../outside/a.md}}",
        PLAIN + "report: {templates: ../outside}",
        PLAIN + "report: {tables: {Events: ../outside/readings.csv}}",
        PLAIN + "report: {fonts: [../outside/a.ttf]}",
    ],
)
def test_a_study_may_name_no_file_outside_the_folder(page, setting):
    outside = write_study(page.folder.root.parent / "outside").parent
    (page.folder.root / "link").symlink_to(outside)
    opened(page, f"{setting}\nmargin: 3\ntest: generalized\n")
    assert "lies outside the folder" in str(now(page).analysis().exception())
    with pytest.raises(ramgt.InputError, match="lies outside the folder"):
        do(page, "run")
