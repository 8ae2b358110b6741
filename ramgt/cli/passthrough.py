"""Lets a command hand whatever follows `--` to Snakemake."""

from importlib.util import find_spec
from typing import Any

import typer

from ramgt.cli.help_text import PlainCommand
from ramgt.errors import RunError
from ramgt.resources import resource

_KEY = "ramgt.snakemake_arguments"


class WithSnakemakeArguments(PlainCommand):
    """Without this, what follows `--` would be taken for more of the command's own arguments."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        at = args.index("--") if "--" in args else len(args)
        ctx.meta[_KEY] = args[at + 1 :]
        return super().parse_args(ctx, args[:at])


def snakemake_arguments(context: typer.Context, slurm: bool) -> list[str]:
    if slurm and find_spec("snakemake_executor_plugin_slurm") is None:
        raise RunError("--slurm needs a plugin: pip install snakemake-executor-plugin-slurm")
    profile = ["--profile", str(resource("workflow", "profiles", "slurm"))] if slurm else []
    return [*profile, *context.meta.get(_KEY, [])]
