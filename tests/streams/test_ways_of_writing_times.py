"""However the times are written, the pairs are right, or a stop leads to them."""

import datetime as dt

import pandas as pd
import pyreadstat
import pytest

from ramgt.errors import InputError
from tests.intake.helpers import read, refusal, warnings, workbook
from tests.streams.usual import (
    MIDNIGHT,
    NOON,
    PEOPLE,
    SHOWN,
    START,
    TICKS,
    assert_right,
    changed,
    clock,
    follow,
    study,
)

PARTS = "%Y,%-m,%-d,%-H,%-M,%-S"
TWELVE = "%Y-%m-%d %I:%M:%S"
AFTERNOON, BEFORE_NOON = START.replace(hour=15), START.replace(hour=11)


def minutes(tick):
    return f"{tick // 60:02}:{tick % 60:02}"


def assumed(intake):
    return " ".join(one.message for one in intake.record.assumptions)


READ = {
    "dots for colons": study(clock("%H.%M.%S"), clock()),
    "dots after a dotted date": study(clock("%d.%m.%Y %H.%M.%S"), clock()),
    "dots beside a date": study(clock("%d.%m.%Y,%H.%M.%S"), time="Date,Time"),
    "dashes for colons": study(clock("%Y-%m-%d_%H-%M-%S"), clock()),
    "no colons after a date": study(clock("%Y-%m-%d %H%M%S"), clock()),
    "hours and minutes after a date": study(clock("%Y-%m-%d %H%M", step=60), step=60),
    "9h58": study(clock("%-Hh%M", step=60), clock(step=60), step=60),
    "dots and PM": study(
        clock("%-I.%M %p", AFTERNOON, 60), clock(start=AFTERNOON, step=60), step=60
    ),
    "no colons beside a date": study(
        clock("%Y%m%d,%-H%M%S"),
        time="Date,Time",
        columns={"time": ["Date", "Time"]},
        stream={"columns": {"time": ["Date", "Time"]}},
    ),
    "six columns": study(clock(PARTS, MIDNIGHT), time="Year,Month,Day,Hour,Minute,Second"),
    "six columns, day first": study(clock("%d,%m,%y,%H,%M,%S"), time="Day,Month,Year,Hour,Min,Sec"),
    "six columns by their order": study(
        clock(PARTS),
        clock(),
        "A,B,C,D,E,F",
        sample_time="Time",
        stream={"columns": {"time": list("ABCDEF")}},
    ),
    "a date and three columns": study(clock("%d.%m.%Y,%H,%M,%S"), time="Date,Hour,Minute,Second"),
    "three columns": study(clock("%H,%M,%S"), clock(), "Hour,Minute,Second", sample_time="Time"),
    "AM and PM in a column": study(
        clock("%Y-%m-%d,%I:%M:%S,%p", NOON),
        clock(start=NOON),
        "Date,Time,AM/PM",
        sample_time="Time",
    ),
    "the year 2200": study(clock(start=dt.datetime(2199, 12, 31, 23, 58))),
    "the year 3012": study(clock(start=START.replace(year=3012))),
    "the year 1850": study(clock(start=START.replace(year=1850))),
    "midnight as a date alone": study(lambda t: clock(start=MIDNIGHT)(t).removesuffix(" 00:00:00")),
    "a spreadsheet's first day": study(
        lambda t: clock("%H:%M:%S" if t < 120 else "1900-01-01 %H:%M:%S", MIDNIGHT)(t),
        clock(start=MIDNIGHT),
    ),
    "a duration of ods": study(
        lambda t: f"PT{23 + (t + 3480) // 3600}H{(t // 60 + 58) % 60}M{t % 60}S",
        clock(start=MIDNIGHT),
    ),
    "a duration beside its date": study(
        lambda t: clock(f"%Y-%m-%d,PT{23 + (t >= 120)}H%MM%SS", MIDNIGHT)(t),
        clock(start=MIDNIGHT),
        "Date,Time",
        sample_time="Time",
    ),
    "the first days of 1904": study(
        clock(start=dt.datetime(1904, 1, 1, 23, 58)), clock(start=MIDNIGHT)
    ),
    "mm:ss by the heading": study(minutes, time="Time (mm:ss)"),
    "min:sec by the heading": study(minutes, time="Elapsed min:sec"),
    "mm:ss against seconds": study(minutes, str, "Time [mm:ss]", sample_time="Time (s)"),
    "mm:ss typed into a spreadsheet": study(lambda t: f"{minutes(t)}:00", time="Time (mm:ss)"),
    "mm.ss by the heading": study(lambda t: minutes(t).replace(":", "."), time="Time (mm.ss)"),
    "minutes by the heading": study(str, time="Time (min)", step=60),
    "minutes against seconds": study(
        str, lambda t: 60 * t, "elapsedMinutes", 60, sample_time="Time"
    ),
    "hours by the heading": study(lambda t: t / 4, time="time_h", step=900),
    "milliseconds by the heading": study(lambda t: 1000 * t, str, "time_ms", sample_time="Time"),
    "hhmm by the heading": study(clock("%H%M", step=60), time="Time (hhmm)", step=60),
    "hhmmss by the heading": study(clock("%-H%M%S"), time="Time_HHMMSS"),
    "a time of day that says so": study(
        clock("%H:%M", step=60), time="Time of day (24 h)", step=60
    ),
    "hours and minutes": study(clock("%H:%M", step=60), step=60),
    "true seconds": study(str),
    "true seconds, padded": study("{:04}".format),
    "true seconds from late on": study(lambda t: t + 930),
    "true half seconds": study(lambda t: t / 2, step=0.5),
    "true seconds, four apart": study(lambda t: 4 * t, step=4),
    "a morning on a 24-hour clock": study(clock(start=BEFORE_NOON)),
}


@pytest.mark.parametrize("name", READ)
def test_times_that_can_be_read_in_one_way(tmp_path, name):
    files, settings = READ[name]
    intake = read(tmp_path, files, **settings)
    assert_right(intake)
    assert warnings(intake) == {}


BOTH = 2
ASKED = {
    "minutes in the log": (
        study(str, lambda t: 60 * t, "Time", 60, sample_time="Time (s)"),
        "elapsed_minutes",
        1,
    ),
    "minutes among the samples": (study(lambda t: 60 * t, str, step=60), "elapsed_minutes", 1),
    "minutes beside a log that says so": (
        study(str, time="Time (min)", step=60, sample_time="Time"),
        "elapsed_minutes",
        1,
    ),
    "minutes from a start": (
        study(str, clock(step=60), step=60, stream={"start": clock()(0)}),
        "elapsed_minutes",
        1,
    ),
    "minutes on both sides": (study(str, step=60), "elapsed_minutes", BOTH),
    "decimal minutes": (study(lambda t: t / 20, step=3), "elapsed_minutes", BOTH),
    "decimal hours": (study(lambda t: 9 + t / 40, step=90), "elapsed_hours", BOTH),
    "milliseconds on both sides": (
        study(lambda t: 500 * t, step=0.5),
        "elapsed_milliseconds",
        BOTH,
    ),
    "a spreadsheet's days in 2200": (
        study(lambda t: f"{109_580.4 + t / 86_400:.9f}"),
        "spreadsheet",
        BOTH,
    ),
    "hh.mm": (study(clock("%H.%M", step=60), step=60), "hh:mm", BOTH),
    "hh.mm as a workbook holds it": (
        study(lambda t: float(clock("%H.%M", step=60)(t)), step=60),
        "hh:mm",
        BOTH,
    ),
    "hhmm": (study(clock("%H%M", step=60), step=60), "hh:mm", BOTH),
    "hmm": (study(clock("%-H%M", step=60), step=60), "hh:mm", BOTH),
    "hhmm under hrs": (study(clock("%H%M", step=60), time="Time (hrs)", step=60), "hh:mm", BOTH),
    "hhmm among the samples": (study(clock(step=60), clock("%H%M", step=60), step=60), "hh:mm", 1),
    "hhmmss": (study(clock("%H%M%S")), "hh:mm:ss", BOTH),
    "hmmss": (study(clock("%-H%M%S")), "hh:mm:ss", BOTH),
    "mm:ss": (study(minutes), "mm:ss", BOTH),
    "mm:ss and a wide window": (study(lambda t: minutes(15 * t), step=15), "mm:ss", BOTH),
    "mm:ss.0": (study(lambda t: f"{minutes(t)}.0"), "mm:ss", BOTH),
    "mm.ss": (study(lambda t: minutes(t).replace(":", ".")), "mm:ss", BOTH),
    "mm:ss against seconds": (study(minutes, str), "mm:ss", 1),
    "h:mm:ss against seconds": (study(lambda t: f"0:{minutes(t)}", str), "elapsed_hours", 1),
    "12 hours past one o'clock": (study(clock(TWELVE, NOON), clock(start=NOON)), "12_hour", 1),
    "12 hours in the afternoon": (
        study(clock(TWELVE, AFTERNOON), clock(start=AFTERNOON)),
        "12_hour",
        1,
    ),
    "12 hours past midnight": (study(clock(TWELVE, MIDNIGHT), clock(start=MIDNIGHT)), "12_hour", 1),
    "12 hours of a whole day": (
        study(clock(TWELVE, step=120), clock(step=120), step=120),
        "12_hour",
        1,
    ),
    "12 hours without a date": (study(clock("%I:%M:%S", NOON), clock(start=NOON)), "12_hour", 1),
    "12 hours among the samples": (study(clock(start=NOON), clock(TWELVE, NOON)), "12_hour", 1),
    "12 hours among undated samples": (
        study(clock(start=NOON), clock("%-I:%M:%S", NOON)),
        "12_hour",
        1,
    ),
    "12 hours on both sides": (study(clock(TWELVE, NOON)), "12_hour", BOTH),
    "12 hours and no date on both sides": (study(clock("%I:%M:%S", NOON)), "12_hour", BOTH),
    "12 hours that were sorted": (
        study(clock(TWELVE, NOON), clock(start=NOON), stream={"backward_times": "sort"}),
        "12_hour",
        1,
    ),
    "12 hours that count as lost": (
        study(clock(TWELVE, AFTERNOON), clock(start=AFTERNOON), stream={"uncovered": "lost"}),
        "12_hour",
        1,
    ),
    "12 hours and the day first": (
        study(
            clock("%d/%m/%Y %I:%M:%S", NOON), clock(start=NOON), stream={"time_format": "day_first"}
        ),
        "[day_first, 12_hour]",
        1,
    ),
}


@pytest.mark.parametrize("name", ASKED)
def test_half_a_cure_stops_again_and_the_whole_cure_is_right(tmp_path, name):
    case, format, sides = ASKED[name]
    assert_right(follow(tmp_path, case, *[f"time_format: {format}"] * sides))


def test_seconds_that_could_be_minutes_are_a_concern_until_stated(tmp_path):
    files, settings = study(lambda t: 10 * t, step=10, stream={"window": [-150, 150]})
    assert "could be minutes" in warnings(read(tmp_path, files, **settings))["time_unit_assumed"]
    settings["streams"][0]["time_format"] = settings["time_format"] = "elapsed_seconds"
    intake = read(tmp_path, files, **settings)
    assert not warnings(intake) and "seconds" not in assumed(intake)


@pytest.mark.parametrize("of_samples", [{}, {"time_format": "elapsed_minutes"}])
def test_hourly_minutes_never_pass_for_seconds_in_silence(tmp_path, of_samples):
    window = {"window": [-600, 600], "take": "nearest"}
    files, settings = study(lambda t: 60 * t, lambda t: t + 5, stream=window, **of_samples)
    try:
        assert "time_unit_assumed" in warnings(read(tmp_path, files, **settings))
    except InputError as error:
        assert "`time_format: elapsed_minutes`" in str(error)


def test_what_was_assumed_is_said_and_recorded(tmp_path):
    files, settings = READ["true seconds"]
    intake = read(tmp_path, files, **settings)
    assert "gases.csv and 3 more, the numbers in column 'Time' were taken as seconds" in assumed(
        intake
    )
    assert intake.record.decisions["P2.csv"]["times in Time"] == ["elapsed_seconds"]


def test_a_clock_that_is_declared_to_have_24_hours_is_believed(tmp_path):
    case = study(clock(start=AFTERNOON))
    case[0]["gases.csv"] = study(clock(TWELVE, AFTERNOON))[0]["gases.csv"]
    assert_right(follow(tmp_path, case, "time_format: 12_hour"))
    assert "covers none" in refusal(tmp_path, case[0], **case[1], time_format="24_hour")


def test_a_date_alone_is_no_midnight_where_midnight_is_written(tmp_path):
    files, settings = study(clock(start=MIDNIGHT))
    files["gases.csv"] += "P1,2030-01-15,90\n"
    assert "is a date without a time of day" in refusal(tmp_path, files, **settings)


def test_a_clock_that_lost_its_hours_is_never_sorted(tmp_path):
    files, settings = study(clock("%M:%S"), time="Time (mm:ss)", stream={"backward_times": "sort"})
    assert "cut off the hours" in refusal(tmp_path, files, **settings)


def test_a_clock_that_was_set_back_is_never_sorted(tmp_path):
    case = study(row=lambda t, v, tick: f"{clock()(tick - 20 * (tick > 230))},{v}")
    case[1]["streams"][0]["backward_times"] = "sort"
    assert_right(follow(tmp_path, case, "backward_times: drop"))


def test_rows_out_of_order_are_never_dropped(tmp_path):
    def backwards(text):
        header, *rows = text.splitlines()
        return "\n".join([header, *reversed(rows)])

    files, settings = case = changed(study(), backwards)
    assert "drop" not in refusal(tmp_path, files, **settings)
    settings["streams"][0]["backward_times"] = "drop"
    assert "left no row" in refusal(tmp_path, files, **settings)
    assert_right(follow(tmp_path, case, "backward_times: sort"))


@pytest.mark.parametrize("shown_as", ["hh:mm:ss", "[h]:mm:ss"])
def test_a_workbooks_clock_past_midnight(tmp_path, shown_as):
    def as_clock(sheet):
        for cell in sheet["B"][1:]:
            cell.number_format = shown_as

    rows = [[who, (86_280 + t) / 86_400, SHOWN[who][t]] for who in PEOPLE for t in TICKS]
    files, settings = study(
        clock(start=MIDNIGHT), stream={"data": "log.xlsx", "subject_from": "column"}
    )
    files["log.xlsx"] = workbook([["Subject", "Time", "SpO2"], *rows], as_clock)
    assert_right(read(tmp_path, files, **settings))


@pytest.mark.parametrize(
    "formats",
    [
        ["NLDATM20."],
        ["DATETIME20."],
        ["E8601DT19."],
        ["B8601DT15."],
        ["DATEAMPM22."],
        ["MDYAMPM25."],
        ["NLDATE20.", "NLTIME8."],
        ["DDMMYYP10.", "TOD8."],
        ["E8601DA10.", "TIMEAMPM11."],
    ],
)
def test_the_formats_of_sas(tmp_path, formats):
    since = (MIDNIGHT - dt.datetime(1960, 1, 1)).total_seconds()
    rows = [(who, since + t, float(SHOWN[who][t])) for who in PEOPLE for t in TICKS]
    table = pd.DataFrame(rows, columns=["Subject", "Time", "SpO2"])
    if formats[1:]:
        table["Date"], table["Time"] = divmod(table.Time, 86_400)
    shown_as = dict(zip(["Time", "Date"], reversed(formats), strict=False))
    pyreadstat.write_xport(table, tmp_path / "log.xpt", variable_format=shown_as)
    files, settings = study(
        clock(start=MIDNIGHT), stream={"data": "log.xpt", "subject_from": "column"}
    )
    assert_right(read(tmp_path, files, **settings))


@pytest.mark.parametrize("mark", [",", "."])
def test_a_mark_between_thousands_is_no_decimal_mark(tmp_path, mark):
    case = study(lambda t: 10 * t, lambda t: f'"{10 * t:,}"'.replace(",", mark), "Seconds", 10)
    assert "between its thousands" in refusal(tmp_path, case[0], **case[1])


def test_a_date_that_does_not_change_at_midnight_is_never_sorted(tmp_path):
    log, stream = clock("2030-01-14,%H:%M:%S", MIDNIGHT), {"backward_times": "sort"}
    case = study(log, clock(start=MIDNIGHT), "Date,Time", sample_time="Time", stream=stream)
    assert_right(follow(tmp_path, case, "columns: {time: Time}"))
