"""Accuracy by subject, by band and by subgroup; the regression line; outliers."""

import re

import numpy as np
import pandas as pd
from scipy import special

from ramgt import numbers, stats
from ramgt.analysis import thresholds
from ramgt.analysis.cohorts import NOT_RECORDED
from ramgt.analysis.results import (
    Interval,
    Line,
    Outlier,
    Outliers,
    Stratum,
    Subgroups,
    SubjectMean,
)
from ramgt.analysis.sample import Sample
from ramgt.analysis.summary import ComparisonSummary
from ramgt.analysis.testing import open_interval
from ramgt.errors import InputError
from ramgt.intake.claim_columns import POOL_PREFIX
from ramgt.intake.record import SUBGROUP_PREFIX
from ramgt.stats.regression import mixed_regression
from ramgt.stats.summary import require_testable
from ramgt.study.bands import band_label
from ramgt.study.model import Study

OVERALL = "All pairs"

_BETWEEN_EDGES = re.compile(
    r"(?:Below -?[0-9.]+|(?P<low>-?[0-9]+(?:\.[0-9]+)?) (?:to <-?[0-9.]+|or more))(?: \(\w+\))?"
)
_SPLITS = {
    "subgroups": (SUBGROUP_PREFIX, thresholds.MOST_SUBGROUP_LEVELS),
    "poolability": (POOL_PREFIX, thresholds.MOST_GROUPS_POOLED),
}


def by_subject(summary: ComparisonSummary) -> list[SubjectMean]:
    if len(summary.counts) > thresholds.MOST_SUBJECTS_DESCRIBED:
        return []
    df = summary.pairs - len(summary.counts)
    # The half-width of the interval for a subject with one pair.
    half = float(special.stdtrit(df, 0.975) * np.sqrt(summary.sse / df)) if summary.sse else None
    squares: list[float] | list[None] = summary.sums_of_squares or [None] * len(summary.counts)
    return [
        SubjectMean(
            subject=name,
            pairs=count,
            bias=mean,
            ci=None if half is None else (mean - half / count**0.5, mean + half / count**0.5),
            sd=None if own is None or count < 2 else (own / (count - 1)) ** 0.5,
            arms=None if own is None else (mean**2 + own / count) ** 0.5,
        )
        for name, count, mean, own in zip(
            summary.subjects, summary.counts, summary.means, squares, strict=True
        )
    ]


def summary_stratum(label: str, summary: stats.Summary, study: Study) -> Stratum:
    limits = stats.limits_of_agreement(summary)
    test = stats.generalized_test(summary, margin=study.margin)
    return Stratum(
        label=label,
        subjects=summary.subjects,
        pairs=summary.pairs,
        bias=summary.bias,
        sd=summary.sd,
        arms=summary.arms,
        limits=(limits.low, limits.high),
        ci=open_interval(test.confidence_interval(confidence_level=1 - 2 * study.alpha)),
    )


def why_no_intervals(sample: Sample, fewest_subjects: int = 2) -> str | None:
    if not len(sample):
        return "no pairs"
    if len(sample.names) < fewest_subjects:
        return "too few subjects to estimate intervals"
    try:
        require_testable(sample.summary())
    except ValueError:
        return "no variation to estimate intervals from"
    return None


def stratum(label: str, sample: Sample, study: Study, fewest_subjects: int = 2) -> Stratum:
    if note := why_no_intervals(sample, fewest_subjects):
        return stratum_without_intervals(label, sample, note)
    return summary_stratum(label, sample.summary(), study)


def stratum_without_intervals(label: str, sample: Sample, note: str | None = None) -> Stratum:
    if not len(sample):
        return Stratum(label=label, subjects=0, pairs=0, note="no pairs")
    return described(label, sample.summary(), note)


def described(label: str, summary: stats.Summary, note: str | None = None) -> Stratum:
    return Stratum(
        label=label,
        subjects=summary.subjects,
        pairs=summary.pairs,
        bias=summary.bias,
        sd=summary.sd if summary.pairs > 1 else None,
        arms=summary.arms,
        note=note,
    )


def subgroup_stratum(label: str, sample: Sample, study: Study) -> Stratum:
    """A stratum that also has an interval for its bias."""
    found = stratum(label, sample, study, thresholds.FEWEST_SUBJECTS_IN_SUBGROUP)
    if found.note:
        return found
    try:
        model = mixed_regression(sample.differences, np.ones(len(sample)), sample.codes)
    except ValueError as error:
        return found.model_copy(update={"note": f"no interval for the bias, as {error}"})
    bias_ci = Interval(*model.contrast([1]).confidence_interval())
    return found.model_copy(update={"bias_ci": bias_ci})


def by_decade(sample: Sample, summary: stats.Summary, study: Study) -> list[Stratum]:
    """By band, then overall. The rows add up: pairs beyond the bands get rows of their own."""
    parts, bands = sample.by_band(study.bands), study.bands
    if parts.keys() & bands.beyond.keys():
        parts[band_label(bands.whole)] = sample.within(bands.whole)
    rows = [stratum(label, part, study) for label, part in parts.items()]
    return [*rows, summary_stratum(OVERALL, summary, study)]


def by_subgroup(sample: Sample, study: Study) -> list[Subgroups]:
    return [
        Subgroups(
            column=name,
            levels=[subgroup_stratum(level, part, study) for level, part in levels.items()],
        )
        for name, levels in split(sample, "subgroups", study).items()
    ]


def split(sample: Sample, key: str, study: Study) -> dict[str, dict[str, Sample]]:
    """By each column that the study file lists under this key, and by its values."""
    prefix, most = _SPLITS[key]
    found = {}
    for column in (column for column in sample.table.columns if column.startswith(prefix)):
        name = column.removeprefix(prefix)
        codes, distinct = pd.factorize(sample.texts(column))
        levels: list[str] = distinct.tolist()
        if len(levels) > most:
            raise InputError(
                f"{study.name}: {key}: the column {name!r} has {len(levels):,} different values, "
                f"and at most {most} are analysed. Name a column of categories, such as sex or "
                "site."
            )
        found[name] = {
            levels[code] or NOT_RECORDED: sample.where(codes == code)
            for code in sorted(range(len(levels)), key=lambda code: level_order(levels[code]))
        }
    return found


def level_order(level: str) -> tuple[bool, float, str, str]:
    """Whole numbers and the groups between edges by size, then words, then the blank."""
    size = int(level) if level.isdecimal() else np.inf
    if between := _BETWEEN_EDGES.fullmatch(level.replace(numbers.MINUS, "-")):
        size = float(between["low"] or -np.inf)
    return not level, size, level.casefold(), level


def regression_line(sample: Sample) -> Line | None:
    if not sample.has_references or np.ptp(sample.references) == 0:
        return None
    mean = sample.scaled_references.mean()
    centred = sample.scaled_references - mean
    slope = (centred * sample.differences).sum() / (centred**2).sum()
    return Line(intercept=sample.differences.mean() - slope * mean, slope=slope)


def flag_outliers(sample: Sample, bias: float, sd: float) -> Outliers | None:
    if not len(sample):
        return None
    low, high = bias - thresholds.OUTLIER_SDS * sd, bias + thresholds.OUTLIER_SDS * sd
    flagged = np.flatnonzero((sample.differences < low) | (sample.differences > high))
    order = np.argsort(-np.abs(sample.differences[flagged] - bias), kind="stable")
    rows = sample.table.iloc[sample.positions[flagged[order[: thresholds.MOST_OUTLIERS_LISTED]]]]
    largest = [
        Outlier(
            subject=row["subject"],
            file=row["file"],
            row=row["row"],
            device=None if pd.isna(row["device"]) else row["device"],
            reference=None if pd.isna(row["reference"]) else row["reference"],
            difference=row["difference"],
        )
        for row in rows.to_dict("records")
    ]
    return Outliers(fences=(low, high), count=len(flagged), largest=largest)
