"""Lets a command hand whatever follows `--` to Snakemake."""

from typing import Any

import typer
from typer.core import TyperCommand

_KEY = "ramgt.snakemake_arguments"


class WithSnakemakeArguments(TyperCommand):
    """Without this, what follows `--` would be taken for more of the command's own arguments."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        at = args.index("--") if "--" in args else len(args)
        ctx.meta[_KEY] = args[at + 1 :]
        return super().parse_args(ctx, args[:at])


def snakemake_arguments(context: typer.Context) -> list[str]:
    return list(context.meta.get(_KEY, []))
