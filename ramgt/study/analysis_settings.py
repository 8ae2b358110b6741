"""The study-file keys that say what is tested, and how."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from ramgt.stats.registry import DecidingTest
from ramgt.study.base import Settings
from ramgt.study.cuts import Edges

NO_TEST = "none"
CLINICAL = "clinical"


class MonteCarlo(Settings):
    draws: int = Field(10_000, ge=100, le=10_000_000)
    """Random draws of the pivotal quantity."""
    seed: int = Field(ge=0)
    """Seed of the draws."""


class DarklyPigmented(Settings):
    subjects: list[str] | None = None
    """Their ids."""
    mst_at_least: int | None = Field(None, ge=1, le=10)
    ita_at_most: float | None = None

    @model_validator(mode="after")
    def _is_one_rule(self) -> Self:
        if sum(rule is not None for _, rule in self) != 1:
            raise ValueError("give one of subjects, mst_at_least and ita_at_most")
        return self

    def describe(self) -> str:
        if self.mst_at_least is not None:
            return f"MST {self.mst_at_least} or more"
        if self.ita_at_most is not None:
            return f"ITA at most {self.ita_at_most:g}°".replace("-", "−")
        return "named in the study file"


def _have_two_ends(edges: list[float]) -> list[float]:
    if len(edges) < 2:
        raise ValueError("give the edges of the bands with both ends, as in [45, 55, 65, 75, 85]")
    return edges


class AnalysisSettings(Settings):
    margin: float | None = Field(None, gt=0)
    """Equivalence margin for Arms. Default: the standard's, else 3 for a saturation."""
    alpha: float | None = Field(None, ge=1e-4, lt=0.5)
    """One-sided; the interval is two-sided at 1 - 2 alpha. Default: the standard's, else 0.05."""
    standard: str | None = None
    """A shipped profile's name, or the path of your own, relative to the study file."""
    sensor: str | None = None
    """Sensor type, where the standard's margin depends on it."""
    darkly_pigmented: DarklyPigmented | None = None
    """Who counts as darkly pigmented, where the data have no column that says so."""
    population: Literal["desaturation", "clinical"] = "desaturation"
    """Use `clinical` where blood was drawn for patients' care, with no controlled desaturation."""
    bands: Annotated[Edges, AfterValidator(_have_two_ends)] | None = None
    """The edges of the bands of the reference. Default: tens across the range, for a saturation."""
    test: Literal[DecidingTest, "none"] = "generalized"  # type: ignore[valid-type]
    """The test that decides, or none for the standard's own endpoints alone. Fix it in advance."""
    ceiling: float | None = Field(None, gt=1e-30, lt=1e30)
    """For the robust test, an Arms that no subject can exceed. Default: set from the worst one."""
    estimation: Literal["reml", "ml"] = "reml"
    """How the model behind the Z-tests is fitted."""
    monte_carlo: MonteCarlo | None = None
    """Also run the generalized test by random draws, as a cross-check that never decides."""
    seed: int = Field(2019, ge=0)
    """Seed of the subject bootstrap."""

    @property
    def printed_test(self) -> str:
        """The one whose interval stands beside Arms, whether it decides or not."""
        return "generalized" if self.test == NO_TEST else str(self.test)
