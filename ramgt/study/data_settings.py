"""The study-file keys that say where the readings are and which of them count."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from ramgt.study.base import Settings, as_list, as_switch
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
    """The number of pairs of each subject."""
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
    """One column, or several that together tell people apart, such as [Site, Subject].

    It is found under headings such as Subject, Participant, Patient or Volunteer, alone or with ID,
    No or Code, and under ID, USUBJID and item. A column that is found as ID or item stops the run
    if it differs on every row, beside one that runs in blocks.

    Ids are text: `007` stays `007`, `NA` is a subject, and spaces round an id are dropped. A long
    number that a spreadsheet has rounded, such as `4.10E+11`, stops the run, because several people
    may now share it.

    Give a list where each site numbers its own subjects. It may start with `file` or `sheet`.
    Without a list, the run stops on evidence that one id is two people: another sex, age, race or
    skin tone under each value of a column such as Site, Lab or Trial, or ids that start again under
    a heading that plainly names a site. If an id is one person everywhere, list that column under
    `ignore_columns`. Ids that recur in several files or sheets give a warning, or a stop if the
    names say that those are sites. ramgt cannot see restarting ids when the site's column has an
    unusual heading.
    """
    device: str | list[str] | None = None
    """The device's readings: one or several columns, or in the long layout methods.

    Each gets a comparison of its own. One is found under any heading with SpO2, and under Pulse
    oximeter or Device. Naming it is a choice when other columns look like a device's too: those are
    mentioned, and are judged as a sensitivity analysis.
    """
    reference: Reference | None = None
    """The reference's readings: a column, several columns, or in the long layout a method.

    It is found under any heading with SaO2, and under sO2, CO-oximeter or Reference. SaO2 is never
    taken as a tissue oximeter's reference unless you name it.

    A list needs `side_by_side`. A weighted reference, such as `{SjvO2: 0.7, SaO2: 0.3}`, takes
    columns of one table, with weights that sum to 1. It does not work in the long layout or from a
    log, and a sample that lacks one part has no reference.
    """
    difference: str | None = None
    """Device minus reference, in place of the device's readings.

    It must keep its sign. It is found under Difference, Diff, Error, Bias or SpO2 - SaO2, but only
    where no two other columns look like the readings, since it could be absolute, relative or
    reversed. Name the `reference` too if there is one, because `range` and the plots need it.
    """
    method: str | None = None
    """Long layout: says which instrument gave the row's value.

    In the long layout each row holds one reading, and rows with the same subject and `pair` form a
    pair. Two different values for one subject, pair and method stop the run, unless they are
    `repeat_runs` of the reference. The column is found under Method or meth.
    """
    value: str | None = None
    """Long layout: the reading. It is found under Value, Reading or y."""
    pair: str | list[str] | None = None
    """What tells a subject's samples apart, such as [encounter, sample].

    In the long layout it is found under Sample, Replicate or repl.
    """
    time: str | list[str] | None = None
    """For logs and trend: the sample's time, as one column, [date, time], or one a part."""
    visit: str | None = None
    """Tells a subject's visits apart, so that skin tone may differ between them.

    It is found under headings such as Visit, Encounter, Session, Day and Date. The rows of a joined
    table that holds the skin tone are visits too, and so are files or sheets if their names say so,
    or with `visit: file` or `visit: sheet`. The first visit has the lowest number or the earliest
    ISO date, or else is listed first.

    A subject has one sex, and within a visit one `mst` and one answer to `dark`. The first visit's
    values of these are used for all pairs, so that nobody is in two cohorts. Each pair has the ITA
    of its own visit, and a subject has the mean over their pairs. A warning names a subject whose
    MST changes by 2 steps, whose ITA changes by 15°, or whose `dark` changes at all.
    """
    device_id: str | None = None
    """Splits the rows into one comparison for each of its values.

    It changes the result, so it applies only when it is named. ramgt says so when a column looks
    like one and is not named.
    """
    exclude: str | None = None
    """Flags rows to leave out: yes or no, or the reason itself.

    A flag is `yes`, `y`, `1`, `true`, `x` or `exclude`. Without `exclude_reason`, any text but a
    plain no (`no`, `0`, `keep`, `not excluded`) is a reason. Like `device_id`, it applies only when
    it is named.
    """
    exclude_reason: str | None = None
    """The reason for each flagged row."""
    sex: str | None = None
    """The subject's sex. It is found under Sex or Gender.

    F, W, M and the words are understood. Other codes are kept as written, unless `codes` explains
    them.
    """
    mst: str | None = None
    """Monk Skin Tone, 1 to 10 or A to J. It is found under MST, Monk or Monk Skin Tone."""
    ita: str | None = None
    """Individual typology angle at the sensor site, in degrees.

    It is found under ITA. A heading that gives it in radians stops the run.
    """
    ita_forehead: str | None = None
    """Individual typology angle at the forehead. It is found under ITA forehead."""
    l_star: str | None = None
    """CIELAB L* at the sensor site. With `b_star` it gives ITA = arctan((L* − 50) / b*)."""
    b_star: str | None = None
    """CIELAB b* at the sensor site."""
    dark: str | None = None
    """Yes for a darkly pigmented subject. It is found under Dark or Darkly pigmented."""
    age: str | None = None
    """The subject's age, in the unit of its heading, such as `Age (days)`, or of AGEU."""
    race: str | None = None
    """The subject's race. It is found under Race."""
    ethnicity: str | None = None
    """The subject's ethnicity. It is found under Ethnicity."""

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
    """Why these pairs are left out. It is printed in the report."""
    subject: Texts = Field([])
    """One id or several.

    An exclusion that names only subjects may name someone who has no pair, and gives them their
    reason.
    """
    row: Texts = Field([])
    """Rows of the data file, as a spreadsheet numbers them: 17, or [17, 40-45]."""
    file: str | None = None
    """One of several files of `data`."""
    sheet: str | None = None
    """One of several sheets of `data`."""
    device: Texts = Field([])
    """The devices for which the pairs are left out. Default: all."""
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


class DataSettings(StreamSettings, FileSettings):
    columns: Columns = Columns()
    """Says which column plays which role. Those left out are found by their headings.

    Case, spaces, punctuation, `%` and a unit in brackets are ignored, and the report prints what
    was found. Two candidates for the subject or a reading stop the run. Two for a covariate, such
    as sex, give a warning, and neither is used. A covariate need be written only once for a
    subject. Where two tables share a heading, write `gases.saturation` or `data.saturation`.

    Differences are taken in decimal, to 14 significant digits of the larger reading, so 97.3 − 96.3
    is exactly 1.
    """
    ignore_columns: Texts = Field([])
    """Headings that are never found by their usual names."""
    subject_from: Literal["column", "filename", "sheet", "row"] = "column"
    """Where a row's subject id is written; `row` makes every row a subject of its own.

    With `filename`, the id is the file's name without its ending.
    """
    similar_ids: Literal["same", "different", "by_number"] | None = None
    """Whether ids that differ only in case or spaces, or that share a number, are one subject.

    By default the run stops at ids that differ only in case, spaces or the kind of dash, or in
    their encoding, as `Jos?` and `José` do. One person would otherwise count as two.

    With `by_number`, S01, s1 and 1 are one subject in every table and log, under the first
    spelling, and the run stops if two ids of one table have the same number. Without it, ids that
    would match only by number are named: in a stop if no id matches, and otherwise in a concern.
    """
    join: list[Join] = Field([])
    """Further tables, joined in this order.

    Each is looked up for every row of `data`, and a column may come from any table. A join never
    adds or removes a row. Rows with the same keys must agree in the columns that are used, unless
    they are `repeat_runs`. Rows of either side that match nothing are counted, and the report warns
    of them.
    """
    side_by_side: Literal["replicates", "runs"] | None = None
    """What several columns of readings in one row are: a pair each, or runs of one reference.

    With `replicates`, each row holds several pairs of one device: the first device column pairs
    with the first reference column, and so on. Columns with usual headings and matching numbers
    need not be listed, and an exclusion applies to the whole row.

    With `runs`, the reference columns are repeat runs of one blood sample, and their mean is the
    reference. Add `repeat_runs` to check them against each other first.
    """
    codes: dict[_Text, dict[_Text, _Text]] = Field({})
    """By role or column, what each code stands for, as in {sex: {1: male, 2: female}}.

    It applies before anything else, so `only` and exclusions name the meanings. A code that is not
    listed stays as written, and one that is listed with no meaning counts as empty. Readings cannot
    be recoded.
    """
    summary: SummaryData | None = None
    """Summary statistics, in place of data.

    They give every test but the robust one, and no plot of pairs.
    """
    quantity: Quantity = Quantity()
    """What is measured, and its unit. Default: oxygen saturation in %, given evidence.

    For a saturation the margin is 3 by default, 0 means no reading, and values above 105 are
    refused. None of that is right for another quantity, so without this key ramgt looks for
    evidence, in this order:

    - A heading or method such as SpO2, SaO2 or saturation shows a saturation.
    - One such as HR, bpm, mmHg or temperature stops the run.
    - A shipped standard shows a saturation.
    - Values that fit give a saturation, with a concern. Apart from 0, 127 and 255, at least 80%
      must lie from 50 to 100.5, some of those must reach 90, and at most 5% (or one) may lie
      higher. Setting `fractions` counts as a fit. In a file of differences, 95% must lie within
      ±10.
    - Anything else stops the run.

    Values are weak evidence, since resting pulse rates fit too. State the quantity whenever the
    headings do not. The run also stops when a heading gives the readings another unit than the
    study's.
    """
    measurand: str | None = Field(None, json_schema_extra=_list_saturations)
    """The kind of saturation, pulse or tissue. Default: found from the headings, else pulse.

    A heading such as rSO2, StO2, SctO2, TOI or TSI marks a tissue oximeter. Its default margin is
    3, as in the paper, and page one says when that is used. No shipped standard applies to it.
    Every tissue study gets the share of a change that the device shows, which is the slope of
    device on reference within subjects, with a cluster-robust (CR2) interval.
    """
    scale: Literal["linear", "log"] = "linear"
    """With log, differences are of natural logarithms, and the margin is on that scale.

    A difference is then ln(device / reference). A margin of 0.15 is a factor of 1.16, and a factor
    of 1.15 is a margin of 0.14. `range` stays in the readings' unit, and the report gives the
    results back as ratios. A reading of zero or less stops the run, unless its row is excluded. The
    log scale is not for a saturation, a standard, or a column of differences.
    """
    missing: Texts = Field([])
    """Further texts or numbers that mean "no reading".

    These always do, in upper or lower case: an empty cell, `NA`, `N/A`, `#N/A`, `n.a.`, `ND`,
    `N/D`, `n.d.`, `NaN`, `null`, `#NULL!`, a dot, and one to three dashes. For a saturation, 0 does
    too. Any other text in a reading, such as `9o` or `<70`, stops the run, and so does a saturation
    below 0 or above 105.

    Listing a value that could be a reading is a choice, which is undone by reading it as one.
    """
    fractions: bool | None = None
    """True where percentages are written as fractions (0.97 for 97%).

    By default the run stops at such values, and at differences of saturation that all lie within
    ±0.25. Set false if they are percentages after all.
    """
    range: tuple[float, float] | None = None
    """The lowest and highest reference that count. Default: the standard's, else all.

    Both ends are included. A range other than the usual one is a choice. If it differs from the
    standard's, the standard's Arms cannot be assessed, and its other criteria count the analysed
    pairs inside its own range. Differential bias cannot be assessed when the range cuts into its
    band.
    """
    only: dict[_Text, Match] = Field({})
    """Columns, each with the values or the threshold that a row must meet to be analysed.

    The columns may be in any table, and values match whatever their case and spaces. List `""` to
    keep empty cells. A value that no row has stops the run. The other rows get the fate
    `not_selected`: their readings are not read, and they need no subject id.

    Selecting arterial blood, or one parameter of a long table, is routine. Any other selection is a
    choice, which is undone by reading the other rows too, and it is a concern whatever it changes.
    """
    exclude: list[Exclusion] = Field([])
    """The sponsor's exclusions, each with its reason.

    Each leaves out the pairs that meet all of its conditions, and one that matches no pair stops
    the run. An exclusion for every device also clears the problems of its rows, such as a mistyped
    time, and those of a joined row that serves no other. It is a choice, which is undone by putting
    the complete pairs back.
    """
    repeat_runs: Annotated[
        RepeatRuns | None,
        BeforeValidator(as_switch, json_schema_input_type=bool | RepeatRuns | None),
    ] = None
    """Checks and averages the runs of each blood sample. `true` takes the defaults.

    The runs are rows of a joined table or of the long layout, or columns side by side. With
    `streams`, they are the rows of `data` that share a subject and a time, or a subject and `pair`
    if that is named. A sample that was run once is used, with a warning. The report gives the SD
    within samples, pooled over all runs before any is left out. The rule is a choice, which is
    undone by dropping it.
    """
    unstable_plateaus: Annotated[
        UnstablePlateaus | None,
        BeforeValidator(as_switch, json_schema_input_type=bool | UnstablePlateaus | None),
    ] = None
    """Drops samples whose reference differs from both neighbours. `true` takes the default.

    A series is the samples that share all keys but the last (the join's `keys`, or the subject and
    `pair`), or one row of replicates. It is ordered by the last key if that is a number, and
    otherwise by row. Its first and last samples stay, and samples without a usable reference are
    not neighbours. The rule is a choice, which is undone by putting the pairs back.
    """
    subgroups: Annotated[
        list[Grouping], BeforeValidator(as_list, json_schema_input_type=Grouping | list[Grouping])
    ] = Field([])
    """Columns, or roles such as sex, to break the results down by; numbers are cut at `edges`.

    A group needs three subjects for the intervals of its bias and Arms. A column may have 200
    values.
    """
    read_as: Literal["0.1.0"] | None = None
    """Reads the data as that release's result folder is read: a doubt warns, and does not stop.

    A result folder needs no such key.
    """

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
