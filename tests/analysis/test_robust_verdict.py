"""A study decided by a test that needs the pairs."""

import pytest

import ramgt
from ramgt.errors import InputError
from tests.helpers import analysed, readings

TABLE = readings(subjects=12)


def expected(table, ceiling=5):
    return ramgt.robust_test(table["SpO2"] - table["SaO2"], table["Subject"], 3, ceiling)


def test_every_rerun_and_the_checklist_use_the_pairs(tmp_path):
    first, second = TABLE["Subject"].unique()[:2]
    found = analysed(
        tmp_path,
        TABLE,
        test="robust",
        ceiling=5,
        standard="fda-2025-draft",
        exclude=[{"subject": str(first), "reason": "Sensor fell off"}],
    ).results.comparisons[0]
    kept = TABLE[TABLE["Subject"] != first]
    assert found.tests["robust"].pvalue == pytest.approx(expected(kept).pvalue)
    assert found.checklist[0].observed == pytest.approx([found.tests["robust"].ci[1]])
    restored, left_out = found.robustness.exclusions_restored, found.robustness.leave_one_out[0]
    assert restored.outcome.pvalue == pytest.approx(expected(TABLE).pvalue)
    assert left_out.outcome.pvalue == pytest.approx(
        expected(kept[kept["Subject"] != second]).pvalue
    )


def test_a_refuted_ceiling_is_among_the_warnings(tmp_path):
    results = analysed(tmp_path, TABLE, test="robust", ceiling=1).results
    assert any("refutes the stated ceiling" in notice.message for notice in results.warnings)


def test_a_summary_is_refused(tmp_path):
    with pytest.raises(InputError, match="`test: robust` needs the pairs"):
        analysed(tmp_path, summary={"counts": [3, 3], "means": [0, 1], "sse": 4}, test="robust")
