import csv
import io
import json
import re
import shutil
import time
import zipfile

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from ramgt.archive.hashing import list_files
from ramgt.audit import package as packaging
from ramgt.audit.dictionary import VARIABLES, describe_columns
from ramgt.audit.package import ARCHIVE, PDF_NAME, package
from ramgt.audit.verify import Verification
from ramgt.cli.app import app
from ramgt.errors import InputError
from ramgt.intake import load_intake
from ramgt.study.data_settings import COVARIATES
from tests.audit.helpers import RELEASED
from tests.pipeline.helpers import SUMMARY, build, deliverables, readings, write_study

REASON = "=Sonde détachée, " + "très longue raison " * 25 + "fin"


@pytest.fixture(scope="module", autouse=True)
def unverified():
    """These folders have a stand-in for their report. test_verify.py has the real check."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(packaging, "verify", lambda folder: Verification())
        yield


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    lab = tmp_path_factory.mktemp("lab")
    header, *rows = readings().splitlines()
    rows = [f"{row},F,5,-12.5,-20,no,31,Asian,none,left" for row in rows]
    header += ",Sex,MST,ITA,Forehead,Dark,Age,Race,Ethnicity,Hand"
    (lab / "readings.csv").write_text("\n".join([header, *rows]))
    settings = (
        "synthetic: true\ndata: readings.csv\nsubgroups: [Hand]\n"
        "columns: {ita: ITA, ita_forehead: Forehead, dark: Dark}\n"
        f"exclude: [{{row: 3, reason: {json.dumps(REASON)}}}]\n"
    )
    return build(write_study(lab, settings=settings), lab / "results").destination


@pytest.fixture(scope="module")
def ecopy(folder, tmp_path_factory):
    out = tmp_path_factory.mktemp("ecopy")
    package(folder, out)
    return out


@pytest.fixture(scope="module")
def estar(folder, tmp_path_factory):
    out = tmp_path_factory.mktemp("estar")
    package(folder, out, format="estar")
    return out


def loose_files(source, tmp_path):
    folder = source if source.is_dir() else build(source, tmp_path / "results").destination
    return {p.name: p.read_bytes() for p in package(folder, tmp_path / "estar", format="estar")}


def members(ecopy):
    with zipfile.ZipFile(ecopy / ARCHIVE) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def sas(content):
    """Read by pandas, which shares no code with the writer."""
    return pd.read_sas(io.BytesIO(content), format="xport", encoding="utf-8")


def test_the_folder_has_the_layout_of_an_ecopy(folder, ecopy):
    assert list_files(ecopy) == ["001_Accuracy Report.pdf", "STATISTICAL DATA/analysis_data.zip"]
    assert (ecopy / PDF_NAME).read_bytes() == (folder / "report.pdf").read_bytes()
    files = members(ecopy)
    assert files["pairs.csv"] == (folder / "pairs.csv").read_bytes()
    assert not [name for name in files if name.endswith(".pdf")]
    assert b"SYNTHETIC" in files["readme.txt"] and b"Synthetic" in files["pairs.xpt"][:640]


def test_an_estar_has_loose_files_and_a_guide_that_names_each(folder, estar):
    names = list_files(estar)
    assert not [name for name in names if "/" in name or name.endswith(".zip")]
    assert (estar / "Accuracy Report.pdf").read_bytes() == (folder / "report.pdf").read_bytes()
    guide = (estar / "reviewers_guide.txt").read_text()
    unnamed = {name for name in names if name not in guide}
    assert unnamed == {"Accuracy Report.pdf", "reviewers_guide.txt", "file_checksums.txt"}
    assert "SYNTHETIC" in guide and len(guide.splitlines()) < 100
    assert "très longue raison" in (estar / "analysis_settings.txt").read_text(encoding="utf-8")


def test_the_command_says_that_a_510k_needs_the_other_format(folder, tmp_path):
    def run(*flags):
        return CliRunner().invoke(app, ["package", str(folder), "--out", str(tmp_path), *flags])

    assert "--format estar" in run().stderr and (tmp_path / ARCHIVE).is_file()
    ended = run("--format", "estar", "--name", "Accuracy v1.2.pdf")
    assert "510(k)" not in ended.stderr and not (tmp_path / ARCHIVE).exists()
    assert ended.stdout.splitlines()[0] == str(tmp_path / "Accuracy v1.2.pdf")
    assert run("--name", "004_Accuracy v1.2.pdf").exit_code == 0
    assert run("--format", "zip").exit_code == 2


def test_the_guide_says_when_only_the_numbers_were_verified(folder, tmp_path, monkeypatch):
    found = Verification(unchecked=["report.pdf"], outcomes=["SpO2: not met"])
    monkeypatch.setattr(packaging, "verify", lambda folder: found)
    guide = loose_files(folder, tmp_path)["reviewers_guide.txt"]
    assert b"the report was not checked" in guide and b"- SpO2: not met." in guide


def test_devices_have_their_names(tmp_path):
    files = loose_files(RELEASED / "0.1.0" / "two-sensors", tmp_path)
    table = sas(files["line_listing.xpt"])
    assert table.DEVNAME.unique().tolist() == ["Finger", "Ear"] and "COMPARE" not in table
    assert table.SEX.tolist() == table.SEX_GRP.tolist()


def test_every_run_and_every_person_is_there_with_the_columns_that_rules_read(tmp_path):
    lines = readings().splitlines()[1:-1]
    cells = [(*line.split(","), at % 7) for at, line in enumerate(lines)]
    tables = {
        "samples": ["Subject,Sample,SpO2,PI", *(f"{s},{n},{d},0.{n + 1}" for s, d, _, n in cells)],
        "gases": [
            "Subject,Sample,Kind,SaO2",
            *(f"{s},{n},venous,40" for s, _, _, n in cells[:1]),
            *(f"{s},{n},arterial,{r}{tenth}" for s, _, r, n in cells for tenth in ("", ".2")),
            "s4,99,arterial,90",
        ],
        "people": ["Subject,Status", "007,Done", "NA,Done", "s3,Done", "s4,Done", "s5,Failed"],
    }
    for name, table in tables.items():
        (tmp_path / f"{name}.csv").write_text("\n".join(table))
    settings = (
        "data: samples.csv\nrepeat_runs: true\nonly: {Kind: arterial}\n"
        "join: [{data: gases.csv, keys: [Subject, Sample]}, {data: people.csv, keys: Subject}]\n"
        "exclude: [{where: {PI: {below: 0.2}}, reason: Weak pulse}]\n"
        "disposition: {column: Status, not_enrolled: [Failed]}\n"
    )
    files = loose_files(write_study(tmp_path, settings=settings), tmp_path)
    runs, pairs = rows(files["reference_runs.csv"]), sas(files["line_listing.xpt"])
    written = [(run["subject"], run["data:Kind"], run["as_written"]) for run in runs]
    assert written == [(s, kind, r) for s, _, kind, r in csv.reader(tables["gases"][1:])]
    assert [run["reading"] for run in runs[:3]] == ["", "72", "72.2"]
    assert set(pairs.KIND) == {"arterial"}
    assert (pairs.PI < 0.2).tolist() == (pairs.FATE == "excluded").tolist()
    people = [
        (p["subject"], p["enrolled"], p["pairs"]) for p in rows(files["subjects_screened.csv"])
    ]
    assert people[::2] == [("007", "True", "6"), ("s3", "True", "6"), ("s5", "False", "0")]
    assert b"PI is below 0.2. Reason: Weak pulse" in files["analysis_settings.txt"]


def test_sas_names_come_from_any_heading_and_never_clash():
    headings = ["Perfusion index", "Perfusion class", "Perfusion", "部位", "手", "1st", "Reason 1"]
    columns = [
        "reason",
        "sex",
        "group:Sex",
        *(f"{p}:{h}" for p in ("group", "data") for h in headings),
    ]
    variables = describe_columns("pairs", [*columns, f"pool:{'é' * 50}", "site"]).values()
    names = [variable.sas_name for variable in variables]
    assert names[2:5] == ["SEX_GRP", "PERFUSIO", "PERF_GRP"] and "REASON1" not in names
    assert len({name[:7] for name in names}) == len(names)
    assert all(re.fullmatch("[A-Z][A-Z0-9_]{,7}", name) for name in names)
    assert max(len(variable.label.encode()) for variable in variables) <= 40


@pytest.mark.parametrize("name", ["line_listing.csv", "Cover Letter.pdf"])
def test_an_estar_that_someone_worked_on_is_left_alone(folder, estar, tmp_path, name):
    (shutil.copytree(estar, tmp_path / "estar") / name).write_text("mine")
    with pytest.raises(InputError, match="did not write"):
        package(folder, tmp_path / "estar", format="estar")


def test_an_ecopy_whose_zip_file_was_added_to_is_left_alone(folder, ecopy, tmp_path):
    with zipfile.ZipFile(shutil.copytree(ecopy, tmp_path / "ecopy") / ARCHIVE, "a") as archive:
        archive.writestr("notes.txt", "mine")
    with pytest.raises(InputError, match="did not write"):
        package(folder, tmp_path / "ecopy")


def test_xport_holds_every_value_of_the_listing(folder, ecopy):
    pairs, table = load_intake(folder).pairs, sas(members(ecopy)["pairs.xpt"])
    for column, name in (("device", "DEVICE"), ("difference", "DIFF"), ("ita", "ITA")):
        # pandas reads the format's zero as 5.4e-79.
        np.testing.assert_allclose(table[name], pairs[column], rtol=0, atol=1e-70)
    assert table.SUBJID.tolist() == pairs.subject.tolist()
    assert table.FATE.tolist() == pairs.fate.tolist()
    assert (table.REASON + table.REASON1 + table.REASON2)[1] == REASON


def test_the_data_give_the_reported_arms(folder, ecopy):
    files = members(ecopy)
    reported = json.loads((folder / "results.json").read_text())["comparisons"][0]["arms"]
    included = sas(files["pairs.xpt"]).query("FATE == 'included'")
    assert np.sqrt((included.DIFF**2).mean()) == pytest.approx(reported)
    subjects, [comparison] = sas(files["subjects.xpt"]), rows(files["comparisons.csv"])
    squares = float(comparison["sse"]) + (subjects.NPAIRS * subjects.MEAN**2).sum()
    assert np.sqrt(squares / subjects.NPAIRS.sum()) == pytest.approx(reported)


def test_the_dictionary_covers_every_column(ecopy):
    files = members(ecopy)
    dictionary = pd.DataFrame(rows(files["dictionary.csv"]))
    assert {*dictionary.csv_file, "dictionary.csv"} == {n for n in files if n.endswith(".csv")}
    for (table, xport), entries in dictionary.groupby(["csv_file", "xport_file"]):
        assert entries.column.tolist() == list(rows(files[table])[0])
        if xport and table != "pairs.csv":
            assert " + ".join(entries.variable).split(" + ") == list(sas(files[xport]).columns)
    assert {"group:Hand", "ita_forehead", "ethnicity"} <= set(dictionary.column)
    assert "missing_device" in dictionary.query("column == 'fate'").description.iloc[0]


@pytest.mark.parametrize("example", ["every-claim", "from-logs"])
def test_the_columns_of_claims_and_logs_are_described_and_reach_xport(tmp_path, example):
    folder = RELEASED / "0.2.0" / example
    package(folder, tmp_path / "ecopy")
    files = members(tmp_path / "ecopy")
    entries = {row["column"]: row for row in rows(files["dictionary.csv"])}
    table, pairs = sas(files["pairs.xpt"]), load_intake(folder).pairs
    assert set(pairs.columns) <= set(entries) and len(table) == len(pairs)
    chosen = (table.FATE == "included") & (table.COMPARE < 0.5)
    if example == "every-claim":
        chosen &= table.MAINCOND == 1
        described = [(r["condition"], r["is_comparator"]) for r in rows(files["comparisons.csv"])]
        assert described == [("still", "False"), ("still", "True")]
        assert entries["pulse:PR"]["unit"] == "bpm"
        np.testing.assert_array_equal(table[entries["pulse:PR"]["variable"]], pairs["pulse:PR"])
    else:
        assert table.LOGROWS.tolist() == pairs.log_rows.tolist()
    reported = json.loads((folder / "results.json").read_text())["comparisons"][0]["arms"]
    assert np.sqrt((table.DIFF[chosen] ** 2).mean()) == pytest.approx(reported)


def test_every_covariate_has_an_entry_that_fits_xport():
    assert set(COVARIATES) - {"l_star", "b_star"} <= set(VARIABLES["pairs"])
    for variable in (v for dataset in VARIABLES.values() for v in dataset.values()):
        assert len(variable.sas_name) <= 8 and len(variable.label) <= 40


def test_a_later_package_has_the_same_bytes_and_replaces_ours(folder, ecopy, estar):
    before = deliverables(ecopy)
    loose = deliverables(estar)
    time.sleep(2)  # the resolution of a zip file's clock
    package(folder, ecopy)
    package(folder, estar, format="estar")
    assert (deliverables(ecopy), deliverables(estar)) == (before, loose)


def test_a_summary_has_no_listing_and_says_so(tmp_path):
    folder = build(write_study(tmp_path, settings=SUMMARY), tmp_path / "results").destination
    package(folder, tmp_path / "ecopy")
    files = members(tmp_path / "ecopy")
    assert "pairs.csv" not in files and b"no line listing" in files["readme.txt"]
    assert [row["pairs"] for row in rows(files["subjects.csv"])] == ["8", "9", "7", "8"]


@pytest.mark.parametrize("name", [PDF_NAME, "002_Cover Letter.pdf"])
def test_a_package_that_someone_worked_on_is_left_alone(folder, tmp_path, name):
    package(folder, tmp_path / "ecopy")
    (tmp_path / "ecopy" / name).write_text("signed")
    with pytest.raises(InputError, match="did not write"):
        package(folder, tmp_path / "ecopy")
    assert (tmp_path / "ecopy" / name).read_text() == "signed"


@pytest.mark.parametrize(
    "name", ["Report.pdf", "001_Résumé.pdf", "001_../x.pdf", f"001_{'x' * 120}.pdf"]
)
def test_an_invalid_name_is_refused(folder, tmp_path, name):
    with pytest.raises(InputError, match="not a valid eCopy name"):
        package(folder, tmp_path, name)


def test_a_pdf_over_the_limit_is_refused(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(packaging, "LARGEST_PDF", 5)
    with pytest.raises(InputError, match="an eCopy allows"):
        package(folder, tmp_path)


def test_an_edited_result_folder_is_not_packaged(tmp_path):
    folder = build(write_study(tmp_path, settings=SUMMARY), tmp_path / "results").destination
    (folder / "report.pdf").write_text("other")
    with pytest.raises(InputError, match=r"changed: report\.pdf"):
        package(folder, tmp_path / "ecopy")
