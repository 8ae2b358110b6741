"""What the banner of page one says, on synthetic studies that would mislead by Arms alone."""

import functools
import shutil
from pathlib import Path

import pytest
import yaml

from ramgt.errors import InputError
from ramgt.resources import resource
from tests.helpers import analysed, analysed_file, by_subject, example, readings

CASES = Path(__file__).parents[1] / "cases" / "verdicts"


@functools.cache
def case(name):
    return analysed_file(CASES / name / "study.yaml").results


def concerns(comparison):
    return {concern.code: concern.message for concern in comparison.outcome.concerns}


def statuses(comparison):
    return {endpoint.code: endpoint.status for endpoint in comparison.outcome.endpoints}


@pytest.mark.parametrize("name", sorted(path.name for path in CASES.iterdir()))
def test_arms_passes_in_every_case_and_the_outcome_is_never_clear(name):
    last = case(name).comparisons[-1]
    assert last.equivalent
    assert not last.outcome.is_clear
    assert last.outcome.headline != "Equivalence shown"


def test_failed_pigment_endpoints_fail_the_study():
    [found] = case("pigment-fails").comparisons
    assert found.outcome.status == "not_met"
    assert found.outcome.headline.startswith("Not met: 2 of 5 endpoints failed")
    failed = [one for one in found.outcome.endpoints if one.status == "not_met"]
    assert [one.code for one in failed] == ["mst_bias_85_100", "ita_bias_85_100"]
    for one in failed:
        assert (one.bound, one.limit) == (1.5, pytest.approx(3, abs=0.35))
        assert one.estimate < one.limit


def test_readings_missing_on_dark_skin_are_a_concern():
    [found] = case("no-reading-on-dark-skin").comparisons
    dark = found.missing.by_cohort[2]
    assert (dark.missing, dark.samples, dark.stands_out) == (361, 1400, True)
    assert (dark.by_decade[0].missing, dark.by_decade[0].samples) == (353, 701)
    message = concerns(found)["missing_readings"]
    assert "361 of 1,400 samples (26%) in MST 8–10, against 20 of 2,100" in message
    assert "357 of 1,400 samples (26%) at 70 to <80, against 24 of 2,100" in message


def test_the_ita_contrast_is_not_extrapolated():
    [found] = case("no-dark-skin").comparisons
    assert found.outcome.status == "incomplete"
    endpoint = found.outcome.endpoints[-1]
    assert (endpoint.status, endpoint.limit) == ("cannot_be_assessed", None)
    assert "none at −30° or below (ITA runs from −3.9°" in endpoint.note
    assert found.outcome.unmet_design == ["Participants in each MST cohort"]


def test_a_profile_of_the_first_release_keeps_its_checklist_and_page_one_still_objects(tmp_path):
    profile = yaml.safe_load(resource("config", "standards", "iso-2026.yaml").read_bytes())
    for key in ("cohorts", "pigment_interval", "ita_needs_both_ends"):
        del profile[key]
    (tmp_path / "old.yaml").write_text(yaml.safe_dump(profile))
    shutil.copy(CASES / "no-dark-skin" / "data.csv", tmp_path)
    found = analysed(tmp_path, data="data.csv", standard="old.yaml").first
    model = found.pigment.differential[-1]
    assert found.checklist[-1].status == "met"
    assert found.checklist[-1].observed == [pytest.approx(model.upper_limit)]
    assert found.outcome.status == "incomplete"


@pytest.mark.parametrize(
    ("itas", "status"),
    [
        ([-30, -30, -5, 0, 5, 10, 30, 30], "met"),
        ([-60, -29.9, -5, 0, 5, 10, 30, 30], "cannot_be_assessed"),
        ([-30, -30, -5, 0, 5, 10, 29.9, 60], "cannot_be_assessed"),
    ],
)
def test_it_takes_two_subjects_at_each_end_of_ita(itas, status, tmp_path):
    table = readings(8, 24, sd_between=0.1, sd_within=0.4)
    table["ITA"] = by_subject(table, itas)
    assert (
        statuses(analysed(tmp_path, table, standard="iso-2026").first)["ita_bias_80_90"] == status
    )


def test_a_failing_subgroup_and_people_without_pairs_are_concerns():
    results = case("fails-under-motion")
    [found] = results.comparisons
    assert "Arms is 3.77% where Motion is “motion”" in concerns(found)["subgroup_above_margin"]
    assert "Of 14 people enrolled, 2 have no" in concerns(found)["enrolled_without_pair"]
    assert [(row.enrolled, row.analysed) for row in found.flow] == [
        (4, 4),
        (4, 4),
        (6, 4),
        (14, 12),
    ]
    assert (results.enrolment.enrolled, results.enrolment.analysed) == (14, 12)
    assert [(one.pairs, one.dark) for one in results.enrolment.people[-2:]] == [(0, True)] * 2


def test_a_decade_above_the_margin_is_a_concern():
    [found] = case("worse-at-low-saturation").comparisons
    assert "3.37% at a reference of 70 to <80" in concerns(found)["decade_above_margin"]


def test_a_range_that_the_data_do_not_cover_is_not_met():
    [found] = case("only-the-top-decade").comparisons
    assert found.outcome.status == "incomplete"
    assert found.outcome.headline.startswith("Incomplete: Arms cannot be assessed")


def test_without_a_stated_range_an_empty_decade_is_a_concern(tmp_path):
    table = readings(10, 24)
    found = analysed(tmp_path, table[table["SaO2"] >= 80]).first
    assert found.outcome.status == "met"
    assert "70 to <80" in concerns(found)["range_not_covered"]
    assert analysed(tmp_path, table, range=[80, 100]).first.outcome.is_clear


def test_a_token_pair_does_not_cover_a_decade(tmp_path):
    table = readings(10, 24)
    table = table[(table["SaO2"] >= 80) | (table.index == 23)]
    assert "only 1 at 70 to <80" in concerns(analysed(tmp_path, table).first)["thin_decade"]


def test_only_the_device_that_skips_samples_gets_the_concern():
    first, skipping = case("device-that-skips-hard-samples").comparisons
    assert "missing_readings" not in concerns(first)
    assert "47 of 288 samples" in concerns(skipping)["missing_readings"]
    assert "depends on skin" in concerns(skipping)["missing_readings"]
    assert "depends on saturation" in concerns(skipping)["missing_readings"]


@pytest.mark.parametrize(
    ("name", "headline"),
    [
        ("bai-2019", "Equivalence shown"),
        ("synthetic-pass", "Equivalence shown"),
        ("synthetic-pivotal", "All 5 endpoints met"),
    ],
)
def test_a_sound_study_is_headed_plainly(name, headline):
    assert example(name).first.outcome.headline == headline


def test_the_example_with_every_claim_has_only_the_concern_that_it_is_to_show():
    study = analysed_file(resource("config", "examples", "every-claim", "every-claim.yaml"))
    assert list(concerns(study.first)) == ["departs_from_plan"]


def test_a_failed_test_is_headed_as_such():
    outcome = example("synthetic-fail").first.outcome
    assert (outcome.status, outcome.headline.split(",")[0]) == ("not_met", "Equivalence not shown")


def test_a_wider_margin_than_the_standards_does_not_pass_the_standard(tmp_path):
    found = analysed(tmp_path, readings(12, 24, bias=-3.2), standard="fda-2013", margin=6).first
    assert found.equivalent
    assert statuses(found) == {"arms": "met", "pooled_arms": "not_met"}
    assert found.outcome.headline.startswith("Not met: 1 of 2 endpoints failed")


def test_unmet_design_criteria_reach_the_headline(tmp_path):
    found = analysed(tmp_path, readings(6, 12), standard="fda-2013").first
    assert found.outcome.unmet_design == ["Subjects", "Pairs"]
    assert found.outcome.headline == "Equivalence shown, but with 2 design criteria not met"


def test_a_pass_that_rests_on_exclusions_is_a_concern(tmp_path):
    table = readings(6, 12)
    table.loc[:5, "SpO2"] -= 12
    found = analysed(tmp_path, table, exclude=[{"row": "2-7", "reason": "Cold hands"}]).first
    assert "6 pairs that the sponsor excluded" in concerns(found)["depends_on_exclusions"]


def test_dark_skin_at_low_saturation_does_not_hide_in_the_averages(tmp_path):
    table = readings(18, 24, sd_between=0.3)
    table["MST"] = by_subject(table, [2, 6, 9] * 6)
    table.loc[(table["MST"] == 9) & (table["SaO2"] < 80), "SpO2"] += 3.3
    found = concerns(analysed(tmp_path, table).first)
    assert list(found) == ["cohort_above_margin", "pigment_bias"]
    assert "in MST 8–10 at a reference of 70 to <80" in found["cohort_above_margin"]


@pytest.mark.parametrize(("subjects", "is_raised"), [(59, False), (60, True)])
def test_the_robust_test_may_object_from_sixty_subjects_on(subjects, is_raised, tmp_path):
    table = readings(subjects, 8)
    table.loc[table["Subject"] == "S1", "SpO2"] -= 12
    found = analysed(tmp_path, table).first
    assert (found.equivalent, found.robust.equivalent) == (True, False)
    assert ("robust_test_disagrees" in concerns(found)) == is_raised


def test_a_refuted_ceiling_is_a_concern(tmp_path):
    found = analysed(tmp_path, readings(12, 12), test="robust", ceiling=1).first
    assert found.robust.ceiling == pytest.approx(max(one.arms for one in found.by_subject))
    assert "ceiling_exceeded" in concerns(found)


def test_a_ceiling_at_the_margin_shows_nothing(tmp_path):
    found = analysed(tmp_path, readings(12, 12), test="robust", ceiling=3).first
    assert (found.equivalent, found.outcome.status) == (True, "incomplete")


@pytest.mark.parametrize(("direction", "grows"), [(1, True), (-1, False)])
def test_scatter_that_grows_with_the_reference_is_a_concern(direction, grows, tmp_path):
    table = readings(30, 24, bias=0, sd_between=0, sd_within=1)
    sd = 1.2 + direction * (table["SaO2"] - 83) / 15
    table["SpO2"] = (table["SaO2"] + (table["SpO2"] - table["SaO2"]) * sd).round(1)
    found = analysed(tmp_path, table).first
    ends = [found.scatter.sd_at_lowest, found.scatter.sd_at_highest][::direction]
    assert ends == pytest.approx([0.4, 2.0], abs=0.2)
    assert ("scatter_grows" in concerns(found)) == grows


def test_the_profile_sets_the_cohorts(tmp_path):
    table = readings(8, 12)
    table["MST"] = by_subject(table, [1, 3, 4, 4, 5, 7, 8, 10])
    sizes = {
        standard: {
            cohort.label: cohort.subjects
            for cohort in analysed(tmp_path, table, standard=standard).first.pigment.cohorts
        }
        for standard in ("fda-2025-draft", "iso-2026")
    }
    assert sizes["fda-2025-draft"] == {"MST 1–4": 4, "MST 5–7": 2, "MST 8–10": 2}
    assert sizes["iso-2026"] == {"MST 1–3": 2, "MST 4–7": 4, "MST 8–10": 2}


@pytest.mark.parametrize("cohorts", [[[1, 4], [6, 10]], [[1, 5], [5, 10]], [[1, 10]], []])
def test_cohorts_must_cover_the_scale(cohorts, tmp_path):
    profile = {"name": "own", "title": "Own", "cohorts": cohorts}
    (tmp_path / "own.yaml").write_text(yaml.safe_dump(profile))
    with pytest.raises(InputError, match="cover 1 to 10"):
        analysed(tmp_path, readings(), standard="own.yaml")


def test_the_shipped_profiles_judge_pigment_by_the_robust_interval():
    found = example("synthetic-pivotal").first
    judged = {model.endpoint: model for model in found.pigment.differential}
    for endpoint in found.outcome.endpoints[1:]:
        model = judged[endpoint.code]
        ends = [abs(end) for contrast in model.contrasts for end in contrast.robust_ci]
        assert endpoint.limit == pytest.approx(max(ends), abs=1e-10)
        assert endpoint.limit != pytest.approx(model.upper_limit, abs=1e-6)


def test_an_analysers_control_is_not_enrolled_but_a_person_with_no_arterial_sample_is(tmp_path):
    table = readings(8, 12).assign(Type="Arterial", Sex="female")
    table.loc[table["Subject"] == "S7", ["Subject", "Type", "Sex"]] = ["QC", "Control", ""]
    table.loc[table["Subject"] == "S8", "Type"] = "Venous"
    study = analysed(tmp_path, table, only={"Type": "Arterial"})
    assert study.results.enrolment.enrolled == study.results.demographics.enrolled == 7
    assert "Of 7 people enrolled, 1 has no" in concerns(study.first)["enrolled_without_pair"]
