"""The one rule for a folder of any other release: its numbers and fates, but not its report.

Anyone can name another release in a manifest. So this rule never ends in "Verified", and whatever
the folder lacks, or says otherwise than this release would, is named.
"""

import re
from contextlib import suppress
from pathlib import Path

import pypdfium2
from pydantic import ValidationError

from ramgt import numbers
from ramgt.analysis.results import Results
from ramgt.analysis.summary import StudySummary
from ramgt.archive.refusal import first_few
from ramgt.audit.examination import verdicts
from ramgt.audit.examination.printed import read_pdf
from ramgt.audit.examination.stored_values import Matching
from ramgt.audit.examination.values import (
    compare_cells,
    compare_values,
    read_json,
    read_table,
    report_difference,
)
from ramgt.audit.examination.verification import Examination
from ramgt.documents import Document
from ramgt.intake.log_record import LOGS_FILE, Logs
from ramgt.intake.record import SPONSOR_EXCLUDED, IntakeRecord
from ramgt.intake.store import RECORD_FILE, no_pairs

_SCHEMAS: dict[str, type[Document]] = {
    "results.json": Results,
    "summary.json": StudySummary,
    RECORD_FILE: IntakeRecord,
    LOGS_FILE: Logs,
}
"""A key that a later release adds has a default, so these say what no folder may lack."""
_WORDED = re.compile(r"reason|\w+_left_out(:.*)?|\w+_rows")
"""The columns of pairs.csv that ramgt words."""


def check_file(exam: Examination, name: str, fresh: Path) -> None:
    if fresh.suffix == ".csv":
        _check_pairs(exam, name, fresh)
        return
    stored, again = read_json(exam.folder / name), read_json(fresh)
    if name in _SCHEMAS and not _fits_schema(exam, name):
        return
    if name == "results.json":
        for line in verdicts.unfounded_statuses(exam, stored):
            exam.differs(name, line)
        exam.found.remarks += verdicts.said_differently(stored, again)
        verdicts.drop_repeats(stored)
    matching = Matching(exam)
    compare_values(exam, name, matching.leaves(stored, again))
    if name == "results.json":
        _remark_on_additions(exam, matching)


def _fits_schema(exam: Examination, name: str) -> bool:
    try:
        _SCHEMAS[name].read(exam.folder / name)
    except ValidationError as error:
        for fault in error.errors():
            exam.differs(name, f"{'.'.join(map(str, fault['loc']))}: {fault['msg'].lower()}")
        return False
    return True


def _remark_on_additions(exam: Examination, matching: Matching) -> None:
    # An entry comes before a key: it may be a band that was taken out of the folder.
    places = sorted(matching.lacking, key=lambda place: not place.endswith("]"))
    names = [re.sub(r"\[[^]]*\](?=\.)|^comparisons\[.*?\]\.", "", place) for place in places]
    if names := list(dict.fromkeys(names)):
        exam.found.remarks.append(
            f"This release computes what results.json lacks: {first_few(names)}."
        )
    if labels := [f"{old!r} as {new!r}" for old, new in dict.fromkeys(matching.renamed)]:
        exam.found.remarks.append(f"This release labels {first_few(labels)}.")


def _check_pairs(exam: Examination, name: str, fresh: Path) -> None:
    stored, again = read_table(exam.folder / name), read_table(fresh)
    columns = stored[0]
    is_distinct = len(set(columns)) == len(columns)
    if not (is_distinct and set(no_pairs()) <= set(columns) <= set(again[0])):
        report_difference(exam, name, "columns", columns, again[0])
        return
    if further := [column for column in again[0] if column not in columns]:
        exam.found.remarks.append(f"This release lists what {name} lacks: {first_few(further)}.")
    places = [again[0].index(column) for column in columns]
    again = [[row[place] for place in places] for row in again]
    fate = columns.index("fate")
    worded = [at for at, column in enumerate(columns) if _WORDED.fullmatch(column)]
    for one, other in zip(stored[1:], again[1:], strict=False):
        for at in worded if one != other and len(one) == len(other) else []:
            if _is_reworded(columns[at], one[at], other[at], other[fate]):
                other[at] = one[at]
    compare_cells(exam, name, stored, again)


def _is_reworded(column: str, stored: str, fresh: str, fate: str) -> bool:
    if column.endswith("_rows"):
        return re.findall(r"\d+", stored) == re.findall(r"\d+", fresh)
    is_sponsors = column == "reason" and fate == SPONSOR_EXCLUDED
    return bool(stored and fresh) and not is_sponsors


def finish(exam: Examination, recomputed: set[str]) -> None:
    """Accounts for the files that hold the report, and for any that hold other numbers."""
    for name in sorted(recomputed - exam.manifest.outputs.keys()):
        exam.found.remarks.append(f"This release also writes {name}, which the folder lacks.")
    others = [name for name in exam.manifest.outputs if name not in recomputed]
    for name in others:
        if "/" not in name and name.endswith((".json", ".csv")):
            exam.found.problems.append(f"extra: {name}, which the analysis does not write")
    parts = dict.fromkeys("".join(name.partition("/")[:2]) for name in others)
    exam.found.unchecked.append(f"all that is said or shown in {numbers.listed(list(parts))}")
    with suppress(OSError, pypdfium2.PdfiumError):
        if exam.manifest.fingerprint in "".join(read_pdf(exam.folder / "report.pdf").pages):
            return
    exam.found.remarks.insert(
        0,
        f"Do not rely on report.pdf. It does not carry this folder's fingerprint, "
        f"{exam.manifest.fingerprint}, so it may be the report of another analysis.",
    )
