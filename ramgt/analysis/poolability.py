"""Whether sites, sensors or devices are alike enough in bias and Arms to be pooled."""

import numpy as np
import pandas as pd

from ramgt import numbers
from ramgt.analysis.accuracy import subgroup_stratum
from ramgt.analysis.claim import Claim
from ramgt.analysis.cohorts import NOT_RECORDED
from ramgt.analysis.results.claims import Gap, Poolability
from ramgt.analysis.sample import Floats, Sample
from ramgt.analysis.thresholds import FEWEST_SUBJECTS_IN_SUBGROUP
from ramgt.intake.record import IntakeRecord
from ramgt.stats.group_gaps import group_gaps
from ramgt.study.claim_settings import DEVICES
from ramgt.study.model import Study


def of_devices(record: IntakeRecord, pairs: pd.DataFrame, claim: Claim) -> Poolability | None:
    """The devices under test, where each is a sensor of one family."""
    if DEVICES not in claim.settings.poolability:
        return None
    groups = {
        source.device: Sample.of(pairs, index)
        for index, source in enumerate(record.comparisons)
        if index != claim.comparator
    }
    return compare("Device", groups, claim)


def compare(column: str, groups: dict[str, Sample], study: Study) -> Poolability:
    fewest = FEWEST_SUBJECTS_IN_SUBGROUP
    tested = {
        name: sample
        for name, sample in groups.items()
        if len(sample.names) >= fewest and name != NOT_RECORDED
    }
    bias = arms = note = None
    if len(tested) < 2:
        note = f"not tested, as fewer than two groups have {fewest} subjects"
    else:
        if others := [name for name in groups if name not in tested]:
            note = f"the tests leave out {numbers.listed(others)}"
        samples = tested.values()
        try:
            bias = _gap(tested, [one.subject_means(one.differences) for one in samples])
            arms = _gap(tested, [np.sqrt(one.subject_means(one.differences**2)) for one in samples])
        except ValueError as error:
            note = f"not tested, as {error}"
    levels = [subgroup_stratum(name, sample, study) for name, sample in groups.items()]
    return Poolability(column=column, levels=levels, bias=bias, arms=arms, note=note)


def _gap(groups: dict[str, Sample], values: list[Floats]) -> Gap:
    """`values` has, for each group, a value for each of its subjects."""
    names = list(groups)
    subjects = pd.factorize(np.concatenate([sample.names for sample in groups.values()]))[0]
    codes = np.repeat(np.arange(len(values)), list(map(len, values)))
    found = group_gaps(np.concatenate(values), codes, subjects)
    return Gap(
        higher=names[found.higher],
        lower=names[found.lower],
        difference=found.gap,
        ci=found.interval,
        pvalue=found.pvalue,
    )
