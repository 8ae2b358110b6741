import csv
import io
import json
import time
import zipfile

import numpy as np
import pandas as pd
import pytest

from ramgt.archive.hashing import list_files
from ramgt.audit import package as packaging
from ramgt.audit.dictionary import VARIABLES
from ramgt.audit.package import ARCHIVE, PDF_NAME, package
from ramgt.audit.verify import Verification
from ramgt.errors import InputError
from ramgt.intake import load_intake
from ramgt.resources import resource
from ramgt.study.data_settings import COVARIATES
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
    assert set(dictionary.csv_file) == {"pairs.csv", "subjects.csv", "comparisons.csv"}
    for (table, xport), entries in dictionary.groupby(["csv_file", "xport_file"]):
        assert entries.column.tolist() == list(rows(files[table])[0])
        assert " + ".join(entries.variable).split(" + ") == list(sas(files[xport]).columns)
    assert {"group:Hand", "ita_forehead", "ethnicity"} <= set(dictionary.column)
    assert "missing_device" in dictionary.set_index("column").description["fate"]


@pytest.mark.parametrize("example", ["every-claim", "lab-day"])
def test_the_columns_of_claims_and_logs_are_described_and_reach_xport(tmp_path, example):
    study = resource("config", "examples", example, f"{example}.yaml")
    folder = build(study, tmp_path / "results").destination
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


def test_a_later_package_has_the_same_bytes_and_replaces_ours(folder, ecopy):
    before = deliverables(ecopy)
    time.sleep(2)  # the resolution of a zip file's clock
    package(folder, ecopy)
    assert deliverables(ecopy) == before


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
