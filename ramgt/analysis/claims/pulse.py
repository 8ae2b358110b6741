"""The accuracy of pulse rate, for each device and condition."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from ramgt.analysis.claims.comparator import comparator_index
from ramgt.analysis.claims.conditions import margin_under
from ramgt.analysis.claims.own_pairs import accuracy_of
from ramgt.analysis.claims.rows import pulse_table
from ramgt.analysis.claims.views import PULSE_RATE
from ramgt.analysis.results.claims import PulseAccuracy
from ramgt.intake.claim_columns import PULSE_PREFIX
from ramgt.intake.record import INCLUDED, Intake, IntakeRecord
from ramgt.study.claim_settings import PulseRate
from ramgt.study.data_settings import Quantity
from ramgt.study.model import Study


def pulse_rates(
    study: Study, intake: Intake, conditions: dict[str, pd.DataFrame]
) -> Iterator[PulseAccuracy]:
    if (asked := study.settings.pulse_rate) is None:
        return
    # A stated ceiling is in the unit of the main quantity.
    changes = {"quantity": Quantity(name=PULSE_RATE, unit=asked.unit), "ceiling": None}
    as_pulse = replace(study, settings=study.settings.model_copy(update=changes), range=asked.range)
    parts = list(conditions.items()) or [("", intake.pairs)]
    for name, heading, comparisons in _owners(study, asked, intake):
        for condition, pairs in parts:
            table = pulse_table(pairs, comparisons[0], PULSE_PREFIX + heading, asked.range)
            margin = margin_under(condition, asked.margins) or asked.margin
            fates = table["fate"][table["fate"] != INCLUDED].value_counts().sort_index()
            yield PulseAccuracy(
                **dict(accuracy_of(table, 0, as_pulse, margin)),
                device=name,
                reference=asked.columns.reference,
                unit=asked.unit,
                range=asked.range,
                condition=condition or None,
                comparisons=comparisons,
                column=PULSE_PREFIX + heading,
                left_out={str(fate): int(count) for fate, count in fates.items()},
            )


def _owners(study: Study, asked: PulseRate, intake: Intake) -> list[tuple[str, str, list[int]]]:
    """Each pulse rate's name, its column's heading, and the comparisons that it belongs to."""
    record: IntakeRecord = intake.record
    everyone, headings = list(range(len(record.comparisons))), asked.devices
    comparator = comparator_index(study, record)
    under_test = [index for index in everyone if index != comparator]
    for devices in (everyone, under_test):
        if len(headings) == len(devices) and (len(devices) > 1 or _is_shared(intake, headings[0])):
            return [(own, own, [index]) for own, index in zip(headings, devices, strict=True)]
    found = []
    for heading in headings:
        if _is_shared(intake, heading):
            found.append((heading, heading, under_test))
        else:
            # A device under test that has no pulse rate at all is listed, so that it cannot pass.
            found += [
                (f"{record.comparisons[i].device}: {heading}", heading, [i])
                for i in everyone
                if _has_any(intake, i, [heading])
                or (i != comparator and not _has_any(intake, i, headings))
            ]
    return found


def _has_any(intake: Intake, comparison: int, headings: list[str]) -> bool:
    columns = [PULSE_PREFIX + heading for heading in headings]
    own = intake.pairs.loc[intake.pairs["comparison"] == comparison, columns]
    return bool(own.notna().to_numpy().any())


def _is_shared(intake: Intake, heading: str) -> bool:
    """Whether every comparison has the same pulse rates, rather than rows or a log of its own."""
    first, *others = (
        rows.reset_index(drop=True)
        for _, rows in intake.pairs.groupby("comparison")[["file", "row", PULSE_PREFIX + heading]]
    )
    return all(map(first.equals, others))
