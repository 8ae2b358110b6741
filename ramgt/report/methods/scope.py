"""The few things that Methods must know beyond the study's settings."""

from dataclasses import dataclass, field

from ramgt.analysis.results import Results
from ramgt.analysis.terms import each_comparison
from ramgt.intake.cells import folded
from ramgt.intake.log_record import StreamRule
from ramgt.study.file_settings import listed
from ramgt.study.model import Study
from ramgt.study.standards import DEFAULT_COHORTS
from ramgt.study.stream_settings import Stream


@dataclass(frozen=True)
class Device:
    name: str
    margin: float
    range: tuple[float, float] | None
    is_comparator: bool = False


@dataclass(frozen=True)
class Scope:
    """Before there are data it follows from the settings, and afterwards from the results."""

    study: Study
    devices: list[Device]
    reference: str | None
    """Its name, where that is known."""
    has_pairs: bool = True
    has_references: bool = True
    averages_runs: bool = False
    has_further_endpoints: bool = False
    skin_scales: tuple[str, ...] = ()
    """Of mst and ita, those on which differential bias is estimated."""
    has_missing_readings: bool = True
    has_choices: bool = True
    """Whether a setting drops a complete pair, moves a reading or loosens a criterion."""
    follows_changes: bool = False
    """Whether the share of a change that a device shows is estimated."""
    main_condition: str | None = None
    streams: list[StreamRule] = field(default_factory=list)

    @property
    def tested(self) -> list[Device]:
        return [device for device in self.devices if not device.is_comparator]

    @property
    def unit(self) -> str:
        """That of the differences."""
        return "log units" if self.study.settings.scale == "log" else self.study.measurand.unit

    @property
    def cohorts(self) -> tuple[tuple[int, int], ...]:
        return self.study.standard.cohorts if self.study.standard else DEFAULT_COHORTS


def planned_scope(study: Study) -> Scope:
    settings, columns = study.settings, study.settings.columns
    comparator = settings.comparator.device if settings.comparator else None
    measures = {one.measure for one in study.standard.criteria} if study.standard else set()
    scales = {"mst": columns.mst, "ita": columns.ita or columns.l_star}
    return Scope(
        study,
        [_planned_device(study, name, name == comparator) for name in planned_devices(study)],
        columns.reference if isinstance(columns.reference, str) else None,
        has_pairs=settings.summary is None,
        has_references=settings.summary is None and not columns.difference,
        averages_runs=bool(settings.repeat_runs) or settings.side_by_side == "runs",
        has_further_endpoints=bool(
            measures
            or settings.trend
            or settings.conditions
            or settings.pulse_rate
            or settings.comparator
        ),
        skin_scales=tuple(s for s in scales if scales[s] or f"{s}_bias_upper_limit" in measures),
        has_missing_readings=settings.summary is None,
        follows_changes=bool(settings.trend) or study.measurand.follows_changes,
        main_condition=settings.conditions.main if settings.conditions else None,
        streams=list(map(_planned_rule, settings.streams)),
    )


def planned_devices(study: Study) -> list[str]:
    """By their headings, as far as the settings name them. The comparator is among them."""
    settings = study.settings
    names = [
        name
        for stream in settings.streams
        if not stream.columns.reference or stream.columns.device
        for name in listed(stream.name or stream.columns.device)
    ]
    names = [*names, *listed(settings.columns.device)] or list(settings.devices)
    comparator = [settings.comparator.device] if settings.comparator else []
    tested = [name for name in names if folded(name) not in map(folded, comparator)]
    return [*(tested or ["the device"]), *comparator]


def _planned_device(study: Study, name: str, is_comparator: bool) -> Device:
    own = study.of_device(name)
    return Device(study.settings.own_of(name).label or name, own.margin, own.range, is_comparator)


def _planned_rule(stream: Stream) -> StreamRule:
    offset = stream.clock_offset
    return StreamRule(
        **stream.model_dump(include={"window", "take", "min_readings", "max_spread", "only"}),
        name=stream.name or "The device",
        marker=stream.columns.marker,
        clock_offset=0 if isinstance(offset, dict) else offset,
        subject_offsets=offset if isinstance(offset, dict) else {},
        backward_times=stream.backward_times,
        gaps_are_silence=stream.gaps == "no_reading",
        files=0,
        rows=0,
        seconds_between_rows=None,
    )


def found_scope(study: Study, results: Results) -> Scope:
    devices, found = each_comparison(results), results.comparisons
    models = [model for one in found if one.pigment for model in one.pigment.differential]
    return Scope(
        study,
        [Device(t.device, t.bound, t.claimed_range, t.comparison.is_comparator) for t in devices],
        found[0].reference,
        has_pairs=bool(results.data.files),
        has_references=found[0].reference_span is not None,
        averages_runs=bool(results.data.runs),
        has_further_endpoints=any(one.outcome and len(one.outcome.endpoints) > 1 for one in found),
        skin_scales=tuple(dict.fromkeys(model.scale for model in models)),
        has_missing_readings=any(one.missing and one.missing.overall.missing for one in found),
        has_choices=any(one.choices for one in found),
        follows_changes=any(one.share_shown for one in found),
        main_condition=devices[0].condition or None,
        streams=results.streams,
    )
