"""Tells a result folder of ours from a folder that we must leave alone."""

from pathlib import Path

from ramgt.archive.hashing import is_plain_file
from ramgt.archive.manifest import INPUTS, SETTINGS, SETTINGS_HEADING, find_manifest, read_manifest
from ramgt.archive.refusal import refusal


def is_ours(folder: Path) -> bool:
    """By its manifest or, should that be lost, by the heading of its stored settings."""
    if find_manifest(folder) is not None:
        return True
    if not is_plain_file(folder / INPUTS / SETTINGS):
        return False
    try:
        with (folder / INPUTS / SETTINGS).open("rb") as file:
            return file.readline(200).decode(errors="replace").strip() == SETTINGS_HEADING
    except OSError:
        return False


def check_ours(destination: Path) -> None:
    """Raises InputError unless results may be published at `destination`."""
    if destination.is_symlink():
        cause = "is a link"
    elif not destination.exists() or (destination.is_dir() and not any(destination.iterdir())):
        return
    elif is_ours(destination):
        if find_manifest(destination) is not None:
            read_manifest(destination)  # refuses a later format
        return
    else:
        cause = "exists and is not a result folder of ramgt"
    raise refusal(
        destination,
        f"{cause}, so it is left as it is.",
        "Move it, rename the study, or choose another folder with --out.",
    )


def check_outside_results(out: Path) -> None:
    for folder in (out.resolve(), *out.resolve().parents):
        if find_manifest(folder) is not None:
            raise refusal(
                out,
                f"would put new files in the result folder {folder}.",
                "Choose a folder outside it with --out.",
            )
