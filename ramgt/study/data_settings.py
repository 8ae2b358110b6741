"""The study-file keys that say where the readings are and which of them count."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from ramgt.study.base import Settings
from ramgt.study.cuts import Grouping, Match, Reference
from ramgt.study.file_settings import FileSettings as FileSettings
from ramgt.study.file_settings import Join as Join
from ramgt.study.file_settings import Texts as Texts
from ramgt.study.file_settings import listed as listed
from ramgt.study.measurands import Measurand, measurand_called, saturations
from ramgt.study.stream_settings import StreamSettings

COVARIATES = (
    "sex", "mst", "ita", "ita_forehead", "l_star", "b_star", "dark", "age", "race", "ethnicity",
)  # fmt: skip


def _as_switch(value: Any) -> Any:
    """`true` stands for a rule with its usual thresholds."""
    word = str(value).casefold()
    return (
        {} if word in ("true", "yes", "on") else None if word in ("false", "no", "off") else value
    )


def _as_text(value: Any) -> Any:
    return "" if value is None else str(value) if isinstance(value, int | float) else value


_Text = Annotated[str, BeforeValidator(_as_text, json_schema_input_type=str | float | None)]


class Quantity(Settings):
    name: str = Field("Oxygen saturation", min_length=1)
    """What is measured."""
    unit: str = "%"
    """Its unit, or "" for none."""

    @property
    def measurand(self) -> Measurand:
        return measurand_called(self.name, self.unit)

    @property
    def is_saturation(self) -> bool:
        return self.measurand.is_saturation

    @model_validator(mode="after")
    def _is_named_whole(self) -> Self:
        if not self.is_saturation and self.model_fields_set != {"name", "unit"}:
            raise ValueError("give both name and unit, as in {name: Cardiac output, unit: L/min}")
        return self


class SummaryData(Settings):
    counts: list[Annotated[int, Field(ge=1, le=10**9)]]
    """Pairs of each subject."""
    means: list[float]
    """Mean difference, device minus reference, of each subject."""
    sse: float = Field(ge=0)
    """Within-subject sum of squares of the differences."""
    subjects: Texts | None = None
    """The subjects' ids. Default: 1, 2, 3 and so on."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        size = len(self.counts)
        for name, values in (("means", self.means), ("subjects", self.subjects)):
            if values is not None and len(values) != size:
                raise ValueError(f"{size} counts but {len(values)} {name}; give one a subject")
        if size < 2:
            raise ValueError("at least two subjects are needed")
        if self.subjects and len({"".join(s.casefold().split()) for s in self.subjects}) < size:
            raise ValueError("subjects lists an id twice; give each subject once")
        if self.sse > 0 and max(self.counts) == 1:
            raise ValueError("with one pair a subject, sse is 0; check counts and sse")
        return self


class Columns(Settings):
    """Column headings. Those left out are found by their usual names."""

    subject: str | list[str] | None = None
    """One column, or several that together tell people apart, such as [Site, Subject]."""
    device: str | list[str] | None = None
    """One or several columns; in the long layout, values of the method column."""
    reference: Reference | None = None
    """A column; several with weights, or with `side_by_side`; in the long layout, a method."""
    difference: str | None = None
    """Device minus reference, in place of the device's readings."""
    method: str | None = None
    """Long layout: says which instrument gave the row's value."""
    value: str | None = None
    """Long layout: the reading."""
    pair: str | list[str] | None = None
    """What tells a subject's samples apart, such as [encounter, sample]."""
    time: str | list[str] | None = None
    """For streams and trend: when it was drawn; one column, [date, time], or one a part."""
    visit: str | None = None
    """Tells a subject's visits apart, so that skin tone may differ between them."""
    device_id: str | None = None
    """Splits the rows into one comparison for each of its values."""
    exclude: str | None = None
    """Flags rows to leave out: yes or no, or the reason itself."""
    exclude_reason: str | None = None
    """The reason for each flagged row."""
    sex: str | None = None
    mst: str | None = None
    """Monk Skin Tone, 1 to 10 or A to J."""
    ita: str | None = None
    """Individual typology angle at the sensor site, in degrees."""
    ita_forehead: str | None = None
    l_star: str | None = None
    """CIELAB L* at the sensor site; with b_star it gives the ITA."""
    b_star: str | None = None
    dark: str | None = None
    """Yes for a darkly pigmented subject."""
    age: str | None = None
    race: str | None = None
    ethnicity: str | None = None

    @property
    def weights(self) -> dict[str, float]:
        """By heading, for a weighted reference."""
        return self.reference if isinstance(self.reference, dict) else {}

    @field_validator("reference")
    @classmethod
    def _weights_make_one(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        example = "as in {SjvO2: 0.7, SaO2: 0.3}"
        if len(given) < 2 or min(given.values()) <= 0:
            raise ValueError(f"give two columns or more, each with a weight above 0, {example}")
        if abs((total := sum(given.values())) - 1) > 1e-6:
            raise ValueError(
                f"the weights sum to {total:.7g}. Give shares that sum to 1, {example}"
            )
        return given

    @model_validator(mode="after")
    def _roles_fit_together(self) -> Self:
        devices = listed(self.device)
        for role in ("subject", "device", "reference"):
            names = listed(getattr(self, role))
            if getattr(self, role) == []:
                raise ValueError(f"{role} is an empty list; name a column or leave the key out")
            if len(set(names)) < len(names):
                raise ValueError(f"{role} lists a column twice; name each once")
        for name in set(listed(self.reference)).intersection(devices):
            raise ValueError(f"{name!r} is both device and reference; name two columns")
        if self.difference and (devices or self.method or self.value):
            raise ValueError("difference stands in place of device, method and value; give one")
        if self.device_id and (self.method or self.value):
            raise ValueError("device_id is for the wide layout; list the methods under device")
        if self.ita and (self.l_star or self.b_star):
            raise ValueError("give ita, or l_star and b_star, not both")
        if self.exclude_reason and not self.exclude:
            raise ValueError("exclude_reason needs exclude, the column that flags the rows")
        return self


class Exclusion(Settings):
    """Leaves out the pairs that meet all of its conditions."""

    reason: str
    """Printed in the report."""
    subject: Texts = Field([])
    """One id or several."""
    row: Texts = Field([])
    """Rows of the data file, as a spreadsheet numbers them: 17, or [17, 40-45]."""
    file: str | None = None
    sheet: str | None = None
    device: Texts = Field([])
    """Only in these comparisons."""
    where: dict[str, Match] = Field({})
    """Columns, each with the value or values to match, or a threshold such as {below: 0.3}."""

    @property
    def is_of_people(self) -> bool:
        """Whether it leaves out its subjects whole."""
        return bool(self.subject) and not (
            self.row or self.file or self.sheet or self.where or self.device
        )

    @property
    def row_spans(self) -> list[tuple[int, int]]:
        spans = []
        for text in self.row:
            match = re.fullmatch(r"([0-9]{1,9})(?:\s*[-–]\s*([0-9]{1,9}))?", text.strip())
            if not match or int(match[2] or match[1]) < int(match[1]):
                raise ValueError(f"row {text!r} is not a row number or a span such as 40-45")
            spans.append((int(match[1]), int(match[2] or match[1])))
        return spans

    @model_validator(mode="after")
    def _is_complete(self, info: ValidationInfo) -> Self:
        if not self.reason.strip():
            raise ValueError("reason is empty; say why these pairs are left out")
        names_pairs = self.row_spans or self.subject or self.file or self.sheet or self.where
        if not (names_pairs or (info.context or {}).get("is_plan")):
            raise ValueError("say which pairs to leave out, with subject, row, file or where")
        return self


class RepeatRuns(Settings):
    """How the runs of one blood sample become one reference value."""

    max_gap: float = Field(1.0, ge=0)
    """Two runs further apart than this drop the sample."""
    max_from_median: float = Field(0.5, ge=0)
    """Of three or more runs, those this close to the median are kept; two must be."""
    single_run: Literal["keep", "drop"] = "keep"
    """What becomes of a sample that was run once."""


class UnstablePlateaus(Settings):
    step: float = Field(1.5, gt=0)
    """A sample that differs from both of its neighbours by this much or more is dropped."""


def _list_saturations(schema: dict[str, Any]) -> None:
    schema["anyOf"][0]["enum"] = list(saturations())


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


class DataSettings(StreamSettings, FileSettings):
    columns: Columns = Columns()
    ignore_columns: Texts = Field([])
    """Headings that are never found by their usual names."""
    subject_from: Literal["column", "filename", "sheet", "row"] = "column"
    """Where a row's subject id is written; `row` makes every row a subject of its own."""
    similar_ids: Literal["same", "different", "by_number"] | None = None
    """Whether ids that differ only in case or spaces, or that share a number, are one subject."""
    join: list[Join] = Field([])
    """Further tables, joined in this order."""
    side_by_side: Literal["replicates", "runs"] | None = None
    """What several columns of readings in one row are: a pair each, or runs of one reference."""
    codes: dict[_Text, dict[_Text, _Text]] = Field({})
    """By role or column, what each code stands for, as in {sex: {1: male, 2: female}}."""
    summary: SummaryData | None = None
    """Summary statistics, in place of data."""
    quantity: Quantity = Quantity()
    measurand: str | None = Field(None, json_schema_extra=_list_saturations)
    """The kind of saturation, pulse or tissue. Default: found from the headings, else pulse."""
    scale: Literal["linear", "log"] = "linear"
    """With log, differences are of natural logarithms, and the margin is on that scale."""
    missing: Texts = Field([])
    """Further texts or numbers that mean "no reading"."""
    fractions: bool | None = None
    """True where percentages are written as fractions (0.97 for 97%)."""
    range: tuple[float, float] | None = None
    """Of the reference, inclusive. Default: the standard's, else all pairs."""
    only: dict[_Text, Match] = Field({})
    """Columns, each with the values or the threshold that a row must meet to be analysed."""
    exclude: list[Exclusion] = Field([])
    """The sponsor's exclusions, each with its reason."""
    repeat_runs: Annotated[
        RepeatRuns | None,
        BeforeValidator(_as_switch, json_schema_input_type=bool | RepeatRuns | None),
    ] = None
    """Check and average the runs of each blood sample."""
    unstable_plateaus: Annotated[
        UnstablePlateaus | None,
        BeforeValidator(_as_switch, json_schema_input_type=bool | UnstablePlateaus | None),
    ] = None
    """Drop samples whose reference differs from both neighbours."""
    subgroups: Annotated[
        list[Grouping], BeforeValidator(_as_list, json_schema_input_type=Grouping | list[Grouping])
    ] = Field([])
    """Columns, or roles such as sex, to break the results down by; numbers are cut at `edges`."""
    read_as: Literal["0.1.0"] | None = None
    """Reads the data as that release's result folder is read: a doubt warns, and does not stop."""

    @property
    def subgroup_columns(self) -> list[str]:
        return [one if isinstance(one, str) else one.column for one in self.subgroups]

    @field_validator("measurand")
    @classmethod
    def _is_shipped(cls, kind: str) -> str:
        if kind not in saturations():
            raise ValueError(
                f"{kind!r} is not a choice. Use {' or '.join(saturations())}, or describe anything "
                "else under `quantity`"
            )
        return kind

    @field_validator("subgroups")
    @classmethod
    def _one_way_a_column(cls, subgroups: list[Any]) -> list[Any]:
        ways: dict[str, Any] = {}
        for one in subgroups:
            if ways.setdefault(name := getattr(one, "column", one), one) != one:
                raise ValueError(f"{name!r} is listed twice. List it once, with all its edges")
        return subgroups

    @model_validator(mode="after")
    def _layout_fits_the_columns(self) -> Self:
        columns = self.columns
        if columns.weights and self.side_by_side:
            raise ValueError(
                "a weighted reference has one column for each part; remove side_by_side"
            )
        if len(listed(columns.reference)) > 1 and not (self.side_by_side or columns.weights):
            raise ValueError(
                "columns.reference lists several columns. Set `side_by_side: runs` if they are "
                "repeat runs of one sample, or `side_by_side: replicates` if each pairs with a "
                "device column of its own. For a weighted sum, write {SjvO2: 0.7, SaO2: 0.3}"
            )
        if self.side_by_side and (columns.difference or columns.method or columns.value):
            raise ValueError("side_by_side needs columns of device and reference readings")
        if self.side_by_side == "replicates" and self.repeat_runs:
            raise ValueError("replicates have one reference each; remove repeat_runs")
        return self

    @field_validator("range", mode="before")
    @classmethod
    def _has_two_ends(cls, ends: Any) -> Any:
        if not isinstance(ends, list | tuple) or len(ends) != 2:
            raise ValueError("give the lowest and the highest reference, as in [70, 100]")
        return ends

    @field_validator("range")
    @classmethod
    def _rises(cls, ends: tuple[float, float]) -> tuple[float, float]:
        if ends[0] >= ends[1]:
            raise ValueError("give the lower end first, as in [70, 100]")
        return ends
