"""Lines of the device on the reference: within subjects, and Deming's."""

import numpy as np

from ramgt.analysis import thresholds
from ramgt.analysis.claim import Claim
from ramgt.analysis.results.tissue import Deming, ShareShown
from ramgt.analysis.sample import Sample
from ramgt.errors import InputError
from ramgt.stats.deming import deming_regression
from ramgt.stats.regression import mixed_regression


def share_shown(sample: Sample, claim: Claim) -> ShareShown | None:
    """For a device that is used to follow changes. None where the pairs hold too few."""
    if not ((claim.measurand.follows_changes or claim.settings.trend) and sample.has_references):
        return None
    levels = sample.scaled_references
    within = levels - sample.subject_means(levels)[sample.codes]
    if np.allclose(levels + within, levels, rtol=1e-12, atol=0):
        return None
    try:
        design = np.column_stack([np.ones(len(sample)), within])
        error = mixed_regression(sample.differences, design, sample.codes).robust_contrast([0, 1])
    except ValueError:
        return None
    low, high = error.confidence_interval()
    return ShareShown(slope=1 + error.value, ci=(1 + low, 1 + high))


def deming_line(sample: Sample, claim: Claim) -> Deming | None:
    if (asked := claim.settings.deming) is None or not sample.has_references:
        return None
    used = {"seed": claim.settings.seed, "draws": thresholds.BOOTSTRAP_DRAWS}
    references = sample.scaled_references
    try:
        line = deming_regression(
            references,
            references + sample.differences,
            sample.codes,
            variance_ratio=asked.variance_ratio,
            **used,
        )
    except ValueError as error:
        raise InputError(
            f"{claim.name}: deming: {claim.device} has no line, since {error}. Check the "
            "columns, or remove the key."
        ) from None
    return Deming(**vars(line), variance_ratio=asked.variance_ratio, **used)
