"""Puts one question to any test of the registry, about one study or a batch of simulated ones."""

from dataclasses import dataclass
from importlib import import_module
from typing import NamedTuple, Protocol, cast

from ramgt.stats.batch import Batch, Floats
from ramgt.stats.interval import Interval
from ramgt.stats.model import FitMethod
from ramgt.stats.registry import find_test
from ramgt.stats.summary import Summary


class TestResult(Protocol):
    """What every test gives for one study. It may also have `cautions`, sentences to print."""

    @property
    def pvalue(self) -> float: ...

    def confidence_interval(self, confidence_level: float = ...) -> Interval: ...


class Answers(NamedTuple):
    """What every test gives for a batch."""

    pvalues: Floats
    limits: Floats
    """Lower and upper limits for rho: (2, studies), or (0, studies) without a confidence level."""
    stand_ins: int = 0
    """The number of studies for which another test had to answer."""


@dataclass(frozen=True)
class Question:
    """Is rho below the margin? Each test reads the settings that concern it."""

    margin: float
    alphas: tuple[float, ...]
    """The levels at which the p-values will be judged."""
    confidence_level: float | None = None
    """Of a batch's intervals. None leaves them out."""
    estimation: FitMethod = "reml"
    ceiling: float | None = None

    @property
    def upper_tails(self) -> list[float]:
        """The p-values that the lower and the upper limit would have as margins."""
        level = self.confidence_level
        return [] if level is None else [(1 + level) / 2, (1 - level) / 2]

    def answer_study(self, test: str, summary: Summary) -> TestResult:
        runner = _runner(test, has_pairs=summary.sums_of_squares is not None)
        return runner.answer_study(test, summary, self)

    def answer(self, test: str, batch: Batch) -> Answers:
        runner = _runner(test, has_pairs=batch.mean_squares is not None)
        return runner.answer_batch(test, batch, self)


class Runner(Protocol):
    """What a test's module offers. It gets the test's name, since one module may run several."""

    def answer_study(self, test: str, summary: Summary, question: Question) -> TestResult: ...

    def answer_batch(self, test: str, batch: Batch, question: Question) -> Answers: ...


def _runner(test: str, has_pairs: bool) -> Runner:
    row = find_test(test)
    if row.needs == "pairs" and not has_pairs:
        raise ValueError(f"the {row.word} test needs the pairs, not only their summary")
    return cast(Runner, import_module(f"ramgt.stats.{row.module}"))
