import numpy as np
import pytest

import ramgt
from ramgt.errors import InputError
from ramgt.planning import sentences
from ramgt.planning.endpoint_power import cohort_limits, ita_limits
from ramgt.planning.justification import render
from ramgt.planning.request import build_request
from ramgt.planning.sample_size import make_plan, planned_study
from tests.behaviour.whole_studies import OPTIONS, analyse, draw

REQUEST = build_request(OPTIONS)
GOOD = {"mu": 0.3, "sd_between": 1, "sd_within": 1.4, "pairs": 22, "standard": "fda-2025-draft"}


def limits(table, cohorts, is_robust=True):
    """The four limits of pigment, in the standard's order, by the planner's formulas."""
    differences = (table["SpO2"] - table["SaO2"]).to_numpy().reshape(sum(cohorts), 2, -1)
    biases, ita = differences.mean(axis=2), table["ITA"].to_numpy()[:: REQUEST.pairs, None]
    by_cohort = cohort_limits(biases, np.repeat(np.arange(3), cohorts), is_robust)
    return [*by_cohort, *ita_limits(biases, ita, is_robust)]


@pytest.mark.parametrize("cohorts", [(9, 7, 4), (3, 2, 12)])
def test_the_planners_limits_are_those_of_the_analysis(cohorts, tmp_path):
    table = draw(REQUEST, cohorts, np.random.default_rng(1))
    found = analyse(table, "fda-2025-draft", tmp_path)
    assert limits(table, cohorts) == pytest.approx([e.limit for e in found.outcome.endpoints[1:]])
    by_model = [model.upper_limit for model in found.pigment.differential[:4]]
    assert limits(table, cohorts, is_robust=False) == pytest.approx(by_model, rel=1e-5)


def test_the_chances_are_those_of_studies_drawn_pair_by_pair():
    random, cohorts, met = np.random.default_rng(1), REQUEST.skin.cohorts, []
    for _ in range(500):
        table = draw(REQUEST, cohorts, random)
        summary = ramgt.Summary.from_differences(table["SpO2"] - table["SaO2"], table["Subject"])
        each = [ramgt.generalized_test(summary).pvalue < 0.025]
        each += list(np.less(limits(table, cohorts), [3.5, 1.5, 3.5, 1.5]))
        met.append([*each, all(each)])
    planned = planned_study(REQUEST).chances(60)
    assert 0.2 < planned.min() < planned.max() < 0.95
    assert planned == pytest.approx(np.mean(met, axis=0), abs=0.05)


def test_pigment_can_decide_the_size_and_the_protocol_says_so():
    plan = make_plan(build_request({**GOOD, "differential_bias": 1, "dropout": 0.2}))
    whole, study = plan.whole_standard, planned_study(plan.request)
    assert plan.chosen.analysed == whole.supposed.subjects == 150 < whole.analysed
    assert study.chances(round(0.95 * whole.analysed))[-1] < 0.8 <= whole.planned.together
    assert whole.enrolled == np.ceil(whole.analysed * 1.25)
    assert [e.true_value for e in whole.endpoints[1:]] == pytest.approx([1, 1, 100 / 95, 100 / 95])
    assert sentences.answer(plan) == f"Enrol {whole.enrolled} subjects"
    for text in sentences.describe(plan), render(plan):
        assert "All together" in text
        assert str(plan.chosen.enrolled) not in text.split(), "the enrolment for Arms alone"


def test_a_bias_on_its_bound_is_out_of_reach_and_seldom_passes():
    plan = make_plan(build_request({**GOOD, "differential_bias": -1.5, "cohorts": "56,56,38"}))
    assert sentences.answer(plan) == "No study reaches the target"
    assert plan.whole_standard.supposed.cohorts == [56, 56, 38]
    assert plan.whole_standard.supposed.each[2] == pytest.approx(0.025, abs=0.008)
    assert "will be enrolled" not in render(plan)


def test_without_light_and_dark_skin_the_ita_endpoint_is_never_met():
    request = build_request({**GOOD, "standard": "iso-2026", "cohort_ita": "20,0,-20", "ita_sd": 1})
    assert planned_study(request).chances(60).tolist() == [1, 1, 0, 0]


def test_too_few_pairs_leave_a_plan_for_arms_that_says_so():
    plan = make_plan(build_request({**GOOD, "pairs": 3}))
    assert plan.whole_standard is None
    assert "for Arms alone" in plan.notes[-1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cohorts": "50,50"}, "Give 3 numbers"),
        ({"cohorts": "a,b,c"}, "Give 3 numbers"),
        ({"cohorts": "50,50,1"}, "at least 2 in each"),
        ({"cohort_ita": "-50,0,50"}, "fall from"),
        ({"ita_sd": -1}, "from 0 to 90"),
        ({"differential_bias": float("nan")}, "finite"),
        ({"differential_bias": 3}, "include that part"),
        ({"differential_bias": 1, "standard": "fda-2013"}, "only a standard with endpoints"),
        ({"ceiling": 6}, "Give --test robust"),
        ({"ceiling": 3, "test": "robust"}, "above the margin"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        make_plan(build_request(GOOD | options))
