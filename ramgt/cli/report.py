"""ramgt report"""

import sys
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ramgt.cli import options
from ramgt.cli.passthrough import snakemake_arguments
from ramgt.cli.progress import show_progress

if TYPE_CHECKING:
    from ramgt.pipeline.run import Ending
    from ramgt.pipeline.studies import Batch


def report(
    context: typer.Context,
    studies: Annotated[
        list[Path],
        typer.Argument(
            metavar="STUDY...", help="Study files, data files, or result folders to redo."
        ),
    ],
    out: Annotated[
        Path, typer.Option(metavar="FOLDER", help="Each study goes in FOLDER/NAME.")
    ] = Path("results"),
    slurm: Annotated[bool, typer.Option("--slurm", help="Submit the stages to Slurm.")] = False,
    subject: options.Subject = None,
    device: options.Device = None,
    reference: options.Reference = None,
    margin: options.Margin = None,
    alpha: options.Alpha = None,
    standard: options.Standard = None,
    quantity: options.Quantity = None,
    unit: options.Unit = None,
) -> None:
    """Write each study's PDF report and result folder.

    What follows -- goes to Snakemake, as in: ramgt report study.yaml -- --cores 1
    """
    from ramgt.api import run_reports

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
    arguments = snakemake_arguments(context, slurm)
    with show_progress("Reporting") as on_progress:
        batch, ending = run_reports(studies, out, flags, arguments, on_progress, on_waiting=_tell)
    raise typer.Exit(_print_ending(batch, ending))


def _tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def _print_ending(batch: "Batch", ending: "Ending") -> int:
    """Returns the exit status: 2 only when bad input is all that went wrong."""
    for warning in ending.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    for line in ending.verdicts:
        print(line, flush=True)
    if ending.verdicts and batch.has_index:
        print(f"Index: {batch.out / 'index.html'}", flush=True)

    snakemake = ending.snakemake
    if snakemake and not ending.has_run:
        print(f"Snakemake ran no job. It said:\n{snakemake.last_lines}", file=sys.stderr)
    has_crashed = snakemake is not None and snakemake.status != 0
    if has_crashed and snakemake and snakemake.last_lines and not ending.is_explained:
        print(f"Snakemake ended with these lines of {snakemake.log}:", file=sys.stderr)
        print(textwrap.indent(snakemake.last_lines, "  "), file=sys.stderr)
    for failure in ending.failures:
        print(
            f"Error in {failure.name}:\n{textwrap.indent(failure.message, '  ')}", file=sys.stderr
        )
        if failure.name in ending.kept:
            print(f"  {batch.out / failure.name} still holds the earlier report.", file=sys.stderr)
    total = len(batch.jobs) + len(batch.refused)
    if ending.failures and total > 1:
        names = ", ".join(failure.name for failure in ending.failures)
        print(f"{len(ending.failures)} of {total} studies failed: {names}", file=sys.stderr)
    if ending.failures:
        return 2 if all(failure.is_bad_input for failure in ending.failures) else 1
    return int(has_crashed)
