"""The commands, gathered. Each imports its heavy libraries only when it runs."""

from typing import Annotated

import typer

from ramgt._version import __version__
from ramgt.cli import audit
from ramgt.cli.analyze import analyze
from ramgt.cli.check import check
from ramgt.cli.help_text import PlainCommand, PlainGroup
from ramgt.cli.init import init
from ramgt.cli.page import page
from ramgt.cli.passthrough import WithSnakemakeArguments
from ramgt.cli.plan import plan
from ramgt.cli.protocol import protocol
from ramgt.cli.report import report
from ramgt.cli.simulate import simulate

app = typer.Typer(
    cls=PlainGroup,
    rich_markup_mode=None,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"ramgt {__version__}")
        raise typer.Exit


@app.callback()
def _ramgt(
    version: Annotated[
        bool,
        typer.Option(
            "--version", help="Print the version.", callback=_print_version, is_eager=True
        ),
    ] = False,
) -> None:
    """From paired device readings to a PDF equivalency report on Arms."""


app.command(cls=WithSnakemakeArguments)(report)
app.command("app", cls=PlainCommand)(page)
app.command(cls=PlainCommand)(analyze)
app.command(cls=PlainCommand)(init)
app.command(cls=PlainCommand)(check)
app.command(cls=PlainCommand)(audit.verify)
app.command(cls=PlainCommand)(audit.diff)
app.command(cls=PlainCommand)(audit.package)
app.command(cls=PlainCommand)(audit.qualify)
app.command(cls=PlainCommand)(plan)
app.command(cls=PlainCommand)(protocol)
app.command(cls=WithSnakemakeArguments)(simulate)
