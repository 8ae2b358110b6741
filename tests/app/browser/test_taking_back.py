"""Studies and files can be renamed, replaced and removed, and brought back."""

from pathlib import Path

from playwright.sync_api import expect

from tests.app.driving import add_files, fill, go, press, unfold
from tests.pipeline.helpers import readings

FIXTURES = Path(__file__).parents[1] / "fixtures"


def test_a_study_is_listed_renamed_deleted_and_restored(open_tab):
    tab = open_tab()
    add_files(tab, "Choose files", {"wrist.csv": readings(), "protocol.docx": b"PK\x03\x04 text"})
    expect(tab.get_by_label("What is protocol.docx?")).to_be_visible()
    tab.reload()
    tab.get_by_label("What is protocol.docx?").select_option("nothing")
    press(tab, "All studies")
    press(tab, "Rename wrist")
    fill(tab, "New title", "Wrist pilot")
    press(tab, "Save the title")
    expect(tab.locator("li", has_text="Wrist pilot")).to_contain_text("wrist.csv")
    press(tab, "Delete Wrist pilot")
    unfold(tab, "Deleted studies")
    press(tab, "Restore")
    tab.get_by_role("button", name="Wrist pilot", exact=True).click()
    expect(tab.get_by_label("Role of SaO2")).to_have_value("reference")


def test_an_empty_file_of_the_same_name_replaces_nothing_unasked(open_tab, study):
    tab = open_tab(study()[1])
    go(tab, "Files")
    add_files(tab, "Add or replace files", {"readings.csv": ""})
    expect(tab.get_by_text("The new file is empty")).to_be_visible()
    expect(tab.get_by_text("The last row is 30")).to_be_visible()
    press(tab, "Replace it")
    expect(tab.get_by_role("button", name="Readings: added/readings.csv")).to_be_visible()
    unfold(tab, "Files that are not in use")
    tab.get_by_label("Use of readings.csv").select_option("replace:added/readings.csv")
    expect(tab.get_by_text("The last row is 30")).to_be_visible()


def test_a_workbook_from_libreoffice_gains_subjects_above_its_totals_and_a_sheet(open_tab):
    """Both are synthetic, and end in rows of formulas that LibreOffice has worked out."""
    tab = open_tab()
    first, later = (FIXTURES / f"libreoffice-{name}.xlsx" for name in ("first", "later"))
    add_files(tab, "Choose files", {"lab.xlsx": first.read_bytes()})
    unfold(tab, "where the table lies")
    fill(tab, "Last row", "30")
    go(tab, "Plan")
    fill(tab, "Rows, such as", "3, 4")
    fill(tab, "Reason", "Cold hand")
    press(tab, "Add exclusion")
    go(tab, "Problems")
    expect(tab.get_by_text("4 subjects")).to_be_visible()
    expect(tab.locator(".sheet tbody tr").last).to_contain_text("Mean")

    go(tab, "Files")
    add_files(tab, "Add or replace files", {"lab.xlsx": later.read_bytes()})
    expect(tab.get_by_text("Sheet “Readings” has 38 rows, and had 32")).to_be_visible()
    press(tab, "Replace it")
    expect(tab.get_by_label("Last row")).to_have_value("36")
    press(tab, "Join it")
    press(tab, "Joined table 1")
    expect(tab.get_by_label("Role of Sex")).to_have_value("sex")
    go(tab, "Problems")
    expect(tab.get_by_text("6 subjects")).to_be_visible()
    go(tab, "Plan")
    expect(tab.get_by_text("2 rows: 6 to 7. By subject: 2 of 007.")).to_be_visible()
