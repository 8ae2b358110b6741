"""Text and pictures beyond the stated limits are refused when the study file is read."""

import re
import tempfile
from pathlib import Path

import pytest
import yaml
from PIL import Image

from ramgt.errors import InputError
from ramgt.report import pango, pdf
from ramgt.resources import resource
from ramgt.study import load_study

SUMMARY = {"counts": [3, 3, 3], "means": [0.1, 0.5, -0.2], "sse": 4}


def load(folder, **settings):
    (folder / "study.yaml").write_text(yaml.safe_dump({"summary": SUMMARY, **settings}))
    return load_study(folder / "study.yaml")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"title": "x " * 151}, "title: this has 302 characters, and the limit is 300"),
        ({"report": {"signatures": [{"role": "x" * 301}]}}, r"signatures\[1\].role: .* 300"),
        ({"sensor": "x" * 5000}, "sensor: this has 5,000 characters, and the limit is 2,000"),
        ({"report": {"narrative": {"apparatus": "word " * 10_001}}}, "apparatus: .*50,000"),
        ({"report": {"narrative": {"apparatus": "x" * 501}}}, "501 characters stand together"),
        ({"report": {"narrative": {"apparatus": "|1|2|\n" * 1001}}}, "3,000 cells"),
    ],
)
def test_too_long_a_text(settings, message, tmp_path):
    with pytest.raises(InputError, match=message):
        load(tmp_path, **settings)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_narrative_file_is_held_to_the_same_limit(encoding, tmp_path):
    report = {"narrative": {"apparatus": "rig.md", "conditions": "word " * 10_000}}
    (tmp_path / "rig.md").write_text("café " * 10_000, encoding=encoding)
    load(tmp_path, report=report)
    (tmp_path / "rig.md").write_text("ééééé€ " * 700_000, encoding=encoding)
    with pytest.raises(InputError, match=r"rig\.md: .*50,000 characters"):
        load(tmp_path, report=report)


@pytest.mark.parametrize("side", [5001, 10_000, 14_000])
def test_too_large_a_logo(side, tmp_path):
    Image.new("1", (side, side)).save(tmp_path / "logo.png", compress_level=1)
    with pytest.raises(InputError, match="more than 25,000,000 pixels"):
        load(tmp_path, report={"logo": "logo.png"})


def test_typesetting_leaves_nothing_in_the_temporary_folder(tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    pdf.write_pdf("<p style='font-family: Report Serif'>Text</p>", tmp_path / "a.pdf")
    with pytest.raises(pdf.ExternalResourceError):
        pdf.write_pdf("<img src='file:///absent.png'>", tmp_path / "b.pdf")
    assert list(scratch.iterdir()) == []


def test_the_versions_tell_whether_harfbuzz_trims_the_fonts(monkeypatch):
    shaper = pango.typesetting_versions()["HarfBuzz"]
    assert shaper[0].isdigit()
    find = pango._library
    for subset, recorded in (None, "not installed"), (1, shaper):

        def library(name, major, subset=subset):
            return subset if name == "harfbuzz-subset" else find(name, major)

        monkeypatch.setattr(pango, "_library", library)
        assert pango._versions.__wrapped__()["HarfBuzz-Subset"] == recorded


def test_no_private_name_of_weasyprint_or_snakemake_is_used():
    """Only the modules of their manuals are imported, and no attribute begins with _."""
    public = {"weasyprint", "weasyprint.text.fonts", "weasyprint.urls"}
    public |= {"snakemake.cli", "snakemake.exceptions", "snakemake.utils"}
    files = [*Path(pdf.__file__).parents[1].rglob("*.py"), *resource("workflow").rglob("*.smk")]
    imports = re.compile(r"^ *(?:from|import) ((?:weasyprint|snakemake)[\w.]*)", re.MULTILINE)
    for file in [*files, resource("Snakefile")]:
        text = file.read_text(encoding="utf-8")
        assert set(imports.findall(text)) <= public, file
        if imports.search(text) or "load_weasyprint" in text:
            assert not re.findall(r"(?<!self)\._\w+", text), file
