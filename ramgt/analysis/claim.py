"""Claims: what a study is to show, each of one device, one measurand and one set of pairs."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import pandas as pd

from ramgt.analysis.rows import conditions_in, pulse_table, rows_under
from ramgt.intake.cells import folded, key_text
from ramgt.intake.claim_columns import PULSE_PREFIX, PULSE_REFERENCE
from ramgt.intake.record import Intake, IntakeRecord
from ramgt.study.bands import Bands
from ramgt.study.measurands import PULSE_RATE, Measurand, shipped_measurands
from ramgt.study.model import Study


@dataclass(frozen=True)
class PulseColumn:
    """Where a claim about pulse rate has its readings, and whose they are."""

    column: str
    """Of pairs.csv."""
    owners: tuple[int, ...]
    """The comparisons whose outcome it enters. Its pairs are on the rows of the first."""
    key: str = ""
    """What tells it from another pulse rate of the same device, if there is one."""
    name: str = "pulse rate"


@dataclass(frozen=True, kw_only=True)
class Claim(Study):
    """The study as it holds for one claim: every default and override is resolved for it."""

    measurand: Measurand = field()
    bands: Bands = field()
    comparison: int
    """The device, as pairs.csv numbers it."""
    device: str
    reference: str | None
    condition: str | None = None
    is_main: bool = True
    """Whether it is the device's main claim, to which the standard's own criteria apply."""
    pulse: PulseColumn | None = None
    has_margin: bool = True
    """Without one the claim is described and not judged, and `margin` means nothing."""
    comparator: int | None = None
    """The comparison with which it is compared, or its own if it is the comparator."""

    @property
    def is_comparator(self) -> bool:
        return self.comparator == self.comparison

    @property
    def owners(self) -> tuple[int, ...]:
        """The comparisons whose outcome it enters."""
        return self.pulse.owners if self.pulse else (self.comparison,)

    @cached_property
    def unit(self) -> str:
        """That of the differences."""
        return "log units" if self.settings.scale == "log" else self.measurand.unit

    def rows(self, pairs: pd.DataFrame) -> pd.DataFrame:
        """The claim's own, beside those of any other device under the same condition."""
        rows = rows_under(pairs, self.condition)
        if self.pulse is None:
            return rows
        return pulse_table(rows, self.comparison, self.pulse.column, self.range)


def claims_of(study: Study, intake: Intake) -> list[Claim]:
    """Device by device, the main claim and the further conditions; then the pulse rates."""
    conditions: list[str | None] = [*conditions_in(intake.pairs)] or [None]
    main = [main_claim(study, intake, index) for index in range(len(intake.record.comparisons))]
    found = []
    for claim in main:
        found.append(claim)
        found += [
            replace(claim, condition=name, is_main=False, margin=_margin_under(name, study))
            for name in conditions[1:]
        ]
    return [*found, *_of_pulse_rate(main, conditions, intake)]


def main_claim(study: Study, intake: Intake, comparison: int) -> Claim:
    source = intake.record.comparisons[comparison]
    condition = next(iter(conditions_in(intake.pairs)), None)
    resolved: dict[str, Any] = {one.name: getattr(study, one.name) for one in fields(Study)}
    resolved["margin"] = _margin_under(condition, study)
    return Claim(
        **resolved,
        measurand=study.measurand,
        bands=study.measurand.bands_for(study.range, _span(intake.pairs["reference"])),
        comparison=comparison,
        device=source.device,
        reference=source.reference,
        condition=condition,
        comparator=_comparator(study, intake.record),
    )


def _span(references: "pd.Series[float]") -> tuple[float, float] | None:
    return (references.min(), references.max()) if references.notna().any() else None


def _own_margin(condition: str | None, margins: dict[str, float]) -> float | None:
    """However the study file spells the condition's name."""
    return {key_text(name): own for name, own in margins.items()}.get(key_text(condition or ""))


def _margin_under(condition: str | None, study: Study) -> float:
    asked = study.settings.conditions
    return _own_margin(condition, asked.margins if asked else {}) or study.margin


def _comparator(study: Study, record: IntakeRecord) -> int | None:
    if (asked := study.settings.comparator) is None:
        return None
    names = [source.device for source in record.comparisons]
    if asked.device in names:
        return names.index(asked.device)
    return list(map(folded, names)).index(folded(asked.device))


def _of_pulse_rate(
    main: list[Claim], conditions: list[str | None], intake: Intake
) -> Iterator[Claim]:
    if (asked := main[0].settings.pulse_rate) is None:
        return
    measurand = shipped_measurands()[PULSE_RATE].model_copy(update={"unit": asked.unit})
    # These keys and a standard's criteria speak of the main quantity, and in its unit.
    of_saturation: dict[str, Any] = {"ceiling": None, "scale": "linear", "detection": []}
    found = list(_pulse_columns(main, asked.devices, intake.pairs))
    for name, pulse in found:
        is_alone = sum(pulse.owners[0] in other.owners for _, other in found) == 1
        is_plain = is_alone and len(pulse.owners) == 1
        called = pulse.name if is_plain else f"{pulse.name} {name}"
        pulse = replace(pulse, key="" if is_alone else name, name=called)
        for condition in conditions:
            margin = _own_margin(condition, asked.margins) or asked.margin
            device = main[pulse.owners[0]]
            yield replace(
                device,
                settings=device.settings.model_copy(update=of_saturation),
                standard=device.standard and device.standard.model_copy(update={"criteria": []}),
                measurand=measurand,
                bands=measurand.bands_for(asked.range, _span(intake.pairs[PULSE_REFERENCE])),
                range=asked.range,
                margin=margin or device.margin,
                has_margin=margin is not None,
                device=name,
                reference=asked.columns.reference,
                condition=condition,
                is_main=False,
                pulse=pulse,
                comparator=None,
            )


def _pulse_columns(
    main: list[Claim], headings: list[str], pairs: pd.DataFrame
) -> Iterator[tuple[str, PulseColumn]]:
    """Each pulse rate's name, and its place."""
    columns = {heading: PULSE_PREFIX + heading for heading in headings}
    under_test = [claim for claim in main if not claim.is_comparator]
    for devices in (main, under_test):
        if len(devices) == len(columns) and (
            len(devices) > 1 or _is_shared(pairs, columns[headings[0]])
        ):
            for (heading, column), claim in zip(columns.items(), devices, strict=True):
                yield heading, PulseColumn(column, (claim.comparison,))
            return
    for heading, column in columns.items():
        if _is_shared(pairs, column):
            yield heading, PulseColumn(column, tuple(claim.comparison for claim in under_test))
            continue
        for claim in main:
            has = pairs.loc[pairs["comparison"] == claim.comparison, [*columns.values()]].count()
            # A device under test that has no pulse rate at all is listed, so that it cannot pass.
            if has[column] or not (claim.is_comparator or has.any()):
                yield f"{claim.device}: {heading}", PulseColumn(column, (claim.comparison,))


def _is_shared(pairs: pd.DataFrame, column: str) -> bool:
    """Whether every comparison has the same pulse rates, rather than rows or a log of its own."""
    first, *others = (
        rows.reset_index(drop=True)
        for _, rows in pairs.groupby("comparison")[["file", "row", column]]
    )
    return all(map(first.equals, others))
