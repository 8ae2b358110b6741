import datetime as dt
import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ramgt.intake.cells import Cells
from ramgt.intake.cells.time_parts import join_parts
from ramgt.intake.cells.times import TimeFault, TimeStyle, parse_times

EPOCH = dt.datetime(1970, 1, 1)
MICROSECOND = dt.timedelta(microseconds=1)


def cells(*texts):
    return Cells.merging(np.arange(len(texts)), texts)


def parsed(*texts, format=None, **style):
    return parse_times(cells(*texts), TimeStyle((format,) if format else (), **style))


def moments(times):
    assert times.known.all(), times.faults
    return [(EPOCH + value * MICROSECOND).isoformat(" ") for value in times.values.tolist()]


@pytest.mark.parametrize(
    "text",
    [
        "2025-03-26 22:20:56",
        "2025-03-26T22:20:56.000",
        "[2025-03-26 22:20:56]",
        "2025/3/26 10:20:56 PM",
        "20250326T222056",
        "20250326222056",
        "26.03.2025 22:20:56",
        "26/03/2025, 22:20:56",
        "3/26/2025 10:20:56 p.m.",
        "03/26/25 22:20:56",
        "22:20:56 Mar 26 2025",
        "22:20:56 26/03/2025",
        "Wed Mar 26 22:20:56 2025",
        "Wednesday, March 26th, 2025 at 10:20:56pm",
        "26-Mar-25 22:20:56",
        "26MAR2025:22:20:56",
        "26. März 2025 22:20:56",
        "45742.93120370370",
        "45742.931204",
    ],
)
def test_one_moment_as_instruments_write_it(text):
    times = parsed(text)
    assert moments(times) == ["2025-03-26 22:20:56"]
    assert (times.clock, times.utc_offsets) == ("dated", None)


@pytest.mark.parametrize(
    "text",
    [
        "2025-03-26T21:20:56.5Z",
        "2025-03-26 22:20:56,5+01:00",
        "2025-03-26 15:50:56.500 -0530",
        "2025-03-26 23:20:56:500 UTC+2",
        "1743024056.5",
        "1743024056500",
    ],
)
def test_one_instant_in_several_zones(text):
    times = parsed(text)
    assert times.known.all()
    assert (times.values - times.utc_offsets).tolist() == [1_743_024_056_500_000]


@pytest.mark.parametrize(
    ("text", "format", "clock", "seconds"),
    [
        ("09:25:02", None, "time_of_day", 33_902),
        ("9:25", None, "time_of_day", 33_900),
        ("12:00:01 AM", None, "time_of_day", 1),
        ("12:00:01 PM", None, "time_of_day", 43_201),
        ("24:10:00", None, "time_of_day", 87_000),
        ("1 day, 0:10:00", None, "time_of_day", 87_000),
        ("1899-12-31 09:25:02", None, "time_of_day", 33_902),
        ("0.392384259259259", None, "time_of_day", 33_902),
        ("75.5", None, "elapsed", 75.5),
        ("-2,25", None, "elapsed", -2.25),
        ("01:15.5", "elapsed_seconds", "elapsed", 75.5),
        ("0:01:15", "elapsed_seconds", "elapsed", 75),
        ("1.5", "elapsed_minutes", "elapsed", 90),
        ("75500", "elapsed_milliseconds", "elapsed", 75.5),
    ],
)
def test_times_without_a_date(text, format, clock, seconds):
    times = parsed(text, format=format)
    assert (times.known[0], times.clock, times.values[0] / 1e6) == (True, clock, seconds)


def test_day_and_month_are_never_guessed():
    doubtful = parsed("03/03/2025 09:00", "03/04/2025 09:00")
    assert doubtful.faults.tolist() == [0, TimeFault.DATE_ORDER]
    assert (doubtful.formats[0], doubtful.rivals[-1]) == ("day_first", "month_first")
    assert moments(parsed("03/04/2025 09:00", format="day_first")) == ["2025-04-03 09:00:00"]
    assert moments(parsed("03/04/2025 09:00", format="month_first")) == ["2025-03-04 09:00:00"]
    assert moments(parsed("03/04/2025 09:00", "13/04/2025 09:00"))[0] == "2025-04-03 09:00:00"
    assert parsed("25-03-26 09:00").faults[0] == TimeFault.DATE_ORDER
    assert moments(parsed("25-03-26 09:00", format="year_first")) == ["2025-03-26 09:00:00"]


@pytest.mark.parametrize(
    ("texts", "style", "fault"),
    [
        (["soon"], {}, TimeFault.NOT_A_TIME),
        (["09:00:00 CET"], {}, TimeFault.NOT_A_TIME),
        (["09:00:00" + " " * 60 + "x"], {}, TimeFault.NOT_A_TIME),
        (["09:61:00"], {}, TimeFault.NO_SUCH_TIME),
        (["13:00:00 PM"], {}, TimeFault.NO_SUCH_TIME),
        (["2025-02-29 09:00"], {}, TimeFault.NO_SUCH_TIME),
        (["13/04/2025 09:00"], {"format": "month_first"}, TimeFault.NO_SUCH_TIME),
        (["9999999999999"], {"format": "spreadsheet"}, TimeFault.NO_SUCH_TIME),
        (["2025-03-26 09:00", "2025-03-26"], {}, TimeFault.NO_TIME_OF_DAY),
        (["2025-03-26"], {"omits_midnight": True}, TimeFault.NO_TIME_OF_DAY),
        (["09:00", "09:01", "2025-03-26 09:02"], {}, TimeFault.UNLIKE_THE_REST),
        (["09:00Z", "09:01Z", "09:02"], {}, TimeFault.UNLIKE_THE_REST),
        (["09:00", "09:01", "902"], {}, TimeFault.UNLIKE_THE_REST),
        (["45742.5"], {}, TimeFault.UNIT),
        (["20:56.5"], {}, TimeFault.UNIT),
    ],
)
def test_a_doubtful_time_has_a_fault(texts, style, fault):
    times = parsed(*texts, **style)
    assert (times.faults[-1], times.known[-1]) == (fault, False)


def test_an_empty_cell_is_unknown_and_no_fault():
    times = parsed("09:00", "", "NA")
    assert (times.known.tolist(), times.faults.any()) == ([True, False, False], False)


def test_a_workbook_writes_midnight_as_a_date_alone():
    times = parsed("2025-03-25 23:59:59", "2025-03-26", omits_midnight=True)
    assert np.diff(times.values).tolist() == [1_000_000]


@pytest.mark.parametrize(
    ("date", "time"),
    [
        ("26.03.2025", "22:20:56"),
        ("2025-03-26 00:00:00", "1899-12-31 22:20:56"),
        ("45742", "0.931203703703704"),
    ],
)
def test_date_and_time_in_two_columns(date, time):
    times = parse_times(
        join_parts(["Date", "Time"], [cells(date), cells(time)], TimeStyle()), TimeStyle()
    )
    assert moments(times) == ["2025-03-26 22:20:56"]


@given(
    st.lists(st.datetimes(dt.datetime(1971, 1, 1), dt.datetime(2069, 1, 1)), min_size=1),
    st.sampled_from(
        [
            ("%Y-%m-%dT%H:%M:%S.%f", None),
            ("%d.%m.%Y %H:%M:%S,%f", "day_first"),
            ("%m/%d/%y %I:%M:%S.%f %p", "month_first"),
            ("%y-%m-%d %H:%M:%S.%f", "year_first"),
            ("%H:%M:%S.%f %b %d %Y", None),
            ("%A %d %B %Y %H:%M:%S.%f", None),
        ]
    ),
)
def test_what_the_standard_library_writes_is_read_back(written, form):
    times = parsed(*(moment.strftime(form[0]) for moment in written), format=form[1])
    assert moments(times) == [moment.isoformat(" ") for moment in written]


def test_the_machines_zone_changes_nothing():
    code = (
        "from tests.streams.test_times import parsed;"
        "print(parsed('2025-03-30 02:30:00').values[0], parsed('1743301800').values[0])"
    )
    environment = os.environ | {"TZ": "CET-1CEST,M3.5.0,M10.5.0/3"}
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert printed.split() == ["1743301800000000"] * 2
