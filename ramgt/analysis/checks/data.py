"""Data that may not be what they seem."""

from collections.abc import Iterator

from ramgt import numbers
from ramgt.analysis.estimates import Estimates
from ramgt.analysis.window_shift import channel_of
from ramgt.documents import Notice, Rank

DOUBTFUL_DATA = (
    *("reference_copies_device", "reference_not_arterial", "implausible_reference"),
    *("reference_reused", "identical_files", "summary_rows", "controls_as_subjects"),
    *("subject_may_number_rows", "devices_pooled", "differences_without_sign"),
    *("samples_share_a_time", "saturation_assumed", "time_unit_assumed"),
    *("ids_spelled_differently", "value_nearly_matches"),
)
"""The warnings of intake that can mean a false pass, and so belong in the banner."""


def doubtful_data(found: Estimates) -> Iterator[Notice]:
    record = found.intake.record
    for one in record.warnings:
        if one.code in (*DOUBTFUL_DATA, *record.kept):
            yield Notice(code=one.code, rank=Rank.DATA, message=one.message)


def suspect_clocks(found: Estimates) -> Iterator[Notice]:
    suspects, shown = found.clocks.suspects, found.notation
    if not suspects or not (channel := channel_of(found.intake, found.claim)):
        return
    named = [
        f"{one.sitting} seems about {abs(one.seconds)} s "
        f"{'ahead' if one.seconds > 0 else 'behind'} (which would change that subject's Arms from "
        f"{shown.value(one.arms)} to {shown.value(one.shifted_arms)})"
        for one in suspects
    ]
    yield Notice(
        code="clock_may_be_off",
        rank=Rank.DATA,
        numbers={one.sitting: one.seconds for one in suspects},
        message=f"The clock may be off in {numbers.count(len(suspects), 'log')} of {channel.name}: "
        f"{numbers.first_few(named)}. No shift was applied; check the lab's records.",
    )
