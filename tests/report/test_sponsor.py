"""The sponsor's tables, text and fonts."""

import zipfile

import openpyxl
import pikepdf
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

from ramgt import fonts
from ramgt.archive.inputs import gather
from ramgt.errors import InputError
from ramgt.figures import draw_figures
from ramgt.report import writer
from ramgt.report.sponsor import sponsor_parts
from ramgt.study.report_settings import Narrative
from tests.helpers import analysed
from tests.report.helpers import body_of, printed, with_options, word_text

SUMMARY = {"counts": [3, 3, 3], "means": [0.1, 0.5, -0.2], "sse": 4}


def table_of(paper, folder, content, **keys):
    (folder / "t.csv").write_bytes(content)
    tables = {"Adverse events": {"data": "t.csv", **keys}}
    [table] = sponsor_parts(with_options(paper, folder, tables=tables).study).part("adverse_events")
    return table


@pytest.mark.parametrize(
    "content",
    [
        b'Subject,Event\n007,"Pain, mild"\n1e3,=1+1\n',
        b'"Subject","Event"\r\n"007","Pain,\nmild"\r\n\r\n"1e3","=1+1"\r\n',
        b"Events, site A\nSubject;Event;\n007;Pain, mild;\n1e3;=1+1;\n",
        "Subject\tEvent\n007\tPain, mild\n1e3\t=1+1\n".encode("utf-16"),
    ],
)
def test_a_table_is_read_as_text(content, paper, tmp_path):
    table = table_of(paper, tmp_path, content)
    assert [table.header, *table.rows] == [
        ["Subject", "Event"],
        ["007", "Pain, mild"],
        ["1e3", "=1+1"],
    ]
    assert table.note == ("Events, site A" if b"site" in content else "")


def test_one_column_stays_one_and_an_empty_table_claims_nothing(paper, tmp_path):
    table = table_of(paper, tmp_path, b"The event\nPain, mild\nA bruise\n")
    assert table.rows == [["Pain, mild"], ["A bruise"]]
    [said] = table_of(paper, tmp_path, b"Subject,Event\n").spans
    assert said.text == "Adverse events: the sponsor's table has no entries."


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"", "empty"), (b"a," * 15 + b"\n", "15 columns"), (b"a,b\n" * 5001, "10,002 cells")],
    ids=["empty", "wide", "long"],
)
def test_a_table_that_cannot_be_printed_gets_a_message(content, message, paper, tmp_path):
    with pytest.raises(InputError, match=f"t.csv: .*{message}"):
        table_of(paper, tmp_path, content)


def test_every_part_of_the_sponsors_is_in_both_files(paper, paper_folder, tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "write_pdf", lambda *_: None)
    book = openpyxl.Workbook()
    for row in ([], ["Subject", "What"], ["S4", "<b>Late</b> draw"]):
        book.active.append(row)
    book.save(tmp_path / "deviations.xlsx")
    study = with_options(
        paper,
        tmp_path,
        narrative={key: f"Text of {key}." for key in Narrative.model_fields},
        tables={"deviations": "deviations.xlsx", "Calibration": "deviations.xlsx"},
        signatures=[{"role": "Statistician", "name": "A. Name"}],
    )
    in_html = body_of(printed(study, paper_folder).html)
    in_word = word_text(paper_folder / "report.docx")
    for text in (in_html, in_word):
        assert all(text.count(f"Text of {key}.") == 1 for key in Narrative.model_fields)
        assert text.count("Subject What S4 <b>Late</b> draw") == 2
        assert "Calibration, as supplied" in text and "Statistician A. Name" in text
        assert "not supplied" not in text
    assert in_html.partition("1 The study")[2] in in_word, "Word has the whole body, in order"


def write_font(path, restricted=False):
    pen = TTGlyphPen(None)
    pen.moveTo((100, 0))
    pen.lineTo((500, 700))
    pen.lineTo((900, 0))
    pen.closePath()
    builder, names = FontBuilder(1000), [".notdef", "wang"]
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap({ord("王"): "wang"})
    builder.setupGlyf(dict.fromkeys(names, pen.glyph()))
    builder.setupHorizontalMetrics(dict.fromkeys(names, (1000, 100)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Synthetic", "styleName": "Regular"})
    builder.setupOS2(fsType=2 if restricted else 0)
    builder.setupPost()
    builder.save(path)


@pytest.mark.filterwarnings("error:Glyph")
def test_an_added_font_prints_a_chinese_name(tmp_path):
    write_font(tmp_path / "wang.ttf")
    summary = SUMMARY | {"subjects": ["王", "B", "李"]}
    study = analysed(tmp_path, summary=summary, report={"fonts": "wang.ttf", "sponsor": "王 Ltd"})
    with fonts.added([tmp_path / "wang.ttf"]):
        draw_figures(study.results, study.pairs, tmp_path / "figures")
    report = printed(study, tmp_path)
    assert "王 Ltd" in report.pages[0] and "U+738B" not in report.text
    assert ">王<" in (tmp_path / "figures" / "subject-means.svg").read_text(encoding="utf-8")
    [warning] = report.notices
    assert "(U+674E)" in warning.message and "report.fonts" in warning.message
    with pikepdf.open(report.pdf) as pdf:
        names = {
            str(o.FontName)
            for o in pdf.objects
            if isinstance(o, pikepdf.Dictionary) and "/FontName" in o
        }
    assert all("+Report-" in name for name in names) and any("Added" in name for name in names)
    with zipfile.ZipFile(tmp_path / "report.docx") as word:
        assert "王 Ltd" in word.read("word/document.xml").decode()
    assert fonts.lacking("王") == ["王"]


def test_a_font_that_cannot_be_used_gets_a_message(tmp_path):
    write_font(tmp_path / "locked.ttf", restricted=True)
    (tmp_path / "text.otf").write_text("no font")
    for name, cause in (
        ("locked.ttf", "licence"),
        ("text.otf", "no font"),
        ("gone.ttf", "gone.ttf"),
    ):
        with pytest.raises(InputError, match=cause):
            analysed(tmp_path, summary=SUMMARY, report={"fonts": [name]})


def test_tables_and_fonts_are_stored_with_the_inputs(tmp_path):
    (elsewhere := tmp_path / "elsewhere").mkdir()
    write_font(elsewhere / "wang.ttf")
    (elsewhere / "events.csv").write_text("Subject,Event\n")
    report = {
        "fonts": [str(elsewhere / "wang.ttf")],
        "tables": {"adverse_events": str(elsewhere / "events.csv")},
    }
    analysed(tmp_path, summary=SUMMARY, report=report)
    inputs = gather(tmp_path / "study.yaml", {})
    assert sorted(inputs.settings.report.files()) == sorted(inputs.sources)
    assert len(inputs.sources) == 2 and str(tmp_path).encode() not in inputs.settings_text
