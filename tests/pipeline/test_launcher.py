import pytest
import yaml

from ramgt.pipeline.launcher import FLAGS, only_informs
from ramgt.resources import resource


@pytest.mark.parametrize("arguments", ["-n", "-np", "--dry-run", "--dag", "--report=r.html", "-S"])
def test_these_ask_for_snakemakes_own_output(arguments):
    assert only_informs(arguments.split())


@pytest.mark.parametrize(
    "arguments", ["", "--cores 1", "-F", "--nocolor", "--report-after-run --report r.html"]
)
def test_these_ask_for_a_run(arguments):
    assert not only_informs(arguments.split())


def test_a_plain_snakemake_gets_the_same_flags():
    profile = yaml.safe_load(resource("profiles", "default", "config.yaml").read_text())
    pairs = (
        [f"--{key}"] if value is True else [f"--{key}", value] for key, value in profile.items()
    )
    assert tuple(part for pair in pairs for part in pair) == FLAGS
