import pytest
import yaml

from ramgt.pipeline.launcher import FLAGS
from ramgt.pipeline.options import needs_cores, only_informs, runs_jobs_here
from ramgt.resources import resource


@pytest.mark.parametrize(
    "arguments",
    [
        *("-n", "-np", "-nq", "-nc2", "--dry-run", "--dry", "--executor dryrun", "-e=dryrun"),
        *(
            "--dag",
            "--report=r.html",
            "-S",
            "--lt",
            "--lc code",
            "--print-compilation",
            "--help",
            "--misspelt",
        ),
    ],
)
def test_these_ask_for_snakemakes_own_output(arguments):
    assert only_informs(arguments.split())


@pytest.mark.parametrize(
    "arguments",
    ["", "--cores 1", "-F", "-q", "-j 2", "--nocolor", "--report-after-run --report r.html"],
)
def test_these_ask_for_a_run(arguments):
    assert not only_informs(arguments.split())


def test_a_profile_counts_only_when_it_is_named(tmp_path, monkeypatch):
    (tmp_path / "config.yaml").write_text("dry-run: true\n")
    monkeypatch.setenv("SNAKEMAKE_PROFILE", str(tmp_path))
    assert only_informs(["--profile", str(tmp_path)]) and not only_informs(["--forceall"])


@pytest.mark.parametrize(
    ("arguments", "here", "cores"),
    [
        ("", True, True),
        ("-c2", True, False),
        ("-Fj3", True, False),
        ("-e cluster-generic", False, False),
    ],
)
def test_where_the_jobs_run(arguments, here, cores):
    assert (runs_jobs_here(arguments.split()), needs_cores(arguments.split())) == (here, cores)


def test_a_plain_snakemake_gets_the_same_flags():
    profile = yaml.safe_load(resource("profiles", "default", "config.yaml").read_text())
    pairs = (
        [f"--{key}"] if value is True else [f"--{key}", value] for key, value in profile.items()
    )
    assert tuple(part for pair in pairs for part in pair) == FLAGS
