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
    """One device against the reference. With conditions, its numbers are those of the main one."""

    device: str
    """The device's heading in the data."""
    reference: str | None
    """The reference's heading. Null where only differences are given."""
    subjects: int
    """The number of subjects analysed."""
    pairs: int
    """The number of pairs analysed."""
    excluded: int
    """The number of pairs that were left out."""
    reference_span: Interval | None
    """The lowest and highest reference analysed."""
    bias: float
    """The mean of device minus reference, over all pairs."""
    sd: float
    """The SD of the differences, over all pairs."""
    arms: float
    """Pooled Arms, the figure that a label states."""
    model: ModelFit
    """The fit of the random-effects model, with rho."""
    limits_of_agreement: Limits
    """Bland and Altman's, for repeated pairs."""
    zou_limits: ZouLimits
    """Zou's limits of agreement, with their intervals."""
    tests: dict[str, Outcome]
    """Each test of Arms, by its name."""
    monte_carlo: MonteCarloOutcome | None
    """The generalized test by random draws, if the study asks for it."""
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
    """The pairs that lie far from the bias. They are analysed like the others."""
    subgroups: list[Subgroups]
    """Accuracy by each column of the study's `subgroups`."""
    pigment: Pigment | None
    """Accuracy by skin cohort, and differential bias."""
    robustness: Robustness
    """The checks of the model, the bootstrap, and subjects left out in turn."""
    checklist: list[ChecklistItem]
    """The standard's criteria, each with its status."""
    outcome: StudyOutcome | None = None
    """What page one states. Null only in the results of ramgt 0.1.0, like the keys below."""
    robust: RobustOutcome | None = None
    """The robust test and the tipping ceiling. Null for a study given as a summary."""
    missing: MissingReadings | None = None
    """The samples for which the device gave no reading."""
    lost: list[LostSamples] = []
    """The samples that have no reference, no recording, or no row for the device."""
    scatter: ScatterTrend | None = None
    """How the SD changes with the reference."""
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
    """The device against the study's comparator."""
    is_comparator: bool = False
    """Whether this is the comparator, which is described and not judged."""
    detection: Detection | None = None
    """Sensitivity and specificity for hypoxaemia."""
    poolability: list[Poolability] = []
    """One entry for each column of the study's `poolability`."""
    varying_limits: LevelLimits | None = None
    """Limits of agreement that vary with the level."""
    ratios: Ratios | None = None
    """On the log scale, the results given back as ratios."""
    second_opinion: SecondOpinion | None = None
    """Null where the deciding test has subjects as its units already, or the pairs are unknown."""
    choices: list[ChoiceUndone] = []
    """Each choice that the study makes, and then all together if there are several."""
    bands: list[float] | None = None
    """The bands' edges. Null before ramgt 0.3.0, when a saturation had a pulse oximeter's."""
    label: str | None = None
    """The name that is printed in place of `device`."""
    sensor: str | None = None
    """The device's sensor type."""
    margin: float | None = None
    """The device's own. Null before ramgt 0.3.0, when all had the study's."""
    margin_source: Literal["study", "standard", "default"] | None = None
    """Where the margin came from."""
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
    """The accuracy of changes within a subject."""
    share_shown: ShareShown | None = None
    """The share of a change in the reference that the device shows."""
    deming: Deming | None = None
    """Deming's regression of device on reference."""


class Results(Document):
    """The top level of results.json."""

    format: Literal[1] = 1
    """The version of the file's layout."""
    study: str
    """The study's name."""
    synthetic: bool
    """Whether the data are made up."""
    quantity: Measurand
    """What is measured, and its unit."""
    margin: float
    """The study's margin for Arms. A device may have its own."""
    alpha: float
    """The one-sided level of the test of Arms."""
    range: Interval | None
    """The lowest and highest reference that count. Null where all do."""
    test: DecidingTest
    """The name of the test of Arms."""
    estimation: Literal["reml", "ml"]
    """How the model was fitted."""
    standard: StandardUsed | None
    """The profile by which the study was judged."""
    data: IntakeRecord
    """How the files were read, and what became of each row."""
    demographics: Demographics | None
    """Of the people who have a row among the pairs."""
    comparisons: list[Comparison]
    """One entry for each device."""
    warnings: list[Notice]
    """Remarks that do not qualify the outcome, and the concerns about the files."""
    enrolment: Enrolment | None = None
    """The counts of people, with a sample or without."""
    streams: list[StreamRule] = []
    """The rule by which each instrument's logs were paired with the samples."""
    scale: Literal["linear", "log"] = "linear"
    """With log, every difference, and so the margin, is one of natural logarithms."""
    pulse_rate: list[PulseAccuracy] = []
    """The accuracy of pulse rate, for each column and condition."""
    device_poolability: Poolability | None = None
    """Whether the devices differ, under `poolability: devices`."""
    planned: Planned | None = None
    """The hash of the planned study file, and the departures from it."""
    test_decides: bool = True
    """False under `test: none`, where `test` is only printed, and the standard decides."""
    measurand: str | None = None
    """The kind of saturation: pulse or tissue. Null for another quantity, and before 0.3.0."""
    population: Literal["desaturation", "clinical"] = "desaturation"
    """Whether blood was drawn in a controlled desaturation, or for patients' care."""
    reference_weights: dict[str, float] = {}
    """By heading, the weights of a weighted reference."""
    disposition: Disposition | None = None
    """The people by their status, and those who were not analysed."""
    analyses: list[FurtherAnalysis] = []
    """The further analyses, which never change the outcome."""

    @property
    def unit(self) -> str:
        """That of the differences. The readings have the quantity's."""
        return "log units" if self.scale == "log" else self.quantity.unit

    @property
    def confidence_level(self) -> float:
        return 1 - 2 * self.alpha
