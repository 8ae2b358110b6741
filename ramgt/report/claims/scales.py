"""Ratios for the log scale, and the limits of agreement that vary with the level."""

import math

from ramgt import numbers
from ramgt.analysis.notation import Notation
from ramgt.analysis.results import Stratum
from ramgt.analysis.terms import Terms
from ramgt.report.table import Table
from ramgt.report.tables.building import Row, comparison_table


def ratio_of(terms: Notation, logarithm: float | None) -> str:
    return numbers.fixed(None if logarithm is None else math.exp(logarithm), terms.decimals)


def ratio_row(terms: Notation, part: Stratum) -> Row:
    limits = " to ".join(ratio_of(terms, end) for end in part.limits or ())
    return {
        "Pairs": numbers.count(part.pairs),
        "Geometric mean ratio": ratio_of(terms, part.bias),
        "Limits of agreement": limits or numbers.ABSENT,
        "Arms, as a factor": ratio_of(terms, part.arms),
    }


def ratio_sentence(terms: Terms) -> str:
    if (found := terms.comparison.ratios) is None:
        return ""
    decimals = terms.decimals
    return (
        f"As ratios, the device reads {numbers.fixed(found.bias, decimals)} times the reference on "
        f"average, with 95% limits of agreement from {numbers.interval(found.limits, decimals)}. "
        f"Arms is a factor of {numbers.beside(found.arms, found.margin, decimals)} "
        f"({terms.level} interval {numbers.interval(found.arms_ci, decimals, found.margin)}), "
        f"and the margin one of {numbers.fixed(found.margin, decimals)}."
    )


def ratios(terms: Terms) -> Table | None:
    """Every group whose accuracy the report gives in log units."""
    comparison = terms.comparison
    if comparison.ratios is None:
        return None
    parts = [(one.condition, one.accuracy[-1]) for one in comparison.conditions]
    parts = parts or [("All pairs", comparison.accuracy[-1])]
    groups = [(one.column, one.levels) for one in comparison.subgroups]
    groups += [(one.column, one.levels) for one in comparison.poolability]
    groups += [("Skin", comparison.pigment.cohorts)] if comparison.pigment else []
    within = f"{terms.condition}, " if terms.condition else ""
    parts += [(f"{within}{name}: {level.label}", level) for name, own in groups for level in own]
    return comparison_table(
        terms,
        "ratios",
        "Device over reference, as ratios",
        [{"Group": name} | ratio_row(terms, part) for name, part in dict(parts).items()],
        is_of_all=True,
        note="Each is the exponential of the value in log units. A factor of 1.10 is an error of "
        "about 10%, in either direction.",
    )


def varying_limits(terms: Terms) -> Table | None:
    if (found := terms.comparison.varying_limits) is None:
        return None
    is_log = terms.results.scale == "log"

    def shown(value: float) -> str:
        return ratio_of(terms, value) if is_log else terms.value(value)

    def thirds(shares: list[float]) -> str:
        return numbers.listed(f"{numbers.fixed(share, 0)}%" for share in shares)

    rows = [
        {
            "Level": terms.reading(numbers.fixed(at.level, numbers.decimals_for(at.level))),
            "Lower limit": shown(at.low),
            "Bias": shown(at.bias),
            "Upper limit": shown(at.high),
        }
        for at in found.points
    ]
    level = "ln(level)" if is_log else "level"
    note = (
        f"The level is the {'geometric mean' if is_log else 'mean'} of the two readings. "
        f"{'In log units, bias' if is_log else 'Bias'} = {terms.equation(found.bias, level)}, and "
        f"SD = {terms.equation(found.sd, level)}. In the lowest, middle and highest third of "
        f"levels, these limits hold {thirds(found.percent_inside)} of the pairs, and the constant "
        f"ones {thirds(found.constant_percent_inside)}. They describe, and decide nothing."
    )
    if found.reaches_zero:
        note += " The line of the SD falls to zero within the data, so it does not fit them there."
    caption = "95% limits of agreement that vary with the level"
    caption = f"{caption}, as ratios" if is_log else terms.axis(caption)
    return comparison_table(terms, "varying-limits", caption, rows, note=note)
