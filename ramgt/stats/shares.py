"""A share of samples, with an interval that allows for their coming in clusters."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv, stdtrit

from ramgt.stats.arguments import tail_probability
from ramgt.stats.interval import Interval
from ramgt.stats.summary import Summary, finite_vector


@dataclass(frozen=True)
class ClusteredShare:
    events: int
    samples: int
    subjects: int
    standard_error: float
    """Of the share, with subjects as the units. It is 0 when every subject has the same share."""
    _effective_subjects: float

    @property
    def value(self) -> float:
        """From 0 to 1."""
        return self.events / self.samples

    def confidence_interval(self, confidence_level: float = 0.95) -> Interval:
        """Korn and Graubard's: the Clopper-Pearson interval at an effective number of samples."""
        tail, share = tail_probability(confidence_level), self.value
        if self.subjects == 1:
            return Interval(0.0, 1.0)
        if share in (0, 1):
            # The data cannot show how alike a subject's samples are, so take them to be identical.
            size = self._effective_subjects
        else:
            variance = self.standard_error**2
            size = share * (1 - share) / variance if variance else self.samples
            size *= (stdtrit(self.samples - 1, tail) / stdtrit(self.subjects - 1, tail)) ** 2
        hits, misses = size * share, size * (1 - share)
        return Interval(
            float(betaincinv(hits, misses + 1, tail)) if hits else 0.0,
            float(betaincinv(hits + 1, misses, 1 - tail)) if misses else 1.0,
        )


def clustered_share(events: ArrayLike, subjects: ArrayLike) -> ClusteredShare:
    """The share of samples with an event, where a subject's samples may be alike.

    The interval is that of ``svyciprop(method = "beta")`` in R's survey, with subjects as clusters.
    R has no answer where the subjects' shares are all equal. For a share of 0 or 1, each subject
    then counts as a single sample; otherwise the samples count as independent. With one subject
    the interval is 0 to 1.

    Parameters
    ----------
    events : array_like of bool
        Whether each sample has the event.
    subjects : array_like
        The subject's label for each sample.

    Returns
    -------
    ClusteredShare
        With `value`, `events`, `samples`, `subjects`, `standard_error` and `confidence_interval()`.

    References
    ----------
    Korn EL, Graubard BI (1998). Confidence intervals for proportions with small expected number of
    positive counts estimated from survey data. Survey Methodology 24, 193-201.

    Examples
    --------
    >>> share = clustered_share([0] * 40, list(range(10)) * 4)
    >>> share.value, round(share.confidence_interval().high, 4)
    (0.0, 0.3085)
    """
    flags = finite_vector("events", events)
    if not np.isin(flags, (0, 1)).all():
        raise ValueError("events must be true or false, or 1 or 0")
    if len(flags) != np.size(subjects):
        raise ValueError("events and subjects need one value a sample")
    summary = Summary.from_differences(flags, subjects)
    counts, total, samples = summary.counts, int(flags.sum()), summary.pairs
    # Whole numbers, so that equal shares give a variance of exactly 0.
    misfits = np.rint(counts * summary.means) * samples - counts * float(total)
    variance = (misfits**2).sum() * summary.subjects / max(summary.subjects - 1, 1)
    effective = samples**2 / float((counts**2).sum())
    return ClusteredShare(
        total, samples, summary.subjects, variance.item() ** 0.5 / samples**2, effective
    )
