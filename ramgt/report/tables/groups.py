"""The tables that compare groups of subjects: skin pigment, and subgroups."""

import operator

from ramgt import numbers
from ramgt.analysis.results import Contrast, Endpoint, Stratum
from ramgt.analysis.terms import Terms, band_label, bands_of
from ramgt.report.statements import outcome_of
from ramgt.report.table import Table
from ramgt.report.tables.building import Row, comparison_table, stratum_notes, without_repeats

TWO_INTERVALS = "The robust interval allows each cohort its own variance, and the model's does not."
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
    by_mst = pigment.cohorts if pigment else []
    if not (groups := by_mst or terms.comparison.skin_groups):
        return None
    rows = [{"Cohort": cohort.label} | _accuracy(terms, cohort) for cohort in groups]
    caption = terms.axis(f"Accuracy by {'Monk Skin Tone cohort' if by_mst else 'skin pigment'}")
    name = "mst-cohorts" if by_mst else "skin-groups"
    return comparison_table(terms, name, caption, rows, note=_NOTE + stratum_notes(groups))


def decade_shares(terms: Terms) -> Table | None:
    pigment = terms.comparison.pigment
    if not (pigment and pigment.decade_percents):
        return None
    rows = []
    for label, percents in pigment.decade_percents.items():
        cells = (numbers.beside(percent, _checklist_limits(terms), 1) for percent in percents)
        rows.append({"Cohort": label} | dict(zip(bands_of(terms).inside, cells, strict=True)))
    caption = "Share of the pairs in each band of the reference (%), by cohort"
    return comparison_table(terms, "decade-shares", caption, rows)


def by_cohort_and_decade(terms: Terms) -> Table | None:
    pigment = terms.comparison.pigment
    if not (pigment and pigment.by_cohort_and_decade):
        return None
    cells = [(name, part) for name, parts in pigment.by_cohort_and_decade.items() for part in parts]
    rows = [
        {
            "Cohort": name,
            "Reference": part.label,
            "Subjects": numbers.count(part.subjects),
            "Pairs": numbers.count(part.pairs),
            "Bias": terms.value(part.bias),
            "SD": terms.value(part.sd),
            "Arms": terms.judged(part.arms),
        }
        for name, part in cells
    ]
    above = {n for n, (_, part) in enumerate(cells) if (part.arms or 0) > terms.bound}
    return comparison_table(
        terms,
        "cohorts-by-decade",
        terms.axis("Accuracy by cohort and band"),
        without_repeats(rows, "Cohort"),
        align="llrrrrr",
        note="Pooled over pairs." + (" An Arms above the margin is in bold." if above else ""),
        strong_rows=above,
    )


def differential_bias(terms: Terms) -> Table | None:
    pigment = terms.comparison.pigment
    if not (pigment and pigment.differential):
        return None
    endpoints = {endpoint.code: endpoint for endpoint in outcome_of(terms).endpoints}
    is_robust = pigment.judged_by == "robust"
    rows, notes = [], []
    for model in pigment.differential:
        endpoint = endpoints.get(model.endpoint or "")
        limits = [endpoint.bound, -endpoint.bound] if endpoint else []
        contrasts: list[Contrast | None] = [*model.contrasts] or [None]
        for contrast in contrasts:
            robust, plain = (contrast.robust_ci, contrast.ci) if contrast else (None, None)
            is_first = contrast is contrasts[0]
            row = {
                "Reference": band_label(model.band) if is_first else "",
                "Subjects": numbers.count(model.subjects) if is_first else "",
                "Pairs": numbers.count(model.pairs) if is_first else "",
                "Difference in bias": contrast.label if contrast else model.scale.upper(),
                "Estimate": terms.value(contrast.estimate if contrast else None),
                "Robust 95% interval": numbers.interval(robust, terms.decimals, limits),
                "Model's 95% interval": numbers.interval(plain, terms.decimals, limits),
            }
            if any(model.endpoint for model in pigment.differential):
                row["Bound"] = f"±{numbers.plain(endpoint.bound)}" if endpoint else "none"
                row["Outcome"] = _contrast_outcome(robust if is_robust else plain, endpoint)
            rows.append(row)
        for remark in filter(None, (model.note, model.extrapolation)):
            notes.append((remark, f"{model.scale.upper()} at {band_label(model.band)}"))
    note = TWO_INTERVALS
    if "Bound" in rows[0]:
        judged = "robust" if is_robust else "model's"
        note += f" A contrast is met when its {judged} interval lies within the bound."
    for remark in dict(notes):
        note += f" {numbers.listed(place for said, place in notes if said == remark)}: {remark}."
    return comparison_table(
        terms,
        "differential-bias",
        terms.axis("Differential bias"),
        rows,
        align="lrrlrrrrr"[: len(rows[0])],
        note=note,
        strong_rows={n for n, row in enumerate(rows) if row.get("Outcome") == "not met"},
    )


def _contrast_outcome(ends: tuple[float, float] | None, endpoint: Endpoint | None) -> str:
    if endpoint is None:
        return numbers.ABSENT
    if ends is None or endpoint.status == "cannot_be_assessed":
        return "not assessed"
    furthest = max(map(abs, ends))
    holds = {"below": operator.lt, "at_most": operator.le, "at_least": operator.ge}
    return "met" if holds[endpoint.relation](furthest, endpoint.bound) else "not met"


def subgroups(terms: Terms) -> Table | None:
    levels = [(g.column, level) for g in terms.comparison.subgroups for level in g.levels]
    if not levels:
        return None
    rows = [
        {"Factor": name, "Value": level.label} | _accuracy(terms, level) for name, level in levels
    ]
    return comparison_table(
        terms,
        "subgroups",
        terms.axis("Accuracy by subgroup"),
        without_repeats(rows, "Factor"),
        align="llrrrrrr",
        note=_NOTE + stratum_notes(level for _, level in levels),
    )
