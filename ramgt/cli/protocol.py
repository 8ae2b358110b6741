"""ramgt protocol"""

import sys
from pathlib import Path
from typing import Annotated

import typer


def protocol(
    study: Annotated[Path, typer.Argument(help="A study file. Its data need not exist.")],
    out: Annotated[
        Path | None,
        typer.Option(help="Gets the plan as PDF and Word.", show_default="results/NAME-plan"),
    ] = None,
) -> None:
    """Write the statistical analysis plan from a study file. Reads no data."""
    from ramgt.api.protocol import write_protocol

    done = write_protocol(study, out)
    for warning in done.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    print(f"Plan: {done.pdf}\nWord: {done.docx}\nSHA-256 of {done.source}: {done.sha256}")
    print(
        f"Keep that file unchanged, and name it in the study's own: `planned: {done.source.name}`."
    )
