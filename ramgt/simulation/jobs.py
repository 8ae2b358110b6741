"""What workflow/rules/simulate.smk asks of the package, and how `ramgt simulate` starts it."""

import json
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from ramgt.archive.hashing import hash_file, hash_values
from ramgt.errors import InputError, RunError
from ramgt.pipeline.launcher import run_snakemake
from ramgt.pipeline.lock import WORK_AREA, lock_results
from ramgt.pipeline.options import only_informs
from ramgt.resources import resource
from ramgt.simulation.output import check_writable
from ramgt.simulation.scenario import Outcome, Scenario
from ramgt.simulation.scenario_file import find_scenario_file, load_simulation

FILES = ("simulation.json", "simulation.csv", "simulation.pdf")
_KEYS = ("scenarios", "runs", "seed")
_PACKAGE = Path(__file__).parents[1]
_COMPUTING = ("characteristics", "lifelike", "sampling", "scenario")


class Jobs:
    """The jobs of a Snakemake config. Each output is named by a hash of all that it depends on."""

    def __init__(self, config: Mapping[str, Any]) -> None:
        given = config["simulation"]
        request = dict(given) if isinstance(given, Mapping) else {"scenarios": given}
        if set(request) - set(_KEYS) or not isinstance(request.get("scenarios"), str):
            raise InputError(
                f"config: simulation is {given!r}. Give a scenario file, or "
                "{scenarios: FILE, runs: 10000, seed: 1}."
            )
        self.simulation = load_simulation(*map(request.get, _KEYS))  # type: ignore[arg-type]
        self.request = request | {
            "scenarios": str(find_scenario_file(request["scenarios"]).absolute())
        }
        self.out = Path(str(config.get("out", "results")))
        self.folder = self.out / f"simulation-{self.simulation.name}"
        check_writable(self.folder, FILES)
        self.work = Path(os.path.relpath((self.out / WORK_AREA).resolve()), "simulation")
        self.keys = [_key(scenario) for _, scenario in self.simulation.scenarios]
        self.scenarios = dict(
            zip(self.keys, (s for _, s in self.simulation.scenarios), strict=True)
        )

    def path(self, key: str, suffix: str = "json") -> str:
        return str(self.work / f"{key}.{suffix}")

    @property
    def outcome_files(self) -> list[str]:
        return [self.path(key) for key in self.scenarios]

    def outcomes(self) -> list[Outcome]:
        return [Outcome.read(Path(self.path(key))) for key in self.keys]

    @property
    def receipt(self) -> str:
        """The last rule's output. Not the folder itself: braces in its name would be wildcards."""
        texts = [*(_PACKAGE / "simulation").glob("*.py"), *resource("templates").rglob("*.*")]
        names = [name for name, _ in self.simulation.scenarios]
        code = sorted(map(hash_file, texts))
        key = hash_values(self.folder.name, self.simulation.title, names, self.keys, code)
        return self.path(key[:20], "published")

    def published_hashes(self) -> str:
        paths = [self.folder / name for name in FILES]
        return json.dumps([hash_file(path) if path.is_file() else None for path in paths])

    def forget_what_is_damaged(self) -> None:
        """Deletes outputs that are unreadable or were edited, so that Snakemake remakes them."""
        receipt = Path(self.receipt)
        if receipt.is_file() and receipt.read_bytes() != self.published_hashes().encode():
            receipt.unlink()
        for path in map(Path, self.outcome_files):
            try:
                Outcome.read(path)
            except (OSError, ValueError):
                path.unlink(missing_ok=True)
                receipt.unlink(missing_ok=True)

    # Snakemake does not track a params function that takes `output`, so a changed command reruns
    # nothing. The hash in each output's name decides what is rerun.
    def scenario_command(self, wildcards: Any, output: Any) -> list[str]:
        if wildcards.scenario not in self.scenarios:
            raise RunError("The scenario file or ramgt changed during the run. Run it again.")
        return _command("scenario", self.scenarios[wildcards.scenario].model_dump_json())

    def publish_command(self, wildcards: Any, output: Any) -> list[str]:
        config = {"simulation": self.request, "out": str(self.out.resolve())}
        return _command("publish", json.dumps(config))

    def minutes(self, wildcards: Any) -> int:
        """A generous limit for a cluster's scheduler."""
        scenario = self.scenarios[wildcards.scenario]
        pairs = sum(m * n for m, n in scenario.design) * (scenario.truth.departure != "none")
        return 10 + scenario.runs * (50 + 5 * len(scenario.design) + pairs // 100) // 200_000


def _command(*arguments: str) -> list[str]:
    return [sys.executable, "-P", "-X", "utf8", "-m", "ramgt.simulation", *arguments]


def _key(scenario: Scenario) -> str:
    return hash_values(scenario.model_dump_json(), _code())[:20]


@cache
def _code() -> list[str]:
    """Hashes of the code behind a scenario's numbers, which Snakemake does not track itself."""
    sources = [_PACKAGE / "simulation" / f"{name}.py" for name in _COMPUTING]
    sources += sorted((_PACKAGE / "stats").glob("*.py"))
    return [*map(hash_file, sources), *map(metadata.version, ("numpy", "scipy"))]


def run_simulation(
    request: Mapping[str, Any],
    out: Path,
    arguments: Sequence[str],
    on_progress: Callable[[int, int], None],
) -> Jobs | None:
    """Runs what is still to do. None when `arguments` ask for no run, as a dry run does."""
    jobs = Jobs({"simulation": request, "out": out})
    with lock_results(out) as lock:
        config = {"simulation": jobs.request, "out": str(out.resolve())}
        ended = run_snakemake(
            "simulation", config, out=out, lock=lock, arguments=arguments, on_progress=on_progress
        )
    if ended.status:
        raise RunError(
            "The simulation did not finish. Finished scenarios are kept for the next run. "
            f"Snakemake ended with these lines of {ended.log}:\n{ended.last_lines}"
        )
    return None if only_informs(arguments) or not Path(jobs.receipt).exists() else jobs
