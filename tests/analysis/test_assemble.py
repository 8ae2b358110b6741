import json

import numpy as np
import pandas as pd
import pytest

import ramgt
from ramgt.analysis import thresholds
from ramgt.analysis.results import Results
from ramgt.errors import InputError
from tests.helpers import analysed, by_subject, example, readings
from tests.report.helpers import printed


def test_the_papers_study():
    found = example("bai-2019").first
    assert (found.subjects, found.pairs, found.excluded, found.equivalent) == (16, 146, 0, True)
    assert found.tests["generalized"].pvalue == pytest.approx(0.00621932, abs=5e-9)
    assert found.tests["generalized"].ci == pytest.approx((1.664849, 2.536065), abs=1e-6)
    assert found.tests["z_score"].pvalue == pytest.approx(0.0101692, abs=1e-6)
    assert (found.arms, found.model.rho) == pytest.approx((1.699, 1.871), abs=5e-4)


def test_the_document_is_strict_json_and_reads_back(tmp_path):
    results = analysed(tmp_path, readings(2, 2)).results
    text = results.to_json()
    assert json.loads(text, parse_constant=pytest.fail)["format"] == 1
    assert Results.model_validate_json(text) == results


@pytest.mark.parametrize("test", ["generalized", "z_score", "likelihood"])
def test_the_chosen_test_decides(test, tmp_path):
    summary = example("bai-2019").study.settings.summary.model_dump(exclude_none=True)
    # At this margin the generalized test is just short, and the sharper one is not.
    found = analysed(tmp_path, summary=summary, margin=2.5, test=test).first
    assert found.equivalent == (found.tests[test].pvalue < 0.05)
    assert found.tests["generalized"].equivalent is False
    assert found.equivalent or test != "likelihood"
    assert ("likelihood" in found.tests) == (test == "likelihood")


def test_alpha_sets_the_level_of_the_interval(tmp_path):
    table = readings()
    summary = ramgt.Summary.from_differences(table["SpO2"] - table["SaO2"], table["Subject"])
    expected = ramgt.generalized_test(summary, margin=3).confidence_interval(0.95)
    assert analysed(tmp_path, table, alpha=0.025).first.tests["generalized"].ci == pytest.approx(
        expected
    )


def test_random_draws_are_a_cross_check(tmp_path):
    found = analysed(tmp_path, readings(), margin=1.6, monte_carlo={"seed": 3}).first
    drawn = found.monte_carlo
    assert 0 < abs(drawn.pvalue - found.tests["generalized"].pvalue) < 4 * drawn.standard_error


def test_the_density_holds_the_pvalue_and_the_interval():
    found = example("synthetic-fail").first
    rho, density = np.array(found.rho_density.x), np.array(found.rho_density.y)
    test = found.tests["generalized"]
    inside = (rho >= test.ci[0]) & (rho <= test.ci[1])
    assert np.trapezoid(density[inside], rho[inside]) == pytest.approx(0.9, abs=1e-3)
    assert np.trapezoid(density[rho >= 3], rho[rho >= 3]) == pytest.approx(test.pvalue, abs=1e-3)


def test_decades_are_binned_as_labs_do_and_add_up(tmp_path):
    table = readings(4, 12)
    table.loc[:5, ["SaO2", "SpO2"]] = np.array([69.9, 70, 79.9, 80, 90, 100])[:, None] - [0, 1]
    table["d"] = table["SpO2"] - table["SaO2"]
    rows = {row.label: row for row in analysed(tmp_path, table.drop(columns="d")).first.accuracy}
    labels = ["Below 70", "70 to <80", "80 to <90", "90 to 100"]
    assert list(rows) == [*labels, "70 to 100", "All pairs"]
    bins = pd.cut(table["SaO2"], [0, 70, 80, 90, 100.01], right=False, labels=labels)
    for label, part in table.groupby(bins):
        assert (rows[label].pairs, rows[label].subjects) == (len(part), part["Subject"].nunique())
        expected = (part["d"].mean(), np.sqrt((part["d"] ** 2).mean()))
        assert (rows[label].bias, rows[label].arms) == pytest.approx(expected)
    assert (rows["Below 70"].ci, rows["Below 70"].note) == (
        None,
        "too few subjects to estimate intervals",
    )
    assert rows["All pairs"].sd == pytest.approx(table["d"].std())


def test_subjects_regression_and_subgroups_agree_with_pandas(tmp_path):
    table = readings(7, 8)
    table["Site"] = by_subject(table, ["10", "10", "10", "9", "9", "9", ""])
    found = analysed(tmp_path, table, subgroups=["Site"]).first
    d = table["SpO2"] - table["SaO2"]
    expected = d.groupby(table["Subject"]).agg(["mean", "std", lambda x: np.sqrt((x**2).mean())])
    assert np.array([(s.bias, s.sd, s.arms) for s in found.by_subject]) == pytest.approx(
        expected.to_numpy()
    )
    # 2.009575 is the 97.5% point of t on 49 degrees of freedom.
    half = 2.009575 * np.sqrt((expected["std"] ** 2).mean() / 8)
    assert found.by_subject[0].ci[1] - found.by_subject[0].bias == pytest.approx(half, rel=1e-6)
    assert (found.regression.slope, found.regression.intercept) == pytest.approx(
        np.polyfit(table["SaO2"], d, 1)
    )
    levels = found.subgroups[0].levels
    assert [(level.label, level.subjects) for level in levels] == [
        ("9", 3),
        ("10", 3),
        ("Not recorded", 1),
    ]
    assert levels[0].bias == pytest.approx(d[table["Site"] == "9"].mean())
    assert (levels[2].ci, levels[2].bias_ci) == (None, None)


def test_an_outlier_is_flagged_and_stays_in(tmp_path):
    table = readings()
    table.loc[17, "SpO2"] = table.loc[17, "SaO2"] - 15
    found = analysed(tmp_path, table).first
    assert found.pairs == len(table)
    assert [(o.subject, o.row, round(o.difference)) for o in found.outliers.largest] == [
        ("S2", 19, -15)
    ]


def test_demographics_count_each_subject_once(tmp_path):
    table = readings(5, 6)
    table["Sex"] = by_subject(table, ["F", "F", "M", "", "M"])
    table["Age"] = by_subject(table, [20, 30, 44, 50, 99])
    exclude = [{"subject": "S5", "reason": "Withdrew"}]
    people = analysed(tmp_path, table, exclude=exclude).results.demographics
    assert (people.enrolled, people.analysed) == (5, 4)
    assert [(v.level, v.enrolled, v.analysed, v.percent) for v in people.levels] == [
        ("female", 2, 2, 50), ("male", 2, 1, 25), ("Not recorded", 1, 1, 25),
    ]  # fmt: skip
    assert (people.spreads[0].median, people.spreads[0].low, people.spreads[0].high) == (37, 20, 50)


def test_data_without_variation_get_a_message(tmp_path):
    table = readings()
    with pytest.raises(InputError, match="no variation"):
        analysed(tmp_path, table.assign(SpO2=(table["SaO2"] + 0.3).round(1)))


@pytest.mark.parametrize("counts", [(2, 1), (2, 2), (3, 1), (9, 1), (5, 2)])
@pytest.mark.parametrize("standard", ["fda-2025-draft", "iso-2026"])
def test_tiny_studies_are_analysed_in_full(counts, standard, tmp_path):
    table = readings(*counts)
    table["MST"] = by_subject(table, [1, 9, 5, 2, 8, 6, 3, 10, 7])
    table["ITA"] = 60 - 12 * table["MST"]
    found = analysed(tmp_path, table, standard=standard, subgroups=["mst"]).first
    assert found.arms == pytest.approx(np.sqrt(((table["SpO2"] - table["SaO2"]) ** 2).mean()))
    assert found.model.is_split == (counts[1] > 1)


def test_very_many_subjects_are_not_described_one_by_one(tmp_path, monkeypatch):
    monkeypatch.setattr(thresholds, "MOST_SUBJECTS_DESCRIBED", 9)
    monkeypatch.setattr("ramgt.figures.subjects.MOST_PANELS", 9)
    study = analysed(tmp_path, readings(10, 2))
    assert (study.first.subjects, study.first.by_subject) == (10, [])
    assert "summary.json lists their means" in printed(study, tmp_path / "out").text
