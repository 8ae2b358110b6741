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
) -> None:
    """Print a study's numbers. Writes no file."""
    from ramgt.archive.inputs import gather
    from ramgt.study import load_study

    flags = options.overrides(
        device, subject=subject, reference=reference, margin=margin, alpha=alpha, standard=standard
    )
    loaded = gather(study, flags).study if study.is_dir() else load_study(study, flags)

    from ramgt.analysis import analyse
    from ramgt.intake import read_intake

    results = analyse(loaded, read_intake(loaded))
    if as_json:
        sys.stdout.buffer.write(results.to_json().encode())
    else:
        from ramgt.report.words import describe

        print(describe(results).rstrip("\n"))
