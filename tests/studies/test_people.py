import pandas as pd
import pytest

from ramgt.report.claims.label import label_pages
from ramgt.report.kinds.people import disposition_tables
from ramgt.report.kinds.summary import kind_sentences
from tests.helpers import analysed, by_subject, readings
from tests.studies.helpers import CASES, case, concerns, near, numbers_of, refusal, table

PEOPLE = {"join": [{"data": str(CASES / "disposition" / "people.csv"), "keys": "Subject"}]}
STATUS = {"column": "Status", "reason": "Reason", "not_enrolled": ["Screen failure"]}


def test_neonates():
    study = case("neonates")
    found = study.first
    assert numbers_of(found) == near(39, 97, 0.521649, 1.740245)
    assert found.outcome.status == "met" and set(concerns(found)) == {"enrolled_without_pair"}
    assert [item.measure for item in found.checklist] == ["arms"]
    levels = [(level.label, level.pairs) for level in found.subgroups[0].levels]
    assert levels == [("Below 1", 39), ("1 or more", 58)]
    label = label_pages(study.results)[0].study
    assert "70 to <80" not in label_pages(study.results)[0].tables[0].header
    low, high = found.reference_span
    for words in ("39 subjects", "patients", "97 samples", f"{low:g} to {high:g}%", "Age (days)"):
        assert words in label
    assert f"The references cover {low:g} to {high:g}%" in " ".join(kind_sentences(study.results))


def test_patients_cannot_claim_a_range_that_they_do_not_reach(tmp_path):
    found = analysed(tmp_path, table("neonates"), population="clinical", range=[60, 100]).first
    assert set(concerns(found)) == {"range_not_reached"}


@pytest.mark.parametrize(
    ("columns", "title"),
    [
        ({"Age (days)": 400}, "Age (days)"),
        ({"age_weeks": 3}, "Age (weeks)"),
        ({"Age [h]": 30}, "Age (hours)"),
        ({"AGE": 3, "AGEU": "MONTHS"}, "Age (months)"),
        ({"Age": 30}, "Age (years)"),
        ({"AGE": 3, "AGEU": ["DAYS", "YEARS"] * 60}, None),
    ],
)
def test_ages_keep_their_unit(tmp_path, columns, title):
    spreads = analysed(tmp_path, readings().assign(**columns)).results.demographics.spreads
    assert [one.characteristic for one in spreads] == ([title] if title else [])


def test_other_units_are_not_relabelled(tmp_path):
    assert "radians" in refusal(tmp_path, readings().assign(**{"ITA (rad)": 0.4}))
    data = readings().set_axis(["Subject", "Device (mg/dL)", "Reference (mg/dL)"], axis=1)
    glucose = {"name": "Glucose", "unit": "mmol/L"}
    assert "'mg/dL'" in refusal(tmp_path, data, quantity=glucose, margin=3)
    assert analysed(tmp_path, data, quantity=glucose | {"unit": "mg/dl"}, margin=3).first.pairs


def test_one_repeat_is_explained_and_the_advice_works(tmp_path):
    each, two = (table("one-repeat", name) for name in ("one-pair-each.csv", "one-has-two.csv"))
    assert "few_repeats" not in concerns(analysed(tmp_path, each).first)
    message = concerns(analysed(tmp_path, two).first)["few_repeats"].message
    assert "one degree of freedom" in message and "`test: likelihood`" in message
    assert analysed(tmp_path, two, test="likelihood").first.equivalent


@pytest.mark.parametrize(
    ("threshold", "met"),
    [
        ({"below": 2}, [1]),
        ({"at_most": 2}, [1, 2]),
        ({"above": 2}, [10]),
        ({"at_least": 2, "below": 10}, [2]),
    ],
)
def test_thresholds(tmp_path, threshold, met):
    data = readings().assign(PI=[1, 2, 10, None] * 30)
    rule = {"where": {"PI": threshold}, "reason": "Perfusion"}
    excluded = analysed(tmp_path, data, exclude=[rule]).pairs.fate == "excluded"
    selected = analysed(tmp_path, data, only={"PI": threshold}).pairs.fate == "included"
    assert excluded.tolist() == selected.tolist() == data.PI.isin(met).tolist()


def test_a_threshold_may_leave_nothing_out_and_needs_numbers(tmp_path):
    exclude = [{"where": {"PI": {"below": 0.3}}, "reason": "Perfusion"}]
    assert analysed(tmp_path, readings().assign(PI=1), exclude=exclude).first.pairs == 120
    message = refusal(tmp_path, readings().assign(PI=["<0.1"] + [1] * 119), exclude=exclude)
    assert "row 2, column 'PI'" in message


def test_groups_between_edges_are_in_order(tmp_path):
    data = readings().assign(Temp=[-5, 2, 10, 30, None] * 24)
    found = analysed(tmp_path, data, subgroups=[{"column": "Temp", "edges": [2, 10, 20]}]).first
    labels = ["Below 2", "2 to <10", "10 to <20", "20 or more", "Not recorded"]
    assert [(one.label, one.pairs) for one in found.subgroups[0].levels] == [
        (k, 24) for k in labels
    ]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"subgroups": [{"column": "MST", "edges": [5, 2]}]}, ["subgroups", "out of order"]),
        ({"only": {"MST": {"under": 3}}}, ["only.MST.under", "below"]),
        ({"only": {"MST": {"above": 3, "below": 2}}}, ["only.MST", "no number"]),
        ({"disposition": STATUS | {"not_enrolled": "Screen failed"}}, ["'Screen failure'?"]),
        ({"disposition": STATUS | {"not_enrolled": "Completed"}}, ["'S01'", "`not_enrolled`"]),
        ({"disposition": "State"}, ["no column 'State'"]),
        ({"exclude": [{"subject": "S09", "reason": "Left"}]}, ["subject 'S09'"]),
    ],
)
def test_bad_settings_are_explained(tmp_path, settings, words):
    message = refusal(tmp_path, table("disposition"), **PEOPLE, **settings)
    assert all(word in message for word in words), message


def test_from_screened_to_analysed(tmp_path):
    study = analysed(tmp_path, table("disposition"), disposition=STATUS, **PEOPLE)
    found = study.results.disposition
    assert (found.screened, found.enrolled, found.analysed) == (8, 7, 6)
    assert numbers_of(study.first) == near(6, 144, 0.491667, 1.539390)
    assert concerns(study.first)["enrolled_without_pair"].numbers == {"enrolled": 7, "analysed": 6}
    assert "rows_not_joined" not in study.warning_codes
    counts, reasons = disposition_tables(study.results)
    assert counts.rows[1:3] == [["Screen failure", "1", "0", "0"], ["Withdrawn", "1", "1", "0"]]
    assert reasons.rows[0] == ["S07", "no", "Screen failure", "Low haemoglobin"]


def test_a_screen_failure_is_no_concern(tmp_path):
    table("disposition", "people.csv")[:7].to_csv(tmp_path / "people.csv", index=False)
    join = [{"data": "people.csv", "keys": "Subject"}]
    found = analysed(tmp_path, table("disposition"), disposition=STATUS, join=join).first
    assert "enrolled_without_pair" not in concerns(found)


def test_someone_without_a_pair_can_be_excluded():
    left = case("disposition", "excluded.yaml").results.disposition.not_analysed
    assert [(one.subject, one.reason) for one in left] == [("S07", "Screen failure"), ("S08", None)]


def test_only_makes_nobody_vanish(tmp_path):
    completed = analysed(tmp_path, table("disposition"), only={"Status": "Completed"}, **PEOPLE)
    assert completed.results.enrolment.enrolled == 8
    data = readings()
    data["Site"] = by_subject(data, ["A"] * 7 + ["B"] * 3)
    data = pd.concat([data, data[:1].assign(Subject="QC", Site="lab")])
    people = analysed(tmp_path, data, only={"Site": "A"}).results.enrolment
    assert (people.enrolled, people.analysed) == (10, 7)
