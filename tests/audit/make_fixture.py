"""Makes the result folder that every later release must verify: python -m tests.audit.make_fixture

Run it for a new format, before that format's first release, and never after.
"""

import shutil
import subprocess
import tempfile
from pathlib import Path

from ramgt.archive.manifest import FORMAT
from tests.pipeline.helpers import RAW, command, write_study

SETTINGS = f"title: Synthetic study\n{RAW}exclude: [{{row: 3, reason: Synthetic motion}}]\n"

if __name__ == "__main__":
    fixture = Path(__file__).parent / f"format-{FORMAT}"
    with tempfile.TemporaryDirectory() as scratch:
        study = write_study(Path(scratch), "synthetic", SETTINGS)
        subprocess.run(command("report", study.name), cwd=scratch, check=True)
        shutil.rmtree(fixture, ignore_errors=True)
        made = Path(scratch, "results", study.stem)
        shutil.copytree(made, fixture, ignore=shutil.ignore_patterns("logs"))
    print(fixture)
