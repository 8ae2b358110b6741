import dataclasses
import math

import pikepdf
import pytest
from typer.testing import CliRunner

from ramgt import stats
from ramgt.analysis import claim, judge
from ramgt.analysis.changes import change_table
from ramgt.audit import qualification, xport
from ramgt.audit.qualification import document, raw_file
from ramgt.audit.qualification.file_formats import file_format_requirements
from ramgt.audit.qualification.laboratory import laboratory_requirements
from ramgt.audit.qualification.reference import reference_requirements
from ramgt.audit.qualification.requirements import near
from ramgt.audit.qualification.robust import robust_requirement
from ramgt.audit.qualification.skin_tones import skin_tone_requirements
from ramgt.audit.qualification.study_kinds import study_kind_requirements
from ramgt.audit.qualification.xport_files import xport_requirement
from ramgt.cli.app import app
from ramgt.intake.pairs import samples
from ramgt.intake.streams import windows
from ramgt.stats.regression import MixedRegression
from ramgt.study.model import Study
from tests.pipeline.helpers import ramgt


def failed(requirements):
    return {r.title for r in requirements if not all(check.passed for check in r.checks)}


def test_this_installation_qualifies(tmp_path):
    done = ramgt("qualify", cwd=tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.startswith("Qualified")
    [pdf] = tmp_path.iterdir()
    with pikepdf.open(pdf) as opened:
        assert len(opened.pages) > 3


def test_a_wrong_p_value_fails_the_command_and_shows_in_the_evidence(tmp_path, monkeypatch):
    right, written = stats.generalized_test, []

    def slightly_wrong(summary, margin):
        return right(summary, margin=margin * 1.0001)

    def write_pdf(html, path):
        written.append(html)
        path.touch()

    monkeypatch.setattr(stats, "generalized_test", slightly_wrong)
    monkeypatch.setattr(qualification, "run_all", reference_requirements)
    monkeypatch.setattr(document, "write_pdf", write_pdf)
    done = CliRunner().invoke(app, ["qualify", "--out", str(tmp_path / "evidence.pdf")])
    assert done.exit_code == 1
    assert "FAILED Generalized p-value: published oximetry study" in done.stdout
    assert "Not qualified" in written[0] and ">FAIL<" in written[0]


def test_a_reader_that_loses_a_row_fails(monkeypatch):
    def losing(study, right=raw_file.read_intake):
        intake = right(study)
        return dataclasses.replace(intake, pairs=intake.pairs.iloc[1:].reset_index(drop=True))

    assert failed(raw_file.raw_file_requirements()) == set()
    monkeypatch.setattr(raw_file, "read_intake", losing)
    assert failed(raw_file.raw_file_requirements()) == {
        "From a raw file to results.json",
        "Limits of agreement",
    }


def test_a_robust_test_that_ignores_the_ceiling_fails(monkeypatch):
    assert failed([robust_requirement()]) == set()
    right = stats.robust_test
    monkeypatch.setattr(stats, "robust_test", lambda *data, margin, ceiling: right(*data, margin))
    assert failed([robust_requirement()]) == {"Robust test"}


def test_an_outcome_that_judges_arms_alone_and_a_model_based_interval_fail(monkeypatch):
    assert failed(skin_tone_requirements()) == set()
    monkeypatch.setattr(judge, "ENDPOINTS", judge.ENDPOINTS[:1])
    monkeypatch.setattr(MixedRegression, "robust_contrast", MixedRegression.contrast)
    assert failed(skin_tone_requirements()) == {"Differential bias", "The outcome on page one"}


def test_a_reader_that_drops_an_ids_zeros_fails_for_every_format(monkeypatch):
    def careless(study, right=raw_file.read_intake):
        intake = right(study)
        pairs = intake.pairs.assign(subject=intake.pairs.subject.str.lstrip("0"))
        return dataclasses.replace(intake, pairs=pairs)

    assert failed(file_format_requirements()) == set()
    monkeypatch.setattr(raw_file, "read_intake", careless)
    assert not any(check.passed for one in file_format_requirements() for check in one.checks)


def test_inexact_gaps_between_runs_and_a_window_a_second_late_fail(monkeypatch):
    assert failed(laboratory_requirements()) == set()
    monkeypatch.setattr(samples, "exact_difference", lambda one, other: (one - other) * 1.000001)
    monkeypatch.setattr(windows, "microseconds", lambda seconds: round((seconds + 1) * 1e6))
    assert failed(laboratory_requirements()) == {"Repeat runs", "Instruments' logs"}


def test_a_trend_from_the_wrong_pair_and_one_margin_for_all_fail(monkeypatch):
    assert failed(study_kind_requirements()) == set()
    monkeypatch.setattr(claim, "change_table", lambda *given: change_table(*given[:2], "previous"))
    monkeypatch.setattr(Study, "of_device", lambda study, device: study)
    assert len(failed(study_kind_requirements())) == 2


def test_an_xport_file_that_cuts_long_text_fails(monkeypatch):
    assert failed([xport_requirement()]) == set()
    monkeypatch.setattr(xport, "_split", lambda text: [text[:100]])
    assert failed([xport_requirement()]) == {"The XPORT files"}


@pytest.mark.parametrize("observe", [lambda: 1 / 0, lambda: math.nan, lambda: None])
def test_a_crash_or_a_non_number_is_a_failed_check(observe):
    assert not near("x", 1.0, observe, allowed=math.inf).passed
