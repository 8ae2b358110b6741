"""What a reader of the banner alone comes away with, and that page one holds its content."""

import html
import re
import shutil
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

import pytest

from ramgt.documents import Notice
from ramgt.figures import gallery
from ramgt.report import pdf, words
from tests.helpers import analysed, analysed_file, example, readings
from tests.report.helpers import printed, with_options, with_template

CASES = Path(__file__).parents[1] / "cases" / "verdicts"
RELEASED = Path(__file__).with_name("templates-0.1.0")


def banner_in(report):
    """Its class and its text, from the text that `words_of` gives."""
    kind, inner = re.search(r'<div class="verdict (\w+)[^>]*>(.*?)</div>', report).groups()
    return kind, " ".join(html.unescape(re.sub("<[^>]+>", " ", inner)).split())


@pytest.mark.parametrize(
    ("case", "kind", "phrases"),
    [
        ("pigment-fails", "not_met", ["Not met (skin pigment). Bias between MST", "below 1.5%"]),
        ("no-reading-on-dark-skin", "qualified", ["361 of 1,400", "MST 8–10", "20 of 2,100"]),
        ("no-dark-skin", "incomplete", ["Cannot be assessed (skin pigment)", "Design criteria"]),
        ("fails-under-motion", "qualified", ["3.77%", "Of 14 people enrolled, 2 have no"]),
        ("worse-at-low-saturation", "qualified", ["3.37% at a reference of 70 to <80"]),
        ("only-the-top-decade", "incomplete", ["Cannot be assessed. Arms", "70 to <80"]),
        ("device-that-skips-hard-samples", "qualified", ["SpO2 B: ", "47 of 288"]),
    ],
)
def test_the_banner_and_the_terminal_tell_the_truth(case, kind, phrases, words_of):
    study = analysed_file(CASES / case / "study.yaml")
    report = words_of(study)
    found, text = banner_in(report)
    assert found == kind
    for phrase in phrases:
        assert phrase in text
    results = study.results
    lines = [line for c in results.comparisons for line in words.finding_lines(results, c)]
    assert lines
    for line in lines:
        assert " ".join(line.split()).partition(". ")[2] in text
        assert line in words.describe(results)
    assert ("Arms is shown to be below" in report) == (kind == "qualified")
    if kind != "qualified":
        assert "quivalence shown" not in text + words.verdict_line(results, study.first)
    assert report.count("substantial equivalence") == 1


@pytest.mark.parametrize(
    ("case", "design_is_met", "caveat"),
    [
        ("only-the-top-decade", False, None),
        ("no-reading-on-dark-skin", True, "concern"),
        ("fails-under-motion", True, "concerns"),
    ],
)
def test_met_criteria_reassure_no_further_than_they_reach(case, design_is_met, caveat, words_of):
    report = words_of(analysed_file(CASES / case / "study.yaml"))
    assert ("criteria for the study's design are met" in html.unescape(report)) == design_is_met
    said = re.search(r"This count does not answer the (concerns?) in the summary", report)
    assert (said and said[1]) == caveat


def test_each_pigment_contrast_has_its_bound_and_outcome(words_of):
    study = analysed_file(CASES / "pigment-fails" / "study.yaml")
    report = words_of(study)
    model = study.first.pigment.differential[1]
    outcomes = []
    for contrast in model.contrasts:
        outcomes.append("met" if max(map(abs, contrast.robust_ci)) < 1.5 else "not met")
        ends = [f"{low:.2f} to {high:.2f}" for low, high in (contrast.robust_ci, contrast.ci)]
        row = f"{contrast.estimate:.2f} {' '.join(ends)} ±1.5 {outcomes[-1]}".replace("-", "−")
        assert f"{contrast.label} {row}" in report
    assert "not met" in outcomes


def test_a_failure_is_offered_no_way_out(words_of):
    study = example("synthetic-fail")
    assert any(rerun.outcome.equivalent for rerun in study.first.robustness.leave_one_out)
    report = words_of(study)
    assert not re.search("Without subject|Leaving one subject out", report)
    assert re.search(r"Z-Wald test \(liberal\) never decides [^<]* not judged", report)
    assert "SYN-" not in words.describe(study.results)
    for phrase in ("be trusted", "verdict stands", "nothing that weakens"):
        assert phrase not in report


def test_the_sponsors_statement_replaces_the_second_hand_notice(words_of, tmp_path):
    study = analysed(tmp_path, readings(), standard="iso-2017")
    assert "second-hand" in words_of(study)
    checked = {"by": "Regulatory affairs", "date": "2026-03-02"}
    report = words_of(with_options(study, tmp_path, standard_checked=checked))
    assert "second-hand" not in report
    assert "against the document by Regulatory affairs on 2026-03-02" in report.split("Contents")[0]


def test_a_plain_file_gets_no_empty_sections_and_says_what_it_lacks(words_of, tmp_path):
    report = words_of(analysed(tmp_path, readings()))
    assert banner_in(report)[1].startswith("Equivalence shown The root mean square difference")
    assert "do not record the subjects' sex, age, race, ethnicity or skin tone" in report
    for heading in ("Samples without a device", "Demographics", "Skin pigment", "From enrolled"):
        assert heading not in report


def test_a_released_page_one_still_gets_the_findings(words_of, tmp_path):
    study = analysed_file(CASES / "worse-at-low-saturation" / "study.yaml")
    text = (RELEASED / "sections" / "summary.html").read_text("utf-8")
    report = words_of(with_template(study, tmp_path, "sections/summary.html", text))
    assert "3.37% at a reference of 70" in report.split("Contents")[0]


def crowded(study, devices, endpoints, concerns):
    outcome = study.first.outcome
    label = "Bias between MST cohorts, reference >85 to 100%"
    failed = outcome.endpoints[0].model_copy(update={"status": "not_met", "label": label})
    comparisons = []
    for device in range(devices):
        more = [
            failed.model_copy(update={"code": f"e{n}", "limit": 4.0 + device, "status": status})
            for n, status in zip(range(endpoints), ["not_met", "met"] * endpoints, strict=False)
        ]
        text = "The device gave no reading in 361 of 1,400 samples (26%) in MST 8–10. "
        changes = {
            "endpoints": [outcome.endpoints[0], *more],
            "concerns": [
                Notice(code="c", message=f"{device}.{n} {text * (1 + n % 5)}")
                for n in range(concerns)
            ],
            "status": "not_met" if endpoints else "met",
            "headline": "Not met: 2 of 5 endpoints failed, with 3 concerns and 2 design criteria",
        }
        own = {"outcome": outcome.model_copy(update=changes), "device": f"Sensor {device}"}
        comparisons.append(study.first.model_copy(update=own))
    data = study.results.data
    data = data.model_copy(update={"comparisons": data.comparisons * devices})
    results = study.results.model_copy(update={"comparisons": comparisons, "data": data})
    return replace(study, results=results)


@pytest.mark.parametrize(
    ("devices", "endpoints", "concerns"),
    [(1, 4, 2), (1, 9, 0), (1, 12, 3), (1, 2, 25), (2, 4, 1), (3, 0, 2), (6, 4, 3), (30, 0, 0)],
)
def test_page_one_holds_its_content_and_loses_none(
    devices, endpoints, concerns, paper, paper_folder, tmp_path, monkeypatch
):
    monkeypatch.setattr("ramgt.report.writer.write_pdf", lambda *_: None)
    monkeypatch.setattr("ramgt.report.writer.meanwhile", nullcontext)
    study = crowded(paper, devices, endpoints, concerns)
    facts = ["sponsor", "device", "date", "protocol", "document", "revision"]
    study = with_options(study, tmp_path, **dict.fromkeys(facts, "A name of middling length"))
    shutil.copytree(paper_folder / "figures", tmp_path / "figures")
    gallery._draw_study(study.results, study.pairs, "verdict", tmp_path / "figures")
    report = printed(study, tmp_path).html
    summary = report.split("<nav>")[0]
    if "may continue on the next page" not in summary:
        assert len(pdf.lay_out(summary).pages) == 1
    assert ("may continue" in summary) == (devices * (endpoints + concerns + 1) > 20)
    for concern in (c for one in study.results.comparisons for c in one.outcome.concerns):
        assert html.unescape(summary).count(f"</b> {concern.message}") == 1
    assert report.count('id="table-endpoints"') == report.count('id="figure-verdict"') == 1


def test_results_of_the_first_release_are_judged_by_arms(passing, words_of):
    later = {"outcome": None, "robust": None, "missing": None, "flow": []}
    comparisons = [passing.first.model_copy(update=later)]
    results = passing.results.model_copy(update={"comparisons": comparisons, "enrolment": None})
    assert banner_in(words_of(replace(passing, results=results)))[1].startswith("Equivalence shown")
    assert "SpO2 against SaO2: equivalence shown" in words.describe(results)
