"""Bias against skin pigment: by Monk Skin Tone cohort, and along the individual typology angle."""

import itertools
from typing import Any, Literal

import numpy as np

from ramgt.analysis import thresholds
from ramgt.analysis.accuracy import NOT_RECORDED, OVERALL, subgroup_stratum
from ramgt.analysis.results import Contrast, Curve, DifferentialBias, Line, Pigment
from ramgt.analysis.sample import Floats, Mask, Sample, decade_percents
from ramgt.stats.regression import Estimate, MixedRegression, mixed_regression
from ramgt.study.model import Study
from ramgt.study.standards import Band

Scale = Literal["mst", "ita"]

COHORTS = {"MST 1–4": (1, 4), "MST 5–7": (5, 7), "MST 8–10": (8, 10)}
SCALE_OF_MEASURE: dict[str, Scale] = {"mst_bias_upper_limit": "mst", "ita_bias_upper_limit": "ita"}

_FDA_BANDS = (Band(low=70, high=85), Band(low=85, high=100, include_low=False))
_ISO_BAND = Band(low=80, high=90)


def cohort_masks(mst: Floats) -> dict[str, Mask]:
    return {label: (mst >= low) & (mst <= high) for label, (low, high) in COHORTS.items()}


def analyse_pigment(sample: Sample, study: Study) -> Pigment | None:
    scales = [scale for scale in ("mst", "ita") if np.isfinite(sample.numbers(scale)).any()]
    if not scales:
        return None
    cohorts, shares = [], {}
    if "mst" in scales:
        mst = sample.numbers("mst")
        masks = cohort_masks(mst) | ({NOT_RECORDED: np.isnan(mst)} if np.isnan(mst).any() else {})
        cohorts = [
            subgroup_stratum(name, sample.where(mask), study) for name, mask in masks.items()
        ]
        if study.settings.quantity.is_saturation and sample.has_references:
            references = {
                name: sample.references[mask] for name, mask in masks.items() if mask.any()
            }
            references[OVERALL] = sample.references
            shares = {name: decade_percents(values) for name, values in references.items()}
    differential = [
        _differential_bias(sample, scale, band)
        for scale, band in _analyses(study)
        if scale in scales and sample.has_references
    ]
    return Pigment(cohorts=cohorts, decade_percents=shares, differential=differential)


def _analyses(study: Study) -> list[tuple[Scale, Band]]:
    wanted: list[tuple[Scale, Band]] = []
    if study.settings.quantity.is_saturation:
        wanted += [("mst", band) for band in _FDA_BANDS]
        wanted += [("ita", band) for band in (*_FDA_BANDS, _ISO_BAND)]
    for criterion in study.standard.criteria if study.standard else ():
        if criterion.measure in SCALE_OF_MEASURE and criterion.band:
            wanted.append((SCALE_OF_MEASURE[criterion.measure], criterion.band))
    return list(dict.fromkeys(wanted))


def _differential_bias(sample: Sample, scale: Scale, band: Band) -> DifferentialBias:
    in_band = sample.within(band)
    used = in_band.where(np.isfinite(in_band.numbers(scale)))
    scope: dict[str, Any] = {
        "scale": scale,
        "band": band,
        "subjects": len(used.names),
        "pairs": len(used),
    }
    try:
        found = _between_cohorts(used) if scale == "mst" else _along_ita(used)
    except ValueError as error:
        return DifferentialBias(**scope, note=f"not estimated, as {error}")
    contrasts: list[Contrast] = found["contrasts"]
    if scale == "ita" or len(contrasts) == len(COHORTS):
        # With a cohort absent, the largest difference between two of them is not known.
        found["largest"] = max(abs(contrast.estimate) for contrast in contrasts)
        found["upper_limit"] = max(abs(end) for contrast in contrasts for end in contrast.ci)
    if unknown := len(in_band) - len(used):
        notes = [found.get("note"), f"{unknown:,} of its pairs have no {scale.upper()}"]
        found["note"] = "; ".join(filter(None, notes))
    return DifferentialBias(**scope, **found)


def _fit(sample: Sample, predictors: list[Floats]) -> MixedRegression:
    """The reference, centred, is the last predictor."""
    reference = sample.references - sample.references.mean()
    return mixed_regression(
        sample.differences, np.column_stack([*predictors, reference]), sample.codes
    )


def _contrast(label: str, estimate: Estimate) -> Contrast:
    return Contrast(
        label=label,
        estimate=estimate.value,
        standard_error=estimate.standard_error,
        df=estimate.df,
        ci=estimate.confidence_interval(),
    )


def _between_cohorts(sample: Sample) -> dict[str, Any]:
    masks = {name: mask for name, mask in cohort_masks(sample.numbers("mst")).items() if mask.any()}
    large_enough = [
        name
        for name, mask in masks.items()
        if len(np.unique(sample.codes[mask])) >= thresholds.FEWEST_SUBJECTS_IN_COHORT
    ]
    if len(large_enough) < 2:
        raise ValueError(
            f"fewer than two cohorts have {thresholds.FEWEST_SUBJECTS_IN_COHORT} subjects"
        )
    model = _fit(sample, [mask.astype(float) for mask in masks.values()])
    weights = dict(zip(masks, np.eye(len(masks), len(masks) + 1), strict=True))
    too_small = [name for name in COHORTS if name not in large_enough]
    return {
        "cohort_biases": [_contrast(name, model.contrast(weights[name])) for name in large_enough],
        "contrasts": [
            _contrast(
                f"{darker} minus {lighter}", model.contrast(weights[darker] - weights[lighter])
            )
            for lighter, darker in itertools.combinations(large_enough, 2)
        ],
        "note": f"{too_small[0]} has too few subjects to estimate" if too_small else None,
    }


def _along_ita(sample: Sample) -> dict[str, Any]:
    if len(sample.names) < thresholds.FEWEST_SUBJECTS_FOR_ITA:
        raise ValueError(f"fewer than {thresholds.FEWEST_SUBJECTS_FOR_ITA} subjects have an ITA")
    ita = sample.numbers("ita")
    model = _fit(sample, [np.ones(len(sample)), ita])
    return {
        "contrasts": [_contrast("ITA −50° minus ITA +50°", model.contrast([0, -100, 0]))],
        "line": Line(intercept=model.coefficients[0], slope=model.coefficients[1]),
        "subject_biases": Curve(
            x=sample.subject_means(ita).tolist(),
            y=sample.subject_means(sample.differences).tolist(),
        ),
    }
