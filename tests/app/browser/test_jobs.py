"""Each job from end to end, as a study manager and an auditor do it."""

import json
import re
import shutil
import zipfile

from playwright.sync_api import expect

from ramgt.archive.hashing import hash_file
from ramgt.study.yaml_file import read_yaml
from tests.app.driving import add_files, downloaded, fill, go, messy_workbook, press, unfold
from tests.pipeline.helpers import build, deliverables, ramgt, readings, write_study


def test_from_a_messy_workbook_to_the_package(open_tab, served, tmp_path):
    tab, workbook = open_tab(), messy_workbook(tmp_path / "desaturation.xlsx")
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
    tab.get_by_label("The data are made up").check()
    go(tab, "Report")
    expect(tab.locator("#outcome")).to_contain_text("below 2.5%")

    press(tab, "Write the report")
    press(tab, "Cancel")
    expect(tab.get_by_text("The run was cancelled")).to_be_visible()
    home = served[0] / "desaturation"
    result = home / "results" / "desaturation"
    assert not result.exists()

    press(tab, "Write the report")
    tab.get_by_role("progressbar").wait_for()
    place = tab.url.partition("#")[2]
    tab.close()
    tab = open_tab(place)
    pdf = downloaded(tab, "Download the PDF", tmp_path / "a.pdf")
    assert pdf.read_bytes() == (result / "report.pdf").read_bytes()
    assert zipfile.is_zipfile(downloaded(tab, "Download the Word file", tmp_path / "a.docx"))
    assert hash_file(home / workbook.name) == hash_file(workbook)
    assert json.loads((result / "results.json").read_text())["comparisons"][0]["pairs"] == 117
    done = ramgt("report", home / "desaturation.yaml", "--out", tmp_path / "cli")
    assert done.returncode == 0, done.stderr
    assert deliverables(tmp_path / "cli" / "desaturation") == deliverables(result)
    press(tab, "Prepare the eSTAR package")
    with zipfile.ZipFile(downloaded(tab, "Download the eSTAR", tmp_path / "a.zip")) as package:
        assert pdf.read_bytes() in map(package.read, package.namelist())
        assert "reanalysis.R" in package.namelist()


def test_audit_takes_a_wrapped_folder_or_a_zip_as_it_is_and_traces_it(open_tab, served, tmp_path):
    name = "readings [final].csv"
    header, *rows = readings().split()
    rows = [f"{row},{'motion' if at % 7 == 1 else 'still'}" for at, row in enumerate(rows)]
    (tmp_path / name).write_text("\n".join([f"{header},State", *rows]))
    path = write_study(tmp_path, "sent", f"data: '{name}'\nconditions: State\n")
    folder = build(path, tmp_path / "out").destination
    (folder / "report.html").write_text("<script>document.title = 'ran'</script><p>Stored</p>")
    shutil.copytree(folder, tmp_path / "wrapper" / "inner" / "sent")

    tab = open_tab("step=audit")
    tab.get_by_label("Add a folder from elsewhere").set_input_files(tmp_path / "wrapper")
    expect(tab.get_by_label("Result folder")).to_have_value("sent")
    assert (served[0] / "sent" / "inputs" / name).is_file()
    tab.get_by_label("Table").select_option("Subject")
    press(tab, "007")
    expect(tab.locator("#pairs h4")).to_have_text("007: 6 pairs")
    press(tab, f"{name}, row 4")
    expect(tab.locator("td.traced")).to_have_text(rows[2].split(",")[1:3])
    tab.locator("#plot circle").last.dispatch_event("click")
    expect(tab.locator("td.traced").last).to_have_text("96")
    picked = tab.locator("#plot .picked").get_attribute("data-pair")
    tab.locator("#plot").press("ArrowLeft")
    expect(tab.locator("#plot .picked")).not_to_have_attribute("data-pair", picked)
    expect(tab.locator("#plot")).to_be_focused()

    expect(tab.get_by_text(re.compile(r"Not verified: \d+ difference"))).to_be_visible()
    expect(tab.get_by_role("link", name="Download the PDF")).to_have_count(0)

    shutil.rmtree(folder / "inputs")  # so that verifying ends at once
    tab.get_by_label("Add a zip").set_input_files(
        shutil.make_archive(tmp_path / "cut", "zip", folder)
    )
    expect(tab.get_by_text("The pairs cannot be traced.")).to_be_visible()
    expect(tab.get_by_text(re.compile("Not verified"))).to_be_visible()
    expect(tab.get_by_label("Result folder")).to_have_value("cut")
    tab.goto(f"{served[1]}download/html?path=sent")
    expect(tab.get_by_text("Stored")).to_be_visible()
    assert tab.title() != "ran"
    tab.close()


def test_the_sample_size_is_reached_from_the_first_screen(open_tab, tmp_path):
    tab = open_tab()
    press(tab, "Work out the sample size")
    for label, text in (("Mean bias", "0"), ("SD between", "0.5"), ("SD within", "1")):
        fill(tab, label, text)
    press(tab, "Work it out")
    expect(tab.get_by_text("Give “Pairs a subject”")).to_be_visible()
    fill(tab, "Pairs a subject", "20")
    press(tab, "Work it out")
    expect(tab.get_by_role("heading", name=re.compile(r"Enrol \d+ subjects"))).to_be_visible()
    expect(tab.get_by_role("img", name="The power against")).to_be_visible()
    pdf = downloaded(tab, "Download the justification", tmp_path / "size.pdf")
    assert pdf.read_bytes().startswith(b"%PDF")


def test_the_plan_comes_before_the_data_and_the_check_shows_no_accuracy(open_tab, served, tmp_path):
    tab = open_tab()
    fill(tab, "Title of a new study", "pivotal")
    press(tab, "Start its analysis plan")
    tab.get_by_label("Standard", exact=True).select_option("fda-2013")
    tab.get_by_label("Test that decides").select_option("generalized")
    press(tab, "Write the analysis plan")
    pdf = downloaded(tab, "Download the plan as PDF", tmp_path / "plan.pdf")
    assert pdf.read_bytes().startswith(b"%PDF")
    path = served[0] / "pivotal" / "pivotal.yaml"
    as_written = path.read_bytes()
    press(tab, "Fix it as the protocol's plan")
    expect(tab.get_by_text("The plan is fixed")).to_be_visible()
    assert path.with_name(read_yaml(path).content["planned"]).read_bytes() == as_written

    go(tab, "Files")
    add_files(tab, "Choose files", {"readings.csv": readings()})
    tab.get_by_label("Role of SaO2").wait_for()
    go(tab, "Problems")
    unfold(tab, "Blinded check")
    expect(tab.get_by_text(re.compile("row 30.*s4")).first).to_be_visible()
    expect(tab.get_by_text("6 more subjects").first).to_be_visible()
    assert "Arms" not in tab.locator("main").inner_text()
    assert zipfile.is_zipfile(downloaded(tab, "Download the workbook", tmp_path / "queries.xlsx"))
