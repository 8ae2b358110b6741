import doctest
import subprocess
import sys
from importlib import import_module

import numpy as np
import pandas as pd
import pytest

import ramgt
from ramgt import Summary

METHODS = [
    ramgt.fit,
    ramgt.generalized_test,
    ramgt.likelihood_test,
    ramgt.z_test,
    ramgt.limits_of_agreement,
    ramgt.zou_limits,
]


@pytest.mark.parametrize("container", [list, np.array, pd.Series, pd.Categorical])
def test_differences_are_summarised_as_pandas_does_in_order_of_first_appearance(container):
    random = np.random.default_rng(1)
    labels, values = random.choice(["7", "007", "b", "a"], 60).tolist(), random.normal(1, 2, 60)
    groups = pd.Series(values).groupby(labels, sort=False)
    summary = Summary.from_differences(values, container(labels))
    assert summary.counts.tolist() == groups.size().tolist()
    assert summary.means == pytest.approx(groups.mean().to_numpy())
    assert summary.sse == pytest.approx((groups.var() * (groups.size() - 1)).sum())
    assert (summary.subjects, summary.pairs) == (4, 60)
    pooled = values.mean(), values.std(ddof=1), np.sqrt(np.mean(values**2))
    assert (summary.bias, summary.sd, summary.arms) == pytest.approx(pooled)


def test_integer_labels_give_what_their_text_gives():
    random = np.random.default_rng(1)
    labels, values = random.integers(-5, 20, 200), random.normal(size=200)
    as_text = Summary.from_differences(values, labels.astype(str))
    assert Summary.from_differences(values, labels) == as_text
    with pytest.raises(ValueError, match="no label for pair 2"):
        Summary.from_differences([1, 2], pd.Series([1, None], dtype="Int64"))


def test_identical_values_within_subjects_leave_no_rounding_dust():
    summary = Summary.from_differences([0.1] * 7 + [0.7] * 3, [1] * 7 + [2] * 3)
    assert (summary.sse, summary.means.tolist()) == (0, [0.1, 0.7])


def test_a_summary_is_frozen_and_keeps_its_own_copy():
    means = np.array([1.0, 2.0])
    summary = Summary([2, 3], means, 1)
    means[0] = 9
    assert {summary} == {Summary([2.0, 3.0], [1, 2], 1.0)}
    with pytest.raises(ValueError, match="read-only"):
        summary.means[0] = 9
    with pytest.raises(AttributeError):
        summary.sse = 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([2, 2], [1], 1), "have 2 and 1"),
        (([2, 0], [1, 2], 1), r"counts must be whole .* not 0 \(value 2\)"),
        (([2, 2.5], [1, 2], 1), "not 2.5"),
        (([2, 2], [1, np.nan], 1), "means must be finite"),
        (([2, 2], [1, "x"], 1), "means must be a sequence of numbers"),
        (([], [], 0), "non-empty"),
        (([2, 2], [1, 2], -1), "sse must be zero or positive"),
        (([2, 2], [1, 2], None), "sse must be a finite number"),
        (([1, 1], [1, 2], 3), "sse must be 0 when every subject has one pair"),
    ],
)
def test_a_bad_summary_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        Summary(*arguments)


@pytest.mark.parametrize("missing", [None, np.nan, pd.NA])
def test_a_pair_without_a_subject_is_an_error(missing):
    with pytest.raises(ValueError, match="no label for pair 3"):
        Summary.from_differences([1, 2, 3], ["a", "b", missing])


@pytest.mark.parametrize("method", METHODS)
def test_one_subject_or_no_variation_cannot_be_analysed(method):
    with pytest.raises(ValueError, match="at least two subjects"):
        method(Summary([5], [1], 2))
    # The same difference of 0.2, as subtraction leaves it.
    rounded = np.array([97.3, 88.1, 70.4, 99.9]) - [97.1, 87.9, 70.2, 99.7]
    for differences in ([0] * 4, rounded):
        with pytest.raises(ValueError, match="no variation at all"):
            method(Summary.from_differences(differences, list("aabb")))


@pytest.mark.parametrize("test", METHODS[1:4])
def test_bad_margins_and_levels_are_named(test):
    summary = Summary([3, 3, 3], [0, 1, 2], 4)
    for margin in (0, -3, np.nan, np.inf, "3", True):
        with pytest.raises(ValueError, match="margin must be"):
            test(summary, margin)
    with pytest.raises(ValueError, match=r"confidence_level must lie between 0 and 1.*not 90"):
        test(summary).confidence_interval(90)


def test_importing_the_package_loads_no_numpy():
    code = "import sys, ramgt; assert 'numpy' not in sys.modules and 'fit' in dir(ramgt)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_example_in_the_manual_runs():
    outcome = doctest.testfile("../../docs/methods.md")
    assert (outcome.attempted > 3, outcome.failed) == (True, 0)


@pytest.mark.parametrize("method", [Summary, *METHODS[:5]])
def test_the_docstring_examples_run(method):
    outcome = doctest.testmod(import_module(method.__module__))
    assert outcome.attempted
    assert not outcome.failed


@pytest.mark.parametrize(
    "labels", [[0, 1, 0, 2], [0, 2, 1, 2], [1, 0, 1, 2], [0, 1, -1, 2], [0, 0, 0, 0], [0, 1, 3, 3]]
)
def test_labels_that_are_nearly_in_order_give_the_same_summary_as_text(labels):
    values = [1.0, 2.5, 4.0, 8.0]
    as_text = Summary.from_differences(values, [str(label) for label in labels])
    assert Summary.from_differences(values, np.array(labels)) == as_text
