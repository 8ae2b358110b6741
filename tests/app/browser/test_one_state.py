"""Several tabs, reloads and a server that stops: no work is lost, and nothing stale is shown."""

import shutil
from urllib.parse import urlsplit

from playwright.sync_api import expect

from ramgt.study.yaml_file import read_yaml
from tests.app.driving import fill, go, press, saved, unfold
from tests.pipeline.helpers import build, write_study

THREE = "exclude: [{row: 2, reason: A}, {row: 3, reason: B}, {row: 4, reason: C}]\n"


def test_a_report_that_another_tab_has_overtaken_is_neither_offered_nor_handed_out(open_tab, study):
    path, place = study()
    build(path, path.parent / "results")
    first, second = open_tab(place), open_tab(place)
    go(first, "Report")
    expect(first.get_by_text("up to date")).to_be_visible()
    link = first.get_by_role("link", name="Download the PDF").evaluate("link => link.href")
    assert first.request.get(link).status == 200
    fill(second, "Margin", "0.5")
    expect(first.get_by_text("The study has changed since the last report")).to_be_visible()
    expect(first.locator("#outcome")).to_contain_text("not shown")
    refused = first.request.get(link)
    assert refused.status == 409 and "has changed" in refused.text()
    press(second, "Undo")
    expect(first.get_by_text("up to date")).to_be_visible()
    path.write_text(path.read_text() + "alpha: 0.01\n")  # as an editor would
    expect(first.get_by_text("The study has changed since the last report")).to_be_visible()
    shutil.rmtree(path.parent / "results" / "study" / "inputs")  # so that verifying ends at once
    go(first, "Audit")
    expect(first.get_by_text("This folder is older than its study")).to_be_visible()


def test_a_second_tab_hears_of_a_paragraph_and_cannot_overwrite_it_unseen(open_tab, study):
    path, place = study()
    first, second = open_tab(place), open_tab(place)
    for tab in (first, second):
        unfold(tab, "only the sponsor can write")
    second.get_by_label("Apparatus").focus()
    first.get_by_label("Apparatus").fill("A paragraph.")
    expect(second.get_by_label("Apparatus")).to_have_value("A paragraph.")

    held = []
    second.route("**/act", lambda route: held.append(route), times=1)
    with second.expect_request("**/act"):
        second.get_by_label("Apparatus").fill("x")
    first.get_by_label("Apparatus").fill("A longer paragraph.")
    saved(first)
    held[0].continue_()
    expect(second.get_by_role("alert")).to_contain_text("changed in another tab")
    expect(second.get_by_label("Apparatus")).to_have_value("x")
    assert "A longer paragraph." in path.read_text()
    press(second, "Show the saved text")
    expect(second.get_by_label("Apparatus")).to_have_value("A longer paragraph.")


def test_a_double_click_removes_one_item_and_adds_one(open_tab, study):
    path, place = study(THREE)
    tab = open_tab(place)
    remove = tab.get_by_role("button", name="Remove")
    remove.first.hover()
    for clicks in (1, 2):  # slowly, so that the next item has moved under the pointer
        tab.mouse.down(click_count=clicks)
        tab.mouse.up(click_count=clicks)
        expect(remove).to_have_count(2)
    fill(tab, "Rows, such as", "10 to 15")
    expect(tab.get_by_text("6 rows: 10 to 15. By subject: 6 of NA.")).to_be_visible()
    fill(tab, "Reason", "D")
    tab.get_by_role("button", name="Add exclusion").dblclick()
    expect(tab.get_by_label("Reason")).to_have_value("")
    saved(tab)
    listed = [(one["row"], one["reason"]) for one in read_yaml(path).content["exclude"]]
    assert listed == [("3", "B"), ("4", "C"), ("10-15", "D")]


def test_steady_typing_is_saved_through_a_reload_and_a_closing(open_tab, study):
    path, place = study()
    tab = open_tab(place)
    tab.get_by_label("Sponsor", exact=True).press_sequentially("Example Oximeters", delay=40)
    tab.reload()
    expect(tab.get_by_label("Sponsor", exact=True)).to_have_value("Example Oximeters")
    tab.get_by_label("Protocol number").press_sequentially("P-17")
    tab.close(run_before_unload=True)
    expect(open_tab(place).get_by_label("Protocol number")).to_have_value("P-17")
    assert read_yaml(path).content["report"]["sponsor"] == "Example Oximeters"


def test_a_half_entered_line_outlasts_a_redraw_an_error_next_and_a_reload(open_tab, study):
    tab = open_tab(study()[1])
    fill(tab, "Rows, such as", "99")
    fill(tab, "Reason", "Half")
    fill(tab, "Margin", "2.5")
    expect(tab.locator("#in-force")).to_contain_text("below 2.5%")
    press(tab, "Add exclusion")
    expect(tab.get_by_role("alert")).to_contain_text("Row 99 holds no readings")
    press(tab, "Next: Report")
    expect(tab.get_by_role("alert")).to_contain_text("have not pressed “Add exclusion”")
    tab.reload()
    press(tab, "Show it")
    expect(tab.get_by_label("Reason")).to_have_value("Half")
    expect(tab.get_by_label("Rows, such as")).to_have_value("99")


def test_each_tab_keeps_its_own_study_and_back_stays_on_the_page(open_tab, study, served):
    write_study(served[0] / "other", "other", "title: Another\ndata: readings.csv\n")
    first, second = open_tab(study("title: Mine\n")[1]), open_tab()
    second.get_by_role("button", name="Another", exact=True).click()
    go(first, "Files")
    first.reload()
    expect(first).to_have_title("Mine · Files · ramgt")
    first.go_back()
    expect(first).to_have_title("Mine · Plan · ramgt")
    second.go_back()
    expect(second.get_by_text("Drop the study's files here")).to_be_visible()


def test_without_its_server_the_page_says_what_is_not_saved(open_tab, study, served):
    path, place = study()
    tab = open_tab(place)
    tab.route("**/act", lambda route: route.abort())
    fill(tab, "Protocol number", "P-17")
    expect(tab.get_by_role("alert")).to_contain_text("Not saved, Protocol number: P-17")
    expect(tab.get_by_role("alert")).to_contain_text("open the new address")
    expect(tab.locator("#saved")).to_have_text("Not saved")
    later = tab.request.get(served[1].replace(urlsplit(served[1]).path, "/an-earlier-token/"))
    assert later.status == 403 and "from an earlier start" in later.text()
    tab.unroute("**/act")
    tab.on("dialog", lambda dialog: dialog.accept())
    press(tab, "Try again")
    saved(tab)
    assert "P-17" in path.read_text()
    tab.evaluate("$(document).trigger('shiny:disconnected')")
    expect(tab.get_by_label("Margin")).not_to_be_editable()
    tab.close()
