"""ramgt analyze"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from ramgt.cli import options


def analyze(
    study: Annotated[Path, typer.Argument(help="A study file, data file or result folder.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print results.json.")] = False,
    subject: options.Subject = None,
    device: options.Device = None,
    reference: options.Reference = None,
    margin: options.Margin = None,
    alpha: options.Alpha = None,
    standard: options.Standard = None,
    quantity: options.Quantity = None,
    unit: options.Unit = None,
) -> None:
    """Print a study's numbers. Writes no file."""
    from ramgt import api

    flags = options.overrides(
        device,
        subject=subject,
        reference=reference,
        margin=margin,
        alpha=alpha,
        standard=standard,
        quantity=quantity,
        unit=unit,
    )
    results = api.analyze(study, **flags)
    if as_json:
        sys.stdout.buffer.write(results.to_json().encode())
    else:
        print(results)
