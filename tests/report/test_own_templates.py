"""Templates that users copied from a release, or wrote from its manual, keep working."""

import re
import shutil
from pathlib import Path

import pytest

from ramgt.report import writer
from tests.helpers import analysed, example, readings
from tests.report.helpers import body_of, printed, with_options, with_template, word_text


def with_copies(study, folder, release, chosen, **options):
    released = Path(__file__).with_name(f"templates-{release}")
    for path in released.glob(chosen):
        (copy := folder / "own" / path.relative_to(released)).parent.mkdir(
            parents=True, exist_ok=True
        )
        shutil.copy(path, copy)
    return with_options(study, folder, templates="own", **options)


@pytest.fixture(scope="module")
def two(tmp_path_factory):
    table = readings(6, 8)
    table["Ear"] = (table["SpO2"] + table.index % 2).round(1)
    return analysed(tmp_path_factory.mktemp("two"), table, columns={"device": ["SpO2", "Ear"]})


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
@pytest.mark.parametrize("chosen", ["**/*.*", "sections/*", "[rm]*.html"])
def test_the_released_templates_work_as_overrides(release, chosen, passing, words_of, tmp_path):
    report = words_of(with_copies(passing, tmp_path, release, chosen))
    assert "Equivalence shown" in report and "Weerahandi" in report
    anchors = re.findall(r' id="((?:table|figure)-[^"]+)"', report)
    assert len(anchors) == len(set(anchors))


def test_the_released_sections_print_every_claim(words_of, tmp_path):
    study = example("every-claim/every-claim")
    report = words_of(with_copies(study, tmp_path, "0.2.0", "sections/*"))
    for table in (
        "device-1-comparator",
        "device-1-detection",
        "device-1-poolability",
        "pulse-rate",
    ):
        assert f'id="table-{table}"' in report


def test_a_stylesheet_alone_changes_no_word(passing, paper_folder, words_of, tmp_path):
    texts = []
    for study in (passing, with_template(passing, tmp_path, "custom.css", "h2 { color: teal }")):
        texts.append(re.sub("<!--.*?-->|\\s", "", words_of(study)))
    assert texts[0] == texts[1]


def test_a_devices_section_is_filled_for_each_and_the_original_comes_once(two, words_of, tmp_path):
    text = (
        '{% include "ramgt/sections/accuracy.html" %}<p>Ours: {{ comparison.device }}, '
        "{{ terms.value(comparison.bias) }}, {{ chapter.tables.accuracy.rows | length }}</p>"
    )
    report = words_of(with_template(two, tmp_path, "sections/accuracy.html", text))
    assert re.findall(r"Ours: (\w+), (\S+), 4", report) == [
        (one.device, f"{one.bias:.2f}".replace("-", "−")) for one in two.results.comparisons
    ]
    assert report.count('id="accuracy"') == 1


def test_an_old_order_keeps_its_chapters_and_loses_no_new_part(two, words_of, tmp_path):
    narrative = {"adverse_events": "One bruise."}
    report = words_of(with_copies(two, tmp_path, "0.2.0", "report.html", narrative=narrative))
    chapter = report.split('id="device-2-results"')[1].split("<h2")[0]
    assert "Ear" in chapter and "SpO2" not in chapter and "Generalized test" in chapter
    assert report.count("One bruise.") == 1


def test_word_follows_the_templates(paper, paper_folder, tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "write_pdf", lambda *_: None)
    own = (
        '{{ doc.heading("ours", 1, "Our methods") }}<p>We <b>counted</b> '
        '{{ doc.ref("table-verdicts") }}.</p>{{ doc.table(tables.verdicts) }}'
    )
    report = printed(with_template(paper, tmp_path, "sections/methods.html", own), paper_folder)
    in_word = word_text(paper_folder / "report.docx")
    said = "2 Our methods We counted Table 2. Table 2. Arms against the margin. Device Subjects"
    assert said in in_word and said in body_of(report.html)
    assert "random-effects" not in in_word and "3 Results" in in_word
    assert in_word.count("Equivalence shown") == body_of(report.html).count("Equivalence shown")
