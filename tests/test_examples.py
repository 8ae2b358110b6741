import runpy

import pytest

from ramgt.report.tables import people
from ramgt.resources import resource
from ramgt.study import load_study
from tests.helpers import example

EXAMPLES = resource("config", "examples")
GENERATOR = runpy.run_path(str(EXAMPLES / "generate.py"))


@pytest.mark.parametrize("name", GENERATOR["RECIPES"])
def test_the_synthetic_data_are_the_generators_and_say_so(name, tmp_path):
    GENERATOR["write_study"](GENERATOR["RECIPES"][name], tmp_path / "data.csv")
    assert (tmp_path / "data.csv").read_bytes() == (EXAMPLES / f"{name}.csv").read_bytes()
    assert load_study(EXAMPLES / f"{name}.yaml").settings.synthetic


def test_one_synthetic_study_passes_and_one_does_not():
    assert example("synthetic-pass").first.equivalent
    failing = example("synthetic-fail").first
    assert not failing.equivalent
    assert failing.tests["z_wald"].equivalent, "and the Wald test does not get to decide"


def test_the_pivotal_example_has_the_size_of_the_fda_draft():
    found = example("synthetic-pivotal").first
    assert (found.subjects, found.pairs >= 3000) == (150, True)
    assert {item.status for item in found.checklist} == {"met"}


def test_the_pivotal_example_is_complete():
    study = example("synthetic-pivotal")
    assert study.first.outcome.is_clear
    assert all(text for _, text in study.study.settings.report.narrative)
    assert people.unrecorded(study.results) == []
