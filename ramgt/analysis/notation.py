"""How one claim's numbers are printed: their precision and unit."""

from dataclasses import dataclass

from ramgt import numbers
from ramgt.analysis.results import Line


@dataclass(frozen=True)
class Notation:
    bound: float
    """The margin, as a number."""
    alpha: float
    size: float
    """Of the differences: their Arms."""
    unit: str
    """That of the differences."""
    reading_unit: str

    @staticmethod
    def of(
        margin: float | None, alpha: float, arms: float | None, unit: str, reading_unit: str
    ) -> "Notation":
        # Without a margin, the bound only sets how many decimals are printed.
        return Notation(margin or 5 * (arms or 1), alpha, arms or 0, unit, reading_unit)

    @property
    def is_log(self) -> bool:
        """Whether the differences are of logarithms."""
        return self.unit != self.reading_unit

    @property
    def decimals(self) -> int:
        """Three digits of the margin, or of the data where they are far smaller."""
        return numbers.decimals_for(min(self.bound, 5 * self.size))

    @property
    def level(self) -> str:
        return numbers.percent(1 - 2 * self.alpha)

    @property
    def margin(self) -> str:
        return self.with_unit(numbers.plain(self.bound))

    def with_unit(self, number: str) -> str:
        """For a difference, or anything made of differences."""
        return numbers.with_unit(number, self.unit)

    def reading(self, number: str) -> str:
        return numbers.with_unit(number, self.reading_unit)

    def axis(self, name: str) -> str:
        return f"{name} ({self.unit})" if self.unit else name

    def value(self, value: float | None) -> str:
        return numbers.fixed(value, self.decimals)

    def variance(self, value: float | None) -> str:
        return numbers.fixed(value, numbers.decimals_for(min(self.bound, self.size) ** 2, 4))

    def judged(self, value: float | None) -> str:
        """A value that a reader will hold against the margin."""
        return numbers.beside(value, self.bound, self.decimals)

    def arms(self, value: float | None) -> str:
        """The same with its unit."""
        return self.with_unit(self.judged(value))

    def ends(self, ends: tuple[float, float] | None) -> str:
        """Of a range, as they were written."""
        return numbers.plain_range(ends or ())

    def span(self, ends: tuple[float, float] | None) -> str:
        return numbers.interval(ends, self.decimals)

    def judged_span(self, ends: tuple[float, float | None] | None) -> str:
        return numbers.interval(ends, self.decimals, self.bound)

    def pvalue(self, value: float) -> str:
        return numbers.pvalue(value, self.alpha)

    def p_equals(self, value: float) -> str:
        return numbers.p_equals(value, self.alpha)

    def equation(self, line: Line, predictor: str) -> str:
        slope = numbers.fixed(abs(line.slope), min(8, numbers.decimals_for(line.slope, 4)))
        return (
            f"{self.value(line.intercept)} {'−' if line.slope < 0 else '+'} {slope} × {predictor}"
        )
