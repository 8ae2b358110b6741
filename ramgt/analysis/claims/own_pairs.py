"""The accuracy of one claim, from its own pairs alone."""

from dataclasses import replace

import pandas as pd

from ramgt import stats
from ramgt.analysis import accuracy, sensitivity, testing
from ramgt.analysis.cohorts import skin_groups
from ramgt.analysis.missing import missing_readings
from ramgt.analysis.results import Limits
from ramgt.analysis.results.claims import Accuracy
from ramgt.analysis.sample import Sample
from ramgt.intake.record import INCLUDED, SPONSOR_EXCLUDED
from ramgt.study.model import Study


def accuracy_of(
    table: pd.DataFrame, comparison: int, study: Study, margin: float | None
) -> Accuracy:
    """`table` is a pairs table that holds the claim's rows and no others."""
    study = replace(study, margin=margin or study.margin)
    sample = Sample.of(table, comparison)
    overall = accuracy.stratum(accuracy.OVERALL, sample, study)
    summary = None if overall.note else sample.summary()
    test = testing.deciding_outcome(summary, study) if summary and margin else None
    is_shown = test is not None and test.equivalent
    restored = Sample.of(table, comparison, (INCLUDED, SPONSOR_EXCLUDED))
    return Accuracy(
        margin=margin,
        subjects=overall.subjects,
        pairs=overall.pairs,
        bias=overall.bias,
        sd=overall.sd,
        arms=overall.arms,
        reference_span=sample.reference_span,
        regression=accuracy.regression_line(sample),
        accuracy=accuracy.by_decade(sample, summary, study) if summary else [overall],
        cohorts=[
            accuracy.stratum(label, sample.where(mask), study)
            for label, mask in skin_groups(sample.numbers, study).items()
        ],
        missing=missing_readings(table, comparison, sample, study, is_shown),
        note=overall.note,
        limits_of_agreement=summary
        and Limits.model_validate(stats.limits_of_agreement(summary), from_attributes=True),
        test=test,
        robust=sensitivity.robust_outcome(summary, study) if summary and margin else None,
        exclusions_restored=(
            sensitivity.rerun_test(sensitivity.PUT_BACK, restored.summary(), study)
            if test and len(restored) > len(sample)
            else None
        ),
    )
