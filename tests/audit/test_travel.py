"""A result folder is zipped, mailed, opened on a Mac and checked into git on its way."""

import shutil
import stat
import unicodedata
import zipfile

import pytest
from typer.testing import CliRunner

import ramgt
from ramgt.archive import zips
from ramgt.archive.arrival import opened
from ramgt.archive.gate import read_intact
from ramgt.archive.hashing import list_files
from ramgt.audit.diff import diff
from ramgt.audit.examination.remaking import examine
from ramgt.audit.package import ARCHIVE, package
from ramgt.audit.verify import verify
from ramgt.cli.app import app
from ramgt.errors import InputError
from tests.audit.helpers import FORMAT_1, RELEASED, reseal

LITTER = [".DS_Store", "inputs/._readings.csv", "figures/Thumbs.db", "desktop.ini"]


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FORMAT_1, tmp_path / "sent" / "pivotal")


def zipped(folder, spell=str, **extra):
    path = folder.parents[1] / "pivotal.zip"
    with zipfile.ZipFile(path, "w") as archive:
        for name in list_files(folder):
            archive.write(folder / name, spell(f"{folder.name}/{name}"))
        for name, content in extra.items():
            archive.writestr(name, content)
    return path


def with_an_accent(folder):
    (folder / "inputs/readings.csv").rename(folder / "inputs/relevé.csv")
    for name in ("inputs/study.yaml", "results.json", "intake.json", "pairs.csv"):
        (folder / name).write_text((folder / name).read_text().replace("readings.", "relevé."))
    reseal(folder)


def test_a_zip_from_a_mac_is_verified_compared_analysed_and_packaged(folder, tmp_path):
    with_an_accent(folder)
    litter = {f"pivotal/{name}": "" for name in LITTER} | {"__MACOSX/pivotal/._inputs": ""}
    sent = zipped(folder, lambda name: unicodedata.normalize("NFD", name), **litter)
    assert not any(diff(folder, sent).values())
    assert ramgt.analyze(sent).comparisons[0].pairs == 27
    ended = CliRunner().invoke(app, ["package", str(sent)])
    assert ended.exit_code == 0, ended.output
    assert all(name in ended.stderr for name in litter if name.startswith("__"))
    assert all(name in ended.stderr for name in LITTER)
    assert f"Numbers verified, but the report was not checked: {sent}" in ended.stderr
    with zipfile.ZipFile(tmp_path / "pivotal-ecopy" / ARCHIVE) as archive:
        assert b"the report was not checked" in archive.read("readme.txt")


def test_a_wrapper_and_a_decomposed_name_are_no_damage(folder):
    with_an_accent(folder)
    (folder / "inputs/relevé.csv").rename(
        folder / unicodedata.normalize("NFD", "inputs/relevé.csv")
    )
    (folder.parent / ".DS_Store").touch()
    before = list_files(folder.parent)
    read_intact(folder)
    assert ramgt.analyze(folder.parent).comparisons[0].pairs == 27
    assert list_files(folder.parent) == before


def test_litter_is_not_taken_for_a_template(tmp_path):
    folder = shutil.copytree(RELEASED / "0.2.0/own-templates", tmp_path / "sent")
    (folder / "inputs/templates/Thumbs.db").touch()
    assert ramgt.analyze(folder).comparisons[0].pairs == 41


def test_a_zip_that_does_not_say_that_its_names_are_utf8(folder):
    sent = zipped(folder, **{"pivotal/logs/XX.log": ""})
    sent.write_bytes(sent.read_bytes().replace(b"logs/XX", "logs/é".encode()))
    with opened(sent) as arrival:
        assert "logs/é.log" in list_files(arrival.folder)
    assert not arrival.folder.exists()


def a_link():
    entry = zipfile.ZipInfo("pivotal/logs/link")
    entry.external_attr = (stat.S_IFLNK | 0o777) << 16
    return entry


@pytest.mark.filterwarnings("ignore:Duplicate name")
@pytest.mark.parametrize(
    ("entry", "method", "cause"),
    [
        ("../escaped.txt", None, "leads outside"),
        ("pivotal\\..\\..\\escaped.txt", None, "leads outside"),
        ("/escaped.txt", None, "leads outside"),
        (a_link(), None, "plain files only"),
        ("pivotal/report.pdf", None, "twice"),
        ("pivotal/logs/a.log", zipfile.ZIP_BZIP2, "kind of compression"),
    ],
)
def test_the_gate_holds_for_a_zip(folder, entry, method, cause):
    with zipfile.ZipFile(sent := zipped(folder), "a") as archive:
        archive.writestr(entry, "x", method)
    [problem] = verify(sent).problems
    assert problem.startswith(f"refused: {sent} ") and cause in problem
    with pytest.raises(InputError, match=cause):
        ramgt.write_report(sent, out=folder.with_name("redone"))


@pytest.mark.parametrize("limit", ["MAX_ENTRIES", "MAX_FILE_BYTES", "MAX_UNPACKED_BYTES"])
def test_a_zip_beyond_a_limit_is_refused(folder, monkeypatch, limit):
    monkeypatch.setattr(zips, limit, 10)
    assert "and the limit is 10." in verify(zipped(folder)).problems[0]


def test_a_refusal_names_the_zip_and_not_its_copy(folder):
    (folder / "inputs/readings.csv").write_text("edited")
    sent = zipped(folder)
    with pytest.raises(InputError, match=f"{sent} cannot be redone"):
        ramgt.write_report(sent, out=folder.with_name("redone"))
    sent.write_bytes(sent.read_bytes()[:1000])
    with pytest.raises(InputError, match="nor a whole zip file"):
        verify(sent)


@pytest.mark.parametrize("ends", [(b"\n", b"\r\n"), (b"\r\n", b"\n")], ids=["CRLF", "LF"])
def test_changed_line_ends_get_one_message_with_the_cure(folder, ends):
    for name in list_files(folder):
        if not name.endswith((".png", ".pdf")):
            content = (folder / name).read_bytes().replace(b"\r\n", b"\n")
            (folder / name).write_bytes(content.replace(*ends))
    [problem] = verify(folder).problems
    assert "line ends, and nothing else" in problem and "`* -text`" in problem
    with pytest.raises(InputError, match="autocrlf") as refused:
        package(folder, folder.with_name("ecopy"))
    assert len(refused.value.problems) == 1


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        ("gases.csv", "30,99.", "30,98.", "of gases.csv (gases.csv row 2 + 3; "),
        ("demographics.csv", "F,34", "F,35", "a change to demographics.csv has changed the pair"),
        ("study.yaml", "3\n", "99\n", "inputs/study.yaml was changed."),
    ],
)
def test_a_failure_leads_with_its_cause(tmp_path, file, old, new, cause):
    folder = shutil.copytree(RELEASED / "0.2.0/from-logs", tmp_path / "sent")
    path = folder / "inputs" / file
    path.write_text(path.read_text().replace(old, new, 1))
    found = examine(folder, tmp_path / "scratch")
    assert cause in found.leading_problems()[0] and len(found.leading_problems()) < 9


@pytest.mark.parametrize("is_resealed", [False, True])
def test_an_edited_reading_is_named_by_its_row(folder, tmp_path, is_resealed):
    rows = (path := folder / "inputs/readings.csv").read_text().splitlines()
    subject, device, reference = rows[16].split(",")
    rows[16] = f"{subject},99,{reference}"
    path.write_text("\n".join(rows))
    if is_resealed:
        reseal(folder)
    else:
        assert diff(FORMAT_1, folder)["Input files"] == [
            f"edited since the analysis: inputs/readings.csv, in {folder}"
        ]
    [cause] = examine(folder, tmp_path / "scratch").causes
    how = "is not what pairs.csv lists" if is_resealed else "was changed"
    assert cause.startswith(f"row 17 of readings.csv {how}") and f"device {device} -> 99" in cause
