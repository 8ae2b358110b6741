"""The tables behind the verdict: tests, estimates, checks, sensitivity and checklist."""

import math

from ramgt import numbers
from ramgt.analysis import thresholds
from ramgt.analysis.results import ModelCheck, Outcome, Rerun
from ramgt.analysis.terms import CHECK_NAMES, TEST_NAMES, Terms
from ramgt.report.statements import observed
from ramgt.report.table import Table
from ramgt.report.tables.building import Row, comparison_table, shown
from ramgt.stats.registry import TESTS

_CHECK_STATISTICS = {
    "unequal_scatter": ("F", 2),
    "skewed_biases": ("skewness", 2),
    "trend": ("model slope", 3),
    "serial_correlation": ("lag-1 r", 2),
}


def tests(terms: Terms) -> Table:
    results, found = terms.results, terms.comparison

    def limit(end: float | None) -> str:
        return "no limit" if end is None else numbers.precise(end, terms.bound, terms.decimals + 4)

    def row(name: str, role: str, test: Outcome) -> Row:
        is_judged = role != "never decides"
        return {
            "Test": name,
            "Role": role,
            "p-value": numbers.pvalue(test.pvalue, results.alpha, digits=6),
            terms.axis(f"{terms.level} interval for ρ"): " to ".join(map(limit, test.ci)),
            "Equivalence": shown(test.equivalent) if is_judged else "not judged",
        }

    roles = {name: "never decides" for name, test in TESTS.items() if not test.may_decide}
    roles[results.test] = "decides" if results.test_decides else "as support"
    names = sorted(found.tests, key=lambda name: name != results.test)
    rows = [row(TEST_NAMES[n], roles.get(n, "for comparison"), found.tests[n]) for n in names]
    note = "Extra digits are given so that the calculation can be checked."
    if robust := found.robust:
        if "robust" not in names:
            rows.append(row("Robust test", "for comparison", robust))
        source = "by rule" if robust.stated_ceiling is None else "as stated"
        if robust.stated_ceiling not in (None, robust.ceiling):
            source = "raised to the worst subject's"
        ceiling = terms.with_unit(terms.value(robust.ceiling))
        note += f" The robust test's ceiling on a subject's own Arms is {ceiling}, {source}."
    if drawn := found.monte_carlo:
        rows.append(row("Generalized test by random draws", "cross-check", drawn))
        note += (
            f" Random draws: {drawn.draws:,}, with seed {drawn.seed}; the standard error of "
            f"their p-value is {numbers.fixed(drawn.standard_error, 6)}."
        )
    caption = "Every test of Arms, with further digits"
    return comparison_table(
        terms, "tests", caption, rows, align="llrrr", note=note, strong_rows={0}
    )


def estimates(terms: Terms) -> Table:
    found, model = terms.comparison, terms.comparison.model

    def row(name: str, bias: float, arms: float, is_split: bool) -> Row:
        return {
            "Estimate": name,
            terms.axis("Bias, μ"): terms.value(bias),
            "Variance between subjects": terms.variance(model.var_between if is_split else None),
            "Variance within subjects": terms.variance(model.var_within if is_split else None),
            terms.axis("Arms, ρ"): terms.judged(arms),
        }

    rows = [
        row("Pooled over pairs", found.bias, found.arms, False),
        row(f"Model ({terms.results.estimation.upper()})", model.mu, model.rho, model.is_split),
    ]
    note = ""
    if not model.is_split:
        total = terms.variance(model.var_between)
        note = f"With no scatter within subjects the variance, {total}, cannot be split."
    caption = "Pooled Arms beside the model's estimate of ρ"
    return comparison_table(terms, "estimates", caption, rows, note=note)


def checks(terms: Terms) -> Table:
    def row(check: ModelCheck) -> Row:
        name, decimals = _CHECK_STATISTICS[check.code]
        pvalue = check.pvalue if check.clustered_pvalue is None else check.clustered_pvalue
        value = numbers.fixed(check.statistic, decimals)
        return {
            "Check": CHECK_NAMES[check.code],
            "Statistic": value if check.statistic is None else f"{name} {value}",
            "p-value": numbers.pvalue(pvalue, thresholds.CHECK_LEVEL),
            "Finding": check.finding,
        }

    found = terms.comparison.robustness.checks
    raised = {index for index, check in enumerate(found) if check.raised}
    note = "With few subjects a check can miss a real departure."
    return comparison_table(
        terms,
        "model-checks",
        "Checks of the model",
        [row(check) for check in found],
        align="lrrl",
        note=f"Findings are in bold. {note}" if raised else note,
        strong_rows=raised,
    )


def sensitivity(terms: Terms) -> Table | None:
    found, robustness = terms.comparison, terms.comparison.robustness
    interval = f"{terms.level} interval"

    def row(label: str, pairs: int, arms: float, test: Outcome) -> Row:
        return {
            "Analysis": label,
            "Pairs": numbers.count(pairs),
            terms.axis("Arms"): terms.judged(arms),
            interval: terms.judged_span(test.ci),
            "p-value": terms.pvalue(test.pvalue),
            "Equivalence": shown(test.equivalent),
        }

    reruns: list[tuple[str, Rerun]] = []
    if restored := robustness.exclusions_restored:
        reruns.append((restored.label, restored))
    # A failure is never set beside the subject whose removal would turn it into a pass.
    if found.equivalent and terms.results.test_decides and robustness.leave_one_out:
        worst = max(robustness.leave_one_out, key=lambda r: r.outcome.ci[1] or math.inf)
        reruns.append((f"Without subject {worst.label} (highest upper limit)", worst))
    main = row("Main analysis", found.pairs, found.arms, terms.deciding)
    rows = [main, *(row(label, r.pairs, r.arms, r.outcome) for label, r in reruns)]
    note = ""
    if bootstrap := robustness.bootstrap:
        for label, ends, verdict in (
            ("Studentized bootstrap", bootstrap.studentized, shown(bootstrap.equivalent)),
            ("Percentile bootstrap (liberal)", bootstrap.percentile, "not judged"),
        ):
            own = {"Analysis": label, interval: terms.judged_span(ends), "Equivalence": verdict}
            rows.append(main | own | {"p-value": numbers.ABSENT})
        note = f"Bootstrap: {bootstrap.draws:,} resamples of subjects, from seed {bootstrap.seed}."
    if len(rows) == 1:
        return None
    caption = "Sensitivity analyses"
    return comparison_table(terms, "sensitivity", caption, rows, note=note, strong_rows={0})


def checklist(terms: Terms) -> Table | None:
    items, standard = terms.comparison.checklist, terms.results.standard
    if not (items and standard):
        return None
    rows = [
        {
            "Criterion": i.criterion,
            "Required": i.required,
            "Observed": observed(i) if i.observed else numbers.ABSENT,
            "Outcome": i.status,
        }
        for i in items
    ]
    notes = [f"Not assessed: {i.note}." for i in items if i.note and not i.observed]
    if any(len(item.observed) > 1 for item in items):
        notes.insert(0, "Where a criterion applies to several groups, the extremes are shown.")
    return comparison_table(
        terms,
        "checklist",
        "The standard's criteria",
        rows,
        note=" ".join(dict.fromkeys(notes)),
        strong_rows={index for index, item in enumerate(items) if item.status == "not met"},
    )
