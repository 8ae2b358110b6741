"""Coverage of the 95% intervals for a difference between cohorts whose subjects vary unequally.

python -m tests.behaviour.pigment_coverage
"""

import numpy as np

from ramgt.stats.regression import mixed_regression

RUNS = 3000
# Cohort sizes, and the SD of each subject's own slope against the reference.
DESIGNS = [((50, 50, 50), 0), ((56, 56, 38), 0), ((56, 56, 38), 0.1), ((9, 9, 6), 0)]
SD_BETWEEN = np.array([1, 1, 2])
DARKEST_MINUS_LIGHTEST = [-1, 0, 1, 0]


def coverage(cohorts, sd_slope, runs=RUNS):
    """Of the model's interval and of the robust one. A subject has 8 to 15 pairs in the band."""
    random, covered = np.random.default_rng(1), []
    cohort = np.repeat(np.arange(3), cohorts)
    for _ in range(runs):
        subject = np.repeat(np.arange(len(cohort)), random.integers(8, 16, len(cohort)))
        reference = random.uniform(-7.5, 7.5, len(subject))
        differences = random.normal(random.normal(0, SD_BETWEEN[cohort])[subject], 1.5)
        differences += random.normal(0, sd_slope, len(cohort))[subject] * reference
        design = np.column_stack([np.eye(3)[cohort[subject]], reference])
        model = mixed_regression(differences, design, subject)
        found = (of(DARKEST_MINUS_LIGHTEST) for of in (model.contrast, model.robust_contrast))
        covered.append([estimate.pvalue > 0.05 for estimate in found])
    return np.mean(covered, axis=0)


if __name__ == "__main__":
    for design in DESIGNS:
        print(design, "model {:.3f}, robust {:.3f}".format(*coverage(*design)), flush=True)
