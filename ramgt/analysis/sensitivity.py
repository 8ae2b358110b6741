"""Sensitivity analyses: the test of Arms without the model, a subject, or the exclusions."""

import numpy as np

from ramgt import numbers, stats
from ramgt.analysis import thresholds
from ramgt.analysis.claim import Claim, main_claim
from ramgt.analysis.judge import judge
from ramgt.analysis.put_back import with_pairs_put_back
from ramgt.analysis.results import Bootstrap, Rerun, Sensitivity
from ramgt.analysis.sample import BY_SPONSOR, rows_of
from ramgt.analysis.summary import ComparisonSummary
from ramgt.analysis.testing import deciding_outcome, open_interval
from ramgt.intake.record import Intake
from ramgt.stats.bootstrap import bootstrap_arms
from ramgt.stats.summary import require_testable
from ramgt.study.model import Study

PUT_BACK = "With the sponsor's exclusions put back"

_MOST_SUBJECTS_NAMED = 5

_NEEDS_PAIRS = "a summary does not hold each subject's own scatter"


def rerun_test(label: str, summary: stats.Summary, study: Study) -> Rerun:
    return Rerun(
        label=label,
        subjects=summary.subjects,
        pairs=summary.pairs,
        bias=summary.bias,
        arms=summary.arms,
        outcome=deciding_outcome(summary, study),
    )


def resample_subjects(
    summary: ComparisonSummary, study: Study, equivalent: bool
) -> tuple[Bootstrap | None, Sensitivity]:
    def not_done(why: str) -> tuple[None, Sensitivity]:
        return None, Sensitivity(code="bootstrap", agrees=None, finding=f"Not done: {why}.")

    if summary.sums_of_squares is None:
        return not_done(_NEEDS_PAIRS)
    fewest, most = thresholds.FEWEST_SUBJECTS_TO_RESAMPLE, thresholds.MOST_SUBJECTS_TO_RESAMPLE
    if not fewest <= len(summary.counts) <= most:
        return not_done(f"it is run for {fewest} to {most:,} subjects")
    counts, seed = np.array(summary.counts), study.settings.seed
    try:
        intervals = bootstrap_arms(
            np.array(summary.sums_of_squares) + counts * np.array(summary.means) ** 2,
            counts,
            seed=seed,
            draws=thresholds.BOOTSTRAP_DRAWS,
            confidence_level=1 - 2 * study.alpha,
        )
    except ValueError as error:
        return not_done(str(error))
    below = intervals.studentized[1] < study.margin
    agrees = below == equivalent
    finding = (
        f"The studentized bootstrap, which does not assume the model, puts the upper limit "
        f"{'below' if below else 'at or above'} the margin, and so "
        f"{'agrees' if agrees else 'disagrees'} with the test of Arms."
    )
    bootstrap = Bootstrap(
        draws=thresholds.BOOTSTRAP_DRAWS,
        seed=seed,
        studentized=open_interval(intervals.studentized),
        percentile=intervals.percentile,
        equivalent=below,
    )
    return bootstrap, Sensitivity(code="bootstrap", agrees=agrees, finding=finding)


def leave_one_out(
    summary: ComparisonSummary, study: Study, equivalent: bool
) -> tuple[list[Rerun], Sensitivity]:
    def said(agrees: bool | None, finding: str) -> Sensitivity:
        return Sensitivity(code="leave_one_out", agrees=agrees, finding=finding)

    if summary.sums_of_squares is None:
        return [], said(None, f"Not done: {_NEEDS_PAIRS}.")
    if len(summary.counts) < 3:
        return [], said(None, "Not done: it takes three subjects.")
    counts, means = np.array(summary.counts), np.array(summary.means)
    squares = np.array(summary.sums_of_squares)
    chosen, scope = np.arange(len(counts)), "any one subject"
    if len(counts) > thresholds.MOST_SUBJECTS_LEFT_OUT:
        ranked = np.argsort(squares + counts * (means**2 - summary.arms**2), kind="stable")
        chosen = np.sort(
            np.roll(ranked, thresholds.EXTREME_SUBJECTS_LEFT_OUT)[
                : 2 * thresholds.EXTREME_SUBJECTS_LEFT_OUT
            ]
        )
        scope = f"any one of the {len(chosen)} subjects that move Arms most"
    reruns, changing = [], []
    for index in chosen:
        name = summary.subjects[index]
        parts = np.delete(squares, index)
        rest = stats.Summary(
            np.delete(counts, index), np.delete(means, index), parts.sum(), sums_of_squares=parts
        )
        try:
            require_testable(rest)
        except ValueError:
            return [], said(None, f"Not done: without subject {name} no variation is left.")
        reruns.append(rerun_test(name, rest, study))
        if reruns[-1].outcome.equivalent != equivalent:
            changing.append(name)
    if not changing:
        return reruns, said(True, f"The test of Arms gives the same answer without {scope}.")
    if not equivalent:
        # Nobody is named: that would only invite an exclusion after the fact.
        finding = "The result is close to the margin. No subject may be left out to change it."
        return reruns, said(False, finding)
    if len(changing) == 1:
        who = f"subject {changing[0]}"
    elif len(changing) <= _MOST_SUBJECTS_NAMED:
        who = f"any one of subjects {numbers.listed(changing)}"
    else:
        who = f"any one of {len(changing)} of the {len(counts):,} subjects"
    finding = f"Without {who}, equivalence would not be shown, so the verdict is fragile."
    return reruns, said(False, finding)


def restore_exclusions(
    intake: Intake, comparison: int, analysed: int, study: Study, equivalent: bool
) -> tuple[Rerun | None, Sensitivity | None]:
    claim = study if isinstance(study, Claim) else main_claim(study, intake, comparison)
    rows = claim.rows(intake.pairs)
    if not (excluded := int((rows_of(rows, comparison) & rows["fate"].isin(BY_SPONSOR)).sum())):
        return None, None
    found = judge(with_pairs_put_back(intake, claim, unstable=False), claim).estimates
    if not (restored := len(found.sample) - analysed) or found.test is None:
        finding = "Not done: no pair that the sponsor excluded has usable readings."
        return None, Sensitivity(code="exclusions_restored", agrees=None, finding=finding)
    rerun = rerun_test(PUT_BACK, found.summary, claim)
    agrees = rerun.outcome.equivalent == equivalent
    unusable = f" (another {excluded - restored:,} without usable readings cannot be)"
    finding = (
        f"With the {numbers.count(restored, 'pair')} that the sponsor excluded put back"
        f"{unusable if restored < excluded else ''}, equivalence is "
        f"{'still ' if agrees else ''}{'' if rerun.outcome.equivalent else 'not '}shown, "
        "so the test of Arms "
        f"{'does not depend' if agrees else 'depends'} on the exclusions."
    )
    return rerun, Sensitivity(code="exclusions_restored", agrees=agrees, finding=finding)
