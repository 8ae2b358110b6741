"""The page's actions and views without a browser."""

import html
import re
import shutil

import numpy as np
import pytest
from htmltools import TagList

import ramgt
from ramgt.analysis.terms import each_comparison
from ramgt.app.actions import perform
from ramgt.app.arrivals import examples
from ramgt.app.background import Background
from ramgt.app.folder import Folder
from ramgt.app.page import Page
from ramgt.app.pair_groups import group_tables
from ramgt.app.steps import analysis_plan, files, problems, tracing
from ramgt.app.transfers import upload_folder
from ramgt.intake import load_intake
from ramgt.study.yaml_file import read_yaml
from tests.helpers import example
from tests.pipeline.helpers import build, readings, write_study


@pytest.fixture
def page(tmp_path):
    root = tmp_path.resolve() / "lab"
    root.mkdir()
    page = Page(Folder(root, root / ".scratch"), Background())
    yield page
    page.background.stop()


def do(page, action, **arguments):
    perform(page, {"do": action, **arguments})


def opened(page, settings):
    path = write_study(page.folder.root, "study", settings)
    do(page, "open_study", value="study.yaml")
    return path


def drop(page, contents):
    for name, text in contents.items():
        path = upload_folder(page.folder, "0123abcd") / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    do(page, "uploaded", batch="0123abcd")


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
    do(page, "set_value", at=["conditions", "margins"], value="motion = 3.5", kind="pairs")
    before["report"]["sponsor"] = "yes"
    before["conditions"] = {"column": "Motion", "margins": {"motion": "3.5"}}
    do(page, "set_value", at=["range"], value="[70, 100]", kind="numbers")
    assert read_yaml(path).content == before | {"range": ["70", "100"]}
    assert ("alpha",) in read_yaml(path).blanks
    assert path.with_name("study.yaml.original").read_text() == text
    assert "# Agreed with the statistician\ndata: readings.csv\nseed: 007\n" in path.read_text()


def test_saving_keeps_comments_and_gathers_a_drafts_open_questions(page):
    path = opened(
        page,
        "data: readings.csv  # locked\nmargin: 3  # TO DO: confirm\n# test:  # TO DO: choose\n"
        "# From the protocol\nalpha: 0.05  # one-sided\n",
    )
    do(page, "set_value", at=["alpha"], value="0.025")
    do(page, "set_value", at=["margin"])
    assert [" ".join(line.split()) for line in path.read_text().splitlines()[1:]] == [
        "# TO DO: margin: 3 confirm",
        "# TO DO: # test: choose",
        "data: readings.csv # locked",
        "# From the protocol",
        "alpha: 0.025 # one-sided",
    ]


def test_a_cure_adds_to_a_list_and_an_exclusion_needs_a_reason(page):
    opened(page, "data: readings.csv\nmissing: 127\nheader_row: [1, 2]\n")
    do(page, "cure", settings={"missing": ["x"], "header_row": [3, 4], "columns": {"device": "A"}})
    assert page.study.settings == {
        "data": "readings.csv",
        "missing": ["127", "x"],
        "header_row": ["3", "4"],
        "columns": {"device": "A"},
    }
    with pytest.raises(ramgt.InputError, match="needs a reason"):
        do(page, "exclude", subject="s3", reason=" ")
    do(page, "exclude", subject="s3; s4", row="", reason="Line failed")
    assert page.study.get("exclude") == [{"subject": ["s3", "s4"], "reason": "Line failed"}]
    do(page, "set_value", at=["exclude", 0])
    assert "exclude" not in page.study.settings


def test_roles_from_the_lists_give_the_right_comparisons(page):
    rows = [
        f"{line},{at % 2},{line.split(',')[2]}.{at % 7}"
        for at, line in enumerate(readings().split()[1:])
    ]
    (page.folder.root / "readings.csv").write_text(
        "\n".join(["Subject,SpO2,SaO2,Centre,Ear", *rows])
    )
    opened(page, "data: readings.csv\n")

    def devices():
        return [(one.device, one.subjects) for one in page.analysis().result().comparisons]

    do(page, "set_role", table=0, heading="Centre", value="site")
    do(page, "set_role", table=0, heading="Ear", value="device")
    assert devices() == [("SpO2", 8), ("Ear", 8)]
    do(page, "set_role", table=0, heading="SpO2", value="")
    do(page, "set_role", table=0, heading="Centre", value="")
    assert devices() == [("Ear", 4)]


def test_a_problem_with_a_logs_setting_leads_to_that_log(page):
    logs = "streams: [{data: readings.csv}]\njoin: [{data: readings.csv, keys: Subject}]\n"
    opened(page, f"data: readings.csv\n{logs}")
    page.analysis().exception()
    shown = html.unescape(str(problems.view(page)))
    assert "Logs 1: <code>window</code>" in re.sub(r"\s+", " ", shown) and ", line " not in shown
    assert '{"do": "show_table", "table": 2}' in shown


def test_a_corrected_file_takes_the_place_of_the_old_one_which_is_kept(page):
    faulty = readings().replace("s4,,90", "s4,9o,90")
    drop(page, {"pilot.csv": faulty})
    assert "9o" in str(page.analysis().exception())
    do(page, "exclude", row="2", reason="Sensor came off")
    drop(page, {"pilot.csv": readings(), "people.csv": "Subject,Sex\n007,F\nNA,M\ns3,F\ns4,M\n"})
    assert (page.folder.root / "pilot" / "pilot.csv").read_text() == faulty
    assert "exclusions still name the right rows" in page.study.to_dos[-1]
    assert page.spare_files == ["added/people.csv"]
    do(page, "use_files", files=["added/people.csv"], value="join")
    do(page, "set_value", at=["join", 0, "keys"], value="Subject", kind="pairs")
    assert "sex" in [choice.role for choice in page.analysis().result().data.columns]


@pytest.mark.parametrize(
    "setting",
    [
        "data: ../outside/readings.csv",
        "data: ../outside/*.csv",
        "data: link/readings.csv",
        "data: 'l*/readings.csv'",
        "data: readings.csv\njoin: [{data: ../outside/readings.csv, keys: Subject}]",
        "data: readings.csv\nstandard: ../outside/raw.yaml",
        "data: readings.csv\nreport: {narrative: {apparatus: ../outside/a.md}}",
        "data: readings.csv\nreport: {templates: ../outside}",
    ],
)
def test_a_study_may_name_no_file_outside_the_folder(page, setting):
    outside = write_study(page.folder.root.parent / "outside").parent
    (page.folder.root / "link").symlink_to(outside)
    opened(page, f"{setting}\nmargin: 3\ntest: generalized\n")
    assert "lies outside the folder" in str(page.analysis().exception())
    with pytest.raises(ramgt.InputError, match="lies outside the folder"):
        do(page, "run")


@pytest.mark.parametrize("name", examples())
def test_every_example_opens_and_each_of_its_tables_has_roles(page, name):
    do(page, "open_example", name=name)
    study = page.study
    for index in range(bool(study.get("data")) + len(study.items("join") + study.items("streams"))):
        do(page, "choose", name="table", value=index)
        assert 'class="header"' in str(files.view(page)) and files.form(page)
    assert "Still to choose" in str(analysis_plan.view(page)) or study.has_plan
    assert "Test that decides" in str(analysis_plan.form(page))
    page.analysis().result()
    assert "Every row can be read" in str(problems.view(page))


def test_each_row_of_a_table_leads_to_as_many_pairs_as_it_counts():
    pivotal = example("synthetic-pivotal")
    [terms] = each_comparison(pivotal.results)
    tables = group_tables(terms, pivotal.pairs)
    assert {"Reference", "Subject", "Skin tone", "Subgroup Sex", "What happened"} <= set(tables)
    for group in (group for groups in tables.values() for group in groups):
        assert f"{group.selects(pivotal.pairs).sum():,}" == group.cells["Pairs"], group.key


def test_a_pair_from_logs_is_traced_to_the_rows_that_gave_its_reading(page):
    source = examples()["lab-day"][0]
    home = shutil.copytree(source.parent, page.folder.root / "day")
    folder = build(home / source.name, home / "results").destination
    pairs = load_intake(folder).pairs
    at = pairs.index[pairs["fate"] == "included"][0]
    do(page, "audit", value="day/results/lab-day")
    do(page, "choose", name="pair", value=at)
    tracing.view(page)
    page.background.stop()  # waits for the pairs to be read
    grids = str(TagList(tracing.view(page))).split('class="sheet"')[1:]
    marked = [re.findall(r"<mark>(.*?)</mark>", grid) for grid in grids]
    runs, _, log = marked
    assert np.mean([float(text) for text in runs]) == pytest.approx(pairs["reference"][at])
    assert np.mean([float(text) for text in log]) == pytest.approx(pairs["device"][at])
