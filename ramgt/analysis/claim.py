"""Claims: what a study is to show, each of one device, one measurand and one set of pairs."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Literal

import pandas as pd

from ramgt.analysis.changes import change_table
from ramgt.analysis.rows import conditions_in, pulse_table, rows_under
from ramgt.intake.cells import folded, key_text
from ramgt.intake.claim_columns import PULSE_PREFIX, PULSE_REFERENCE
from ramgt.intake.pairs.measurand import as_measured
from ramgt.intake.record import INCLUDED, Intake, IntakeRecord
from ramgt.study.analysis_settings import NO_TEST
from ramgt.study.bands import Bands
from ramgt.study.device_settings import Device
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

    study: Study
    """As its file has it."""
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
    changes_from: str | None = None
    """For a claim about trend: `baseline` or `previous`. Its pairs are changes."""
    test_decides: bool = True
    """Otherwise the test of `settings` is printed only, and the standard's endpoints decide."""
    is_judged_by_estimate: bool = False
    """Whether pooled Arms is held to the margin, as the standard's own endpoint holds it."""
    has_margin: bool = True
    """Without one the claim is described and not judged, and `margin` means nothing."""
    comparator: int | None = None
    """The comparison with which it is compared, or its own if it is the comparator."""

    @property
    def is_comparator(self) -> bool:
        return self.comparator == self.comparison

    @property
    def is_of_readings(self) -> bool:
        """Whether it is about the device's own readings, and not its trend or pulse rate."""
        return not (self.pulse or self.changes_from)

    @property
    def usual_bands(self) -> tuple[float, ...]:
        """The edges that hold for every study of the measurand, whatever `bands` says."""
        return Study(**_keys_of(self)).usual_bands

    @property
    def own(self) -> Device:
        """What the study file says of this device alone."""
        return self.settings.own_of(self.device)

    @property
    def margin_source(self) -> Literal["study", "standard", "default"]:
        settings = self.settings
        by_condition = settings.conditions.margins if settings.conditions else {}
        if settings.margin or _own_margin(self.condition, by_condition):
            return "study"
        is_given = self.standard and self.standard.margin_for(settings.sensor)
        return "standard" if is_given else "default"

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
        if self.changes_from:
            return change_table(rows, self.comparison, self.changes_from)
        if self.pulse is None:
            return rows
        return pulse_table(rows, self.comparison, self.pulse.column, self.range)


def claims_of(study: Study, intake: Intake) -> list[Claim]:
    """Device by device, the main claim and the further conditions; then trends and pulse rates."""
    conditions: list[str | None] = [*conditions_in(intake.pairs)] or [None]
    main = [main_claim(study, intake, index) for index in range(len(intake.record.comparisons))]
    found = []
    for claim in main:
        own = study.of_device(claim.device)
        found.append(claim)
        found += [
            replace(claim, condition=name, is_main=False, margin=margin_under(name, own))
            for name in conditions[1:]
        ]
    return [*found, *_of_trend(main), *_of_pulse_rate(main, conditions, intake)]


def main_claim(study: Study, intake: Intake, comparison: int) -> Claim:
    source = intake.record.comparisons[comparison]
    condition = next(iter(conditions_in(intake.pairs)), None)
    written, study = study, as_measured(study, intake.record).of_device(source.device)
    resolved = _keys_of(study)
    resolved["margin"] = margin_under(condition, study)
    resolved["settings"] = study.settings.model_copy(update={"test": study.settings.printed_test})
    own = (intake.pairs["comparison"] == comparison) & (intake.pairs["fate"] == INCLUDED)
    test_decides = study.settings.test != NO_TEST
    measures = study.standard.arms_measures if study.standard else set()
    return Claim(
        **resolved,
        study=written,
        measurand=study.measurand,
        bands=study.measurand.bands_for(study.range, _span(intake.pairs["reference"][own])),
        test_decides=test_decides,
        is_judged_by_estimate=not test_decides and "arms_upper_limit" not in measures,
        comparison=comparison,
        device=source.device,
        reference=source.reference,
        condition=condition,
        comparator=_comparator(study, intake.record),
    )


def _keys_of(study: Study) -> dict[str, Any]:
    return {one.name: getattr(study, one.name) for one in fields(Study)}


def _span(references: "pd.Series[float]") -> tuple[float, float] | None:
    return (references.min(), references.max()) if references.notna().any() else None


def _own_margin(condition: str | None, margins: dict[str, float]) -> float | None:
    """However the study file spells the condition's name."""
    return {key_text(name): own for name, own in margins.items()}.get(key_text(condition or ""))


def margin_under(condition: str | None, study: Study) -> float:
    asked = study.settings.conditions
    return _own_margin(condition, asked.margins if asked else {}) or study.margin


def _comparator(study: Study, record: IntakeRecord) -> int | None:
    if (asked := study.settings.comparator) is None:
        return None
    names = [source.device for source in record.comparisons]
    if asked.device in names:
        return names.index(asked.device)
    return list(map(folded, names)).index(folded(asked.device))


def _beside(main: Claim, **changes: Any) -> Claim:
    """A claim about something else than the device's own readings."""
    # These keys and a standard's criteria speak of the main quantity, and in its unit.
    keys: dict[str, Any] = {"ceiling": None, "detection": [], "trend": None, "deming": None}
    keys["scale"] = "linear" if "pulse" in changes else main.settings.scale
    standard = main.standard and main.standard.model_copy(update={"criteria": []})
    settings = main.settings.model_copy(update=keys)
    return replace(
        main, settings=settings, standard=standard, is_main=False, comparator=None, **changes
    )


def _of_trend(main: list[Claim]) -> Iterator[Claim]:
    for claim in main:
        if (asked := claim.settings.trend) and not claim.is_comparator:
            yield _beside(
                claim,
                changes_from=asked.start,
                measurand=Measurand(name=claim.measurand.name, unit=claim.measurand.unit),
                bands=Bands(),
                range=None,
                reference=None,
                margin=asked.margin or claim.margin,
            )


def _of_pulse_rate(
    main: list[Claim], conditions: list[str | None], intake: Intake
) -> Iterator[Claim]:
    if (asked := main[0].settings.pulse_rate) is None:
        return
    measurand = shipped_measurands()[PULSE_RATE].model_copy(update={"unit": asked.unit})
    found = list(_pulse_columns(main, asked.devices, intake.pairs))
    for name, pulse in found:
        is_alone = sum(pulse.owners[0] in other.owners for _, other in found) == 1
        is_plain = is_alone and len(pulse.owners) == 1
        called = pulse.name if is_plain else f"{pulse.name} {name}"
        pulse = replace(pulse, key="" if is_alone else name, name=called)
        for condition in conditions:
            margin = _own_margin(condition, asked.margins) or asked.margin
            device = main[pulse.owners[0]]
            yield _beside(
                device,
                measurand=measurand,
                bands=measurand.bands_for(asked.range, _span(intake.pairs[PULSE_REFERENCE])),
                range=asked.range,
                margin=margin or device.margin,
                has_margin=margin is not None,
                device=name,
                reference=asked.columns.reference,
                condition=condition,
                pulse=pulse,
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
