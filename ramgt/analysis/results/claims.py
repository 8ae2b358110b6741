"""The parts of results.json on the claims that a study file switches on."""

from ramgt.analysis.results.agreement import Limits
from ramgt.analysis.results.missing import LostSamples, MissingReadings
from ramgt.analysis.results.robustness import (
    ModelCheck,
    Rerun,
    RobustOutcome,
    ScatterTrend,
    SecondOpinion,
)
from ramgt.analysis.results.skin import DifferentialBias
from ramgt.analysis.results.values import (
    Curve,
    Interval,
    Line,
    OpenInterval,
    Outcome,
    Stratum,
)
from ramgt.documents import Document


class Gap(Document):
    """The two groups that differ most, with each subject counted once in a group."""

    higher: str
    lower: str
    difference: float
    ci: Interval
    """95%, adjusted for the number of pairs of groups."""
    pvalue: float
    """Against no difference between any two groups."""


class Poolability(Document):
    column: str
    levels: list[Stratum]
    bias: Gap | None
    arms: Gap | None
    """Of the subjects' own Arms."""
    note: str | None


class Accuracy(Document):
    """One claim of accuracy, from its own pairs. What they are too few to give is null."""

    margin: float | None
    subjects: int
    pairs: int
    bias: float | None
    sd: float | None
    arms: float | None
    reference_span: Interval | None
    regression: Line | None
    accuracy: list[Stratum]
    """By band of the reference, then overall."""
    cohorts: list[Stratum]
    """By skin pigment."""
    missing: MissingReadings | None
    note: str | None
    """Why there is no interval."""
    limits_of_agreement: Limits | None = None
    test: Outcome | None = None
    """The study's deciding test at this margin. Null without a margin."""
    robust: RobustOutcome | None = None
    exclusions_restored: Rerun | None = None
    endpoint: str | None = None
    """The code of the endpoint that judges it."""
    checks: list[ModelCheck] = []
    second_opinion: SecondOpinion | None = None
    scatter: ScatterTrend | None = None
    poolability: list[Poolability] = []


class SharedDecade(Document):
    label: str
    pairs: int
    """Those of the samples that both devices read."""
    device_pairs: int


class AgainstComparator(Document):
    """On the samples that both devices read. Differences are the device minus the comparator."""

    device: str
    """The comparator."""
    subjects: int
    pairs: int
    device_only: int
    comparator_only: int
    """Analysed pairs for whose sample the other device has none, whatever the reason."""
    arms: float | None = None
    comparator_arms: float | None = None
    ratio: float | None = None
    ratio_ci: Interval | None = None
    """95%, like the other intervals here."""
    bias: float | None = None
    comparator_bias: float | None = None
    bias_difference: float | None = None
    bias_difference_ci: Interval | None = None
    samples: int = 0
    """Those that both devices should have read."""
    missing: int = 0
    comparator_missing: int = 0
    missing_difference: float | None = None
    """In percentage points."""
    missing_difference_ci: Interval | None = None
    bound: float | None = None
    note: str | None = None
    """Why the ratio has no interval."""
    decades: list[SharedDecade] = []
    """The claimed decades of a saturation. Without a range, those in which the device has pairs."""


class PulseAccuracy(Accuracy):
    device: str
    reference: str
    unit: str
    range: Interval | None
    condition: str | None
    comparisons: list[int]
    """Those whose outcome it enters. Its pairs are on the rows of the first."""
    column: str
    """Of pairs.csv."""
    left_out: dict[str, int]
    """The other rows, by reason."""
    name: str = "pulse rate"
    """What page one calls it."""
    lost: list[LostSamples] = []
    subgroups: dict[str, list[Stratum]] = {}


class Share(Document):
    events: int
    samples: int
    subjects: int
    percent: float | None
    """Null where there is no sample."""
    ci: Interval | None
    """95%, in per cent, by Korn and Graubard's method, which allows for subjects."""


class Detected(Document):
    group: str
    sensitivity: Share
    specificity: Share
    unread: int
    """Samples below the threshold without a device reading. They are in neither share."""


class Threshold(Document):
    threshold: float
    prevalence: float
    """The percentage of the analysed pairs whose reference is below it."""
    groups: list[Detected]
    """Everyone, then by skin pigment."""
    roc: Curve | None
    """Sensitivity against one minus specificity, from 0 to 1."""
    area: float | None


class Missed(Document):
    """Pairs with a reference below 88 and a device reading of 92 or more."""

    group: str
    of_hypoxaemic: Share
    """Among the pairs with a reference below 88."""
    of_reassuring: Share
    """Among those with a device reading of 92 or more."""


class Condition(Accuracy):
    """The last three fields are empty for the main condition, since the comparison has them."""

    condition: str
    is_main: bool
    """Whether the rest of the comparison is about this condition."""
    comparator: AgainstComparator | None
    differential: list[DifferentialBias] = []
    """The analyses of skin pigment that the standard has a bound for."""
    missed: list[Missed] = []
    subgroups: dict[str, list[Stratum]] = {}
    """By the columns of `subgroups` and `poolability`, without intervals."""


class Detection(Document):
    thresholds: list[Threshold]
    missed: list[Missed]


class LimitsAtLevel(Document):
    level: float
    low: float
    bias: float
    high: float


class LevelLimits(Document):
    """Bland and Altman 1999. The lines are in the mean of the two readings, or of their logs."""

    bias: Line
    sd: Line
    points: list[LimitsAtLevel]
    """Evenly spaced from the lowest level to the highest, in the readings' unit."""
    percent_inside: list[float]
    """Of the pairs in the lowest, middle and highest third of levels."""
    constant_percent_inside: list[float]
    """The same for the constant limits."""
    reaches_zero: bool
    """Whether the line of the SD falls to zero within the levels, where it means nothing."""


class Ratios(Document):
    """The exponentials of the results on the log scale."""

    bias: float
    """The geometric mean of device over reference."""
    limits: Interval
    arms: float
    """The factor by which a reading is typically off, in either direction."""
    arms_ci: OpenInterval
    margin: float


class Departure(Document):
    setting: str
    planned: str
    used: str
    words: str | None = None
    """As in "the margin is 3.5, not 3". Null before ramgt 0.3.0."""


class Planned(Document):
    file: str
    sha256: str
    departures: list[Departure]
