"""The files that go with the report, by name."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ramgt.archive.manifest import Manifest
from ramgt.archive.stored_verdicts import unit_of_differences
from ramgt.audit import dictionary
from ramgt.audit.submission import data_sets, definitions, wording
from ramgt.audit.submission.analyses import Analysis, analyses_of
from ramgt.audit.verify import Verification
from ramgt.audit.xport import sas_names, xport_bytes
from ramgt.intake.pairs.units import age_unit_of
from ramgt.spreadsheet import as_text

SCRIPT = Path(__file__).with_name("reanalysis.R")

_DICTIONARY = (
    "csv_file", "column", "xport_file", "variable", "label", "type", "unit", "description",
)  # fmt: skip
# Programs read an eCopy's files by the names that they have had since release 0.1.0.
_IN_AN_ECOPY = {
    "line_listing.xpt": "pairs.xpt",
    "subject_means.csv": "subjects.csv",
    "subject_means.xpt": "subjects.xpt",
    "devices_analysed.csv": "comparisons.csv",
    "devices_analysed.xpt": "compare.xpt",
    "data_dictionary.csv": "dictionary.csv",
    "reviewers_guide.txt": "readme.txt",
}


@dataclass(frozen=True)
class DataSet:
    stem: str
    member: str
    """Its name within the XPORT file."""
    kind: str
    """Its key in `dictionary.VARIABLES`."""
    about: str
    table: pd.DataFrame


def data_files(
    folder: Path, manifest: Manifest, found: Verification, *, is_ecopy: bool
) -> dict[str, bytes]:
    analyses = analyses_of(folder, manifest.study)
    main, results = analyses[0], [one for each in analyses for one in definitions.results_of(each)]
    files: dict[str, bytes] = {}
    about: dict[str, str] = {}
    entries: list[tuple[str, ...]] = []

    def named(name: str) -> str:
        return _IN_AN_ECOPY.get(name, name) if is_ecopy else name

    def add(name: str, content: bytes, what: str) -> None:
        files[named(name)], about[named(name)] = content, what

    kind = "Synthetic data" if main.reported["synthetic"] else "Analysis"
    for one in (one for one in _data_sets(folder, analyses) if len(one.table)):
        table = one.table if is_ecopy else data_sets.led_by_name(one.table)
        as_csv, as_xport = named(f"{one.stem}.csv"), named(f"{one.stem}.xpt")
        variables = dictionary.describe_columns(one.kind, list(table.columns))
        files[as_csv] = csv_bytes([table.columns, *table.itertuples(index=False)])
        files[as_xport] = xport_bytes(
            table, variables, one.member, f"{kind} {manifest.fingerprint}"
        )
        about[f"{as_csv}, {as_xport}"] = one.about
        entries += [(as_csv, c, as_xport, *_entry(table[c], v, main)) for c, v in variables.items()]
    if is_ecopy and not main.intake.pairs.empty:
        listing = (folder / "pairs.csv").read_bytes()
        add("pairs.csv", listing, "The result folder's own copy of the line listing.")
        columns = next(csv.reader(io.StringIO(listing.decode("utf-8-sig"))))
        listed = (entry for entry in entries if entry[0] == "line_listing.csv")
        entries += [("pairs.csv", *entry[1:]) for entry in listed if entry[1] in columns]
    for name, what, meanings, rows in _for_the_script(analyses, results):
        add(name, csv_bytes([meanings, *([row.get(c) for c in meanings] for row in rows)]), what)
        entries += [(name, column, *[""] * 5, meaning) for column, meaning in meanings.items()]
    add("reanalysis.R", SCRIPT.read_bytes(), "Computes every endpoint again from the CSV files.")
    settings = wording.settings_in_words(analyses, results)
    add("analysis_settings.txt", settings, "The settings of the analysis, in words.")
    add("data_dictionary.csv", csv_bytes([_DICTIONARY, *entries]), "What each column means.")
    files[named("reviewers_guide.txt")] = wording.guide(main, manifest, found, about)
    return files


def _data_sets(folder: Path, analyses: list[Analysis]) -> Iterator[DataSet]:
    main = analyses[0]
    subjects, devices = data_sets.summaries(folder, main)
    about = "One row for each pair of readings and device, analysed or not."
    yield DataSet("line_listing", "PAIRS", "pairs", about, data_sets.line_listing(main))
    runs = data_sets.stacked({one.name: one.sources.runs for one in analyses})
    about = "One row for each run of each sample of the reference, used or not."
    yield DataSet("reference_runs", "RUNS", "runs", about, runs)
    people = data_sets.subjects_screened(main)
    about = "One row for each person in the study's tables, enrolled and analysed or not."
    yield DataSet("subjects_screened", "SCREENED", "screened", about, people)
    about = "Each subject's number of analysed pairs and mean difference, for each device."
    yield DataSet("subject_means", "SUBJECTS", "subjects", about, subjects)
    about = "One row for each device, with its reference and its sum of squares."
    yield DataSet("devices_analysed", "COMPARE", "comparisons", about, devices)
    further = data_sets.stacked({one.name: data_sets.line_listing(one) for one in analyses[1:]})
    about = "The line listing of each further analysis."
    yield DataSet("further_line_listings", "FURTHER", "pairs", about, further)


def _for_the_script(
    analyses: list[Analysis], results: list[definitions.Result]
) -> Iterator[tuple[str, str, Mapping[str, str], list[definitions.Json]]]:
    """Each file's name, what it holds, the meanings of its columns, and its rows."""
    defined = [{"result": number} | one.definition for number, one in enumerate(results, start=1)]
    about = "The pairs, method and bound of each endpoint and supporting result."
    yield "endpoint_definitions.csv", about, definitions.COLUMNS, defined
    parameters = [
        {"analysis": one.name, "parameter": name, "value": value}
        for one in analyses
        for name, value in definitions.parameters_of(one)
    ]
    about = "The scale, and how runs and weights make a reference."
    yield "analysis_parameters.csv", about, definitions.PARAMETER_COLUMNS, parameters
    values = [
        definition | {"quantity": name, "value": value}
        for definition, one in zip(defined, results, strict=True)
        for name, value in one.values.items()
    ]
    about = "The report's values for each of those results, unrounded."
    yield "report_values.csv", about, definitions.VALUE_COLUMNS, values


def _entry(column: pd.Series, variable: dictionary.Variable, main: Analysis) -> tuple[str, ...]:
    """The dictionary's cells from `variable` on."""
    results, description = main.reported, variable.description
    if column.name == "fate":
        fates = (fate for source in results["data"]["comparisons"] for fate in source["fates"])
        meanings = {fate["fate"]: fate["description"] for fate in fates}
        description += "".join(f" {code}: {text.rstrip('.')}." for code, text in meanings.items())
    units = {
        dictionary.MEASURED: results["quantity"]["unit"],
        dictionary.OF_DIFFERENCES: unit_of_differences(results),
        dictionary.OF_PULSE: next((pulse["unit"] for pulse in results.get("pulse_rate", [])), ""),
        dictionary.OF_AGE: age_unit_of(main.intake.record),
    }
    name, comma, power = variable.unit.partition(",")
    unit = units.get(name, name)
    return (
        " + ".join(sas_names(column, variable)),
        variable.label,
        {"b": "true or false", "i": "number", "f": "number"}.get(column.dtype.kind, "text"),
        f"{unit}{comma}{power}" if unit else "",
        description,
    )


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _cell(value: object) -> object:
    if isinstance(value, float):
        return "" if math.isnan(value) else repr(float(value)).removesuffix(".0")
    return as_text(value) if isinstance(value, str) else value
