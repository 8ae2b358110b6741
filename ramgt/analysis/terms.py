"""The words and precision that figures, reports and the terminal share."""

from dataclasses import dataclass

from ramgt.analysis.notation import Notation
from ramgt.analysis.results import Comparison, Outcome, Results, Stratum
from ramgt.analysis.results.claims import Accuracy, AgainstComparator, PulseAccuracy
from ramgt.stats.registry import TESTS
from ramgt.study.bands import Bands
from ramgt.study.bands import band_label as band_label
from ramgt.study.measurands import measurand_called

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


def under(label: str, condition: str | None) -> str:
    return f"{label} ({condition})" if condition else label


@dataclass(frozen=True, init=False)
class Terms(Notation):
    """One comparison of a study, ready to be put into words."""

    results: Results
    index: int

    def __init__(self, results: Results, index: int) -> None:
        own = results.comparisons[index]
        margin = own.margin or results.margin
        super().__init__(margin, results.alpha, own.arms, results.unit, results.quantity.unit)
        vars(self).update(results=results, index=index)

    @property
    def comparison(self) -> Comparison:
        return self.results.comparisons[self.index]

    @property
    def deciding(self) -> Outcome:
        return self.comparison.tests[self.results.test]

    @property
    def device(self) -> str:
        """As it is printed."""
        return self.comparison.label or self.comparison.device

    @property
    def claimed_range(self) -> tuple[float, float] | None:
        return self.comparison.range or self.results.range

    @property
    def name(self) -> str:
        device, reference = self.device, self.comparison.reference
        device += " (the comparator)" if self.comparison.is_comparator else ""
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
    def range(self) -> str:
        """'70 to 100', or nothing where no range was applied to the pairs."""
        applied = self.claimed_range and self.results.data.files and self.comparison.reference
        return self.ends(self.claimed_range) if applied else ""

    @property
    def claimed_decades(self) -> list[Stratum]:
        """The bands that lie mostly in the study's range; all, without one."""
        claimed = bands_of(self).claimed(self.claimed_range)
        return [part for part in self.comparison.accuracy if part.label in claimed]

    @property
    def empty_decades(self) -> list[str]:
        return [part.label for part in self.claimed_decades if not part.pairs]

    def stem(self, name: str) -> str:
        """A file name that is unique among the study's comparisons."""
        return name if len(self.results.comparisons) == 1 else f"device-{self.index + 1}-{name}"

    def titled(self, title: str, is_of_all: bool = False) -> str:
        """With the device if there are several, and the main condition unless it is of all."""
        device = self.device if len(self.results.comparisons) > 1 else ""
        about = ", ".join(filter(None, [device, "" if is_of_all else self.condition]))
        return f"{title}: {about}" if about else title


def bands_of(terms: Terms) -> Bands:
    edges, quantity = terms.comparison.bands, terms.results.quantity
    return Bands(
        measurand_called(quantity.name, quantity.unit).bands if edges is None else (*edges,)
    )


def notation_of(results: Results, claim: Accuracy) -> Notation:
    """For a condition or a pulse rate, which has a margin of its own."""
    units = (results.unit, results.quantity.unit)
    units = (claim.unit, claim.unit) if isinstance(claim, PulseAccuracy) else units
    return Notation.of(claim.margin, results.alpha, claim.arms, *units)


def pulse_rates_of(terms: Terms) -> list[PulseAccuracy]:
    return [pulse for pulse in terms.results.pulse_rate if terms.index in pulse.comparisons]


def comparisons_of(terms: Terms) -> list[tuple[str, AgainstComparator]]:
    """With the comparator: one for each condition, or one alone."""
    comparison = terms.comparison
    found = [(one.condition, one.comparator) for one in comparison.conditions]
    return [(name, own) for name, own in found or [("", comparison.comparator)] if own]


def each_comparison(results: Results) -> list[Terms]:
    return [Terms(results, index) for index in range(len(results.comparisons))]


def under_test(results: Results) -> list[Terms]:
    """Without the comparator, whose own accuracy is no claim of the study."""
    return [terms for terms in each_comparison(results) if not terms.comparison.is_comparator]
