"""The tables that compare groups of subjects: skin pigment, and subgroups."""

from ramgt import numbers
from ramgt.analysis.results import Contrast, DifferentialBias, Stratum
from ramgt.analysis.sample import DECADES
from ramgt.analysis.terms import Terms, band_label
from ramgt.report.table import Table
from ramgt.report.tables.building import Row, comparison_table, stratum_notes, without_repeats

_NOTE = "Bias and Arms are pooled over pairs; the intervals are for the model's μ and ρ."


def _accuracy(terms: Terms, stratum: Stratum) -> Row:
    return {
        "Subjects": numbers.count(stratum.subjects),
        "Pairs": numbers.count(stratum.pairs),
        "Bias": terms.value(stratum.bias),
        "μ, 95% interval": terms.span(stratum.bias_ci),
        "Arms": terms.judged(stratum.arms),
        f"ρ, {terms.level} interval": terms.judged_span(stratum.ci)
        if stratum.ci
        else "too small to estimate",
    }


def _checklist_limits(terms: Terms) -> list[float]:
    """What a reader may hold these values against, either way round."""
    return [
        s * limit for item in terms.comparison.checklist for limit in item.limits for s in (1, -1)
    ]


def cohorts(terms: Terms) -> Table | None:
    pigment = terms.comparison.pigment
    if not (pigment and pigment.cohorts):
        return None
    rows = [{"Cohort": cohort.label} | _accuracy(terms, cohort) for cohort in pigment.cohorts]
    caption = terms.axis("Accuracy by Monk Skin Tone cohort")
    note = _NOTE + stratum_notes(pigment.cohorts)
    return comparison_table(terms, "mst-cohorts", caption, rows, note=note)


def decade_shares(terms: Terms) -> Table | None:
    pigment = terms.comparison.pigment
    if not (pigment and pigment.decade_percents):
        return None
    rows = []
    for label, percents in pigment.decade_percents.items():
        cells = (numbers.beside(percent, _checklist_limits(terms), 1) for percent in percents)
        rows.append({"Cohort": label} | dict(zip(DECADES, cells, strict=True)))
    caption = "Share of the pairs in each decade of the reference (%), by cohort"
    return comparison_table(terms, "decade-shares", caption, rows)


def differential_bias(terms: Terms) -> Table | None:
    pigment, limits = terms.comparison.pigment, _checklist_limits(terms)
    if not (pigment and pigment.differential):
        return None

    def row(model: DifferentialBias, contrast: Contrast | None, is_first: bool) -> Row:
        upper_limit = numbers.beside(model.upper_limit, limits, terms.decimals)
        return {
            "Reference": band_label(model.band) if is_first else "",
            "Subjects": numbers.count(model.subjects) if is_first else "",
            "Pairs": numbers.count(model.pairs) if is_first else "",
            "Difference in bias": contrast.label
            if contrast
            else f"{model.scale.upper()}: not estimated",
            "Estimate": terms.value(contrast.estimate if contrast else None),
            "df": numbers.fixed(contrast.df if contrast else None, 1),
            "95% interval": numbers.interval(
                contrast.ci if contrast else None, terms.decimals, limits
            ),
            "Upper limit": upper_limit if is_first else "",
        }

    rows, note = [], "The upper limit is that of the largest absolute difference in its band."
    for model in pigment.differential:
        contrasts = [row(model, c, c is model.contrasts[0]) for c in model.contrasts]
        rows += contrasts or [row(model, None, True)]
        if model.note:
            note += f" {model.scale.upper()} at {band_label(model.band)}: {model.note}."
    caption = terms.axis("Differential bias")
    return comparison_table(terms, "differential-bias", caption, rows, align="lrrlrrrr", note=note)


def subgroups(terms: Terms) -> Table | None:
    levels = [(g.column, level) for g in terms.comparison.subgroups for level in g.levels]
    if not levels:
        return None
    rows = [
        {"Column": name, "Value": level.label} | _accuracy(terms, level) for name, level in levels
    ]
    return comparison_table(
        terms,
        "subgroups",
        terms.axis("Accuracy by subgroup"),
        without_repeats(rows, "Column"),
        align="llrrrrrr",
        note=_NOTE + stratum_notes(level for _, level in levels),
    )
