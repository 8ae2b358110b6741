"""Whether groups, such as sites or sensors, differ in a value that each subject contributes."""

import itertools
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ramgt.stats.arguments import tail_probability
from ramgt.stats.interval import Interval
from ramgt.stats.regression import mixed_regression


@dataclass(frozen=True)
class GroupGaps:
    pvalue: float
    """Against no difference at all: the smallest pairwise p-value, times the number of pairs."""
    higher: int
    lower: int
    """The two groups that lie furthest apart, as positions among the sorted labels."""
    gap: float
    interval: Interval
    """For that gap. It holds together with those of all the other pairs (Bonferroni)."""


def group_gaps(
    values: ArrayLike, groups: ArrayLike, subjects: ArrayLike, confidence_level: float = 0.95
) -> GroupGaps:
    """Compares every two groups. Give one value for each subject and group that has data.

    A subject may be in one group (a site) or in several (sensors worn together). The model has a
    mean for each group and a random intercept for each subject, and the errors are CR2, so that
    groups may differ in spread.

    >>> found = group_gaps([1, 2, 3, 5, 6, 7], list("aaabbb"), range(6))
    >>> round(found.gap, 6), round(found.pvalue, 4)
    (4.0, 0.008)
    """
    labels, codes = np.unique(np.asarray(groups), return_inverse=True)
    if len(labels) < 2 or np.bincount(codes).min() < 2:
        raise ValueError("it takes two groups, and two subjects in each")
    unit = np.eye(len(labels))
    model = mixed_regression(values, unit[codes], subjects)
    ranked = np.argsort(-model.coefficients, kind="stable").tolist()
    gaps = {
        (one, other): model.robust_contrast(unit[one] - unit[other])
        for one, other in itertools.combinations(ranked, 2)
    }
    if not all(gap.standard_error > 0 for gap in gaps.values()):
        raise ValueError("the subjects of two groups do not vary")
    widest = gaps[ranked[0], ranked[-1]]
    return GroupGaps(
        pvalue=min(1.0, len(gaps) * min(gap.pvalue for gap in gaps.values())),
        higher=ranked[0],
        lower=ranked[-1],
        gap=widest.value,
        interval=widest.confidence_interval(1 - 2 * tail_probability(confidence_level) / len(gaps)),
    )
