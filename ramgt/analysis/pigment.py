"""Bias against skin pigment: by Monk Skin Tone cohort, and along the individual typology angle."""

import itertools
import math
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ramgt import numbers
from ramgt.analysis import thresholds
from ramgt.analysis.accuracy import OVERALL, stratum_without_intervals, subgroup_stratum
from ramgt.analysis.cohorts import cohort_masks, cohorts_of, skin_groups
from ramgt.analysis.results import Contrast, Curve, DifferentialBias, Line, Pigment, Stratum
from ramgt.analysis.results.skin import ConfidenceBand
from ramgt.analysis.sample import Floats, Mask, Sample, in_band, percent_true
from ramgt.stats.regression import Estimate, MixedRegression, mixed_regression
from ramgt.study.model import Study
from ramgt.study.standards import DEFAULT_COHORTS, Band

Scale = Literal["mst", "ita"]

COHORTS = {f"MST {low}–{high}": (low, high) for low, high in DEFAULT_COHORTS}
"""Those of a study whose standard names none."""
SCALE_OF_MEASURE: dict[str, Scale] = {"mst_bias_upper_limit": "mst", "ita_bias_upper_limit": "ita"}

_POINTS_OF_BAND = 9


def endpoint_code(scale: Scale, band: Band) -> str:
    return f"{scale}_bias_{band.low:g}_{band.high:g}"


def judged_bias(sample: Sample, study: Study) -> list[DifferentialBias]:
    """The analyses that the standard has a bound for."""
    return [
        _differential_bias(sample, scale, band, study)
        for scale, band in _analyses(study)
        if (scale, band) in _judged(study)
        if sample.has_references and np.isfinite(sample.numbers(scale)).any()
    ]


def analyse_pigment(
    sample: Sample, study: Study, known: Sequence[DifferentialBias] = ()
) -> Pigment | None:
    """`known` are analyses that have been made already."""
    made = {(one.scale, one.band): one for one in known}
    scales = [scale for scale in ("mst", "ita") if np.isfinite(sample.numbers(scale)).any()]
    if not scales:
        return None
    cohorts, shares, cells = [], {}, {}
    if "mst" in scales:
        parts = {name: sample.where(m) for name, m in skin_groups(sample.numbers, study).items()}
        cohorts = [subgroup_stratum(name, part, study) for name, part in parts.items()]
        if (bands := study.bands.inside) and sample.has_references:
            parts = {name: part for name, part in parts.items() if len(part)}
            shares = {
                name: [percent_true(in_band(part.references, band)) for band in bands.values()]
                for name, part in (parts | {OVERALL: sample}).items()
            }
            cells = {
                name: [stratum_without_intervals(at, part.within(b)) for at, b in bands.items()]
                for name, part in parts.items()
            }
    differential = [
        made.get((scale, band)) or _differential_bias(sample, scale, band, study)
        for scale, band in _analyses(study)
        if scale in scales and sample.has_references
    ]
    return Pigment(
        cohorts=cohorts,
        decade_percents=shares,
        differential=differential,
        cohort_limits=cohorts_of(study),
        by_cohort_and_decade=cells,
        judged_by=study.standard.pigment_interval if study.standard else "robust",
    )


def by_skin_without_mst(sample: Sample, study: Study) -> list[Stratum]:
    if np.isfinite(sample.numbers("mst")).any():
        return []
    groups = skin_groups(sample.numbers, study)
    return [subgroup_stratum(name, sample.where(mask), study) for name, mask in groups.items()]


def _analyses(study: Study) -> list[tuple[Scale, Band]]:
    wanted = [(scale, b) for scale, bands in study.measurand.pigment_bands.items() for b in bands]
    if not wanted and study.measurand.is_saturation and study.bands:
        wanted = [("mst", study.bands.whole), ("ita", study.bands.whole)]
    return list(dict.fromkeys([*wanted, *_judged(study)]))


def _judged(study: Study) -> list[tuple[Scale, Band]]:
    return [
        (SCALE_OF_MEASURE[criterion.measure], criterion.band)
        for criterion in (study.standard.criteria if study.standard else ())
        if criterion.measure in SCALE_OF_MEASURE and criterion.band
    ]


def _differential_bias(sample: Sample, scale: Scale, band: Band, study: Study) -> DifferentialBias:
    inside = sample.within(band)
    used = inside.where(np.isfinite(inside.numbers(scale)))
    scope: dict[str, Any] = {
        "scale": scale,
        "band": band,
        "subjects": len(used.names),
        "pairs": len(used),
        "endpoint": endpoint_code(scale, band) if (scale, band) in _judged(study) else None,
    }
    masks = cohort_masks(used.numbers("mst"), cohorts_of(study))
    try:
        found = _between_cohorts(used, masks) if scale == "mst" else _along_ita(used)
    except ValueError as error:
        return DifferentialBias(**scope, note=f"not estimated, as {error}")
    contrasts: list[Contrast] = found["contrasts"]
    if scale == "ita" or len(contrasts) == math.comb(len(masks), 2):
        # With a cohort absent, the largest difference between two of them is not known.
        found["largest"] = max(abs(contrast.estimate) for contrast in contrasts)
        found["upper_limit"] = max(abs(end) for contrast in contrasts for end in contrast.ci)
        if len(robust := [one.robust_ci for one in contrasts if one.robust_ci]) == len(contrasts):
            found["robust_upper_limit"] = max(abs(end) for ends in robust for end in ends)
    if unknown := len(inside) - len(used):
        notes = [found.get("note"), f"{unknown:,} of its pairs have no {scale.upper()}"]
        found["note"] = "; ".join(filter(None, notes))
    return DifferentialBias(**scope, **found)


def _fit(sample: Sample, predictors: list[Floats]) -> MixedRegression:
    """The reference, centred, is the last predictor."""
    reference = sample.references - sample.references.mean()
    return mixed_regression(
        sample.differences, np.column_stack([*predictors, reference]), sample.codes
    )


def _robustly(model: MixedRegression, weights: ArrayLike) -> Estimate | None:
    try:
        return model.robust_contrast(weights)
    except ValueError:
        return None


def _contrast(label: str, model: MixedRegression, weights: ArrayLike) -> Contrast:
    estimate, robust = model.contrast(weights), _robustly(model, weights)
    return Contrast(
        label=label,
        estimate=estimate.value,
        standard_error=estimate.standard_error,
        df=estimate.df,
        ci=estimate.confidence_interval(),
        robust_ci=robust and robust.confidence_interval(),
        robust_standard_error=robust and robust.standard_error,
        robust_df=robust and robust.df,
    )


def _between_cohorts(sample: Sample, cohorts: dict[str, Mask]) -> dict[str, Any]:
    masks = {name: mask for name, mask in cohorts.items() if mask.any()}
    fewest = thresholds.FEWEST_SUBJECTS_IN_COHORT
    large_enough = [n for n, mask in masks.items() if len(np.unique(sample.codes[mask])) >= fewest]
    if len(large_enough) < 2:
        raise ValueError(f"fewer than two cohorts have {fewest} subjects")
    model = _fit(sample, [mask.astype(float) for mask in masks.values()])
    weights = dict(zip(masks, np.eye(len(masks), len(masks) + 1), strict=True))
    too_small = [name for name in cohorts if name not in large_enough]
    return {
        "cohort_biases": [_contrast(name, model, weights[name]) for name in large_enough],
        "contrasts": [
            _contrast(f"{darker} minus {lighter}", model, weights[darker] - weights[lighter])
            for lighter, darker in itertools.combinations(large_enough, 2)
        ],
        "note": f"{too_small[0]} has too few subjects to estimate" if too_small else None,
    }


def _along_ita(sample: Sample) -> dict[str, Any]:
    if len(sample.names) < thresholds.FEWEST_SUBJECTS_FOR_ITA:
        raise ValueError(f"fewer than {thresholds.FEWEST_SUBJECTS_FOR_ITA} subjects have an ITA")
    ita = sample.numbers("ita")
    model, of_subjects = _fit(sample, [np.ones(len(sample)), ita]), sample.subject_means(ita)
    return {
        "contrasts": [_contrast("ITA −50° minus ITA +50°", model, [0, -100, 0])],
        "line": Line(intercept=model.coefficients[0], slope=model.coefficients[1]),
        "line_band": _line_band(model, of_subjects),
        "subject_biases": Curve(
            x=of_subjects.tolist(), y=sample.subject_means(sample.differences).tolist()
        ),
        "extrapolation": _extrapolation(of_subjects),
    }


def _line_band(model: MixedRegression, ita: Floats) -> ConfidenceBand | None:
    """Over the ITA that was seen, and no further."""
    places = np.linspace(ita.min(), ita.max(), _POINTS_OF_BAND).tolist()
    estimates = [_robustly(model, [1, place, 0]) for place in places]
    ends = [estimate.confidence_interval() for estimate in estimates if estimate]
    if len(ends) < len(places):
        return None
    return ConfidenceBand(x=places, low=[end[0] for end in ends], high=[end[1] for end in ends])


def _extrapolation(ita: Floats) -> str | None:
    fewest = thresholds.FEWEST_SUBJECTS_AT_ITA_ENDS
    # Rounded, since the mean of equal values can miss them by a last digit.
    ita, dark, light = ita.round(9), thresholds.DARK_ITA, thresholds.LIGHT_ITA
    ends = {
        f"{numbers.plain(dark)}° or below": int((ita <= dark).sum()),
        f"+{light}° or above": int((ita >= light).sum()),
    }
    short = [f"{count or 'none'} at {end}" for end, count in ends.items() if count < fewest]
    if not short:
        return None
    return (
        f"it takes {fewest} subjects at each end of ITA, and the study has {numbers.listed(short)} "
        f"(ITA runs from {numbers.fixed(ita.min(), 1)}° to {numbers.fixed(ita.max(), 1)}°)"
    )
