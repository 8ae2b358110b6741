"""Each doubt about a clock stops the run, and the setting that the message names settles it."""

import datetime as dt

import pytest

from tests.intake.helpers import warnings, workbook
from tests.streams.helpers import START, at, both, devices, gases, log, paired, refused

RIGHT = [85, 95, 85, 95]
OF_DAY = "%H:%M:%S"
BEFORE_MIDNIGHT = dt.datetime(2030, 1, 14, 23, 58, 30)
APRIL = dt.datetime(2030, 4, 3, 9, 0)


def epoch(second):
    return (START - dt.datetime(1970, 1, 1)).total_seconds() + second - 3600


@pytest.mark.parametrize("start", [START, BEFORE_MIDNIGHT], ids=["morning", "past midnight"])
@pytest.mark.parametrize("of_samples", ["%Y-%m-%dT%H:%M:%S", OF_DAY, "%d.%m.%Y %H:%M:%S"])
@pytest.mark.parametrize("of_log", ["[%Y-%m-%d %H:%M:%S.%f]", " %I:%M:%S %p"])
def test_dated_and_undated_clocks_meet(tmp_path, start, of_samples, of_log):
    files = both(log(form=of_log, start=start)) | {"gases.csv": gases((50, 150), of_samples, start)}
    assert devices(paired(tmp_path, files)) == RIGHT


def test_date_and_time_columns_are_found_together(tmp_path):
    text = log(form="%m/%d/%Y,%H:%M:%S", header="Date,Time,SpO2")
    assert devices(paired(tmp_path, both(text))) == RIGHT
    next_day = {"gases.csv": gases(start=START + dt.timedelta(days=1))}
    assert "covers none" in refused(tmp_path, both(text) | next_day)


def test_a_workbook_log_through_midnight(tmp_path):
    rows = [[BEFORE_MIDNIGHT + dt.timedelta(seconds=s), 80 + s / 10] for s in range(200)]
    book = workbook([["Time", "SpO2"], *rows])
    files = both(None) | {"logs/P1.xlsx": book, "logs/P2.xlsx": book}
    files["gases.csv"] = gases((50, 90), start=BEFORE_MIDNIGHT)
    assert devices(paired(tmp_path, files)) == [85, 89, 85, 89]


DOUBTS = {
    "day and month of the log": (
        both(log(form="%d/%m/%Y %H:%M:%S", start=APRIL)) | {"gases.csv": gases(start=APRIL)},
        "in streams[1]: `time_format: day_first` if it is 2030-04-03 09:00:00 or",
        {"stream": {"time_format": "day_first"}},
    ),
    "day and month of the samples": (
        both(log(start=APRIL)) | {"gases.csv": gases(form="%m/%d/%Y %H:%M:%S", start=APRIL)},
        "at the top of the study file: `time_format: day_first` if it is 2030-03-04",
        {"time_format": "month_first"},
    ),
    "a zone in the log alone": (
        both(log(form=epoch)),
        "Set `utc_offset` at the top of the study file",
        {"utc_offset": "+01:00"},
    ),
    "a zone in the samples alone": (
        {"gases.csv": gases(form="%Y-%m-%dT%H:%M:%S-05:00")},
        "Set `utc_offset` in streams[1]",
        {"stream": {"utc_offset": {"P1": "-05:00", "P2": "-5"}}},
    ),
    "an elapsed log": (
        both(log(form=str)),
        "set `start` in streams[1]",
        {"stream": {"start": {"P1": at(0), "P2": "09:00:00"}}},
    ),
    "elapsed samples": (
        {"gases.csv": gases(form=str)},
        "set `start` in streams[1]",
        {"stream": {"start": at(0)}},
    ),
    "milliseconds": (
        both(log(form=lambda s: 1000 * s)) | {"gases.csv": gases(form=str)},
        "can be read in two ways",
        {"stream": {"time_format": "elapsed_milliseconds"}},
    ),
    "newest first": (
        both(log(range(199, -1, -1), OF_DAY, BEFORE_MIDNIGHT))
        | {"gases.csv": gases(start=BEFORE_MIDNIGHT)},
        "row 3, column 'Time': the clock runs backwards, from 00:01:49 to 00:01:48",
        {"stream": {"backward_times": "sort"}},
    ),
    "a wrong clock": (
        {"logs/P2.csv": log(start=START + dt.timedelta(hours=1))},
        "It runs from 2030-01-14 10:00:00 to 2030-01-14 10:03:19, and the samples from "
        "2030-01-14 09:00:50 to 2030-01-14 09:02:30.",
        {"stream": {"clock_offset": {"p2": -3600}}},
    ),
    "two times": (
        {"gases.csv": gases(form="%H:%M:%S,11:00:00").replace("Time", "Drawn,Analysed")},
        "could be any of the columns 'Drawn' and 'Analysed'",
        {"columns": {"time": "Drawn"}},
    ),
}


@pytest.mark.parametrize(("files", "message", "cure"), DOUBTS.values(), ids=DOUBTS)
def test_a_doubt_stops_the_run_and_its_cure_works(tmp_path, files, message, cure):
    assert message in refused(tmp_path, files)
    assert devices(paired(tmp_path, files, **cure)) == RIGHT


def test_times_that_the_clock_passed_twice_can_be_dropped(tmp_path):
    files = {"logs/P1.csv": log([*range(60), *range(40, 200)])}
    assert "`backward_times: drop`" in refused(tmp_path, files)
    intake = paired(tmp_path, files, {"backward_times": "drop"})
    assert list(intake.pairs.fate) == ["no_log", *["included"] * 3]
    assert "40 rows with times that the clock passed twice" in str(intake.record.files[1].notes)


def test_an_undated_log_is_not_given_to_two_visits(tmp_path):
    rows = [
        f"{who},{day},{at(second + 86_400 * day)},90"
        for who in ("P1", "P2")
        for day, second in ((1, 50), (2, 150))
    ]
    files = both(None) | {"gases.csv": "\n".join(["Subject,Visit,Time,SaO2", *rows])}
    for who in ("P1", "P2"):
        files[f"logs/{who}_v1.csv"] = log(form=OF_DAY)
        files[f"logs/{who}_v2.csv"] = log(form=OF_DAY, cells=dict.fromkeys(range(200), 77))
    assert "fit on more than one day" in refused(tmp_path, files, {"subject_pattern": r"P\d"})
    assert "would serve both" in refused(tmp_path, files, {"match": "Visit"})
    by_visit = {"subject_pattern": r"(P\d)_v(\d)", "match": ["Subject", "Visit"]}
    assert devices(paired(tmp_path, files, by_visit)) == [85, 77, 85, 77]


def test_a_log_that_covers_nothing_is_cleared_by_excluding_its_subject(tmp_path):
    files = {
        "gases.csv": gases() + f"P3,{at(50)},90\n",
        "logs/P3.csv": log(start=START + dt.timedelta(days=1)),
    }
    assert "or exclude them" in refused(tmp_path, files)
    intake = paired(tmp_path, files, exclude=[{"subject": "P3", "reason": "Log lost"}])
    assert devices(intake) == [*RIGHT, None]


def test_an_offset_for_nobody_is_refused(tmp_path):
    assert "no sample is of 'P3'" in refused(tmp_path, stream={"clock_offset": {"P3": 5}})


@pytest.mark.parametrize(
    "files",
    [both(log(form="%H:%M")), {"gases.csv": gases((60, 120), "%H:%M")}],
    ids=["log", "samples"],
)
def test_times_that_lost_their_seconds_are_noticed(tmp_path, files):
    files = {"gases.csv": gases((59, 119))} | files
    assert "times_without_seconds" in warnings(paired(tmp_path, files))


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"logs/P1.csv": log().replace(at(7), "9 o'clock")}, "P1.csv, row 9, column 'Time': '9 o"),
        ({"logs/P1.csv": log().replace(at(7), "")}, "row 9, column 'Time': there is no time"),
        ({"gases.csv": gases(form="%Y-%m-%d")}, "is a date without a time of day"),
    ],
)
def test_a_bad_time_is_named(tmp_path, files, message):
    assert message in refused(tmp_path, files)
