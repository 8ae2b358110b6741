import shutil
import statistics
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ramgt.intake import load_intake, read_intake, record, write_intake
from ramgt.study import load_study
from tests.helpers import analysed_file
from tests.intake.helpers import read, study_of, warnings, workbook
from tests.streams.helpers import at, both, devices, gases, log, paired, refused

CASE = Path(__file__).parents[1] / "cases" / "files" / "pair-by-time"


@pytest.mark.parametrize(
    ("name", "bias", "arms"), [("nearest", -0.411111, 1.203236), ("mean", -0.344444, 1.288841)]
)
def test_the_known_case(name, bias, arms):
    found = analysed_file(CASE / f"{name}.yaml").first
    assert (found.subjects, found.pairs) == (3, 9)
    assert (found.bias, found.arms) == pytest.approx((bias, arms), abs=1e-6)


def by_plain_loop(rows, centre, rule):
    """The fate, the value and the row numbers for one sample. `rows` are (second, reading)."""
    low, high = rule["window"]
    inside = [(n, t, v) for n, (t, v) in enumerate(rows, start=2) if low <= t - centre < high]
    readings = [(n, t, v) for n, t, v in inside if v is not None]
    if not inside:
        return "no_log", None, []
    if len(readings) < rule["min_readings"]:
        short = "too_few_rows" if len(inside) < rule["min_readings"] else "too_few_readings"
        return short if readings else "missing_device", None, [n for n, _, _ in inside]
    values = [v for _, _, v in readings]
    fate = "unstable_window" if max(values) - min(values) > rule["max_spread"] else "included"
    if rule["take"] == "nearest":
        number, _, value = min(readings, key=lambda row: (abs(row[1] - centre), row[0]))
        return fate, value, [number]
    return fate, getattr(statistics, rule["take"])(values), [n for n, _, _ in readings]


def numbers_in(spans):
    ends = [[int(n) for n in span.split(" to ")] for span in filter(None, spans.split(" + "))]
    return [n for span in ends for n in range(span[0], span[-1] + 1)]


@given(
    seed=st.integers(0, 2**31),
    take=st.sampled_from(["mean", "median", "nearest"]),
    low=st.integers(-20, 10),
    width=st.integers(1, 30),
    min_readings=st.integers(1, 4),
    offset=st.integers(-100, 100),
    by_marker=st.booleans(),
)
def test_pairing_agrees_with_a_plain_loop(
    tmp_path_factory, seed, take, low, width, min_readings, offset, by_marker
):
    random = np.random.RandomState(seed)
    rule = {"window": [low / 2, (low + width) / 2], "take": take, "min_readings": min_readings}
    rule |= {"max_spread": 4, "data": "logs/*.csv", "subject_from": "filename"}
    rule |= {"columns": {"marker": "Mark"}} if by_marker else {"clock_offset": offset / 2}
    lag, form = 0 if by_marker else offset / 2, "%H:%M:%S.%f"
    files, expected = {"gases.csv": "Subject,Sample,Time,SaO2\n"}, []
    for who in ("A", "B", "C"):
        times = np.cumsum(random.choice([0, 0.5, 1, 2, 15], 120, p=[0.1, 0.4, 0.3, 0.15, 0.05]))
        values = [None if random.rand() < 0.3 else 88 + random.randint(12) / 2 for _ in times]
        # A steady start gives every subject one pair, whatever the rule.
        rows = [(t / 8 - 60, 90) for t in range(480)] + list(zip(times, values, strict=True))
        marked = [240, *sorted(random.choice(range(481, 600), 8, replace=False))]
        marks = {
            row - back: n
            for back in (1, 0)
            for n, row in enumerate(marked, start=1)
            for row in [row]
            if not back or row - 1 not in marked
        }
        lines = [
            f"{at(t - lag, form)},{v or '--'},{marks.get(n, '')}" for n, (t, v) in enumerate(rows)
        ]
        files[f"logs/{who}.csv"] = "\n".join(["Time,SpO2,Mark", *lines])
        for number, row in enumerate(marked, start=1):
            centre = rows[row][0] + (0 if by_marker else random.randint(-8, 9) / 4)
            files["gases.csv"] += f"{who},{number},{at(centre, form)},{90 + number / 10}\n"
            expected.append(by_plain_loop(rows, centre, rule))
    pairs = read(tmp_path_factory.mktemp("study"), files, streams=[rule]).pairs
    fates, values, used = zip(*expected, strict=True)
    assert tuple(pairs.fate) == fates
    np.testing.assert_allclose(pairs.device, np.array(values, float), rtol=1e-13)
    assert tuple(map(numbers_in, pairs.log_rows)) == used


def test_silence_is_told_from_a_gap_in_the_recording(tmp_path):
    seconds = [s for s in range(200) if not 70 <= s < 91]
    silent = dict.fromkeys(range(10, 31), 0)
    files = {
        "logs/P1.csv": log(seconds, cells=silent),
        "gases.csv": gases((20, 30, 80, 90, 150, 300)),
    }
    files["gases.csv"] += f"P1,,90\nP3,{at(50)},90\n"
    intake = paired(tmp_path, files, {"min_readings": 3})
    fates = ["missing_device", "too_few_readings", "no_log", "too_few_rows", "included", "no_log"]
    assert list(intake.pairs.fate[:6]) == fates
    assert list(intake.pairs.fate[-2:]) == ["no_time", "no_log"]
    assert [fate in record.DEVICE_SILENT for fate in fates] == [True, True] + [False] * 4
    assert "2 samples" in warnings(intake)["gaps_in_log"]
    assert "'P3'" in warnings(intake)["no_log"]

    intake = paired(tmp_path, files, {"min_readings": 3, "gaps": "no_reading"})
    assert list(intake.pairs.fate[:6]) == [*fates[:2] * 2, "included", "missing_device"]
    assert intake.pairs.fate.iloc[-1] == "no_log"


def test_a_window_may_span_two_files_of_a_subject(tmp_path):
    files = {
        "logs/P1.csv": None,
        "logs/b P1.csv": log(range(50)),
        "logs/a P1.csv": log(range(50, 200)),
    }
    pairs = paired(tmp_path, files, {"subject_pattern": r"P\d+"}).pairs
    assert list(pairs.device) == [85, 95, 85, 95]
    assert (pairs.log_file[0], pairs.log_rows[0]) == ("b P1.csv; a P1.csv", "50 to 51; 2 to 4")
    files["logs/b P1.csv"] = log(range(60))
    assert "overlap those of logs/b P1.csv" in refused(
        tmp_path, files, {"subject_pattern": r"P\d+"}
    )


@pytest.mark.parametrize("origin", ["column", "Subject", "sheet"])
def test_one_file_may_hold_every_subject(tmp_path, origin):
    rows = [
        [who, at(s), more + s / 10] for s in range(200) for who, more in (("P1", 80), ("P2", 70))
    ]
    sheets = {
        who: [["Subject", "Time", "SpO2"], *(r for r in rows if r[0] == who)]
        for who in ("P1", "P2")
    }
    book = workbook(sheets if origin == "sheet" else [["Subject", "Time", "SpO2"], *rows])
    intake = paired(tmp_path, both(None) | {"logs/all.xlsx": book}, {"subject_from": origin})
    assert devices(intake) == [85, 95, 75, 85]


def test_devices_with_their_own_logs_rates_and_clocks(tmp_path):
    slow = log(range(2, 200, 4), lambda s: at(s + 42))
    streams = [
        {"data": "logs/*", "subject_from": "filename", "window": [-2, 3]},
        {"data": "ring/*", "subject_from": "filename", "window": [0, 8], "clock_offset": -42},
    ]
    intake = paired(tmp_path, {"ring/P1.csv": slow, "ring/P2.csv": slow}, streams=streams)
    assert [one.device for one in intake.record.comparisons] == [
        "SpO2 (stream 1)",
        "SpO2 (stream 2)",
    ]
    assert devices(intake) == [85, 95, 85, 95, 85.2, 95.2, 85.2, 95.2]
    assert list(intake.pairs.log_file[::4]) == ["logs/P1.csv", "ring/P1.csv"]


def test_a_stream_as_the_reference(tmp_path):
    files = both(log(header="Time,SaO2")) | {
        "gases.csv": gases((50, 150, 300)).replace("SaO2", "SpO2")
    }
    pairs = paired(tmp_path, files).pairs
    assert list(pairs.difference[:2]) == [86 - 85, 88 - 95]
    assert (pairs.reference_log_rows[0], pairs.fate[2]) == ("50 to 54", "reference_no_log")


RUNS = """Subject,Sample,Type,Time,SaO2
P1,1,A,09:00:20,85.0
P1,3,A,09:01:20,85.0
P1,1,A,09:00:20,85.4
P1,1,V,09:00:20,60
P1,2,A,09:00:50,90.0
P1,2,A,09:00:50,90.2
P1,3,A,09:01:20,85.2
QC,,C,,70
P2,1,A,09:00:20,85.0
P2,1,A,09:00:20,87.0
P2,2,A,09:00:50,86.0
P2,2,A,09:00:50,86.2
"""


@pytest.mark.parametrize("columns", [{}, {"pair": "Sample"}], ids=["by time", "by number"])
def test_repeat_runs_and_the_plateau_rule_on_top(tmp_path, columns):
    rules = {"repeat_runs": True, "unstable_plateaus": True, "only": {"Type": "A"}}
    intake = paired(tmp_path, {"gases.csv": RUNS}, columns=columns, **rules)
    pairs = intake.pairs[~intake.pairs.row.isin([5, 9])]
    assert list(pairs.row) == [2, 3, 6, 10, 12]
    assert list(pairs.fate) == ["included", "included", "unstable", "runs_disagree", "included"]
    assert list(pairs.difference[:2]) == [-3.2, 2.9]
    assert not warnings(intake)


def test_runs_that_were_not_declared_are_noticed(tmp_path):
    files = {"gases.csv": gases((50, 50, 53, 150))}
    assert {"samples_share_a_time", "windows_overlap"} <= set(warnings(paired(tmp_path, files)))
    assert not warnings(paired(tmp_path, {"gases.csv": gases((50, 55, 150))}))


def marked(marks):
    cells = {s: f"{80 + s / 10},{marks.get(s, '')}" for s in range(200)}
    return log(form=str, header="Seconds,SpO2,Sample", cells=cells)


BY_MARKER = {"columns": {"marker": "Sample"}, "window": [5, 10]}
NUMBERED = "Subject,Sample\nP1,1\nP1,2\nP2,1\nP2,2\n"
BLOOD = {
    "gases.csv": NUMBERED,
    "blood.csv": "Subject,Sample,SaO2\nP1,1,85\nP1,1,85.2\nP1,2,95\nP2,1,86\nP2,2,94\n",
}
JOINED = {"join": [{"data": "blood.csv", "keys": ["Subject", "Sample"]}], "repeat_runs": True}


def test_a_window_counts_from_the_last_row_with_its_marker(tmp_path):
    logs = {
        "logs/P1.csv": marked({40: 1, 41: 1, 43: "1.0", 143: 2}),
        "logs/P2.csv": marked({43: 1}),
    }
    pairs = paired(tmp_path, BLOOD | logs, BY_MARKER, **JOINED).pairs
    assert list(pairs.difference[:3]) == [-0.1, 0, -1]
    assert pairs.fate[3] == "no_marker"


def test_doubtful_markers(tmp_path):
    files = BLOOD | both(marked({10: 1, 20: 2, 43: 1}))
    assert (
        "'1' of 'P1'" in warnings(paired(tmp_path, files, BY_MARKER, **JOINED))["marker_repeated"]
    )
    twice = files | {"gases.csv": NUMBERED + "P1,1\n"}
    assert "a marker can stand for only one" in refused(tmp_path, twice, BY_MARKER, **JOINED)
    other = files | {"logs/P2.csv": marked({10: "S1"})}
    message = refused(tmp_path, other, BY_MARKER, **JOINED)
    assert "markers are 's1', and the samples are '1' and '2'" in message


def test_a_device_code_stops_the_run_only_inside_a_window(tmp_path):
    assert devices(paired(tmp_path, {"logs/P1.csv": log(cells={10: 127})})) == [85, 95, 85, 95]
    files = {"logs/P1.csv": log(cells={52: 127})}
    assert "logs/P1.csv, row 54, column 'SpO2': '127'" in refused(tmp_path, files)
    assert devices(paired(tmp_path, files, missing=[127]))[0] == 84.95
    pairs = paired(tmp_path, files, exclude=[{"row": 2, "reason": "Probe off"}]).pairs
    assert pairs.fate[0] == "excluded_invalid"


@pytest.mark.parametrize(
    ("stream", "message"),
    [
        ({"window": None}, "`window` is required, because the protocol sets it"),
        ({"window": [5, 5]}, "it must follow the start"),
        ({"data": "log/*.csv"}, "streams[1].data: no file matches"),
        ({"subject_pattern": "("}, "not a regular expression"),
        ({"subject_pattern": "S[0-9]"}, "finds no id in the name 'P1'"),
        ({"subject_pattern": "[0-9]"}, "matched nothing: '1' for 'P1' and '2' for 'P2'"),
        ({"subject_pattern": "(P)(.)"}, "The logs are of 'P/1' and 'P/2', and the samples of 'P1'"),
        ({"subject_from": "column"}, "set `subject_from: filename`"),
        ({"columns": {"device": "Sp02"}}, "Did you mean 'SpO2'?"),
        ({"columns": {"marker": "M"}, "clock_offset": 3}, "needs no clock"),
        ({"window": [0.2, 0.3]}, "No sample's window holds 1 row of the logs in streams[1], which"),
        ({"utc_offset": "CET"}, "not an offset from UTC"),
    ],
)
def test_a_wrong_setting_is_named(tmp_path, stream, message):
    assert message in refused(tmp_path, stream=stream)


def test_the_stored_inputs_and_the_stored_intake_give_the_same(tmp_path):
    files = {"gases.csv": gases()} | {f"{d}/log {p}.csv": log() for d in "ab" for p in ("P1", "P2")}
    rule = {"subject_from": "filename", "subject_pattern": r"P\d", "window": [0, 4]}
    study = study_of(tmp_path, files, streams=[rule | {"data": f"{d}/*.csv"} for d in "ab"])
    settings, sources = study.relocated()
    copy = tmp_path / "inputs"
    for name, source in sources.items():
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, copy / name)
    (copy / "study.json").write_text(settings.model_dump_json(exclude_unset=True))
    first, second = read_intake(study), read_intake(load_study(copy / "study.json"))
    write_intake(second, tmp_path / "out")
    stored = load_intake(tmp_path / "out")
    assert first.pairs.equals(stored.pairs)
    assert (first.record, first.logs) == (stored.record, stored.logs)


def test_pulse_rates_come_from_the_same_window(tmp_path):
    cells = {s: f"{80 + s / 10},{ {48: 511, 49: 0}.get(s, 77 + s) },{75 + s}" for s in range(200)}
    files = both(log(header="Time,SpO2,PR,ECG", cells=cells))
    pulse = {"columns": {"device": "PR", "reference": "ECG"}, "margin": 3}
    assert "row 50, column 'PR': '511'" in refused(tmp_path, files, pulse_rate=pulse)
    pairs = paired(tmp_path, files, pulse_rate=pulse, missing=[127, 511]).pairs
    assert list(pairs["pulse:PR"][:2]) == [128, 227], "127 is a code for saturation alone"
    assert list(pairs.pulse_reference[:2]) == [125, 225]


def test_runs_side_by_side(tmp_path):
    rows = [f"{who},{at(s)},85,85.4" for who in ("P1", "P2") for s in (50, 150)]
    files = {"gases.csv": "\n".join(["Subject,Time,SaO2 1,SaO2 2", *rows])}
    assert list(paired(tmp_path, files, side_by_side="runs").pairs.difference) == [-0.2, 9.8] * 2


def test_the_shifts_keep_to_the_scale_and_the_main_condition(tmp_path):
    rows = [
        f"{who},{at(s)},{81 + s / 10 + more},{'still' if s < 120 else 'motion'}"
        for who, more in (("P1", 0.5), ("P2", -0.3))
        for s in (30, 60, 90, 150, 170)
    ]
    files = {"gases.csv": "\n".join(["Subject,Time,SaO2,Motion", *rows])}
    settings = {"scale": "log", "margin": 0.1, "conditions": {"column": "Motion"}}
    paired(tmp_path, files, quantity={"name": "Level", "unit": "U"}, **settings)
    found = analysed_file(tmp_path / "study.yaml").first
    [later] = [point for point in found.window_shift.curve if point.seconds == 10]
    logs = [np.log((81 + s / 10) / (81 + s / 10 + m)) for m in (0.5, -0.3) for s in (30, 60, 90)]
    assert (later.pairs, later.bias) == (6, pytest.approx(np.mean(logs)))


def test_silence_to_the_end_of_a_log_is_no_footer(tmp_path):
    files = {"logs/P1.csv": log(cells=dict.fromkeys(range(100, 200), "Probe off")) + "End of log"}
    assert "row 150, column 'SpO2': 'Probe off'" in refused(tmp_path, files)
    assert paired(tmp_path, files, missing=["Probe off"]).pairs.fate[1] == "missing_device"


def test_each_visit_of_a_dated_log_has_its_own_profile(tmp_path):
    next_day = dict.fromkeys(range(86_400, 86_600), 77)
    files = both(log([*range(200), *next_day], cells=next_day))
    intake = paired(tmp_path, files | {"gases.csv": gases((50, 150, 86_450))})
    assert devices(intake) == [85, 95, 77] * 2
    first, second, *_ = intake.logs.profiles
    assert (first.seconds, second.label) == ([0, 100], "P1, 2030-01-15 09:00:50")
    assert set(second.traces[0].values) == {77}
