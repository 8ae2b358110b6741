"""Samples that gave no pair."""

from collections.abc import Iterator, Sequence

from ramgt import numbers
from ramgt.analysis import thresholds
from ramgt.analysis.cohorts import in_words
from ramgt.analysis.estimates import Estimates
from ramgt.analysis.results.missing import LostSamples, MissingRate, MissingReadings
from ramgt.documents import Notice, Rank
from ramgt.intake import record


def missing_readings(found: Estimates) -> Iterator[Notice]:
    if (missing := found.missing) is None:
        return
    overall, error, shown = missing.overall, missing.overturning_error, found.notation
    patterns = _uneven(found, missing)
    is_many = (overall.percent or 0) >= thresholds.MANY_MISSING_PERCENT
    could_overturn = error is not None and error <= found.claim.margin
    if not (is_many or patterns or could_overturn):
        return
    sentences = [f"The device gave no reading in {_share(overall)}.", *patterns]
    sentences.append("The results cover only the samples that it read.")
    if error is not None:
        size = shown.with_unit(shown.value(error))
        sentences.append(f"Had the others been off by {size}, Arms would fail its test.")
    yield _notice("missing_readings", Rank.ERROR, overall, sentences)


def lost_samples(found: Estimates) -> Iterator[Notice]:
    for lost in found.lost:
        rates, share = lost.rates, _share(lost.rates.overall)
        percent, follows_skin = rates.overall.percent or 0, _any_stands_out(rates.by_cohort)
        rest = [*_where(found, lost), "The results leave those samples out."]
        if lost.kind == "without_row":
            is_many = percent >= thresholds.MANY_MISSING_PERCENT
            if is_many or follows_skin or _any_stands_out(rates.by_decade):
                first = f"The device has no row for {share}, so it may have given no reading."
                yield _notice("samples_without_row", Rank.ERROR, rates.overall, [first, *rest])
        elif percent >= thresholds.MANY_LOST_PERCENT or follows_skin:
            first = f"For {share} there is {_lacking(lost)}."
            yield _notice("samples_lost", Rank.COVERAGE, rates.overall, [first, *rest])


def _notice(code: str, rank: Rank, rate: MissingRate, sentences: list[str]) -> Notice:
    figures = {"missing": rate.missing, "samples": rate.samples}
    return Notice(code=code, rank=rank, numbers=figures, message=" ".join(sentences))


def _share(rate: MissingRate) -> str:
    percent = numbers.fixed(rate.percent, 0 if (rate.percent or 0) >= 10 else 1)
    return f"{rate.missing:,} of {rate.samples:,} samples ({percent}%)"


def _rest(missing: MissingReadings, parts: Sequence[MissingRate]) -> str:
    unread = missing.overall.missing - sum(part.missing for part in parts)
    return f"{unread:,} of {missing.overall.samples - sum(part.samples for part in parts):,}"


def _uneven(found: Estimates, missing: MissingReadings) -> list[str]:
    sentences = []
    if cohorts := [cohort for cohort in missing.by_cohort if cohort.stands_out]:
        places = numbers.listed(f"{_share(one)} in {in_words(one.label)}" for one in cohorts)
        rest = _rest(missing, cohorts)
        sentences.append(f"This depends on skin: {places}, against {rest} in the rest.")
    if bands := [band for band in missing.by_decade if band.stands_out]:
        places = numbers.listed(f"{_share(one)} at {one.label}" for one in bands)
        level = "saturation" if found.claim.measurand.is_saturation else "the reference"
        rest = _rest(missing, bands)
        sentences.append(f"This depends on {level}: {places}, against {rest} elsewhere.")
        if cells := [(cohort, part) for cohort in cohorts for part in cohort.by_decade]:
            cohort, worst = max(cells, key=lambda cell: cell[1].percent or 0)
            sentences.append(f"In {in_words(cohort.label)} at {worst.label} it is {_share(worst)}.")
    return sentences


def _any_stands_out(parts: Sequence[MissingRate]) -> bool:
    return any(part.stands_out for part in parts)


def _lacking(lost: LostSamples) -> str:
    lacks = {
        "no recording from the device" if fate in record.NOT_RECORDED else "no usable reference"
        for fate in lost.fates
    }
    return " or ".join(sorted(lacks))


def _where(found: Estimates, lost: LostSamples) -> list[str]:
    sentences = _uneven(found, lost.rates)
    if lost.span:
        low, high = (found.notation.reading(numbers.plain(round(end, 6))) for end in lost.span)
        what = "reference, or else the device," if lost.placed_by_device else "reference"
        ends = low if low == high else f"{low} to {high}"
        sentences.insert(0, f"In those samples the {what} read {ends}.")
    return sentences
