"""Methods: how the reference and the pairs are made, and which pairs count."""

from collections.abc import Iterator

from ramgt import numbers
from ramgt.intake.log_record import StreamRule
from ramgt.report.document import Blocks, paragraph
from ramgt.report.methods.scope import Scope
from ramgt.report.spans import bold
from ramgt.study.analysis_settings import CLINICAL
from ramgt.study.cuts import Threshold

_TAKES = {
    "mean": "the mean of the readings",
    "median": "the median of the readings",
    "nearest": "the reading nearest in time (the earlier of two as near) among those",
}
_BACKWARD_TIMES = {
    "sort": "Readings that are out of order are sorted by time.",
    "drop": "Where the clock was set back, the times that it passed twice are not used.",
}


def reference(scope: Scope) -> Blocks:
    yield paragraph(" ".join([*_differences(scope), *_reference(scope)]))


def pairs_analysed(scope: Scope) -> Blocks:
    if sentences := list(_pairs_that_count(scope)):
        yield paragraph(" ".join(sentences))


def pairing(scope: Scope) -> Blocks:
    if not scope.streams:
        return
    yield paragraph(
        "Readings are taken from the instruments' own logs. A window with no reading, or too few, "
        "counts among the device's missing readings. One that the recording does not cover gives "
        "no pair, and is not counted against the device.",
        style="lead-in",
    )
    for rule in scope.streams:
        sentences = " ".join(window_rule(rule, scope.study.measurand.unit))
        yield paragraph(bold(f"{rule.name}. "), sentences, style="item")


def _reading(scope: Scope, value: float) -> str:
    unit = scope.study.measurand.unit
    if unit == "%":
        return f"{numbers.plain(value)} percentage point{'' if value == 1 else 's'}"
    return numbers.with_unit(numbers.plain(value), unit)


def _differences(scope: Scope) -> Iterator[str]:
    is_log = scope.study.settings.scale == "log"
    difference = (
        "the natural logarithm of device over reference, so that 0.10 is a ratio of about 1.105"
        if is_log
        else "device minus reference"
    )
    named = (
        f" ({scope.reference})"
        if scope.reference and not scope.study.settings.columns.weights
        else ""
    )
    yield (
        f"A pair is a device reading and the reference value{named} taken with it, and its "
        f"difference is {difference}."
    )
    if scope.unit == "%":
        yield "Differences, and so bias and Arms, are in percentage points, written %."
    if not scope.has_pairs:
        yield (
            "The data are a summary: each subject's number of pairs and mean difference, and the "
            "sum of squares within subjects. That is all that the tests and the limits of "
            "agreement need, but it allows no plot or listing of pairs."
        )
    elif not scope.has_references:
        yield "The data hold these differences, and no reference values."


def _reference(scope: Scope) -> Iterator[str]:
    settings = scope.study.settings
    if weights := settings.columns.weights:
        terms = " + ".join(f"{numbers.plain(weight)} × {name}" for name, weight in weights.items())
        yield (
            f"The reference is {terms}, not rounded. A sample that lacks one of these values has "
            "no reference."
        )
    if rule := settings.repeat_runs:
        yield (
            "The reference value of a sample is the mean of its runs. Two runs must agree within "
            f"{_reading(scope, rule.max_gap)}. Of three or more, those within "
            f"{numbers.plain(rule.max_from_median)} of their median are kept, and two must be. "
            "A sample that fails this gives no pair, and one that was run once is "
            f"{'used as it is' if rule.single_run == 'keep' else 'left out'}."
        )
    elif scope.averages_runs:
        yield "The reference value of a sample is the mean of all its runs, however far apart."
    if plateaus := settings.unstable_plateaus:
        yield (
            f"A sample is left out as unstable when its reference differs by "
            f"{_reading(scope, plateaus.step)} or more from both the sample before and the sample "
            "after."
        )


def _pairs_that_count(scope: Scope) -> Iterator[str]:
    if not scope.has_pairs:
        return
    settings = scope.study.settings
    if settings.population == CLINICAL:
        yield "The subjects are patients, whose blood is drawn for their care."
    if selected := [f"{name} is {_either(values)}" for name, values in settings.only.items()]:
        yield f"Only samples whose {numbers.listed(selected)} are considered."
    yield from _set_aside(scope)
    ranges: dict[str, list[str]] = {}
    for device in scope.devices:
        if device.range and scope.has_references:
            ends = numbers.with_unit(numbers.plain_range(device.range), scope.study.measurand.unit)
            ranges.setdefault(ends, []).append(device.name)
    is_shared = [len(names) for names in ranges.values()] == [len(scope.devices)]
    spans = [e if is_shared else f"{e} for {numbers.listed(names)}" for e, names in ranges.items()]
    within = (
        f" whose reference is from {numbers.listed(spans)}, both ends included," if spans else ""
    )
    if settings.exclude or settings.columns.exclude:
        yield f"Every complete pair{within} is analysed unless the sponsor excludes it."
    else:
        yield f"Every complete pair{within} is analysed."
    yield "No value is imputed, and no pair is left out for being an outlier."


def _set_aside(scope: Scope) -> Iterator[str]:
    """What never becomes a pair, though it may hold readings."""
    settings = scope.study.settings
    tables = [settings, *settings.join, *settings.streams]
    if labels := list(dict.fromkeys(label for table in tables for label in table.not_data)):
        yield f"Entries that are marked {_either(labels)} are not taken as data."
    if any(table.last_row for table in tables):
        yield "The data are read only up to a stated point."
    if settings.missing:
        yield f"A value of {_either(settings.missing)} stands for no reading."


def _either(values: list[str] | Threshold) -> str:
    if isinstance(values, Threshold):
        return values.describe()
    return " or ".join(f"“{value}”" for value in values)


def window_rule(rule: StreamRule, unit: str) -> Iterator[str]:
    low, high = rule.window
    origin = "the log's last mark of the sample" if rule.marker else "the time of the sample"
    start = f"{numbers.plain(abs(low))} s {'after' if low > 0 else 'before'}" if low else "at"
    yield (
        f"A sample's value is {_TAKES[rule.take]} in a window that starts {start} {origin} "
        f"and lasts {numbers.plain(high - low)} s, its start included and its end not."
    )
    if selected := [f"{name} is {_either(values)}" for name, values in rule.only.items()]:
        yield f"Only the entries whose {numbers.listed(selected)} are read."
    if rule.min_readings > 1:
        yield f"A window with fewer than {rule.min_readings} readings gives no pair."
    if rule.max_spread is not None:
        spread = numbers.with_unit(numbers.plain(rule.max_spread), unit)
        yield f"A window whose readings span more than {spread} is left out as unstable."
    offsets = [f"{numbers.plain(by)} s for {who}" for who, by in rule.subject_offsets.items() if by]
    if rule.clock_offset:
        offsets.append(f"{numbers.plain(rule.clock_offset)} s throughout")
    if offsets:
        yield f"The log's clock is corrected by {numbers.listed(offsets)}."
    elif not rule.marker:
        yield "No correction is made to the log's clock."
    if rule.backward_times:
        yield _BACKWARD_TIMES[rule.backward_times]
    if rule.gaps_are_silence:
        yield "A gap within a log counts as the device giving no reading."
