"""How well the device finds hypoxaemia."""

from contextlib import suppress

import numpy as np
import pandas as pd

from ramgt.analysis import thresholds
from ramgt.analysis.claim import Claim
from ramgt.analysis.cohorts import skin_groups
from ramgt.analysis.demographics import EVERYONE
from ramgt.analysis.missing import expected_samples
from ramgt.analysis.results import Curve
from ramgt.analysis.results.claims import Detected, Detection, Missed, Share, Threshold
from ramgt.analysis.sample import Mask, Sample, percent_true
from ramgt.stats.roc import roc_curve
from ramgt.stats.shares import clustered_share

_MOST_ROC_POINTS = 400


def detect(pairs: pd.DataFrame, sample: Sample, claim: Claim) -> Detection | None:
    if not (claim.settings.detection and len(sample)):
        return None
    expected = expected_samples(pairs, claim.comparison, True, claim)
    unread = expected.where(np.isnan(expected.differences))
    both = Sample.at(pairs, np.concatenate([sample.positions, unread.positions]))
    groups = {EVERYONE: np.ones(len(both), bool)} | skin_groups(both.numbers, claim)
    is_read = np.arange(len(both)) < len(sample)
    return Detection(
        thresholds=[_at(limit, both, is_read, groups) for limit in claim.settings.detection],
        # Its two thresholds are those of arterial blood.
        missed=_missed(both, is_read, groups) if claim.measurand.arterial_reference else [],
    )


def _missed(samples: Sample, is_read: Mask, groups: dict[str, Mask]) -> list[Missed]:
    is_hypoxaemic = is_read & (samples.references < thresholds.HYPOXAEMIC_BELOW)
    is_reassuring = is_read & (samples.numbers("device") >= thresholds.REASSURING_FROM)
    return [
        Missed(
            group=name,
            of_hypoxaemic=_share(samples, is_reassuring, among=group & is_hypoxaemic),
            of_reassuring=_share(samples, is_hypoxaemic, among=group & is_reassuring),
        )
        for name, group in groups.items()
    ]


def _at(threshold: float, samples: Sample, is_read: Mask, groups: dict[str, Mask]) -> Threshold:
    readings = samples.numbers("device")
    is_low, reads_low = samples.references < threshold, readings < threshold
    curve = area = None
    with suppress(ValueError):  # every sample lies on one side
        roc = roc_curve(readings[is_read], is_low[is_read])
        size = len(roc.sensitivity)
        kept = np.linspace(0, size - 1, min(size, _MOST_ROC_POINTS)).round().astype(int)
        curve = Curve(x=roc.false_positive[kept].tolist(), y=roc.sensitivity[kept].tolist())
        area = roc.area
    return Threshold(
        threshold=threshold,
        prevalence=percent_true(is_low[is_read]),
        groups=[
            Detected(
                group=name,
                sensitivity=_share(samples, reads_low, among=group & is_read & is_low),
                specificity=_share(samples, ~reads_low, among=group & is_read & ~is_low),
                unread=int((group & ~is_read & is_low).sum()),
            )
            for name, group in groups.items()
        ],
        roc=curve,
        area=area,
    )


def _share(samples: Sample, events: Mask, among: Mask) -> Share:
    if not among.any():
        return Share(events=0, samples=0, subjects=0, percent=None, ci=None)
    share = clustered_share(events[among], samples.codes[among])
    return Share(
        events=share.events,
        samples=share.samples,
        subjects=share.subjects,
        percent=percent_true(events[among]),
        ci=[100 * end for end in share.confidence_interval()],
    )
