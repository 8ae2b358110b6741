"""What a command line asks of Snakemake. Its own parser knows -nq, --lt and profiles."""

import functools
import io
import re
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout, suppress
from typing import Any

_QUESTIONS = {
    *("dryrun", "dag", "rulegraph", "filegraph", "d3dag", "summary", "detailed_summary"),
    *("lint", "print_compilation", "containerize"),
}
_ONLY_CORES = re.compile(r"(?:--cores[ =]|-c ?)(\d+|all)")


def only_informs(arguments: Sequence[str]) -> bool:
    """Whether Snakemake only prints: an answer, its help, or why it refuses the arguments."""
    return _given(*arguments) is None or asks_a_question(arguments)


def asks_a_question(arguments: Sequence[str]) -> bool:
    """Whether these arguments ask for a dry run, a graph, a list or the like."""
    given = _given(*arguments) or {}
    return (
        any(name in _QUESTIONS or name.startswith("list_") for name in given)
        or given.get("executor") == "dryrun"
        or (("report" in given or "reporter" in given) and "report_after_run" not in given)
    )


def runs_jobs_here(arguments: Sequence[str]) -> bool:
    """False when these arguments send the jobs to a cluster, or only ask for information."""
    return not only_informs(arguments) and not _submits(arguments)


def needs_cores(arguments: Sequence[str]) -> bool:
    """Whether the jobs stay on this machine, and nothing says how many may run at once."""
    given = _given(*arguments) or {}
    return not ("cores" in given or "jobs" in given or _submits(arguments))


def _submits(arguments: Sequence[str]) -> bool:
    return (_given(*arguments) or {}).get("executor", "local") not in ("local", "dryrun", "touch")


@functools.lru_cache(maxsize=1)
def _given(*arguments: str) -> dict[str, Any] | None:
    """The options that have a value. None if the parser stops, to give its help or an error."""
    # Loading the parser takes a second, which the usual command lines are spared.
    if not arguments:
        return {}
    if cores := _ONLY_CORES.fullmatch(" ".join(arguments)):
        return {"cores": cores[1]}
    from snakemake.cli import get_argument_parser

    options = None
    silence = io.StringIO()
    with redirect_stdout(silence), redirect_stderr(silence), suppress(SystemExit, Exception):
        options = get_argument_parser().parse_args(list(arguments), env_vars={})
        if options.profile:
            options = get_argument_parser(options.profile).parse_args(list(arguments), env_vars={})
    return options and {name: value for name, value in vars(options).items() if value}
