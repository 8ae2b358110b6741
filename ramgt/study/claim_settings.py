"""The study-file keys for claims beyond accuracy at rest. Each is off unless it is given."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ConfigDict, Field, field_validator, model_validator

from ramgt.study.base import Settings
from ramgt.study.data_settings import Texts, listed
from ramgt.study.device_settings import Device, device_key

DEVICES = "devices"
"""Under `poolability`, it stands for the study's devices rather than for a column."""


def _with_text_keys(given: Any) -> Any:
    return {str(key): value for key, value in given.items()} if isinstance(given, dict) else given


def _by_device(given: Any) -> Any:
    """A device may be listed with nothing under it."""
    if not isinstance(given, dict):
        return given
    return {str(name): {} if own is None else own for name, own in given.items()}


def _as_list(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [given]


def _short_for(key: str) -> BeforeValidator:
    """Lets one piece of text stand for {key: text}."""
    return BeforeValidator(lambda given: {key: given} if isinstance(given, str) else given)


def _as_switch(given: Any) -> Any:
    """`true` stands for the key with its defaults."""
    return {"true": {}, "false": None}.get(str(given).casefold(), given)


Margin = Annotated[float, Field(gt=1e-60, lt=1e60)]
Margins = Annotated[dict[str, Margin], BeforeValidator(_with_text_keys)]


class Conditions(Settings):
    column: str
    """Names each sample's condition, such as still or motion."""
    margins: Margins = {}
    """For the conditions that are not held to the study's margin."""
    main: str | None = Field(None, coerce_numbers_to_str=True)
    """The condition that the standard and the main analysis are about. Default: that of rest."""
    blank: str | None = Field(None, min_length=1)
    """The condition that an empty cell stands for. Default: an empty cell stops the run."""


class Comparator(Settings):
    device: str
    """One of the study's devices, with which the others are compared."""
    bound: float | None = Field(None, ge=1, le=10)
    """For non-inferiority: the ratio of Arms must be shown to lie below this."""


class PulseColumns(Settings):
    device: str | Annotated[list[str], Field(min_length=1, max_length=50)]
    """One column, or one for each device in the devices' order."""
    reference: str


class PulseRate(Settings):
    columns: PulseColumns
    margin: Margin | None = None
    """For the Arms of pulse rate. Without it, pulse rate is described and not judged."""
    margins: Margins = {}
    """For the conditions that are not held to `margin`."""
    unit: str = Field("bpm", max_length=40)
    range: tuple[float, float] | None = None
    """Of the reference, inclusive. Default: all pairs."""
    missing: Texts = Field([])
    """Numbers that mean "no reading" in these columns, besides 0."""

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
    """Whether a change is from the subject's first pair, or from the pair before."""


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
    devices: Annotated[dict[str, Device], BeforeValidator(_by_device)] = {}
    """By heading, what holds for one device. What is left out comes from the top level."""
    trend: Annotated[
        Trend | None, BeforeValidator(_as_switch, json_schema_input_type=bool | Trend | None)
    ] = None
    """Judges how accurately the device follows changes within a subject."""
    deming: Annotated[
        Deming | None, BeforeValidator(_as_switch, json_schema_input_type=bool | Deming | None)
    ] = None
    """Adds Deming's regression of device on reference."""
    disposition: Annotated[Disposition | None, _short_for("column")] = None
    """Tells the people screened from those enrolled, withdrawn and analysed."""
    conditions: Annotated[Conditions | None, _short_for("column")] = None
    """Gives each test condition a verdict of its own."""
    pulse_rate: PulseRate | None = None
    """The accuracy of pulse rate, from the same rows or logs."""
    comparator: Annotated[Comparator | None, _short_for("device")] = None
    """The device with which the others are compared, on the samples that both read."""
    detection: Annotated[
        list[Annotated[float, Field(ge=50, le=100)]],
        BeforeValidator(_as_list, json_schema_input_type=float | list[float]),
    ] = Field([], max_length=6)
    """Thresholds of hypoxaemia, for sensitivity and specificity."""
    poolability: Texts = Field([])
    """Columns, such as site or sensor, whose groups are compared; `devices` compares those."""
    varying_limits: bool = False
    """Adds limits of agreement that vary with the level."""
    planned: str | None = None
    """The study file as the protocol fixed it, relative to this one."""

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
        """The parts of these keys that change pairs.csv. Margins and bounds do not."""
        conditions, pulse = self.conditions, self.pulse_rate
        return {
            "conditions": conditions
            and [conditions.column, list(conditions.margins), conditions.main, conditions.blank],
            "pulse_rate": pulse and [pulse.headings, pulse.unit, pulse.missing],
            "comparator": self.comparator and self.comparator.device,
            "poolability": self.pooled_columns,
            "devices": {name: [own.range, own.skin_columns] for name, own in self.devices.items()},
            "lines": [bool(self.trend), bool(self.deming)],
            "disposition": self.disposition and dict(self.disposition),
        }
