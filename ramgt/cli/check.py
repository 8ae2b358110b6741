"""ramgt check"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from ramgt.cli import options


def check(
    study: Annotated[Path, typer.Argument(help="A study file or data file.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print it as JSON.")] = False,
    out: Annotated[
        Path | None,
        typer.Option(help="Write a workbook for the site to answer: FILE.xlsx, or a folder."),
    ] = None,
    subject: options.Subject = None,
    device: options.Device = None,
    reference: options.Reference = None,
    standard: options.Standard = None,
) -> None:
    """List data queries and the state of enrolment. Shows no accuracy."""
    from ramgt import api

    flags = options.overrides(device, subject=subject, reference=reference, standard=standard)
    found = api.check(study, out, **flags)
    if as_json:
        sys.stdout.buffer.write(found.to_json().encode())
    else:
        print(found)
    if out and not as_json:
        print(f"\nWorkbook: {found.workbook}")
