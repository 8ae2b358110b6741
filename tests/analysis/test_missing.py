import numpy as np
import pytest

from tests.helpers import analysed, by_subject, readings


def concern(found):
    return next((c.message for c in found.outcome.concerns if c.code == "missing_readings"), None)


@pytest.mark.parametrize("test", [{}, {"test": "robust", "margin": 4}])
def test_the_overturning_error_just_overturns_the_test(tmp_path, test):
    table = readings(10, 12, bias=-0.6)
    unread = (table.index % 7 == 0) | (table["Subject"] == "S10")
    error = analysed(tmp_path, table.assign(SpO2=table["SpO2"].mask(unread)), **test).first
    error = error.missing.overturning_error

    def is_shown(size):
        filled = table.assign(SpO2=table["SpO2"].mask(unread, table["SaO2"] + size))
        return analysed(tmp_path, filled, **test).first.equivalent

    assert is_shown(-0.999 * error) and is_shown(0.999 * error)
    assert not (is_shown(-1.001 * error) and is_shown(1.001 * error))


def test_only_samples_with_a_reference_in_the_range_count(tmp_path):
    table = readings(10, 12)
    table.loc[[0, 1, 11], "SpO2"] = np.nan
    table.loc[[1, 2], "SaO2"] = np.nan
    missing = analysed(tmp_path, table, range=[75, 100]).first.missing
    assert (missing.overall.missing, missing.overall.samples) == (1, (table["SaO2"] >= 75).sum())
    assert sum(part.samples for part in missing.by_decade) == missing.overall.samples
    assert missing.overall.ci.low < missing.overall.percent < missing.overall.ci.high


def test_a_sample_with_no_row_in_the_devices_table_is_a_missing_reading(tmp_path):
    table = readings(10, 12).assign(Sample=lambda t: t.index)
    table.drop(columns="SaO2")[table.index % 6 > 0].to_csv(tmp_path / "device.csv", index=False)
    join = [{"data": "device.csv", "keys": ["Subject", "Sample"]}]
    found = analysed(tmp_path, table.drop(columns="SpO2"), join=join).first
    assert "20 of 120 samples (17%)" in concern(found)


@pytest.mark.parametrize(
    ("column", "values", "named"),
    [
        ("MST", [2, 6, 9], "MST 8–10"),
        ("ITA", [40, 0, -45], "ITA −30° or less"),
        ("Dark", ["no", "no", "yes"], "darkly pigmented subjects"),
    ],
)
def test_a_few_missing_readings_are_a_concern_if_they_follow_skin(column, values, named, tmp_path):
    table = readings(30, 24)
    table[column] = by_subject(table, values * 10)
    table.loc[(table[column] == values[2]) & (table.index % 13 == 0), "SpO2"] = np.nan
    found = analysed(tmp_path, table, columns={column.lower(): column}).first
    assert found.missing.overall.percent < 3
    assert f"in {named}, against 0 of 480" in concern(found)


def test_one_subject_does_not_speak_for_a_cohort(tmp_path):
    table = readings(30, 24)
    table["MST"] = by_subject(table, [2, 6, 9] * 10)
    table.loc[(table["Subject"] == "S3") & (table.index % 4 > 0), "SpO2"] = np.nan
    found = analysed(tmp_path, table).first
    assert (found.missing.by_cohort[2].missing, concern(found)) == (18, None)
