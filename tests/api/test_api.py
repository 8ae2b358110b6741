"""ramgt.analyze and ramgt.write_report, as a notebook calls them."""

import doctest
import functools
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ramgt
from ramgt.audit.verify import verify
from ramgt.intake import load_intake
from ramgt.pipeline.lock import lock_results
from ramgt.resources import resource
from tests.helpers import readings
from tests.pipeline.helpers import SUMMARY, finished_run, write_study

pytestmark = pytest.mark.usefixtures("with_shared_server")

PAGE = (Path(__file__).parents[2] / "docs" / "api.md").read_text(encoding="utf-8")
LISTED = re.findall(r"^::: ramgt\.(\S+)", PAGE, re.MULTILINE)


def test_the_page_lists_exactly_the_public_names():
    names = {name.rpartition(".")[2] for name in LISTED}
    assert names == set(ramgt.__all__) - {"__version__"}


@pytest.mark.parametrize("name", [name.rpartition(".")[2] for name in LISTED])
def test_each_public_name_is_documented_with_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    thing = getattr(ramgt, name)
    sections = ["Examples"] if isinstance(thing, type) else ["Parameters", "Returns", "Examples"]
    assert not [one for one in sections if f"{one}\n" not in thing.__doc__]
    runner = doctest.DocTestRunner()
    for test in doctest.DocTestFinder().find(thing, name):
        runner.run(test)
    assert runner.tries and not runner.failures


def test_nested_settings_merge_and_others_replace(tmp_path):
    readings().rename(columns={"Subject": "Who", "SpO2": "Ear"}).to_csv(tmp_path / "a.csv")
    settings = "data: a.csv\ncolumns: {subject: Who, device: wrong}\nmargin: 2\n"
    study = write_study(tmp_path, settings=settings + "exclude: [{subject: S1, reason: x}]\n")
    results = ramgt.analyze(
        str(study),
        columns={"device": "Ear"},
        margin=np.float64(3.5),
        alpha=None,
        exclude=[{"subject": {"S2", "S3"}, "reason": "y"}],
    )
    [ear] = results.comparisons
    assert (ear.device, ear.subjects, results.margin, results.alpha) == ("Ear", 8, 3.5, 0.05)
    assert "S1" in [one.subject for one in ear.by_subject]


def test_a_bad_setting_is_not_blamed_on_a_line_of_the_file(tmp_path):
    study = write_study(tmp_path, settings=SUMMARY + "report:\n  paper: a4\n")
    with pytest.raises(ramgt.InputError, match=r"line 3, report\.paper: 'a5' is not a choice"):
        ramgt.analyze(study, report={"paper": "a5"})  # line 3 has `report`, and line 4 `paper`
    with pytest.raises(ramgt.InputError, match="Did you mean 'margin'"):
        ramgt.analyze(study, margn=3)
    with pytest.raises(TypeError, match="DataFrame"):
        ramgt.analyze([1, 2])


def test_a_result_folder_gives_its_stored_numbers():
    folder = finished_run()[0] / "results" / "summary"
    stored, again = ramgt.Results.read(folder / "results.json"), ramgt.analyze(folder)
    assert again.study == "summary"
    assert again.comparisons[0].arms == pytest.approx(stored.comparisons[0].arms, rel=1e-12)


def test_an_index_a_joined_frame_and_relative_paths(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    frame = readings(subjects=4).assign(Subject=np.repeat([1.0, 2.0, 3.0, 4.0], 12))
    pd.DataFrame({"Subject": [1, 2, 3, 4], "Site": list("aabb")}).to_csv("sites.csv", index=False)
    people = pd.DataFrame({"Subject": [1, 2, 3, 4], "Arm": list("xyyy")})
    results = ramgt.analyze(
        frame.set_index("Subject"),
        join=[{"data": "sites.csv", "keys": "Subject"}, {"data": people, "keys": "Subject"}],
        subgroups=["Site", "Arm"],
    )
    subgroups = results.comparisons[0].subgroups
    assert [[level.pairs for level in one.levels] for one in subgroups] == [[24, 24], [12, 36]]


def test_a_frame_is_reported_silently_in_a_thread_with_every_digit(tmp_path, capfd):
    frame = readings(subjects=4, pairs=6)
    frame[["SpO2", "SaO2"]] += np.random.RandomState(0).uniform(0, 1e-3, (24, 2))
    frame["Arm"] = ["b", "a"] * 12
    steps = []
    write = functools.partial(
        ramgt.write_report,
        frame,
        tmp_path,
        name="my pilot",
        on_progress=lambda *step: steps.append(step),
        synthetic=True,
        codes={"Arm": {"b": "Left", "a": "Right"}},  # not in alphabetical order
    )
    with ThreadPoolExecutor() as pool:
        done = pool.submit(write).result()
    assert capfd.readouterr() == ("", "")
    assert done.pdf == tmp_path / "my pilot" / "report.pdf" and done.pdf.is_file()
    assert steps[0][0] == 0 and steps[-1][0] == steps[-1][1]
    pairs = load_intake(done.folder).pairs
    assert pairs["device"].tolist() == frame["SpO2"].tolist()
    assert pairs["reference"].tolist() == frame["SaO2"].tolist()
    assert verify(done.folder).problems == []
    errors = frame["SpO2"] - frame["SaO2"]
    assert done.results.comparisons[0].arms == pytest.approx(np.sqrt((errors**2).mean()))


@pytest.mark.parametrize("call", [ramgt.analyze, ramgt.write_report])
def test_problems_arrive_as_data_from_any_process(call, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    frame = readings().astype({"SpO2": object})
    frame.loc[3, "SpO2"] = "probe off"
    with pytest.raises(ramgt.InputError) as raised:
        call(frame)
    [problem] = raised.value.problems
    assert (problem.file, problem.row, problem.column) == ("data.csv", 5, "SpO2")
    assert problem.startswith("data.csv, row 5") and problem.value == "probe off"
    assert ramgt.analyze(frame, **problem.settings).comparisons[0].pairs == 119


def test_a_run_can_be_cancelled_while_it_works_or_waits(tmp_path, capfd):
    study, out, cancel = write_study(tmp_path), tmp_path / "results", threading.Event()
    with pytest.raises(ramgt.RunError, match="cancelled"):
        ramgt.write_report(study, out, cancel=cancel, on_progress=lambda *_: cancel.set())
    assert not (out / "raw").exists()
    with lock_results(out), pytest.raises(ramgt.RunError, match="cancelled"):
        ramgt.write_report(study, out, cancel=cancel)
    assert capfd.readouterr() == ("", "")


def test_a_notebook_shows_the_outcome_and_keeps_names_as_text():
    results = ramgt.analyze(readings().rename(columns={"SpO2": "<i>SpO2"}), device=["<i>SpO2"])
    assert "<i>SpO2 against SaO2" in str(results)
    two = readings().assign(**{"<i>SpO2": lambda table: table["SpO2"] + 0.1})
    html = ramgt.analyze(two, device=["SpO2", "<i>SpO2"])._repr_html_()
    assert "&lt;i&gt;SpO2" in html and "<i>" not in html and "<table" in html

    failing = ramgt.analyze(resource("config", "examples", "synthetic-fail.yaml"))
    assert failing.comparisons[0].outcome.headline in failing._repr_html_()
    assert "not met" in failing._repr_html_() and "synthetic data" in failing._repr_html_()
