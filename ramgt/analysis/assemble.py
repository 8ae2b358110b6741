"""Puts the results document together."""

from dataclasses import replace

from ramgt import stats
from ramgt.analysis import accuracy, model_checks, sensitivity, testing
from ramgt.analysis.cautions import cautions
from ramgt.analysis.checklist import checklist, standard_used
from ramgt.analysis.claims.assemble import with_claims
from ramgt.analysis.claims.comparator import comparator_index
from ramgt.analysis.claims.conditions import at_main_margin
from ramgt.analysis.demographics import Roster
from ramgt.analysis.lost import lost_samples
from ramgt.analysis.missing import missing_readings
from ramgt.analysis.outcome import with_outcomes
from ramgt.analysis.pigment import analyse_pigment, by_skin_without_mst
from ramgt.analysis.put_back import with_pairs_put_back
from ramgt.analysis.results import (
    Comparison,
    Limits,
    Measurand,
    ModelFit,
    Results,
    Robustness,
    ZouLimits,
)
from ramgt.analysis.sample import Sample, rows_of
from ramgt.analysis.scatter import scatter_trend
from ramgt.analysis.summary import ComparisonSummary, StudySummary, summarise
from ramgt.analysis.window_shift import window_shift
from ramgt.documents import Notice
from ramgt.intake.record import INCLUDED, Intake
from ramgt.study.model import Study


def analyse(study: Study, intake: Intake, summary: StudySummary | None = None) -> Results:
    roster = Roster(intake, study)
    intake = replace(intake, pairs=roster.pairs)
    summaries = (summary or summarise(study, intake)).comparisons
    as_written, study = study, at_main_margin(study, intake.pairs)
    comparisons, warnings = [], []
    for index, own in enumerate(summaries):
        sample = Sample.of(intake.pairs, index)
        comparisons.append(_compare(study, intake, index, own, sample, roster))
        prefix = f"{own.device}: " if len(summaries) > 1 else ""
        warnings += [
            Notice(code=code, message=prefix + message)
            for code, message in cautions(study, comparisons[-1], own, sample)
        ]
    results = Results(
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
        demographics=roster.demographics(),
        comparisons=comparisons,
        warnings=[*warnings, *intake.record.warnings],
        enrolment=roster.enrolment(),
        streams=intake.logs.streams if intake.logs else [],
        scale=study.settings.scale,
    )
    results = with_claims(results, as_written, intake)
    return with_outcomes(with_pairs_put_back(results, as_written, intake), study)


def _compare(
    study: Study,
    intake: Intake,
    index: int,
    summarised: ComparisonSummary,
    sample: Sample,
    roster: Roster,
) -> Comparison:
    summary = summarised.statistics()
    model = ModelFit.model_validate(
        stats.fit(summary, method=study.settings.estimation), from_attributes=True
    )
    limits = Limits.model_validate(stats.limits_of_agreement(summary), from_attributes=True)
    tests = testing.all_outcomes(summary, study)
    equivalent = tests[study.settings.test].equivalent
    pigment = analyse_pigment(sample, study)
    bootstrap, by_bootstrap = sensitivity.resample_subjects(summarised, study, equivalent)
    # The comparator has no verdict that one subject could tip.
    left_out, by_leaving_out = (
        ([], None)
        if index == comparator_index(study, intake.record)
        else sensitivity.leave_one_out(summarised, study, equivalent)
    )
    restored, by_restoring = sensitivity.restore_exclusions(
        intake, index, summary.pairs, study, equivalent
    )
    line = accuracy.regression_line(sample)
    source = intake.record.comparisons[index]
    return Comparison(
        device=source.device,
        reference=source.reference,
        subjects=summary.subjects,
        pairs=summary.pairs,
        excluded=int((rows_of(intake.pairs, index) & (intake.pairs["fate"] != INCLUDED)).sum()),
        reference_span=sample.reference_span,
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
        regression=line,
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
        robust=sensitivity.robust_outcome(summary, study),
        missing=missing_readings(intake.pairs, index, sample, study, equivalent),
        lost=lost_samples(intake, index, study),
        scatter=scatter_trend(sample, line),
        skin_groups=by_skin_without_mst(sample, study),
        flow=roster.flow(index),
        window_shift=window_shift(intake, index, study),
    )
