"""ramgt init"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from ramgt.errors import InputError


def init(
    data: Annotated[list[Path], typer.Argument(help="A data file, or several with one layout.")],
    out: Annotated[
        Path | None,
        typer.Option("--out", help="The study file to write. Default: NAME.yaml beside the data."),
    ] = None,
) -> None:
    """Write a commented study file for a data file. Never overwrites."""
    from ramgt.intake.starter import draft_study_file
    from ramgt.study.model import YAML_ENDINGS

    if any(path.suffix.casefold() in YAML_ENDINGS for path in data):
        raise InputError("That is a study file already. Give the file with the readings.")
    first = data[0].absolute()
    name = first.stem if len(data) == 1 else first.parent.resolve().name or "study"
    target = out or data[0].parent / f"{name}.yaml"
    if target.suffix.casefold() not in YAML_ENDINGS:
        raise InputError(f"{target}: a study file's name ends in .yaml. Change --out.")
    text = draft_study_file(data, target.parent.resolve(), target.stem)
    try:
        with target.open("x", encoding="utf-8") as stream:
            stream.write(text)
    except FileExistsError:
        raise InputError(f"{target} exists, and was left alone. Name another with --out.") from None
    except OSError as error:
        raise InputError(
            f"{target} cannot be written: {error.strerror}. Name another place with --out."
        ) from None
    print(target)
    print(_try_out(target), file=sys.stderr)


def _try_out(path: Path) -> str:
    from ramgt.intake import read_intake
    from ramgt.study import load_study

    try:
        record = read_intake(load_study(path)).record
    except InputError as error:
        return f"Settle this before you run `ramgt report`:\n{error}"
    found = "; ".join(f"{one.device}: {one.fates[0].pairs:,} pairs" for one in record.comparisons)
    return f"The data can be read with it ({found}). Check it, then run `ramgt report` on it."
