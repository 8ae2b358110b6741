"""Skin pigment: whether the device errs with it, and whether the study could have seen that."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from ramgt import numbers
from ramgt.analysis import thresholds
from ramgt.analysis.cohorts import NOT_RECORDED, in_words
from ramgt.analysis.estimates import Estimates
from ramgt.analysis.pigment import SCALE_OF_MEASURE
from ramgt.analysis.sample import Floats, Sample
from ramgt.documents import Notice, Rank
from ramgt.intake.claim_columns import POOL_PREFIX
from ramgt.intake.pairs.unnamed_columns import SITE
from ramgt.study.bands import band_label

CONCERNS = {
    "pigment_bias": "The subjects' biases differ clearly with skin, by "
    f"{thresholds.SMALLEST_PIGMENT_BIAS} margins overall or half as much again in one band. This "
    "holds under any standard or none. Under a further condition, a clear difference beyond the "
    "standard's bound raises it too.",
    "cohort_short_of_band": "A skin group has less than a third of its due share of a band's "
    "pairs.",
    "subjects_omitted_from_endpoint": "An endpoint on pigment omits "
    f"{thresholds.MANY_OMITTED_PERCENT}% of the subjects, or twice that share of a skin group, "
    "for want of a measurement of skin.",
    "site_follows_skin": "One skin group was studied at sites of its own, so an effect of skin "
    "cannot be told from one of site.",
}


class _Gap(NamedTuple):
    size: float
    pvalue: float
    where: str
    """In words that follow "higher"."""
    band: str = ""

    @property
    def weight(self) -> float:
        """Bias varies more within one band than over the whole range, and counts for less."""
        return abs(self.size) / (1.5 if self.band else 1)


def _recorded(found: Estimates) -> dict[str, Sample]:
    """The skin groups that have pairs, from light to dark."""
    groups = found.in_skin_groups.items()
    return {label: part for label, part in groups if len(part) and label != NOT_RECORDED}


def pigment_bias(found: Estimates) -> Iterator[Notice]:
    """Subjects are the units. Several looks share one level; the whole range is told first."""
    shown, gaps = found.notation, list(_gaps(found))
    level = thresholds.PIGMENT_LEVEL / max(len(gaps), 1)
    smallest = thresholds.SMALLEST_PIGMENT_BIAS * shown.bound
    clear = [gap for gap in gaps if gap.pvalue < level and gap.weight >= smallest]
    gap = max(clear, key=lambda one: one.weight if one.band else np.inf, default=None)
    if gap := gap or max(_beyond_bounds(found), key=lambda one: one.weight, default=None):
        yield Notice(
            code="pigment_bias",
            rank=Rank.ERROR,
            numbers={"difference": gap.size, "pvalue": gap.pvalue},
            message=f"The device reads {shown.with_unit(shown.value(abs(gap.size)))} "
            f"{'higher' if gap.size > 0 else 'lower'} {gap.where}{gap.band} "
            f"({numbers.p_equals(gap.pvalue, level)}).",
        )


def _gaps(found: Estimates) -> Iterator[_Gap]:
    sample, groups = found.sample, _recorded(found)
    parts = {"": sample} if len(sample) else {}
    if found.claim.measurand.bands or found.claim.measurand.is_saturation:
        parts |= {f" at a reference of {k}": v for k, v in found.in_bands.items() if k[0].isdigit()}
    for place, part in parts.items():
        biases = part.subject_means(part.differences)
        if len(groups) > 1:
            names = pd.Index(part.names)
            is_known = names.isin(np.concatenate([one.names for one in groups.values()]))
            ends = [*groups][-1:] + ([*groups][:1] if len(groups) > 2 and not place else [])
            for label in ends:
                is_in = np.where(is_known, names.isin(groups[label].names), np.nan)
                if thresholds.FEWEST_SUBJECTS_IN_COHORT <= np.nansum(is_in) <= is_known.sum() - 2:
                    yield from _slope(
                        is_in, biases, f"in {in_words(label)} than in the rest", place
                    )
        ita = part.subject_means(part.numbers("ita"))
        if np.isfinite(ita).sum() >= thresholds.FEWEST_SUBJECTS_FOR_ITA:
            # Over the ITA that was seen, and no wider than the standards' contrast.
            dark, light = np.nanquantile(ita, [0.1, 0.9]).round().clip(-50, 50)
            ends_in_words = [f"{numbers.plain(end)}°" for end in (dark, light)]
            if dark < light:
                where = "on dark skin (ITA {}) than on light skin (ITA {})".format(*ends_in_words)
                yield from _slope(ita / (dark - light), biases, where, place)


def _slope(x: Floats, y: Floats, where: str, band: str) -> Iterator[_Gap]:
    """Least squares over the subjects who have an x. For two groups it is Student's test."""
    x, y = (values[np.isfinite(x)] for values in (x, y))
    x, y, df = x - x.mean(), y - y.mean(), len(x) - 2
    slope = float(x @ y / (x @ x))
    if error := float(np.sqrt(((y - slope * x) ** 2).sum() / df / (x @ x))):
        yield _Gap(slope, float(2 * special.stdtr(df, -abs(slope) / error)), where, band)


def _beyond_bounds(found: Estimates) -> Iterator[_Gap]:
    """Under a further condition the standard's endpoints are not judged, but its bounds hold."""
    claim = found.claim
    for criterion in claim.standard.criteria if claim.standard and not claim.is_main else []:
        model = found.evidence.differential_bias(criterion) if len(found.sample) else None
        stated = criterion.at_most if criterion.below is None else criterion.below
        bound = claim.margin if isinstance(stated, str) else stated
        if not model or bound is None or model.extrapolation:
            continue
        for one in model.contrasts:
            pvalue = float(2 * special.stdtr(one.df, -abs(one.estimate) / one.standard_error))
            if abs(one.estimate) > bound and pvalue < 0.05:
                where = f"on darker skin at a reference of {band_label(model.band)}, where the "
                where += f"standard allows {numbers.plain(bound)}"
                yield _Gap(one.estimate, pvalue, where)


def groups_short_of_bands(found: Estimates) -> Iterator[Notice]:
    """A skin group that has far fewer of a band's pairs than its share of the subjects."""
    claim, everyone = found.claim, len(found.sample.names)
    bands = found.thirds or claim.bands
    claimed, in_bands = bands.claimed(claim.range), found.sample.by_band(bands)
    for label, group in reversed(_recorded(found).items()):
        share, short = len(group.names) / everyone, {}
        for band, part in group.by_band(bands).items():
            whole = in_bands[band]
            if band not in claimed or not len(whole):
                continue
            is_scant = len(part) < thresholds.SCANT_SHARE_OF_BAND * share * len(whole)
            # Where subjects are not taken through every band, chance alone leaves some out.
            by_chance = special.bdtr(len(part.names), len(whole.names), share)
            if found.thirds:
                others = everyone - len(group.names)
                is_large = len(group.names) >= thresholds.FEWEST_SUBJECTS_IN_SUBGROUP
                is_absent = is_large and not len(part) and label == [*_recorded(found)][-1]
                is_for_all = is_absent and len(whole.names) >= thresholds.NEARLY_ALL_REACH * others
            else:
                is_usual = bool(claim.usual_bands) or 2 * len(whole.names) >= everyone
                is_for_all = claim.measurand.every_band_counts and is_usual
            if is_scant and (is_for_all or by_chance < 0.001):
                short[band] = f"{f'only {len(part):,}' if len(part) else 'none'} at {band}"
        if short:
            who = in_words(label)
            yield Notice(
                code="cohort_short_of_band",
                rank=Rank.COVERAGE,
                numbers={"subjects": len(group.names), "pairs": len(group)},
                message=f"The {numbers.count(len(group.names), 'subject')} in the skin group "
                f"“{label}” gave {len(group):,} of the {len(found.sample):,} pairs, with "
                f"{numbers.first_few(short.values())}. The study says little of {who} there.",
            )
            return  # the darkest such group; the tables have the others


def omitted_from_endpoints(found: Estimates) -> Iterator[Notice]:
    """The subjects whom an endpoint on pigment leaves out, for want of a measurement of skin."""
    claim, sample, shown = found.claim, found.sample, found.notation
    criteria = claim.standard.criteria if claim.standard and claim.is_main else []
    scales = {SCALE_OF_MEASURE[one.measure] for one in criteria if one.measure in SCALE_OF_MEASURE}
    for scale in sorted(scales):
        lacks = np.isnan(sample.numbers(scale))
        is_out = sample.subject_means(lacks.astype(float)) > 0.5
        out, many = sample.names[is_out], thresholds.MANY_OMITTED_PERCENT / 100
        by_group = {
            label: (count, len(part.names))
            for label, part in _recorded(found).items()
            if (count := pd.Index(part.names).isin(out).sum()) >= max(2, 2 * many * len(part.names))
        }
        if lacks.all() or not (by_group or len(out) >= max(2, many * len(is_out))):
            continue
        among = numbers.listed(f"{n:,} of the {of:,} in {k}" for k, (n, of) in by_group.items())
        means = (sample.differences[rows].mean() for rows in (lacks, ~lacks))
        biases = [shown.with_unit(shown.value(mean)) for mean in means]
        yield Notice(
            code="subjects_omitted_from_endpoint",
            rank=Rank.COVERAGE,
            numbers={"omitted": len(out), "subjects": len(is_out)},
            message=f"The endpoints on {scale.upper()} omit {len(out):,} of {len(is_out):,} "
            f"subjects, who have none recorded{f', among them {among}' if among else ''}. Their "
            f"bias is {biases[0]}, against {biases[1]} in the rest.",
        )


def site_follows_skin(found: Estimates) -> Iterator[Notice]:
    """A skin group that was studied apart from the others."""
    sample, most = found.sample, thresholds.CONFOUNDED_PERCENT / 100
    columns = [
        name for name in sample.table.columns if name == SITE or name.startswith(POOL_PREFIX)
    ]
    for column in reversed(columns) if len(_recorded(found)) > 1 else ():
        sites = pd.Series(sample.texts(column)[sample.first_rows].tolist())
        if sites.nunique() > len(sites) / thresholds.FEWEST_SUBJECTS_IN_SUBGROUP:
            continue
        for label, group in reversed(_recorded(found).items()):
            is_in = pd.Series(pd.Index(sample.names).isin(group.names))
            is_apart = (is_in.groupby(sites).transform("mean") >= most) & (sites != "")
            theirs, others = int((is_apart & is_in).sum()), int((is_apart & ~is_in).sum())
            is_most = theirs >= max(most * is_in.sum(), thresholds.FEWEST_SUBJECTS_IN_SUBGROUP)
            if is_most and others <= (1 - most) * (~is_in).sum():
                name = "site" if column == SITE else column.removeprefix(POOL_PREFIX)
                places = numbers.first_few(f"“{site}”" for site in sites[is_apart].unique())
                yield Notice(
                    code="site_follows_skin",
                    rank=Rank.COVERAGE,
                    numbers={"of_group": theirs, "others": others},
                    message=f"Of the {len(group.names):,} subjects in the skin group “{label}”, "
                    f"{theirs:,} are at {places}, with {others or 'none'} of the others. An effect "
                    f"of skin cannot be told from one of {name}.",
                )
                return
