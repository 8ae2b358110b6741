"""What a standard's criteria can observe in a study: one function a measure."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ramgt import stats
from ramgt.analysis.cohorts import cohort_masks, cohorts_of
from ramgt.analysis.criteria import CannotAssess as CannotAssess
from ramgt.analysis.pigment import SCALE_OF_MEASURE
from ramgt.analysis.results import DifferentialBias, Pigment
from ramgt.analysis.sample import Floats, Mask, Sample, decade_percents, in_band, percent_true
from ramgt.analysis.testing import run_test
from ramgt.study.bands import Bands
from ramgt.study.model import Study
from ramgt.study.standards import Band, Criterion, Measure, Standard

DARK_ITA = -50
_IN_WORDS = {"ita_forehead": "forehead ITA"}
_SEXES = ("female", "male")


@dataclass(frozen=True)
class Evidence:
    study: Study
    summary: stats.Summary
    sample: Sample
    """The analysed pairs that lie in the standard's range; empty for a summary."""
    pigment: Pigment | None
    range_problem: str | None
    """Why the study's Arms is not Arms over the standard's range, if it is not."""

    @property
    def counts(self) -> NDArray[np.intp]:
        from_summary = self.study.settings.summary is not None
        return (
            np.asarray(self.summary.counts, dtype=np.intp) if from_summary else self.sample.counts
        )

    def references(self) -> Floats:
        if not self.sample.has_references:
            raise CannotAssess(_missing("reference"))
        return self.sample.references

    def of_subjects(self, column: str, among: Mask | None = None) -> Floats:
        values = self.sample.subject_means(self.sample.numbers(column))
        _require_all(column, np.isfinite(values), among)
        return values if among is None else values[among]

    def sexes(self) -> NDArray[np.object_]:
        values = self.sample.texts("sex")[self.sample.first_rows]
        _require_all("sex", values != "")
        written = set(values)
        if written - set(_SEXES) and not written >= set(_SEXES):
            raise CannotAssess("the sex column has codes that do not say female or male")
        return values

    def cohorts(self) -> list[Mask]:
        return list(cohort_masks(self.of_subjects("mst"), cohorts_of(self.study)).values())

    def differential_bias(self, criterion: Criterion) -> DifferentialBias | None:
        """The model that the criterion judges, if it is one of pigment."""
        wanted = SCALE_OF_MEASURE.get(criterion.measure), criterion.band
        models = self.pigment.differential if self.pigment else []
        return next((one for one in models if (one.scale, one.band) == wanted), None)


def evidence_of(
    study: Study, summary: stats.Summary, sample: Sample, pigment: Pigment | None
) -> Evidence:
    problem = None
    if study.standard and study.standard.range and sample.has_references:
        low, high = ends = study.standard.range
        inside = sample.within(Band(low=low, high=high))
        bands = Bands(study.usual_bands) or study.bands
        needed = bands.claimed(ends) if study.measurand.every_band_counts else {}
        if not covers(study.range, low, high) or len(inside) < len(sample):
            problem = f"the study's range is not the standard's {low:g} to {high:g}"
        elif empty := [label for label, band in needed.items() if not len(inside.within(band))]:
            problem = f"no pair has a reference of {' or '.join(empty)}"
        sample = inside
    # The Z-score interval depends on the margin, so that too must be the standard's.
    return Evidence(
        replace(study, margin=study.standards_margin), summary, sample, pigment, problem
    )


def covers(limits: tuple[float, float] | None, low: float, high: float) -> bool:
    return limits is None or (limits[0] <= low and high <= limits[1])


def _missing(column: str) -> str:
    if column == "dark":
        return "neither the data nor the sponsor say who is darkly pigmented"
    return f"the data have no {_IN_WORDS.get(column, column)} column"


def _require_all(column: str, known: Mask, among: Mask | None = None) -> None:
    """A share of subjects is not known until it is known for each of them."""
    if not known.any():
        raise CannotAssess(_missing(column))
    known = known if among is None else known[among]
    if not known.all():
        name = _IN_WORDS.get(column, column)
        raise CannotAssess(f"the {name} column is blank for {(~known).sum():,} of the subjects")


def _arms(evidence: Evidence, criterion: Criterion) -> list[float]:
    if evidence.range_problem:
        raise CannotAssess(evidence.range_problem)
    if criterion.measure == "arms":
        return [evidence.summary.arms]
    result = run_test(evidence.study.settings.printed_test, evidence.summary, evidence.study)
    upper = result.confidence_interval(confidence_level=0.95)[1]
    if not np.isfinite(upper):
        raise CannotAssess("the interval has no upper limit")
    return [upper]


def _decades_by_cohort(evidence: Evidence, _: Criterion) -> list[float]:
    references, codes = evidence.references(), evidence.sample.codes
    return [p for cohort in evidence.cohorts() for p in decade_percents(references[cohort[codes]])]


def _subjects_reaching(evidence: Evidence, criterion: Criterion) -> list[float]:
    assert criterion.band is not None
    reached = in_band(evidence.references(), criterion.band)
    return [percent_true(np.bincount(evidence.sample.codes, reached) > 0)]


def _sex_percents(sexes: NDArray[np.object_]) -> list[float]:
    return [percent_true(sexes == sex) for sex in _SEXES]


def _sexes_by_cohort(evidence: Evidence, _: Criterion) -> list[float]:
    return [p for cohort in evidence.cohorts() for p in _sex_percents(evidence.sexes()[cohort])]


def _darkest_cohort_ita(evidence: Evidence, _: Criterion) -> list[float]:
    return [percent_true(evidence.of_subjects("ita_forehead", evidence.cohorts()[-1]) <= DARK_ITA)]


def _differential_bias(evidence: Evidence, criterion: Criterion) -> list[float]:
    evidence.references()
    if (band := criterion.band) and not covers(evidence.study.range, band.low, band.high):
        raise CannotAssess(f"the study's range leaves out part of {band.low:g} to {band.high:g}")
    if (found := evidence.differential_bias(criterion)) is None:
        raise CannotAssess(_missing(SCALE_OF_MEASURE[criterion.measure]))
    if found.upper_limit is None:
        raise CannotAssess(found.note)
    return [_judged_limit(found, found.upper_limit, evidence.study.standard)]


def _judged_limit(found: DifferentialBias, by_model: float, standard: Standard | None) -> float:
    if standard and standard.ita_needs_both_ends and found.extrapolation:
        raise CannotAssess(found.extrapolation)
    if not standard or standard.pigment_interval == "model":
        return by_model
    if found.robust_upper_limit is None:
        raise CannotAssess("there are too few subjects for a robust interval")
    return found.robust_upper_limit


Observer = Callable[[Evidence, Criterion], list[float]]
OF_QUANTITY = "quantity"

MEASURES: dict[Measure, tuple[str, Observer]] = {
    "subjects": ("", lambda e, _: [len(e.counts)]),
    "pairs": ("", lambda e, _: [e.counts.sum()]),
    "arms": (OF_QUANTITY, _arms),
    "arms_upper_limit": (OF_QUANTITY, _arms),
    "mean_pairs_per_subject": ("", lambda e, _: [e.counts.mean()]),
    "pairs_per_subject": ("", lambda e, _: e.counts.tolist()),
    "lowest_reference": (OF_QUANTITY, lambda e, _: [e.references().min()]),
    "highest_reference": (OF_QUANTITY, lambda e, _: [e.references().max()]),
    "decade_percent": ("%", lambda e, _: decade_percents(e.references())),
    "decade_percent_by_cohort": ("%", _decades_by_cohort),
    "subjects_reaching_percent": ("%", _subjects_reaching),
    "dark_subjects": ("", lambda e, _: [(e.of_subjects("dark") == 1).sum()]),
    "dark_percent": ("%", lambda e, _: [percent_true(e.of_subjects("dark") == 1)]),
    "sex_percent": ("%", lambda e, _: _sex_percents(e.sexes())),
    "cohort_percent": ("%", lambda e, _: [percent_true(cohort) for cohort in e.cohorts()]),
    "cohort_sex_percent": ("%", _sexes_by_cohort),
    "darkest_cohort_ita_percent": ("%", _darkest_cohort_ita),
    "mst_bias_upper_limit": (OF_QUANTITY, _differential_bias),
    "ita_bias_upper_limit": (OF_QUANTITY, _differential_bias),
}
"""Each measure's unit and observer. Of several values, each must meet the criterion."""
