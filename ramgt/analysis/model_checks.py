"""Looks for the departures from the model that matter, and says what each means for the verdict."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ramgt import stats
from ramgt.analysis import thresholds
from ramgt.analysis.results import Curve, ModelCheck, ModelFit
from ramgt.analysis.results.robustness import SecondOpinion
from ramgt.analysis.sample import Floats, Sample
from ramgt.stats import diagnostics
from ramgt.stats.diagnostics import Check
from ramgt.stats.regression import MixedRegression, mixed_regression

_HINT_LEVEL = 0.05
_MOST_QQ_POINTS = 200
_PLATEAU = 0.04
"""Of the span of the references."""

_NEEDS_PAIRS = "Not checked: a summary does not hold the single pairs."
_USUAL_CORRELATION = (
    "Successive pairs are correlated, as the samples of one plateau usually are. The second "
    "opinion allows for that, and does not change the result."
)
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
    sample: Sample,
    summary: stats.Summary,
    model: ModelFit,
    equivalent: bool,
    second: SecondOpinion | None = None,
) -> list[ModelCheck]:
    def judged(code: Code, check: Check | None, matters: bool = True) -> ModelCheck:
        words = _FINDINGS[code]
        if check is None:
            from_summary = not len(sample) and code != "skewed_biases"
            finding = _NEEDS_PAIRS if from_summary else words.unchecked
            return ModelCheck(code=code, statistic=None, pvalue=None, raised=False, finding=finding)
        pvalue = check.pvalue if check.clustered_pvalue is None else check.clustered_pvalue
        raised = pvalue < thresholds.CHECK_LEVEL and matters
        if raised and code == "serial_correlation" and is_harmless:
            raised, finding = False, _USUAL_CORRELATION
        elif raised:
            finding = words.if_shown if equivalent else words.if_not_shown
        elif pvalue < _HINT_LEVEL:
            finding = "There is a hint of it." if matters else "It is too small to matter."
        else:
            finding = "No sign of it was found."
        return ModelCheck(
            code=code,
            statistic=check.statistic,
            pvalue=check.pvalue,
            raised=raised,
            finding=finding,
            clustered_pvalue=check.clustered_pvalue,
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
    if scatter and serial and serial.pvalue < _HINT_LEVEL:
        scatter = diagnostics.unequal_scatter(sample.differences, sample.codes, excess)
    is_usual = excess < thresholds.UNUSUAL_CORRELATION and _has_plateaus(sample)
    is_harmless = is_usual and second is not None and (second.equivalent or not equivalent)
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


def _has_plateaus(sample: Sample) -> bool:
    """Whether a subject's next reference is often nearly the same. Without any, it may be."""
    if not sample.has_references:
        return True
    steps = np.abs(np.diff(sample.references[np.argsort(sample.codes, kind="stable")]))
    return bool(np.quantile(steps, 1 / 3) <= _PLATEAU * np.ptp(sample.references))


def _trend(sample: Sample) -> Check | None:
    if not sample.has_references:
        return None
    references = sample.scaled_references
    design = np.column_stack([np.ones(len(sample)), references - references.mean()])
    try:
        model = mixed_regression(sample.differences, design, sample.codes)
    except ValueError:
        return None
    slope = model.contrast([0, 1])
    return Check(slope.value, slope.pvalue, clustered_pvalue(model, sample))


def clustered_pvalue(model: MixedRegression, sample: Sample) -> float | None:
    """Of a line's slope, with subjects as the units. With very many, the model's own serves."""
    if len(sample) > thresholds.MOST_PAIRS_COMPARED:
        return None
    try:
        return model.robust_contrast([0, 1]).pvalue
    except ValueError:
        return None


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
