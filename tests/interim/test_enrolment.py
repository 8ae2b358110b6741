"""What `ramgt check` says is still needed, against counts made by hand."""

import pandas as pd

import ramgt
from tests.interim.studies import clean


def needed(table, **settings):
    return {one.measure: one.needed for one in ramgt.check(table, **settings).enrolment}


def test_an_early_study_needs_its_share_of_the_finished_one():
    table = clean(12)  # in each cohort two women and two men
    found = needed(table, standard="fda-2025-draft")
    assert found["subjects"] == "138 more subjects in all"
    assert found["pairs"] == "2,712 more pairs in all"
    # 25% of 150 is 38, and 40% of 38 is 16.
    darkest = "34 more subjects of MST 8–10, at least 14 of them women and 14 men"
    assert darkest in found["cohort_percent"]
    assert found["decade_percent"].startswith(
        f"{900 - (table['SaO2'] < 80).sum()} more pairs below 80"
    )


def test_an_unbalanced_study_must_grow_and_what_is_asked_for_suffices():
    table = clean(24).assign(MST=2, ITA=40.0)
    table.loc[table.index >= 18 * 24, ["MST", "ITA"]] = 6, 0.0
    found = needed(table, standard="iso-2026")
    # 18 light subjects are at most half of the study only from 36 on.
    assert found["subjects"] == "12 more subjects in all"
    assert found["cohort_percent"] == "3 more subjects of MST 4–7; 9 more subjects of MST 8–10"
    more = clean(12, seed=1).assign(Subject=lambda t: "N" + t["Subject"], MST=9, ITA=-55.0)
    more.loc[: 3 * 24 - 1, ["MST", "ITA"]] = 6, 0.0
    whole = ramgt.check(pd.concat([table, more]), standard="iso-2026").enrolment
    assert {(one.status, one.needed) for one in whole} == {("met", None)}


def test_dark_subjects_and_what_is_not_recorded():
    table = clean(2)
    found = needed(table, standard="fda-2013", darkly_pigmented={"subjects": ["S2", "S9"]})
    assert found["dark_subjects"] == "1 more darkly pigmented subject"
    unknown = ramgt.check(table, standard="fda-2013").enrolment[-1]
    assert (unknown.status, unknown.needed) == ("cannot_be_assessed", None)


def test_without_a_standard_there_are_counts():
    assert "Subjects: 3\n  Pairs: 72\n  Pairs, reference 70 to <80: 24" in str(
        ramgt.check(clean(3))
    )
