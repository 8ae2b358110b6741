"""Looks for the departures from the model that matter, and says what each means for the verdict."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ramgt import stats
from ramgt.analysis import thresholds
from ramgt.analysis.results import Curve, ModelCheck, ModelFit
from ramgt.analysis.sample import Floats, Sample
from ramgt.stats import diagnostics
from ramgt.stats.diagnostics import Check
from ramgt.stats.regression import mixed_regression

_HINT_LEVEL = 0.05
_MOST_QQ_POINTS = 200

_NEEDS_PAIRS = "Not checked: a summary does not hold the single pairs."
_TOO_EASY = "which makes the test show equivalence too easily"

Code = Literal["unequal_scatter", "skewed_biases", "trend", "serial_correlation"]


@dataclass(frozen=True)
class _Findings:
    """What to say when the check cannot be done, and when it finds something."""

    unchecked: str
    if_shown: str
    if_not_shown: str


_FINDINGS: dict[Code, _Findings] = {
    "unequal_scatter": _Findings(
        f"Not checked: it takes two subjects with {diagnostics.FEWEST_PAIRS_FOR_SCATTER} "
        "differing pairs each.",
        f"Subjects differ in scatter, {_TOO_EASY}, so this verdict is less certain than its "
        "p-value says and should be read together with the robust test.",
        f"Subjects differ in scatter, {_TOO_EASY}, so it is not a reason to doubt that "
        "equivalence was not shown.",
    ),
    "skewed_biases": _Findings(
        f"Not checked: it takes {diagnostics.FEWEST_SUBJECTS_FOR_SKEW} differing subjects.",
        "Subject biases are skewed, which can make the test show equivalence too easily, so this "
        "verdict is less certain than its p-value says.",
        "Subject biases are skewed, so the model describes them poorly and its interval is "
        "approximate.",
    ),
    "trend": _Findings(
        "Not checked: it takes reference values that vary, and scatter about the trend.",
        "Bias changes with the reference, so equivalence is shown on average over the values "
        "studied and may not hold in every part of their range.",
        "Bias changes with the reference, so this verdict describes the average over the values "
        "studied, and accuracy is better in some parts of their range than in others.",
    ),
    "serial_correlation": _Findings(
        "Not checked: subjects have too few differing pairs.",
        "Successive pairs of a subject are correlated and say less than as many independent ones, "
        "so the interval may be too narrow and this verdict less certain than its p-value says.",
        "Successive pairs of a subject are correlated and say less than as many independent ones, "
        "so the interval may be too narrow, and a wider one would not show equivalence either.",
    ),
}


def check_model(
    sample: Sample, summary: stats.Summary, model: ModelFit, equivalent: bool
) -> list[ModelCheck]:
    def judged(code: Code, check: Check | None, matters: bool = True) -> ModelCheck:
        words = _FINDINGS[code]
        if check is None:
            from_summary = not len(sample) and code != "skewed_biases"
            finding = _NEEDS_PAIRS if from_summary else words.unchecked
            return ModelCheck(code=code, statistic=None, pvalue=None, raised=False, finding=finding)
        raised = check.pvalue < thresholds.CHECK_LEVEL and matters
        if raised:
            finding = words.if_shown if equivalent else words.if_not_shown
        elif check.pvalue < thresholds.CHECK_LEVEL:
            finding = "The check detected a departure that is smaller than ramgt flags."
        elif check.pvalue < _HINT_LEVEL and matters:
            finding = "The check found a hint of it, short of the level at which it is flagged."
        else:
            finding = "The check found no sign of it, which does not rule it out."
        return ModelCheck(
            code=code,
            statistic=check.statistic,
            pvalue=check.pvalue,
            raised=raised,
            finding=finding,
        )

    scatter = serial = None
    if len(sample):
        scatter = diagnostics.unequal_scatter(sample.differences, sample.codes)
        serial = diagnostics.serial_correlation(sample.differences, sample.codes)
    skew = diagnostics.skewness(_subject_effects(summary, model))
    trend = _trend(sample)
    change = abs(trend.statistic) * float(np.ptp(sample.scaled_references)) if trend else 0
    # Independent pairs give about -1/m, not 0.
    excess = serial.statistic + summary.subjects / summary.pairs if serial else 0
    return [
        judged("unequal_scatter", scatter),
        judged(
            "skewed_biases",
            skew,
            abs(skew.statistic if skew else 0) >= thresholds.SMALLEST_SKEWNESS,
        ),
        judged("trend", trend, change >= thresholds.SMALLEST_TREND * summary.sd),
        judged("serial_correlation", serial, excess >= thresholds.SMALLEST_CORRELATION),
    ]


def _trend(sample: Sample) -> Check | None:
    if not sample.has_references:
        return None
    references = sample.scaled_references
    design = np.column_stack([np.ones(len(sample)), references - references.mean()])
    try:
        slope = mixed_regression(sample.differences, design, sample.codes).contrast([0, 1])
    except ValueError:
        return None
    return Check(slope.value, slope.pvalue)


def _subject_effects(summary: stats.Summary, model: ModelFit) -> Floats:
    """Subject means in units of their own standard deviation: standard normal under the model."""
    variances = model.var_between + model.var_within / np.asarray(summary.counts)
    return np.asarray((np.asarray(summary.means) - model.mu) / np.sqrt(variances))


def subject_quantiles(summary: stats.Summary, model: ModelFit) -> Curve:
    return _quantile_curve(_subject_effects(summary, model))


def residual_quantiles(sample: Sample, summary: stats.Summary) -> Curve | None:
    if not len(sample) or not summary.sse:
        return None
    counts = sample.counts[sample.codes]
    residuals = diagnostics.residuals(sample.differences, sample.codes)[counts > 1]
    variances = summary.sse / (summary.pairs - summary.subjects) * (1 - 1 / counts[counts > 1])
    return _quantile_curve(residuals / np.sqrt(variances))


def _quantile_curve(values: Floats) -> Curve:
    expected, observed = diagnostics.normal_quantiles(values, _MOST_QQ_POINTS)
    return Curve(x=expected.tolist(), y=observed.tolist())
