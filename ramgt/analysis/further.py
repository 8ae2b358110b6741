"""Judges each further analysis as the study itself is judged."""

from collections.abc import Iterator
from typing import Any

from ramgt.analysis import outcome
from ramgt.analysis.claim import claims_of
from ramgt.analysis.demographics import with_dark_subjects
from ramgt.analysis.judge import Finding, judge
from ramgt.analysis.results.further import FurtherAnalysis, FurtherComparison
from ramgt.errors import InputError
from ramgt.intake.record import Intake
from ramgt.intake.rereading import read_further
from ramgt.study.data_settings import DataSettings
from ramgt.study.differences import comparable, differences
from ramgt.study.loading import further_study
from ramgt.study.model import Study
from ramgt.study.planned import is_planned
from ramgt.study.setting_words import in_words


def further_analyses(study: Study, intake: Intake) -> Iterator[FurtherAnalysis]:
    """`intake` is as it was read. Raises InputError, naming the analysis that cannot be made."""
    for name in study.settings.analyses:
        changed = further_study(study, name)
        try:
            own = intake if _as_read(changed) == _as_read(study) else read_further(changed, study)
            own = with_dark_subjects(own, changed)
            findings = [judge(own, claim) for claim in claims_of(changed, own)]
            devices = range(len(own.record.comparisons))
            comparisons = [_comparison(outcome.of_device(findings, at)) for at in devices]
        except InputError as error:
            start = f"In the further analysis {name!r}: "
            named = (one.replacing(message=start + one, settings=None) for one in error.problems)
            raise InputError(*named, total=error.total) from None
        yield FurtherAnalysis(
            name=name,
            planned=is_planned(study, name),
            changes=changes_in_words(study, changed),
            alpha=changed.alpha,
            comparisons=comparisons,
        )


def changes_in_words(study: Study, changed: Study) -> str:
    def in_force(one: Study) -> dict[str, Any]:
        resolved = {"margin": one.margin, "alpha": one.alpha, "range": list(one.range or ())}
        return comparable(one.settings) | resolved

    clauses = in_words(differences(in_force(study), in_force(changed)))
    return "; ".join(clauses) or "nothing differs from the main analysis"


def _as_read(study: Study) -> list[Any]:
    """All that the pairs depend on."""
    settings = study.settings
    keys = [getattr(settings, key) for key in DataSettings.model_fields]
    return [*keys, settings.claims_for_intake(), study.range, settings.standard]


def _comparison(findings: list[Finding]) -> FurtherComparison:
    found, claim = findings[0].estimates, findings[0].claim
    low, high = found.test.ci if found.test else (None, None)
    return FurtherComparison(
        device=claim.device,
        label=claim.own.label,
        is_comparator=claim.is_comparator,
        **found.pooled.model_dump(include={"subjects", "pairs", "bias", "arms"}),
        lower_limit=low,
        upper_limit=high,
        margin=claim.margin,
        range=claim.range,
        unit=claim.unit,
        outcome=outcome.outcome_of(findings),
    )
