"""Everything that can be estimated for one claim. Each part is computed when it is first read."""

import math
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from ramgt import stats
from ramgt.analysis import accuracy, model_checks, poolability, testing
from ramgt.analysis.claim import Claim
from ramgt.analysis.cohorts import skin_groups
from ramgt.analysis.comparator import against_comparator
from ramgt.analysis.demographics import Roster
from ramgt.analysis.detection import detect
from ramgt.analysis.lines import share_shown
from ramgt.analysis.lost import lost_samples
from ramgt.analysis.measures import Evidence, evidence_of
from ramgt.analysis.missing import missing_readings
from ramgt.analysis.notation import Notation
from ramgt.analysis.pigment import analyse_pigment, judged_bias
from ramgt.analysis.results import (
    DifferentialBias,
    Limits,
    Line,
    ModelCheck,
    ModelFit,
    Outcome,
    Pigment,
    Stratum,
)
from ramgt.analysis.results.claims import AgainstComparator, Detection, Poolability
from ramgt.analysis.results.missing import LostSamples, MissingReadings
from ramgt.analysis.results.people import Flow
from ramgt.analysis.results.robustness import RobustOutcome, ScatterTrend, SecondOpinion
from ramgt.analysis.results.tissue import ShareShown
from ramgt.analysis.sample import Sample
from ramgt.analysis.scatter import scatter_trend
from ramgt.analysis.window_shift import Clocks, check_clocks
from ramgt.intake.record import Intake
from ramgt.study.analysis_settings import CLINICAL
from ramgt.study.bands import Bands


@dataclass(frozen=True)
class Estimates:
    intake: Intake
    """The whole study's."""
    claim: Claim

    @cached_property
    def rows(self) -> pd.DataFrame:
        return self.claim.rows(self.intake.pairs)

    @cached_property
    def sample(self) -> Sample:
        """The analysed pairs. Empty for a study given as a summary."""
        return Sample.of(self.rows, self.claim.comparison)

    @cached_property
    def summary(self) -> stats.Summary:
        """Needs a pair. So does all below that has no None among its types."""
        if given := self.claim.settings.summary:
            return stats.Summary(given.counts, given.means, given.sse)
        return self.sample.summary()

    @cached_property
    def too_few(self) -> str | None:
        """Why the pairs allow no test or interval, if they do not."""
        return None if self.claim.settings.summary else accuracy.why_no_intervals(self.sample)

    @cached_property
    def pooled(self) -> Stratum:
        """Without intervals."""
        if self.claim.settings.summary:
            return accuracy.described(accuracy.OVERALL, self.summary)
        return accuracy.stratum_without_intervals(accuracy.OVERALL, self.sample)

    @cached_property
    def notation(self) -> Notation:
        claim = self.claim
        margin = claim.margin if claim.has_margin else None
        return Notation.of(margin, claim.alpha, self.pooled.arms, claim.unit, claim.measurand.unit)

    @cached_property
    def test(self) -> Outcome | None:
        """The deciding one."""
        if self.too_few or not self.claim.has_margin:
            return None
        return testing.deciding_outcome(self.summary, self.claim)

    @property
    def is_equivalent(self) -> bool:
        return self.test is not None and self.test.equivalent

    @property
    def passes(self) -> bool:
        """Whether Arms is within the margin, by the test or the estimate, whichever decides."""
        if self.test and self.claim.is_judged_by_estimate:
            return self.summary.arms <= self.claim.margin
        return self.is_equivalent

    @cached_property
    def share_shown(self) -> ShareShown | None:
        return share_shown(self.sample, self.claim)

    @cached_property
    def robust(self) -> RobustOutcome | None:
        return testing.robust_outcome(self.summary, self.claim) if self.test else None

    @cached_property
    def second_opinion(self) -> SecondOpinion | None:
        if self.test is None or self.claim.settings.test == "robust":
            return None
        return testing.second_opinion(self.summary, self.claim)

    @cached_property
    def model(self) -> ModelFit:
        fitted = stats.fit(self.summary, method=self.claim.settings.estimation)
        return ModelFit.model_validate(fitted, from_attributes=True)

    @cached_property
    def limits(self) -> Limits:
        return Limits.model_validate(stats.limits_of_agreement(self.summary), from_attributes=True)

    @cached_property
    def regression(self) -> Line | None:
        return accuracy.regression_line(self.sample)

    @cached_property
    def scatter(self) -> ScatterTrend | None:
        return scatter_trend(self.sample, self.regression)

    @cached_property
    def model_checks(self) -> list[ModelCheck]:
        if self.too_few:
            return []
        return model_checks.check_model(
            self.sample, self.summary, self.model, self.is_equivalent, self.second_opinion
        )

    @cached_property
    def in_bands(self) -> dict[str, Sample]:
        return self.sample.by_band(self.claim.bands)

    @cached_property
    def empty_bands(self) -> list[str]:
        """Those that the claim needs, and that have no pair."""
        if not (self.claim.measurand.every_band_counts and self.in_bands):
            return []
        claimed = self.claim.bands.claimed(self.claim.range)
        return [label for label in claimed if not len(self.in_bands[label])]

    @cached_property
    def thirds(self) -> Bands:
        """Of the range, where it is claimed as a whole and not band by band. Else no bands."""
        claim = self.claim
        is_steered = claim.settings.population != CLINICAL
        ends = claim.range or (claim.measurand.is_saturation and self.sample.reference_span)
        if claim.measurand.every_band_counts or not (is_steered and claim.bands and ends):
            return Bands()
        low, high = math.floor(ends[0]), math.ceil(ends[1])
        return Bands(tuple(sorted({round(low + (high - low) * at / 3) for at in range(4)})))

    @cached_property
    def in_skin_groups(self) -> dict[str, Sample]:
        groups = skin_groups(self.sample.numbers, self.claim)
        return {label: self.sample.where(mask) for label, mask in groups.items()}

    @cached_property
    def in_subgroups(self) -> dict[str, dict[str, Sample]]:
        return accuracy.split(self.sample, "subgroups", self.claim)

    @cached_property
    def in_pooled_groups(self) -> dict[str, dict[str, Sample]]:
        return accuracy.split(self.sample, "poolability", self.claim)

    @cached_property
    def by_band(self) -> list[Stratum]:
        """Then overall."""
        if self.too_few:
            return [accuracy.stratum(accuracy.OVERALL, self.sample, self.claim)]
        return accuracy.by_decade(self.sample, self.summary, self.claim)

    @cached_property
    def judged_bias(self) -> list[DifferentialBias]:
        return judged_bias(self.sample, self.claim)

    @cached_property
    def pigment(self) -> Pigment | None:
        return analyse_pigment(self.sample, self.claim, self.judged_bias)

    @cached_property
    def evidence(self) -> Evidence:
        """What a standard's measures read."""
        judged = Pigment(cohorts=[], decade_percents={}, differential=self.judged_bias)
        return evidence_of(self.claim, self.summary, self.sample, judged)

    @cached_property
    def missing(self) -> MissingReadings | None:
        claim = self.claim
        return missing_readings(self.rows, claim.comparison, self.sample, claim, self.is_equivalent)

    @cached_property
    def lost(self) -> list[LostSamples]:
        return lost_samples(self.intake, self.rows, self.claim)

    @cached_property
    def roster(self) -> Roster:
        return Roster(self.intake, self.claim)

    @cached_property
    def flow(self) -> list[Flow]:
        """Of the device, under any condition."""
        return self.roster.flow(self.claim.comparison)

    @cached_property
    def poolability(self) -> list[Poolability]:
        columns = self.in_pooled_groups.items()
        return [poolability.compare(name, groups, self.claim) for name, groups in columns]

    @cached_property
    def device_poolability(self) -> Poolability | None:
        return poolability.of_devices(self.intake.record, self.rows, self.claim)

    @cached_property
    def clocks(self) -> Clocks:
        return check_clocks(self.intake, self.claim)

    @cached_property
    def against_comparator(self) -> AgainstComparator | None:
        return against_comparator(self.intake.record, self.rows, self.claim)

    @cached_property
    def detection(self) -> Detection | None:
        return detect(self.rows, self.sample, self.claim)
