"""The eCopy folder for FDA: the report under a valid name, and its data zipped beside it."""

import csv
import io
import json
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from ramgt.archive import folders
from ramgt.archive.arrival import opened
from ramgt.archive.gate import read_intact
from ramgt.archive.hashing import hash_bytes, holds, list_files
from ramgt.archive.manifest import Manifest
from ramgt.archive.outcome import main_condition, unit_of_differences
from ramgt.archive.ownership import check_outside_results
from ramgt.archive.refusal import refusal
from ramgt.audit.dictionary import MEASURED, OF_DIFFERENCES, OF_PULSE, describe_columns
from ramgt.audit.verify import Verification, verify
from ramgt.audit.xport import sas_names, xport_bytes
from ramgt.errors import InputError, Problem
from ramgt.intake import load_intake
from ramgt.spreadsheet import as_text

PDF_NAME = "001_Accuracy Report.pdf"
ARCHIVE = "STATISTICAL DATA/analysis_data.zip"
LARGEST_PDF = 50_000_000
LONGEST_NAME = 125

_VALID_NAME = re.compile(r"(?!000)[0-9]{3}_[A-Za-z0-9][A-Za-z0-9 _-]*\.pdf")
_MEMBERS = {"pairs": "PAIRS", "subjects": "SUBJECTS", "comparisons": "COMPARE"}
_DICTIONARY = (
    "csv_file",
    "column",
    "xport_file",
    "variable",
    "label",
    "type",
    "unit",
    "description",
)

Json = dict[str, Any]


def package(
    folder: Path,
    out: Path,
    pdf_name: str = PDF_NAME,
    on_verified: Callable[[Verification], None] = lambda found: None,
) -> list[Path]:
    """Writes the eCopy folder `out` from a result folder or a zip of one, and returns its files.

    `on_verified` is told whether the report was checked too, or only the numbers.
    """
    if not _VALID_NAME.fullmatch(pdf_name) or len(pdf_name) > LONGEST_NAME:
        raise refusal(
            repr(pdf_name),
            "is not a valid eCopy name.",
            "Use three digits, an underscore and plain English letters, "
            f"as in {PDF_NAME!r}, and at most {LONGEST_NAME} characters.",
        )
    with opened(folder) as arrival:
        found = _write(arrival.folder, out, pdf_name)
    found.notes = list(dict.fromkeys([*found.notes, *arrival.notes]))
    on_verified(found)
    return [out / pdf_name, out / ARCHIVE]


def _write(folder: Path, out: Path, pdf_name: str) -> Verification:
    manifest = read_intact(folder)
    check_outside_results(out)
    _check_replaceable(out)
    found = _verified(folder)
    pdf = (folder / "report.pdf").read_bytes()
    if len(pdf) > LARGEST_PDF:
        raise refusal(
            folder / "report.pdf",
            f"is {len(pdf) / 1e6:.0f} MB, and an eCopy allows 50.",
            "Use a smaller logo, or report fewer devices in one study.",
        )
    # The comment lets a later run recognise an untouched package, with no file added to it.
    comment = {"product": "ramgt", "pdf": pdf_name, "sha256": hash_bytes(pdf)}
    archive = _zipped(_data_files(folder, manifest, found), json.dumps(comment))
    target = out.resolve()
    with folders.scratch_folder(target.parent) as scratch:
        new = scratch / "new"
        (new / ARCHIVE).parent.mkdir(parents=True)
        (new / pdf_name).write_bytes(pdf)
        (new / ARCHIVE).write_bytes(archive)
        folders.flush(new)
        folders.replace_folder(new, target, scratch / "old")
    return found


def _verified(folder: Path) -> Verification:
    if (found := verify(folder)).problems:
        cure = "Run the study again, or restore the folder. `ramgt verify` finds these differences:"
        message = f"{folder} does not verify, so it is not packaged. {cure}"
        raise InputError(Problem(message, file=str(folder), cure=cure), *found.leading_problems())
    return found


def _check_replaceable(out: Path) -> None:
    if not out.exists() or (out.is_dir() and not any(out.iterdir())):
        return
    try:
        with zipfile.ZipFile(out / ARCHIVE) as archive:
            comment = json.loads(archive.comment)
        is_untouched = list_files(out) == sorted([comment["pdf"], ARCHIVE]) and holds(
            out / comment["pdf"], comment["sha256"]
        )
    except (OSError, ValueError, KeyError, TypeError, zipfile.BadZipFile):
        is_untouched = False
    if not is_untouched:
        raise refusal(
            out,
            "holds files that `ramgt package` did not write, so it is left as it is.",
            "Choose another folder with --out.",
        )


def _data_files(folder: Path, manifest: Manifest, found: Verification) -> dict[str, bytes]:
    results = json.loads((folder / "results.json").read_bytes())
    tables = _tables(folder, results)
    label = f"{'Synthetic data' if results['synthetic'] else 'Analysis'} {manifest.fingerprint}"
    files = {}
    dictionary: list[tuple[str, ...]] = []
    for name, table in tables.items():
        variables = describe_columns(name, list(table.columns))
        xport = f"{_MEMBERS[name].lower()}.xpt"  # SAS expects a file to be named after its member
        files[xport] = xport_bytes(table, variables, _MEMBERS[name], label)
        files[f"{name}.csv"] = (
            (folder / "pairs.csv").read_bytes()
            if name == "pairs"
            else _csv([list(table.columns), *table.itertuples(index=False)])
        )
        dictionary += _dictionary_rows(name, xport, table, results)
    files["dictionary.csv"] = _csv([_DICTIONARY, *dictionary])
    files["readme.txt"] = _readme(manifest, results, found, has_pairs="pairs" in tables)
    return files


def _tables(folder: Path, results: Json) -> dict[str, pd.DataFrame]:
    summaries = json.loads((folder / "summary.json").read_bytes())["comparisons"]
    subjects = [
        {"comparison": index, "subject": subject, "pairs": count, "mean": mean}
        for index, summary in enumerate(summaries)
        for subject, count, mean in zip(
            summary["subjects"], summary["counts"], summary["means"], strict=True
        )
    ]
    comparisons = [
        {
            "comparison": index,
            "device": summary["device"],
            "reference": summary["reference"] or "",
            "subjects": len(summary["subjects"]),
            "pairs": summary["pairs"],
            "sse": summary["sse"],
            "synthetic": results["synthetic"],
        }
        for index, summary in enumerate(summaries)
    ]
    for column, values in (
        ("condition", [main_condition(found) for found in results["comparisons"]]),
        ("is_comparator", [found.get("is_comparator") for found in results["comparisons"]]),
    ):
        if any(values):
            for row, value in zip(comparisons, values, strict=True):
                row[column] = value
    tables = {
        "pairs": load_intake(folder).pairs,
        "subjects": pd.DataFrame(subjects),
        "comparisons": pd.DataFrame(comparisons),
    }
    return {name: table for name, table in tables.items() if len(table)}


def _dictionary_rows(
    name: str, xport: str, table: pd.DataFrame, results: Json
) -> Iterator[tuple[str, ...]]:
    units = {
        MEASURED: results["quantity"]["unit"],
        OF_DIFFERENCES: unit_of_differences(results),
        OF_PULSE: next((pulse["unit"] for pulse in results.get("pulse_rate", [])), ""),
    }
    for column, variable in describe_columns(name, list(table.columns)).items():
        description = variable.description
        if column == "fate":
            fates = (fate for source in results["data"]["comparisons"] for fate in source["fates"])
            meanings = {fate["fate"]: fate["description"] for fate in fates}
            description += "".join(
                f" {code}: {text.rstrip('.')}." for code, text in meanings.items()
            )
        yield (
            f"{name}.csv",
            column,
            xport,
            " + ".join(sas_names(table[column], variable)),
            variable.label,
            {"b": "true or false", "i": "number", "f": "number"}.get(
                table[column].dtype.kind, "text"
            ),
            _unit(variable.unit, units),
            description,
        )


def _unit(written: str, units: dict[str, str]) -> str:
    name, comma, power = written.partition(",")
    unit = units.get(name, name)
    return f"{unit}{comma}{power}" if unit else ""


def _readme(manifest: Manifest, results: Json, found: Verification, has_pairs: bool) -> bytes:
    lines = [
        f"Analysis data of the study {manifest.study}.",
        *(["SYNTHETIC DATA: these readings are made up."] if results["synthetic"] else []),
        f"Written by ramgt {manifest.versions['ramgt']}. The report's footer carries the same "
        f"fingerprint: {manifest.fingerprint}.",
        f"When this package was made: {found.headline}.",
        "",
        "pairs        One row a pair of readings, analysed or not: the line listing."
        if has_pairs
        else "The study was given as summary statistics, so there is no line listing.",
        "subjects     One row a subject and comparison.",
        "comparisons  One row a device and its reference (compare.xpt).",
        "dictionary   What each column means.",
        "",
        "Each data set is there as CSV and as SAS XPORT version 5, with the same rows. Text is",
        "UTF-8. In the CSV files, text that a spreadsheet would run as a formula has an apostrophe",
        "put before it. The dates in the file headers are fixed, so that the bytes can be redone.",
    ]
    return "".join(f"{line}\r\n" for line in lines).encode()


def _csv(rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    cells = ([as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    csv.writer(text, lineterminator="\n").writerows(cells)
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _zipped(files: dict[str, bytes], comment: str) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.comment = comment.encode()
        for name in sorted(files):
            entry = zipfile.ZipInfo(name)  # dated 1980, not now
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, files[name], zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
