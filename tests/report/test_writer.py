import csv
import os
import subprocess
import sys

import pytest

from ramgt.errors import InputError
from ramgt.report import words
from ramgt.report.tables import pairs
from tests.helpers import analysed, readings
from tests.report.helpers import printed, with_options, with_template


def test_the_papers_study_in_its_pdf(paper, paper_folder):
    report = printed(paper, paper_folder)
    assert "0.00621932 1.664849 to 2.5360655 " in report.text
    for phrase in (
        "Equivalence shown",
        "1.70%",
        "90% interval",
        "1.66 to 2.54",
        "p = 0.0062",
        "margin of 3%",
        "16 subjects and 146 pairs",
    ):
        assert phrase in report.pages[0]
    assert "Contents" in report.pages[1]
    assert "Bland–Altman plot is not drawn: the study is given as a summary" in report.text
    assert report.notices == []


def test_rounding_never_contradicts_the_verdict(paper, words_of, tmp_path):
    summary = paper.study.settings.summary.model_dump(exclude_none=True)
    barely = words_of(analysed(tmp_path, summary=summary, margin=2.537))
    assert "Equivalence shown" in barely
    assert "1.66 to 2.536%, which lies wholly below the margin of 2.537% (p = 0.0498)" in barely
    not_quite = words_of(analysed(tmp_path, summary=summary, margin=2.536))
    assert "Equivalence not shown" in not_quite
    assert "1.66 to 2.54%, which reaches the margin of 2.536% (p = 0.05001)" in not_quite


def test_page_one_says_when_a_pass_rests_on_one_subject(words_of, tmp_path):
    table = readings()
    upper = analysed(tmp_path, table).first.tests["generalized"].ci.high
    page_one = words_of(analysed(tmp_path, table, margin=upper + 0.01)).split("Contents")[0]
    assert "equivalence would not be shown" in page_one


def test_page_one_says_when_the_profile_or_the_test_needs_a_caveat(words_of, tmp_path):
    study = analysed(tmp_path, readings(), standard="iso-2017", test="likelihood")
    page_one = words_of(study).split("Contents")[0]
    assert "This profile is second-hand" in page_one
    assert "not the method of Bai et al." in page_one


def test_past_its_limit_the_listing_is_left_to_the_csv(words_of, monkeypatch, tmp_path):
    monkeypatch.setattr(pairs, "MOST_PAIRS_LISTED", 119)
    assert "its line listing is not printed" in words_of(analysed(tmp_path, readings(10, 12)))
    assert "Every pair that was read" in words_of(analysed(tmp_path, readings(7, 17)))


def test_every_outlier_is_in_its_csv_however_many(words_of, paper_folder, tmp_path):
    table = readings(10, 400)
    planted = range(0, 120 * 30, 30)
    for rank, index in enumerate(planted):
        table.loc[index, "SpO2"] = round(table.loc[index, "SaO2"] - 40 + rank / 10, 1)
    report = words_of(analysed(tmp_path, table, exclude=[{"row": 2, "reason": "Probe off"}]))
    assert "The first 30 of 119 rows are printed" in report
    with (paper_folder / "tables" / "outliers.csv").open(encoding="utf-8-sig") as file:
        listed = [(int(row["Row"]), float(row["Difference"])) for row in csv.DictReader(file)]
    assert listed == [(i + 2, round(rank / 10 - 40, 1)) for rank, i in enumerate(planted)][1:]


def test_a_template_folder_overrides_one_section_and_adds_css(
    paper, paper_folder, words_of, tmp_path
):
    text = '<p>Ours, {{ results.study }}</p>{% include "ramgt/sections/references.html" %}'
    with_template(paper, tmp_path, "sections/references.html", text)
    report = words_of(with_template(paper, tmp_path, "custom.css", "h2 { color: teal }"))
    assert "Ours, bai-2019" in report
    assert "Weerahandi S" in report
    assert "color: teal" in (paper_folder / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("sections/metods.html", "", "Did you mean sections/methods.html"),
        ("sections/methods.html", "\n{% if %}", "own/sections/methods.html, line 2"),
        ("sections/methods.html", "{{ nothing.here }}", "line 1.*'nothing' is undefined"),
        ("sections/methods.html", "{{ title.__class__.__mro__ }}", "unsafe"),
        ("sections/methods.html", '<img src="FILE">', "refers to a file or address"),
    ],
)
def test_a_bad_template_gets_a_message(name, text, message, paper, paper_folder, tmp_path):
    text = text.replace("FILE", (paper_folder / "figures" / "verdict.png").as_uri())
    with pytest.raises(InputError, match=message):
        printed(with_template(paper, tmp_path, name, text), paper_folder)


def test_a_bad_logo_or_narrative_file_gets_a_message(paper, paper_folder, tmp_path):
    (tmp_path / "logo.png").write_text("not a picture")
    (tmp_path / "text.md").write_bytes("ok\ncafé".encode("cp1252"))
    with pytest.raises(InputError, match=r"logo\.png: .*PNG or JPEG"):
        printed(with_options(paper, tmp_path, logo="logo.png"), paper_folder)
    with pytest.raises(InputError, match=r"text\.md, line 2: .*UTF-8"):
        printed(with_options(paper, tmp_path, narrative={"apparatus": "text.md"}), paper_folder)


def test_the_terminal_summary(paper):
    assert "p = 0.00622, 90% interval 1.66 to 2.54 (decides)" in words.describe(paper.results)
    assert "equivalence shown (Arms 1.70%" in words.verdict_line(paper.results, paper.first)


def test_without_pango_the_cure_is_printed(tmp_path):
    (tmp_path / "weasyprint.py").write_text("raise OSError('cannot load library libpango')")
    command = [sys.executable, "-m", "ramgt.report.pango"]
    run = subprocess.run(
        command, env={**os.environ, "PYTHONPATH": str(tmp_path)}, capture_output=True, text=True
    )
    assert run.returncode == 1
    assert "apt-get install libpango" in run.stderr
    assert "Traceback" not in run.stderr


def test_page_one_explains_a_pooled_arms_beyond_the_interval(words_of, tmp_path):
    summary = {"counts": [400] + [2] * 30, "means": [3.2] + [0.6, -0.5, 0.1] * 10, "sse": 430}
    page_one = words_of(analysed(tmp_path, summary=summary)).split("Contents")[0]
    assert "Equivalence shown" in page_one
    assert (
        "was 3.14%, pooled over all pairs. Its true value is estimated by the model at 1."
        in page_one
    )
    assert "Pooled Arms lies outside the interval, and not below the margin" in page_one
