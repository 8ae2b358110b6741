"""One simulated situation, fully resolved, and what simulating it gives."""

import math
from typing import Literal

from ramgt.documents import Document
from ramgt.stats import registry

Test = registry.TestName
TESTS: tuple[Test, ...] = tuple(n for n, test in registry.TESTS.items() if test.needs == "summary")
"""The tests that are simulated, and planned for, unless others are asked for."""
TEST_NAMES: dict[Test, str] = {name: test.short_label for name, test in registry.TESTS.items()}
Departure = Literal[
    "none",
    "saturation_trend",
    "t_errors",
    "unequal_scatter",
    "skewed_biases",
    "serial_correlation",
    "heavy_tailed_biases",
    "shifted_minority",
    "lifelike_usual",
    "lifelike_plateaus",
    "lifelike_slopes",
    "lifelike_usual_own_sd",
    "lifelike_plateaus_own_sd",
]
Metric = Literal["type1", "power", "coverage", "width"]


class Truth(Document):
    """The population that subjects are drawn from. No departure changes its rho."""

    mu: float
    sd_between: float
    sd_within: float
    departure: Departure = "none"
    strength: float | None = None

    @property
    def rho(self) -> float:
        return math.hypot(self.mu, self.sd_between, self.sd_within)


class Scenario(Document):
    """Everything that a job's numbers depend on."""

    design: tuple[tuple[int, int], ...]
    """Each distinct number of pairs, ascending, with the number of subjects who have it."""
    truth: Truth
    margin: float
    alphas: tuple[float, ...]
    confidence_level: float | None
    """None leaves out coverage and width, which cost most."""
    tests: tuple[Test, ...]
    runs: int
    seed: int
    ceiling: float | None = None
    """The robust test's. None leaves it to that test's rule."""

    @property
    def needs_pairs(self) -> bool:
        return any(registry.TESTS[test].needs == "pairs" for test in self.tests)

    @property
    def subjects(self) -> int:
        return sum(members for _, members in self.design)

    @property
    def pairs_label(self) -> str:
        fewest, most = self.design[0][0], self.design[-1][0]
        return str(fewest) if fewest == most else f"{fewest}–{most}"

    @property
    def is_null(self) -> bool:
        """Whether a rejection is an error. Parameters typed to five digits count as the margin."""
        return self.truth.rho >= self.margin * (1 - 1e-4)


class Measure(Document):
    test: Test
    metric: Metric
    alpha: float | None
    """None for coverage and width."""
    value: float | None
    """None for the width of intervals of which some were unbounded."""
    standard_error: float | None


class Outcome(Document):
    scenario: Scenario
    measures: list[Measure]
    degenerate_share: float | None
    """Of the runs in which the generalized test stood in for r*."""

    def find(self, test: Test, metric: Metric, alpha: float | None = None) -> Measure | None:
        wanted = (test, metric, alpha)
        return next((m for m in self.measures if (m.test, m.metric, m.alpha) == wanted), None)
