"""The page's words for the study file's keys, and messages put into those words."""

import re
from contextlib import suppress
from typing import Any

from ramgt.app.shapes import ANY_NAME, Shape, key_of, shape_at, study_shape
from ramgt.app.typed import as_text
from ramgt.errors import InputError
from ramgt.stats.registry import TESTS
from ramgt.study.yaml_file import Location, parse_yaml

LABELS = {
    "data": "Files",
    "sheet": "Sheet",
    "not_data": "Labels of rows that are not data",
    "encoding": "Text encoding",
    "delimiter": "Separator",
    "decimal": "Decimal mark",
    "marks": "Signs that leave a reading valid",
    "extra_cells": "Cells beyond the header",
    "fill_down": "An empty subject cell means the subject above",
    "merge_rows": "Rows of one sample fill each other's empty cells",
    "ignore_labels": "Variables read as codes",
    "time_format": "How times are written",
    "utc_offset": "Offset from UTC",
    "join": "Joined table",
    "keys": "Match rows on",
    "streams": "Logs",
    "streams.name": "The instrument's name",
    "streams.only": "Read only the rows with",
    "window": "Window, in seconds",
    "take": "Take the window's",
    "subject_pattern": "Pattern of the id in a name",
    "match": "The log's id stands for",
    "clock_offset": "Seconds to add to the log's clock",
    "streams.start": "Clock time at which the log starts",
    "min_readings": "Fewest readings in a window",
    "max_spread": "Largest spread in a window",
    "backward_times": "If the clock runs backwards",
    "gaps": "A gap means",
    "uncovered": "Samples that no log covers",
    "columns.device": "Device reading",
    "columns.reference": "Reference reading",
    "pair": "Sample number",
    "time": "Date or time",
    "marker": "Sample marker",
    "mst": "Monk Skin Tone",
    "ita": "ITA at the sensor",
    "ita_forehead": "ITA at the forehead",
    "l_star": "Skin L*",
    "b_star": "Skin b*",
    "dark": "Darkly pigmented (yes or no)",
    "difference": "Device minus reference",
    "device_id": "Which device",
    "method": "Which instrument (one reading a row)",
    "value": "The reading (one reading a row)",
    "columns.exclude": "Leave this row out",
    "exclude_reason": "Reason for leaving out",
    "ignore_columns": "Columns to ignore",
    "subject_from": "Where the subject is",
    "similar_ids": "Ids that are spelled differently",
    "side_by_side": "Several reference columns",
    "codes": "What codes mean",
    "quantity": "What is measured",
    "measurand": "Kind of saturation",
    "scale": "Scale of the errors",
    "missing": "Codes that mean no reading",
    "fractions": "Percentages are written as fractions",
    "range": "Range of the reference",
    "only": "Use only the rows with",
    "exclude": "Exclusion",
    "row": "Rows",
    "where": "Rows with",
    "repeat_runs": "Check and average repeat runs",
    "unstable_plateaus": "Drop samples on unstable plateaus",
    "read_as": "Read the data as release",
    "alpha": "One-sided α",
    "sensor": "Type of sensor",
    "test": "Test that decides",
    "bands": "Edges of the bands",
    "sse": "Sum of squares within subjects",
    "mst_at_least": "From Monk Skin Tone",
    "ita_at_most": "Up to an ITA of",
    "monte_carlo": "Monte Carlo check",
    "devices": "Single devices",
    "trend": "Judge the trend",
    "deming": "Add Deming's regression",
    "conditions.column": "Column with the condition",
    "conditions.margins": "Margin under",
    "conditions.main": "The main condition",
    "conditions.blank": "An empty cell means",
    "pulse_rate.columns.device": "Device's pulse",
    "pulse_rate.columns.reference": "Reference pulse",
    "pulse_rate.margin": "Pulse margin",
    "pulse_rate.margins": "Pulse margin under",
    "comparator.bound": "Largest ratio of Arms",
    "detection": "Thresholds of hypoxaemia",
    "poolability": "Check pooling across",
    "varying_limits": "Add limits of agreement that vary with the level",
    "planned": "The study as the protocol fixed it",
    "analyses": "Further analyses",
    "sample_size": "Assumptions for the sample size",
    "mu": "Mean bias",
    "sd_between": "SD between subjects",
    "sd_within": "SD within a subject",
    "title": "Title of the report",
    "report.device": "Device's trade name",
    "report.protocol": "Protocol number",
    "report.document": "Document number",
    "report.date": "Date of the report",
    "report.tables": "The sponsor's tables",
    "standard_checked": "Criteria checked against the standard",
    "label": "Add a page for the instructions for use",
    "devices.*.label": "Printed name",
    "synthetic": "The data are made up",
}
"""By the end of a key. A key that is not here is called by its own name."""

_HINTS = {
    "data": "",
    "header_row": "Such as 3, or 1 to 2, or none.",
    "keys": "Columns that both tables have. If their headings differ, pair them below.",
    "window": "From the sample's time, as the protocol sets it. Such as -5 to 5.",
    "row": "As a spreadsheet numbers them, such as 17, 40 to 45.",
    "margin": "The largest acceptable Arms. Empty means the standard's.",
    "devices.*.margin": "Empty means the study's.",
    "trend.margin": "For the Arms of changes. Empty means the device's.",
    "pulse_rate.margin": "Without one, pulse rate is described and not judged.",
    "alpha": "Empty means the standard's, or else 0.05.",
    "range": "Such as 70 to 100.",
    "standard": "",
    "test": "",
    "sensor": "",
    "title": "",
    "logo": "A PNG or JPEG file.",
    "planned": "",
    "protocol": "",
    "document": "",
    "report.device": "",
    "report.date": "Printed as written.",
    "subject_from": "",
    "sample_size": "The analysis plan works out the number of subjects from them.",
    "analyses": "Each is the study with some settings changed. None changes the outcome.",
    "poolability": "Columns, such as the site, whose groups are compared.",
    "devices": "What is left empty is as for the whole study.",
    "devices.*.l_star": "",
    "tables": "Add each table's file under Files.",
    "narrative": "Text prints as typed. Word's bullets become a list, and Excel's cells a table.",
    "pulse_rate.range": "Such as 25 to 240.",
    "sponsor": "",
    "mu": "",
    "sd_within": "",
    "only": "",
    "where": "",
    "gaps": "Some devices write no row while they have no reading.",
    "uncovered": "In a hospital's extract, a log may cover none of its samples.",
    "codes": "Such as 1 for male.",
}
_VALUES: dict[str, dict[str, str]] = {
    "decimal": {".": "Point", ",": "Comma"},
    "extra_cells": {"check": "Stop", "ignore": "Ignore them", "row_names": "A name in front"},
    "subject_from": {
        "column": "In a column",
        "filename": "In the file's name",
        "sheet": "In the sheet's name",
        "row": "Each row is a subject",
    },
    "similar_ids": {
        "same": "One subject if only case or spaces differ",
        "different": "Different subjects",
        "by_number": "One subject if the number is the same",
    },
    "side_by_side": {"runs": "Repeat runs of one sample", "replicates": "A pair each"},
    "backward_times": {"sort": "Sort the rows", "drop": "Drop times that occur twice"},
    "uncovered": {"stop": "Stop", "lost": "Count as lost"},
    "scale": {"linear": "Differences", "log": "Ratios (log scale)"},
    "paper": {"letter": "US letter", "a4": "A4"},
    "estimation": {"reml": "REML", "ml": "Maximum likelihood"},
    "test": {name: test.label for name, test in TESTS.items()}
    | {"none": "None: the standard's endpoints decide"},
}
_ADDING = {
    **dict.fromkeys(("only", "where", "codes"), "Column"),
    "codes.*": "Code",
    "keys": "Or pair a heading of the readings",
    "reference": "Or give a weight to",
    "margins": "Condition with its own margin",
    "devices": "Device",
    "tables": "Title of a table, such as Adverse events",
    "analyses": "Name of a further analysis",
    "clock_offset": "Or seconds for one subject",
    "start": "Or a start for one subject",
    "utc_offset": "Or an offset for one subject",
}
_REWORDED = [
    (r"with --[a-z]+(?: and --[a-z]+)?,? or (?=under|in )", ""),
    (r"give --quantity and --unit, or ", "set "),
    (r" For a saturation, give --quantity SpO2 --unit %\.", ""),
    (r"(?:in a|in the) study file with ", "with "),
    (r"(`[^`]+`) under `columns`", r"\1"),
    (r" (?:in an?|in the|at the top of the) study file|, relative to (?:this|the study) file", ""),
    (r" beside this file's `data`", ""),
    (r"In (?:a|the) study file, (.)", lambda found: found[1].upper()),
    (r"[Tt]he study file's `", "`"),
    (r"study file", "study"),
    (r"\b(of|under|in|for|to) `data`", r"\1 the readings"),
    (r" This file's keys go in \w+\[\d+\]\.", ""),
    (r"(?<!as )with (`\w+: [^`]+`)", r"by setting \1"),
    (r"as in \[(-?[\d.]+), (-?[\d.]+)\]", r"as in \1 to \2"),
    (r", (?:as in|such as) (?:\{[^.\0]*\}|\[[^]\0]*\])(?: or one `- item` a line)?", ""),
    (r"--([a-z][a-z-]+)", lambda found: f"`{found[1].replace('-', '_')}`"),
]
QUOTED = re.compile(r"`[^`]+`|((?<!\w)'[^'\n]*'(?!\w))")
"""Its group is the user's own text, such as a cell's, which is never reworded or acted on."""
_KEY_PATH = re.compile(r"[a-z_]+(?:\[\d+\])?(?:\.[^.:\[]+(?:\[\d+\])?)*")
_ENTRY = re.compile(r"\b(join|streams|exclude)\[(\d+)\](?:\.([a-z_]+))?")


def label_of(location: Location) -> str:
    """That of the control itself."""
    last = location[-1]
    if isinstance(last, int):
        return f"{label_of(location[:-1])} {last + 1}"
    if key_of(location)[-1] == ANY_NAME:
        is_phrase = (above := label_of(location[:-1])).endswith(" under")
        return f"{above} {last}" if is_phrase else last
    return _looked_up(LABELS, location) or last.replace("_", " ").capitalize()


def full_label(location: Location) -> str:
    """With the table or entry that the control belongs to, as in "Logs 1, Window, in seconds"."""
    entries = [location[: end + 1] for end, part in enumerate(location[:-1]) if type(part) is int]
    is_own_name = key_of(location)[-1] == ANY_NAME and label_of(location) == location[-1]
    above = [location[:-1]] if is_own_name else []
    return ": ".join(map(label_of, [*entries, *above, location]))


def hint_of(location: Location) -> str:
    own = _looked_up(_HINTS, location)
    return in_words(shape_at(location).about) if own is None else own


def value_label(location: Location, value: Any) -> str:
    shape, text = shape_at(location), as_text(value, shape_at(location))
    if own := _VALUES.get(str(location[-1]), {}).get(text):
        return own
    if shape.is_switch and text in ("true", "false"):
        return "Yes" if text == "true" else "No"
    return (
        text.replace("_", " ").capitalize() if text in shape.choices and ":" not in text else text
    )


def place_of(message: str, study_path: str) -> tuple[Location, str]:
    """The setting that a message starts with, if any, and the rest of the message."""
    start = re.match(rf"{re.escape(study_path)}(, line \d+)?([,:]) ", message)
    text = message[start.end() :] if start else message
    path = _KEY_PATH.match(text)
    if entry := _ENTRY.match(text):
        path = path if start else entry
    elif not (start and start[2] == ","):
        return (), text
    if not path:
        return (), text
    parts = re.findall(r"\[(\d+)\]|([^.\[]+)", path[0])
    location = tuple(int(number) - 1 if number else name for number, name in parts)
    return location, text[path.end() :].removeprefix(" in the study file").lstrip(": ")


def in_words(text: str) -> str:
    """A message without flags, and with each key called as its control is."""
    quotes = [found[1] for found in QUOTED.finditer(text) if found[1]]
    text = QUOTED.sub(lambda found: "\0" if found[1] else found[0], text.replace("\0", " "))
    for pattern, replacement in _REWORDED:
        text = re.sub(pattern, replacement, text)  # type: ignore[call-overload]
    text = _ENTRY.sub(
        lambda one: full_label((one[1], int(one[2]) - 1, *filter(None, [one[3]]))), text
    )
    named: set[str] = set()

    def reworded(found: re.Match[str]) -> str:
        key, value = setting_in(found[1]) or ("", None)
        if (at := home_of(key)) is None:
            return f"“{found[1]}”"
        if value is None:
            return f"“{label_of(at)}”"
        if key in named and not isinstance(value, dict):  # a further choice for the same control
            return f"to “{value_label(at, value)}”"
        named.add(key)
        return settings_in_words(at, value)

    kept = iter(quotes)
    return re.sub("\0", lambda _: next(kept), re.sub(r"`([^`]+)`", reworded, text))


def setting_in(snippet: str) -> tuple[str, Any] | None:
    """The key that a message names, and the value if it gives one, as in `fill_down: true`."""
    if re.fullmatch("[a-z_]+", snippet):
        return snippet, None
    with suppress(InputError, ValueError):
        [(key, value)] = parse_yaml("", snippet).content.items()
        return key, value
    return None


def home_of(key: str, table: Location = ()) -> Location | None:
    """Where a key that is named by itself belongs. The table's own keys come first."""
    places: list[Location] = [table, (*table, "columns"), (), ("columns",), ("streams", 0)]
    places += [("streams", 0, "columns"), ("join", 0), ("exclude", 0)]
    places += [(name,) for name in study_shape().keys]
    return next(((*at, key) for at in places if key in shape_at(at).keys), None)


def settings_in_words(at: Location, value: Any) -> str:
    """“Last row” to “40”. Several settings are joined by "and"."""
    shape: Shape = shape_at(at)
    if isinstance(value, dict) and (shape.keys or shape.each or not at):
        return " and ".join(settings_in_words((*at, key), one) for key, one in value.items())
    label = label_of(at) if key_of(at)[-1] != ANY_NAME else full_label(at)
    return f"“{label}” to “{value_label(at, value)}”"


def _looked_up(words: dict[str, str], location: Location) -> str | None:
    key = key_of(location)
    endings = (".".join(key[start:]) for start in range(len(key)))
    return next((words[ending] for ending in endings if ending in words), None)


def adding_label(location: Location) -> str:
    """That of the box for a further name under this key."""
    key = ".".join(
        key_of(location)[-2:] if key_of(location)[-1] == ANY_NAME else key_of(location)[-1:]
    )
    return _ADDING.get(key, "Name")
