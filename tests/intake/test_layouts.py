"""Long tables, device ids, joins and the lab's rules."""

import pytest

from tests.intake.helpers import included, read, refusal, row_account, warnings

LONG = (
    "Subject,Sample,Method,Value\n"
    "A,10,SaO2,80\nA,10,SpO2,81\nA,2,spo2,97\nA,2.0,SaO2,96.5\nA,2,Pulse,130\n"
    "B,1,SaO2,90\nB,1,SpO2,88\nB,2,SaO2,85\n"
)
READINGS = "Subject,Sample,SpO2\nA,1,97\nB,1,90\n"
GASES = "Subject,Sample,SaO2\nA,1,96\nB,1,92\n"
JOIN = {"join": [{"data": "gases.csv", "keys": ["Subject", "Sample"]}]}


def lab(readings="", gases=""):
    return {"readings.csv": READINGS + readings, "gases.csv": GASES + gases}


def test_a_long_table_is_found_and_paired_in_the_order_measured(tmp_path):
    intake = read(tmp_path, LONG)
    assert included(intake) == [("A", 0.5), ("A", 1), ("B", -2)]
    assert intake.pairs.fate.iloc[-1] == "missing_device"
    assert list(intake.pairs.row) == [4, 3, 8, 9]
    assert list(intake.pairs.other_rows) == [f"data.csv row {row}" for row in (5, 2, 7, 9)]
    assert row_account(intake) == {"device_reading": 3, "reference_reading": 4, "other_method": 1}


def test_several_devices_in_a_long_table(tmp_path):
    text = LONG + "A,2,Ear,99\nB,2,Ear,86\n"
    intake = read(tmp_path, text, columns={"device": ["Ear", "SpO2"]})
    assert [one.device for one in intake.record.comparisons] == ["Ear", "SpO2"]
    assert included(intake)[:2] == [("A", 2.5), ("B", 1)]


@pytest.mark.parametrize(
    ("extra", "columns", "cause"),
    [
        ("B,1,SpO2,89\n", {}, "row 10, column 'Value': '89' is a second value"),
        ("B,1,SaO2,91\n", {}, "set `repeat_runs: true`"),
        ("B,,SpO2,89\n", {}, "row 10, column 'Sample': the cell is empty"),
        ("B,3,,89\n", {}, "row 10, column 'Method': the cell is empty"),
        ("B,3,SaO2,127\n", {}, "'127' is impossible"),
        ("", {"device": "SpO3"}, "Did you mean 'SpO2'?"),
        ("", {"device": "SaO2"}, "one method is named twice"),
    ],
)
def test_doubtful_long_tables(tmp_path, extra, columns, cause):
    assert cause in refusal(tmp_path, LONG + extra, columns=columns)


def test_a_duplicate_in_a_long_table_uses_no_reading_twice(tmp_path):
    once = read(tmp_path, LONG + "B,1,SpO2,88\n").pairs
    assert list(once[once.duplicate].fate) == ["missing_reference"]
    both = read(tmp_path, LONG + "B,1,SpO2,88\nB,1,SaO2,90\n").pairs
    assert list(both[both.duplicate].difference) == [-2]


def test_a_device_id_splits_each_device_column(tmp_path):
    text = "id,Model,L,R,SaO2\n1,X,97,98,96\n1,Y,95,94,96\n2,x,90,91,90\n2,Y,88,87,90\n"
    columns = {"device": ["L", "R"], "device_id": "Model"}
    intake = read(tmp_path, text, columns=columns)
    assert [one.device for one in intake.record.comparisons] == ["X: L", "Y: L", "X: R", "Y: R"]
    assert list(intake.pairs.difference) == [1, 0, -1, -2, 2, 1, -2, -3]
    assert "no device id" in refusal(tmp_path, text + "2,,90,90,90\n", columns=columns)


def test_a_join_accounts_for_strays_on_both_sides(tmp_path):
    intake = read(tmp_path, lab("B,2,85\n", "B,3,70\nb,1.0,92\n,,91\nEnd of report\n"), **JOIN)
    assert included(intake) == [("A", 1), ("B", -2)]
    assert intake.pairs.fate.iloc[-1] == "unmatched"
    assert row_account(intake, 1) == {"joined": 2, "repeat": 1, "not_joined": 2, "footer": 1}
    assert "readings.csv, row 4 ('B', '2')" in warnings(intake)["readings_not_joined"]
    assert "gases.csv, row 4 ('B', '3')" in warnings(intake)["rows_not_joined"]


def test_a_join_never_multiplies_rows(tmp_path):
    assert "gases.csv, row 4, column 'SaO2': '93' is a second" in refusal(
        tmp_path, lab("", "B,1,93\n"), **JOIN
    )
    assert "reference_reused" in warnings(read(tmp_path, lab("B,1,91\n"), **JOIN))
    files = lab() | {"people.csv": "id,Sex\nA,F\nB,M\nA,M\n"}
    join = [*JOIN["join"], {"data": "people.csv", "keys": {"Subject": "id"}}]
    message = refusal(tmp_path, files, join=join, columns={"subject": "Subject"})
    assert "people.csv, row 4, column 'Sex': 'M' differs from 'F' in row 2" in message


def test_a_join_that_matches_nothing_stops_the_run(tmp_path):
    files = lab() | {"gases.csv": GASES.replace(",1,", ",01,")}
    assert "no row matches any reading" in refusal(tmp_path, files, **JOIN)


def test_tables_that_share_a_heading(tmp_path):
    files = {
        "a.csv": "Code,Subject,Sat\n1,A,97\n2,B,90\n",
        "b.csv": "Code,Subject,Sat\n1,A,96\n2,B,92\n",
    }
    join = [{"data": "b.csv", "keys": "Code"}]
    columns = {"device": "data.Sat", "reference": "b.Sat"}
    assert included(read(tmp_path, files, join=join, columns=columns)) == [("A", 1), ("B", -2)]
    unclear = refusal(tmp_path, files, join=join, columns=columns | {"reference": "Sat"})
    assert "name one of 'data.Sat' and 'b.Sat'" in unclear
    files["b.csv"] = files["b.csv"].replace("B", "C")
    assert "'C' disagrees with 'B'" in refusal(tmp_path, files, join=join, columns=columns)


@pytest.mark.parametrize(
    ("runs", "expected"),
    [
        ([63.4, 64.4], 63.9),  # exactly 1.0 apart, though not in binary
        ([90.0, 91.1], "runs_disagree"),
        ([63.9, 64.4, 64.9], 64.4),
        ([90.0, 90.2, 90.8], 90.1),
        ([90.0, 90.6, 91.2], "runs_disagree"),
        ([88.0, 90.0, 90.4, 93.0], 90.2),
        ([88.0, 88.1, 90.0, 90.1], "runs_disagree"),
        ([0, 90.0, 90.4], 90.2),
        ([0, 0], "missing_reference"),
        ([90.0], 90.0),
    ],
)
def test_repeat_runs(tmp_path, runs, expected):
    files = lab("B,2,85\n", "".join(f"B,2,{run}\n" for run in runs))
    last = read(tmp_path, files, repeat_runs=True, **JOIN).pairs.iloc[-1]
    assert (last.reference if last.fate == "included" else last.fate) == expected


def test_the_run_rule_has_settings_and_an_account(tmp_path):
    files = lab("B,2,85\n", "A,1,98\nB,1,92.2\nB,1,95\nB,2,85\n")
    intake = read(tmp_path, files, repeat_runs={"max_gap": 2, "single_run": "drop"}, **JOIN)
    assert included(intake) == [("A", 0), ("B", -2.1)]
    assert intake.pairs.fate.iloc[-1] == "single_run"
    assert row_account(intake, 1) == {"joined": 5, "stray_run": 1}
    assert "single_runs" in warnings(read(tmp_path, files, repeat_runs={"max_gap": 2}, **JOIN))


def test_repeat_runs_in_a_long_table(tmp_path):
    assert included(read(tmp_path, LONG + "B,1,SaO2,90.4\n", repeat_runs=True))[-1] == ("B", -2.2)


def test_repeat_runs_need_rows_of_runs(tmp_path):
    assert "needs a row for each run" in refusal(
        tmp_path, "id,SpO2,SaO2\n1,97,96\n", repeat_runs=True
    )


# Only A's sample 3 is 1.5 or more from both neighbours; 63.6 - 62.1 is 1.5 in decimal.
PLATEAUS = [
    ("A", 1, 63.0), ("A", 3, 62.1), ("A", 2, 63.6), ("A", 4, 0), ("A", 10, 70.0), ("A", 11, 71.4),
    ("A", 12, 80.0), ("B", 1, 90.0), ("B", 2, 95.0),
]  # fmt: skip


@pytest.mark.parametrize("layout", ["wide", "long", "joined"])
def test_unstable_plateaus(tmp_path, layout):
    def table(header, row):
        return header + "\n" + "".join(row.format(*sample) + "\n" for sample in PLATEAUS)

    files, settings = {
        "wide": (table("Subject,Sample,SpO2,SaO2", "{},{},75,{}"), {"columns": {"pair": "Sample"}}),
        "long": (table("Subject,Sample,Method,Value", "{0},{1},SpO2,75\n{0},{1},SaO2,{2}"), {}),
        "joined": (
            {
                "readings.csv": table("Subject,Sample,SpO2", "{},{},75"),
                "gases.csv": table("Subject,Sample,SaO2", "{},{},{}"),
            },
            JOIN,
        ),
    }[layout]
    pairs = read(tmp_path, files, unstable_plateaus=True, **settings).pairs
    assert list(pairs.reference[pairs.fate == "unstable"]) == [62.1]
    assert "unstable" not in set(read(tmp_path, files, **settings).pairs.fate)
