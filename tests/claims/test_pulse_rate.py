import numpy as np
import pandas as pd
import pytest

from ramgt.errors import InputError
from tests.helpers import analysed, readings

PULSE = {"columns": {"device": "PR", "reference": "ECG"}, "margin": 3}


@pytest.fixture
def table():
    random = np.random.RandomState(3)
    ecg = random.randint(50, 120, 120)
    return readings().assign(ECG=ecg, PR=(ecg + random.randint(-2, 4, 120)).astype(object))


def arms(table, column="PR"):
    return pytest.approx(np.sqrt(np.mean((table[column] - table["ECG"]) ** 2)))


def test_it_has_its_own_rows_range_and_margin(tmp_path, table):
    table.loc[[0, 12], "SpO2"] = None
    table.loc[1, "SaO2"] = 60
    table.loc[2:4, "PR"] = [0, None, 511]
    table.loc[5, ["PR", "ECG"]] = [127, 125]
    table.loc[6, "ECG"] = 30
    found = analysed(
        tmp_path,
        table,
        range=[70, 100],
        missing=[127, 511],
        exclude=[{"subject": "S2", "reason": "Probe off"}],
        pulse_rate=PULSE | {"range": [40, 240], "margin": 1.5},
    )
    [pulse], kept = found.results.pulse_rate, table.drop([2, 3, 4, 6, *range(12, 24)])
    assert (pulse.pairs, pulse.arms) == (len(kept), arms(kept))
    assert pulse.left_out == {"excluded": 12, "missing_device": 3, "out_of_range": 1}
    endpoint = found.first.outcome.endpoints[-1]
    assert (endpoint.code, endpoint.unit, endpoint.status) == ("pulse_rate", "bpm", "not_met")
    assert found.first.equivalent and found.first.outcome.status == "not_met"
    assert "pulse_range_not_covered" in [one.code for one in found.first.outcome.concerns]


def test_without_a_margin_it_is_only_described(tmp_path, table):
    found = analysed(tmp_path, table, pulse_rate={"columns": PULSE["columns"]})
    assert found.results.pulse_rate[0].arms == arms(table)
    assert [one.code for one in found.first.outcome.endpoints] == ["arms"]


def test_a_column_without_readings_cannot_pass(tmp_path, table):
    assert (
        analysed(tmp_path, table.assign(PR=0), pulse_rate=PULSE).first.outcome.status
        == "incomplete"
    )


@pytest.mark.parametrize("cell", ["7o", -1, 511])
def test_a_faulty_cell_stops_the_run_and_the_cures_work(tmp_path, table, cell):
    table.loc[7, "PR"] = cell
    with pytest.raises(InputError, match=f"row 9, column 'PR': '{cell}' is not a pulse rate"):
        analysed(tmp_path, table, pulse_rate=PULSE)
    excluded = {"pulse_rate": PULSE, "exclude": [{"row": 9, "reason": "Typo"}]}
    for cure in (excluded, {"pulse_rate": PULSE | {"missing": [cell]}}):
        assert analysed(tmp_path, table, **cure).results.pulse_rate[0].pairs == 119


@pytest.mark.parametrize(
    ("pulses", "comparator", "owners"),
    [(["PR", "PR B"], None, [[0], [1]]), ("PR", "SpO2", [[1]]), ("PR", None, [[0, 1]])],
)
def test_whose_pulse_rate_it_is(tmp_path, table, pulses, comparator, owners):
    table = table.assign(B=table["SpO2"] + 0.5, **{"PR B": table["PR"] + 1})
    found = analysed(
        tmp_path,
        table,
        columns={"device": ["SpO2", "B"]},
        comparator=comparator,
        pulse_rate={"columns": {"device": pulses, "reference": "ECG"}},
    ).results.pulse_rate
    assert [one.comparisons for one in found] == owners
    assert [one.arms for one in found] == [arms(table, one.device) for one in found]


def test_devices_with_rows_of_their_own_are_not_pooled(tmp_path, table):
    other = table.assign(PR=table["PR"] + 4)
    both = pd.concat([table.assign(Unit="A"), other.assign(Unit="B")])
    found = analysed(tmp_path, both, columns={"device_id": "Unit"}, pulse_rate=PULSE).results
    assert [(one.device, one.arms) for one in found.pulse_rate] == [
        ("A: PR", arms(table)),
        ("B: PR", arms(other)),
    ]
    assert [one.outcome.status for one in found.comparisons] == ["met", "not_met"]


def test_replicates_side_by_side_count_a_pulse_rate_once(tmp_path, table):
    table = table.assign(D2=table["SpO2"] + 1, R2=table["SaO2"] + 0.2)
    columns = {"device": ["SpO2", "D2"], "reference": ["SaO2", "R2"]}
    found = analysed(tmp_path, table, columns=columns, side_by_side="replicates", pulse_rate=PULSE)
    assert (found.first.pairs, found.results.pulse_rate[0].pairs) == (240, 120)


def test_real_pulse_columns(tmp_path, real_data):
    files = sorted((real_data / "uw").glob("10000*.csv"))
    found = analysed(
        tmp_path,
        data=list(map(str, files)),
        subject_from="filename",
        columns={"device": "SpO2 1", "reference": "SpO2 5"},
        pulse_rate={"columns": {"device": "Pulse 1", "reference": "Pulse 5"}, "margin": 3},
    ).results.pulse_rate[0]
    raw = pd.concat(pd.read_csv(file, usecols=["Pulse 1", "Pulse 5"]) for file in files)
    raw = raw[(raw > 0).all(axis=1)]
    errors = raw["Pulse 1"] - raw["Pulse 5"]
    expected = [len(raw), errors.mean(), np.sqrt((errors**2).mean())]
    assert [found.pairs, found.bias, found.arms] == pytest.approx(expected)
