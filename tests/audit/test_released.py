"""Every release must pass these. Never remake a folder to make it pass."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ramgt
from ramgt.archive.manifest import read_manifest
from ramgt.audit.verify import verify
from ramgt.resources import resource
from tests.audit.helpers import RELEASED, real_folder, released

EXAMINE_EACH = """
import sys, tempfile
from pathlib import Path
from ramgt.archive.manifest import find_damage, read_manifest
from ramgt.audit.examination.remaking import examine
for folder in map(Path, sys.argv[1:]):
    with tempfile.TemporaryDirectory() as scratch:
        found = examine(folder, Path(scratch))
    damage = find_damage(folder, read_manifest(folder)).lines()
    print(found.answer, "here 99.0" in found.notes[0], *found.problems, *damage)
"""


@pytest.mark.parametrize("folder", released(), ids=lambda folder: folder.name)
def test_a_released_folder_verifies(folder):
    assert (found := verify(folder)).problems == [] and found.answer == "numbers_only"


def test_a_release_that_rewords_everything_verifies_them_all(tmp_path):
    later = shutil.copytree(Path(ramgt.__file__).parent, tmp_path / "ramgt")
    for name in ("config", "templates"):
        shutil.copytree(resource(name), tmp_path / name)
    (later / "_version.py").write_text('__version__ = "99.0"\n')
    sources = [path for part in ("analysis", "intake") for path in (later / part).rglob("*.py")]
    for path in [*sources, *(tmp_path / "templates").rglob("*.html")]:
        path.write_text(path.read_text().replace(" the ", " THE ").replace(" to <", " up to <"))
    folders = [*released(), real_folder()]
    ended = subprocess.run(
        [sys.executable, "-c", EXAMINE_EACH, *folders],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    answers = [line for line in ended.stdout.splitlines() if not line.startswith(("Read", "Warn"))]
    assert answers == ["numbers_only True"] * len(folders), ended.stderr


def test_a_redone_folder_keeps_its_reading_and_verifies_in_full(tmp_path):
    """It has a row of means, at which a new study would stop, and templates of its release."""
    old = RELEASED / "0.2.0" / "own-templates"
    done = ramgt.write_report(shutil.make_archive(tmp_path / "sent", "zip", old), tmp_path)
    [comparison] = done.results.comparisons
    assert (comparison.subjects, comparison.pairs, comparison.outcome.status) == (6, 41, "not_met")
    assert read_manifest(done.folder).inputs.keys() == read_manifest(old).inputs.keys()
    assert verify(done.folder).answer == "verified"
