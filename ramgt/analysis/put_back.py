"""Judges every endpoint again, with the complete pairs that a choice or a rule left out."""

from dataclasses import replace

import numpy as np

from ramgt.analysis import testing
from ramgt.analysis.checklist import checklist
from ramgt.analysis.claims.assemble import with_claims
from ramgt.analysis.claims.conditions import at_main_margin
from ramgt.analysis.outcome import endpoints_of
from ramgt.analysis.pigment import SCALE_OF_MEASURE, analyse_pigment
from ramgt.analysis.results import Comparison, Results
from ramgt.analysis.results.verdict import PutBack
from ramgt.analysis.sample import Sample
from ramgt.analysis.terms import each_comparison
from ramgt.intake.record import INCLUDED, SPONSOR_EXCLUDED, UNSTABLE, UNSTABLE_WINDOW, Intake
from ramgt.study.model import Study


def with_pairs_put_back(results: Results, as_written: Study, intake: Intake) -> Results:
    pairs, fates = intake.pairs, intake.pairs["fate"]
    rules = [fate for fate in fates.unique() if fate == UNSTABLE or fate.endswith(UNSTABLE_WINDOW)]
    low, high = as_written.range or (-np.inf, np.inf)
    is_outside = (pairs["reference"] < low) | (pairs["reference"] > high)
    is_usable = pairs["difference"].notna() & ~is_outside
    excluded, unstable = is_usable & (fates == SPONSOR_EXCLUDED), is_usable & fates.isin(rules)
    if not (excluded | unstable).any():
        return results
    intake = replace(intake, pairs=pairs.assign(fate=fates.mask(excluded | unstable, INCLUDED)))
    study = at_main_margin(as_written, intake.pairs)
    judged = [
        _judged_again(comparison, Sample.of(intake.pairs, index), study)
        for index, comparison in enumerate(results.comparisons)
    ]
    again = with_claims(results.model_copy(update={"comparisons": judged}), as_written, intake)
    comparisons = []
    for terms, comparison in zip(each_comparison(again), results.comparisons, strict=True):
        own = pairs["comparison"] == terms.index
        found = PutBack(
            excluded=int((excluded & own).sum()),
            unstable=int((unstable & own).sum()),
            endpoints=endpoints_of(terms, study),
        )
        comparisons.append(comparison.model_copy(update={"put_back": found}))
    return results.model_copy(update={"comparisons": comparisons})


def _judged_again(comparison: Comparison, sample: Sample, study: Study) -> Comparison:
    """Only what an endpoint reads is computed anew."""
    summary = sample.summary()
    criteria = study.standard.criteria if study.standard else []
    judges_pigment = any(criterion.measure in SCALE_OF_MEASURE for criterion in criteria)
    pigment = analyse_pigment(sample, study) if judges_pigment else None
    deciding = testing.deciding_outcome(summary, study)
    changes = {
        "arms": summary.arms,
        "tests": {study.settings.test: deciding},
        "equivalent": deciding.equivalent,
        "pigment": pigment,
        "checklist": checklist(study, summary, sample, pigment),
    }
    return comparison.model_copy(update=changes)
