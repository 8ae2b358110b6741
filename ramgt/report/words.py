"""The results in sentences, for page one and for the terminal."""

from collections import Counter
from collections.abc import Iterable

from ramgt import numbers
from ramgt.analysis.notation import Notation
from ramgt.analysis.results import Comparison, Endpoint, Override, Results
from ramgt.analysis.results.robustness import RobustOutcome
from ramgt.analysis.terms import CHECK_NAMES, SYNTHETIC, TEST_NAMES, Terms, each_comparison
from ramgt.report.claims.summary import claim_sentences, pulse_lines
from ramgt.report.further import further_lines
from ramgt.report.kinds.people import cohort_shares, disposition_sentence
from ramgt.report.kinds.summary import kind_sentences
from ramgt.report.kinds.tissue import tissue_lines
from ramgt.report.statements import (
    STATUS_WORDS,
    held_to_bound,
    judged_by,
    outcome_of,
    requirement,
    statements,
    unmet_lists,
)
from ramgt.text import one_line


def verdict_line(results: Results, comparison: Comparison) -> str:
    """'SpO2 against SaO2: equivalence shown (Arms 1.70%, 90% interval ..., p = ..., margin 3%)'.

    It names every endpoint that is not met. `finding_lines` has the numbers, and the concerns.
    """
    terms = Terms(results, results.comparisons.index(comparison))
    outcome = outcome_of(terms)
    test = (
        f"{terms.level} interval {terms.judged_span(terms.deciding.ci)}, "
        f"{terms.p_equals(terms.deciding.pvalue)}"
    )
    line = (
        f"{_heading(terms)} (Arms {terms.arms(comparison.arms)}{terms.under}, "
        f"{test if results.test_decides else 'no test decides'}, margin {terms.margin})"
    )
    if not (outcome.is_about_arms or comparison.is_comparator):
        line = ". ".join([line, *unmet_lists(outcome)])
    return one_line(line)


def finding_lines(results: Results, comparison: Comparison) -> list[str]:
    """What page one's banner says under its headline, to print under `verdict_line`."""
    terms = Terms(results, results.comparisons.index(comparison))
    found = [] if comparison.is_comparator else statements(terms, arms_is_told=True, advises=True)
    sentences = [*(finding.sentence for finding in found), *claim_sentences(terms)]
    return [f"  {one_line(sentence)}" for sentence in sentences]


def _heading(terms: Terms) -> str:
    headline = "Not judged" if terms.comparison.is_comparator else outcome_of(terms).headline
    return f"{terms.name}: {headline[0].lower()}{headline[1:]}"


def tipping_sentence(terms: Terms) -> str:
    is_met = outcome_of(terms).endpoints[0].status == "met"
    return tipping_words(terms, terms.comparison.robust, is_met)


def tipping_words(terms: Notation, robust: RobustOutcome | None, is_met: bool) -> str:
    """The tipping ceiling beside the worst subject seen; nothing for a study without pairs."""
    if robust is None:
        return ""
    tipping, worst = robust.tipping_ceiling, robust.worst_arms
    seen = terms.with_unit(numbers.beside(worst, [tipping] if tipping else [], terms.decimals))
    if tipping is None:
        return (
            "With no assumption about distributions, Arms cannot be shown to be below the margin: "
            f"there is no tipping ceiling. The largest Arms of any one subject was {seen}."
        )
    ceiling = terms.with_unit(numbers.beside(tipping, worst, terms.decimals))
    if not is_met:  # it must not read as a second chance
        return (
            f"The tipping ceiling is {ceiling}, and the largest Arms of any one subject was "
            f"{seen}. Neither changes the outcome."
        )
    return (
        "With no assumption about distributions, Arms is shown to be below the margin provided "
        f"that no subject's own Arms can exceed {ceiling} (the tipping ceiling). The largest seen "
        f"was {seen}."
    )


def checklist_outcome(comparison: Comparison) -> str:
    counts: Counter[str] = Counter(item.status for item in comparison.checklist)
    total = len(comparison.checklist)
    parts = [f"{counts['met']} of {total} {'criterion' if total == 1 else 'criteria'} met"]
    others = ("not met", "cannot be assessed")
    return ", ".join(parts + [f"{counts[status]} {status}" for status in others if counts[status]])


def override_sentence(override: Override) -> str:
    study, standard = map(numbers.plain_range, (override.study, override.standard))
    return f"The study sets {override.setting} to {study} in place of the standard's {standard}."


def describe(results: Results) -> str:
    """What `ramgt analyze` prints."""
    lines = [f"Study {results.study}" + (f" ({SYNTHETIC.lower()})" if results.synthetic else "")]
    lines += kind_sentences(results)
    if results.disposition:
        lines.append(f"People: {disposition_sentence(results)}.")
    for terms in each_comparison(results):
        lines += ["", *_describe_comparison(terms)]
    lines += further_lines(results)
    if standard := results.standard:
        source = " The profile is second-hand." if standard.provenance == "second-hand" else ""
        lines += ["", f"Standard: {standard.title}.{source}"]
        lines += map(override_sentence, standard.overrides)
    if results.data.assumptions:
        lines += ["", *(f"Assumed: {one.message}" for one in results.data.assumptions)]
    concerns = [c.message for terms in each_comparison(results) for c in outcome_of(terms).concerns]
    if warnings := [w.message for w in results.warnings if w.message not in concerns]:
        lines += ["", *(f"Warning: {message}" for message in warnings)]
    return "\n".join(map(one_line, lines))


def _describe_comparison(terms: Terms) -> list[str]:
    comparison, results = terms.comparison, terms.results
    limits = comparison.limits_of_agreement
    facts = [
        (
            "Analysed",
            f"{comparison.subjects:,} subjects, {comparison.pairs:,} pairs{terms.under}",
        ),
        *(
            (
                "Left out, in all" if terms.condition else "Left out",
                f"{numbers.count(count.pairs)}: {count.description}",
            )
            for count in results.data.comparisons[terms.index].fates
            if count.fate != "included" and count.pairs
        ),
        ("Bias", terms.with_unit(terms.value(comparison.bias))),
        ("Arms, pooled", terms.arms(comparison.arms)),
        ("rho, from the model", terms.arms(comparison.model.rho)),
        ("Limits of agreement", terms.span((limits.low, limits.high))),
        ("Margin", f"{terms.margin}, at one-sided alpha {numbers.plain(results.alpha)}"),
    ]
    for name, test in comparison.tests.items():
        p = numbers.p_equals(test.pvalue, results.alpha, digits=3)
        decides = " (decides)" if name == results.test and results.test_decides else ""
        facts.append(
            (TEST_NAMES[name], f"{p}, {terms.level} interval {terms.judged_span(test.ci)}{decides}")
        )
    if drawn := comparison.monte_carlo:
        error = numbers.fixed(drawn.standard_error, 5)
        facts.append(("By random draws", f"{terms.p_equals(drawn.pvalue)}, standard error {error}"))
    if robust := comparison.robust:
        tipping, worst = (
            "none" if value is None else terms.with_unit(terms.value(value))
            for value in (robust.tipping_ceiling, robust.worst_arms)
        )
        facts.append(("Tipping ceiling", f"{tipping}; the worst subject's own Arms is {worst}"))
    facts += [*tissue_lines(terms), *pulse_lines(terms)]
    if shares := cohort_shares(terms):
        facts.append(("Pairs by cohort", shares))
    if comparison.checklist:
        facts.append(("Checklist", checklist_outcome(comparison)))
    lines = [_heading(terms), *finding_lines(results, comparison)]
    lines += [f"  {name:<23}{value}" for name, value in facts]
    endpoints = outcome_of(terms).endpoints
    if (len(endpoints) > 1 or not results.test_decides) and not comparison.is_comparator:
        lines.append("  Endpoints")
        lines += [f"    {_describe_endpoint(terms, endpoint)}" for endpoint in endpoints]
    return lines


def _describe_endpoint(terms: Terms, endpoint: Endpoint) -> str:
    line = f"{STATUS_WORDS[endpoint.status]:<21}{endpoint.label}"
    if endpoint.status == "cannot_be_assessed":
        return line
    limit = held_to_bound(terms, endpoint, endpoint.limit)
    return f"{line}: {judged_by(endpoint)} {limit}, to be {requirement(endpoint)}"


def check_names(codes: Iterable[str]) -> str:
    return numbers.listed(CHECK_NAMES[code].lower() for code in codes)
