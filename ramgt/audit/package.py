"""The folder for FDA: loose files to attach to an eSTAR, or an eCopy with its data zipped."""

import io
import json
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ramgt.archive import folders
from ramgt.archive.arrival import opened
from ramgt.archive.gate import read_intact
from ramgt.archive.hashing import hash_bytes, hash_values, holds, list_files
from ramgt.archive.ownership import check_outside_results
from ramgt.archive.refusal import refusal
from ramgt.audit.submission.contents import data_files
from ramgt.audit.verify import Verification, verify
from ramgt.errors import InputError, Problem

PDF_NAME = "001_Accuracy Report.pdf"
ARCHIVE = "STATISTICAL DATA/analysis_data.zip"
LARGEST_PDF = 50_000_000
LONGEST_NAME = 125
"""These four are an eCopy's."""
LARGEST_ATTACHMENT = 1_000_000_000
CHECKSUMS = "file_checksums.txt"

_CHECKSUMS_HEADING = "# The SHA-256 of each file that ramgt wrote into this package."
_WORDS = r"[A-Za-z0-9][A-Za-z0-9 ._-]*\.pdf"

Json = dict[str, Any]


@dataclass(frozen=True)
class _Naming:
    title: str
    usual: str
    pattern: str
    rule: str
    longest: int


_FORMATS = {
    "estar": _Naming("eSTAR", "Accuracy Report.pdf", _WORDS, "plain English letters", 124),
    "ecopy": _Naming(
        "eCopy",
        PDF_NAME,
        rf"(?!000)[0-9]{{3}}_{_WORDS}",
        "three digits, an underscore and plain English letters",
        LONGEST_NAME,
    ),
}


def package(
    folder: Path,
    out: Path,
    pdf_name: str | None = None,
    on_verified: Callable[[Verification], None] = lambda found: None,
    *,
    format: str = "ecopy",
) -> list[Path]:
    """Writes the folder `out` from a result folder or a zip of one, and returns its files.

    `format` is estar, for a 510(k), or ecopy. `on_verified` is told whether the report was checked
    too, or only the numbers.
    """
    if (naming := _FORMATS.get(format)) is None:
        raise refusal(repr(format), "is not a format of a package.", "Use estar or ecopy.")
    name = naming.usual if pdf_name is None else pdf_name
    if not re.fullmatch(naming.pattern, name) or len(name) > naming.longest:
        raise refusal(
            repr(name),
            f"is not a valid {naming.title} name.",
            f"Use {naming.rule}, as in {naming.usual!r}, and at most {naming.longest} characters.",
        )
    with opened(folder) as arrival:
        manifest = read_intact(arrival.folder)
        check_outside_results(out)
        _check_replaceable(out)
        found = _verified(arrival.folder)
        report = arrival.folder / "report.pdf"
        data = data_files(arrival.folder, manifest, found, is_ecopy=format == "ecopy")
        files = (_ecopy if format == "ecopy" else _estar)(report, name, data)
    _write(files, out.resolve())
    found.notes = list(dict.fromkeys([*found.notes, *arrival.notes]))
    on_verified(found)
    return [out / name for name in files]


def _verified(folder: Path) -> Verification:
    if (found := verify(folder)).problems:
        cure = "Run the study again, or restore the folder. `ramgt verify` finds these differences:"
        message = f"{folder} does not verify, so it is not packaged. {cure}"
        raise InputError(Problem(message, file=str(folder), cure=cure), *found.leading_problems())
    return found


def _estar(report: Path, pdf_name: str, data: dict[str, bytes]) -> dict[str, bytes]:
    files = {pdf_name: report.read_bytes(), **dict(sorted(data.items()))}
    for name, content in files.items():
        if len(content) > LARGEST_ATTACHMENT:
            raise refusal(
                name,
                f"would be {len(content) / 1e6:.0f} MB, and an eSTAR attachment may have 1,000.",
                "Report fewer devices in one study.",
            )
    lines = [f"{hash_bytes(content)}  {name}" for name, content in files.items()]
    return files | {CHECKSUMS: "\n".join([_CHECKSUMS_HEADING, *lines, ""]).encode()}


def _ecopy(report: Path, pdf_name: str, data: dict[str, bytes]) -> dict[str, bytes]:
    if len(pdf := report.read_bytes()) > LARGEST_PDF:
        raise refusal(
            report,
            f"is {len(pdf) / 1e6:.0f} MB, and an eCopy allows 50.",
            "Use a smaller logo, or report fewer devices in one study.",
        )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        # The comment lets a later run recognise an untouched package, with no file added to it.
        comment = {"product": "ramgt", "pdf": pdf_name, "sha256": hash_bytes(pdf)}
        archive.comment = json.dumps(comment | {"data": _hash_of(data)}).encode()
        for name in sorted(data):
            entry = zipfile.ZipInfo(name)  # dated 1980, not now
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, data[name], zipfile.ZIP_DEFLATED)
    return {pdf_name: pdf, ARCHIVE: buffer.getvalue()}


def _hash_of(data: dict[str, bytes]) -> str:
    return hash_values({name: hash_bytes(data[name]) for name in sorted(data)})


def _write(files: dict[str, bytes], target: Path) -> None:
    with folders.scratch_folder(target.parent) as scratch:
        new = scratch / "new"
        for name, content in files.items():
            (new / name).parent.mkdir(parents=True, exist_ok=True)
            (new / name).write_bytes(content)
        folders.flush(new)
        folders.replace_folder(new, target, scratch / "old")


def _check_replaceable(out: Path) -> None:
    if not out.exists() or (out.is_dir() and not any(out.iterdir())):
        return
    try:
        record, hashes = _as_written(out)
        is_untouched = list_files(out) == sorted([record, *hashes]) and all(
            holds(out / name, sha256) for name, sha256 in hashes.items()
        )
    except Exception:  # the files may hold anything, and a zip file has many ways to fail
        is_untouched = False
    if not is_untouched:
        raise refusal(
            out,
            "holds files that `ramgt package` did not write, so it is left as it is.",
            "Choose another folder with --out.",
        )


def _as_written(out: Path) -> tuple[str, dict[str, str]]:
    """The file in which a package records its other files, and their hashes."""
    if (out / CHECKSUMS).is_file():
        heading, *lines = (out / CHECKSUMS).read_text(encoding="utf-8").splitlines()
        if heading == _CHECKSUMS_HEADING:
            return CHECKSUMS, {line[66:]: line[:64] for line in lines}
    with zipfile.ZipFile(out / ARCHIVE) as archive:
        comment = json.loads(archive.comment)
        found = _hash_of({name: archive.read(name) for name in archive.namelist()})
    if comment.get("data", found) != found:  # earlier releases recorded none
        raise ValueError("the zip file was changed")
    return ARCHIVE, {comment["pdf"]: comment["sha256"]}
