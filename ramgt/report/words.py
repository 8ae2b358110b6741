"""The results in sentences, for page one and for the terminal."""

from collections import Counter
from collections.abc import Iterable

from ramgt import numbers
from ramgt.analysis.results import Comparison, Override, Results
from ramgt.analysis.terms import CHECK_NAMES, SYNTHETIC, TEST_NAMES, Terms, each_comparison, verdict


def verdict_line(results: Results, comparison: Comparison) -> str:
    """'SpO2 against SaO2: equivalence shown (Arms 1.70%, 90% interval ..., p = ..., margin 3%)'."""
    terms = Terms(results, results.comparisons.index(comparison))
    return (
        f"{terms.name}: {verdict(comparison.equivalent)} "
        f"(Arms {terms.with_unit(terms.judged(comparison.arms))}, "
        f"{terms.level} interval {terms.judged_span(terms.deciding.ci)}, "
        f"{terms.p_equals(terms.deciding.pvalue)}, margin {terms.margin})"
    )


def checklist_outcome(comparison: Comparison) -> str:
    counts: Counter[str] = Counter(item.status for item in comparison.checklist)
    total = len(comparison.checklist)
    parts = [f"{counts['met']} of {total} {'criterion' if total == 1 else 'criteria'} met"]
    others = ("not met", "cannot be assessed")
    return ", ".join(parts + [f"{counts[status]} {status}" for status in others if counts[status]])


def override_sentence(override: Override) -> str:
    study, standard = (
        " to ".join(map(numbers.plain, v)) for v in (override.study, override.standard)
    )
    return (
        f"The study file sets {override.setting} to {study} in place of the standard's {standard}."
    )


def describe(results: Results) -> str:
    """What `ramgt analyze` prints."""
    lines = [f"Study {results.study}" + (f" ({SYNTHETIC.lower()})" if results.synthetic else "")]
    for terms in each_comparison(results):
        lines += ["", *_describe_comparison(terms)]
    if standard := results.standard:
        source = " The profile is second-hand." if standard.provenance == "second-hand" else ""
        lines += ["", f"Standard: {standard.title}.{source}"]
        lines += map(override_sentence, standard.overrides)
    if results.warnings:
        lines += ["", *(f"Warning: {warning.message}" for warning in results.warnings)]
    # A subject id must not be able to steer the terminal.
    return "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines)


def _describe_comparison(terms: Terms) -> list[str]:
    comparison, results = terms.comparison, terms.results
    limits = comparison.limits_of_agreement
    facts = [
        (
            "Analysed",
            f"{comparison.subjects:,} subjects, {comparison.pairs:,} pairs",
        ),
        *(
            ("Left out", f"{numbers.count(count.pairs)}: {count.description}")
            for count in results.data.comparisons[terms.index].fates
            if count.fate != "included" and count.pairs
        ),
        ("Bias", terms.with_unit(terms.value(comparison.bias))),
        ("Arms, pooled", terms.with_unit(terms.judged(comparison.arms))),
        ("rho, from the model", terms.with_unit(terms.judged(comparison.model.rho))),
        ("Limits of agreement", terms.span((limits.low, limits.high))),
        ("Margin", f"{terms.margin}, at one-sided alpha {numbers.plain(results.alpha)}"),
    ]
    for name, test in comparison.tests.items():
        p = numbers.p_equals(test.pvalue, results.alpha, digits=3)
        decides = " (decides)" if name == results.test else ""
        facts.append(
            (TEST_NAMES[name], f"{p}, {terms.level} interval {terms.judged_span(test.ci)}{decides}")
        )
    if drawn := comparison.monte_carlo:
        error = numbers.fixed(drawn.standard_error, 5)
        facts.append(("By random draws", f"{terms.p_equals(drawn.pvalue)}, standard error {error}"))
    if comparison.checklist:
        facts.append(("Checklist", checklist_outcome(comparison)))
    heading = f"{terms.name}: {verdict(comparison.equivalent)}"
    return [heading, *(f"  {name:<23}{value}" for name, value in facts)]


def check_names(codes: Iterable[str]) -> str:
    return numbers.listed(CHECK_NAMES[code].lower() for code in codes)
