"""The tables that describe the differences: by band, as limits, and by subject."""

from collections.abc import Sequence
from dataclasses import replace

from ramgt import numbers
from ramgt.analysis.notation import Notation
from ramgt.analysis.results import Stratum
from ramgt.analysis.terms import Terms
from ramgt.report.table import Table
from ramgt.report.tables.building import (
    MOST_SUBJECTS_PRINTED,
    Row,
    comparison_table,
    from_rows,
    stratum_notes,
)

_Ends = tuple[float, float] | None


def stratum_row(terms: Notation, stratum: Stratum) -> Row:
    return {
        "Reference": stratum.label,
        "Pairs": numbers.count(stratum.pairs),
        "Subjects": numbers.count(stratum.subjects),
        "Bias": terms.value(stratum.bias),
        "SD": terms.value(stratum.sd),
        "Limits of agreement": terms.span(stratum.limits),
        "Arms": terms.judged(stratum.arms),
        f"{terms.level} interval": terms.judged_span(stratum.ci),
    }


def by_decade(terms: Terms) -> Table:
    strata = terms.comparison.accuracy
    caption = terms.axis("Accuracy by band and overall" if len(strata) > 1 else "Accuracy overall")
    return strata_table(terms.stem("accuracy"), terms.titled(caption), terms, strata, terms.range)


def strata_table(
    name: str,
    caption: str,
    shown: Notation,
    strata: Sequence[Stratum],
    ends: str,
    groups: Sequence[Stratum] = (),
    note: str = "",
) -> Table:
    """The last of the strata is the whole, which runs over `ends`. Any groups follow it."""
    rows = [stratum_row(shown, stratum) for stratum in [*strata, *groups]]
    if ends:
        rows[len(strata) - 1]["Reference"] += f", {ends}"
    usual = "Bias, SD and Arms are pooled over pairs. The interval is the generalized one for ρ."
    note = f"{usual}{stratum_notes([*strata, *groups])} {note}".strip()
    table = from_rows(name, caption, rows, note=note, strong_rows={len(strata) - 1})
    return replace(table, header=["Reference or group", *table.header[1:]]) if groups else table


def agreement(terms: Terms) -> Table:
    def row(method: str, centre: float, low: float, high: float, *intervals: _Ends) -> Row:
        return {
            "Method": method,
            "Centre": terms.value(centre),
            "Lower limit": terms.value(low),
            "Lower, 95% interval": terms.span(intervals[0]),
            "Upper limit": terms.value(high),
            "Upper, 95% interval": terms.span(intervals[1]),
        }

    found = terms.comparison
    limits, zou = found.limits_of_agreement, found.zou_limits
    rows = [
        row("Bland and Altman (2007)", found.bias, limits.low, limits.high, None, None),
        row("Zou (2013)", zou.centre, zou.low, zou.high, zou.low_interval, zou.high_interval),
    ]
    note = f"Bland and Altman's SD is {terms.value(limits.sd)}"
    if found.model.is_split:
        note += (
            f", from variances of {terms.variance(limits.var_between)} between and "
            f"{terms.variance(limits.var_within)} within subjects"
        )
    note += ". Zou's intervals belong to Zou's limits only."
    caption = terms.axis("95% limits of agreement")
    return comparison_table(terms, "agreement", caption, rows, note=note)


def by_subject(terms: Terms) -> Table | None:
    if not terms.comparison.by_subject:
        return None
    rows = [
        {
            "Subject": subject.subject,
            "Pairs": numbers.count(subject.pairs),
            "Mean difference": terms.value(subject.bias),
            "Its 95% interval": terms.span(subject.ci),
            "SD": terms.value(subject.sd),
            "Arms": terms.judged(subject.arms),
        }
        for subject in terms.comparison.by_subject
    ]
    known = [heading for heading in rows[0] if any(row[heading] != numbers.ABSENT for row in rows)]
    rows = [{heading: row[heading] for heading in known} for row in rows]
    caption = terms.axis("Differences by subject")
    return comparison_table(terms, "subjects", caption, rows, printed_rows=MOST_SUBJECTS_PRINTED)
