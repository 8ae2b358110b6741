"""Drafts the keys of each kind of study: several sensors, a tissue oximeter, and patients."""

import re
from collections import Counter
from collections.abc import Iterator
from statistics import median

import numpy as np

from ramgt.intake.cells.names import simplify, usual_role
from ramgt.intake.columns import clues
from ramgt.intake.drafts.entries import Entry, ask, guess, one_or_list
from ramgt.intake.drafts.survey import Found
from ramgt.intake.findings import quote, some_quoted
from ramgt.intake.pairs.units import YEARS, age_unit_in
from ramgt.study.measurands import PULSE, Measurand, saturations

_SITES = {
    r"finger(?:tip)?|digit|thumb|toe": "clip",
    r"ear(?:lobe)?": "ear-clip",
    r"forehead|wrist|chest": "reflectance",
    r"foot|hand|wrap": "wrap",
}
"""The usual type of sensor at each."""
_FEW_SAMPLES = 5
_STATUS = re.compile(r"(?:subject|participant|patient|study)?(?:status|disposition)|dsdecod|eosstt")
_REASON = re.compile(r"reason|dsterm|dcsreas")
_NOT_ENROLLED = re.compile(r"screen\w*\W*fail|fail\w*\W*screen|not enrol|ineligible|not eligible")
_LEFT = re.compile(r"withdr[ae]w|discontinu|drop\w*\W*out|lost to")


def other_saturation(tables: list[Found], logs: list[Found]) -> tuple[str, Measurand] | None:
    """The kind of oximeter under test, unless it is a pulse oximeter."""
    headings = [name for table in (*tables, *logs) for name in table.source.headings]
    devices = [name for table in (*tables, *logs) for name in table.named("device")]
    for kind, measurand in saturations().items():
        has_device = any(map(measurand.is_device, headings))
        is_alone = any(map(measurand.is_device, devices))
        if kind != PULSE and has_device and (is_alone or measurand.weights_among(headings)):
            return kind, measurand
    return None


def with_readings_of(
    measurand: Measurand, tables: list[Found], columns: list[Entry]
) -> list[Entry]:
    """The entries under `columns`, with this measurand's device and reference."""
    headings = [name for table in tables for name in table.source.headings]
    own = {}
    if devices := list(filter(measurand.is_device, headings)):
        own["device"] = Entry("device", one_or_list(devices), "found by its name")
    if weights := measurand.weights_among(headings):
        own["reference"] = guess("reference", weights, "check the weights against your protocol")
    elif any(
        one.key == "reference" and measurand.is_unfit_reference(str(one.value)) for one in columns
    ):
        question = "name its column, or several with weights, as in {SjvO2: 0.7, SaO2: 0.3}"
        own["reference"] = ask("reference", None, question, headings)
    return [own.pop(one.key, one) for one in columns] + list(own.values())


def tissue_entries(kind: str) -> Iterator[Entry]:
    yield Entry("measurand", kind, "found from the headings; no shipped standard is for it")
    yield ask("margin", 3, "set your protocol's largest acceptable Arms; 3 is only a default")
    yield Entry("range", [45, 85], "of the reference, inclusive; all pairs by default", is_on=False)
    yield Entry("trend", {"margin": 3, "from": "baseline"}, "judges changes too", is_on=False)
    yield Entry("deming", True, "adds Deming regression", is_on=False)


def with_sensors(main: Found, columns: list[Entry]) -> list[Entry]:
    """Columns that are named for a part of the body, and read like the reference, are devices."""
    if main.named("device") or len(references := main.named("reference")) != 1:
        return columns
    numbers = clues.numeric_columns(main.source.sheets[0])
    sensors = [
        name
        for name, values in numbers.items()
        if _site(name) and not usual_role(name) and not _is_ita(name)
        if clues.agree(values, numbers.get(references[0], values * np.nan))
    ]
    if len(sensors) < 2:
        return columns
    found = guess("device", sensors, "check; each gets a comparison of its own")
    return [found if one.key == "device" else one for one in columns]


def device_entries(tables: list[Found], columns: list[Entry], is_pulse: bool) -> Iterator[Entry]:
    devices = next((one.value for one in columns if one.key == "device" and one.is_on), None)
    if isinstance(devices, list):
        angles = [name for table in tables for name in table.source.headings if _is_ita(name)]
        keys = [Entry(name, keys=list(_of_device(name, angles, is_pulse))) for name in devices]
        yield Entry("devices", comment="each may have its own margin and range too", keys=keys)


def _of_device(name: str, angles: list[str], is_pulse: bool) -> Iterator[Entry]:
    site = _site(name)
    if site and is_pulse:
        yield guess("sensor", _SITES[site], "check the type; a standard's margin may depend on it")
    elif is_pulse:
        yield Entry("sensor", "clip", "or wrap, ear-clip or reflectance", is_on=False)
    if site and len(own := [one for one in angles if _site(one) == site]) == 1:
        yield guess("ita", own[0], "check that it is of this sensor's site")
    yield Entry("label", name, "the name to print", is_on=False)


def _words(heading: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", heading.casefold())


def _site(heading: str) -> str | None:
    return next((s for s in _SITES if any(re.fullmatch(s, w) for w in _words(heading))), None)


def _is_ita(heading: str) -> bool:
    return "ita" in _words(heading)


def population_entries(tables: list[Found]) -> Iterator[Entry]:
    """Infants are never desaturated for a study, and a volunteer gives many samples."""
    main, question = tables[0], "blood drawn for care, with no controlled desaturation"
    units = {age_unit_in(name) for table in tables for name in table.named("age")} - {None, YEARS}
    ids = [text for name in main.named("subject")[:1] for text in main.source.sample(name) if text]
    counts = Counter(ids)
    if units:
        yield guess("population", "clinical", f"check; the ages suggest {question}")
    elif len(counts) >= 10 and median(counts.values()) <= _FEW_SAMPLES and _are_mostly_high(main):
        yield ask("population", "clinical", f"set this for {question}")
    else:
        return
    yield ask("range", [80, 100], "set the range of the reference that you claim")


def _are_mostly_high(main: Found) -> bool:
    numbers = clues.numeric_columns(main.source.sheets[0])
    columns = [numbers[name] for name in main.named("reference") if name in numbers]
    return any(np.mean((values >= 85) & (values <= 100)) > 0.75 for values in columns)


def disposition_entries(tables: list[Found]) -> Iterator[Entry]:
    for table in tables:
        headings = table.source.headings
        for heading in (name for name in headings if _STATUS.fullmatch(simplify(name))):
            statuses = table.source.distinct(heading)
            outside = [one for one in statuses if _NOT_ENROLLED.search(one.casefold())]
            if outside or any(_LEFT.search(one.casefold()) for one in statuses):
                reasons = [name for name in headings if _REASON.search(simplify(name))]
                keys: dict[str, object] = {"column": heading}
                keys |= {"reason": reasons[0]} if len(reasons) == 1 else {}
                keys |= {"not_enrolled": outside} if outside else {}
                question = (
                    f"check who was not enrolled; {quote(heading)} has {some_quoted(statuses)}"
                )
                yield guess("disposition", keys, question)
                return
