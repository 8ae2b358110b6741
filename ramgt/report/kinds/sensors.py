"""Each device's own sensor, margin and range, and where its verdict comes from."""

from ramgt import numbers
from ramgt.analysis.results import Results
from ramgt.analysis.terms import Terms, each_comparison, under_test
from ramgt.report.table import Table
from ramgt.report.tables.building import from_rows
from ramgt.study.measurands import saturations

_SOURCES = {"study": "the sponsor", "standard": "the standard", "default": "the default"}


def devices_table(results: Results) -> Table | None:
    """None where the devices are all held to the same."""
    devices = each_comparison(results)
    own = {(one.comparison.sensor, one.bound, one.range) for one in devices}
    has_labels = any(one.comparison.label for one in devices)
    if len(own) < 2 and not has_labels:
        return None
    rows = [
        {
            "Device": one.device,
            **({"In the data": one.comparison.device} if has_labels else {}),
            "Sensor type": one.comparison.sensor or numbers.ABSENT,
            "Margin": "not judged" if one.comparison.is_comparator else one.margin,
            "Margin from": _SOURCES.get(one.comparison.margin_source or "", numbers.ABSENT),
            "Range": one.range or "all pairs",
        }
        for one in devices
    ]
    return from_rows("devices", "What each device is held to", rows, align="l" * len(rows[0]))


def no_test_decides(results: Results) -> str:
    if results.test_decides:
        return ""
    return (
        "No test decides: the standard's own endpoints do. The generalized test and the Z-tests "
        "are printed as support."
    )


def default_margin(results: Results) -> str:
    """For a measurand whose default rests on no standard."""
    measurand = saturations().get(results.measurand or "")
    devices = [one for one in under_test(results) if one.comparison.margin_source == "default"]
    if not (measurand and measurand.margin_note and devices):
        return ""
    whose = "" if len(devices) == len(under_test(results)) else _for(devices)
    return (
        f"The margin of {devices[0].margin}{whose} is a default, since the study sets none. "
        f"{measurand.margin_note}"
    )


def own_overrides(results: Results) -> list[str]:
    """Where `devices` departs from the standard. `results.standard` has the study's own."""
    shared = results.standard.overrides if results.standard else []
    return [
        f"The study sets {one.setting}{_for([terms])} to {numbers.plain_range(one.study)} in "
        f"place of the standard's {numbers.plain_range(one.standard)}."
        for terms in under_test(results)
        for one in terms.comparison.overrides
        if one not in shared
    ]


def _for(devices: list[Terms]) -> str:
    return f" for {numbers.listed(one.device for one in devices)}"
