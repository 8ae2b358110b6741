"""Small synthetic logs and samples."""

import datetime as dt

from tests.intake.helpers import read, refusal

START = dt.datetime(2030, 1, 14, 9, 0)
ISO = "%Y-%m-%d %H:%M:%S"


def at(second, form=ISO, start=START):
    return form(second) if callable(form) else (start + dt.timedelta(seconds=second)).strftime(form)


def log(seconds=range(200), form=ISO, start=START, header="Time,SpO2", cells=None):
    """The reading is 80 + second / 10, so a value tells which rows gave it."""
    rows = (f"{at(s, form, start)},{(cells or {}).get(s, 80 + s / 10)}" for s in seconds)
    return "\n".join([header, *rows, ""])


def gases(seconds=(50, 150), form=ISO, start=START):
    rows = (f"{who},{at(s, form, start)},{85 + s % 7}" for who in ("P1", "P2") for s in seconds)
    return "\n".join(["Subject,Time,SaO2", *rows, ""])


def _study(files, stream, settings):
    files = {"gases.csv": gases(), "logs/P1.csv": log(), "logs/P2.csv": log(range(201))} | (
        files or {}
    )
    usual = {"data": "logs/*", "subject_from": "filename", "window": [-2, 3]}
    streams = [usual | (stream or {})]
    return {name: text for name, text in files.items() if text}, {"streams": streams} | settings


def paired(folder, files=None, stream=None, **settings):
    """The intake of two subjects with two samples each. A file given as None is left out."""
    files, settings = _study(files, stream, settings)
    return read(folder, files, **settings)


def refused(folder, files=None, stream=None, **settings):
    files, settings = _study(files, stream, settings)
    return refusal(folder, files, **settings)


def both(text):
    return {"logs/P1.csv": text, "logs/P2.csv": text}


def devices(intake):
    return [None if value != value else value for value in intake.pairs.device]
