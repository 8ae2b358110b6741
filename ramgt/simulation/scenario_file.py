"""A scenario file: what to simulate, as a user writes it."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar, cast

from pydantic import BeforeValidator, Field, model_validator

from ramgt.errors import InputError
from ramgt.resources import resource
from ramgt.simulation import lifelike, paper
from ramgt.simulation.scenario import TEST_NAMES, TESTS, Departure, Scenario, Test, Truth
from ramgt.study.base import Settings
from ramgt.study.validation import suggestion, validate
from ramgt.study.yaml_file import YamlFile, read_yaml

MOST_SCENARIOS = 2_000
MOST_PAIRS_DRAWN = 1_000_000
MOST_SUBJECTS_DRAWN = 20_000
# For each departure: its usual strength, and the open interval that the strength must lie in.
STRENGTHS: dict[Departure, tuple[float, float, float]] = {
    "saturation_trend": (3, 0, 100),
    "t_errors": (5, 2, 1000),
    "unequal_scatter": (0.4, 0, 3),
    "skewed_biases": (2, 0, 10),
    "serial_correlation": (0.7, -1, 1),
    "heavy_tailed_biases": (5, 2, 1000),
    "shifted_minority": (2, 0, 100),
    **{cast(Departure, name): (mix.growth, -1, 10) for name, mix in lifelike.MIXES.items()},
}

_Value = TypeVar("_Value")
_OneOrMore = Annotated[
    list[_Value],
    BeforeValidator(lambda value: value if isinstance(value, list) else [value]),
    Field(min_length=1),
]
_Count = Annotated[int, Field(ge=1, le=1_000_000)]
_Size = Annotated[float, Field(ge=1e-30, le=1e30)]
_Sd = Annotated[float, Field(ge=0, le=1e30)]
_Share = Annotated[float, Field(ge=0, le=1)]


class Entry(Settings):
    """A scenario, or a grid of them: a list gives one scenario for each of its values."""

    name: str | None = None
    """A label for the scenario."""
    subjects: _OneOrMore[Annotated[int, Field(ge=2, le=1_000_000)]] | None = None
    """The number of subjects."""
    pairs: _OneOrMore[_Count] | None = None
    """Pairs a subject."""
    counts: Annotated[list[_Count], Field(min_length=1)] | None = None
    """In place of `pairs`: each subject's pairs, repeated in turn if there are more `subjects`."""
    mu: _OneOrMore[Annotated[float, Field(ge=-1e30, le=1e30)]] | None = None
    """The true mean bias."""
    sd_between: _OneOrMore[_Sd] | None = None
    """The true SD of the subjects' biases."""
    sd_within: _OneOrMore[_Sd] | None = None
    """The true SD within a subject."""
    rho: _OneOrMore[_Size] | None = None
    """The true Arms. With the two shares, it stands in place of mu and the SDs."""
    variance_share: _OneOrMore[_Share] | None = None
    """The share of rho squared that is variance."""
    within_share: _OneOrMore[_Share] | None = None
    """The share of the variance that is within subjects."""
    margin: _OneOrMore[_Size] = [3]
    """The margin for Arms."""
    departure: _OneOrMore[Departure] = ["none"]
    """How the data depart from the normal model. No departure changes mu or rho.

    The lifelike ones take `rho` and `pairs: 24`, and set mu and the SDs themselves.
    """
    strength: _OneOrMore[float] | None = None
    """The size of the departure. Its meaning and its default depend on `departure`.

    - `saturation_trend` (3): the factor by which subject bias and error grow from a subject's first
      pair to the last.
    - `t_errors` (5) and `heavy_tailed_biases` (5): the degrees of freedom of Student's t.
    - `unequal_scatter` (0.4): sigma of the log-normal SD that each subject has.
    - `skewed_biases` (2): the skewness of gamma-distributed biases, where 2 is exponential.
    - `serial_correlation` (0.7): the correlation of a subject's successive errors.
    - `shifted_minority` (2): the shift in the bias of a fifth of the subjects, in SDs of the
      others' biases. They also have 1.5 times the scatter.
    - The lifelike ones (0.8 for usual, 1.5 for plateaus, 1 for slopes): the share by which the
      error grows from a saturation of 100 to 70.
    """

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.pairs is None) == (self.counts is None):
            raise ValueError("give either `pairs` (with `subjects`) or `counts`")
        if self.subjects is None and len(self.counts or []) < 2:
            raise ValueError("give `subjects`, at least 2")
        direct = [self.mu, self.sd_between, self.sd_within]
        by_shares = [self.rho, self.variance_share, self.within_share]
        if set(self.departure) & lifelike.MIXES.keys():
            self._check_lifelike(direct + by_shares[1:])
        elif not (all(direct) and not any(by_shares)) and not (all(by_shares) and not any(direct)):
            raise ValueError(
                "give either mu, sd_between and sd_within, or rho, variance_share and within_share"
            )
        if math.prod(len(values) for values in self._axes()) > MOST_SCENARIOS:
            raise ValueError(f"the lists make more than {MOST_SCENARIOS:,} scenarios; shorten them")
        for design, truth, margin in self.expand():
            if math.hypot(truth.sd_between, truth.sd_within) < 1e-8 * max(truth.rho, margin):
                raise ValueError("the differences would have no variance; give them some")
            if 0 < truth.sd_within < 1e-8 * truth.rho:
                raise ValueError("sd_within is too small beside rho to matter; write 0")
            if truth.departure != "none" and sum(m * n for m, n in design) > MOST_PAIRS_DRAWN:
                raise ValueError(f"a departure takes at most {MOST_PAIRS_DRAWN:,} pairs a study")
        return self

    def _check_lifelike(self, shares: list[Any]) -> None:
        if set(self.departure) - lifelike.MIXES.keys():
            raise ValueError("give the lifelike departures an entry of their own")
        if any(shares) or not self.rho or self.pairs != [lifelike.PAIRS]:
            raise ValueError(
                f"a lifelike departure sets the rest itself; give rho and `pairs: {lifelike.PAIRS}`"
            )
        if not all(0.75 <= rho <= 10 for rho in self.rho):
            raise ValueError("a lifelike oximeter has a rho from 0.75 to 10")

    def _axes(self) -> list[list[Any]]:
        return [
            list(self.subjects or [len(self.counts or [])]),
            [[pairs] for pairs in self.pairs] if self.pairs else [self.counts],
            *(list(values or [None]) for values in (self.departure, self.strength, self.margin)),
            *filter(None, (self.mu, self.sd_between, self.sd_within)),
            *filter(None, (self.rho, self.variance_share, self.within_share)),
        ]

    def expand(self) -> Iterator[tuple[tuple[tuple[int, int], ...], Truth, float]]:
        """The design, truth and margin of each scenario."""
        for subjects, counts, departure, strength, margin, *law in itertools.product(*self._axes()):
            members: Counter[int] = Counter()
            for place, count in enumerate(counts[:subjects]):
                members[count] += len(range(place, subjects, len(counts)))
            if departure in lifelike.MIXES:
                mix = lifelike.mix_called(departure, _strength(departure, strength))
                law = list(lifelike.true_law(mix, law[0]))
            elif self.rho:
                rho, variance, within = law
                shares = 1 - variance, variance * (1 - within), variance * within
                law = [rho * math.sqrt(share) for share in shares]
            truth = Truth(
                mu=law[0],
                sd_between=law[1],
                sd_within=law[2],
                departure=departure,
                strength=_strength(departure, strength),
            )
            yield tuple(sorted(members.items())), truth, float(margin)


def _strength(departure: Departure, given: float | None) -> float | None:
    if departure == "none":
        if given is not None:
            raise ValueError("`strength` needs a `departure` other than none")
        return None
    usual, low, high = STRENGTHS[departure]
    if given is not None and not low < given < high:
        raise ValueError(f"the strength of {departure} must lie between {low} and {high}")
    return usual if given is None else given


class ScenarioFile(Settings):
    title: str | None = None
    """The heading of the PDF. Default: the file's name."""
    runs: int = Field(10_000, ge=10, le=10_000_000)
    """The number of studies that are simulated for each scenario."""
    seed: int = Field(1, ge=0, lt=2**63)
    """The seed of the simulation.

    A scenario's studies depend on the seed, the design and the truth alone, so the results are the
    same on any number of cores.
    """
    alpha: _OneOrMore[Annotated[float, Field(ge=1e-4, lt=0.5)]] = [0.05]
    """The one-sided level of the tests, or a list of levels."""
    confidence_level: float = Field(0.90, gt=0, le=0.9998)
    """The two-sided level of the intervals."""
    intervals: bool = True
    """Whether to measure coverage and width, which cost most."""
    tests: _OneOrMore[Test] = list(TESTS)
    """The tests that are run on each study.

    They use the code that analyses a single study, with three shortcuts that the test suite holds
    to it. At levels of 0.005 and above, the generalized test's quadrature is coarser. The lattice
    of r* is built only for small or very unbalanced designs, or where plain r* does not exist. Both
    err by at most about 5e-5 in p, and 0.03% of a limit.

    Beyond 200 subjects, the robust test's weighted average is taken to follow the gamma
    distribution with its first three moments, which errs by up to about 0.01 in a p below 0.1, and
    0.2% of a limit. It is simulated for at most 20,000 subjects.
    """
    ceiling: _Size | None = None
    """For the robust test: an Arms that no subject can exceed."""
    scenarios: list[Entry] = []
    """What to simulate. In an entry, a list gives one scenario for each of its values."""
    reproduce: Literal["paper"] | None = None
    """In place of `scenarios`: those of the published tables, compared cell by cell."""

    @model_validator(mode="after")
    def _says_what_to_run(self) -> Self:
        fixed = {"scenarios", "alpha", "confidence_level", "intervals", "tests", "ceiling"}
        if self.reproduce and (clashes := sorted(fixed & self.model_fields_set)):
            raise ValueError(
                f"`reproduce` sets {', '.join(clashes)} itself; remove one or the other"
            )
        if not self.reproduce and not self.scenarios:
            raise ValueError("there is nothing to simulate; add a list under `scenarios`")
        if self.ceiling and "robust" not in self.tests:
            raise ValueError("`ceiling` is for the robust test; add `robust` to `tests`")
        return self


@dataclass(frozen=True)
class Simulation:
    name: str
    title: str
    scenarios: list[tuple[str, Scenario]]
    """Each with the name of its entry, or an empty one."""
    is_reproduction: bool = False


def shipped_scenarios() -> dict[str, Path]:
    return {path.stem: path for path in sorted(resource("config", "scenarios").glob("*.yaml"))}


def find_scenario_file(source: str) -> Path:
    """A path, or the name of a shipped file."""
    shipped = shipped_scenarios()
    if Path(source).is_file():
        return Path(source)
    if source in shipped:
        return shipped[source]
    raise InputError(
        f"There is no scenario file {source!r}.{suggestion(source, shipped)} "
        f"Give a YAML file, or one of the shipped names: {', '.join(shipped)}."
    )


def load_simulation(source: str, runs: object = None, seed: object = None) -> Simulation:
    """`runs` and `seed` override the file's. Raises InputError."""
    path = find_scenario_file(source)
    settings = validate(ScenarioFile, read_yaml(path))
    overrides = {key: value for key, value in (("runs", runs), ("seed", seed)) if value is not None}
    checked = validate(ScenarioFile, YamlFile("The options", {"reproduce": "paper", **overrides}))
    settings = settings.model_copy(update={key: getattr(checked, key) for key in overrides})
    title = settings.title or path.stem
    if settings.reproduce:
        published = paper.scenarios(settings.runs, settings.seed)
        return Simulation(path.stem, title, [("", s) for s in published], is_reproduction=True)
    shared: dict[str, Any] = {
        "alphas": tuple(dict.fromkeys(settings.alpha)),
        "confidence_level": settings.confidence_level if settings.intervals else None,
        "tests": tuple(test for test in TEST_NAMES if test in settings.tests),
        "runs": settings.runs,
        "seed": settings.seed,
        "ceiling": settings.ceiling,
    }
    scenarios = [
        (entry.name or "", Scenario(design=design, truth=truth, margin=margin, **shared))
        for entry in settings.scenarios
        for design, truth, margin in entry.expand()
    ]
    if len(scenarios) > MOST_SCENARIOS:
        raise InputError(f"{path} makes more than {MOST_SCENARIOS:,} scenarios. Split it in two.")
    if any(s.needs_pairs and s.subjects > MOST_SUBJECTS_DRAWN for _, s in scenarios):
        raise InputError(
            f"{path}: a test that needs the pairs is simulated with at most "
            f"{MOST_SUBJECTS_DRAWN:,} subjects. Lower `subjects`, or take it out of `tests`."
        )
    return Simulation(path.stem, title, scenarios)
