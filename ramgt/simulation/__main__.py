"""One job of the simulation's rules: python -m ramgt.simulation scenario|publish SETTINGS OUTPUT.

This is no interface for users.
"""

import json
import os
import sys
import time
from pathlib import Path

from ramgt.archive.folders import write_file
from ramgt.errors import InputError, RunError
from ramgt.pipeline.environment import STAGE_ENVIRONMENT


def _run_scenario(settings: str) -> str:
    from ramgt.simulation.characteristics import simulate
    from ramgt.simulation.scenario import Scenario

    print(settings, flush=True)
    return simulate(Scenario.model_validate_json(settings)).to_json()


def _publish(settings: str) -> str:
    from ramgt.simulation.jobs import Jobs
    from ramgt.simulation.publishing import publish

    jobs = Jobs(json.loads(settings))
    publish(jobs.simulation, jobs.outcomes(), jobs.folder)
    return jobs.published_hashes()


def _main(job: str, settings: str, output: str) -> None:
    os.environ.update(STAGE_ENVIRONMENT)
    try:
        content = _run_scenario(settings) if job == "scenario" else _publish(settings)
        write_file(Path(output), content.encode())
    except (InputError, RunError, OSError) as error:
        sys.exit(f"Error: {error}")
    print(f"Done in {time.process_time():.1f} s of CPU time.")


if __name__ == "__main__":
    _main(*sys.argv[1:])
