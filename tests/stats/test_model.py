import numpy as np
import pytest

from ramgt import Summary, fit, z_test
from ramgt.stats.profile import Likelihood, maximise
from ramgt.stats.summary import as_batch
from tests.stats.oracles import (
    PAPER,
    REFERENCE_CASES,
    deviance,
    hard_study,
    least_deviance,
    summary_of,
)


@pytest.mark.parametrize("case", REFERENCE_CASES, ids=lambda case: case["name"])
def test_reference_cases(case):
    summary = summary_of(case)
    model = fit(summary)
    assert summary.arms == pytest.approx(case["arms"], rel=1e-7)
    # The references come from a general optimiser, which stops at about seven digits.
    for name in ("mu", "var_between", "var_within"):
        assert getattr(model, name) == pytest.approx(case[name], rel=1e-5, abs=0)
    for kind in ("score", "wald"):
        found = z_test(summary, case["margin"], kind).pvalue
        assert found == pytest.approx(case[f"z_{kind}_p"], abs=1e-6)


def test_the_published_score_interval():
    result = z_test(PAPER)
    assert result.squared_interval() == pytest.approx((-1.447, 7.221), abs=5e-4)
    assert result.confidence_interval() == pytest.approx((0, 2.687), abs=5e-4)


def test_balanced_ml_has_its_textbook_form():
    means = np.array([-1.0, 0.5, 2.0, 4.0])
    model = fit(Summary([5] * 4, means, 32), "ml")
    assert (model.mu, model.var_within) == pytest.approx((means.mean(), 2))
    assert model.var_between == pytest.approx(means.var() - 2 / 5)


@pytest.mark.parametrize(("method", "ddof"), [("reml", 1), ("ml", 0)])
@pytest.mark.parametrize("counts", [[1, 1, 1], [2, 9, 4]])
def test_an_unsplit_variance_is_that_of_the_subject_means(counts, method, ddof):
    model = fit(Summary(counts, [1, 2, 6], 0), method)
    assert (model.mu, model.var_between) == pytest.approx((3, np.var([1, 2, 6], ddof=ddof)))
    assert (model.var_within, model.is_split) == (0, False)


@pytest.mark.parametrize("seed", range(16))
def test_free_and_constrained_fits_are_as_good_as_brute_force(seed):
    summary, restricted = hard_study(seed), bool(seed % 2)
    model = fit(summary, "reml" if restricted else "ml")
    reached = deviance(summary, model.mu, model.var_between, model.var_within, restricted)
    assert reached <= least_deviance(summary, restricted) + 1e-6
    margin = model.rho * [1.01, 1.5, 4, 50][seed // 4]
    held = maximise(as_batch(summary), Likelihood(restricted, at_least=True), np.array([margin**2]))
    assert held.rho_squared >= margin**2 * (1 - 1e-12)
    assert (
        deviance(summary, *held[:3], restricted)
        <= least_deviance(summary, restricted, margin) + 1e-6
    )


@pytest.mark.parametrize(("outlier", "is_zero"), [(3.2, True), (5.5, False)])
def test_the_better_of_two_maxima_is_found(outlier, is_zero):
    # Large subjects that agree pull var_between to 0; the lone pair pulls it far from there.
    summary = Summary([50, 50, 1], [0, 0, outlier], 98)
    model = fit(summary, "ml")
    assert (model.var_between == 0) == is_zero
    assert deviance(summary, model.mu, model.var_between, model.var_within) == pytest.approx(
        least_deviance(summary, False), abs=1e-6
    )


def test_the_score_test_is_the_wald_test_when_the_estimate_is_in_the_null():
    assert z_test(PAPER, 1.8).pvalue == pytest.approx(z_test(PAPER, 1.8, "wald").pvalue)
    assert z_test(PAPER, 1.9).pvalue != pytest.approx(z_test(PAPER, 1.9, "wald").pvalue)


def test_unknown_choices_are_named():
    with pytest.raises(ValueError, match="method must be 'reml' or 'ml', not 'REML'"):
        fit(PAPER, "REML")
    with pytest.raises(ValueError, match="kind must be"):
        z_test(PAPER, kind="lr")
