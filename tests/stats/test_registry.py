import dataclasses
import subprocess
import sys

import numpy as np
import pytest

from ramgt import stats
from ramgt.pipeline.code import module_names
from ramgt.stats.question import Question
from ramgt.stats.registry import TESTS
from ramgt.stats.summary import as_batch

SUBJECTS = np.repeat(np.arange(10), 4)
RANDOM = np.random.default_rng(1)
SUMMARY = stats.Summary.from_differences(
    RANDOM.normal(size=10)[SUBJECTS] + RANDOM.normal(size=40), SUBJECTS
)
QUESTION = Question(2.0, (0.05,), 0.9)


def test_the_table_and_the_study_file_import_without_numpy():
    code = "import sys, ramgt.study.model; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_change_to_a_test_reruns_the_analysis_but_not_the_reading():
    modules = {f"ramgt.stats.{test.module}" for test in TESTS.values()}
    assert modules <= set(module_names("test"))
    assert not modules & set(module_names("ingest"))


@pytest.mark.parametrize("name", TESTS)
def test_one_study_and_a_batch_of_one_agree(name):
    result, answers = (
        QUESTION.answer_study(name, SUMMARY),
        QUESTION.answer(name, as_batch(SUMMARY)),
    )
    interval = result.confidence_interval(0.9)
    assert answers.pvalues[0] == pytest.approx(result.pvalue, abs=1e-3)
    assert answers.limits[:, 0] == pytest.approx([interval.low, interval.high], rel=2e-3)
    assert interval == (interval.low, interval.high)


def test_an_unknown_name_raises():
    with pytest.raises(ValueError, match="no test 'wald'"):
        QUESTION.answer_study("wald", SUMMARY)
    with pytest.raises(ValueError, match="no test 'wald'"):
        QUESTION.answer("wald", as_batch(SUMMARY))


def test_a_summary_from_pairs_knows_each_subjects_scatter_and_still_equals_a_bare_one():
    summary = stats.Summary.from_differences([1, 3, -1, 0, 4], list("aabbb"))
    bare = stats.Summary(**dataclasses.asdict(summary))
    assert summary.sums_of_squares.tolist() == [2, 14]
    assert bare == summary
    assert bare.sums_of_squares is None
    with pytest.raises(ValueError, match="add up to sse"):
        stats.Summary([2, 3], [2, 1], 16, sums_of_squares=[2, 13])


def test_every_public_name_and_module_loads_on_demand():
    assert [getattr(stats, name).__name__ for name in stats.__all__] == stats.__all__
    assert stats.__getattr__("mesh").Mesh
    assert not hasattr(stats, "nothing")
