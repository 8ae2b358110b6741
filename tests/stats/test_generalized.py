import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from ramgt import Summary, generalized_test
from tests.stats.oracles import PAPER, REFERENCE_CASES, generalized_pvalue, hard_study, summary_of

studies = st.integers(0, 10**6).map(hard_study)


@pytest.mark.parametrize("case", REFERENCE_CASES, ids=lambda case: case["name"])
def test_reference_cases(case):
    # The references come from two other quadratures, which agree to 5e-8.
    result = generalized_test(summary_of(case), case["margin"])
    assert result.pvalue == pytest.approx(case["gt_p"], abs=1e-7, rel=0)
    assert result.confidence_interval() == pytest.approx(case["gt_ci90"], rel=1e-6)


@pytest.mark.parametrize(
    ("seed", "tail"),
    [
        *zip(range(21), [1e-8, 1e-4, 0.025, 0.05, 0.5, 0.95, 1 - 1e-4] * 3, strict=True),
        # A sharp step beside a panel's end, and an inner integrand as narrow as it gets.
        *[(69, 0.05), (198, 0.6), (344, 0.6), (668, 1 - 1e-4), (1064, 1 - 1e-4)],
    ],
)
def test_hard_designs_agree_with_direct_integration(seed, tail):
    summary = hard_study(seed)
    distribution = generalized_test(summary).distribution
    limit = distribution.ppf(1 - tail)
    expected = generalized_pvalue(summary, limit)
    assert abs(distribution.sf(limit) - expected) < min(2e-7, 1e-5 * expected)
    assert abs(expected - tail) / (limit * distribution.pdf(limit)) < 2e-6


@pytest.mark.parametrize(("case", "margin"), [(0, 12), (0, 40), (9, 6), (7, 10)])
def test_tiny_pvalues_keep_their_digits(case, margin):
    summary = summary_of(REFERENCE_CASES[case])
    expected = generalized_pvalue(summary, margin)
    assert 0 < expected < 1e-9
    assert generalized_test(summary, margin).pvalue == pytest.approx(expected, rel=1e-4, abs=0)


def test_absurd_margins_give_zero_and_one():
    assert generalized_test(PAPER, 1e-50).pvalue == 1
    assert generalized_test(PAPER, 1e-3).pvalue == pytest.approx(1, abs=1e-9)
    assert generalized_test(PAPER, 1e50).pvalue == 0


@pytest.mark.parametrize("counts", [[1] * 5, [3, 1, 4, 1, 5]])
def test_without_within_subject_scatter_it_is_the_test_of_one_normal_sample(counts):
    means = np.array([1, 2, 0, -1, 0.5])

    def given_chi_square(v):
        variance = 5 * means.var() / v
        beyond = stats.ncx2.sf(5 * (9 / variance - 1), 1, 5 * means.mean() ** 2 / variance)
        return stats.chi2.pdf(v, 4) * beyond

    edge = 5 * means.var() / 9
    expected = stats.chi2.cdf(edge, 4) + integrate.quad(given_chi_square, edge, 60)[0]
    assert generalized_test(Summary(counts, means, 0)).pvalue == pytest.approx(expected, abs=1e-7)


def test_it_is_continuous_as_either_scatter_vanishes():
    def pvalue(means, sse):
        return generalized_test(Summary([3, 4, 9], means, sse)).pvalue

    assert pvalue([1, 2, 0], 1e-12) == pytest.approx(pvalue([1, 2, 0], 0), abs=1e-7)
    assert pvalue([1, 1, 1 + 1e-9], 70) == pytest.approx(pvalue([1, 1, 1], 70), abs=1e-7)


def test_fifty_thousand_subjects_give_the_normal_limit():
    random = np.random.default_rng(3)
    means = random.normal(1, np.sqrt(2 + 1 / 4), 50_000)
    summary = Summary([4] * 50_000, means, random.chisquare(150_000))
    # Var(Arms^2) from the three statistics, at mu 1, var_between 2 and var_within 1.
    error = np.sqrt((4 * 2.25 + 2 * 2.25**2 + 2 * 0.75**2 / 3) / 50_000) / (2 * summary.arms)
    expected = summary.arms + 1.6449 * error * np.array([-1, 1])
    assert generalized_test(summary).confidence_interval() == pytest.approx(expected, abs=2e-4)


def test_the_density_integrates_to_the_tail_and_arrays_keep_their_shape():
    distribution = generalized_test(PAPER).distribution
    grid = np.linspace(2, 3, 41)
    area = integrate.simpson(distribution.pdf(grid), x=grid)
    assert area == pytest.approx(distribution.sf(2) - distribution.sf(3), abs=1e-5)
    shares = np.array([[0, 0.1], [0.7, 1]])
    assert distribution.sf(distribution.ppf(shares)) == pytest.approx(1 - shares, abs=1e-6)
    assert distribution.pdf([-1, 0, np.inf]).tolist() == [0, 0, 0]
    with pytest.raises(ValueError, match="q must lie"):
        distribution.ppf(1.5)


def test_a_result_does_not_depend_on_the_calls_before_it():
    used = generalized_test(hard_study(64))
    used.distribution.ppf([0.01, 0.3, 0.99])
    assert used.confidence_interval() == generalized_test(hard_study(64)).confidence_interval()


@settings(max_examples=20)
@given(studies, st.floats(-6, 6), st.sampled_from([-1, 1]))
def test_unit_sign_and_order_do_not_matter(summary, log_unit, sign):
    unit = 10**log_unit
    other = Summary(summary.counts[::-1], sign * unit * summary.means[::-1], unit**2 * summary.sse)
    first, second = generalized_test(summary, summary.arms), generalized_test(other, other.arms)
    assert second.pvalue == pytest.approx(first.pvalue, abs=2e-7)
    expected = unit * np.array(first.confidence_interval())
    assert second.confidence_interval() == pytest.approx(expected, rel=1e-6, abs=0)


@settings(max_examples=20)
@given(studies)
def test_the_pvalue_falls_as_the_margin_grows(summary):
    distribution = generalized_test(summary).distribution
    low, high = distribution.ppf([0.001, 0.999])
    assert (np.diff(distribution.sf(np.geomspace(low, high, 12))) < 0).all()


@settings(max_examples=30)
@given(
    studies, st.sampled_from([0.05, 0.025, 1e-4]), st.sampled_from([0, 1e-12, -1e-9, 1e-3, -1e-3])
)
def test_p_is_below_alpha_exactly_when_the_upper_limit_is_below_the_margin(summary, alpha, nudge):
    margin = generalized_test(summary).confidence_interval(1 - 2 * alpha)[1] * (1 + nudge)
    result = generalized_test(summary, margin)
    assert (result.pvalue < alpha) == (result.confidence_interval(1 - 2 * alpha)[1] < margin)


@pytest.mark.parametrize("summary", [PAPER, Summary([1] * 5, [1, 2, 0, -1, 0.5], 0)])
def test_monte_carlo_scatters_round_the_quadrature_by_its_standard_error(summary):
    exact = generalized_test(summary, 2.5)
    runs = [generalized_test(summary, 2.5, method="monte_carlo", seed=seed) for seed in range(40)]
    scores = [(run.pvalue - exact.pvalue) / run.standard_error for run in runs]
    assert abs(np.mean(scores)) < 0.5
    assert 0.7 < np.std(scores) < 1.3
    assert runs[0].confidence_interval() == pytest.approx(exact.confidence_interval(), rel=0.03)
    assert runs[7] == generalized_test(summary, 2.5, method="monte_carlo", seed=7) != runs[8]


def test_monte_carlo_admits_that_it_cannot_see_a_tiny_tail():
    result = generalized_test(PAPER, 8, method="monte_carlo")
    assert abs(result.pvalue - generalized_test(PAPER, 8).pvalue) < result.standard_error


@pytest.mark.parametrize("options", [{"method": "mc"}, {"draws": 1}, {"seed": -1}, {"draws": 1e4}])
def test_bad_options_are_named(options):
    with pytest.raises(ValueError, match=f"{next(iter(options))} must be"):
        generalized_test(PAPER, **{"method": "monte_carlo", **options})
