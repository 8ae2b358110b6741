"""Whether the differences scatter more widely as the reference rises."""

import math

import numpy as np

from ramgt.analysis import thresholds
from ramgt.analysis.model_checks import clustered_pvalue
from ramgt.analysis.results import Line
from ramgt.analysis.results.robustness import ScatterTrend
from ramgt.analysis.sample import Sample
from ramgt.stats.regression import mixed_regression

_SD_PER_MEAN_SIZE = math.sqrt(math.pi / 2)


def scatter_trend(sample: Sample, line: Line | None) -> ScatterTrend | None:
    """Regresses the size of the residuals on the reference, after Bland and Altman (1999)."""
    if line is None:
        return None
    references = sample.scaled_references
    sizes = np.abs(sample.differences - line.intercept - line.slope * references)
    centred = references - references.mean()
    try:
        model = mixed_regression(
            sizes, np.column_stack([np.ones(len(sample)), centred]), sample.codes
        )
    except ValueError:
        return None
    slope = model.contrast([0, 1])
    pvalue = slope.pvalue / 2 if slope.value > 0 else 1 - slope.pvalue / 2
    lowest, highest = (
        max(0.0, _SD_PER_MEAN_SIZE * float(model.coefficients @ [1, end]))
        for end in (centred.min(), centred.max())
    )
    is_large = highest >= thresholds.GROWING_SCATTER_RATIO * lowest
    return ScatterTrend(
        sd_at_lowest=lowest,
        sd_at_highest=highest,
        pvalue=pvalue,
        grows=is_large
        and pvalue < thresholds.GROWING_SCATTER_LEVEL
        and (clustered_pvalue(model, sample) or 0) / 2 < 2 * thresholds.GROWING_SCATTER_LEVEL,
    )
