"""ramgt simulate"""

from pathlib import Path
from typing import Annotated

import typer

from ramgt.cli.passthrough import snakemake_arguments
from ramgt.cli.progress import show_progress


def simulate(
    context: typer.Context,
    scenarios: Annotated[
        str,
        typer.Argument(
            help="A scenario file, or one of: example, paper, likelihood, savings, departures, "
            "robust."
        ),
    ],
    out: Annotated[Path, typer.Option(help="Results go in OUT/simulation-NAME.")] = Path("results"),
    runs: Annotated[
        int | None, typer.Option(help="Studies a scenario; overrides the file.")
    ] = None,
    seed: Annotated[int | None, typer.Option(help="Overrides the file's seed.")] = None,
    slurm: Annotated[bool, typer.Option("--slurm", help="Submit the jobs to Slurm.")] = False,
) -> None:
    """Measure the tests' type I error, power, coverage and interval width.

    An interrupted run resumes. What follows -- goes to Snakemake, as in: -- --cores 1

    It writes simulation.pdf, .csv and .json, with the Monte Carlo error of each figure. Each
    scenario is one job, and after an edit only the scenarios that changed are run.
    """
    from ramgt.simulation.jobs import run_simulation

    request = {"scenarios": scenarios, "runs": runs, "seed": seed}
    arguments = snakemake_arguments(context, slurm)
    with show_progress("Simulating") as on_progress:
        jobs = run_simulation(request, out, arguments, on_progress)
    if jobs is not None:
        from ramgt.simulation.results import SimulationResults
        from ramgt.simulation.tables import describe

        print(describe(SimulationResults.read(jobs.folder / "simulation.json")))
        print(f"Report: {jobs.folder / 'simulation.pdf'}")
