"""Changes each file of a folder in turn, and brings the manifest up to date.

The stages run once. Each examination is then handed copies of what they wrote.
"""

import itertools
import shutil
import zipfile

import pikepdf
import pytest
from PIL import Image

from ramgt.archive.manifest import read_manifest
from ramgt.audit.examination import remaking
from ramgt.pipeline.job import STAGES
from ramgt.pipeline.stages import report
from tests.audit.helpers import edit_json, falsify, real_folder, reseal
from tests.pipeline.helpers import finished_run

OTHER_LIBRARIES = {"numpy": "1.0", "pillow": "1.0", "weasyprint": "1.0", "lxml": "1.0"}


class Trial:
    def __init__(self, source, tmp_path, monkeypatch):
        self.source, self.monkeypatch = source, monkeypatch
        self.folder = shutil.copytree(source, tmp_path / "sent")
        self.outputs = list(read_manifest(source).outputs)
        self.scratch = (tmp_path / str(number) for number in itertools.count())

        def replay(stage, job, versions):
            if stage != STAGES[0]:
                return {}
            copy = shutil.copytree(source, job.folder(stage))
            # The real stage prints the folder's versions, which need not be those installed.
            table = copy / "tables" / "versions.csv"
            for name, here in read_manifest(source).versions.items():
                row, stored = (f"\n{name},{v}\r".encode() for v in (here, versions.get(name, here)))
                table.write_bytes(table.read_bytes().replace(row, stored))
            return {name: copy / name for name in read_manifest(source).outputs}

        monkeypatch.setattr(remaking, "run_stage", replay)
        self.installed()

    def installed(self, **versions):
        here = read_manifest(real_folder()).versions | versions
        self.monkeypatch.setattr(report, "software", lambda: here)

    def examine(self, **manifest):
        reseal(self.folder, **manifest)
        scratch = next(self.scratch)
        found = remaking.examine(self.folder, scratch)
        shutil.rmtree(scratch)
        return found

    def in_turn(self, change):
        for name in self.outputs:
            change(self.folder / name)
            yield name, self.examine()
            shutil.copy(self.source / name, self.folder / name)


@pytest.fixture
def new(tmp_path, monkeypatch):
    return Trial(real_folder(), tmp_path, monkeypatch)


def named(found):
    return {problem.split()[1].rstrip(",") for problem in found.problems}


@pytest.mark.parametrize("installed", [{}, OTHER_LIBRARIES], ids=["same", "other libraries"])
def test_each_falsified_file_fails(new, installed):
    new.installed(**installed)
    assert new.examine().problems == []
    for name, found in new.in_turn(falsify):
        assert named(found) == {name}


@pytest.mark.parametrize("content", [b"", b"{}", b"\xff\x00"])
def test_what_cannot_be_read_fails(new, content):
    new.installed(matplotlib="1.0", **OTHER_LIBRARIES)
    for name in new.outputs:
        (new.folder / name).write_bytes(content)
    assert named(new.examine()) == set(new.outputs)


def first(results):
    return results["comparisons"][0]


@pytest.mark.parametrize(
    "change",
    [
        lambda c: c.update(equivalent=not c["equivalent"]),
        lambda c: c.update(pairs=c["pairs"] + 1e-9),
        lambda c: c.update(arms=c["arms"] * (1 + 1e-4)),
        lambda c: c.update(arms=None),
        lambda c: c.update(arms=float("nan")),
        lambda c: c.update(device="another"),
        lambda c: c.update(outcome={"status": "met"}),
        lambda c: c.pop("zou_limits"),
        lambda c: c["accuracy"][0].pop("note"),
        lambda c: c["tests"].pop("z_score"),
        lambda c: c["by_subject"].pop(),
        lambda c: c["robustness"]["checks"].pop(),
        lambda c: c["checklist"][1].update(status="met"),
    ],
)
def test_other_software_excuses_no_fact(new, change):
    new.installed(**OTHER_LIBRARIES)
    edit_json(new.folder / "results.json", lambda results: change(first(results)))
    assert any(p.startswith("differs: results.json") for p in new.examine().problems)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("results.json", lambda text: text + "// a comment"),
        ("results.json", lambda text: text.replace('"margin"', '"margin": 9, "margin"', 1)),
        ("pairs.csv", lambda text: "\n".join(row.split(",")[0] for row in text.splitlines())),
        ("pairs.csv", lambda text: text.replace(",007,", ",7,", 1)),
        ("pairs.csv", lambda text: text.replace(",included,", ",excluded,", 1)),
        ("pairs.csv", lambda text: text + text.splitlines()[-1]),
    ],
)
def test_a_file_that_only_looks_right_fails(new, name, change):
    path = new.folder / name
    path.write_text(change(path.read_text()))
    assert name in named(new.examine())


def test_another_studys_pdf_fails(new):
    new.installed(**OTHER_LIBRARIES)
    shutil.copy(finished_run()[0] / "results" / "summary" / "report.pdf", new.folder)
    assert "does not carry the fingerprint" in new.examine().problems[-1]


@pytest.mark.parametrize("name", ["tables/verdicts.csv", "addendum.pdf", "inputs/notes.txt"])
def test_a_file_taken_out_or_slipped_in_fails(new, name):
    path = new.folder / name
    path.unlink() if path.exists() else path.write_text("Approved")
    assert new.examine().problems


def test_last_digits_may_differ_and_other_libraries_get_more_room(new):
    def scale(factor):
        edit_json(
            new.folder / "results.json", lambda r: first(r).update(sd=first(r)["sd"] * factor)
        )

    scale(1 + 1e-9)
    assert (found := new.examine()).problems == [] and found.inexact == 1
    scale(1 + 1e-6)
    assert named(new.examine()) == {"results.json"}
    new.installed(numpy="1.0")
    assert (found := new.examine()).problems == [] and "here 1.0" in found.notes[0]


def test_other_libraries_may_write_the_same_content_in_other_bytes(new):
    with pikepdf.open(new.source / "report.pdf") as pdf:
        pdf.save(new.folder / "report.pdf")
    picture = next(name for name in new.outputs if name.endswith(".png"))
    Image.open(new.source / picture).save(new.folder / picture, compress_level=0)
    rewritten = {"report.pdf", picture}
    for name in (name for name in new.outputs if name.endswith(".docx")):
        with zipfile.ZipFile(new.folder / name, "a") as archive:
            archive.comment = b"zipped again"
        rewritten.add(name)
    assert named(new.examine()) == rewritten
    new.installed(**OTHER_LIBRARIES)
    found = new.examine()
    assert found.problems == [] and any("layout" in line for line in found.unchecked)


def test_a_figure_of_another_matplotlib_is_listed_as_unchecked(new):
    picture = next(name for name in new.outputs if name.endswith(".png"))
    falsify(new.folder / picture)
    new.installed(matplotlib="1.0")
    assert new.examine().unchecked[0].endswith(picture)


def test_an_unclosed_logo_cannot_hide_the_text_after_it(new):
    tag = '<img class="logo" src="data:image/png;base64,AAAA"'
    new.installed(**OTHER_LIBRARIES)
    page = new.folder / "report.html"
    page.write_text(page.read_text().replace("</h1>", f"</h1>{tag}", 1))
    assert named(new.examine()) == {"report.html"}


def test_a_page_laid_over_the_pdf_is_never_verified(new):
    new.installed(zlib="1.0")
    passing = finished_run()[0] / "results" / "summary" / "report.pdf"
    with pikepdf.open(new.source / "report.pdf") as pdf, pikepdf.open(passing) as other:
        pdf.pages[0].add_overlay(other.pages[0])
        pdf.save(new.folder / "report.pdf")
    assert new.examine().answer != "verified"
