"""The page in a real browser, as a study manager and an auditor use it."""

import json
import re
import shutil
import zipfile

import pytest
from playwright.sync_api import expect

from ramgt.archive.hashing import hash_file
from ramgt.archive.manifest import find_manifest
from ramgt.study.yaml_file import read_yaml
from tests.app.driving import fill, go, messy_workbook, new_tab, press
from tests.pipeline.helpers import (
    AWKWARD_NAME,
    deliverables,
    finished_run,
    ramgt,
    readings,
    write_study,
)


def downloaded(page, label, path):
    with page.expect_download() as download:
        page.get_by_role("link", name=label).click()
    download.value.save_as(path)
    return path


def test_from_a_messy_workbook_to_the_pdf(tab, browser, served, tmp_path):
    folder, address = served
    workbook = messy_workbook(tmp_path / "desaturation.xlsx")
    tab.get_by_label("Choose files").set_input_files(workbook)
    press(tab, "Read this sheet")
    expect(tab.get_by_label("Role of SaO2")).to_have_value("reference")
    expect(tab.locator(".sheet .header th")).to_have_text("3")
    tab.get_by_label("Role of Finger probe").select_option("device")

    go(tab, "Problems")
    expect(tab.locator("td.fault")).to_have_text(["8o", "probe off", "probe off"])
    press(tab, "Treat “probe off” as no reading")
    expect(tab.locator("td.fault")).to_have_text(["8o"])
    fill(tab, "Reason for leaving out", "Illegible <b>on the form</b>")
    press(tab, "Leave out row 9")
    expect(tab.get_by_text("Every row can be read")).to_be_visible()

    go(tab, "Report")
    expect(tab.get_by_text("No result is shown until")).to_be_visible()
    assert "Arms" not in tab.locator("main").inner_text()
    go(tab, "Plan")
    expect(tab.get_by_text("Illegible <b>on the form</b>")).to_be_visible()
    fill(tab, "Margin", "2.5")
    tab.get_by_label("Test that decides").select_option("generalized")
    fill(tab, "Sponsor", "Example Ltd")
    tab.get_by_label("The data are made up").check()
    go(tab, "Report")
    expect(tab.locator("#outcome")).to_contain_text("below 2.5%")

    press(tab, "Write the report")
    press(tab, "Cancel")
    expect(tab.get_by_text("The run was cancelled")).to_be_visible()
    result = folder / "desaturation" / "results" / "desaturation"
    assert not result.exists()

    press(tab, "Write the report")
    tab.get_by_role("progressbar").wait_for()
    tab.close()
    page = new_tab(browser, address)
    pdf = downloaded(page, "Download the PDF", tmp_path / "a.pdf")
    assert pdf.read_bytes() == (result / "report.pdf").read_bytes()
    assert zipfile.is_zipfile(downloaded(page, "Download the Word file", tmp_path / "a.docx"))
    press(page, "Prepare the eCopy package")
    with zipfile.ZipFile(downloaded(page, "Download the eCopy", tmp_path / "a.zip")) as package:
        assert package.read("001_Accuracy Report.pdf") == pdf.read_bytes()

    assert hash_file(folder / "desaturation" / workbook.name) == hash_file(workbook)
    assert json.loads((result / "results.json").read_text())["comparisons"][0]["pairs"] == 117
    done = ramgt("report", folder / "desaturation" / "desaturation.yaml", "--out", tmp_path / "cli")
    assert done.returncode == 0, done.stderr
    assert deliverables(tmp_path / "cli" / "desaturation") == deliverables(result)

    go(page, "Plan")
    fill(page, "Margin", "1")
    go(page, "Report")
    expect(page.get_by_text("The study has changed since the last report")).to_be_visible()
    expect(page.locator("#outcome")).to_contain_text("not shown")
    expect(page.get_by_role("link", name="Download the PDF")).to_have_count(0)
    page.close()


def test_the_audit_path(tab, served):
    original = finished_run()[0] / "results" / AWKWARD_NAME
    shutil.copytree(original, served[0] / "sent" / AWKWARD_NAME)
    edited = shutil.copytree(original, served[0] / "sent" / "edited")
    script = "<script>document.title = 'ran'; fetch('../static/app.css')</script><p>Stored</p>"
    (edited / "report.html").write_text(script)

    go(tab, "Audit")
    tab.get_by_label("Result folder").select_option(f"sent/{AWKWARD_NAME}")
    tab.get_by_label("Table").first.select_option("Subject")
    press(tab, "007")
    expect(tab.locator("#pairs h4")).to_have_text("007: 7 pairs")
    press(tab, "readings.csv, row 4")
    expect(tab.locator("td.traced")).to_have_text(readings().split("\n")[3].split(",")[1:])

    tab.locator("#plot circle").last.dispatch_event("click")
    expect(tab.locator("td.traced").last).to_have_text("96")
    picked = tab.locator("#plot .picked").get_attribute("data-pair")
    tab.locator("#plot").press("ArrowLeft")
    expect(tab.locator("#plot .picked")).not_to_have_attribute("data-pair", picked)
    expect(tab.locator("#plot")).to_be_focused()

    expect(tab.get_by_text("Verified.")).to_be_visible()
    expect(tab.locator("main")).to_contain_text(find_manifest(original).fingerprint)
    tab.get_by_text("Read the whole report").click()
    expect(tab.locator("iframe")).to_have_attribute("sandbox", "")
    expect(tab.frame_locator("iframe").get_by_text("Equivalency report").first).to_be_visible()
    tab.get_by_label("Compare it with").select_option("sent/edited")
    expect(tab.get_by_text("sent/edited: changed: report.html")).to_be_visible()

    tab.get_by_label("Result folder").select_option("sent/edited")
    expect(tab.get_by_text(re.compile(r"Not verified: \d+ difference"))).to_be_visible()
    expect(tab.get_by_role("link", name="Download the PDF")).to_have_count(0)
    tab.goto(f"{served[1]}download/html?path=sent/edited")
    expect(tab.get_by_text("Stored")).to_be_visible()
    assert tab.title() != "ran"


def test_logs_and_joined_tables_by_keyboard_on_a_small_screen(tab, served):
    def tab_to(name):
        for _ in range(150):
            tab.keyboard.press("Tab")
            if (
                name
                in tab.evaluate(
                    "(document.activeElement.labels?.[0] ?? document.activeElement).innerText"
                )[:200]
            ):
                return
        pytest.fail(f"the keyboard does not reach {name}")

    tab.set_viewport_size({"width": 1024, "height": 600})
    tab_to("Synthetic lab day")
    tab.keyboard.press("Enter")
    expect(tab.get_by_label("Role of sO2")).to_have_value("reference")
    tab_to("Joined table 1: demographics.csv")
    tab.keyboard.press("Enter")
    expect(tab.get_by_label("Role of MST")).to_have_value("mst")
    tab.get_by_label("Role of MST").press("ArrowDown")  # opens the list, and changes nothing
    tab.keyboard.press("Escape")
    expect(tab.get_by_label("Role of MST")).to_have_value("mst")
    tab_to("Logs 1: 12 files")
    tab.keyboard.press("Enter")
    expect(tab.get_by_label("Role of SpO2")).to_have_value("device")
    expect(tab.get_by_label("Window, in seconds")).to_have_value("5 to 15")
    tab_to("Window, in seconds")
    tab.keyboard.type("-4 to 12")
    tab_to("Next: Problems")
    tab.keyboard.press("Enter")
    expect(tab.get_by_text("Every row can be read")).to_be_visible()
    streams = read_yaml(served[0] / "lab-day" / "lab-day.yaml").content["streams"]
    assert streams[0]["window"] == ["-4", "12"]
    for step in ("Files", "Plan", "Report", "Audit"):
        go(tab, step)
        assert tab.evaluate("document.documentElement.scrollWidth") <= 1024


def test_markup_in_a_file_stays_text_and_a_file_outside_is_refused(tab, served):
    markup = "<img src=x onerror=alert(1)>"
    content = readings().replace("Subject", markup).replace("s4,,90", f"s4,{markup},90")
    dropped = tab.evaluate_handle(
        "([name, text]) => { const data = new DataTransfer();"
        "data.items.add(new File([text], name)); return data; }",
        [f"{markup}.csv", content],
    )
    tab.locator(".drop").dispatch_event("drop", {"dataTransfer": dropped})
    tab.get_by_label(f"Role of {markup}").select_option("subject")
    go(tab, "Problems")
    expect(tab.locator("td.fault")).to_have_text(markup)
    assert tab.locator("img").count() == 0

    (served[0].parent / "private.csv").write_text(readings().replace("s3", "private-id"))
    write_study(served[0], "reaching", "data: ../private.csv\n")
    press(tab, "Other study")
    press(tab, "reaching.yaml")
    for step in ("Files", "Problems", "Plan"):
        go(tab, step)
        expect(tab.get_by_text("lies outside the folder")).to_be_visible()
        assert "private-id" not in tab.content()
