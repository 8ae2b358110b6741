"""The robust test: it assumes a ceiling on a subject's own Arms, and no distribution."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from ramgt.stats import dirichlet
from ramgt.stats.arguments import check_margin, check_number, tail_probability
from ramgt.stats.batch import Batch, Floats, Indices
from ramgt.stats.generalized import agree_with_pvalue
from ramgt.stats.interval import Interval
from ramgt.stats.question import Answers, Question
from ramgt.stats.roots import find_roots
from ramgt.stats.summary import Summary, finite_vector, require_testable

_RULE_SUBJECTS = 36
"""With this many subjects the rule doubles the largest mean square. It was set by simulation."""
_MOST_SIMULATED_EXACTLY = 200


@dataclass(frozen=True)
class RobustTestResult:
    pvalue: float
    margin: float
    ceiling: float
    """The ceiling used: the stated one, the worst subject's Arms if larger, or else the rule's."""
    stated_ceiling: float | None
    worst_subject_arms: float
    alpha: float
    """The level that `tipping_ceiling` refers to."""
    _mean_squares: Floats = field(repr=False, compare=False)

    @property
    def is_refuted(self) -> bool:
        """Whether a subject exceeds the stated ceiling."""
        return self.stated_ceiling is not None and self.worst_subject_arms > self.stated_ceiling

    @property
    def cautions(self) -> tuple[str, ...]:
        """Sentences for the reader, when the result rests on a doubtful ceiling."""
        found = []
        if self.is_refuted:
            found.append(
                f"A subject's own Arms is {self.worst_subject_arms:.4g}, which refutes the stated "
                f"ceiling of {self.stated_ceiling:g}. The robust test used that subject's Arms as "
                "its ceiling instead, and its error rate is no longer assured."
            )
        if self.stated_ceiling is not None and self.ceiling <= self.margin:
            found.append(
                f"The robust test's ceiling, {self.ceiling:.4g}, is not above the margin. It "
                "assumes what was to be shown, so the result is no evidence of equivalence."
            )
        return tuple(found)

    def confidence_interval(self, confidence_level: float = 0.90) -> Interval:
        """The equal-tailed interval for rho. The test at alpha goes with the level 1 - 2 alpha."""
        tail = tail_probability(confidence_level)
        both = _both_sides(self._mean_squares[:, None] / self.ceiling**2, np.ones(1))
        low, high = self.ceiling * np.sqrt(np.abs(dirichlet.upper_quantile(both, tail)))
        return agree_with_pvalue((float(low), float(high)), tail, self.pvalue, self.margin)

    @cached_property
    def tipping_ceiling(self) -> float | None:
        """The largest ceiling at which p < alpha. None if even the worst subject's is too large."""
        values = self._mean_squares / self.margin**2

        def miss(_: Indices, log_ceiling: Floats) -> Floats:
            together = np.append(values, np.exp(log_ceiling))[:, None]
            pvalue = dirichlet.upper_tail(together, np.ones(1))[0]
            scores: Floats = ndtri(np.clip(pvalue, 1e-300, 1 - 1e-16)) - ndtri(self.alpha)
            return scores

        which, lowest = np.arange(1), np.log([max(values.max(), 1)])
        if (at_lowest := miss(which, lowest)) >= 0:
            return None
        # A value this far above the margin outweighs all those below it with probability > alpha.
        highest = np.log1p([2 * np.maximum(1 - values, 0).sum() / -math.log(self.alpha)])
        root = find_roots(miss, (lowest, highest), (at_lowest, miss(which, highest)), 1e-9)
        return self.margin * math.exp(root.item() / 2)


def robust_test(
    differences: ArrayLike,
    subjects: ArrayLike,
    margin: float = 3,
    ceiling: float | None = None,
    *,
    alpha: float = 0.05,
) -> RobustTestResult:
    """Test rho >= margin against rho < margin, with no assumption about distributions.

    Rho squared is the population's mean of the subjects' mean squared differences. The test adds
    one imagined subject at the ceiling, and averages them all with flat Dirichlet weights. The
    p-value is the probability that this average reaches the squared margin. No random numbers are
    used.

    Parameters
    ----------
    differences : array_like
        Device minus reference, one value a pair.
    subjects : array_like
        The subject's label for each pair.
    margin : float
        The margin for Arms, in the unit of the differences.
    ceiling : float, optional
        An Arms that no subject can exceed, fixed before the data are seen. If a subject exceeds
        it, that subject's Arms is used and `cautions` says so. The default is the worst subject's
        Arms times sqrt(1 + 36 / subjects), a rule set by simulation that guarantees nothing.
    alpha : float
        The one-sided level. Only `tipping_ceiling` depends on it.

    Returns
    -------
    RobustTestResult
        With `pvalue`, `confidence_interval()`, the `ceiling` used, `worst_subject_arms`, and
        `tipping_ceiling`: the largest ceiling at which equivalence is shown, or None.

    References
    ----------
    Gaffke N (2005). Three test statistics for a nonparametric one-sided hypothesis on the mean of
    a nonnegative variable. Mathematical Methods of Statistics 14, 451-467.

    Learned-Miller E, Thomas PS (2019). A new confidence interval for the mean of a bounded random
    variable. arXiv:1905.06208.

    Examples
    --------
    Ten subjects, each with an Arms of 1:

    >>> result = robust_test([1, -1] * 10, sorted(list(range(10)) * 2), margin=3, ceiling=5)
    >>> round(result.pvalue, 4), round(result.tipping_ceiling, 2)
    (0.0173, 5.65)
    """
    summary = Summary.from_differences(differences, subjects)
    require_testable(summary)
    return _test(summary.mean_squares(), margin, ceiling, alpha)


def robust_test_of_mean_squares(
    mean_squares: ArrayLike, margin: float = 3, ceiling: float | None = None, *, alpha: float = 0.05
) -> RobustTestResult:
    """`robust_test`, from each subject's mean squared difference.

    Parameters
    ----------
    mean_squares : array_like
        The square of each subject's own Arms.
    margin, ceiling, alpha : float
        As in `robust_test`.

    Returns
    -------
    RobustTestResult

    Examples
    --------
    >>> round(robust_test_of_mean_squares([1] * 10, margin=3, ceiling=5).pvalue, 4)
    0.0173
    """
    values = finite_vector("mean_squares", mean_squares)
    if len(values) < 2 or values.min() < 0 or values.max() == 0:
        raise ValueError("mean_squares needs at least two values, none negative and not all zero")
    return _test(values, margin, ceiling, alpha)


def _test(values: Floats, margin: float, stated: float | None, alpha: float) -> RobustTestResult:
    margin = check_margin(margin)
    stated = None if stated is None else check_margin(stated, "ceiling")
    if not 0 < check_number("alpha", alpha) < 1:
        raise ValueError(f"alpha must lie between 0 and 1, as 0.05 does, not {alpha!r}")
    top = _squared_ceilings(values[:, None], stated)
    pvalue = dirichlet.upper_tail(np.append(values, top)[:, None], np.array([margin**2]))[0].item()
    ceiling, worst = math.sqrt(top.item()), math.sqrt(values.max())
    return RobustTestResult(pvalue, margin, ceiling, stated, worst, alpha, values)


def _squared_ceilings(mean_squares: Floats, stated: float | None) -> Floats:
    worst: Floats = mean_squares.max(axis=0)
    if stated is None:
        return worst * (1 + _RULE_SUBJECTS / len(mean_squares))
    return np.maximum(worst, stated**2)


def _both_sides(mean_squares: Floats, top: Floats) -> Floats:
    """The values for the lower limits, negated to make them upper limits, then for the upper."""
    return np.hstack([-np.vstack([mean_squares, 0 * top]), np.vstack([mean_squares, top])])


def answer_study(test: str, summary: Summary, question: Question) -> RobustTestResult:
    return _test(summary.mean_squares(), question.margin, question.ceiling, question.alphas[0])


def answer_batch(test: str, batch: Batch, question: Question) -> Answers:
    assert batch.mean_squares is not None
    top = _squared_ceilings(batch.mean_squares, question.ceiling)
    values, at = np.vstack([batch.mean_squares, top]), np.full(len(batch), question.margin**2)
    is_exact = batch.subjects <= _MOST_SIMULATED_EXACTLY
    pvalues = (
        dirichlet.upper_tail(values, at)[0] if is_exact else dirichlet.approximate_tail(values, at)
    )
    if not question.upper_tails:
        return Answers(pvalues, np.empty((0, len(batch))))
    quantile = dirichlet.upper_quantile if is_exact else dirichlet.approximate_quantile
    squares = quantile(_both_sides(batch.mean_squares, top), question.upper_tails[1])
    return Answers(pvalues, np.sqrt(np.abs(squares)).reshape(2, -1))
