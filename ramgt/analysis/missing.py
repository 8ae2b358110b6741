"""The samples for which the device gave no reading: how many, where, and what they could hide."""

from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd
from scipy import optimize, special

from ramgt.analysis import thresholds
from ramgt.analysis.cohorts import skin_groups
from ramgt.analysis.results.missing import CohortMissing, MissingRate, MissingReadings
from ramgt.analysis.sample import Floats, Mask, Sample, band_masks, rows_of
from ramgt.analysis.testing import run_test
from ramgt.intake import record
from ramgt.stats import Summary
from ramgt.stats.shares import clustered_share
from ramgt.study.model import Study

ALL_SAMPLES = "All samples"

# No row in the device's table is no reading either, and neither is an error code, excluded or not.
_NO_READING = (
    *record.DEVICE_SILENT,
    *(record.MISSING_DIFFERENCE, record.UNMATCHED, record.SPONSOR_EXCLUDED_INVALID),
)
_FARTHEST_ERROR = 2**20
"""In margins. The search for an error that overturns the test gives up here."""


def missing_readings(
    pairs: pd.DataFrame, comparison: int, analysed: Sample, study: Study, equivalent: bool
) -> MissingReadings | None:
    if not len(analysed):
        return None
    samples = expected_samples(pairs, comparison, analysed.has_references, study)
    unread = samples.where(np.isnan(samples.differences))
    error = _overturning_error(analysed, unread, study) if equivalent and len(unread) else None
    rates = tally(samples, analysed.has_references, study)
    return rates.model_copy(update={"overturning_error": error})


def tally(samples: Sample, has_references: bool, study: Study) -> MissingReadings:
    """The share of the samples that have no difference: overall, by decade and by skin."""
    everything = np.ones(len(samples), bool)
    decades = band_masks(samples.references, study.bands) if has_references else {}
    # The bands come first, and then what lies beyond them.
    decades = dict(sorted(decades.items(), key=lambda item: item[0] in study.bands.beyond))
    return MissingReadings(
        overall=_rate(ALL_SAMPLES, samples, everything, everything),
        by_decade=[_rate(label, samples, mask, everything) for label, mask in decades.items()],
        by_cohort=[
            CohortMissing(
                **dict(_rate(label, samples, cohort, everything)),
                by_decade=[_rate(at, samples, cohort & m, m) for at, m in decades.items()],
            )
            for label, cohort in skin_groups(samples.numbers, study).items()
        ],
        overturning_error=None,
    )


def expected_samples(
    pairs: pd.DataFrame, comparison: int, has_references: bool, study: Study
) -> Sample:
    """Those that the device read or should have read. A gap in a recording is neither."""
    chosen = pairs["difference"].notna() | pairs["fate"].isin(_NO_READING)
    chosen &= rows_of(pairs, comparison) & (pairs["subject"] != "")
    if has_references:
        chosen &= pairs["reference"].between(*(study.range or (-np.inf, np.inf)))
    return Sample.at(pairs, np.flatnonzero(chosen))


def _counts(samples: Sample, chosen: Mask) -> tuple[Floats, Floats]:
    """For each subject with a chosen sample: the missing readings, and the samples."""
    codes = samples.codes[chosen]
    totals = np.bincount(codes).astype(float)
    missing = np.bincount(codes, np.isnan(samples.differences[chosen])).astype(float)
    return missing[totals > 0], totals[totals > 0]


def _rate(label: str, samples: Sample, chosen: Mask, among: Mask) -> MissingRate:
    """`among` holds the chosen samples and those that they are compared with."""
    if not chosen.any():
        return MissingRate(label=label, subjects=0, samples=0, missing=0, percent=None, ci=None)
    missing, totals = _counts(samples, chosen)
    share = clustered_share(np.isnan(samples.differences[chosen]), samples.codes[chosen])
    rest = among & ~chosen
    return MissingRate(
        label=label,
        subjects=len(totals),
        samples=int(totals.sum()),
        missing=int(missing.sum()),
        percent=100 * missing.sum() / totals.sum(),
        ci=[100 * end for end in share.confidence_interval()],
        stands_out=bool(missing.any() and rest.any())
        and _stands_out((missing, totals), _counts(samples, rest)),
    )


def _stands_out(own: tuple[Floats, Floats], rest: tuple[Floats, Floats]) -> bool:
    """A one-sided binomial test of how the missing readings split between two sets of samples.

    The counts are first divided by the design effect (Rao and Scott), so that one lost plateau does
    not speak for a band, nor one subject for a cohort. Where all of a set's samples are missing the
    effect cannot be seen, and each subject then counts once at most.
    """
    (here, size), (there, other_size) = ((m.sum(), t.sum()) for m, t in (own, rest))
    if here / size < thresholds.UNEVEN_MISSING_RATIO * there / other_size:
        return False
    observed = expected = 0.0
    for missing, totals in (own, rest):
        rate = missing.sum() / totals.sum()
        observed += ((missing - rate * totals) ** 2).sum()
        expected += totals.sum() * rate * (1 - rate)
    effect = max(1.0, observed / expected if expected else 1.0)
    if here == size:
        effect = max(effect, here / len(own[0]))
    pvalue = special.betainc(here / effect, there / effect + 1, size / (size + other_size))
    return bool(pvalue < thresholds.UNEVEN_MISSING_LEVEL)


def _overturning_error(analysed: Sample, unread: Sample, study: Study) -> float | None:
    """The smaller of the two errors, high and low, at which the p-value reaches alpha."""
    filled_with = _filler(analysed, unread)

    @cache
    def excess(size: float, sign: int) -> float:
        return run_test(study.settings.test, filled_with(sign * size), study).pvalue - study.alpha

    if excess(0, 1) >= 0:
        return 0.0
    low, high = 0.0, study.margin
    while not (signs := [sign for sign in (1, -1) if excess(high, sign) >= 0]):
        low, high = high, 2 * high
        if high > _FARTHEST_ERROR * study.margin:
            return None
    tolerance = 1e-9 * study.margin
    return float(min(optimize.brentq(excess, low, high, (s,), xtol=tolerance) for s in signs))


def _filler(analysed: Sample, unread: Sample) -> Callable[[float], Summary]:
    """The study's summary as a function of the error given to every missing reading."""
    codes, names = pd.factorize(np.concatenate([analysed.names, unread.names]))
    added = np.bincount(codes[len(analysed.names) :], unread.counts, len(names))
    known = analysed.summary()
    assert known.sums_of_squares is not None
    counts, means, squares = (
        np.pad(values, (0, len(names) - known.subjects))
        for values in (known.counts, known.means, known.sums_of_squares)
    )
    share = added / (counts + added)

    def filled_with(error: float) -> Summary:
        parts = squares + counts * share * (error - means) ** 2
        centres = means + share * (error - means)
        return Summary(counts + added, centres, parts.sum(), sums_of_squares=parts)

    return filled_with
