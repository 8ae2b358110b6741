"""report.docx says what the PDF says, as real Word tables, styles and captions."""

import csv
import re
import zipfile

import docx
import pytest

from ramgt.report.document import Box, Document, Heading, OwnText, paragraph
from ramgt.report.spans import maths, ref
from ramgt.report.sponsor import markdown_html
from ramgt.report.table import Table
from ramgt.report.word.background import meanwhile
from ramgt.report.word.document import write_word
from tests.audit.helpers import real_folder
from tests.pipeline.helpers import AWKWARD_NAME


@pytest.fixture(scope="module")
def document():
    return docx.Document(real_folder() / "report.docx")


def styled(document, name):
    return [p.text for p in document.paragraphs if p.style.name == name]


def test_it_has_every_table_and_figure_of_the_report_under_the_same_number(document):
    html = (real_folder() / "report.html").read_text()
    labels = re.findall(r'id="(?:table|figure)-([\w-]+)".*?<b>(\w+ \d+)\.', html, re.S)
    expected = [label for _, label in labels]
    assert [caption.split(".")[0] for caption in styled(document, "Caption")] == expected
    assert len(document.tables) + len(document.inline_shapes) == len(expected) > 15


def test_the_cells_are_those_of_the_csv_files(document):
    def plain(rows):
        return [[re.sub("^'|,", "", cell).replace("−", "-") for cell in row] for row in rows]

    in_word = [plain([c.text for c in row.cells] for row in t.rows) for t in document.tables]
    for path in (real_folder() / "tables").glob("*.csv"):
        with path.open(encoding="utf-8-sig", newline="") as file:
            assert (plain(csv.reader(file)) in in_word) == (path.stem != "line-listing"), path.name


def test_page_one_has_the_title_and_the_headline_of_the_pdf(document):
    html = (real_folder() / "report.html").read_text()
    headline = re.search(r'class="answer">(.*?)</p>', html, re.S)[1].strip()
    assert styled(document, "Title") == [AWKWARD_NAME]
    shown = styled(document, "Outcome Headline") + styled(document, "Adverse Outcome Headline")
    assert [text.strip() for text in shown] == [headline]
    assert "Synthetic" in document.sections[0].header.paragraphs[0].text


def test_headers_repeat_captions_are_fields_and_every_style_exists(document):
    body = document.element.body
    assert all(table.rows[0]._tr.xpath("w:trPr/w:tblHeader") for table in document.tables)
    assert len(body.xpath(".//w:instrText[contains(., 'SEQ')]")) == len(styled(document, "Caption"))
    used = set(body.xpath(".//w:pStyle/@w:val | .//w:tblStyle/@w:val"))
    assert used <= {style.style_id for style in document.styles}


def test_work_done_meanwhile_is_finished_and_its_failure_is_raised(tmp_path):
    with meanwhile((tmp_path / "done").touch):
        pass
    assert (tmp_path / "done").exists()
    with pytest.raises(FileNotFoundError), meanwhile((tmp_path / "absent" / "file").touch):
        pass


def test_no_clock_time_is_in_the_file():
    with zipfile.ZipFile(real_folder() / "report.docx") as archive:
        assert {entry.date_time[0] for entry in archive.infolist()} == {1980}
        assert set(re.findall(rb">(\d{4})-", archive.read("docProps/core.xml"))) == {b"2000"}


def written(folder, *blocks):
    write_word(Document("A <b> & \x01", blocks, "a4"), folder / "a.docx")
    return docx.Document(folder / "a.docx")


def test_users_text_stays_text(tmp_path):
    rows = [["</w:t> & \x0b", "1"], ["left out", "2"]]
    table = Table("odd", "Caption <i>", ["A", "B"], rows, printed_rows=1)
    outcome = Box("verdict adverse", [paragraph("Not <met> $x$", style="answer")])
    said = paragraph("See ", ref("table-odd"), maths(" for $ρ_0^2$"))
    document = written(tmp_path, outcome, Heading("full", 1, "Results"), said, table, table)
    assert [[row.cells[0].text for row in t.rows] for t in document.tables] == [
        ["A", "</w:t> & [U+000B]"]
    ]
    assert styled(document, "Adverse Outcome Headline") == ["Not <met> $x$"]
    assert styled(document, "Heading 1") == ["1\u2002Results"]
    assert styled(document, "Body Text") == ["See Table\xa01 for ρ02"]
    assert "The first 1 of 2 rows" in styled(document, "Table Note")[-1]


def test_markdown_keeps_its_headings_lists_and_tables(tmp_path):
    text = "# Rig\n\nA *quiet* <b>room</b>.\n\n3. one\n4. two\n\n"
    text += "- dot\\\n  [on](urn:x)\n\n|A|B|\n|-|-|\n|**1**||"
    document = written(tmp_path, OwnText(markdown_html(text)))
    assert [(p.style.name, p.text) for p in document.paragraphs if p.text] == [
        ("Heading 3", "Rig"),
        ("Body Text", "A quiet <b>room</b>."),
        ("List Number", "3. one"),
        ("List Number", "4. two"),
        ("List Bullet", "dot\non (urn:x)"),
    ]
    assert [cell.text for row in document.tables[0].rows for cell in row.cells] == [*"AB1", ""]
