"""The PDF of an awkward study: long names, accents, markup, two devices, a logo, A4."""

import csv
import re

import pikepdf
import pikepdf.pdfa
import pypdfium2
import pytest
from PIL import Image

from tests.helpers import analysed, by_subject, readings
from tests.report.helpers import printed

TITLE = 'Étude <script>alert("x")</script> {{ 7*7 }} $x$ \\ } </style> ' + "très longue " * 9
LONG_DEVICE = "Capteur_de_doigt_réutilisable_modèle_2000_numéro_de_série_0123456789"
IDS = ["=1+1", "Zoë Ångström-Müller", "<i>x</i>", "患者", "W" * 120, "{{ x }}"]
SIDE_MARGIN = 22 / 25.4 * 72


def awkward_study(folder):
    table = readings(6, 110)
    table["Subject"] = by_subject(table, IDS)
    table[LONG_DEVICE] = table["SpO2"] - 3
    table["MST"] = by_subject(table, [1, 2, 5, 6, 9, 10])
    table["A rather long heading for the site"] = by_subject(table, ["Hôpital " * 8, "B"] * 3)
    Image.new("CMYK", (300, 100), (200, 90, 0, 0)).save(folder / "logo.jpg")
    (folder / "rig.md").write_text(
        "# Rig\n\nA *quiet* room. <img src=x> ![a](b.png)\n\n"
        + "|Calibration_certificate" * 9
        + "|\n"
        + "|-" * 9
        + "|"
    )
    return analysed(
        folder,
        table,
        title=TITLE,
        columns={"device": ["SpO2", LONG_DEVICE], "reference": "SaO2"},
        subgroups=["A rather long heading for the site"],
        standard="fda-2013",
        margin=2.5,
        exclude=[{"row": 3, "reason": "@SUM(A1) <b>moved</b>"}],
        report={
            "paper": "a4",
            "logo": "logo.jpg",
            "sponsor": "Société & Fils " * 5,
            "document": "DOC-" + "0123456789" * 6,
            "narrative": {"apparatus": "rig.md"},
            "signatures": [{"role": "Statistician"}],
        },
    )


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    return printed(awkward_study(tmp_path_factory.mktemp("study")), tmp_path_factory.mktemp("out"))


def test_it_is_pdfa_2b_on_a4_without_attachments(report):
    assert pikepdf.pdfa.validate_written(report.pdf, "2b").findings == []
    with pikepdf.open(report.pdf) as pdf:
        assert not pdf.attachments
        assert [round(float(side)) for side in pdf.pages[0].MediaBox[2:]] == [595, 842]


def test_only_the_shipped_fonts_are_used_and_they_are_embedded(report):
    with pikepdf.open(report.pdf) as pdf:
        descriptors = [
            o
            for o in pdf.objects
            if isinstance(o, pikepdf.Dictionary) and o.get("/Type") == "/FontDescriptor"
        ]
        assert all("/FontFile2" in descriptor for descriptor in descriptors)
        assert {str(d.FontName).split("+")[1].split("-")[0] for d in descriptors} == {"Report"}


def test_bookmarks_and_contents_point_at_their_headings(report):
    bookmarks = [
        (b.get_title(), b.get_dest().get_index())
        for b in pypdfium2.PdfDocument(report.pdf).get_toc()
    ]
    contents_page = dict(bookmarks)["Contents"]
    contents = re.sub(r"\s|\.{3,}", "", " ".join(report.pages[contents_page:][:2]))
    numbered = [(title.replace(" ", ""), page) for title, page in bookmarks[2:]]
    assert len(numbered) > 25
    for title, page in numbered:
        assert title in report.pages[page].replace(" ", "")
        assert f"{title}{page + 1}" in contents
    targets = set(re.findall(r' id="([^"]+)"', report.html))
    assert set(re.findall(r'href="#([^"]+)"', report.html)) <= targets


def test_every_page_is_numbered_and_labelled_synthetic(report):
    for number, page in enumerate(report.pages, start=1):
        assert f"Page {number} of {len(report.pages)}" in page
        assert "0123abcd4567" in page
        assert "Synthetic data" in page


def test_no_text_runs_into_the_side_margins(report):
    for number, page in enumerate(pypdfium2.PdfDocument(report.pdf), start=1):
        text = page.get_textpage()
        boxes = [text.get_rect(index) for index in range(text.count_rects())]
        assert min(box[0] for box in boxes) > SIDE_MARGIN - 2, number
        assert max(box[2] for box in boxes) < page.get_width() - SIDE_MARGIN + 2, number


def test_page_one_counts_the_devices_and_names_the_override(report):
    first = report.pages[0]
    assert "Equivalence shown for 1 of 2 devices" in first
    assert "sets margin to 2.5 in place of the standard's 3" in first
    assert "not equivalent" not in report.text.lower()


def test_users_text_stays_text(report):
    assert 'Étude <script>alert("x")</script> {{ 7*7 }} $x$ \\ } </' in report.pages[0]
    assert "<script>" not in report.html
    for text in ("<i>x</i>", "Zoë Ångström-Müller", "<b>moved</b>", "<img src=x> ![a](b.png)"):
        assert text in report.text
    assert not re.findall(r'<img[^>]* src="(?!data:)', report.html)


def test_characters_that_the_fonts_lack_are_spelt_out_with_a_warning(report):
    assert [notice.code for notice in report.notices] == ["missing_glyphs"]
    assert "U+60A3" in report.notices[0].message
    assert "[U+60A3][U+8005]" in report.text
    assert "fonts lack 2 characters" in report.text
    assert "患者" in report.html


def test_narrative_is_markdown_and_what_is_missing_is_listed(report):
    assert "<h4>Rig</h4>" in report.html
    assert "<em>quiet</em>" in report.html
    lacking = re.search(r"says nothing of them: (.*?)\.", report.text)[1].split("; ")
    assert {"desaturation profile", "ethics", "adverse events"} <= set(lacking)
    assert "apparatus" not in lacking and report.text.lower().count("adverse events") == 1


def test_tables_are_numbered_in_order_and_each_is_a_csv(report):
    for kind in ("Table", "Figure"):
        found = [int(number) for number in re.findall(rf"<b>{kind} (\d+)\.", report.html)]
        assert found == list(range(1, len(found) + 1))
    names = set(re.findall(r'id="table-([^"]+)"', report.html))
    assert {path.stem for path in (report.folder / "tables").iterdir()} == names


def test_csv_tables_hold_numbers_and_no_formulas(report):
    def rows(path):
        return list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))

    for path in (report.folder / "tables").iterdir():
        for cell in (cell for row in rows(path) for cell in row):
            assert not cell.startswith(("=", "@", "+", "-")) or re.fullmatch(r"-[\d.]+", cell)
    listing = rows(report.folder / "tables" / "device-2-line-listing.csv")[1:]
    assert [int(row[2]) for row in listing] == list(range(2, 662))
    assert all(
        float(dev) - float(ref) == pytest.approx(float(diff)) for *_, ref, dev, diff, _ in listing
    )
    assert [row[1:3] for row in listing if "X" in row[-1]] == [["2", "3"]]


def test_the_listing_prints_every_row_under_a_repeated_header(report):
    start = max(n for n, page in enumerate(report.pages) if "C Line listing" in page)
    end = max(n for n, page in enumerate(report.pages) if "D Files, settings" in page)
    assert end - start > 2
    assert all("Ref. Dev. Diff. Note" in page for page in report.pages[start:end])
    assert all("Line listing (%): " in page for page in report.pages[start:end])
    assert ["(continued)" in page for page in report.pages[start:end][:2]] == [False, True]
    rows = re.findall(r"(\d+) \d+\.\d \d+\.\d −?\d+\.\d", " ".join(report.pages[start:end]))
    assert sorted(map(int, rows)) == sorted([*range(2, 662)] * 2)
    first_page = [int(row) for row in rows[: len(re.findall(r"\d+\.\d", report.pages[start])) // 3]]
    across = report.html.split("Diff.", 2)[-1].split("<td><pre>")[1].split("\n")[0].count("│") + 1
    assert first_page[::across][:50] == list(range(2, 52)), "the first column reads straight down"
