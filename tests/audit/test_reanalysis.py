"""reanalysis.R shares no code with ramgt, so each run here checks both."""

import json
import os
import re
import shutil
import subprocess
import zipfile

import numpy as np
import pandas as pd
import pytest
import yaml

from ramgt.audit import package as packaging
from ramgt.audit.verify import Verification
from ramgt.resources import resource
from tests.audit.helpers import RELEASED, released
from tests.helpers import readings
from tests.pipeline.helpers import build

pytestmark = pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")

EXAMPLES = resource("config", "examples")
WITH_PIGMENT = ("synthetic-pivotal", "two-sensors", "standard-and-exclusions")


@pytest.fixture(autouse=True)
def unverified(monkeypatch):
    monkeypatch.setattr(packaging, "verify", lambda folder: Verification())


def packaged(source, tmp_path):
    folder = source if source.is_dir() else build(source, tmp_path / "results").destination
    packaging.package(folder, tmp_path / "estar", format="estar")
    return tmp_path / "estar"


def run(folder, has_packages=False):
    """In the C locale, where R is least ready for text that is not English."""
    hidden = dict.fromkeys(["R_LIBS", "R_LIBS_SITE", "R_LIBS_USER"], str(folder))
    environment = os.environ | {"LC_ALL": "C", "R_DEFAULT_PACKAGES": "stats,utils"}
    command = ["Rscript", *([] if has_packages else ["--no-environ"]), "reanalysis.R"]
    environment |= {} if has_packages else hidden
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def assert_agrees(folder, answer="AGREES:", **options):
    done = run(folder, **options)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout + done.stderr
    assert done.stdout.splitlines()[-2].startswith(answer), done.stdout
    return done.stdout


def altered(folder, name, column, change, where=lambda table: table.index):
    table = pd.read_csv(folder / name, dtype=str, keep_default_na=False)
    row = table.loc[where(table)].index[0]
    table.loc[row, column] = (
        change if isinstance(change, str) else str(float(table.loc[row, column]) + change)
    )
    table.to_csv(folder / name, index=False)


def study(tmp_path, table, **settings):
    table.to_csv(tmp_path / "data.csv", index=False)
    content = yaml.safe_dump({"synthetic": True, "data": "data.csv", **settings}, sort_keys=False)
    (tmp_path / "study.yaml").write_text(content)
    return tmp_path / "study.yaml"


@pytest.mark.parametrize(
    "source",
    [*sorted(set(EXAMPLES.rglob("*.yaml")) - {*EXAMPLES.rglob("protocol.yaml")}), *released()],
    ids=lambda path: path.name,
)
def test_it_gets_every_endpoint_of_the_examples_and_of_released_folders(source, tmp_path):
    folder, has_pigment = packaged(source, tmp_path), source.stem in WITH_PIGMENT
    printed = assert_agrees(folder, "AGREES IN PART" if has_pigment else "AGREES:")
    assert ("it needs the R package lme4" in printed) == has_pigment
    stored = source if source.is_dir() else tmp_path / "results" / source.stem
    for found in json.loads((stored / "results.json").read_bytes())["comparisons"]:
        own = re.findall(rf"(?m)^{found['device']}: .*\(ENDPOINT: ", printed)
        if outcome := found.get("outcome"):
            assert len(own) == (0 if found["is_comparator"] else len(outcome["endpoints"]))
        else:
            assert len(own) > 1


@pytest.mark.parametrize("folder", ["0.1.0/two-sensors", "0.2.0/standard-and-exclusions"])
def test_it_gets_both_kinds_of_interval_for_pigment(folder, tmp_path):
    probe = "quit(status = !all(c('lme4', 'clubSandwich') %in% .packages(TRUE)))"
    if subprocess.run(["Rscript", "-e", probe], check=False).returncode:
        pytest.skip("R lacks lme4 or clubSandwich")
    assert_agrees(packaged(RELEASED / folder, tmp_path), has_packages=True)


def two_sensors():
    table = readings(8, 6).rename(columns={"SpO2": "=Doigt é"})
    return table.assign(Ear=readings(8, 6, seed=2).SpO2, Step=[3, 1, 2, 10, 5, 4] * 8)


def with_runs():
    table = readings(6, 6)
    gaps = np.resize([0.1, 1.0, 0.4, 1.1, np.nan], len(table))
    third = np.resize([np.nan, np.nan, 0.2, 3], len(table))
    return table.assign(B=(table.SaO2 + gaps).round(1), C=(table.SaO2 + third).round(1))


def long_runs():
    table = with_runs().rename(columns={"SaO2": "A"}).assign(Sample=range(36))
    rows = table.melt(["Subject", "Sample"], var_name="Method", value_name="Value").dropna()
    return rows.replace({"Method": dict.fromkeys("ABC", "SaO2")})


KINDS = {
    "likelihood, trend from the pair before": (
        lambda: two_sensors().drop(columns="=Doigt é").iloc[2:],
        {
            "columns": {"device": "Ear", "pair": "Step"},
            "test": "likelihood",
            "estimation": "ml",
            "trend": {"from": "previous"},
        },
    ),
    "robust, log scale": (
        lambda: readings(10, 4),
        {
            "quantity": {"name": "Hormone", "unit": "IU/L"},
            "scale": "log",
            "margin": 0.05,
            "test": "robust",
            "ceiling": 0.08,
            "deming": True,
        },
    ),
    "no test, own margins and ranges": (
        two_sensors,
        {
            "columns": {"device": ["=Doigt é", "Ear"]},
            "standard": "fda-2013",
            "test": "none",
            "devices": {"Ear": {"label": 'Ear, "B"', "margin": 1.0, "range": [75, 100]}},
            "comparator": {"device": "=Doigt é", "bound": 1.5},
        },
    ),
    "one pair each, as differences": (
        lambda: readings(9, 1).eval("Difference = SpO2 - SaO2")[["Subject", "Difference"]].round(1),
        {"test": "likelihood"},
    ),
    "runs side by side, an empty band": (
        lambda: with_runs().query("SaO2 > 82"),
        {
            "columns": {"reference": ["SaO2", "B", "C"]},
            "side_by_side": "runs",
            "repeat_runs": {"single_run": "drop"},
            "range": [70, 100],
        },
    ),
    "runs in a long table": (
        long_runs,
        {"columns": {"method": "Method", "value": "Value", "pair": "Sample"}, "repeat_runs": True},
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_it_gets_the_endpoints_of_other_kinds_of_study(kind, tmp_path):
    table, settings = KINDS[kind]
    printed = assert_agrees(packaged(study(tmp_path, table(), **settings), tmp_path), "AGREES")
    assert all("Deming" in line for line in printed.splitlines() if ", because " in line)


def test_it_gets_each_further_analysis_from_its_own_pairs(tmp_path):
    analyses = {
        "main": {"range": [80, 100]},
        "Site A": {"only": {"Site": "A"}, "test": "z_score"},
        "Any runs": {"repeat_runs": {"max_gap": 5}, "trend": True},
    }
    table = with_runs().assign(Site=["A"] * 24 + ["B"] * 12)
    runs = {"columns": {"reference": ["SaO2", "B"]}, "side_by_side": "runs", "repeat_runs": True}
    source = study(tmp_path, table, **runs, standard="fda-2013", analyses=analyses)
    printed = assert_agrees(folder := packaged(source, tmp_path))
    assert all(f"{name} (post hoc) - SpO2: Pooled Arms (ENDPOINT" in printed for name in analyses)
    assert "Further analysis: Site A (post hoc)" in (folder / "analysis_settings.txt").read_text()
    altered(folder, "further_line_listings.csv", "device", 0.1, included)
    assert "main (post hoc) - SpO2: Arms: arms is" in run(folder).stdout


def included(table):
    return table.fate == "included"


def quantity(name):
    return lambda table: (table.quantity == name) & table["name"].str.startswith("Arms")


@pytest.mark.parametrize(
    ("name", "column", "change", "where", "named"),
    [
        ("line_listing.csv", "device", 0.1, included, "Arms: arms is"),
        ("line_listing.csv", "reference", 0.1, included, "right reference"),
        ("line_listing.csv", "difference", 0.1, included, "right difference"),
        ("line_listing.csv", "fate", "excluded", included, "Accuracy: pairs is"),
        ("line_listing.csv", "fate", "out_of_range", included, "right fate"),
        ("reference_runs.csv", "reading", 0.1, lambda runs: runs.reading != "", "Arms: arms is"),
        ("subjects_screened.csv", "pairs", 1, lambda people: people.index, "people's counts"),
        ("report_values.csv", "value", 0.002, quantity("upper_limit"), "Arms: upper limit is"),
        ("report_values.csv", "value", "not_met", quantity("status"), "status is met, not not met"),
    ],
)
def test_it_fails_on_an_altered_value(tmp_path, name, column, change, where, named):
    folder = packaged(RELEASED / "0.2.0" / "from-logs", tmp_path)
    altered(folder, name, column, change, where)
    done = run(folder)
    assert done.returncode == 1 and named in done.stdout.partition("DIFFERENCES:")[2], done.stdout


def test_it_runs_in_an_ecopy_and_holds_both_listings_together(tmp_path):
    packaging.package(RELEASED / "0.2.0" / "own-templates", tmp_path / "ecopy")
    with zipfile.ZipFile(tmp_path / "ecopy" / packaging.ARCHIVE) as archive:
        archive.extractall(folder := tmp_path / "data")
    assert_agrees(folder)
    altered(folder, "pairs.csv", "device", 1)
    assert run(folder).returncode == 1
    (folder / "line_listing.csv").unlink()
    assert "line_listing.csv is missing" in run(folder).stderr
