"""`analyses`: each is the study with some keys changed, and none changes its outcome."""

from pathlib import Path

import numpy as np
import pytest
import yaml

import ramgt
from ramgt.analysis import analyse
from ramgt.archive.inputs import gather, load_stored
from ramgt.errors import InputError
from ramgt.intake import read_intake, read_once
from ramgt.resources import resource
from tests.helpers import analysed, by_subject, readings

LAB_DAY = resource("config", "examples", "lab-day", "lab-day.yaml")
ANALYSES = {
    "At site A": {"only": {"Site": "A"}},
    "From 80 up": {"range": [80, 100]},
    "Strict": {"margin": 1},
}


def table():
    found = readings(12, 20)
    return found.assign(Site=by_subject(found, ["A", "B"] * 6))


def test_each_has_the_numbers_of_its_own_pairs_and_the_outcome_stands(tmp_path):
    data = table()
    plain = analysed(tmp_path, data, standard="fda-2013").results
    results = analysed(tmp_path, data, standard="fda-2013", analyses=ANALYSES).results
    assert results.model_copy(update={"analyses": []}) == plain
    parts = [data[data["Site"] == "A"], data[data["SaO2"] >= 80], data]
    for analysis, part in zip(results.analyses, parts, strict=True):
        [own], errors = analysis.comparisons, part["SpO2"] - part["SaO2"]
        assert (own.pairs, own.bias) == (len(part), pytest.approx(errors.mean()))
        assert own.arms == pytest.approx(np.sqrt((errors**2).mean()))
        summary = ramgt.Summary.from_differences(errors, part["Subject"])
        limit = ramgt.generalized_test(summary, own.margin).confidence_interval(0.9).high
        assert own.upper_limit == pytest.approx(limit)
    assert [one.comparisons[0].outcome.status for one in results.analyses] == [
        "met",
        "met",
        "not_met",
    ]
    assert [one.changes for one in results.analyses] == [
        "only samples where Site is “A” are analysed",
        "the range of the reference is 80 to 100, not 70 to 100",
        "the margin is 1, not 3",
    ]


def test_over_a_narrower_range_each_endpoint_keeps_what_lies_in_it(tmp_path):
    data = table()
    data = data.assign(MST=by_subject(data, [2, 6, 9] * 4), ITA=by_subject(data, [45, 0, -55] * 4))
    found = analysed(
        tmp_path, data, standard="fda-2025-draft", analyses={"A": {"range": [80, 100]}}
    )
    endpoints = found.results.analyses[0].comparisons[0].outcome.endpoints
    assert [one.code for one in endpoints] == [
        "arms", "mst_bias_80_85", "mst_bias_85_100", "ita_bias_80_85", "ita_bias_85_100",
    ]  # fmt: skip
    assert "cannot_be_assessed" not in {one.status for one in endpoints}


def test_one_is_planned_only_if_the_plan_has_the_same_changes(tmp_path):
    plan = {"Upper": {"range": [80, 100]}, "Strict": {"margin": 2}, "Ml": {"estimation": "ml"}}
    (tmp_path / "plan.yaml").write_text(yaml.safe_dump({"analyses": plan}))
    results = analysed(tmp_path, table(), planned="plan.yaml", analyses=ANALYSES).results
    assert [one.name for one in results.analyses if one.planned] == ["From 80 up"]
    assert sorted(one.words for one in results.planned.departures) == [
        "the further analysis “Ml” is not made",
        "the further analysis “Strict” is changed",
    ]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"margni": 2}, r"line \d+, analyses\.Odd\.margni: unknown key. Did you mean 'margin'"),
        ({"range": [100, 80]}, r"analyses\.Odd\.range: give the lower end first"),
        ({"window": [0, 5]}, r"analyses\.Odd\.window: .*under `streams`"),
        ({"streams": {"window": [0, 5]}}, r"analyses\.Odd\.streams: the study has no such table"),
        ({"data": "other.csv"}, r"analyses\.Odd\.data: .*own files"),
        ({"analyses": {}}, r"analyses\.Odd\.analyses: this key is the whole study's"),
        (None, r"analyses\.Odd: nothing is changed"),
        ({"only": {"Site": "C"}}, "further analysis 'Odd': .*'C'"),
        ({"only": {"Place": "A"}}, "further analysis 'Odd': .*'Place'"),
        (
            {"only": {"SaO2": {"below": 50}}},
            "further analysis 'Odd': .*no row has a number below 50",
        ),
        ({"range": [20, 30]}, "further analysis 'Odd': .*pairs from 0 subjects"),
    ],
)
def test_a_fault_names_the_analysis(tmp_path, keys, words):
    with pytest.raises(InputError, match=words):
        analysed(tmp_path, table(), analyses={"Odd": keys})


def test_they_survive_storing(tmp_path):
    excluded = [{"file": "data.csv", "row": "2-5", "reason": "Probe off"}]
    analyses = {"All": {"only": None}, "007": {"exclude": excluded, "data": "data.csv"}}
    found = analysed(tmp_path, table(), only={"Site": "A"}, analyses=analyses).results
    assert [one.comparisons[0].pairs for one in found.analyses] == [116, 240]
    (tmp_path / "stored").mkdir()
    gather(tmp_path / "study.yaml", {}).copy_to(tmp_path / "stored")
    stored = load_stored(tmp_path / "stored", "study")
    assert analyse(stored, read_intake(stored)).analyses == found.analyses


def test_another_window_reads_no_file_again_and_changes_no_result(monkeypatch):
    opened, read_bytes = [], Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda path: opened.append(path) or read_bytes(path))
    analyses = {"Later": {"streams": [{"window": [10, 20]}]}}
    results = ramgt.analyze(LAB_DAY, analyses=analyses)
    data = [path for path in opened if path.suffix == ".csv"]
    assert len(data) == len(set(data)) == 26
    [later] = results.analyses
    assert (
        later.changes
        == "for Finger, the window, in seconds from the sample, is 10 to 20, not 5 to 15"
    )
    same = [
        one.arms == main.arms
        for one, main in zip(later.comparisons, results.comparisons, strict=True)
    ]
    assert same == [False, True]
    monkeypatch.setattr(read_once, "_MOST_BYTES", 0)
    assert ramgt.analyze(LAB_DAY, analyses=analyses).to_json() == results.to_json()
