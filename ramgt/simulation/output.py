"""Where a simulation or a plan may be written."""

import json
from collections.abc import Sequence
from pathlib import Path

from ramgt.archive.folders import scratch_folder
from ramgt.archive.ownership import check_outside_results
from ramgt.documents import Document
from ramgt.errors import InputError


def check_writable(folder: Path, names: Sequence[str]) -> None:
    """Refuses to replace files of these names unless the first of them is our JSON document."""
    check_outside_results(folder)
    for path in (folder, *folder.parents):
        if path.exists() and not path.is_dir():
            raise InputError(f"{path} is a file, not a folder. Choose another folder with --out.")
    present = [folder / name for name in names if (folder / name).exists()]
    if present and not _is_ours(folder / names[0]):
        raise InputError(
            f"{present[0]} exists and is not known to be ramgt's, so it is left as it is. "
            "Move it, or choose another folder with --out."
        )


def write_document(stem: Path, document: Document, html: str) -> None:
    """Writes STEM.json and STEM.pdf, or neither if the PDF cannot be made."""
    from ramgt.report.render import write_pdf

    with scratch_folder(stem.parent) as scratch:
        write_pdf(html, scratch / "pdf")
        document.write(scratch / "json")
        for suffix in ("json", "pdf"):
            (scratch / suffix).replace(f"{stem}.{suffix}")


def _is_ours(document: Path) -> bool:
    try:
        return "ramgt" in json.loads(document.read_bytes())["versions"]
    except (OSError, ValueError, KeyError, TypeError):
        return False
