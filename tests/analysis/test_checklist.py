import numpy as np
import pandas as pd
import pytest
import yaml

from ramgt.errors import InputError
from ramgt.study.standards import Standard, shipped_standards
from tests.helpers import analysed, by_subject, readings


def items(study):
    return {item.criterion: item for item in study.first.checklist}


def test_the_shipped_profiles_say_how_sure_they_are():
    profiles = [Standard(**yaml.safe_load(p.read_bytes())) for p in shipped_standards().values()]
    assert {p.name: (p.provenance, p.margin, p.alpha) for p in profiles} == {
        "fda-2013": ("checked", 3, 0.05),
        "fda-2025-draft": ("second-hand", 3, 0.025),
        "iso-2017": ("second-hand", 4, 0.05),
        "iso-2026": ("second-hand", 3, 0.05),
    }


@pytest.mark.parametrize(
    ("subjects", "dark", "met"), [(10, 1, False), (10, 2, True), (20, 2, False), (20, 3, True)]
)
def test_dark_subjects_must_be_the_larger_of_two_and_15_percent(subjects, dark, met, tmp_path):
    rule = {"subjects": [f"S{i + 1}" for i in range(dark)]}
    found = items(
        analysed(tmp_path, readings(subjects, 20), standard="fda-2013", darkly_pigmented=rule)
    )
    assert all(item.status == "met" for item in found.values()) == met
    assert found["Darkly pigmented subjects"].observed == [dark]


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ({"subjects": ["S99"]}, "no subject 'S99'"),
        ({"mst_at_least": 8}, "no mst column"),
        ({}, "give one of"),
    ],
)
def test_a_rule_for_dark_subjects_that_cannot_apply_is_refused(rule, message, tmp_path):
    with pytest.raises(InputError, match=message):
        analysed(tmp_path, readings(), darkly_pigmented=rule)


def test_what_cannot_be_assessed_names_the_missing_column(tmp_path):
    found = items(analysed(tmp_path, readings(), standard="iso-2026"))
    assert (found["Each sex"].status, found["Each sex"].note) == (
        "cannot be assessed",
        "the data have no sex column",
    )
    assert found["Participants"].status == "not met"
    assert "no ita column" in list(found.values())[-1].note


def test_a_share_is_not_guessed_from_some_of_the_subjects(tmp_path):
    table = readings(4)
    table["Sex"] = by_subject(table, ["F", "M", "F", ""])
    item = items(analysed(tmp_path, table, standard="iso-2026"))["Each sex"]
    assert item.note == "the sex column is blank for 1 of the subjects"


def test_the_checklist_keeps_the_standards_values_when_the_study_overrides_them(tmp_path):
    table = readings(bias=-3, sd_between=0.1)
    study = analysed(tmp_path, table, standard="fda-2013", sensor="clip", margin=5)
    assert study.first.equivalent
    assert (items(study)["Pooled Arms"].required, items(study)["Pooled Arms"].status) == (
        "at most 3%",
        "not met",
    )
    assert [(o.setting, o.standard, o.study) for o in study.results.standard.overrides] == [
        ("margin", [3], [5])
    ]
    reflectance = analysed(tmp_path, table, standard="fda-2013", sensor="reflectance")
    assert (items(reflectance)["Pooled Arms"].status, reflectance.results.standard.overrides) == (
        "met",
        [],
    )


def test_the_drafts_upper_limit_is_95_percent_whatever_alpha_is(tmp_path):
    usual = analysed(tmp_path, readings(), standard="fda-2025-draft").first
    loosened = analysed(tmp_path, readings(), standard="fda-2025-draft", alpha=0.2).first
    assert loosened.checklist[0].observed == pytest.approx([usual.tests["generalized"].ci[1]])


def test_arms_over_another_range_does_not_answer_the_standard(tmp_path):
    item = items(analysed(tmp_path, readings(), standard="fda-2013", range=[80, 100]))[
        "Pooled Arms"
    ]
    assert (item.status, item.note) == (
        "cannot be assessed",
        "the study's range is not the standard's 70 to 100",
    )


def test_the_drafts_shares_agree_with_crosstabs(tmp_path):
    table = readings(11, 15)
    table["MST"] = by_subject(table, [1, 2, 3, 4, 4, 5, 7, 6, 8, 9, 10])
    table["Sex"] = by_subject(table, list("FMFMMFMMFFM"))
    table["Forehead"] = by_subject(table, [50] * 8 + [-50, -49, -70])
    study = analysed(
        tmp_path, table, standard="fda-2025-draft", columns={"ita_forehead": "Forehead"}
    )
    found = items(study)
    cohort = pd.cut(table["MST"].astype(int), [0, 4, 7, 10])
    decade = pd.cut(table["SaO2"], [70, 80, 90, 101], right=False)

    def span(shares):
        return pytest.approx([100 * np.min(shares.to_numpy()), 100 * np.max(shares.to_numpy())])

    shares = np.array(list(study.first.pigment.decade_percents.values()))
    assert shares == pytest.approx(
        100 * pd.crosstab(cohort, decade, normalize="index", margins=True).to_numpy()
    )
    assert found["Pairs in each decade"].observed == span(decade.value_counts(normalize=True))
    assert found["Pairs in each decade, in each MST cohort"].observed == span(
        pd.crosstab(cohort, decade, normalize="index")
    )
    assert found["Participants in each MST cohort"].observed == span(
        cohort.value_counts(normalize=True)
    )
    assert found["Each sex in each MST cohort"].observed == span(
        pd.crosstab(cohort, table["Sex"], normalize="index")
    )
    assert found["MST 8–10 participants with forehead ITA ≤ −50°"].observed == pytest.approx(
        [200 / 3]
    )
    assert found["Participants in each MST cohort"].status == "met"
    assert found["Each sex in each MST cohort"].status == "not met"


def test_a_users_own_standard(tmp_path):
    criteria = [
        {
            "label": "Deep",
            "measure": "subjects_reaching_percent",
            "band": {"low": 0, "high": 75},
            "at_least": 75,
        },
        {"label": "Lowest", "measure": "lowest_reference", "below": 70},
    ]
    (tmp_path / "own.yaml").write_text(
        yaml.safe_dump({"name": "own", "title": "Own", "margin": 2.5, "criteria": criteria})
    )
    table = readings(4)
    study = analysed(
        tmp_path, table[(table["Subject"] != "S1") | (table["SaO2"] > 75)], standard="own.yaml"
    )
    assert (study.results.margin, study.results.standard.provenance) == (2.5, "user")
    assert (items(study)["Deep"].observed, items(study)["Deep"].status) == ([75], "met")
    assert items(study)["Lowest"].status == "not met"


def test_room_air_data_do_not_answer_for_70_to_100(tmp_path):
    table = readings(10, 60)
    study = analysed(tmp_path, table[table["SaO2"] >= 90], standard="fda-2013")
    item = items(study)["Pooled Arms"]
    assert (item.status, item.note) == (
        "cannot be assessed",
        "no pair has a reference of 70 to <80 or 80 to <90",
    )
    assert "range_not_covered" in study.warning_codes
    assert study.first.reference_span == (90, table["SaO2"].max())


def test_differential_bias_is_not_assessed_on_a_part_of_its_band(tmp_path):
    table = readings(9, 20)
    table["MST"] = by_subject(table, [1, 5, 9] * 3)
    found = analysed(tmp_path, table, standard="fda-2025-draft", range=[80, 100]).first.checklist
    low, high = (item for item in found if item.criterion.startswith("Largest bias"))
    assert low.note == "the study's range leaves out part of 70 to 85"
    assert high.observed


def test_the_score_interval_of_the_checklist_is_at_the_standards_margin(tmp_path):
    settings = {"standard": "fda-2025-draft", "test": "z_score"}
    usual = analysed(tmp_path, readings(), **settings).first
    overridden = analysed(tmp_path, readings(), margin=2, **settings).first
    assert overridden.tests["z_score"].ci != usual.tests["z_score"].ci
    assert overridden.checklist[0] == usual.checklist[0]


@pytest.mark.parametrize(
    ("sexes", "status"),
    [
        ("1212", "cannot be assessed"),
        ("HFHF", "cannot be assessed"),
        ("FFMM", "met"),
        ("FFFF", "not met"),
    ],
)
def test_sex_codes_are_not_read_as_nobody_of_either_sex(sexes, status, tmp_path):
    table = readings(4)
    table["Sex"] = by_subject(table, list(sexes))
    assert items(analysed(tmp_path, table, standard="iso-2026"))["Each sex"].status == status
