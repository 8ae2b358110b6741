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
    """Seed of the draws.

    NumPy may change the stream of these draws, which would then verify only with the NumPy that the
    manifest names.
    """


class DarklyPigmented(Settings):
    subjects: list[str] | None = None
    """The ids of the darkly pigmented subjects."""
    mst_at_least: int | None = Field(None, ge=1, le=10)
    """The lowest Monk Skin Tone that counts as dark."""
    ita_at_most: float | None = None
    """The highest ITA that counts as dark, in degrees."""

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
    """Equivalence margin for Arms. Default: the standard's, else 3 for a saturation.

    It sets the test of Arms. A standard's own endpoints keep the standard's margin and 95% limits,
    so a wider margin cannot pass them. A margin that is looser than the standard's is a choice,
    which is undone by using the standard's.
    """
    alpha: float | None = Field(None, ge=1e-4, lt=0.5)
    """The test's one-sided level. Default: the standard's, else 0.05.

    The interval is two-sided at 1 − 2 alpha. A level above the default is a choice, which is undone
    by using the default.
    """
    standard: str | None = None
    """A shipped profile's name, or the path of your own, relative to the study file.

    The shipped profiles are `fda-2013`, `fda-2025-draft`, `iso-2017` and `iso-2026`. All four are
    for pulse oximeters, and stop the run for a tissue oximeter.
    """
    sensor: str | None = None
    """Sensor type, where the standard's margin depends on it.

    Under `fda-2013`, `transmittance`, `wrap` and `clip` have a margin of 3, and `ear-clip` and
    `reflectance` have 3.5.
    """
    darkly_pigmented: DarklyPigmented | None = None
    """Who counts as darkly pigmented, where the data have no column that says so.

    Give one of its three keys. `fda-2013` names no scale, so it needs this key or `columns.dark`.
    """
    population: Literal["desaturation", "clinical"] = "desaturation"
    """Use `clinical` where blood was drawn for patients' care, with no controlled desaturation.

    A standard's endpoints are then judged over your `range`. Its design criteria and the concerns
    about thin bands do not apply. Page one gives the range that the references cover, and
    references that stop far short of `range` are still a concern. The label's page gives what
    section 10.3 of FDA's 2013 guidance asks.
    """
    bands: Annotated[Edges, AfterValidator(_have_two_ends)] | None = None
    """The edges of the bands of the reference. Default: tens across the range, for a saturation.

    A band includes its lower edge, and the last includes both. Bias, SD and Arms are pooled over a
    band's pairs, and its interval is the generalized one, whichever test decides. A tissue oximeter
    without a `range` has the tens across its references. A standard's design criteria keep their
    decades. Setting the edges is a choice, which is undone by using the usual ones.
    """
    test: Literal[DecidingTest, "none"] = "generalized"  # type: ignore[valid-type]
    """The test that decides, or none for the standard's own endpoints alone. Fix it in advance.

    `robust` needs the pairs. With `none`, a condition, pulse rate, trend or margin of your own is
    judged in the same way as the standard's Arms. The generalized test and the Z-tests are still
    printed, and `equivalent` in results.json is still the generalized test's answer, so read
    `outcome.status`.
    """
    ceiling: float | None = Field(None, gt=1e-30, lt=1e30)
    """For the robust test, an Arms that no subject can exceed. Default: set from the worst one.

    Set it above the margin, before the data are seen: a lower ceiling assumes what was to be shown,
    and the test then shows nothing. It must hold for the Arms that a subject shows over the study's
    pairs, chance included. If a subject exceeds it, that subject's Arms is used, with a concern.
    """
    estimation: Literal["reml", "ml"] = "reml"
    """How the model behind the Z-tests is fitted."""
    monte_carlo: MonteCarlo | None = None
    """Also run the generalized test by random draws, as a cross-check that never decides.

    It runs the paper's algorithm with Z integrated out. Its standard error is never less than 1 /
    draws, since draws that all miss a small tail show no spread.
    """
    seed: int = Field(2019, ge=0)
    """Seed of the subject bootstrap.

    The bootstrap is studentized, has 9,999 resamples, and runs for 5 to 2,000 subjects.
    """

    @property
    def printed_test(self) -> str:
        """The one whose interval stands beside Arms, whether it decides or not."""
        return "generalized" if self.test == NO_TEST else str(self.test)
