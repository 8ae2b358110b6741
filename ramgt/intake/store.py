"""Writes an Intake as pairs.csv and intake.json, and reads the same values back."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from ramgt.intake.claim_columns import MAIN_CONDITION, holds_numbers
from ramgt.intake.log_record import LOGS_FILE, Logs
from ramgt.intake.record import Intake, IntakeRecord
from ramgt.spreadsheet import as_text, from_text

PAIRS_FILE = "pairs.csv"
RECORD_FILE = "intake.json"

_FLOATS = ("device", "reference", "difference", "mst", "ita", "ita_forehead", "dark", "age")
_TYPES = {"comparison": "int64", "row": "int64", "duplicate": "bool"} | dict.fromkeys(
    _FLOATS, "float64"
)
_ALWAYS = (
    "comparison", "subject", "device", "reference", "difference",
    "file", "sheet", "row", "fate", "reason", "duplicate",
)  # fmt: skip
_ROWS_AT_ONCE = 100_000


def no_pairs() -> pd.DataFrame:
    return pd.DataFrame({name: pd.Series(dtype=_TYPES.get(name, "str")) for name in _ALWAYS})


def write_intake(intake: Intake, folder: Path) -> None:
    """Write pairs.csv, intake.json and any record of logs into `folder`."""
    folder.mkdir(parents=True, exist_ok=True)
    pairs = intake.pairs
    header = ",".join(map(_text_cell, pairs.columns))
    columns = [_spell(pairs[name]) for name in pairs.columns]
    # Excel reads UTF-8 only when it is marked; other programs are happiest without the mark.
    is_ascii = header.isascii() and all("".join(cells).isascii() for _, cells in columns)
    encoding = "utf-8" if is_ascii else "utf-8-sig"
    with (folder / PAIRS_FILE).open("w", encoding=encoding, newline="") as stream:
        stream.write(header + "\n")
        for start in range(0, len(pairs), _ROWS_AT_ONCE):
            block = [cells[codes[start : start + _ROWS_AT_ONCE]] for codes, cells in columns]
            stream.write("\n".join(map(",".join, zip(*block, strict=True))) + "\n")
    intake.record.write(folder / RECORD_FILE)
    if intake.logs:
        intake.logs.write(folder / LOGS_FILE)


def load_intake(folder: Path) -> Intake:
    """What write_intake() was given, to the bit."""
    path = folder / PAIRS_FILE
    names = pd.read_csv(path, nrows=0).columns
    floats = {*_FLOATS, *filter(holds_numbers, names)}
    types = _TYPES | {MAIN_CONDITION: "bool"}
    as_read = {name: "str" if name in floats else types.get(name, "str") for name in names}
    pairs = pd.read_csv(path, dtype=as_read, na_filter=False)
    for name in (name for name, kind in as_read.items() if kind == "str"):
        codes, cells = pd.factorize(pairs[name])
        if name in floats:  # not every release of pandas reads the last bit exactly
            pairs[name] = np.array([float(cell or "nan") for cell in cells.tolist()]).take(codes)
        else:
            pairs[name] = pd.array(list(map(from_text, cells.tolist())), dtype="str").take(codes)
    logs = Logs.read(folder / LOGS_FILE) if (folder / LOGS_FILE).is_file() else None
    return Intake(IntakeRecord.read(folder / RECORD_FILE), pairs, logs)


def _spell(column: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """Codes into the column's distinct cells, so that each is formatted once."""
    codes, values = pd.factorize(column, use_na_sentinel=False)
    by_kind: dict[str, Callable[..., str]] = {"f": _number_cell, "i": str, "b": str}
    spell = by_kind.get(column.dtype.kind, _text_cell)
    return codes, np.array([spell(value) for value in values.tolist()], dtype=object)


def _number_cell(value: float) -> str:
    return "" if value != value else repr(value).removesuffix(".0")


def _text_cell(value: str) -> str:
    text = as_text(value)
    if any(character in text for character in ',;"\t\r\n'):
        return '"' + text.replace('"', '""') + '"'
    return text
