"""The study-file keys for claims beyond accuracy at rest. Each is off unless it is given."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ConfigDict, Field, field_validator, model_validator

from ramgt.study.base import Settings, as_list, as_switch, by_name
from ramgt.study.data_settings import Texts, listed
from ramgt.study.device_settings import Device, device_key

DEVICES = "devices"
"""Under `poolability`, it stands for the study's devices rather than for a column."""


def _with_text_keys(given: Any) -> Any:
    return {str(key): value for key, value in given.items()} if isinstance(given, dict) else given


def _short_for(key: str) -> BeforeValidator:
    """Lets one piece of text stand for {key: text}."""
    return BeforeValidator(lambda given: {key: given} if isinstance(given, str) else given)


Margin = Annotated[float, Field(gt=1e-60, lt=1e60)]
Margins = Annotated[dict[str, Margin], BeforeValidator(_with_text_keys)]


class Conditions(Settings):
    column: str
    """Names each sample's condition, such as still or motion."""
    margins: Margins = {}
    """For the conditions that are not held to the study's margin.

    Case and spaces do not matter, and a condition that no row has stops the run. A margin that is
    looser than the standard's is a choice.
    """
    main: str | None = Field(None, coerce_numbers_to_str=True)
    """The condition that the standard and the main analysis are about. Default: that of rest.

    The standard's criteria are about this condition alone, and so are `arms`, `pairs` and
    `equivalent` in results.json. By default ramgt prefers a condition without a margin of its own,
    then one with a usual name for rest (still, rest, none or no), and then the one with most pairs.
    """
    blank: str | None = Field(None, min_length=1)
    """The condition that an empty cell stands for. Default: an empty cell stops the run.

    If the column is in the device's joined table, a sample that has no row there stops the run all
    the same, since its missing reading belongs to no known condition.
    """


class Comparator(Settings):
    device: str
    """One of the study's devices, with which the others are compared."""
    bound: float | None = Field(None, ge=1, le=10)
    """For non-inferiority: the ratio of Arms must be shown to lie below this.

    The device is non-inferior when the upper 95% limit of the ratio is below the bound, whatever
    `alpha` is. That cannot be assessed when the samples that both read leave out a claimed band.
    Without a `range`, every band in which the device has pairs counts as claimed.
    """


class PulseColumns(Settings):
    device: str | Annotated[list[str], Field(min_length=1, max_length=50)]
    """One column, or one for each device in the devices' order.

    The comparator may be left out. The run stops if a heading points to another device than its
    place does, as `PR finger` would for `SpO2 ear` beside `SpO2 finger`. A column in a device's own
    log or joined table counts for that device alone, and the endpoint of a device without pulse
    rates cannot be assessed. Any other column that cannot be matched by its place counts for every
    device under test, and the report says so.
    """
    reference: str
    """The column of the reference pulse rate, such as that of an ECG."""


class PulseRate(Settings):
    columns: PulseColumns
    """The columns of pulse rates, in the data, a joined table or a log.

    In the long layout of `data` they must be columns too, not methods.
    """
    margin: Margin | None = None
    """For the Arms of pulse rate. Without it, pulse rate is described and not judged."""
    margins: Margins = {}
    """For the conditions that are not held to `margin`."""
    unit: str = Field("bpm", max_length=40)
    """The unit that is printed."""
    range: tuple[float, float] | None = None
    """The lowest and highest reference pulse rate that count. Default: all pairs."""
    missing: Texts = Field([])
    """Numbers that mean "no reading" in these columns, besides 0.

    A pulse rate above 350 stops the run, so list a device's codes, such as 511, here. The study's
    own `missing` does not remove a possible pulse rate, because a code for saturation, such as 127,
    may be a true one.
    """

    @property
    def devices(self) -> list[str]:
        return listed(self.columns.device)

    @property
    def headings(self) -> list[str]:
        return [*self.devices, self.columns.reference]

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if len({heading.casefold() for heading in self.headings}) < len(self.headings):
            raise ValueError("columns names a column twice; name a different one for each role")
        if self.range and self.range[0] >= self.range[1]:
            raise ValueError("give the lower end of range first, as in [25, 240]")
        if self.margins and self.margin is None:
            raise ValueError("margins needs margin, for the conditions that it does not list")
        return self


class Trend(Settings):
    model_config = ConfigDict(serialize_by_alias=True)

    margin: Margin | None = None
    """For the Arms of changes. Default: the device's margin."""
    start: Literal["baseline", "previous"] = Field("baseline", alias="from")
    """Whether a change is from the subject's first pair, or from the pair before.

    From `baseline`, the first pair's error acts as a subject effect, which the tests allow for.
    With `previous`, small steps flatter a device that shows only part of each change.
    """


class Deming(Settings):
    variance_ratio: float = Field(1, ge=1e-6, le=1e6)
    """The device's error variance over the reference's."""


class Disposition(Settings):
    column: str
    """Holds each person's status, such as Completed or Withdrawn."""
    reason: str | None = None
    """The column that says why."""
    not_enrolled: Texts = Field([])
    """The statuses of people who were screened and never enrolled."""


class ClaimSettings(Settings):
    devices: Annotated[dict[str, Device], BeforeValidator(by_name)] = {}
    """By heading, what holds for one device. What is left out comes from the top level.

    A top-level `margin` therefore goes before the standard's margin for a sensor type.
    """
    trend: Annotated[
        Trend | None, BeforeValidator(as_switch, json_schema_input_type=bool | Trend | None)
    ] = None
    """Judges how accurately the device follows changes within a subject.

    Trend accuracy has no single published definition. Here the error of a change is the device's
    change minus the reference's, among a subject's analysed pairs under the main condition. Pairs
    are ordered by time, else by the number in `pair`, else by row. The errors are tested like any
    differences.

    `trend: true` takes the defaults.
    """
    deming: Annotated[
        Deming | None, BeforeValidator(as_switch, json_schema_input_type=bool | Deming | None)
    ] = None
    """Adds Deming's regression of device on reference.

    It decides nothing. Its intervals come from 9,999 resamples of whole subjects, and need five
    subjects. They are expanded percentile intervals (Hesterberg 2015), since plain percentiles are
    too short in small studies. The tests check the line against R's mcr.

    `deming: true` takes the default ratio.
    """
    disposition: Annotated[Disposition | None, _short_for("column")] = None
    """Tells the people screened from those enrolled, withdrawn and analysed.

    Everyone whose id stands in any table counts as enrolled, with a sample or without, unless
    `not_enrolled` lists their status. The exceptions are labels such as Total or QC 1, and an id
    that `only` passes over and no table describes. Someone who has rows for other devices only is
    not counted for this one. The report counts people by status, and lists those who were not
    analysed with their reasons.

    `disposition: Status` is short for `{column: Status}`.
    """
    conditions: Annotated[Conditions | None, _short_for("column")] = None
    """Gives each test condition a verdict of its own.

    Each value of the column is a claim, which is tested on its own pairs. No number is pooled over
    conditions. Every endpoint must be met, so their number needs no adjustment. A condition cannot
    be assessed when it has pairs from fewer than two subjects, or none in a band of the claimed
    range. A study may have 12 conditions.

    `conditions: Motion` is short for `{column: Motion}`.
    """
    pulse_rate: PulseRate | None = None
    """The accuracy of pulse rate, from the same rows or logs.

    It is analysed like saturation, and under each condition separately. A row counts when it has
    both pulse rates, whatever became of its saturations, unless `only` passes over it or the
    sponsor excludes it. A sample that the device's log does not cover is counted apart from the
    missing readings.
    """
    comparator: Annotated[Comparator | None, _short_for("device")] = None
    """The device with which the others are compared, on the samples that both read.

    Under each condition, the report gives both Arms and their ratio, the difference in bias, and
    the difference in the share of missing readings, each with a 95% interval. The comparator itself
    is described, and has no part in the outcome. If each device has rows of its own (`device_id`),
    name the column that numbers the samples as `pair`.

    The intervals for the log ratio and for the difference in bias are jackknife t intervals over
    the n subjects. Let g and k be the skewness and kurtosis of the estimate minus its leave-one-out
    values. The degrees of freedom are 2n / (k − (n − 3) / (n − 1)), and at most n − 1. The end on
    the side of the skew is moved out by |g| (2t² + 1) / (6√n) standard errors. The interval for
    missing readings combines the two Korn–Graubard intervals by the method of variance estimates
    recovery, with the correlation of the subjects' counts.

    Without a bound, `comparator: NAME` is enough.
    """
    detection: Annotated[
        list[Annotated[float, Field(ge=50, le=100)]],
        BeforeValidator(as_list, json_schema_input_type=float | list[float]),
    ] = Field([], max_length=6)
    """Thresholds of hypoxaemia, for sensitivity and specificity.

    A sample is hypoxaemic when its reference is below a threshold, and is found when the device's
    reading is below it too. The report gives both shares with Korn–Graubard intervals, overall and
    by skin tone, and an ROC curve whose area has no interval. It counts apart the hypoxaemic
    samples that the device did not read.

    A desaturation study puts many references far from the threshold. These shares therefore do not
    carry over to patients, and no predictive value is given.
    """
    poolability: Texts = Field([])
    """Columns, such as site or sensor, whose groups are compared; `devices` compares those.

    The report gives each group's bias and Arms, and tests whether the groups differ in either. Each
    subject gives one mean difference, and one Arms of their own, to each group in which they have
    pairs. Every two groups are compared in a model with a random intercept for each subject, with
    CR2 errors and Bonferroni's adjustment. A group with fewer than three subjects is described and
    not tested.

    A large p-value does not show that the groups are alike. Read the interval, which says how large
    a difference the data leave open.
    """
    varying_limits: bool = False
    """Adds limits of agreement that vary with the level.

    They are those of Bland and Altman (1999). One least-squares line in the mean of the two
    readings gives the bias. A second, through the sizes of its residuals and multiplied by √(π/2),
    gives the SD. The limits lie 1.96 SD either side of the bias. They weight every pair alike, have
    no intervals, and decide nothing. The report says what share of the pairs they hold in each
    third of the levels.
    """
    planned: str | None = None
    """The study file as the protocol fixed it, relative to this one.

    The report prints its SHA-256 hash and names each departure from it. These are no departures:
    writing out a default, adding a further analysis, saying how a file is written, and an exclusion
    that follows one of the plan's rules, which is an exclusion that names no subject or row.

    The files that the plan names need not exist, and are never opened. So the names of data files
    are not compared, nor are the title and the look of the report, and a standard of your own is
    compared by its file name only. A file does not show when it was written, so record its hash in
    the protocol.
    """

    @field_validator("detection")
    @classmethod
    def _each_once(cls, thresholds: list[float]) -> list[float]:
        return sorted(set(thresholds))

    @field_validator("devices")
    @classmethod
    def _each_device_once(cls, devices: dict[str, Device]) -> dict[str, Device]:
        printed = [own.label or name for name, own in devices.items()]
        for names in (list(devices), printed):
            if len(set(map(device_key, names))) < len(names):
                raise ValueError("two devices have the same name or label; give each its own")
        return devices

    def own_of(self, device: str) -> Device:
        """What `devices` says of the device with this heading, which may be nothing."""
        by_key = {device_key(name): own for name, own in self.devices.items()}
        return by_key.get(device_key(device), Device())

    @property
    def pooled_columns(self) -> list[str]:
        return [name for name in dict.fromkeys(self.poolability) if name != DEVICES]

    def claims_for_intake(self) -> dict[str, Any]:
        """The parts of these keys that change pairs.csv, or that intake holds against the data."""
        conditions, pulse = self.conditions, self.pulse_rate
        return {
            "conditions": conditions
            and [conditions.column, list(conditions.margins), conditions.main, conditions.blank],
            "pulse_rate": pulse and [pulse.headings, pulse.unit, pulse.missing, *pulse.margins],
            "comparator": self.comparator and self.comparator.device,
            "poolability": [self.pooled_columns, DEVICES in self.poolability],
            "devices": {name: [own.range, own.skin_columns] for name, own in self.devices.items()},
            "lines": [bool(self.trend), bool(self.deming)],
            "by_reference": [bool(self.detection), bool(self.varying_limits)],
            "disposition": self.disposition and dict(self.disposition),
        }
