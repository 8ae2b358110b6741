"""ramgt init"""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from ramgt.errors import InputError


def init(
    data: Annotated[
        list[Path],
        typer.Argument(help="Data files, or a folder with logs, samples and demographics."),
    ],
    out: Annotated[
        Path | None,
        typer.Option("--out", help="The study file to write. Default: NAME.yaml beside the data."),
    ] = None,
) -> None:
    """Write a commented study file for data files or a folder. Never overwrites.

    It tells samples from logs, demographics and references, tries to read the data, and prints what
    is left to settle. Every guess is marked TO DO. One that only you can confirm is also commented
    out, and has no effect until you remove the #.

    A table is a log when its times rise in steps of 15 seconds or less, and instruments are told
    apart by their headings, folders and file names. In a folder it looks at up to 10,000 files,
    passes over hidden files and result folders, and names any data file that it could not read or
    place.
    """
    from ramgt.intake.starter import draft_study
    from ramgt.study.model import YAML_ENDINGS

    if any(path.suffix.casefold() in YAML_ENDINGS for path in data):
        raise InputError("That is a study file already. Give the file with the readings.")
    target = out or _beside(data)
    if target.suffix.casefold() not in YAML_ENDINGS:
        raise InputError(f"{target}: a study file's name ends in .yaml. Change --out.")
    draft = draft_study(data, target.parent.resolve(), target.stem)
    try:
        with target.open("x", encoding="utf-8") as stream:
            stream.write(draft.text)
    except FileExistsError:
        raise InputError(f"{target} exists, and was left alone. Name another with --out.") from None
    except OSError as error:
        raise InputError(
            f"{target} cannot be written: {error.strerror}. Name another place with --out."
        ) from None
    print(target)
    if count := len(draft.to_dos):
        print(f"It has {count} line{'s' if count > 1 else ''} marked TO DO.", file=sys.stderr)
    print(_try_out(target), file=sys.stderr)


def _beside(data: list[Path]) -> Path:
    """A study file named after the one data file, or else after the folder that holds them all."""
    if len(data) == 1 and not data[0].is_dir():
        return data[0].with_suffix(".yaml")
    folders = [path if path.is_dir() else path.parent for path in data]
    shared = Path(os.path.commonpath([folder.resolve() for folder in folders]))
    folder = shared if data[0].is_absolute() else Path(os.path.relpath(shared))
    return folder / f"{shared.name or 'study'}.yaml"


def _try_out(path: Path) -> str:
    from ramgt.intake import read_intake
    from ramgt.study import load_study

    try:
        record = read_intake(load_study(path)).record
    except InputError as error:
        return f"Settle this before you run `ramgt report`:\n{error}"
    found = "; ".join(f"{one.device}: {one.fates[0].pairs:,} pairs" for one in record.comparisons)
    return f"The data can be read with it ({found}). Check it, then run `ramgt report` on it."
