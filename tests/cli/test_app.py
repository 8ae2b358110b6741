import json
import re
import shutil
import sys

import pytest

from ramgt._version import __version__
from ramgt.cli import main
from tests.pipeline.helpers import SUMMARY, build, finished_run, ramgt, readings, run, write_study


@pytest.fixture
def cli(monkeypatch, capfd, tmp_path):
    """Runs the real entry point in this process: (exit status, standard output, standard error)."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("ramgt.cli.ONE_THREAD", {})

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["ramgt", *map(str, arguments)])
        capfd.readouterr()
        with pytest.raises(SystemExit) as ended:
            main()
        sys.stdout.flush()
        return (ended.value.code, *capfd.readouterr())

    return call


def test_version():
    assert ramgt("--version").stdout == f"ramgt {__version__}\n"


def test_help_lists_every_command(cli):
    status, out, _ = cli("--help")
    commands = (
        "report",
        "app",
        "analyze",
        "init",
        "verify",
        "diff",
        "package",
        "qualify",
        "plan",
        "simulate",
    )
    assert status == 0 and all(name in out for name in commands)
    for name in commands:
        status, out, _ = cli(name, "--help")
        assert status == 0 and out.startswith(f"Usage: ramgt {name} [OPTIONS]")
        assert not re.search(r"<\w|\{|\[default|Default: None", out), out
    assert "[OPTIONS] STUDY...\n" in cli("report", "-h")[1]


def test_quantity_and_unit_name_another_measurand(cli, tmp_path):
    (tmp_path / "data.csv").write_text(readings())
    flags = ("--quantity", "Glucose", "--unit", "mg/dL", "--margin", "9", "--json")
    quantity = json.loads(cli("analyze", "data.csv", *flags)[1])["quantity"]
    assert (quantity["name"], quantity["unit"]) == ("Glucose", "mg/dL")


def test_starting_and_planning_load_no_heavy_library():
    script = (
        "import sys, ramgt.cli.app, ramgt.pipeline.run, ramgt.pipeline.snakefile;"
        "print(*sys.modules)"
    )
    loaded = set(run([sys.executable, "-c", script]).stdout.split())
    assert "typer" in loaded
    assert not loaded & {"numpy", "pandas", "scipy", "matplotlib", "weasyprint", "snakemake"}


def test_analyze_exits_0_whatever_the_verdict_and_writes_nothing(cli, tmp_path):
    (tmp_path / "data.csv").write_text(readings())
    status, out, _ = cli("analyze", "data.csv", "--margin", "0.5", "--device", "SpO2")
    assert status == 0 and "not shown" in out
    assert [path.name for path in tmp_path.iterdir()] == ["data.csv"]


@pytest.mark.parametrize("command", ["analyze", "report", "verify", "package"])
def test_a_missing_file_is_bad_input(cli, tmp_path, command):
    status, out, err = cli(command, "absent.yaml")
    assert (status, out) == (2, "") and "absent.yaml" in err
    assert not list(tmp_path.iterdir())


def test_an_out_that_is_a_file_is_bad_input(cli, tmp_path):
    study = write_study(tmp_path, settings=SUMMARY)
    status, _, err = cli("report", study, "--out", study)
    assert status == 2 and "--out" in err


def test_verify_diff_and_package(cli, tmp_path):
    study = write_study(tmp_path, settings=SUMMARY)
    first = shutil.copytree(finished_run()[0] / "results" / "summary", tmp_path / "a" / "raw")
    second = build(study, tmp_path / "b", margin=1).destination
    assert cli("diff", first, first)[1].startswith("No difference")
    assert "margin: 3 -> 1" in cli("diff", first, second)[1]
    assert cli("package", "a/raw/")[1].startswith("a/raw-ecopy/001_Accuracy Report.pdf\n")
    (first / "report.pdf").unlink()
    status, out, _ = cli("verify", first)
    assert status == 1 and "missing: report.pdf" in out
