"""Puts the results document together."""

from ramgt import stats
from ramgt.analysis import accuracy, model_checks, sensitivity, testing
from ramgt.analysis.checklist import checklist, standard_used
from ramgt.analysis.demographics import describe_subjects, mark_dark_subjects
from ramgt.analysis.pigment import analyse_pigment
from ramgt.analysis.results import (
    Comparison,
    Limits,
    Measurand,
    ModelFit,
    Results,
    Robustness,
    ZouLimits,
)
from ramgt.analysis.sample import Sample
from ramgt.analysis.summary import ComparisonSummary, StudySummary, summarise
from ramgt.documents import Notice
from ramgt.intake.record import INCLUDED, Intake
from ramgt.study.model import Study


def analyse(study: Study, intake: Intake, summary: StudySummary | None = None) -> Results:
    intake = Intake(intake.record, mark_dark_subjects(intake.pairs, study))
    summaries = (summary or summarise(study, intake)).comparisons
    comparisons = [_compare(study, intake, index, own) for index, own in enumerate(summaries)]
    warnings = list(intake.record.warnings)
    for comparison, own in zip(comparisons, summaries, strict=True):
        prefix = f"{comparison.device}: " if len(comparisons) > 1 else ""
        warnings += [
            Notice(code=code, message=prefix + message)
            for code, message in _cautions(study, comparison, own)
        ]
    return Results(
        study=study.name,
        synthetic=study.settings.synthetic,
        quantity=Measurand.model_validate(study.settings.quantity, from_attributes=True),
        margin=study.margin,
        alpha=study.alpha,
        range=study.range,
        test=study.settings.test,
        estimation=study.settings.estimation,
        standard=standard_used(study),
        data=intake.record,
        demographics=describe_subjects(intake.pairs, study),
        comparisons=comparisons,
        warnings=warnings,
    )


def _compare(study: Study, intake: Intake, index: int, summarised: ComparisonSummary) -> Comparison:
    sample, summary = Sample.of(intake.pairs, index), summarised.statistics()
    model = ModelFit.model_validate(
        stats.fit(summary, method=study.settings.estimation), from_attributes=True
    )
    limits = Limits.model_validate(stats.limits_of_agreement(summary), from_attributes=True)
    tests = testing.all_outcomes(summary, study)
    equivalent = tests[study.settings.test].equivalent
    pigment = analyse_pigment(sample, study)
    bootstrap, by_bootstrap = sensitivity.resample_subjects(summarised, study, equivalent)
    left_out, by_leaving_out = sensitivity.leave_one_out(summarised, study, equivalent)
    restored, by_restoring = sensitivity.restore_exclusions(
        intake, index, summary.pairs, study, equivalent
    )
    source = intake.record.comparisons[index]
    return Comparison(
        device=source.device,
        reference=source.reference,
        subjects=summary.subjects,
        pairs=summary.pairs,
        excluded=sum(count.pairs for count in source.fates if count.fate != INCLUDED),
        bias=summary.bias,
        sd=summary.sd,
        arms=summary.arms,
        model=model,
        limits_of_agreement=limits,
        zou_limits=ZouLimits.model_validate(stats.zou_limits(summary), from_attributes=True),
        tests=tests,
        monte_carlo=testing.monte_carlo_outcome(summary, study),
        equivalent=equivalent,
        rho_density=testing.rho_density(summary, study),
        by_subject=accuracy.by_subject(summarised),
        accuracy=accuracy.by_decade(sample, summary, study),
        regression=accuracy.regression_line(sample),
        outliers=accuracy.flag_outliers(sample, summary.bias, limits.sd),
        subgroups=accuracy.by_subgroup(sample, study),
        pigment=pigment,
        robustness=Robustness(
            checks=model_checks.check_model(sample, summary, model, equivalent),
            sensitivity=[s for s in (by_bootstrap, by_leaving_out, by_restoring) if s],
            residual_quantiles=model_checks.residual_quantiles(sample, summary),
            subject_quantiles=model_checks.subject_quantiles(summary, model),
            bootstrap=bootstrap,
            leave_one_out=left_out,
            exclusions_restored=restored,
        ),
        checklist=checklist(study, summary, sample, pigment),
    )


def _cautions(
    study: Study, comparison: Comparison, summary: ComparisonSummary
) -> list[tuple[str, str]]:
    robustness = comparison.robustness
    found: list[tuple[str, str]] = [(c.code, c.finding) for c in robustness.checks if c.raised]
    found += [(s.code, s.finding) for s in robustness.sensitivity if s.agrees is False]
    if study.settings.test == "likelihood":
        result = stats.likelihood_test(summary.statistics(), margin=study.margin)
        found += [("likelihood_test", caution) for caution in result.cautions]
    return found
