"""A result folder is read as it was, whatever this release would ask or read otherwise."""

from dataclasses import replace

import pytest

from ramgt.intake import read_intake
from ramgt.study import load_study
from ramgt.study.stored import Stored
from tests.intake.cures import CASES, figures
from tests.intake.helpers import study_of
from tests.streams import test_ways_of_writing_logs as logs
from tests.streams import test_ways_of_writing_times as times
from tests.streams.usual import DRAWN, PEOPLE, RIGHT, SHOWN, readings, study


def as_stored(study, **record):
    return read_intake(replace(study, stored=Stored(release="0.2.0", **record)))


def test_minutes_that_were_read_as_seconds_stay_so():
    intake = as_stored(load_study(CASES / "minutes-as-seconds/study.yaml"))
    assert figures(intake)[3] == pytest.approx(3.59, abs=0.005)
    assert intake.record.kept == ["time_unit_assumed"]


@pytest.mark.parametrize(
    ("case", "then", "kept"),
    [
        (logs.PARAMETERS, [(one + 75) / 2 for one in RIGHT], "log_holds_several"),
        (
            times.READ["mm:ss by the heading"],
            [SHOWN[who][tick] for who in PEOPLE for tick in DRAWN],
            "decision_kept",
        ),
        (
            study(row=lambda t, v, tick: f"{t},{v}{'*' if tick == 50 else ''}"),
            RIGHT,
            "decision_kept",
        ),
    ],
)
def test_a_folder_without_decisions_is_read_as_then(tmp_path, case, then, kept):
    intake = as_stored(study_of(tmp_path, case[0], **case[1]))
    assert (readings(intake), intake.record.kept) == (pytest.approx(then), [kept])


@pytest.mark.parametrize(
    "case",
    [
        *(times.READ[name] for name in ("six columns", "hhmm by the heading", "true seconds")),
        *(logs.READ[name] for name in ("names", "a date and a time under one heading")),
        logs.respelt("P2"),
        logs.hospital(exclude=[{"row": 14, "reason": "Drawn before monitoring"}]),
        logs.changed(
            study(exclude=[{"row": 14, "reason": "Nobody's"}]),
            lambda text: text + "4.1E+11,soon,90\n",
            "gases",
        ),
    ],
)
def test_a_folder_of_this_release_is_read_again_alike(tmp_path, case):
    written = study_of(tmp_path, case[0], **case[1])
    first = read_intake(written)
    parts = first.record.model_dump(include={"files", "columns", "decisions"})
    again = as_stored(written, **parts)
    assert again.record == first.record and again.pairs.equals(first.pairs)
