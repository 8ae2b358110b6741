"""Level and power of the tests when nearly every subject has one pair.

python tests/behaviour/few_repeats.py [RUNS]
"""

import itertools
import sys

import numpy as np

from ramgt.stats import Summary
from ramgt.stats.question import Question

TESTS = ("generalized", "likelihood")
MARGIN, ALPHA = 3.0, 0.05


def rejections(subjects, repeats, within_share, rho, runs, seed=1):
    """The share of runs in which each test shows equivalence."""
    random, question = np.random.RandomState(seed), Question(MARGIN, (ALPHA,))
    ids = np.concatenate([np.arange(subjects), np.arange(repeats)])
    shown = dict.fromkeys(TESTS, 0)
    for _ in range(runs):
        between = random.normal(0, np.sqrt(0.9 * (1 - within_share)), subjects)[ids]
        within = random.normal(0, np.sqrt(0.9 * within_share), len(ids))
        summary = Summary.from_differences(rho * (np.sqrt(0.1) + between + within), ids)
        for test in TESTS:
            shown[test] += question.answer_study(test, summary).pvalue < ALPHA
    return {test: count / runs for test, count in shown.items()}


if __name__ == "__main__":
    runs = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    print("subjects, repeats, share within subjects, rho:", ", ".join(TESTS))
    for case in itertools.product((12, 40), (1, 3), (0.2, 0.8), (MARGIN, 1.8)):
        found = rejections(*case, runs)
        print(*case, *(f"{share:.3f}" for share in found.values()), flush=True)
