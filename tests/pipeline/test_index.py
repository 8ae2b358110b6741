import csv
import shutil

import pytest

from ramgt.analysis.results import Results
from ramgt.audit.qualification import skin_tones
from ramgt.pipeline.index import Index
from ramgt.pipeline.receipts import Failure
from tests.audit.helpers import FORMAT_1, reseal
from tests.pipeline.helpers import SUMMARY, build, identities, write_study


@pytest.fixture
def out(tmp_path):
    build(write_study(tmp_path, "wide", SUMMARY), tmp_path / "results")
    build(write_study(tmp_path, "narrow", SUMMARY), tmp_path / "results", margin=1)
    Index(tmp_path / "results").update()
    return tmp_path / "results"


def verdicts(out):
    with (out / "index.csv").open(encoding="utf-8-sig") as file:
        return {row["study"]: row["verdict"] for row in csv.DictReader(file)}


def test_it_lists_each_verdict_with_a_link(out):
    assert verdicts(out) == {"narrow": "equivalence not shown", "wide": "equivalence shown"}
    assert 'href="wide/report.pdf"' in (out / "index.html").read_text()


def test_it_states_page_ones_outcome_and_an_old_folder_looks_no_better(out):
    (out.parent / "readings.csv").write_text(skin_tones.readings(dark_bias=2))
    folder = build(out.parent / "readings.csv", out, standard="fda-2025-draft").destination
    shutil.copytree(FORMAT_1, out / "old")
    Index(out).update()
    with (out / "index.csv").open(encoding="utf-8-sig") as file:
        rows = {row["study"]: row for row in csv.DictReader(file)}
    headline = Results.read(folder / "results.json").comparisons[0].outcome.headline
    assert (rows["readings"]["outcome"], rows["readings"]["equivalent"]) == ("not_met", "True")
    assert "Not met: Bias between MST cohorts" in rows["readings"]["remarks"]
    assert rows["old"]["outcome"] == "arms_only" and "Not met: Subjects." in rows["old"]["remarks"]
    page = (out / "index.html").read_text()
    assert f'class="adverse"><b>{headline}</b>' in page
    assert 'class="adverse"><b>Equivalence shown for Arms, but' in page


def test_a_resealed_folder_with_no_results_in_it_is_listed_as_changed(out):
    (out / "wide" / "results.json").write_text("{}")
    reseal(out / "wide")
    Index(out).update()
    assert verdicts(out)["wide"] == "changed since it was made"


def test_it_is_rewritten_only_when_a_result_changes(out):
    before = identities(out)
    assert Index(out).is_current() and Index(out).update() == []
    assert identities(out) == before
    build(out.parent / "narrow.yaml", out)
    assert not Index(out).is_current()


def test_an_earlier_verdict_does_not_stand_in_for_a_failed_or_edited_study(out):
    (out / "narrow" / "results.json").write_text("{}")
    Index(out, [Failure(name="wide", is_bad_input=True, message="/home/ann/x")]).update()
    assert verdicts(out) == {"narrow": "changed since it was made", "wide": "failed: bad input"}
    assert "/home/ann" not in (out / "index.html").read_text()


def test_someone_elses_index_is_left_alone(out):
    (out / "index.html").write_text("my site")
    [warning] = Index(out).update()
    assert "index.html" in warning and (out / "index.html").read_text() == "my site"
