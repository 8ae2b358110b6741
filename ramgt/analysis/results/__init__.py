"""The results document, results.json. Every number of a report is computed once and lives here."""

from typing import Literal

from ramgt.analysis.results.agreement import (
    Limits,
    ModelFit,
    MonteCarloOutcome,
    Outlier,
    Outliers,
    Subgroups,
    SubjectMean,
    ZouLimits,
)
from ramgt.analysis.results.claims import (
    AgainstComparator,
    Condition,
    Detection,
    LevelLimits,
    Planned,
    Poolability,
    PulseAccuracy,
    Ratios,
)
from ramgt.analysis.results.further import FurtherAnalysis
from ramgt.analysis.results.logs import WindowShift
from ramgt.analysis.results.missing import LostSamples, MissingReadings
from ramgt.analysis.results.people import Demographics, Disposition, Enrolment, Flow, Level, Spread
from ramgt.analysis.results.robustness import (
    Bootstrap,
    ModelCheck,
    Rerun,
    Robustness,
    RobustOutcome,
    ScatterTrend,
    SecondOpinion,
    Sensitivity,
)
from ramgt.analysis.results.skin import Contrast, DifferentialBias, Pigment
from ramgt.analysis.results.standard import ChecklistItem, Override, StandardUsed
from ramgt.analysis.results.tissue import Deming, ShareShown, Trend
from ramgt.analysis.results.values import Curve, Interval, Line, OpenInterval, Outcome, Stratum
from ramgt.analysis.results.verdict import ChoiceUndone, Endpoint, PutBack, StudyOutcome
from ramgt.documents import Document, Notice
from ramgt.intake.log_record import StreamRule
from ramgt.intake.record import IntakeRecord
from ramgt.stats.registry import DecidingTest

__all__ = [
    "Bootstrap",
    "ChecklistItem",
    "Comparison",
    "Contrast",
    "Curve",
    "Demographics",
    "DifferentialBias",
    "Endpoint",
    "Interval",
    "Level",
    "Limits",
    "Line",
    "Measurand",
    "ModelCheck",
    "ModelFit",
    "MonteCarloOutcome",
    "OpenInterval",
    "Outcome",
    "Outlier",
    "Outliers",
    "Override",
    "Pigment",
    "Rerun",
    "Results",
    "Robustness",
    "Sensitivity",
    "Spread",
    "StandardUsed",
    "Stratum",
    "StudyOutcome",
    "Subgroups",
    "SubjectMean",
    "ZouLimits",
]


class Measurand(Document):
    name: str
    unit: str
    is_saturation: bool


class Comparison(Document):
    device: str
    reference: str | None
    subjects: int
    pairs: int
    excluded: int
    reference_span: Interval | None
    """The lowest and highest reference analysed."""
    bias: float
    sd: float
    arms: float
    model: ModelFit
    limits_of_agreement: Limits
    zou_limits: ZouLimits
    tests: dict[str, Outcome]
    monte_carlo: MonteCarloOutcome | None
    equivalent: bool
    """By the deciding test of Arms alone. `outcome` has every endpoint."""
    rho_density: Curve
    """The density of the square root of Q."""
    by_subject: list[SubjectMean]
    """Empty beyond 10,000 subjects."""
    accuracy: list[Stratum]
    """By band of the reference, then overall."""
    regression: Line | None
    """Least squares of the difference on the reference."""
    outliers: Outliers | None
    subgroups: list[Subgroups]
    pigment: Pigment | None
    robustness: Robustness
    checklist: list[ChecklistItem]
    outcome: StudyOutcome | None = None
    """Null only in the results of ramgt 0.1.0, like the keys below."""
    robust: RobustOutcome | None = None
    """Null for a study given as a summary."""
    missing: MissingReadings | None = None
    lost: list[LostSamples] = []
    scatter: ScatterTrend | None = None
    put_back: PutBack | None = None
    """Null where no complete pair was excluded or found unstable."""
    skin_groups: list[Stratum] = []
    """Accuracy by `dark` or by ITA, in a study without Monk Skin Tones."""
    flow: list[Flow] = []
    """By skin cohort, then for everyone."""
    window_shift: WindowShift | None = None
    """Null unless a reading comes from a log."""
    conditions: list[Condition] = []
    """The main one first. All else in the comparison is about that one alone."""
    comparator: AgainstComparator | None = None
    is_comparator: bool = False
    detection: Detection | None = None
    poolability: list[Poolability] = []
    varying_limits: LevelLimits | None = None
    ratios: Ratios | None = None
    second_opinion: SecondOpinion | None = None
    """Null where the deciding test has subjects as its units already, or the pairs are unknown."""
    choices: list[ChoiceUndone] = []
    """Each choice that the study makes, and then all together if there are several."""
    bands: list[float] | None = None
    """Their edges. Null before ramgt 0.3.0, when a saturation had those of a pulse oximeter."""
    label: str | None = None
    """The name that is printed in place of `device`."""
    sensor: str | None = None
    margin: float | None = None
    """The device's own. Null before ramgt 0.3.0, when all had the study's."""
    margin_source: Literal["study", "standard", "default"] | None = None
    range: Interval | None = None
    """The device's own, where it or the study has one."""
    overrides: list[Override] = []
    """Where this device's settings are not the standard's."""
    demographics: Demographics | None = None
    """Of those who wore it, in a study of several devices."""
    reference_quartiles: Interval | None = None
    """Of patients: the middle half of the references."""
    cohort_pair_percents: dict[str, float] = {}
    """Each skin cohort's share of the pairs, under a standard that asks to see it."""
    trend: Trend | None = None
    share_shown: ShareShown | None = None
    deming: Deming | None = None


class Results(Document):
    format: Literal[1] = 1
    study: str
    synthetic: bool
    quantity: Measurand
    margin: float
    alpha: float
    range: Interval | None
    test: DecidingTest
    estimation: Literal["reml", "ml"]
    standard: StandardUsed | None
    data: IntakeRecord
    demographics: Demographics | None
    comparisons: list[Comparison]
    warnings: list[Notice]
    enrolment: Enrolment | None = None
    streams: list[StreamRule] = []
    scale: Literal["linear", "log"] = "linear"
    """With log, every difference, and so the margin, is one of natural logarithms."""
    pulse_rate: list[PulseAccuracy] = []
    device_poolability: Poolability | None = None
    planned: Planned | None = None
    test_decides: bool = True
    """False under `test: none`, where `test` is only printed, and the standard decides."""
    measurand: str | None = None
    """The kind of saturation: pulse or tissue. Null for another quantity, and before 0.3.0."""
    population: Literal["desaturation", "clinical"] = "desaturation"
    reference_weights: dict[str, float] = {}
    disposition: Disposition | None = None
    analyses: list[FurtherAnalysis] = []

    @property
    def unit(self) -> str:
        """That of the differences. The readings have the quantity's."""
        return "log units" if self.scale == "log" else self.quantity.unit

    @property
    def confidence_level(self) -> float:
        return 1 - 2 * self.alpha
