"""The forms, their cures and their words, by mouse and by keyboard."""

import pytest
from playwright.sync_api import expect

from ramgt.report.sponsor import markdown_html
from ramgt.study.yaml_file import read_yaml
from tests.app.driving import fill, go, press, saved, unfold
from tests.pipeline.helpers import readings, write_study

HEADER, *ROWS = readings().split()[:-1]


def test_a_pulse_margin_under_motion_is_set_from_the_datas_own_choices(open_tab, study):
    rows = [
        f"{row},{condition},{60 + at + size * (-1) ** at},{60 + at}"
        for condition, size in (("still", 1), ("motion", 4))
        for at, row in enumerate(ROWS)
    ]
    path, place = study(readings="\n".join([f"{HEADER},State,PR,ECG", *rows]))
    tab = open_tab(place)
    unfold(tab, "Conditions, such as motion")
    tab.get_by_label("Column with the condition").select_option("State")
    unfold(tab, "Pulse rate")
    tab.get_by_label("Device's pulse").select_option("PR")
    tab.get_by_label("Reference pulse").select_option("ECG")
    fill(tab, "Pulse margin", "3")
    fill(tab, "Pulse margin under motion", "9")
    unfold(tab, "Further analyses")
    fill(tab, "Name of a further analysis", "From 80 up")
    tab.get_by_label("Setting to change").select_option("range")
    tab.get_by_role("group", name="From 80 up").get_by_label("Range of the").fill("80-100")
    go(tab, "Report")
    expect(tab.locator("#outcome tr", has_text="motion").filter(has_text="ulse")).to_contain_text(
        "9"
    )
    expect(tab.get_by_text("From 80 up (post hoc)")).to_be_visible()
    assert read_yaml(path).content["pulse_rate"]["margins"] == {"motion": "9"}


def test_a_cure_is_one_button_and_a_message_leads_to_its_control(open_tab, study):
    path, place = study("join: [{data: people.csv, keys: Subject}]\nseed: x\n")
    path.with_name("people.csv").write_text("Subject,Sex\nP-03,F\nP-04,M\n")
    tab = open_tab(place)
    go(tab, "Problems")
    press(tab, "Go to “Seed”")
    expect(tab.get_by_label("Seed", exact=True).last).to_be_focused()
    tab.keyboard.press("Control+A")
    tab.keyboard.type("7")
    go(tab, "Problems")
    press(tab, "Match the ids by their numbers")
    expect(tab.get_by_text("Every row can be read")).to_be_visible()


def test_pasted_text_is_stored_so_that_it_prints_as_typed(open_tab, study):
    path, place = study()
    tab = open_tab(place)
    unfold(tab, "only the sponsor can write")
    tab.get_by_label("Apparatus").fill(typed := "5. Limits are 2*SD*1.96\nas usual\n\n• One")
    saved(tab)
    assert markdown_html(read_yaml(path).content["report"]["narrative"]["apparatus"]) == (
        "<p>5. Limits are 2*SD*1.96<br />\nas usual</p>\n<ul>\n<li>One</li>\n</ul>\n"
    )
    tab.reload()
    expect(tab.get_by_label("Apparatus")).to_have_value(typed)


def test_by_keyboard_on_a_narrow_screen(open_tab, study):
    def tab_to(name):
        for _ in range(80):
            tab.keyboard.press("Tab")
            focused = "(document.activeElement.labels?.[0] ?? document.activeElement).innerText"
            if name in tab.evaluate(focused)[:200]:
                return
        pytest.fail(f"the keyboard does not reach {name}")

    path, place = study()
    tab = open_tab(place)
    tab.set_viewport_size({"width": 380, "height": 600})
    tab_to("Range of the reference")
    tab.keyboard.type("75 to 99")
    tab_to("Pulse rate")
    tab.keyboard.press("Enter")
    tab.get_by_label("Device's pulse").wait_for()
    tab_to("Device's pulse")
    go(tab, "Files")
    tab.get_by_label("Role of SaO2").press("ArrowDown")  # opens the list, and changes nothing
    tab.keyboard.press("Escape")
    expect(tab.get_by_label("Role of SaO2")).to_have_value("reference")
    assert read_yaml(path).content["range"] == ["75", "99"]
    for step in ("Problems", "Plan", "Audit", "Files"):
        go(tab, step)
        assert tab.evaluate("document.documentElement.scrollWidth") <= 380


def test_markup_in_a_file_stays_text_and_a_file_outside_is_refused(open_tab, served):
    tab, markup = open_tab(), "<img src=x onerror=alert(1)>"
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
    tab = open_tab("study=reaching.yaml")
    for step in ("Files", "Problems", "Plan"):
        go(tab, step)
        expect(tab.get_by_text("lies outside the folder").first).to_be_visible()
        assert "private-id" not in tab.content()
