"""A sample that gives no pair must reach the banner, however the data are laid out."""

import numpy as np
import pandas as pd
import pytest

from ramgt.errors import InputError
from tests.helpers import analysed, by_subject, readings


@pytest.fixture
def table():
    table = readings(12, 12).assign(Sample=lambda t: t.index % 12 + 1)
    return table.assign(MST=by_subject(table, [2, 6, 9] * 4))


def low_and_dark(table):
    """16 of the 144 samples, all below 80."""
    return (table["MST"] == 9) & (table["Sample"] > 8)


def concerns(found):
    return {one.code: one.message for one in found.outcome.concerns}


def assert_names_them(found, table):
    message = concerns(found)["samples_without_row"]
    references = table["SaO2"][low_and_dark(table)]
    assert "16 of 144 samples (11%)" in message
    assert "16 of 48 samples (33%) in MST 8–10" in message
    assert found.lost[0].span == (references.min(), references.max())


def with_gases(folder, table, read, keys=("Subject", "Sample"), **settings):
    table[[*keys, "SaO2"]].to_csv(folder / "gases.csv", index=False)
    join = [{"data": "gases.csv", "keys": list(keys)}]
    return analysed(folder, read.drop(columns="SaO2"), join=join, **settings)


def test_joined_references_without_a_row_of_the_device(tmp_path, table):
    read = table[~low_and_dark(table)]
    assert_names_them(with_gases(tmp_path, table, read).first, table)
    assert not with_gases(tmp_path, table, read, range=[81, 100]).first.lost
    assert not with_gases(tmp_path, table, table).first.lost


def test_joined_references_that_name_no_subject(tmp_path, table):
    table["Tube"] = table.index + 1000
    found = with_gases(tmp_path, table, table[~low_and_dark(table)], ["Tube"]).first
    assert "16 of 144" in concerns(found)["samples_without_row"]


@pytest.mark.parametrize("layout", ["numbered", "unnumbered", "joined"])
def test_samples_that_only_another_device_has(tmp_path, table, layout):
    both = pd.concat([table[~low_and_dark(table)].assign(Model="New"), table.assign(Model="Old")])
    columns = {"device_id": "Model"} | ({"pair": "Sample"} if layout == "numbered" else {})
    if layout == "joined":
        found = with_gases(tmp_path, table, both, columns=columns)
    else:
        found = analysed(tmp_path, both, columns=columns)
    new, old = found.results.comparisons
    assert_names_them(new, table)
    assert not old.lost


def test_devices_worn_at_different_times_lack_nothing(tmp_path, table):
    later = readings(12, 15, seed=2).assign(Sample=lambda t: t.index % 15 + 1, Model="Old")
    both = pd.concat([table.drop(columns="MST").assign(Model="New"), later])
    found = analysed(tmp_path, both, columns={"device_id": "Model", "pair": "Sample"})
    assert not any(one.lost for one in found.results.comparisons)


def test_an_excluded_error_code_is_a_missing_reading(tmp_path, table):
    silent = low_and_dark(table)
    table.loc[silent, "SpO2"] = table.loc[0, "SaO2"] = 127
    exclude = [{"row": [2, *(table.index[silent] + 2).tolist()], "reason": "Error code"}]
    found = analysed(tmp_path, table, exclude=exclude).first
    assert "16 of 143 samples" in concerns(found)["missing_readings"]


@pytest.mark.parametrize(("first", "is_many"), [(11, True), (12, False)])
def test_many_missing_references_are_a_concern(tmp_path, table, first, is_many):
    lost = (table["Sample"] + table.index // 12) % 12 + 1 >= first  # at every level alike
    found = analysed(tmp_path, table.assign(SaO2=table["SaO2"].mask(lost))).first
    assert found.lost[0].span == (table["SpO2"][lost].min(), table["SpO2"][lost].max())
    assert ("samples_lost" in concerns(found)) == is_many


def with_logs(folder, table, logged, **stream):
    for subject, own in logged.groupby("Subject"):
        log = own.loc[own.index.repeat(4)]
        log = log.assign(Time=60 * log["Sample"] + np.tile([-3, -1, 1, 3], len(own)))
        log[["Time", "SpO2"]].to_csv(folder / f"{subject}.csv", index=False)
    stream |= {"data": "S*.csv", "subject_from": "filename", "window": [-2, 2]}
    samples = table.drop(columns="SpO2").assign(Time=60 * table["Sample"])
    return analysed(folder, samples, streams=[stream]).first


def test_logs_that_stop_early(tmp_path, table):
    logged = table[~low_and_dark(table)]
    found = with_logs(tmp_path, table, logged)
    assert found.missing.overall.missing == 0
    assert "16 of 144 samples (11%) there is no recording" in concerns(found)["samples_lost"]
    assert "at 70 to <80" in concerns(found)["samples_lost"]
    found = with_logs(tmp_path, table, logged, gaps="no_reading")
    assert "16 of 144 samples" in concerns(found)["missing_readings"]
    assert not found.lost


def test_one_log_given_to_two_subjects(tmp_path, table):
    assert "identical_files" not in concerns(with_logs(tmp_path, table, table))
    table.loc[12:23, "SpO2"] = table["SpO2"][:12].to_numpy()
    message = concerns(with_logs(tmp_path, table, table))["identical_files"]
    assert "'S1' in S1.csv = 'S2' in S2.csv" in message


def test_a_saturation_that_no_heading_names_is_a_concern(tmp_path, table):
    neutral = table.rename(columns={"SpO2": "Device", "SaO2": "Reference"})
    assert "saturation_assumed" in concerns(analysed(tmp_path, neutral).first)


def test_a_standard_does_not_make_pulse_rates_a_saturation(tmp_path, table):
    pulse = table.rename(columns={"SpO2": "HR", "SaO2": "ECG"})
    settings = {"standard": "iso-2017", "columns": {"device": "HR", "reference": "ECG"}}
    with pytest.raises(InputError, match="suggests another quantity"):
        analysed(tmp_path, pulse, **settings)
    old = analysed(tmp_path, pulse, read_as="0.1.0", **settings).first
    assert "saturation_assumed" in concerns(old)
