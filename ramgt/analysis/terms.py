"""The words and precision that figures, reports and the terminal share."""

import math
from dataclasses import dataclass

from ramgt import numbers
from ramgt.analysis.decades import decades_in
from ramgt.analysis.results import Comparison, Line, Outcome, Results, Stratum
from ramgt.stats.registry import TESTS
from ramgt.study.standards import Band

TEST_NAMES = {name: test.label for name, test in TESTS.items()}
CHECK_NAMES = {
    "unequal_scatter": "Unequal scatter",
    "skewed_biases": "Skewed subject biases",
    "trend": "Trend with the reference",
    "serial_correlation": "Serial correlation",
    "bootstrap": "Subject bootstrap",
    "leave_one_out": "Leaving one subject out",
    "exclusions_restored": "Exclusions put back",
}
SYNTHETIC = "Synthetic data"


def verdict(equivalent: bool) -> str:
    return "equivalence shown" if equivalent else "equivalence not shown"


def band_label(band: Band) -> str:
    low = ("" if band.include_low else ">") + numbers.plain(band.low)
    return f"{low} to {'' if band.include_high else '<'}{numbers.plain(band.high)}"


@dataclass(frozen=True)
class Terms:
    """One comparison of a study, ready to be put into words."""

    results: Results
    index: int

    @property
    def comparison(self) -> Comparison:
        return self.results.comparisons[self.index]

    @property
    def deciding(self) -> Outcome:
        return self.comparison.tests[self.results.test]

    @property
    def name(self) -> str:
        device, reference = self.comparison.device, self.comparison.reference
        device += " (the comparator)" * self.comparison.is_comparator
        return f"{device} against {reference}" if reference else device

    @property
    def condition(self) -> str:
        """The one that the comparison's own numbers are about, in a study with conditions."""
        return next((one.condition for one in self.comparison.conditions if one.is_main), "")

    @property
    def under(self) -> str:
        """' under “still”', to follow a number of the main condition; else nothing."""
        return f" under “{self.condition}”" if self.condition else ""

    @property
    def decimals(self) -> int:
        """Three digits of the margin, or of the data where they are far smaller."""
        scale = min(self.results.margin, 5 * self.comparison.arms)
        return numbers.decimals_for(scale)

    @property
    def level(self) -> str:
        return numbers.percent(self.results.confidence_level)

    @property
    def margin(self) -> str:
        return self.with_unit(numbers.plain(self.results.margin))

    @property
    def range(self) -> str:
        """'70 to 100', or nothing where no range was applied to the pairs."""
        applied = self.results.range and self.results.data.files and self.comparison.reference
        return " to ".join(map(numbers.plain, self.results.range or ())) if applied else ""

    @property
    def claimed_decades(self) -> list[Stratum]:
        """The decades of a saturation that lie mostly in the study's range; all, without one."""
        claimed = decades_in(*(self.results.range or (-math.inf, math.inf)))
        return [part for part in self.comparison.accuracy if part.label in claimed]

    @property
    def empty_decades(self) -> list[str]:
        return [part.label for part in self.claimed_decades if not part.pairs]

    def stem(self, name: str) -> str:
        """A file name that is unique among the study's comparisons."""
        return name if len(self.results.comparisons) == 1 else f"device-{self.index + 1}-{name}"

    def titled(self, title: str, is_of_all: bool = False) -> str:
        """With the device if there are several, and the main condition unless it is of all."""
        device = self.comparison.device if len(self.results.comparisons) > 1 else ""
        about = ", ".join(filter(None, [device, "" if is_of_all else self.condition]))
        return f"{title}: {about}" if about else title

    def with_unit(self, number: str) -> str:
        """For a difference, or anything made of differences."""
        return numbers.with_unit(number, self.results.unit)

    def reading(self, number: str) -> str:
        return numbers.with_unit(number, self.results.quantity.unit)

    def axis(self, name: str) -> str:
        unit = self.results.unit
        return f"{name} ({unit})" if unit else name

    def value(self, value: float | None) -> str:
        return numbers.fixed(value, self.decimals)

    def variance(self, value: float | None) -> str:
        scale = min(self.results.margin, self.comparison.arms) ** 2
        return numbers.fixed(value, numbers.decimals_for(scale, 4))

    def judged(self, value: float | None) -> str:
        """A value that a reader will hold against the margin."""
        return numbers.beside(value, self.results.margin, self.decimals)

    def span(self, ends: tuple[float, float] | None) -> str:
        return numbers.interval(ends, self.decimals)

    def judged_span(self, ends: tuple[float, float | None] | None) -> str:
        return numbers.interval(ends, self.decimals, self.results.margin)

    def pvalue(self, value: float) -> str:
        return numbers.pvalue(value, self.results.alpha)

    def p_equals(self, value: float) -> str:
        return numbers.p_equals(value, self.results.alpha)

    def equation(self, line: Line, predictor: str) -> str:
        slope = numbers.fixed(abs(line.slope), min(8, numbers.decimals_for(line.slope, 4)))
        return (
            f"{self.value(line.intercept)} {'−' if line.slope < 0 else '+'} {slope} × {predictor}"
        )


def each_comparison(results: Results) -> list[Terms]:
    return [Terms(results, index) for index in range(len(results.comparisons))]


def under_test(results: Results) -> list[Terms]:
    """Without the comparator, whose own accuracy is no claim of the study."""
    return [terms for terms in each_comparison(results) if not terms.comparison.is_comparator]
