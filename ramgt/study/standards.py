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
    measure: Measure
    at_least: float | None = None
    at_most: float | Literal["margin"] | None = None
    below: float | Literal["margin"] | None = None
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
    title: str
    provenance: Literal["checked", "second-hand", "user"] = "user"
    """Checked against the document's own text, taken from accounts of it, or a user's own."""
    note: str | None = None
    measurand: str | None = None
    """The kind of oximeter that it is for, such as pulse. Default: any."""
    margin: float | None = Field(None, gt=0)
    sensor_margins: dict[str, float] = {}
    """Margins that depend on the study file's `sensor`."""
    alpha: float | None = Field(None, ge=1e-4, lt=0.5)
    range: tuple[float, float] | None = None
    narrative: list[str] = []
    """The narrative sections that the standard asks for."""
    criteria: list[Criterion] = []
    subjects_vary_in: list[Literal["age", "sex", "skin"]] = []
    """It is a concern if the subjects are recorded to be alike in one of these."""
    cohorts: tuple[tuple[int, int], ...] = DEFAULT_COHORTS
    """The lowest and the highest Monk Skin Tone of each cohort."""
    shows_cohort_pairs: bool = False
    """Whether each cohort's share of the pairs is shown. No criterion judges it."""
    pigment_interval: Literal["model", "robust"] = "model"
    """Which interval of differential bias is judged. `robust` allows each cohort its variance."""
    ita_needs_both_ends: bool = False
    """Whether the checklist, like page one, assesses the ITA contrast only with light and dark
    subjects."""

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
