"""Several parameters or sensors in a log, instruments' marks, and hospitals' extracts."""

import gzip
import io
import sys

import pandas as pd
import pytest

from ramgt.intake import limits
from tests.intake.helpers import read, refusal, row_account, warnings
from tests.streams.usual import PEOPLE, RIGHT, assert_right, changed, clock, follow, readings, study

LONG = {"columns": {"device": "Value"}}
TWO_SENSORS = "{t},Ear,{v}\n{t},Finger,90"


def in_blocks(text):
    header, *rows = text.splitlines()
    return "\n".join([header, *rows[::2], *rows[1::2]])


def half_later(t, v, tick):
    return f"{t}.0,SpO2,{v}\n{t}.5,PR,70"


def now_and_then(t, v, tick):
    return f"{t},SpO2,{v}" + (f"\n{t},NIBP,95" if tick % 30 == 0 else "")


PARAMETERS = study(header="Parameter,Value", row="{t},SpO2,{v}\n{t},Pulse,75", stream=LONG)
SEVERAL = {
    "parameters": (PARAMETERS, "only: {Parameter: SpO2}"),
    "parameters in blocks": (changed(PARAMETERS, in_blocks), "only: {Parameter: SpO2}"),
    "parameters at other times": (
        study(header="What,Value", row=half_later, stream=LONG),
        "only: {What: SpO2}",
    ),
    "a rare parameter": (
        study(header="Kind,Value", row=now_and_then, stream=LONG),
        "only: {Kind: SpO2}",
    ),
    "units beside parameters": (
        study(header="Unit,Name,Value", row="{t},bpm,HR,75\n{t},%,SpO2,{v}", stream=LONG),
        "only: {Name: SpO2}",
    ),
    "numbered parameters": (
        study(header="itemid,Value", row="{t},220277,{v}\n{t},220045,90", stream=LONG),
        "only: {itemid: 220277}",
    ),
    "no usual name": (
        study(header="Parameter,Value", row="{t},Pulse,175\n{t},SpO2,{v}"),
        "columns: {method: Parameter, value: Value, device: SpO2}",
    ),
    "sensors": (study(header="Sensor,SpO2", row=TWO_SENSORS), "only: {Sensor: Ear}"),
    "sensors as devices": (
        study(header="Sensor,SpO2", row=TWO_SENSORS),
        "columns: {device_id: Sensor}",
    ),
    "sensors under any heading": (
        study(header="Wo,SpO2", row=TWO_SENSORS),
        "columns: {device_id: Wo}",
    ),
    "numbered sensors": (
        study(header="Channel,SpO2", row="{t},1,{v}\n{t},2,{v}"),
        "columns: {device_id: Channel}",
    ),
    "sensors in turns": (
        study(header="Probe,SpO2", row="{t}.0,A,{v}\n{t}.5,B,90"),
        "only: {Probe: A}",
    ),
    "sensors in blocks": (
        changed(study(header="Sensor,SpO2", row=TWO_SENSORS), in_blocks),
        "columns: {device_id: Sensor}",
    ),
}


@pytest.mark.parametrize("name", SEVERAL)
def test_series_are_never_averaged(tmp_path, name):
    assert_right(follow(tmp_path, *SEVERAL[name]))


def test_two_series_that_no_column_tells_apart(tmp_path):
    files, settings = study(row=lambda t, v, tick: f"{t},{90 + tick // 50}\n{t},70")
    assert "a column that tells them apart" in refusal(tmp_path, files, **settings)


def stamped(form):
    return lambda t, v, tick: form.format(
        date=t[:10], time=t[11:], v=v, a="*" if v < 86 else "", s="SL" if v < 86 else ""
    )


READ = {
    "twice a second": study(row="{t},{v}\n{t},{v}"),
    "twice a second, with a counter": study(
        header="Frame,SpO2,Status", row="{t},0,{v},OK\n{t},1,{v},OK"
    ),
    "twice a second, with a pulse": study(
        header="SpO2,PR,PI", row="{t},{v},7{tick},1.2\n{t},{v},6{v},1.3"
    ),
    "one sensor after another": study(
        header="Sensor,SpO2", row=lambda t, v, tick: f"{t},{'AB'[tick > 99]},{v}"
    ),
    "an alarm's text": study(
        header="SpO2,Alarm", row=lambda t, v, tick: f"{t},{v},{'SpO2 low' if v < 86 else 'none'}"
    ),
    "asterisks": study(row=stamped("{date} {time},{v}{a}")),
    "asterisks in front": study(row=stamped("{date} {time},{a} {v}%")),
    "names": study(row="{t},SPO2=0{v}%"),
    "names and colons": study(row="{t},SpO2: {v}*"),
    "a date and a time under one heading": changed(
        study(header="BPM,SpO2,Status", row=stamped("{date} {time},88,{v}{a},{s}")),
        lambda text: text.replace(",", "  "),
    ),
    "the same with commas": study(header="BPM,SpO2", row=stamped("{date},{time},88,{v}")),
    "the same with AM": changed(
        study(clock("%m/%d/%Y %I:%M:%S %p"), header="BPM,SpO2", row="{t},88,{v}"),
        lambda text: text.replace(",", " "),
    ),
}


@pytest.mark.parametrize("name", READ)
def test_logs_that_can_be_read_in_one_way(tmp_path, name):
    files, settings = READ[name]
    intake = read(tmp_path, files, **settings)
    assert_right(intake)
    assert warnings(intake) == {}


@pytest.mark.parametrize(
    ("form", "mark"), [("{v}?", "?"), ("? {v}", "?"), ("{v} L", "L"), ("{v}↓", "↓")]
)
def test_another_mark_is_asked_about(tmp_path, form, mark):
    case = study(row=lambda t, v, tick: f"{t},{form.format(v=v) if v < 86 else v}")
    assert_right(follow(tmp_path, case, f'marks: ["{mark}"]'))


@pytest.mark.parametrize("cell", ["<86", "8o", "PR=086", "8*6"])
def test_what_is_no_mark_is_not_passed_over(tmp_path, cell):
    files, settings = study(row=lambda t, v, tick: f"{t},{cell if tick == 30 else f'SPO2={v}'}")
    message = refusal(tmp_path, files, **settings)
    assert f"'{cell}' is not a number" in message and "`marks" not in message


def test_a_name_before_dashes_is_no_reading(tmp_path):
    files, settings = study(row=lambda t, v, tick: f"{t},SPO2={'---' if tick < 40 else v}%")
    assert list(read(tmp_path, files, **settings).pairs.fate[:2]) == ["missing_device", "included"]


def test_alarms_that_are_listed_as_missing_are_noticed(tmp_path):
    files, settings = READ["asterisks"]
    assert "readings_listed_as_missing" in warnings(
        read(tmp_path, files, **settings, missing="85*")
    )


def test_each_sensor_has_its_own_readings_and_pulse(tmp_path):
    row = "{t},Ear,SpO2,{v}\n{t},finger,SpO2,90\n{t},Ear,PR,130\n{t},Finger,PR,71\n{t},ECG,HR,70"
    columns = {"method": "Parameter", "value": "Value", "device_id": "Sensor"}
    pulse = {"columns": {"device": "PR", "reference": "HR"}, "margin": 3}
    files, settings = study(header="Sensor,Parameter,Value", row=row, stream={"columns": columns})
    intake = read(tmp_path, files, **settings, pulse_rate=pulse)
    assert [one.device for one in intake.record.comparisons] == ["Ear", "finger"]
    assert (readings(intake), readings(intake, 1)) == (pytest.approx(RIGHT), [90] * 12)
    assert list(intake.pairs["pulse:PR"]) == [130] * 12 + [71] * 12
    assert set(intake.pairs.pulse_reference) == {70}


def test_a_long_log_may_hold_the_reference(tmp_path):
    columns = {"method": "Parameter", "value": "Value"}
    row = "{t},SpO2,{v}\n{t},SaO2,91\n{t},Rhythm,Sinus rhythm"
    case = study(header="Parameter,Value", row=row, stream={"columns": columns})
    files, settings = changed(case, lambda text: text.replace("SaO2", "Sample"), "gases")
    intake = read(tmp_path, files, **settings)
    assert_right(intake)
    assert set(intake.pairs.reference) == {91}
    assert row_account(intake, 1) == {"data": 480, "not_selected": 240}


def test_a_selection_that_misses_is_named(tmp_path):
    files, settings = changed(PARAMETERS, lambda text: text.replace("01,SpO2", "01,SpO2."))
    stream = settings["streams"][0]
    intake = read(tmp_path, files, streams=[stream | {"only": {"Parameter": "spo2"}}])
    assert "'SpO2.' is not 'spo2'" in warnings(intake)["value_nearly_matches"]
    message = refusal(tmp_path, files, streams=[stream | {"only": {"Parameter": "Sat"}}])
    assert "no row has 'Sat'" in message and "holds 'SpO2', 'Pulse'" in message


def extract():
    """Labs, stays and vitals as long tables. The last stay's sample precedes its log."""
    files, _ = study(step=300)
    logs = (pd.read_csv(io.StringIO(files[f"logs/{who}.csv"])) for who in PEOPLE)
    spo2 = pd.concat(log.assign(stay=10 + at) for at, log in enumerate(logs))
    spo2 = pd.concat([spo2, spo2[-5:].assign(stay=13)]).rename(columns={"SpO2": "value"})
    vitals = pd.concat([spo2.assign(label="SpO2"), spo2.assign(label="Heart Rate", value=130)])
    gases = pd.read_csv(io.StringIO(files["gases.csv"] + f"P4,{clock()(0)},90\n"))
    gases = gases.assign(stay=gases.pop("Subject").str[1].astype(int) + 9, value=gases.pop("SaO2"))
    labs = pd.concat([gases.assign(label="SaO2"), gases.assign(label="Sodium", value=140)])
    stays = pd.DataFrame({"stay": range(10, 14), "patient_id": [1, 2, 3, 3]})
    tables = {"labs": labs, "vitals": vitals.sort_values(["stay", "Time"]), "stays": stays}
    return {
        n: t.astype({"Time": "datetime64[ns]"}) if "Time" in t else t for n, t in tables.items()
    }


def hospital(ending="csv", **more):
    def saved(table):
        if ending == "parquet":
            return table.astype(
                {name: "category" for name in table if name == "label"}
            ).to_parquet()
        text = table.to_csv(index=False).encode()
        return gzip.compress(text) if ending == "csv.gz" else text

    columns = {"subject": "stay", "method": "label", "value": "value"}
    stream = {"data": f"vitals.{ending}", "columns": columns, "match": "stay"}
    return {f"{name}.{ending}": saved(table) for name, table in extract().items()}, {
        "only": {"label": "SaO2"},
        "columns": {"reference": "value"},
        "join": [{"data": f"stays.{ending}", "keys": "stay"}],
        "streams": [stream | {"window": [-1200, 1200]}],
        **more,
    }


@pytest.mark.parametrize("ending", ["csv", "csv.gz", "parquet"])
def test_a_hospitals_extract(tmp_path, ending):
    if ending == "parquet":
        pytest.importorskip("pyarrow", reason="the extra `parquet` is not installed")
    intake = follow(tmp_path, hospital(ending), "uncovered: lost")
    assert_right(intake)
    assert (intake.pairs.subject.nunique(), intake.pairs.fate[12]) == (3, "no_log")
    assert list(warnings(intake)) == ["uncovered"]


@pytest.mark.parametrize(
    "which", [{"row": 14}, {"where": {"stay": 13}}, {"row": 14, "device": "SpO2"}]
)
def test_an_exclusion_clears_a_sample_that_no_log_covers(tmp_path, which):
    files, settings = hospital(exclude=[which | {"reason": "Drawn before monitoring"}])
    assert_right(read(tmp_path, files, **settings))
    settings["exclude"] = [{"row": 2, "reason": "Another sample"}]
    assert "covers none" in refusal(tmp_path, files, **settings)


def test_gzipped_logs_are_named_without_both_endings(tmp_path):
    files, settings = study()
    logs = {
        f"logs/{who}.csv.gz": gzip.compress(files.pop(f"logs/{who}.csv").encode()) for who in PEOPLE
    }
    assert_right(read(tmp_path, files | logs, **settings))


def test_no_more_than_the_limit_is_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    assert "beyond the limit of 1,000 bytes" in refusal(tmp_path, gzip.compress(b"1,2\n" * 1000))


def test_parquets_types(tmp_path):
    pytest.importorskip("pyarrow", reason="the extra `parquet` is not installed")
    table = pd.DataFrame(
        {
            "Subject": [41_000_010_001_700_123, 41_000_010_001_700_124, 41_000_010_001_700_124],
            "SpO2": pd.array([97, None, 90], "Int8"),
            "SaO2": pd.array([96.3, 90, 91.1], "float32"),
            "Tags": [["a"], [], None],
            "Nothing": None,
            "When": pd.date_range("2030-01-01", periods=3, tz="UTC"),
            "Since": pd.to_timedelta([1, 2, 3], "h"),
        }
    )
    data = table.to_parquet()
    pairs = read(tmp_path, {"data.parquet": data}).pairs
    assert list(pairs.subject.str[-3:]) == ["123", "124", "124"]
    assert (list(pairs.difference[::2]), pairs.fate[1]) == ([0.7, -1.1], "missing_device")
    assert "cannot be read as Parquet" in refusal(tmp_path, {"data.parquet": data[:-20]})


def test_without_the_library_the_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    assert "extra `parquet`" in refusal(tmp_path, {"data.parquet": b"PAR1\0\0PAR1"})


def respelt(*people):
    files, settings = study()
    for who in people:
        files[f"logs/pt-0{who[1]}.csv"] = files.pop(f"logs/{who}.csv")
    return files, settings


def test_logs_whose_ids_are_spelled_differently(tmp_path):
    assert_right(follow(tmp_path, respelt(*PEOPLE), "similar_ids: by_number"))


def test_one_such_log_is_named_and_its_subject_counted_once(tmp_path):
    files, settings = respelt("P2")
    intake = read(tmp_path, files, **settings)
    assert "'pt-02' for 'P2'" in warnings(intake)["ids_spelled_differently"]
    assert intake.record.unpaired == []
    files["logs/Q2.csv"] = files["logs/P1.csv"].replace("01-14", "01-15")
    assert "have the same number" in refusal(tmp_path, files, **settings, similar_ids="by_number")


def test_a_cure_for_a_logs_file_says_where_it_is_set(tmp_path):
    case = changed(study(), lambda text: f"Limits,85\n{text}")
    assert_right(follow(tmp_path, case, "header_row: 2"))


def test_a_time_and_a_sensor_that_are_written_once(tmp_path):
    case = study(header="Sensor,Name,Value", row="{t},Ear,PR,70\n,,SpO2,{v}", stream=LONG)
    stream = case[1]["streams"][0]
    stream |= {"only": {"Name": "SpO2"}, "columns": {"device": "Value", "device_id": "Sensor"}}
    assert_right(follow(tmp_path, case, "fill_down: true"))


def test_another_oximeter_in_a_long_log_is_named(tmp_path):
    columns = {"method": "Name", "value": "Value", "device": "SpO2 1"}
    row = "{t},SpO2 1,{v}\n{t},SpO2 2,90\n{t},SpO2 alarm limit,85"
    files, settings = study(header="Name,Value", row=row, stream={"columns": columns})
    found = warnings(read(tmp_path, files, **settings))
    assert found["devices_not_analysed"].startswith("Method 'SpO2 2' looks like")


def test_other_tests_of_the_lab_are_no_reference(tmp_path):
    assert_right(follow(tmp_path, hospital(only={}), "only: {label: SaO2}", "uncovered: lost"))
