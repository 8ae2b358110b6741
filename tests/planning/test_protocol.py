"""`ramgt protocol`: the plan needs no data, and says what the report will say."""

import hashlib

import docx
import pypdfium2
import pytest
import yaml
from typer.testing import CliRunner

import ramgt
from ramgt.cli.app import app
from ramgt.planning.protocol.document import analysis_plan
from ramgt.planning.protocol.foreseen import foresee
from ramgt.report.document import Paragraph, leaves
from ramgt.report.material import Material
from ramgt.report.methods import chapters
from ramgt.report.methods.scope import found_scope
from ramgt.report.sections import results as sections
from ramgt.report.sections import study as study_sections
from ramgt.report.table import Table
from ramgt.report.tables.endpoints import endpoints
from ramgt.resources import resource
from ramgt.study.loading import load_plan
from tests.helpers import analysed, example, readings

PLAN = {
    "title": "<b>Pilot</b>",
    "data": "not-yet/*.csv",
    "standard": "fda-2013",
    "exclude": [{"reason": "Sensor fell off"}],
    "sample_size": {"mu": -0.6, "sd_between": 1.4, "sd_within": 1.5, "pairs": 24, "dropout": 0.1},
    "analyses": {"From 80 up": {"range": [80, 100]}},
}


def written(folder, **settings):
    (path := folder / "plan.yaml").write_text(yaml.safe_dump(settings))
    return path


def paragraphs(blocks):
    found = (one for one in leaves(blocks) if isinstance(one, Paragraph))
    return ["".join(span.text for span in one.spans) for one in found]


def test_the_plan_prints_the_hash_that_the_report_cites(tmp_path):
    path, out = written(tmp_path, **PLAN), tmp_path / "out"
    done = CliRunner().invoke(app, ["protocol", str(path), "--out", str(out)])
    sha256 = hashlib.sha256(path.read_bytes()).hexdigest()
    assert sha256 in done.stdout
    assert sorted(one.name for one in out.iterdir()) == ["analysis-plan.docx", "analysis-plan.pdf"]
    pages = pypdfium2.PdfDocument(out / "analysis-plan.pdf")
    pdf = " ".join(word for page in pages for word in page.get_textpage().get_text_range().split())
    word = " ".join(one.text for one in docx.Document(out / "analysis-plan.docx").paragraphs)
    # The sizes are those of `ramgt plan` in docs/planning.md.
    for text in (sha256, "<b>Pilot</b>", "“Sensor fell off”", "80 to 100, not 70", "18 will be"):
        assert text in pdf and text in word
    excluded = [{"subject": "S1", "reason": "Sensor fell off"}]
    results = analysed(
        tmp_path, readings(), **PLAN | {"exclude": excluded}, planned=path.name
    ).results
    assert (results.planned.sha256, results.planned.departures) == (sha256, [])
    assert results.analyses[0].planned


@pytest.mark.parametrize("name", ["every-claim/every-claim", "synthetic-pass", "cerebral/cerebral"])
def test_the_claims_are_the_endpoints_that_will_be_judged(name):
    def asked(found):
        return [
            (one.code.replace("at rest", "still"), one.bound, one.confidence_level) for one in found
        ]

    plan = foresee(load_plan(resource("config", "examples", f"{name}.yaml")))
    tested = [one for one in example(name).results.comparisons if not one.is_comparator]
    named = [one for one in asked(tested[0].outcome.endpoints) if "perfusion" not in one[0]]
    assert asked(plan[0].endpoints) == named


def test_the_methods_and_the_shells_are_the_reports(tmp_path):
    done = example("synthetic-pass")
    columns = {"device": "SpO2", "reference": "SaO2", "mst": "MST", "ita": "ITA"}
    settings = done.study.settings.model_dump(mode="json", exclude_unset=True)
    plan = analysis_plan(load_plan(written(tmp_path, **settings | {"columns": columns})), "0" * 64)
    in_report = paragraphs(chapters.methods(found_scope(done.study, done.results)))
    assert set(in_report) <= set(paragraphs(plan.blocks))

    class Tables(Material):
        def figures(self, *_):
            return iter(())

        def why_absent(self, *_):
            return iter(())

    report = Tables(done.study, done.results, done.pairs, tmp_path, None)
    parts = [study_sections.subjects, study_sections.disposition, sections.endpoints]
    parts += [sections.agreement, sections.skin_and_subgroups, sections.missing_readings]
    parts += [sections.checklist, sections.sensitivity]
    blocks = [endpoints(done.results), *(block for part in parts for block in part(report))]
    headers = {one.name: list(one.header) for one in leaves(blocks) if isinstance(one, Table)}
    shells = [one for one in plan.blocks if isinstance(one, Table) and "shell-" in one.name]
    assert len(shells) == 9
    assert {one.name: one.header for one in shells} == {
        one.name: headers[one.name.removeprefix("shell-")] for one in shells
    }


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"standard": "fda-2013", "test": "none", "population": "clinical", "range": [80, 100]},
        {"quantity": {"name": "Glucose", "unit": "mg/dL"}, "margin": 0.1, "scale": "log"},
        {"streams": [{"data": "logs/*.csv", "window": [5, 15]}], "repeat_runs": True},
        {"comparator": "Old", "detection": [88], "trend": True},
    ],
)
def test_any_kind_of_study_has_a_plan(tmp_path, settings):
    plan = analysis_plan(load_plan(written(tmp_path, title="T", **settings)), "0" * 64)
    [claims] = [one for one in plan.blocks if isinstance(one, Table) and one.name == "claims"]
    assert "Arms" in claims.rows[0][0]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"margni": 3}, r"plan\.yaml, line 1, margni"),
        ({"analyses": {"A": {"rang": [1, 2]}}}, r"analyses\.A\.rang"),
        ({"standard": "own.yaml"}, "no file matches 'own.yaml'"),
        ({"sample_size": PLAN["sample_size"] | {"mu": 3}}, "sample_size: No number of subjects"),
    ],
)
def test_a_fault_is_named_and_nothing_is_written(tmp_path, settings, words):
    with pytest.raises(ramgt.InputError, match=words):
        ramgt.write_protocol(written(tmp_path, **settings), tmp_path / "out")
    assert not (tmp_path / "out").exists()
