"""Gives each pair its values and its fate."""

from dataclasses import dataclass

import numpy as np

from ramgt.intake import record
from ramgt.intake.cells import Cells, first_rows, pick
from ramgt.intake.cells.numerals import exact_difference
from ramgt.intake.findings import Findings
from ramgt.intake.pairs.pairing import Pairing

_DESCRIPTIONS = {
    record.NOT_SELECTED: "Not among the rows selected for analysis",
    record.SPONSOR_EXCLUDED_INVALID: "Excluded by the sponsor, with an invalid reading",
    record.UNMATCHED: "No matching row in the joined table",
    record.RUNS_DISAGREE: "Repeat runs of the reference disagree",
    record.SINGLE_RUN: "Reference run only once",
    record.MISSING_DIFFERENCE: "Difference missing",
    record.MISSING_BOTH: "Both readings missing",
    record.MISSING_DEVICE: "Device reading missing",
    record.MISSING_REFERENCE: "Reference reading missing",
    record.UNSTABLE: "Unstable plateau",
    record.OUT_OF_RANGE: "Reference outside the range",
    record.SPONSOR_EXCLUDED: "Excluded by the sponsor",
    record.INCLUDED: "Included in the analysis",
}


@dataclass(frozen=True)
class Outcome:
    """By pair."""

    device: np.ndarray
    reference: np.ndarray
    difference: np.ndarray
    fate: Cells
    reason: Cells
    descriptions: dict[str, str]

    def counts(self, pairs: np.ndarray) -> list[record.FateCount]:
        """Of the pairs in a mask: the included first, then each other fate that occurs."""
        totals = np.bincount(self.fate.codes[pairs], minlength=len(self.fate.texts)).tolist()
        *others, included = (
            record.FateCount(fate=fate, description=self.descriptions[fate], pairs=total)
            for fate, total in zip(self.fate.texts, totals, strict=True)
        )
        return [included, *(count for count in others if count.pairs)]


def decide_fates(
    pairing: Pairing,
    sponsor: Cells,
    limits: tuple[float, float] | np.ndarray | None,
    is_differences: bool,
    findings: Findings,
    *,
    not_selected: np.ndarray | None = None,
    without_subject: np.ndarray | None = None,
) -> Outcome:
    """The masks are by pair. An excluded pair without a subject cannot be put back.

    `limits` are the ends of the range, or have a row of them for each comparison.
    """
    is_excluded, never = ~sponsor.blank, np.zeros(len(pairing), bool)
    not_selected = never if not_selected is None else not_selected
    is_nobodys = never if without_subject is None else without_subject & is_excluded
    is_invalid = _report_faults(pairing, is_excluded | not_selected, findings)
    device = np.concatenate([side.of(side.samples.values, np.nan) for side in pairing.device_sides])
    side = pairing.reference
    reference = side.of(side.samples.values, np.nan) if side else np.full(len(pairing), np.nan)
    no_device, no_reference = np.isnan(device), np.isnan(reference) if side else never
    if is_differences:
        difference, device = device, exact_difference(device, -reference)
    else:
        difference = exact_difference(device, reference)

    ranges = np.atleast_2d((-np.inf, np.inf) if limits is None else limits)
    is_shared = bool((ranges == ranges[0]).all())
    low, high = ranges[0] if is_shared else ranges[pairing.comparison].T
    # A pair has the first of these that applies. The sponsor's exclusion comes last, so that
    # the analysis can put exactly those pairs back.
    applies = {
        record.NOT_SELECTED: not_selected,
        record.SPONSOR_EXCLUDED_INVALID: is_invalid & is_excluded,
        record.UNMATCHED: pairing.unmatched | never,
        record.RUNS_DISAGREE: side.of(side.samples.runs_disagree, False) if side else never,
        record.SINGLE_RUN: side.of(side.samples.run_once, False) if side else never,
        **{own.name: own.applies for own in pairing.fates},
        record.MISSING_DIFFERENCE: no_device & is_differences,
        record.MISSING_BOTH: no_device & no_reference,
        record.MISSING_DEVICE: no_device,
        record.MISSING_REFERENCE: no_reference,
        record.UNSTABLE: (
            side.of(pairing.unstable, False) if side and pairing.unstable is not None else never
        ),
        record.OUT_OF_RANGE: (reference < low) | (reference > high),
        record.SPONSOR_EXCLUDED: is_excluded,
        record.INCLUDED: ~never,
    }
    descriptions = _DESCRIPTIONS | {own.name: own.description for own in pairing.fates}
    ends = f"{low:g} to {high:g}" if is_shared else "the device's range"
    descriptions[record.OUT_OF_RANGE] = f"Reference outside {ends}"
    names = list(applies)
    codes = np.array(list(applies.values())).argmax(axis=0).astype(np.int8)
    if (is_lost := is_nobodys & (codes == names.index(record.SPONSOR_EXCLUDED))).any():
        codes[is_lost] = names.index(record.SPONSOR_EXCLUDED_INVALID)
        descriptions[record.SPONSOR_EXCLUDED_INVALID] += " or no subject id"
    fate = Cells(codes, names)
    by_sponsor = (record.SPONSOR_EXCLUDED, record.SPONSOR_EXCLUDED_INVALID, record.INCLUDED)
    reason = fate.map(lambda name: "" if name in by_sponsor else descriptions[name])
    return Outcome(device, reference, difference, fate, reason.or_else(sponsor), descriptions)


def _report_faults(pairing: Pairing, is_excluded: np.ndarray, findings: Findings) -> np.ndarray:
    """The pairs with a faulty reading. It is a problem unless all that use it are excluded."""
    is_invalid = np.zeros(len(pairing), bool)
    for side in pairing.sides:
        samples = side.samples
        faulty = samples.readings.faults > 0
        if pairing.sides_with_own_rows:
            faulty &= samples.of_row >= 0  # the other rows are another side's
        if not faulty.any():
            continue
        is_invalid[side.pairs] |= side.first_row(faulty) >= 0
        used = first_rows(side.sample, len(samples)) >= 0
        needed = first_rows(side.sample, len(samples), ~is_excluded[side.pairs]) >= 0
        excused = pick(used & ~needed, samples.of_row, False)
        findings.problems_at(
            samples.readings.faults * (faulty & ~excused), samples.readings.problem
        )
    return is_invalid
