"""Files that take each other's place, and the settings that name their rows."""

import pytest

from tests.app.without_browser import do, drawn, drop, now, opened, press, results, text_of
from tests.pipeline.helpers import readings

HEADER, *ROWS = readings().split()
NEW = ["s0,75.4,75", "s0,85.2,85"]


def table(*rows):
    return "\n".join([HEADER, *rows, ""])


def excluded(page, file):
    lines = (page.folder.root / file).read_text().split("\n")
    study = now(page).study.load()
    spans = [span for one in study.settings.exclude for span in one.row_spans]
    return [lines[row - 1] for low, high in spans for row in range(low, high + 1)]


@pytest.mark.parametrize("is_on_disk", [False, True])
def test_an_exclusion_follows_what_its_rows_hold(page, is_on_disk):
    opened(page, "data: readings.csv\n")
    do(page, "exclude", row="3 to 5", reason="Sensor came off")
    later = table(*NEW, ROWS[3], *ROWS[:3], *ROWS[4:])
    if is_on_disk:
        (page.folder.root / "readings.csv").write_text(later)
    else:
        drop(page, {"readings.csv": later})
        assert "New or changed: 2 rows" in text_of(drawn(page, "files"))
        press(page, "files", "Replace it")
    assert sorted(excluded(page, now(page).study.get("data"))) == sorted(ROWS[1:4])
    assert now(page).study.questions == []


def test_a_row_that_has_changed_is_asked_about_and_a_gone_label_is_no_error(page):
    faulty = table("007,9o,90", *ROWS, "Mean,84,84")
    opened(page, "data: readings.csv\nnot_data: Mean\n", readings=faulty)
    do(page, "exclude", row="2", reason="Illegible")
    drop(page, {"readings.csv": table(*NEW, "007,91,90", *ROWS)})
    press(page, "problems", "Replace it")
    assert results(page).comparisons[0].pairs == 31
    assert "The most similar is row 4 (Subject 007, SpO2 91" in text_of(drawn(page, "problems"))
    press(page, "problems", "Leave out row 4")
    assert excluded(page, "added/readings.csv") == ["007,91,90"]
    assert (page.folder.root / "readings.csv").read_text() == faulty


def test_of_rows_that_hold_the_same_the_right_one_stays_excluded(page):
    opened(page, "data: readings.csv\n", readings=table(ROWS[0], *ROWS))
    do(page, "exclude", row="3", reason="Entered twice")
    drop(page, {"readings.csv": table(*NEW, ROWS[0], *ROWS)})
    press(page, "files", "Replace it")
    assert now(page).study.get("exclude", 0, "row") == "5"
    drop(page, {"readings.csv": table(*ROWS)})
    press(page, "files", "Replace it")
    assert now(page).study.get("exclude") is None and now(page).study.questions


@pytest.mark.parametrize("below", [[], ["Checked by,AB,"]])
def test_the_last_row_cuts_off_no_new_subject(page, below):
    opened(page, "data: readings.csv\n", readings=table(*ROWS, *below))
    do(page, "set_value", at=["last_row"], value="30")
    drop(page, {"readings.csv": table(*ROWS, *NEW, *below)})
    press(page, "files", "Replace it")
    assert results(page).comparisons[0].subjects == 5
    assert now(page).study.get("last_row") == ("32" if below else None)
    assert [one.at for one in now(page).study.questions] == [("last_row",)]


def test_a_file_that_is_being_saved_costs_no_exclusion(page):
    opened(page, "data: readings.csv\n")
    do(page, "exclude", row="2", reason="Sensor came off")
    (page.folder.root / "readings.csv").write_text("")
    do(page, "set_value", at=["margin"], value="2")
    (page.folder.root / "readings.csv").write_text(table(*NEW, *ROWS))
    assert excluded(page, "readings.csv") == ROWS[:1]


def test_more_readings_leave_an_exclusion_with_its_own_file(page):
    opened(page, "data: readings.csv\n")
    do(page, "exclude", row="2", reason="Sensor came off")
    drop(page, {"more.csv": table(*NEW)})
    do(page, "use_files", files=["added/more.csv"], value="readings")
    assert results(page).comparisons[0].pairs == 29


def test_a_join_or_a_logo_can_be_removed_and_taken_up_again(page):
    opened(page, "data: readings.csv\n")
    assert "unchanged" in drop(page, {"readings.csv": readings()})["notice"]
    drop(page, {"people.csv": "Patient,Sex\n007,F\nNA,M\ns3,F\ns4,M\n", "logo.png": "1"})
    do(page, "use_files", files=["added/people.csv"], value="join")
    joined = now(page).study.get("join")
    assert "sex" in [choice.role for choice in results(page).data.columns]
    press(page, "files", "Stop using this table")
    assert "Use of added/people.csv" in drawn(page, "files", is_unfolded=True)
    do(page, "cure", settings={"join": page.history.past(now(page).study.path).removed[0][1:]})
    assert now(page).study.get("join") == joined
    do(page, "use_files", files=["added/logo.png"], value="logo")
    drop(page, {"logo.png": "22"})
    press(page, "files", "Replace it")
    assert now(page).study.get("report", "logo") == "added-2/logo.png"


def test_a_study_that_began_with_its_plan_takes_its_data_later(page):
    do(page, "start_plan", title="Pivotal 1/2")
    do(page, "set_value", at=["margin"], value="2.5")
    assert now(page).faults == []
    drop(page, {"readings.csv": readings()})
    assert results(page).margin == 2.5 and now(page).study.title == "Pivotal 1/2"
