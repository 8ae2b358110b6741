import numpy as np
import pytest
from scipy import stats

import ramgt
from ramgt.simulation.characteristics import simulate
from ramgt.simulation.lifelike import MIXES
from ramgt.simulation.sampling import batches, draw_differences
from ramgt.simulation.scenario import TESTS, Scenario, Truth
from ramgt.simulation.scenario_file import STRENGTHS
from ramgt.stats import robust_test_of_mean_squares
from ramgt.stats.batch import Batch
from ramgt.stats.question import Question

SINGLE = {
    "generalized": ramgt.generalized_test,
    "likelihood": ramgt.likelihood_test,
    "z_score": ramgt.z_test,
    "z_wald": lambda summary, margin: ramgt.z_test(summary, margin, "wald"),
}
ON_THE_MARGIN = Truth(mu=1, sd_between=2, sd_within=2)


def scenario(design=((5, 10),), truth=ON_THE_MARGIN, **settings):
    usual = {"margin": 3, "alphas": (0.05,), "confidence_level": None, "runs": 2000, "seed": 1}
    return Scenario(design=design, truth=truth, **{**usual, "tests": TESTS, **settings})


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize(
    ("counts", "sd_between"),
    [([5] * 10, 1.5), (range(5, 21), 1.5), ([1] * 9, 1.5), ([5] * 7 + [30], 0.3)],
    ids=["balanced", "unbalanced", "one pair", "often degenerate"],
)
def test_a_batch_gives_what_the_single_study_functions_give(test, counts, sd_between):
    counts, random = np.array(counts), np.random.default_rng(1)
    truth = Truth(mu=0.7, sd_between=sd_between, sd_within=2.2)
    subjects = np.repeat(np.arange(len(counts)), counts)
    studies = draw_differences(random, truth, counts, 10)
    summaries = [ramgt.Summary.from_differences(study, subjects) for study in studies]
    means, sse = (np.array([getattr(s, name) for s in summaries]) for name in ("means", "sse"))
    answers = Question(3, (0.05,), 0.9).answer(test, Batch.from_means(counts, means, sse))
    singles = [SINGLE[test](summary, 3) for summary in summaries]
    # A simulation's quadrature is coarser, by far less than any Monte Carlo error.
    assert answers.pvalues == pytest.approx([single.pvalue for single in singles], abs=5e-5)
    limits = np.array([single.confidence_interval() for single in singles])
    assert pytest.approx(limits, rel=3e-4) == answers.limits.T
    assert answers.stand_ins == sum(getattr(single, "is_degenerate", False) for single in singles)


def test_sufficient_statistics_are_drawn_with_the_law_of_whole_studies():
    design = ((1, 3), (4, 1), (9, 2))
    # With no correlation this departure is the model, drawn pair by pair.
    by_pairs = ON_THE_MARGIN.model_copy(update={"departure": "serial_correlation", "strength": 0})

    def statistics(truth):
        drawn = batches(scenario(design, truth, runs=4000))
        return np.hstack([[b.sse, b.mean_square, b.centres[1], b.spreads[2]] for b in drawn])

    for direct, whole in zip(statistics(ON_THE_MARGIN), statistics(by_pairs), strict=True):
        assert stats.ks_2samp(direct, whole).pvalue > 0.001


def drawn(departure, sd_between=2):
    strength = STRENGTHS[departure][0]
    truth = Truth(mu=1, sd_between=sd_between, sd_within=2, departure=departure, strength=strength)
    return draw_differences(np.random.default_rng(1), truth, np.array([12, 1, 3]), 60_000)


# A lifelike mix sets its own bias, and test_lifelike.py holds it to its law.
@pytest.mark.parametrize("departure", [name for name in STRENGTHS if name not in MIXES])
def test_no_departure_changes_the_bias_or_rho(departure):
    differences = drawn(departure)
    assert differences.mean() == pytest.approx(1, abs=0.03)
    assert np.mean(differences**2) == pytest.approx(9, rel=0.02)


def test_each_departure_has_its_stated_strength():
    spreads = drawn("saturation_trend").std(axis=0)
    assert spreads[11] / spreads[0] == pytest.approx(3, rel=0.02)
    errors = (drawn("t_errors", 0)[:5000].ravel() - 1) / 2
    assert stats.kstest(errors, stats.t(5, scale=np.sqrt(3 / 5)).cdf).pvalue > 0.001
    log_sds = np.log(drawn("unequal_scatter", 0)[:, :12].std(axis=1))
    assert log_sds.var() == pytest.approx(0.4**2 + 0.0498, rel=0.03)  # plus trigamma(11/2) / 4
    assert stats.skew(drawn("skewed_biases", 200)[:, 0]) == pytest.approx(2, abs=0.1)
    correlations = np.corrcoef(drawn("serial_correlation", 0).T)
    assert correlations[[0, 5, 11], [1, 7, 12]] == pytest.approx([0.7, 0.49, 0], abs=0.015)


def test_the_biases_can_be_heavy_tailed_or_hold_a_shifted_minority():
    biases = (drawn("heavy_tailed_biases", 200)[:, 0] - 1) / 200
    assert stats.kstest(biases, stats.t(5, scale=np.sqrt(3 / 5)).cdf).pvalue > 0.001
    shifts = (drawn("shifted_minority", 200)[:, 0] - 1) / 200 * np.sqrt(1.64) + 0.4
    mixture = stats.kstest(shifts, lambda x: 0.8 * stats.norm.cdf(x) + 0.2 * stats.norm.cdf(x - 2))
    assert mixture.pvalue > 0.001
    assert stats.kurtosis(drawn("shifted_minority", 0)[:, 0]) == pytest.approx(0.48, abs=0.1)


def test_subjects_drawn_from_the_statistics_have_the_law_of_whole_studies():
    design = ((1, 3), (4, 1), (9, 2))
    by_pairs = ON_THE_MARGIN.model_copy(update={"departure": "serial_correlation", "strength": 0})
    direct, whole = (
        list(batches(scenario(design, truth, tests=("robust",), runs=4000)))
        for truth in (ON_THE_MARGIN, by_pairs)
    )
    for batch in direct[0], whole[0]:
        assert [1, 1, 1, 4, 9, 9] @ batch.mean_squares / 25 == pytest.approx(batch.mean_square)
    ours, theirs = (np.hstack([b.mean_squares for b in found]) for found in (direct, whole))
    assert stats.ks_2samp(ours, theirs, axis=1).pvalue.min() > 0.001


@pytest.mark.parametrize(("subjects", "error"), [(2, 1e-9), (40, 1e-9), (201, 2e-3)])
@pytest.mark.parametrize("ceiling", [None, 12])
def test_a_batch_gives_what_the_robust_test_gives(subjects, error, ceiling):
    truth = Truth(mu=1, sd_between=1.6, sd_within=2)
    batch = next(batches(scenario(((5, subjects),), truth, tests=("robust",), runs=20)))
    answers = Question(3, (0.05,), 0.9, ceiling=ceiling).answer("robust", batch)
    singles = [robust_test_of_mean_squares(own, 3, ceiling) for own in batch.mean_squares.T]
    limits = np.array([single.confidence_interval() for single in singles])
    assert pytest.approx(limits, rel=error) == answers.limits.T
    for found, single in zip(answers.pvalues, singles, strict=True):
        assert single.pvalue > 0.1 or found == pytest.approx(single.pvalue, abs=5 * error)


def test_the_robust_test_holds_its_level_where_the_generalized_test_fails():
    truth = ON_THE_MARGIN.model_copy(update={"departure": "skewed_biases", "strength": 2})
    both = scenario(((10, 24),), truth, tests=("generalized", "robust"))
    generalized, robust = simulate(both).measures
    assert robust.value < 0.065 < 0.15 < generalized.value
    assert simulate(both.model_copy(update={"ceiling": 30})).measures[1].value == 0


def test_the_seed_alone_fixes_the_studies():
    first = simulate(scenario(runs=300, tests=("z_wald",)))
    among_others = simulate(scenario(runs=300, tests=("robust", "z_wald")))
    assert first.measures == among_others.measures[1:]
    assert first.measures != simulate(scenario(runs=300, tests=("z_wald",), seed=2)).measures


def test_r_star_holds_its_level_where_the_generalized_test_is_conservative():
    truth = Truth(mu=1.8**0.5, sd_between=1.8**0.5, sd_within=5.4**0.5)
    outcome = simulate(scenario(((4, 5), (6, 5)), truth, runs=10_000, tests=TESTS[:2]))
    generalized, likelihood = outcome.measures
    assert (likelihood.metric, outcome.degenerate_share < 0.001) == ("type1", True)
    assert likelihood.standard_error == pytest.approx(0.0022, abs=1e-4)
    assert likelihood.value == pytest.approx(0.05, abs=0.007)
    assert generalized.value < 0.025
