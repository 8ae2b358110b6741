"""What the report prints of the claims."""

import numpy as np
import pandas as pd
import pytest

from ramgt.report.banner import banner
from ramgt.report.words import describe
from ramgt.resources import resource
from tests.claims.test_conditions import CASE as MOTION
from tests.claims.test_scale_and_plan import CASE as RATIOS
from tests.claims.test_scale_and_plan import HORMONE
from tests.helpers import analysed, analysed_file, readings
from tests.report.helpers import printed


def label_page(report):
    [page] = (page for page in report.pages if "About two thirds" in page)
    return page


def test_the_example_prints_every_claim_and_the_label_fits_one_page(tmp_path):
    study = analysed_file(resource("config", "examples", "every-claim", "every-claim.yaml"))
    report = printed(study, tmp_path)
    assert all(one.label in report.pages[0] for one in study.first.outcome.endpoints)
    assert "is not a ward's" in report.text and study.results.planned.sha256 in report.text
    assert "PR (motion): the tipping ceiling is" in report.text
    for part in ("under “still”", "under “motion”", "MST 8–10", "Pulse rate (motion)", "Figure"):
        assert part in label_page(report)
    written = {path.stem.removeprefix("device-1-") for path in (tmp_path / "tables").iterdir()}
    assert written >= {"conditions", "pulse-rate", "comparator", "detection", "poolability-tests"}


def test_no_pooled_arms_is_printed_and_the_label_says_what_failed(tmp_path):
    table = pd.read_csv(MOTION)
    pooled = f"{np.sqrt(((table['SpO2'] - table['SaO2']) ** 2).mean()):.2f}"
    conditions = {"column": "Motion", "margins": {"motion": 3.5}}
    study = analysed(tmp_path, table, conditions=conditions, label=True)
    report = printed(study, tmp_path)
    assert "Not met" in report.pages[0] and "3.77%" in report.pages[0]
    assert "Not met: Arms (motion)" in label_page(report)
    assert "Arms is not shown to be below 3.5%" in label_page(report)
    assert pooled not in report.pages[0] + label_page(report) + describe(study.results)


def test_the_log_scale_never_gives_an_error_the_readings_unit(tmp_path):
    table = pd.read_csv(RATIOS / "data.csv")
    study = analysed(tmp_path, table, scale="log", varying_limits=True, label=True, **HORMONE)
    report = printed(study, tmp_path)
    above_the_plot = report.pages[0].split("Limits are ends")[0]
    assert "1.033 times the reference" in above_the_plot and "IU/L" not in above_the_plot
    assert "from 26 to 6432 IU/L" in report.text and "0.099 IU/L" not in report.text
    assert "Geometric mean ratio 1.033" in label_page(report)
    plot = (tmp_path / "figures" / "bland-altman.svg").read_text(encoding="utf-8")
    assert all(text in plot for text in ("Bias 1.033", "Ratio, device / reference"))
    assert "dash-dotted lines are the bias and the limits that vary" in report.text


@pytest.mark.parametrize(("comparator", "status"), [("SpO2", "not_met"), ("Poor", "met")])
def test_the_comparator_has_no_part_in_the_banner(tmp_path, comparator, status):
    table = readings()
    table["Poor"] = (table["SaO2"] + 3 * (table["SpO2"] - table["SaO2"]) - table.index % 2).round(1)
    study = analysed(tmp_path, table, columns={"device": ["SpO2", "Poor"]}, comparator=comparator)
    assert banner(study.results).status == status
    assert f"{comparator} (the comparator) against SaO2: not judged" in describe(study.results)
