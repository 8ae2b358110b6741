"""Standards as data: what a profile sets, and the criteria that it lists."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from ramgt.resources import resource
from ramgt.study.bands import Band as Band
from ramgt.study.base import Settings
from ramgt.study.report_settings import Narrative

Measure = Literal[
    "subjects",
    "pairs",
    "arms",
    "arms_upper_limit",
    "mean_pairs_per_subject",
    "pairs_per_subject",
    "lowest_reference",
    "highest_reference",
    "decade_percent",
    "decade_percent_by_cohort",
    "subjects_reaching_percent",
    "dark_subjects",
    "dark_percent",
    "sex_percent",
    "cohort_percent",
    "cohort_sex_percent",
    "darkest_cohort_ita_percent",
    "mst_bias_upper_limit",
    "ita_bias_upper_limit",
]
ENDPOINT_MEASURES = ("arms", "arms_upper_limit", "mst_bias_upper_limit", "ita_bias_upper_limit")
"""These judge the device's performance. The other measures judge the study's design."""
DEFAULT_COHORTS = ((1, 4), (5, 7), (8, 10))


class Criterion(Settings):
    label: str
    """The criterion's name in the report."""
    measure: Measure
    """What is held to the bound. Where a measure has several values, each must hold.

    All are of the analysed pairs. A share of subjects is not assessed while its column is blank for
    any of them. The first three lines are endpoints, and the others judge the design.

    - `arms` is pooled Arms.
    - `arms_upper_limit` is the end of the deciding test's two-sided 95% interval.
    - `mst_bias_upper_limit` and `ita_bias_upper_limit` are the limits of differential bias in
      `band`.
    - `subjects` and `pairs` are counts.
    - `mean_pairs_per_subject` is the mean count, and `pairs_per_subject` is each subject's.
    - `lowest_reference` and `highest_reference` are the ends of the references.
    - `decade_percent` and `decade_percent_by_cohort` are the percentages of pairs in each decade.
    - `subjects_reaching_percent` is the percentage of subjects with a pair in `band`.
    - `dark_subjects` and `dark_percent` count the darkly pigmented subjects.
    - `sex_percent` and `cohort_sex_percent` are the percentages of women and of men.
    - `cohort_percent` is the percentage of subjects in each cohort.
    - `darkest_cohort_ita_percent` is the percentage of the darkest cohort with a forehead ITA of
      −50° or less.
    """
    at_least: float | None = None
    """The measure must be this or greater."""
    at_most: float | Literal["margin"] | None = None
    """The measure must be this or less. `margin` stands for the profile's margin."""
    below: float | Literal["margin"] | None = None
    """The measure must be less than this. `margin` stands for the profile's margin."""
    band: Band | None = None
    """For subjects_reaching_percent and the two bias measures."""

    @property
    def is_endpoint(self) -> bool:
        return self.measure in ENDPOINT_MEASURES

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.at_least is None and self.at_most is None and self.below is None:
            raise ValueError("give at_least, at_most or below")
        needs_band = self.measure.endswith(("bias_upper_limit", "reaching_percent"))
        if needs_band != (self.band is not None):
            raise ValueError(f"{self.measure} {'needs a' if needs_band else 'takes no'} band")
        return self


class Standard(Settings):
    name: str
    """The profile's short name."""
    title: str
    """The document's title, as the report prints it."""
    provenance: Literal["checked", "second-hand", "user"] = "user"
    """Checked against the document's own text, taken from accounts of it, or a user's own."""
    note: str | None = None
    """A remark on the profile, which the report prints."""
    measurand: str | None = None
    """The kind of oximeter that it is for, such as pulse. Default: any."""
    margin: float | None = Field(None, gt=0)
    """The margin for Arms."""
    sensor_margins: dict[str, float] = {}
    """Margins that depend on the study file's `sensor`."""
    alpha: float | None = Field(None, ge=1e-4, lt=0.5)
    """The one-sided level of the test of Arms."""
    range: tuple[float, float] | None = None
    """The lowest and highest reference that count."""
    narrative: list[str] = []
    """The narrative sections that the standard asks for."""
    criteria: list[Criterion] = []
    """The endpoints and the design criteria."""
    subjects_vary_in: list[Literal["age", "sex", "skin"]] = []
    """It is a concern if the subjects are recorded to be alike in one of these."""
    cohorts: tuple[tuple[int, int], ...] = DEFAULT_COHORTS
    """The lowest and the highest Monk Skin Tone of each cohort."""
    shows_cohort_pairs: bool = False
    """Whether each cohort's share of the pairs is shown. No criterion judges it."""
    pigment_interval: Literal["model", "robust"] = "model"
    """Which interval of differential bias is judged. `robust` allows each cohort its variance.

    The shipped profiles use `robust`. The default is the rule of ramgt 0.1.0, so that a stored
    folder keeps its checklist.
    """
    ita_needs_both_ends: bool = False
    """Whether the checklist assesses the ITA contrast only with light and dark subjects.

    Page one always does so, and the shipped profiles set it.
    """

    @field_validator("cohorts")
    @classmethod
    def _cover_the_scale(cls, cohorts: tuple[tuple[int, int], ...]) -> tuple[tuple[int, int], ...]:
        starts = [1, *(high + 1 for _, high in cohorts)]
        follow_on = starts == [*(low for low, _ in cohorts), 11]
        if len(cohorts) < 2 or not follow_on or any(low > high for low, high in cohorts):
            raise ValueError(
                "give two or more cohorts that cover 1 to 10 in order, with no gap or overlap, "
                "as in [[1, 4], [5, 7], [8, 10]]"
            )
        return cohorts

    @model_validator(mode="after")
    def _names_known_sections(self) -> Self:
        for section in self.narrative:
            if section not in Narrative.model_fields:
                known = ", ".join(Narrative.model_fields)
                raise ValueError(f"narrative: no section is called {section!r}; use one of {known}")
        return self

    @property
    def arms_measures(self) -> set[str]:
        """Those of its endpoints that judge Arms."""
        return {"arms", "arms_upper_limit"}.intersection(one.measure for one in self.criteria)

    def for_patients(self, ends: tuple[float, float] | None) -> Self:
        """Its endpoints alone, over the range that the sponsor states."""
        return self.model_copy(
            update={
                "range": ends,
                "criteria": [one for one in self.criteria if one.is_endpoint],
                "subjects_vary_in": [],
                "narrative": [one for one in self.narrative if one != "desaturation_profile"],
            }
        )

    def margin_for(self, sensor: str | None) -> float | None:
        """The standard's margin. Raises ValueError for a sensor type that it does not list."""
        if sensor is None or not self.sensor_margins:
            return self.margin
        if sensor not in self.sensor_margins:
            known = ", ".join(self.sensor_margins)
            raise ValueError(f"{self.name} has no sensor type {sensor!r}; use one of {known}")
        return self.sensor_margins[sensor]


def shipped_standards() -> dict[str, Path]:
    return {path.stem: path for path in sorted(resource("config", "standards").glob("*.yaml"))}
