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
    """List data queries and the state of enrolment. Shows no accuracy.

    The queries' codes are off_plateau, sample_repeated, sample_skipped, time_out_of_order,
    sex_changes and the like, skin_tones_disagree, copied, blood_without_reading,
    reading_without_blood, no_readings, runs_disagree, subject_missing and unreadable. Skin tones
    disagree at MST 1 to 4 with an ITA of -30 or less, and at MST 8 to 10 with one of 30 or more.

    What is still needed is for the smallest finished study that could meet the standard. A workbook
    that holds an answer is never replaced.
    """
    from ramgt import api

    flags = options.overrides(device, subject=subject, reference=reference, standard=standard)
    found = api.check(study, out, **flags)
    if as_json:
        sys.stdout.buffer.write(found.to_json().encode())
    else:
        print(found)
    if out and not as_json:
        print(f"\nWorkbook: {found.workbook}")
