"""Judges every claim of a study, and maps the findings onto the keys of results.json."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import Any

from ramgt import stats
from ramgt.analysis import (
    accuracy,
    kinds,
    model_checks,
    outcome,
    put_back,
    sensitivity,
    testing,
    undone,
)
from ramgt.analysis.cautions import cautions
from ramgt.analysis.checklist import checklist_item, standard_used
from ramgt.analysis.claim import claims_of, margin_under
from ramgt.analysis.demographics import with_dark_subjects
from ramgt.analysis.estimates import Estimates
from ramgt.analysis.further import further_analyses
from ramgt.analysis.judge import Finding, judge
from ramgt.analysis.level_limits import limits_by_level
from ramgt.analysis.pigment import by_skin_without_mst
from ramgt.analysis.results import (
    Comparison,
    Measurand,
    OpenInterval,
    Results,
    Robustness,
    Stratum,
    ZouLimits,
)
from ramgt.analysis.results.claims import Condition, Departure, Planned, PulseAccuracy, Ratios
from ramgt.analysis.results.verdict import ARMS, ChoiceUndone, PutBack
from ramgt.analysis.shift_curve import window_shift
from ramgt.analysis.summary import ComparisonSummary, StudySummary, summarise
from ramgt.documents import Notice
from ramgt.intake.read_once import reading_once
from ramgt.intake.record import INCLUDED, Intake
from ramgt.study.differences import as_written
from ramgt.study.model import Study
from ramgt.study.planned import departures
from ramgt.study.setting_words import clause

_LARGEST_LOG = 700
"""Beyond this a ratio is no floating-point number."""


@reading_once()
def analyse(study: Study, intake: Intake, summary: StudySummary | None = None) -> Results:
    analyses = list(further_analyses(study, intake))
    intake = with_dark_subjects(intake, study)
    summaries = (summary or summarise(study, intake)).comparisons
    findings = [judge(intake, claim) for claim in claims_of(study, intake)]
    choices, comparisons, warnings = undone.undo_choices(study, intake), [], []
    again = undone.put_back_together(choices, study, intake)
    first_judged = next(one for one in findings if not one.claim.is_comparator)
    for index, own in enumerate(summaries):
        of_device = outcome.of_device(findings, index)
        results, concerns = undone.of_device(choices, of_device)
        if of_device[0] is first_judged:
            further, doubts = undone.other_devices(study, intake, first_judged)
            results, concerns = results + further, concerns + doubts
        restored_own = outcome.of_device(again, index)
        comparisons.append(_comparison(of_device, restored_own, own, results, concerns))
        main, prefix = of_device[0], f"{own.device}: " if len(summaries) > 1 else ""
        warnings += [
            Notice(code=code, message=prefix + message)
            for code, message in cautions(main.claim, comparisons[-1], own, main.estimates.sample)
        ]
    first = findings[0].estimates
    margin = margin_under(first.claim.condition, study)
    return Results(
        study=study.name,
        synthetic=study.settings.synthetic,
        quantity=Measurand.model_validate(first.claim.measurand, from_attributes=True),
        margin=margin,
        alpha=study.alpha,
        range=study.range,
        test=study.settings.printed_test,
        estimation=study.settings.estimation,
        standard=standard_used(replace(study, margin=margin)),
        data=intake.record,
        demographics=first.roster.demographics(),
        comparisons=comparisons,
        warnings=[*warnings, *intake.record.warnings, *undone.rows_below(choices, findings[0])],
        enrolment=first.roster.enrolment(),
        streams=intake.logs.streams if intake.logs else [],
        scale=study.settings.scale,
        pulse_rate=[_pulse_rate(one.estimates) for one in findings if one.claim.pulse],
        device_poolability=first.device_poolability,
        planned=_planned(study),
        analyses=analyses,
        **kinds.of_study(first),
    )


def _comparison(
    findings: Sequence[Finding],
    again: Sequence[Finding],
    summarised: ComparisonSummary,
    choices: list[ChoiceUndone],
    of_choices: list[Notice],
) -> Comparison:
    """`findings` are those of one device, and `again` the same with the pairs put back."""
    found, claim = findings[0].estimates, findings[0].claim
    sample, summary, rows = found.sample, found.summary, found.rows
    of_conditions = [one.estimates for one in findings if one.claim.is_of_readings]
    return Comparison(
        device=claim.device,
        reference=claim.reference,
        subjects=summary.subjects,
        pairs=summary.pairs,
        excluded=int(((rows["comparison"] == claim.comparison) & (rows["fate"] != INCLUDED)).sum()),
        reference_span=sample.reference_span,
        bias=summary.bias,
        sd=summary.sd,
        arms=summary.arms,
        model=found.model,
        limits_of_agreement=found.limits,
        zou_limits=ZouLimits.model_validate(stats.zou_limits(summary), from_attributes=True),
        tests=testing.all_outcomes(summary, claim),
        monte_carlo=testing.monte_carlo_outcome(summary, claim),
        equivalent=found.is_equivalent,
        rho_density=testing.rho_density(summary, claim),
        by_subject=accuracy.by_subject(summarised),
        accuracy=found.by_band,
        regression=found.regression,
        outliers=accuracy.flag_outliers(sample, summary.bias, found.limits.sd),
        subgroups=accuracy.by_subgroup(sample, claim),
        pigment=found.pigment,
        robustness=_robustness(found, summarised),
        checklist=[checklist_item(one) for one in findings[0].criteria if one.criterion.written],
        outcome=outcome.outcome_of(findings, of_choices),
        robust=found.robust,
        missing=found.missing,
        lost=[lost for one in of_conditions for lost in one.lost],
        scatter=found.scatter,
        put_back=_put_back(found, again),
        skin_groups=by_skin_without_mst(sample, claim),
        flow=found.flow,
        window_shift=window_shift(found),
        conditions=[_condition(one) for one in of_conditions if one.claim.condition],
        comparator=found.against_comparator,
        is_comparator=claim.is_comparator,
        detection=found.detection,
        poolability=found.poolability,
        varying_limits=limits_by_level(sample, found.limits, claim),
        ratios=_ratios(found),
        second_opinion=found.second_opinion,
        choices=choices,
        bands=claim.bands.edges,
        **kinds.of_device(findings),
    )


def _robustness(found: Estimates, summarised: ComparisonSummary) -> Robustness:
    claim, summary, is_shown = found.claim, found.summary, found.is_equivalent
    bootstrap, by_bootstrap = sensitivity.resample_subjects(summarised, claim, is_shown)
    # The comparator has no verdict that one subject could tip.
    left_out, by_leaving_out = (
        ([], None)
        if claim.is_comparator
        else sensitivity.leave_one_out(summarised, claim, is_shown)
    )
    restored, by_restoring = sensitivity.restore_exclusions(
        found.intake, claim.comparison, summary.pairs, claim, is_shown
    )
    return Robustness(
        checks=found.model_checks,
        sensitivity=[one for one in (by_bootstrap, by_leaving_out, by_restoring) if one],
        residual_quantiles=model_checks.residual_quantiles(found.sample, summary),
        subject_quantiles=model_checks.subject_quantiles(summary, found.model),
        bootstrap=bootstrap,
        leave_one_out=left_out,
        exclusions_restored=restored,
    )


def _accuracy(found: Estimates) -> dict[str, Any]:
    """What a condition and a pulse rate have in common."""
    claim, pooled, groups = found.claim, found.pooled, found.in_skin_groups
    restored, _ = sensitivity.restore_exclusions(
        found.intake, claim.comparison, pooled.pairs, claim, found.is_equivalent
    )
    return {
        **pooled.model_dump(include={"subjects", "pairs", "bias", "sd", "arms"}),
        "margin": claim.margin if claim.has_margin else None,
        "reference_span": found.sample.reference_span,
        "regression": found.regression,
        "accuracy": found.by_band,
        "cohorts": [accuracy.stratum(label, part, claim) for label, part in groups.items()],
        "missing": found.missing,
        "note": found.too_few,
        "limits_of_agreement": None if found.too_few else found.limits,
        "test": found.test,
        "robust": found.robust,
        "exclusions_restored": restored if found.test else None,
        "endpoint": outcome.endpoint_code(ARMS, claim) if claim.has_margin else None,
        "checks": found.model_checks,
        "second_opinion": found.second_opinion,
        "scatter": found.scatter,
        "poolability": found.poolability,
    }


def _groups(found: Estimates) -> dict[str, list[Stratum]]:
    columns = found.in_pooled_groups | found.in_subgroups if len(found.sample) else {}
    return {
        name: [accuracy.stratum_without_intervals(*level) for level in levels.items()]
        for name, levels in columns.items()
    }


def _condition(found: Estimates) -> Condition:
    claim, further = found.claim, {}
    if not claim.is_main:
        further = {
            "differential": found.judged_bias,
            "missed": found.detection.missed if found.detection else [],
            "subgroups": _groups(found),
        }
    return Condition(
        **_accuracy(found),
        **further,
        condition=claim.condition,
        is_main=claim.is_main,
        comparator=found.against_comparator,
    )


def _pulse_rate(found: Estimates) -> PulseAccuracy:
    claim, fates = found.claim, found.rows["fate"]
    assert claim.pulse is not None
    return PulseAccuracy(
        **_accuracy(found),
        device=claim.device,
        reference=claim.reference,
        unit=claim.unit,
        range=claim.range,
        condition=claim.condition,
        comparisons=claim.owners,
        column=claim.pulse.column,
        left_out=fates[fates != INCLUDED].value_counts().sort_index().to_dict(),
        name=claim.pulse.name,
        lost=found.lost,
        subgroups=_groups(found),
    )


def _put_back(found: Estimates, again: Sequence[Finding]) -> PutBack | None:
    if not again:
        return None
    pairs = found.intake.pairs
    own = pairs["comparison"] == found.claim.comparison
    return PutBack(
        excluded=int((put_back.is_excluded(pairs, found.claim) & own).sum()),
        unstable=int((put_back.is_unstable(pairs, found.claim) & own).sum()),
        endpoints=outcome.endpoints_of(again),
    )


def _ratios(found: Estimates) -> Ratios | None:
    """On the log scale, the results taken back to ratios of device to reference."""
    if found.claim.settings.scale != "log" or found.test is None:
        return None

    def ratio(logarithm: float) -> float:
        return math.exp(min(logarithm, _LARGEST_LOG))

    low, high = found.test.ci
    return Ratios(
        bias=ratio(found.summary.bias),
        limits=(ratio(found.limits.low), ratio(found.limits.high)),
        arms=ratio(found.summary.arms),
        arms_ci=OpenInterval(
            ratio(low), None if high is None or high > _LARGEST_LOG else ratio(high)
        ),
        margin=ratio(found.claim.margin),
    )


def _planned(study: Study) -> Planned | None:
    if (file := study.settings.planned) is None:
        return None
    return Planned(
        file=PureWindowsPath(file).name,
        sha256=hashlib.sha256((study.folder / file).read_bytes()).hexdigest(),
        departures=[
            Departure(
                setting=one.key,
                planned=as_written(one.before),
                used=as_written(one.after),
                words=clause(one),
            )
            for one in departures(study)
        ],
    )
