"""The tables of one comparison's results."""

from dataclasses import dataclass

from ramgt import numbers
from ramgt.analysis import rules
from ramgt.analysis.results import ChecklistItem, Outcome, Rerun, Stratum
from ramgt.analysis.terms import CHECK_NAMES, TEST_NAMES, Terms, band_label
from ramgt.intake.record import INCLUDED
from ramgt.report.table import Table, comparison_table, without_repeats

_MOST_SUBJECTS_PRINTED = 400
_MOST_OUTLIERS_PRINTED = 30
_CHECK_STATISTICS = {
    "unequal_scatter": ("F", 2),
    "skewed_biases": ("skewness", 2),
    "trend": ("slope", 3),
    "serial_correlation": ("lag-1 r", 2),
}


def _shown(equivalent: bool) -> str:
    return "shown" if equivalent else "not shown"


@dataclass(frozen=True)
class ResultTables:
    terms: Terms

    def disposition(self) -> Table | None:
        terms = self.terms
        source = terms.results.data.comparisons[terms.index]
        if not terms.results.data.files:
            return None
        fates = sorted(source.fates, key=lambda count: count.fate != INCLUDED)
        rows = [[_sentence_case(count.description), numbers.count(count.pairs)] for count in fates]
        rows.append(["All pairs read", numbers.count(source.rows_read)])
        note = (
            f"Duplicate rows, kept and flagged: {source.duplicates:,}." if source.duplicates else ""
        )
        return comparison_table(
            terms,
            "disposition",
            "Disposition of the pairs",
            ["Fate", "Pairs"],
            rows,
            note=note,
            strong_rows=frozenset({len(rows) - 1}),
        )

    def tests(self) -> Table:
        terms = self.terms
        results, found = terms.results, terms.comparison

        def row(name: str, role: str, test: Outcome) -> list[str]:
            pvalue = numbers.pvalue(test.pvalue, results.alpha, digits=6)
            ends = numbers.interval(test.ci, terms.decimals + 4, results.margin)
            return [name, role, pvalue, ends, _shown(test.equivalent)]

        roles = {"z_wald": "never decides", results.test: "decides"}
        names = sorted(found.tests, key=lambda name: name != results.test)
        rows = [row(TEST_NAMES[n], roles.get(n, "for comparison"), found.tests[n]) for n in names]
        note = "Extra digits are given so that the calculation can be checked."
        if drawn := found.monte_carlo:
            rows.append(row("Generalized test by random draws", "cross-check", drawn))
            note += (
                f" Random draws: {drawn.draws:,}, with seed {drawn.seed}; the standard error of "
                f"their p-value is {numbers.fixed(drawn.standard_error, 6)}."
            )
        header = [
            "Test",
            "Role",
            "p-value",
            terms.axis(f"{terms.level} interval for ρ"),
            "Equivalence",
        ]
        caption = f"Tests of ρ ≥ {terms.margin} against ρ < {terms.margin}"
        return comparison_table(
            terms,
            "tests",
            caption,
            header,
            rows,
            align="llrrr",
            note=note,
            strong_rows=frozenset({0}),
        )

    def estimates(self) -> Table:
        terms = self.terms
        found, model = terms.comparison, terms.comparison.model
        variances = [model.var_between, model.var_within] if model.is_split else [None, None]
        rows = [
            [
                "Pooled over pairs",
                terms.value(found.bias),
                numbers.ABSENT,
                numbers.ABSENT,
                terms.judged(found.arms),
            ],
            [
                f"Model ({terms.results.estimation.upper()})",
                terms.value(model.mu),
                *map(terms.variance, variances),
                terms.judged(model.rho),
            ],
        ]
        header = [
            "Estimate",
            terms.axis("Bias, μ"),
            "Variance between subjects",
            "Variance within subjects",
            terms.axis("Arms, ρ"),
        ]
        note = (
            ""
            if model.is_split
            else f"With no scatter within subjects the variance, {terms.variance(model.var_between)}, cannot be split."
        )
        return comparison_table(
            terms,
            "estimates",
            "Pooled Arms beside the model's estimate of ρ",
            header,
            rows,
            note=note,
        )

    def accuracy(self) -> Table:
        terms = self.terms
        strata = terms.comparison.accuracy
        rows = [
            [
                s.label,
                numbers.count(s.pairs),
                numbers.count(s.subjects),
                terms.value(s.bias),
                terms.value(s.sd),
                terms.span(s.limits),
                terms.judged(s.arms),
                terms.judged_span(s.ci),
            ]
            for s in strata
        ]
        if terms.results.range and terms.results.demographics and terms.comparison.reference:
            rows[-1][0] += f", {' to '.join(map(numbers.plain, terms.results.range))}"
        header = [
            "Reference",
            "Pairs",
            "Subjects",
            "Bias",
            "SD",
            "Limits of agreement",
            "Arms",
            f"{terms.level} interval",
        ]
        caption = terms.axis(
            "Accuracy by decade and overall" if len(rows) > 1 else "Accuracy overall"
        )
        note = "Bias, SD and Arms are pooled over pairs. The interval is the generalized one for ρ."
        return comparison_table(
            terms,
            "accuracy",
            caption,
            header,
            rows,
            note=note + _stratum_notes(strata),
            strong_rows=frozenset({len(rows) - 1}),
        )

    def agreement(self) -> Table:
        terms = self.terms
        limits, zou = terms.comparison.limits_of_agreement, terms.comparison.zou_limits
        rows = [
            [
                "Bland and Altman (2007)",
                terms.value(terms.comparison.bias),
                terms.value(limits.low),
                numbers.ABSENT,
                terms.value(limits.high),
                numbers.ABSENT,
            ],
            [
                "Zou (2013)",
                terms.value(zou.centre),
                terms.value(zou.low),
                terms.span(zou.low_interval),
                terms.value(zou.high),
                terms.span(zou.high_interval),
            ],
        ]
        note = f"Bland and Altman's SD is {terms.value(limits.sd)}"
        if terms.comparison.model.is_split:
            note += (
                f", from variances of {terms.variance(limits.var_between)} between and "
                f"{terms.variance(limits.var_within)} within subjects"
            )
        note += ". Zou's intervals belong to Zou's limits only."
        header = [
            "Method",
            "Centre",
            "Lower limit",
            "Its 95% interval",
            "Upper limit",
            "Its 95% interval",
        ]
        return comparison_table(
            terms, "agreement", terms.axis("95% limits of agreement"), header, rows, note=note
        )

    def subjects(self) -> Table:
        terms = self.terms
        columns = {
            "Subject": [s.subject for s in terms.comparison.by_subject],
            "Pairs": [numbers.count(s.pairs) for s in terms.comparison.by_subject],
            "Mean difference": [terms.value(s.bias) for s in terms.comparison.by_subject],
            "Its 95% interval": [terms.span(s.ci) for s in terms.comparison.by_subject],
            "SD": [terms.value(s.sd) for s in terms.comparison.by_subject],
            "Arms": [terms.judged(s.arms) for s in terms.comparison.by_subject],
        }
        known = {name: cells for name, cells in columns.items() if set(cells) != {numbers.ABSENT}}
        rows = list(zip(*known.values(), strict=True))
        return comparison_table(
            terms,
            "subjects",
            terms.axis("Differences by subject"),
            list(known),
            rows,
            printed_rows=_MOST_SUBJECTS_PRINTED,
        )

    def _groups(
        self,
        name: str,
        caption: str,
        labels: list[list[str]],
        headings: list[str],
        strata: list[Stratum],
    ) -> Table:
        terms = self.terms
        rows = [
            [
                *label,
                numbers.count(s.subjects),
                numbers.count(s.pairs),
                terms.value(s.bias),
                terms.span(s.bias_ci),
                terms.judged(s.arms),
                terms.judged_span(s.ci) if s.ci else "too small to estimate",
            ]
            for label, s in zip(labels, strata, strict=True)
        ]
        header = [
            *headings,
            "Subjects",
            "Pairs",
            "Bias",
            "95% interval",
            "Arms",
            f"{terms.level} interval",
        ]
        note = "Bias and Arms are pooled over pairs; the intervals are for the model's μ and ρ."
        return comparison_table(
            terms,
            name,
            terms.axis(caption),
            header,
            without_repeats(rows),
            align="l" * len(headings) + "r" * 6,
            note=note + _stratum_notes(strata),
        )

    def cohorts(self) -> Table | None:
        pigment = self.terms.comparison.pigment
        if not (pigment and pigment.cohorts):
            return None
        labels = [[cohort.label] for cohort in pigment.cohorts]
        return self._groups(
            "mst-cohorts", "Accuracy by Monk Skin Tone cohort", labels, ["Cohort"], pigment.cohorts
        )

    def subgroups(self) -> Table | None:
        levels = [(g.column, level) for g in self.terms.comparison.subgroups for level in g.levels]
        labels, strata = [[column, s.label] for column, s in levels], [s for _, s in levels]
        return (
            self._groups("subgroups", "Accuracy by subgroup", labels, ["Column", "Value"], strata)
            if levels
            else None
        )

    def differential_bias(self) -> Table | None:
        terms = self.terms
        if not (terms.comparison.pigment and terms.comparison.pigment.differential):
            return None
        limits = [limit for item in terms.comparison.checklist for limit in item.limits]
        rows, notes = [], []
        for found in terms.comparison.pigment.differential:
            scope = [
                band_label(found.band),
                numbers.count(found.subjects),
                numbers.count(found.pairs),
            ]
            upper = numbers.beside(found.upper_limit, limits, terms.decimals)
            for c in found.contrasts:
                ends = numbers.interval(
                    c.ci, terms.decimals, [*limits, *(-limit for limit in limits)]
                )
                rows.append(
                    [*scope, c.label, terms.value(c.estimate), numbers.fixed(c.df, 1), ends, upper]
                )
                scope, upper = [""] * 3, ""
            if not found.contrasts:
                rows.append(
                    [*scope, found.scale.upper(), *[numbers.ABSENT] * 2, "not estimated", upper]
                )
            if found.note:
                notes.append(f" {found.scale.upper()} at {band_label(found.band)}: {found.note}.")
        header = [
            "Reference",
            "Subjects",
            "Pairs",
            "Difference in bias",
            "Estimate",
            "df",
            "95% interval",
            "Upper limit",
        ]
        note = "The upper limit is that of the largest absolute difference in its band." + "".join(
            notes
        )
        return comparison_table(
            terms,
            "differential-bias",
            terms.axis("Differential bias"),
            header,
            rows,
            align="lrrlrrrr",
            note=note,
        )

    def outliers(self) -> Table | None:
        terms = self.terms
        found = terms.comparison.outliers
        if not (found and found.count):
            return None
        rows = [
            [
                o.subject,
                o.file,
                str(o.row),
                *map(numbers.plain, (o.reference, o.device, o.difference)),
            ]
            for o in found.largest
        ]
        note = (
            f"Of {found.count:,} outliers these are the largest {rules.MOST_OUTLIERS_LISTED}."
            if found.count > len(rows)
            else ""
        )
        header = ["Subject", "File", "Row", "Reference", "Device", "Difference"]
        return comparison_table(
            terms,
            "outliers",
            "Flagged outliers, largest first",
            header,
            rows,
            align="llrrrr",
            note=note,
            printed_rows=_MOST_OUTLIERS_PRINTED,
        )

    def checks(self) -> Table:
        rows, strong = [], set()
        for check in self.terms.comparison.robustness.checks:
            name, decimals = _CHECK_STATISTICS[check.code]
            statistic = (
                numbers.ABSENT
                if check.statistic is None
                else f"{name} {numbers.fixed(check.statistic, decimals)}"
            )
            if check.raised:
                strong.add(len(rows))
            rows.append(
                [
                    CHECK_NAMES[check.code],
                    statistic,
                    numbers.pvalue(check.pvalue, rules.CHECK_LEVEL),
                    check.finding,
                ]
            )
        header = ["Check", "Statistic", "p-value", "What it means for this verdict"]
        note = (
            "Findings are in bold. " * bool(strong)
            + "With few subjects a check can miss a real departure."
        )
        return comparison_table(
            self.terms,
            "model-checks",
            "Checks of the model",
            header,
            rows,
            align="lrrl",
            note=note,
            strong_rows=frozenset(strong),
        )

    def sensitivity(self) -> Table | None:
        terms = self.terms
        found, robustness = terms.comparison, terms.comparison.robustness

        def row(label: str, pairs: int, arms: float, test: Outcome) -> list[str]:
            return [
                label,
                numbers.count(pairs),
                terms.judged(arms),
                terms.judged_span(test.ci),
                terms.pvalue(test.pvalue),
                _shown(test.equivalent),
            ]

        def rerun_row(label: str, rerun: Rerun) -> list[str]:
            return row(label, rerun.pairs, rerun.arms, rerun.outcome)

        rows, note = [row("Main analysis", found.pairs, found.arms, terms.deciding)], ""
        if restored := robustness.exclusions_restored:
            rows.append(rerun_row(restored.label, restored))
        if ranked := sorted(
            robustness.leave_one_out, key=lambda r: r.outcome.ci[1] or float("inf")
        ):
            rows.append(
                rerun_row(f"Without subject {ranked[0].label} (lowest upper limit)", ranked[0])
            )
            rows.append(
                rerun_row(f"Without subject {ranked[-1].label} (highest upper limit)", ranked[-1])
            )
        if bootstrap := robustness.bootstrap:
            agrees = next(s.agrees for s in robustness.sensitivity if s.code == "bootstrap")
            same = rows[0][1:3]
            rows.append(
                [
                    "Studentized bootstrap",
                    *same,
                    terms.judged_span(bootstrap.studentized),
                    numbers.ABSENT,
                    _shown(agrees == found.equivalent),
                ]
            )
            rows.append(
                [
                    "Percentile bootstrap (liberal)",
                    *same,
                    terms.judged_span(bootstrap.percentile),
                    numbers.ABSENT,
                    "not judged",
                ]
            )
            note = f"Both bootstraps use the same {bootstrap.draws:,} resamples of subjects, from seed {bootstrap.seed}."
        header = [
            "Analysis",
            "Pairs",
            terms.axis("Arms"),
            f"{terms.level} interval",
            "p-value",
            "Equivalence",
        ]
        return (
            comparison_table(
                terms,
                "sensitivity",
                "Sensitivity analyses",
                header,
                rows,
                note=note,
                strong_rows=frozenset({0}),
            )
            if len(rows) > 1
            else None
        )

    def checklist(self) -> Table | None:
        items, standard = self.terms.comparison.checklist, self.terms.results.standard
        if not (items and standard):
            return None
        rows = [[item.criterion, item.required, _observed(item), item.status] for item in items]
        strong = frozenset(i for i, item in enumerate(items) if item.status == "not met")
        spans = any(len(item.observed) > 1 for item in items)
        note = (
            "Where a criterion applies to several groups, the lowest and highest are shown."
            if spans
            else ""
        )
        header = ["Criterion", "Required", "Observed", "Outcome"]
        return comparison_table(
            self.terms,
            "checklist",
            f"Checklist of the profile {standard.name}",
            header,
            rows,
            align="lrlr",
            note=note,
            strong_rows=strong,
        )


def _observed(item: ChecklistItem) -> str:
    if not item.observed:
        return item.note or numbers.ABSENT
    whole = all(value.is_integer() for value in item.observed)
    decimals = 0 if whole else numbers.decimals_for(max(map(abs, item.observed)))
    shown = (numbers.beside(value, item.limits, decimals) for value in item.observed)
    if whole:
        shown = (numbers.count(int(value)) for value in item.observed)
    return "\N{NO-BREAK SPACE}to\N{NO-BREAK SPACE}".join(
        numbers.with_unit(value, item.unit) for value in shown
    )


def _stratum_notes(strata: list[Stratum]) -> str:
    labels: dict[str, list[str]] = {}
    for stratum in strata:
        if stratum.note:
            labels.setdefault(stratum.note, []).append(stratum.label)
    return "".join(f" {numbers.listed(names)}: {note}." for note, names in labels.items())


def _sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]
