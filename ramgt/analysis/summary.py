"""summary.json: the sufficient statistics, from which the tests can be redone without the pairs."""

import numpy as np

from ramgt.analysis.sample import Sample
from ramgt.documents import Document
from ramgt.errors import InputError
from ramgt.intake.record import Intake
from ramgt.stats import Summary
from ramgt.stats.summary import require_testable
from ramgt.study.model import Study


class ComparisonSummary(Document):
    device: str
    reference: str | None
    pairs: int
    bias: float
    sd: float
    arms: float
    sse: float
    subjects: list[str]
    counts: list[int]
    means: list[float]
    sums_of_squares: list[float] | None
    """Each subject's part of sse; unknown for a study given as a summary."""

    def statistics(self) -> Summary:
        return Summary(self.counts, self.means, self.sse, sums_of_squares=self.sums_of_squares)


class StudySummary(Document):
    comparisons: list[ComparisonSummary]


def summarise(study: Study, intake: Intake) -> StudySummary:
    comparisons = []
    for index, source in enumerate(intake.record.comparisons):
        try:
            summary, subjects, sums_of_squares = _statistics(study, intake, index)
            require_testable(summary)
        except ValueError as error:
            raise InputError(
                f"{study.name}: {source.device} cannot be analysed: {error}. "
                "Check the columns, the range and the exclusions in the study file."
            ) from error
        comparisons.append(
            ComparisonSummary(
                device=source.device,
                reference=source.reference,
                pairs=summary.pairs,
                bias=summary.bias,
                sd=summary.sd,
                arms=summary.arms,
                sse=summary.sse,
                subjects=subjects,
                counts=np.asarray(summary.counts, dtype=int).tolist(),
                means=np.asarray(summary.means).tolist(),
                sums_of_squares=sums_of_squares,
            )
        )
    return StudySummary(comparisons=comparisons)


def _statistics(
    study: Study, intake: Intake, index: int
) -> tuple[Summary, list[str], list[float] | None]:
    if given := study.settings.summary:
        subjects = given.subjects or [str(i + 1) for i in range(len(given.counts))]
        return Summary(given.counts, given.means, given.sse), list(subjects), None
    sample = Sample.of(intake.pairs, index)
    summary = sample.summary()
    residuals = sample.differences - np.asarray(summary.means)[sample.codes]
    return summary, sample.names.tolist(), np.bincount(sample.codes, residuals**2).tolist()
