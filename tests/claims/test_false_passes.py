"""Studies whose claims would pass on less evidence than they seem to have."""

import numpy as np
import pandas as pd
import pytest

from ramgt.errors import InputError
from tests.helpers import analysed, by_subject, readings

PULSE = {"columns": {"device": "PR", "reference": "ECG"}, "margin": 3}
KEYS = ["Subject", "Sample"]


def concerns(found):
    return {one.code: one.message for one in found.first.outcome.concerns}


def study(seed=1):
    table, random = readings(12, seed=seed), np.random.RandomState(seed + 50)
    ecg = random.randint(50, 120, 144)
    return table.assign(
        Sample=range(144 * seed, 144 * seed + 144),
        MST=by_subject(table, [2, 6, 9] * 4),
        ITA=by_subject(table, [45, 10, -45] * 4),
        Site=by_subject(table, ["A"] * 2 + ["B"] * 10),
        Old=(table["SaO2"] + random.normal(0, 2.2, 144)).round(1),
        ECG=ecg,
        PR=ecg + random.randint(-2, 3, 144),
    )


def under_motion(folder, motion, **settings):
    both = pd.concat([study().assign(Test="still"), motion.assign(Test="motion")])
    return analysed(folder, both, conditions={"column": "Test"}, **settings)


@pytest.mark.parametrize(
    ("devices", "pulses"),
    [
        (["SpO2 ear", "SpO2 finger"], ["PR ear", "PR finger"]),
        (["SpO2_1", "SpO2_2"], ["Pulse1", "Pulse2"]),
        (["SpO2", "SpO2Old"], ["PR", "PROld"]),
    ],
)
def test_pulse_columns_whose_names_cross_stop_the_run(tmp_path, devices, pulses):
    table = study().assign(PR2=lambda t: t["PR"] + 1)
    table = table.rename(
        columns=dict(zip(["SpO2", "Old", "PR", "PR2"], devices + pulses, strict=True))
    )

    def run(order):
        pulse = {"columns": {"device": order, "reference": "ECG"}}
        return analysed(tmp_path, table, columns={"device": devices}, pulse_rate=pulse)

    with pytest.raises(InputError, match="but its name points to"):
        run(pulses[::-1])
    assert [one.device for one in run(pulses).results.pulse_rate] == pulses


def test_the_pulse_rate_in_the_comparators_table_is_not_the_devices(tmp_path):
    study()[[*KEYS, "Old", "PR"]].to_csv(tmp_path / "old.csv", index=False)
    found = analysed(
        tmp_path,
        study().drop(columns=["Old", "PR"]),
        join=[{"data": "old.csv", "keys": KEYS}],
        columns={"device": ["SpO2", "Old"]},
        comparator="Old",
        pulse_rate=PULSE,
    )
    assert found.first.outcome.endpoints[-1].status == "cannot_be_assessed"


def logged(folder, name, table):
    """A stream with one row at the time of each of the table's samples."""
    table.to_csv(folder / f"{name}.csv", index=False)
    return {"data": f"{name}.csv", "name": name, "window": [-5, 5], "min_readings": 1}


def timed():
    return study().assign(Time=pd.date_range("2025-03-26 10:00", periods=144, freq="min"))


def test_a_gap_in_the_recording_is_no_missing_pulse_rate(tmp_path):
    table = timed()
    table.loc[1, "PR"] = 0
    log = table[["Subject", "Time", "SpO2", "PR"]].drop(range(5, 144, 12))
    draws = table[["Subject", "Time", "SaO2", "ECG"]]
    found = analysed(tmp_path, draws, streams=[logged(tmp_path, "New", log)], pulse_rate=PULSE)
    [pulse] = found.results.pulse_rate
    assert pulse.left_out == {"missing_device": 1, "no_log": 12}
    assert (pulse.missing.overall.missing, pulse.missing.overall.samples) == (1, 132)


@pytest.mark.parametrize(
    ("kept", "status", "has_concern"),
    [
        ("SaO2 > 0", "met", False),
        ("SaO2 >= 80", "cannot_be_assessed", True),
        ("SaO2 >= 80 or Subject == 'S1' or Subject == 'S2'", "met", True),
        ("MST < 9", "met", True),
    ],
)
def test_a_comparator_that_reads_only_some_samples(tmp_path, kept, status, has_concern):
    table = study()
    found = analysed(
        tmp_path,
        table.assign(Old=table["Old"].where(table.eval(kept))),
        columns={"device": ["SpO2", "Old"]},
        comparator={"device": "Old", "bound": 1.2},
    )
    assert found.first.outcome.endpoints[-1].status == status
    assert ("few_shared_samples" in concerns(found)) == has_concern


@pytest.mark.parametrize("blank", [None, "still"])
def test_a_missing_reading_of_no_known_condition_stops_the_run(tmp_path, blank):
    table = pd.concat(
        [study().assign(Test="still"), study(2).assign(Test="motion")], ignore_index=True
    )

    def run(own):
        own[[*KEYS, "SpO2", "Test"]].to_csv(tmp_path / "own.csv", index=False)
        keys = {
            "join": [{"data": "own.csv", "keys": KEYS}],
            "conditions": {"column": "Test", "blank": blank},
        }
        return analysed(tmp_path, table[[*KEYS, "SaO2"]], **keys)

    with pytest.raises(InputError, match=r"row 202.*missing reading belongs to no condition"):
        run(table.drop(200))
    table.loc[200, "SpO2"] = None
    assert [one.missing.overall.missing for one in run(table).first.conditions] == [0, 1]


@pytest.mark.parametrize(
    ("code", "where", "error", "settings"),
    [
        ("pigment_bias", "MST == 9", 3.5, {"standard": "iso-2026"}),
        ("missed_hypoxaemia", "85 < SaO2 < 88", 8, {"detection": [88]}),
        ("subgroup_above_margin", "Site == 'A'", 4, {"subgroups": ["Site"]}),
        ("subgroup_above_margin", "Site == 'A'", 4, {"poolability": ["Site"]}),
    ],
)
def test_a_further_condition_is_checked_too(tmp_path, code, where, error, settings):
    motion = study(2)
    assert f"condition_{code}" not in concerns(under_motion(tmp_path, motion, **settings))
    motion["SpO2"] += error * motion.eval(where)
    assert "“motion”" in concerns(under_motion(tmp_path, motion, **settings))[f"condition_{code}"]


def test_claims_that_rest_on_few_subjects(tmp_path):
    found = concerns(under_motion(tmp_path, study(2)[:36]))
    assert "only 3 of 12 subjects" in found["condition_few_subjects"]
    table = study()
    assert not concerns(analysed(tmp_path, table, pulse_rate=PULSE))
    table["ECG"] = table["ECG"].where(table["MST"] == 2)
    found = concerns(analysed(tmp_path, table, pulse_rate=PULSE))
    assert "only 4 of 12 subjects" in found["pulse_few_subjects"]
    assert "MST 8–10" in found["pulse_without_cohort"]


def test_a_pulse_rate_without_a_margin_is_named_with_its_arms(tmp_path):
    table = study().assign(PR=lambda t: t["ECG"] + 25)
    found = analysed(tmp_path, table, pulse_rate={"columns": PULSE["columns"]})
    assert "Its Arms is 25" in concerns(found)["pulse_not_judged"]


@pytest.mark.parametrize(("has_pulse", "status"), [("New", "met"), ("Old", "cannot_be_assessed")])
def test_a_pulse_rate_belongs_to_the_device_whose_log_has_it(tmp_path, has_pulse, status):
    table = timed()
    logs = {"New": table[["Subject", "Time", "SpO2"]]}
    logs["Old"] = logs["New"].assign(SpO2=table["Old"], ECG=table["ECG"])
    logs[has_pulse] = logs[has_pulse].assign(PR=table["PR"])
    streams = [logged(tmp_path, name, log) for name, log in logs.items()]
    draws = table[["Subject", "Time", "SaO2"]]
    found = analysed(tmp_path, draws, streams=streams, comparator="Old", pulse_rate=PULSE)
    assert found.first.outcome.endpoints[-1].status == status
