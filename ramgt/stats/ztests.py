"""The large-sample tests on the pooled mean square."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import ndtr, ndtri

from ramgt.stats.arguments import check_choice, check_margin, tail_probability
from ramgt.stats.batch import Batch, Floats
from ramgt.stats.interval import Interval
from ramgt.stats.model import FitMethod
from ramgt.stats.profile import Likelihood, maximise
from ramgt.stats.question import Answers, Question
from ramgt.stats.summary import Summary, as_batch

ZKind = Literal["score", "wald"]
_KINDS: dict[str, ZKind] = {"z_score": "score", "z_wald": "wald"}


@dataclass(frozen=True)
class ZTestResult:
    pvalue: float
    statistic: float
    margin: float
    kind: ZKind
    method: FitMethod
    mean_square: float
    """Pooled Arms squared."""
    standard_error: float
    """Of the mean square."""

    def confidence_interval(self, confidence_level: float = 0.90) -> Interval:
        """The two-sided interval for rho. The score test's depends on the margin."""
        low, high = self.squared_interval(confidence_level)
        return Interval(math.sqrt(max(low, 0)), math.sqrt(high))

    def squared_interval(self, confidence_level: float = 0.90) -> Interval:
        """The two-sided interval for rho squared, before it is cut at 0."""
        reach = -float(ndtri(tail_probability(confidence_level))) * self.standard_error
        return Interval(self.mean_square - reach, self.mean_square + reach)


def z_test(
    summary: Summary, margin: float = 3, kind: ZKind = "score", method: FitMethod = "reml"
) -> ZTestResult:
    """Test rho >= margin against rho < margin by a normal approximation to pooled Arms squared.

    These are the tests that Bai, Wang, Lystig and Wu (2019) compare theirs with. The score test
    takes the variance at the best fit with rho >= margin, and is conservative. The Wald test
    takes it at the free fit, and rejects far too often in small studies.

    Parameters
    ----------
    summary : Summary
        The study. It needs two subjects and some variation.
    margin : float
        The margin for Arms, in the unit of the differences.
    kind : {"score", "wald"}
        Which of the two tests.
    method : {"reml", "ml"}
        How the model is fitted. REML reproduces the published figures.

    Returns
    -------
    ZTestResult
        With `pvalue`, `statistic`, `confidence_interval()`, and `squared_interval()` for rho^2.

    References
    ----------
    Bai Y, Wang Z, Lystig T, Wu B (2019). Efficient and powerful equivalency test on combined mean
    and variance with application to diagnostic device comparison studies. arXiv:1908.07979.

    Examples
    --------
    >>> summary = Summary([4, 4, 4], [-1.0, 0.5, 2.0], sse=9.0)
    >>> round(z_test(summary, margin=3).pvalue, 3)
    0.166
    """
    margin = check_margin(margin)
    check_choice("kind", kind, ("score", "wald"))
    check_choice("method", method, ("reml", "ml"))
    batch = as_batch(summary)
    mean_square = batch.mean_square.item()
    error = standard_errors(batch, margin, kind, method).item()
    statistic = (mean_square - margin**2) / error
    return ZTestResult(float(ndtr(statistic)), statistic, margin, kind, method, mean_square, error)


def answer_study(test: str, summary: Summary, question: Question) -> ZTestResult:
    return z_test(summary, question.margin, _KINDS[test], question.estimation)


def answer_batch(test: str, batch: Batch, question: Question) -> Answers:
    errors = standard_errors(batch, question.margin, _KINDS[test], question.estimation)
    squares = batch.mean_square - ndtri(question.upper_tails)[:, None] * errors
    pvalues = ndtr((batch.mean_square - question.margin**2) / errors)
    return Answers(pvalues, np.sqrt(np.maximum(squares, 0)))


def standard_errors(batch: Batch, margin: float, kind: ZKind, method: FitMethod) -> Floats:
    """The standard error of each study's pooled mean square."""
    bound = np.full(len(batch), margin**2) if kind == "score" else None
    likelihood = Likelihood(restricted=method == "reml", at_least=True)
    mu, var_between, var_within, _ = maximise(batch, likelihood, bound)
    sizes = batch.sizes[:, None]
    inflated = var_within + sizes * var_between
    terms = inflated**2 + (sizes - 1) * var_within**2 + 2 * sizes * inflated * mu**2
    errors: Floats = np.sqrt(2 * batch.members @ terms) / batch.pairs
    return errors
