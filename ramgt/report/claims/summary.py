"""What page one, the conclusion and the terminal say of the claims, beside their endpoints."""

from collections.abc import Iterator

from ramgt import numbers
from ramgt.analysis.terms import Terms, comparisons_of, notation_of, pulse_rates_of, under
from ramgt.report.claims.comparisons import ratio_words
from ramgt.report.claims.scales import ratio_sentence


def claim_sentences(terms: Terms) -> list[str]:
    found = [ratio_sentence(terms), *_of_conditions(terms), *_of_comparator(terms)]
    return list(filter(None, found))


def _of_conditions(terms: Terms) -> Iterator[str]:
    others = [
        f"{view.arms(one.arms)} under “{one.condition}” (margin {view.margin})"
        for one in terms.comparison.conditions
        if one.pairs and not one.is_main
        for view in [notation_of(terms.results, one)]
    ]
    if others:
        yield f"Conditions are not pooled: Arms was {numbers.listed(others)}."


def _of_comparator(terms: Terms) -> Iterator[str]:
    compared = [(name, one) for name, one in comparisons_of(terms) if one.ratio_ci]
    ratios = [
        "{} (95% interval {})".format(*ratio_words(one)) + (f" under “{name}”" if name else "")
        for name, one in compared
    ]
    if ratios:
        yield (
            f"On the samples that both read, the ratio of Arms to that of the comparator, "
            f"{compared[0][1].device}, was {numbers.listed(ratios)}."
        )


def pulse_lines(terms: Terms) -> Iterator[tuple[str, str]]:
    """For the terminal: a name and its numbers."""
    for pulse in pulse_rates_of(terms):
        view = notation_of(terms.results, pulse)
        bias, arms = view.with_unit(view.value(pulse.bias)), view.arms(pulse.arms)
        name = under(pulse.device, pulse.condition)
        yield (
            "Pulse rate",
            f"{name}: {numbers.count(pulse.pairs, 'pair')}, bias {bias}, Arms {arms}",
        )
