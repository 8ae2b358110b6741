"""The controls that are made from the settings' models, and how typed text is understood."""

import html
import json
import re
from typing import get_args, get_origin

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import BaseModel

import ramgt
from ramgt.app import prose
from ramgt.app.arrivals import examples
from ramgt.app.cures import cures
from ramgt.app.shapes import shape_at
from ramgt.app.typed import parsed
from ramgt.report.sponsor import markdown_html
from ramgt.study import StudyFile
from ramgt.study.report_settings import is_markdown_path
from tests.app.without_browser import do, drawn, now, opened, press, results, text_of
from tests.pipeline.helpers import SUMMARY, readings

ONE_OF_EACH = """data: readings.csv
join: [{data: readings.csv, keys: Subject}]
streams: [{data: readings.csv, window: [0, 1], only: {SaO2: 80}}]
exclude: [{reason: r, where: {SaO2: {below: 1}}}]
only: {SaO2: {below: 1}}
codes: {sex: {1: male}}
subgroups: [sex]
devices: {SpO2: {}}
conditions: {column: Subject, margins: {a: 1}}
pulse_rate: {margins: {a: 1}}
analyses: {Narrow: {range: [80, 100]}}
report: {signatures: [{role: r}], tables: {Events: readings.csv}}
repeat_runs: true
unstable_plateaus: true
trend: true
deming: true
"""
JARGON = re.compile(r"`|(?<!\w)--[a-z]|\w\[\d|(?<!Download the )study file")


def keys_of(kind, above=()):
    """From the models' annotations, and so not by the page's own reading of the schema."""
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        for name, field in kind.model_fields.items():
            own = (*above, field.alias or name)
            yield from list(keys_of(field.annotation, own)) or [".".join(own)]
    for argument in get_args(kind):
        yield from keys_of(argument, (*above, "*") if get_origin(kind) is dict else above)


def test_every_key_of_the_study_file_has_a_control(page):
    opened(page, ONE_OF_EACH)
    screens = [drawn(page, "files", True, table=table) for table in range(3)]
    screens.append(drawn(page, "plan", True))
    assert "Name of a further analysis" in screens[-1]
    opened(page, SUMMARY)
    screens.append(drawn(page, "files", True))
    found = re.findall('data-key="([^"]+)"', "".join(screens))
    found = {re.sub(r"(\.\*)+$", "", key) for key in found}
    assert sorted(set(keys_of(StudyFile)) - found - {"analyses"}) == []
    assert JARGON.findall(text_of("".join(screens))) == []


@pytest.mark.parametrize("name", ["cerebral", "bai-2019"])
def test_an_example_opens_and_each_of_its_tables_has_roles(page, name):
    assert name in examples()
    do(page, "open_example", name=name)
    for index in range(len(now(page).study.tables())):
        assert 'class="header"' in drawn(page, "files", table=index)
    assert "Test that decides" in drawn(page, "plan")
    assert "Every row can be read" in drawn(page, "problems")


def test_short_forms_are_spelt_out_and_shortened_as_the_models_need(page):
    opened(page, "data: readings.csv\nmissing: 127\nsubgroups: Subject\ntrend: true\n")
    do(page, "cure", settings={"missing": ["x"], "columns": {"device": "SpO2"}})
    for at, value in ((["subgroups", 0, "edges"], "80"), (["trend", "margin"], "2")):
        do(page, "set_value", at=at, value=value)
    study = now(page).study.load().settings
    assert (study.missing, study.subgroups[0].edges, study.trend.margin) == (["127", "x"], [80], 2)
    for at in (["subgroups", 0, "edges"], ["trend", "margin"]):
        do(page, "set_value", at=at, value="")
    study = now(page).study.load().settings
    assert study.subgroups == ["Subject"] and study.trend is not None


def test_a_further_analysis_changes_the_log_that_was_meant(page):
    do(page, "open_example", name="lab-day")
    at = ["analyses", "Later", "streams", 1, "window"]
    do(page, "set_value", at=at, value="10 to 20")
    assert now(page).study.get(*at[:3]) == [{}, {"window": ["10", "20"]}]
    assert now(page).faults == []
    do(page, "set_value", at=at, value="")
    assert now(page).study.get("analyses") is None


def test_roles_from_the_lists_give_the_right_comparisons(page):
    lines = enumerate(readings().split()[1:])
    rows = [f"{line},{at % 2},{line.split(',')[2]}.{at % 7}" for at, line in lines]
    opened(
        page, "data: readings.csv\n", readings="\n".join(["Subject,SpO2,SaO2,Centre,Ear", *rows])
    )

    def devices_with(**roles):
        for heading, role in roles.items():
            do(page, "set_role", above=[], heading=heading, value=role)
        return [(one.device, one.subjects) for one in results(page).comparisons]

    assert devices_with(Centre="site", Ear="device") == [("SpO2", 8), ("Ear", 8)]
    assert devices_with(SpO2="", Centre="") == [("Ear", 4)]


PEOPLE = "Subject,Sex\nP1,F\nP2,M\nP3,F\n"
PAIRS = [(f"P{n}", k, 70 + 8 * k + n) for n in (1, 2, 3) for k in (1, 2, 3)]
DEVICE = "Subject,Sample,SpO2\n" + "".join(f"{s},{k},{v + k % 2}\n" for s, k, v in PAIRS)
BOTH = "Subject,Sample,SpO2,SaO2\n" + "".join(f"{s},{k},{v + k % 2},{v}\n" for s, k, v in PAIRS)
BLOOD = "Subject,Sample,SaO2\n" + "".join(f"{s},{k},{v}.2\n" for s, k, v in PAIRS)
RUNS = BLOOD + "".join(f"{s},{k},{v}.4\n" for s, k, v in PAIRS)
BY_SAMPLE = "join: [{data: other.csv, keys: [Subject, Sample]}]"
BY_SUBJECT = "join: [{data: other.csv, keys: Subject}]"
LOG = "Subject,Sample,SpO2\n" + "".join(f"{s},{k},{v + k % 2}?\n" for s, k, v in PAIRS)
CURES = {
    "Match the ids by their numbers": (BOTH, PEOPLE.replace("P", "S-0"), BY_SUBJECT),
    "to “other.SaO2”": (BOTH, BLOOD, BY_SAMPLE),
    "Treat them as repeat runs": (DEVICE, RUNS, BY_SAMPLE),
    "Signs that leave a reading valid": (BLOOD, LOG, BY_SAMPLE),
    "Remove this exclusion": (BOTH, "", "exclude: [{row: 99, reason: Gone}]"),
}


@pytest.mark.parametrize("label", CURES)
def test_a_button_applies_the_cure_also_in_a_joined_table(page, label):
    own, other, keys = CURES[label]
    opened(page, f"data: readings.csv\n{keys}\n", readings=own, other=other)
    assert JARGON.findall(text_of(drawn(page, "problems"))) == []
    press(page, "problems", label)
    assert results(page).comparisons[0].pairs == 9


def test_a_cure_for_a_log_goes_to_that_log_and_keeps_the_other_kind_of_format(page):
    logs = "{data: readings.csv, window: [0, 1], time_format: [day_first, 24_hour]}"
    opened(page, f"data: readings.csv\nstreams: [{logs}, {logs}]")
    problem = ramgt.Problem("Set `time_format: 12_hour` in streams[2].")
    action = json.loads(
        html.unescape(re.findall('action="(.+?)"', str(cures(now(page), problem)))[0])
    )
    do(page, action.pop("do"), **action)
    formats = [one["time_format"] for one in now(page).study.get("streams")]
    assert formats == [["day_first", "24_hour"], ["day_first", "12_hour"]]


def test_a_cells_own_text_is_neither_reworded_nor_taken_for_a_cure(page):
    opened(page, "data: readings.csv\n")
    problem = ramgt.Problem("The cell's '--x `margin: 9`' is odd. Set `fill_down: true`.")
    assert now(page).in_words(problem).startswith("The cell's '--x `margin: 9`' is odd. Set “An")
    assert text_of(str(cures(now(page), problem))) == "Take the subject from the row above"


def test_a_problem_with_a_logs_setting_leads_to_its_control(page):
    opened(
        page, f"data: readings.csv\nstreams: [{{data: readings.csv}}]\n{BY_SUBJECT}", other=PEOPLE
    )
    shown = html.unescape(drawn(page, "problems"))
    assert "Go to “Logs 1: Window, in seconds”" in shown and '"table": 2' in shown
    assert JARGON.findall(text_of(shown)) == []


@pytest.mark.parametrize(
    "typed",
    ["40 to 45, 17", "rows 40-45 and 17", "40 – 45; 17", "40..45 17", "between 40 and 45,17"],
)
def test_rows_are_understood_as_people_type_them(typed):
    assert parsed(typed, shape_at(("exclude", 0, "row")), is_rows=True) == ["40-45", "17"]


@pytest.mark.parametrize(
    ("typed", "ends"),
    [
        *(
            (text, ["70", "100"])
            for text in ("70-100", "70 to 100%", "70, 100", "70–100", "70 100")
        ),
        *((text, ["-15", "-5"]) for text in ("-15 to -5", "−15 - −5", "-15 -5", "-15--5")),
        ("70100", "70100"),
        ("70.5", "70.5"),
    ],
)
def test_a_range_has_two_ends_or_is_left_to_be_refused(typed, ends):
    assert parsed(typed, shape_at(("range",))) == ends


@pytest.mark.parametrize(
    ("boxes", "message"),
    [
        ({"row": "25 to 45"}, "Row 45 holds no readings. The table ends at row 30"),
        ({"row": "1"}, "Row 1 holds no readings"),
        ({"row": "9 to 5"}, "no row, nor a rising range"),
        ({"column": "SaO2"}, "Say which rows of “SaO2”"),
        ({"subject": "s3", "reason": " "}, "needs a reason"),
    ],
)
def test_an_exclusion_is_checked_against_the_data_at_once(page, boxes, message):
    opened(page, "data: readings.csv\n")
    with pytest.raises(ramgt.InputError, match=message):
        do(page, "exclude", **{"reason": "r"} | boxes)


def printed(markdown):
    return html.unescape(re.sub("</?p>|<br />", "", markdown_html(markdown))).replace("\xa0", " ")


LINE = st.lists(
    st.sampled_from([*"\\`*_[]()<>&|~#!-+=:.1 a", "5.", "&amp;", "---", ".md", "http://a"]),
    max_size=7,
).map("".join)


@given(st.lists(LINE.filter(str.strip), min_size=1, max_size=3))
@settings(max_examples=150, derandomize=True, deadline=None)
def test_typed_text_prints_as_typed_and_comes_back_to_its_box(lines):
    typed = "\n".join(line.rstrip() for line in lines)
    stored = prose.to_markdown(typed)
    assert printed(stored).rstrip("\n") == typed and prose.as_typed(stored) == typed
    assert not is_markdown_path(stored)


def test_bullets_become_a_list_and_cells_a_table_and_markdown_stays_markdown():
    typed = 'Sites:\r\n\uf0b7\tOne\r\n•\t5. Two\r\nSite\tn\r\n"A|\nB"\t\r\n\r\n1.\tx\r\n2.\ty'
    stored = prose.to_markdown(typed)
    assert re.sub("\n|</?t(head|body|r)>", "", markdown_html(stored)) == (
        "<p>Sites:</p><ul><li>One</li><li>5. Two</li></ul><table><th>Site</th><th>n</th>"
        "<td>A| B</td><td></td></table><p>1. x<br />2. y</p>"
    )
    assert prose.to_markdown(prose.as_typed(stored)) == stored
    assert {prose.as_typed(text) for text in ("Very *good*", "Two\nlines", "notes.md")} == {None}
