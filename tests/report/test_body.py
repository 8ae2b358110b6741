"""What a study report's body holds, in what order, and in how many pages."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from ramgt.api.overview import overview_html
from ramgt.figures import gallery
from ramgt.report import pdf
from ramgt.report.document import Document, Paragraph, leaves
from ramgt.report.material import Material
from ramgt.report.methods import chapters, formulas
from ramgt.report.methods.scope import found_scope, planned_scope
from ramgt.report.render import html_of
from ramgt.report.sections.order import study_report
from ramgt.report.table import Table
from ramgt.report.tables.side_by_side import side_by_side
from ramgt.report.writer import write_document
from ramgt.stats.second_opinion import LEAST_VARIATION
from ramgt.study import load_study
from tests.helpers import analysed, analysed_file, example, readings
from tests.report.helpers import PROVENANCE, Printed, body_of, with_options, word_text

CASES = Path(__file__).parents[1] / "studies" / "cases"
STUDIES = {
    "one sensor": lambda: example("synthetic-pass"),
    "three sensors": lambda: analysed_file(CASES / "three-sensors" / "study.yaml"),
    "150 subjects": lambda: example("synthetic-pivotal"),
    "logs": lambda: example("lab-day/lab-day"),
    "every claim": lambda: example("every-claim/every-claim"),
    "tissue": lambda: example("cerebral/cerebral"),
    "patients": lambda: analysed_file(CASES / "neonates" / "study.yaml"),
}
IN_THE_BODY = ("error-plot", "bland-altman", "q-distribution", "bias-by-mst", "bias-against-ita")


def html_for(study, figures):
    return html_of(
        study_report(Material(study.study, study.results, study.pairs, figures, PROVENANCE))
    )


@pytest.fixture
def body(paper_folder):
    return lambda study: body_of(html_for(study, paper_folder / "figures"))


@pytest.mark.parametrize(
    ("name", "most"), [("one sensor", 9), ("three sensors", 13), ("150 subjects", 12)]
)
def test_the_body_keeps_to_its_pages(name, most, tmp_path, monkeypatch):
    monkeypatch.setattr(gallery, "KINDS", {kind: gallery.KINDS[kind] for kind in IN_THE_BODY})
    monkeypatch.setattr(gallery, "png_bytes", lambda _: b"")
    study = with_options(STUDIES[name](), tmp_path)
    gallery.draw_figures(study.results, study.pairs, tmp_path)
    before, appendix, _ = html_for(study, tmp_path).partition('<h2 id="support"')
    assert appendix and len(pdf.lay_out(before).pages) <= most
    assert len(pdf.lay_out(before.partition("<nav>")[0]).pages) == 1
    assert "figure-error-plot" in before.partition("<nav>")[0]
    for figure in ("verdict", "bland-altman", "q-distribution"):
        assert before.count(f'id="figure-{figure}') == 1


@pytest.mark.parametrize("name", STUDIES)
def test_the_body_speaks_of_the_study_and_says_each_thing_once(name, paper_folder):
    html = html_for(STUDIES[name](), paper_folder / "figures")
    text = body_of(html)
    software = r"\b(?:rows?|files?|columns?|folder|ramgt|csv|yaml)\b|`|\w_\w|--\w"
    assert not re.findall(f".{{0,40}}(?:{software})", text, re.IGNORECASE)
    for test in ("Generalized test", "Z-score test", "Z-Wald test"):
        assert test in text
    headings = re.findall(r'<h2 id="(\w+)"', html)
    order = ["study", "methods", "results", "robustness", "conclusion", "support", "provenance"]
    assert [one for one in headings if one in order] == order and headings[-1] == "provenance"
    paragraphs = re.findall(
        '<p(?: class="(?:finding|remark)")?>(.{60,}?)</p>', html.partition('<h2 id="support"')[0]
    )
    assert len(paragraphs) == len(set(paragraphs))


def test_three_sensors_stand_side_by_side_each_with_its_own_margin(body):
    text = body(STUDIES["three sensors"]())
    assert re.search("Finger 12 288 −2.50 .*? 3.30 3.31 Ear 12 288 .*? Forehead 12 288 0.33", text)
    assert "3% for Finger, and 3.5% for Ear and Forehead" in text
    assert "No test decides" in text.partition("Table 1.")[0]
    assert not re.search("test, decides|quivalence shown|shown to be below", text)


def test_a_plain_file_gets_no_heading_that_it_cannot_fill(body, tmp_path):
    text = body(analysed(tmp_path, readings())).lower()
    for word in ("adverse", "ethics", "supplied", "safety", "deviation", "pigment", "run ", "log"):
        assert word not in text


def test_every_choice_undone_is_a_row_of_the_one_table(body):
    study = STUDIES["logs"]()
    table = body(study).partition("Sensitivity analyses")[2].partition("Conclusion")[0]
    for comparison in study.results.comparisons:
        assert len(comparison.choices) > 3
        for choice in comparison.choices:
            assert choice.label in table
            assert f"{comparison.device} {choice.pairs} {choice.arms:.2f}" in table
        assert f"{comparison.second_opinion.upper_limit:.2f} agrees" in table
        assert f"{comparison.robust.tipping_ceiling:.2f}; the worst subject" in table


def test_exclusions_are_named_by_subject_and_sample(body, tmp_path):
    exclude = [{"row": [15, 16, 40], "reason": "Probe off"}]
    text = body(analysed(tmp_path, readings(10, 12), exclude=exclude))
    assert "Probe off S2 (2–3) and S4 (3) 3" in text


def test_readings_that_were_never_read_are_not_passed_over_in_silence(body, tmp_path):
    text = body(analysed(tmp_path, readings(10, 12), last_row=97))
    assert "which were set aside unread. Section 4 puts them back" in text
    assert "The data are read only up to a stated point" in text


def test_methods_say_how_well_the_runs_agreed(body):
    study = STUDIES["logs"]()
    gases = pd.read_csv(study.study.folder / "gases.csv")
    runs = gases[gases["Sample type"] == "Arterial"].groupby(["Patient", "Sample"])["sO2"]
    sd, gaps = np.sqrt(runs.var().mean()), runs.max() - runs.min()
    assert set(runs.size()) == {2}
    assert (
        f"Of {len(gaps)} samples, all had more than one run. The SD between the runs of a sample "
        f"was {sd:.2f}%, and the widest gap {gaps.max():.2f}%. Left out for disagreeing: "
        f"{(gaps > 1).sum()} samples."
    ) in body(study)


def sentences(blocks):
    paragraphs = (block for block in leaves(blocks) if isinstance(block, Paragraph))
    return ["".join(span.text for span in one.spans) for one in paragraphs]


def test_methods_are_the_same_before_and_after_the_data(tmp_path):
    table = readings()
    table.loc[3, "SpO2"] = None
    columns = {"device": "SpO2", "reference": "SaO2"}
    rules = {"unstable_plateaus": {"step": 3}, "exclude": [{"row": 9, "reason": "Clot"}]}
    study = analysed(tmp_path, table, columns=columns, standard="fda-2013", **rules)
    before, after = planned_scope(study.study), found_scope(study.study, study.results)
    assert sentences(chapters.methods(before)) == sentences(chapters.methods(after))
    assert formulas.LEAST_VARIATION == LEAST_VARIATION


def test_a_second_document_is_written_from_the_settings_alone(tmp_path):
    (tmp_path / "none.csv").touch()
    settings = {"data": "none.csv", "standard": "fda-2025-draft", "repeat_runs": True}
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(settings))
    scope = planned_scope(load_study(tmp_path / "study.yaml"))
    blocks = [*chapters.methods(scope), *chapters.formulas(scope, 1), *chapters.references(scope)]
    assert write_document(Document("Plan", blocks), tmp_path / "report") == []
    for text in (Printed(tmp_path, []).text, word_text(tmp_path / "report.docx")):
        for phrase in ("the mean of its runs", "Appendix A has the formulas", "Bell RM"):
            assert phrase in text
        assert "Skovgaard" not in text


@pytest.mark.parametrize("population", ["desaturation", "clinical"])
def test_detection_in_patients_is_not_called_a_desaturation_study(population, body, tmp_path):
    text = body(analysed(tmp_path, readings(), population=population, detection=[88]))
    assert ("do not carry over to patients" in text) == (population == "desaturation")
    assert ("hold only for patients" in text) == (population == "clinical")


@pytest.mark.parametrize(
    ("name", "words"), [("patients", "drawn for patients"), ("three sensors", "No test decides")]
)
def test_the_overview_qualifies_the_outcome_as_page_one_does(name, words, body):
    study = STUDIES[name]()
    assert words in body(study) and words in overview_html(study.results)


def test_rows_stand_together_by_their_key_and_none_is_lost():
    one = Table("t", "T.", ["Band", "Arms"], [["low", "1"], ["all", "2"]], note="Same. Only A.")
    rows = [["low", "1", "x"], ["high", "3", "y"], ["all", "4", "z"]]
    other = Table("t", "T.", ["Band", "Arms", "More"], rows, note="Same.", strong_rows={1})
    both = side_by_side({"A": one, "B": other}, "Device", keys=1)
    assert [both.header, *both.rows] == [
        ["Band", "Device", "Arms", "More"],
        ["low", "A", "1", "–"],
        ["", "B", "1", "x"],
        ["high", "B", "3", "y"],
        ["all", "A", "2", "–"],
        ["", "B", "4", "z"],
    ]
    assert (both.note, both.strong_rows) == ("Same. A: Only A.", {2})
    assert side_by_side({"A": one, "B": one}, "Device", 1, merge_alike=True).rows == one.rows
    assert side_by_side({"A": one, "B": None}, "Device", 1, merge_alike=True).rows[0][1] == "A"
