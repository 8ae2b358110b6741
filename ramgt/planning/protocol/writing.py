"""From a study file to the plan's PDF and Word file."""

from pathlib import Path

from ramgt import fonts
from ramgt.archive.folders import scratch_folder
from ramgt.archive.hashing import hash_file
from ramgt.archive.ownership import check_outside_results
from ramgt.documents import Notice
from ramgt.errors import InputError
from ramgt.planning.protocol.document import analysis_plan
from ramgt.report.writer import write_document
from ramgt.study.loading import load_plan

STEM = "analysis-plan"


def write_plan(path: Path, folder: Path) -> tuple[Path, str, list[Notice]]:
    """The file that the plan was made from, its hash, and any warnings. Raises InputError."""
    study = load_plan(path)
    if earlier := study.settings.planned:  # that is the file whose hash the report cites
        study = load_plan(path := path.parent / earlier)
    sha256 = hash_file(path)
    check_outside_results(folder)
    if blocking := [one for one in (folder, *folder.parents) if one.is_file()]:
        raise InputError(
            f"{blocking[0]} is a file, not a folder. Choose another folder with --out."
        )
    document = analysis_plan(study, sha256)
    own_fonts = [study.folder / name for name in study.settings.report.fonts]
    with scratch_folder(folder) as scratch, fonts.added(own_fonts):
        warnings = write_document(document, scratch / STEM)
        for name in (f"{STEM}.pdf", f"{STEM}.docx"):
            (scratch / name).replace(folder / name)
    return path, sha256, warnings
