"""Samples that gave no pair."""

from collections.abc import Iterator, Sequence

from ramgt import numbers
from ramgt.analysis import thresholds
from ramgt.analysis.cohorts import in_words
from ramgt.analysis.estimates import Estimates
from ramgt.analysis.lost import references_lost_by_reading
from ramgt.analysis.results.missing import LostSamples, MissingRate, MissingReadings
from ramgt.documents import Notice, Rank
from ramgt.intake import record

_MANY = 10

CONCERNS = {
    "missing_readings": f"The device gave no reading in {thresholds.MANY_MISSING_PERCENT}% of the "
    "samples or more, or clearly more often in one band or skin group, or errors no larger than "
    "the margin in those samples would fail the test of Arms. A reading that was invalid and "
    "excluded counts as missing, and so does a sample that the device's joined table lacks.",
    "samples_without_row": "A joined table of references, or another device, has samples for "
    f"which this device has no row. They are {thresholds.MANY_MISSING_PERCENT}% or more, or "
    "clearly more frequent in one band or skin group. Two devices count as worn together when "
    "90% of this one's samples of a subject are the other's too.",
    "samples_lost": f"At least {thresholds.MANY_LOST_PERCENT}% of the samples have no usable "
    "reference or no recording, or such samples are clearly more frequent in one band or skin "
    "group. They are not held against the device. Without a reference, the device's reading says "
    "in which band a sample lies.",
}


def missing_readings(found: Estimates) -> Iterator[Notice]:
    if (missing := found.missing) is None:
        return
    overall, error, shown = missing.overall, missing.overturning_error, found.notation
    is_uneven = _any_stands_out([*missing.by_cohort, *missing.by_decade])
    is_many = (overall.percent or 0) >= thresholds.MANY_MISSING_PERCENT
    could_overturn = error is not None and error <= found.claim.margin
    if not (is_many or is_uneven or could_overturn):
        return
    first = f"The device gave no reading in {_share(overall)}, which the results leave out"
    if error is not None:
        first += f"; had they been off by {shown.with_unit(shown.value(error))}, Arms would fail"
    yield _notice("missing_readings", Rank.ERROR, overall, [f"{first}.", _uneven(found, missing)])


def lost_samples(found: Estimates) -> Iterator[Notice]:
    for lost in found.lost:
        rates, share = lost.rates, _share(lost.rates.overall)
        percent, follows_skin = rates.overall.percent or 0, _any_stands_out(rates.by_cohort)
        span, second = _span(found, lost), _uneven(found, rates)
        if lost.kind == "without_row":
            is_many = percent >= thresholds.MANY_MISSING_PERCENT
            if is_many or follows_skin or _any_stands_out(rates.by_decade):
                first = f"The device has no record of {share}{span}, and may have given no reading."
                yield _notice("samples_without_row", Rank.ERROR, rates.overall, [first, second])
            continue
        low = _lost_where_device_reads(found) if lost.placed_by_device else ""
        is_uneven = low if lost.placed_by_device else _any_stands_out(rates.by_decade)
        if percent >= thresholds.MANY_LOST_PERCENT or follows_skin or is_uneven:
            first = f"For {share} there is {_lacking(lost)}{span}."
            second = second if follows_skin or not low else low
            yield _notice("samples_lost", Rank.COVERAGE, rates.overall, [first, second])


def _lost_where_device_reads(found: Estimates) -> str:
    """All samples are placed by the device here, since those without a reference must be."""
    rates = references_lost_by_reading(found.rows, found.claim)
    told = (
        f"{_share(band)} in which the device read {band.label.lower()}"
        for band in rates
        if band.stands_out
    )
    return f"The reference is lacking for {places}." if (places := numbers.listed(told)) else ""


def _notice(code: str, rank: Rank, rate: MissingRate, sentences: list[str]) -> Notice:
    figures = {"missing": rate.missing, "samples": rate.samples}
    return Notice(code=code, rank=rank, numbers=figures, message=" ".join(sentences).strip())


def _share(rate: MissingRate) -> str:
    percent = numbers.fixed(rate.percent, 0 if (rate.percent or 0) >= 10 else 1)
    return f"{rate.missing:,} of {rate.samples:,} samples ({percent}%)"


def _rest(missing: MissingReadings, parts: Sequence[MissingRate]) -> str:
    unread = missing.overall.missing - sum(part.missing for part in parts)
    return f"{unread:,} of {missing.overall.samples - sum(part.samples for part in parts):,}"


def _uneven(found: Estimates, missing: MissingReadings) -> str:
    """Where the rate stands out; and, once there is a concern, any band that holds most."""
    overall, cohorts = missing.overall, [one for one in missing.by_cohort if one.stands_out]
    bands = [band for band in missing.by_decade if band.stands_out] or [
        band
        for band in missing.by_decade
        if band.missing >= max(_MANY, 0.6 * overall.missing) and 2 * band.samples <= overall.samples
    ]
    level = "saturation" if found.claim.measurand.is_saturation else "the reference"
    clauses = []
    if cohorts:
        places = numbers.listed(f"{_share(one)} in {in_words(one.label)}" for one in cohorts)
        clauses.append(f"depends on skin: {places}, against {_rest(missing, cohorts)} in the rest")
    if len(cohorts) + len(bands) > 2:  # the worst will do, and the tables have the others
        bands = sorted(bands, key=lambda band: band.percent or 0)[-1:]
    if bands:
        places = numbers.listed(f"{_share(one)} at {one.label.lower()}" for one in bands)
        clauses.append(f"depends on {level}: {places}, against {_rest(missing, bands)} elsewhere")
    return f"This {'; and it '.join(clauses)}." if clauses else ""


def _any_stands_out(parts: Sequence[MissingRate]) -> bool:
    return any(part.stands_out for part in parts)


def _lacking(lost: LostSamples) -> str:
    lacks = {
        "no recording from the device" if fate in record.NOT_RECORDED else "no usable reference"
        for fate in lost.fates
    }
    return " or ".join(sorted(lacks))


def _span(found: Estimates, lost: LostSamples) -> str:
    if not lost.span:
        return ""
    low, high = (found.notation.reading(numbers.plain(round(end, 6))) for end in lost.span)
    what = "device" if lost.placed_by_device else "reference"
    if lost.placed_by_device and not lost.fates.keys().isdisjoint(record.NOT_RECORDED):
        what = "reference, or else the device,"
    return f" (the {what} read {low if low == high else f'{low} to {high}'})"
