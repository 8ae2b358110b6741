"""ramgt plan"""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from ramgt.stats.registry import DECIDING

_ASSUMED, _AIM = "Assumptions (or give a pilot)", "Aim"
_SKIN = "Skin pigment (for a standard with such endpoints)"


def _option(text: str, metavar: str, panel: str) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel=panel, show_default=False)


def plan(
    pilot: Annotated[
        Path | None, typer.Argument(help="The result folder of a pilot study.", show_default=False)
    ] = None,
    mu: Annotated[float | None, _option("Mean bias.", "NUMBER", _ASSUMED)] = None,
    sd_between: Annotated[
        float | None, _option("SD of subjects' biases.", "NUMBER", _ASSUMED)
    ] = None,
    sd_within: Annotated[float | None, _option("SD within a subject.", "NUMBER", _ASSUMED)] = None,
    pairs: Annotated[int | None, _option("Pairs a subject.", "COUNT", _ASSUMED)] = None,
    unit: Annotated[
        str | None, _option("Unit of the readings. Default: %.", "TEXT", _ASSUMED)
    ] = None,
    device: Annotated[str | None, _option("Which of a pilot's devices.", "NAME", _ASSUMED)] = None,
    margin: Annotated[float | None, _option("Margin for Arms. Default: 3.", "NUMBER", _AIM)] = None,
    alpha: Annotated[
        float | None, _option("One-sided level. Default: 0.05.", "NUMBER", _AIM)
    ] = None,
    power: Annotated[float | None, _option("Target power. Default: 0.8.", "SHARE", _AIM)] = None,
    dropout: Annotated[float | None, _option("Subjects lost. Default: 0.", "SHARE", _AIM)] = None,
    test: Annotated[
        str | None, _option(f"{', '.join(DECIDING)}. Default: generalized.", "NAME", _AIM)
    ] = None,
    standard: Annotated[
        str | None, _option("A profile such as fda-2013, or your own file.", "NAME", _AIM)
    ] = None,
    sensor: Annotated[str | None, _option("Sensor type, for its margin.", "NAME", _AIM)] = None,
    out: Annotated[Path, typer.Option(help="Gets plan.pdf and plan.json.")] = Path("results/plan"),
    as_json: Annotated[bool, typer.Option("--json", help="Print plan.json, not words.")] = False,
    ceiling: Annotated[
        float | None,
        _option("For the robust test: the most a subject's Arms can be.", "NUMBER", _AIM),
    ] = None,
    differential_bias: Annotated[
        float | None,
        _option("The darkest cohort's bias minus the lightest's. Default: 0.", "NUMBER", _SKIN),
    ] = None,
    differential_bias_low: Annotated[
        float | None, _option("The same at references up to 85, if it differs.", "NUMBER", _SKIN)
    ] = None,
    cohorts: Annotated[
        str | None, _option("Subjects in each, light to dark. Default: equal.", "56,56,38", _SKIN)
    ] = None,
    cohort_ita: Annotated[
        str | None, _option("Each cohort's mean ITA at the sensor site.", "45,-5,-50", _SKIN)
    ] = None,
    ita_sd: Annotated[
        float | None, _option("SD of ITA within a cohort. Default: 15.", "DEGREES", _SKIN)
    ] = None,
) -> None:
    """Find how many subjects a study needs, and write the justification as a PDF.

    As in: ramgt plan --mu -0.6 --sd-between 1.4 --sd-within 1.5 --pairs 24

    A pilot gives the bias and the SDs, and the defaults for pairs, margin, alpha, test, unit and a
    shipped standard. --standard overrides those, and the other options override both. The folder
    gets the same checks as any folder from someone else.

    The likelihood test is never planned with fewer than 8 subjects, nor the robust test with fewer
    than 10. The exit status is 2 if the assumed Arms is not below the margin, or more than 100,000
    subjects would be needed. A plan for a whole standard says that no study reaches the target if
    it needs more than 2,000. A later plan replaces the files, so give each its own --out.
    """
    from ramgt.planning.request import build_request
    from ramgt.planning.sample_size import make_plan
    from ramgt.simulation.output import check_writable, write_document

    options = {
        "mu": mu,
        "sd_between": sd_between,
        "sd_within": sd_within,
        "pairs": pairs,
        "margin": margin,
        "alpha": alpha,
        "power": power,
        "dropout": dropout,
        "ceiling": ceiling,
        "differential_bias": differential_bias,
        "ita_sd": ita_sd,
        "differential_bias_low": differential_bias_low,
        "unit": unit,
        "device": device,
        "test": test,
        "standard": standard,
        "sensor": sensor,
        "cohorts": cohorts,
        "cohort_ita": cohort_ita,
    }
    request = build_request(options, pilot)
    check_writable(out, ("plan.json", "plan.pdf"))
    result = make_plan(request)

    from ramgt.planning.justification import render
    from ramgt.planning.sentences import describe

    write_document(out / "plan", result, render(result))
    print(result.to_json().rstrip() if as_json else describe(result))
    print(f"Report: {out / 'plan.pdf'}", file=sys.stderr if as_json else sys.stdout)
