"""One synthetic study, written in many ways. Each way must give the pairs of a plain loop."""

import datetime as dt
import re
import statistics

import numpy as np
import pytest
import yaml

from tests.intake.cures import problems
from tests.intake.helpers import read

START = dt.datetime(2030, 1, 14, 9, 58)
NOON, MIDNIGHT = (START.replace(hour=hour) for hour in (12, 23))
ISO = "%Y-%m-%d %H:%M:%S"
PEOPLE = ("P1", "P2", "P3")
TICKS = range(240)
DRAWN = (30, 75, 120, 200)
WINDOW = (-4, 4)
_RANDOM = np.random.RandomState(21)
SHOWN = {who: _RANDOM.randint(80, 99, len(TICKS)).tolist() for who in PEOPLE}
RIGHT = [
    statistics.mean(SHOWN[who][tick] for tick in TICKS if WINDOW[0] <= tick - drawn < WINDOW[1])
    for who in PEOPLE
    for drawn in DRAWN
]


def clock(form=ISO, start=START, step=1):
    """Writes the time of a tick, which lasts `step` seconds."""
    return lambda tick: (start + dt.timedelta(seconds=tick * step)).strftime(form)


def study(log=None, drawn=None, time="Time", step=1, header="SpO2", row="{t},{v}", **more):
    """The files and the settings. `row` is a format or a function, and may give several lines."""
    log = log or clock(step=step)
    line = row if callable(row) else row.format
    files = {"gases.csv": f"Subject,{more.pop('sample_time', time)},SaO2\n"}
    for who in PEOPLE:
        files["gases.csv"] += "".join(f"{who},{(drawn or log)(t)},{85 + t % 7}.5\n" for t in DRAWN)
        rows = [line(t=log(tick), v=SHOWN[who][tick], tick=tick) for tick in TICKS]
        files[f"logs/{who}.csv"] = "\n".join([f"{time},{header}", *rows, ""])
    window = [end * step for end in WINDOW]
    stream = {"data": "logs/*", "subject_from": "filename", "window": window}
    return files, {"streams": [stream | more.pop("stream", {})]} | more


def changed(case, change, only="logs/"):
    files, settings = case
    return {n: change(text) if n.startswith(only) else text for n, text in files.items()}, settings


def readings(intake, comparison=0):
    pairs = intake.pairs
    return list(pairs.device[(pairs.comparison == comparison) & (pairs.fate == "included")])


def assert_right(intake):
    assert readings(intake) == pytest.approx(RIGHT)


def merged(old, new):
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return new
    return old | {key: merged(old.get(key), value) for key, value in new.items()}


def follow(folder, case, *cures):
    """Applies each cure as the message words it, and where. Returns the intake after the last."""
    files, settings = case
    for cure in cures:
        problem = problems(folder, files, **settings)[0]
        assert f"`{cure}`" in problem.cure, problem
        [sentence, *_] = (
            one for one in re.split(r"(?<=\.) (?=[A-Z])", problem.cure) if cure in one
        )
        keys = yaml.safe_load(cure)
        if "streams[1]" in sentence or problem.cure.endswith(("there.", "go in streams[1].")):
            settings = settings | {"streams": [merged(settings["streams"][0], keys)]}
        else:
            settings = merged(settings, keys)
    return read(folder, files, **settings)
