"""What having every claim switched on adds to the report of 150 subjects."""

import runpy
import shutil
import sys
import tempfile
from pathlib import Path

import yaml

from ramgt.resources import resource
from ramgt.study.claim_settings import ClaimSettings
from tests.benchmarks.timing import show, timed_command

EXAMPLE = resource("config", "examples", "every-claim")
REPEATS = 3


def cold_report(folder, name, settings):
    (folder / f"{name}.yaml").write_text(yaml.safe_dump(settings), encoding="utf-8")
    shutil.rmtree(folder / "results", ignore_errors=True)
    shutil.rmtree(folder / ".snakemake", ignore_errors=True)
    return timed_command([sys.executable, "-m", "ramgt", "report", f"{name}.yaml"], cwd=folder)


def run():
    on = yaml.safe_load((EXAMPLE / "every-claim.yaml").read_text(encoding="utf-8"))
    on["standard"] = "fda-2025-draft"
    off = {key: on[key] for key in on if key not in {*ClaimSettings.model_fields, "label"}}
    studies = {"on": on, "both devices": off, "one device": off | {"columns": {"device": "SpO2"}}}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        runpy.run_path(str(EXAMPLE / "generate.py"))["write_readings"](folder, subjects=150)
        shutil.copy(EXAMPLE / "protocol.yaml", folder)
        rounds = [
            {name: cold_report(folder, name, settings) for name, settings in studies.items()}
            for _ in range(REPEATS)
        ]
    for baseline in ("both devices", "one device"):
        for clock, words in (("seconds", ""), ("cpu_seconds", ", CPU")):
            with_claims, without = (
                min(getattr(costs[name], clock) for costs in rounds) for name in ("on", baseline)
            )
            what = f"Every claim, over none with {baseline}{words}"
            show(what, with_claims / without, "times", at_most=1.6)


if __name__ == "__main__":
    run()
