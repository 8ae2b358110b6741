"""The rules `protocol` and `check`, and what `verify` and `diff` make of further analyses."""

import json

import openpyxl
from pypdfium2 import PdfDocument

import ramgt
from ramgt.audit.diff import diff
from ramgt.resources import resource
from tests.interim.studies import clean
from tests.pipeline.helpers import assert_verifies, build, snakemake, write_study


def test_the_rules_write_the_plan_and_the_queries(tmp_path):
    (tmp_path / "my plan.yaml").write_text("data: not-yet.csv\n")
    table = clean(2)
    table.loc[3, "SpO2"] = None
    table.to_csv(tmp_path / "interim.csv", index=False)
    config = {"protocols": ["my plan.yaml"], "checks": "interim.csv"}
    (tmp_path / "mine.yaml").write_text(json.dumps(config))
    arguments = "--snakefile", resource("Snakefile"), "--configfile", "mine.yaml", "--cores", 1
    done = snakemake(*arguments, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "results" / "my plan-plan" / "analysis-plan.pdf").read_bytes()[:4] == b"%PDF"
    queries = openpyxl.load_workbook(tmp_path / "results" / "interim-queries.xlsx")["Queries"]
    assert [cell.value for cell in queries["D"]] == ["Row", 5]


def test_further_analyses_are_printed_verified_and_compared(tmp_path, with_shared_server):
    study, upper = write_study(tmp_path), {"range": [80, 100]}
    analyses = {"Strict": {"margin": 1}, "<i>$x$": upper}
    folder = ramgt.write_report(study, tmp_path / "one", analyses=analyses).folder
    assert_verifies(folder)
    first, *others = (p.get_textpage().get_text_range() for p in PdfDocument(folder / "report.pdf"))
    assert "Strict" not in first and "<i>$x$ (post hoc)" in "".join(others)
    assert "Strict (post hoc),28," in (folder / "tables" / "sensitivity.csv").read_text("utf-8")
    assert "Strict (post hoc): Arms" in (folder / "figures" / "further-analyses.svg").read_text(
        "utf-8"
    )
    build(study, tmp_path / "other", analyses={"Strict": {"margin": 3.5}, "Upper": upper})
    found = diff(folder, tmp_path / "other" / "raw")
    lines = found["Further analyses"]
    assert found["Verdict"] == [] and lines[0] == "Strict"
    assert (
        lines[1].startswith("  SpO2: equivalence not shown") and "-> equivalence shown" in lines[1]
    )
    assert lines[-2:] == ["<i>$x$: removed", "Upper: added"]
