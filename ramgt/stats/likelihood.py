"""The likelihood test: sharper than the generalized test, and not the paper's method."""

from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtr, ndtri

from ramgt.stats.arguments import check_margin, tail_probability
from ramgt.stats.batch import Batch, Floats
from ramgt.stats.generalized import GeneralizedTestResult, agree_with_pvalue, generalized_test
from ramgt.stats.interval import Interval
from ramgt.stats.question import Answers, Question
from ramgt.stats.rstar import ModifiedRoot
from ramgt.stats.rstar_curve import FEWEST_SUBJECTS, Curve, effective_subjects, may_be_irregular
from ramgt.stats.summary import Summary, as_batch

# Effective subjects. The simulated designs that miss their level have 3 or fewer.
_LOPSIDED_BELOW = 4
_DEGENERATE = (
    "The likelihood has no regular maximum for these data, so r* does not exist. The p-value and "
    "interval given for the likelihood test are those of the generalized test."
)
_IRREGULAR = (
    "For these data r* does not fall steadily as the margin grows, or does not exist at every "
    "margin. The least favourable value in the null hypothesis was used. The generalized "
    "test is the safer guide."
)


@dataclass(frozen=True)
class LikelihoodTestResult:
    pvalue: float
    statistic: float | None
    """r*, or None where the fit degenerated and the generalized test stands in."""
    margin: float
    cautions: tuple[str, ...]
    """Sentences for the reader, when the fit degenerated or the design does not suit r*."""
    _source: Curve | GeneralizedTestResult = field(repr=False, compare=False)

    @property
    def is_degenerate(self) -> bool:
        return self.statistic is None

    def confidence_interval(self, confidence_level: float = 0.90) -> Interval:
        """The equal-tailed interval for rho. The test at alpha goes with the level 1 - 2 alpha."""
        if not isinstance(self._source, Curve):
            return self._source.confidence_interval(confidence_level)
        tail = tail_probability(confidence_level)
        targets = ndtri(tail) * np.array([-1, 1])
        low, high = np.exp(self._source.solve(np.zeros(2, np.intp), targets, 1e-9) / 2).tolist()
        return agree_with_pvalue((low, high), tail, self.pvalue, self.margin)


def likelihood_test(summary: Summary, margin: float = 3) -> LikelihoodTestResult:
    """Test rho >= margin against rho < margin by the modified signed likelihood root r*.

    It uses Skovgaard's (1996) approximation on the ML fit of the marginal model, in which
    var_between may be negative. That likelihood can be unbounded at the edge of its space, so the
    fit is the best maximum inside it. Where there is none the generalized test stands in, and
    `cautions` says so. Choose between the two tests before seeing the data.

    Parameters
    ----------
    summary : Summary
        The study. It needs two subjects and some variation.
    margin : float
        The margin for Arms, in the unit of the differences.

    Returns
    -------
    LikelihoodTestResult
        With `pvalue`, `confidence_interval()`, r* as `statistic`, `cautions` and `is_degenerate`.

    References
    ----------
    Skovgaard IM (1996). An explicit large-deviation approximation to one-parameter tests.
    Bernoulli 2, 145-165.

    Examples
    --------
    >>> summary = Summary([4] * 8, [-1.0, 0.5, 2.0, 0.2, -0.3, 1.4, -2.1, 0.9], sse=60.0)
    >>> result = likelihood_test(summary, margin=3)
    >>> round(result.pvalue, 4), result.cautions
    (0.0153, ())
    """
    margin = check_margin(margin)
    batch = as_batch(summary)
    root = ModifiedRoot.fit(batch)
    cautions = design_cautions(batch)
    if not root.is_regular.all():
        stand_in = generalized_test(summary, margin)
        cautions = (_DEGENERATE, *cautions)
        return LikelihoodTestResult(stand_in.pvalue, None, margin, cautions, stand_in)
    curve = Curve.with_lattice(root)
    statistic = curve.at(np.array([2 * np.log(margin)])).item()
    if curve.is_irregular(within=2.6):
        cautions = (_IRREGULAR, *cautions)
    return LikelihoodTestResult(float(ndtr(statistic)), statistic, margin, cautions, curve)


def answer_study(test: str, summary: Summary, question: Question) -> LikelihoodTestResult:
    return likelihood_test(summary, question.margin)


def answer_batch(test: str, batch: Batch, question: Question) -> Answers:
    root = ModifiedRoot.fit(batch)
    table = np.full((1 + len(question.upper_tails), len(batch)), np.nan)
    if (regular := np.flatnonzero(root.is_regular)).size:
        table[:, regular] = _read(Curve(root.take(regular)), question)
    # The lattice costs forty fits a study, so it is kept for those that it could change.
    matters = (table[0] < 2 * max(question.alphas)) | bool(question.upper_tails)
    is_doubtful = np.isnan(table).any(axis=0) | (may_be_irregular(root) & matters)
    if (doubtful := np.flatnonzero(is_doubtful & root.is_regular)).size:
        table[:, doubtful] = _read(Curve.with_lattice(root.take(doubtful)), question)
    if (degenerate := np.flatnonzero(~root.is_regular)).size:
        table[:, degenerate] = np.vstack(question.answer("generalized", batch.take(degenerate))[:2])
    return Answers(table[0], table[1:], len(degenerate))


def _read(curve: Curve, question: Question) -> Floats:
    """A row of p-values, and a row for each limit that is asked for."""
    studies = np.arange(len(curve.root.batch))
    rows = [ndtr(curve.at(np.full(len(studies), 2 * np.log(question.margin))))]
    for tail in question.upper_tails:
        rows.append(np.exp(curve.solve(studies, np.full(len(studies), ndtri(tail)), 1e-4) / 2))
    return np.array(rows)


def design_cautions(batch: Batch) -> tuple[str, ...]:
    if batch.subjects < FEWEST_SUBJECTS:
        return (
            f"With fewer than {FEWEST_SUBJECTS} subjects the likelihood test can miss its nominal "
            "level in either direction: with 4, simulations give a type I error of up to 0.061 at "
            "0.05. The generalized test is the safer guide.",
        )
    if effective_subjects(batch) < _LOPSIDED_BELOW:
        return (
            "A few subjects have many more pairs than the rest. In simulations of such designs the "
            "likelihood test can reject less often than its nominal level and, if subjects differ "
            "little, can have slightly less power than the generalized test.",
        )
    return ()
