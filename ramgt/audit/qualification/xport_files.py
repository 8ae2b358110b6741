"""The XPORT files of a package, read back by pandas, which shares no code with their writer."""

import functools
import io
import math

import pandas as pd

from ramgt.audit.dictionary import describe_columns
from ramgt.audit.qualification.requirements import Requirement, equal, near
from ramgt.audit.xport import xport_bytes

_REASON = "Sonde détachée, " * 20 + "fin"
_DIFFERENCE = -1 / 3


def read_xport(content: bytes) -> pd.DataFrame:
    return pd.read_sas(io.BytesIO(content), format="xport", encoding="utf-8")


def xport_requirement() -> Requirement:
    table = pd.DataFrame(
        {
            "subject": ["007", "NA"],
            "difference": [_DIFFERENCE, math.nan],
            "duplicate": [True, False],
            "reason": ["", _REASON],
            "group:Sensor site": ["ear", "耳"],
        }
    )

    @functools.cache
    def written() -> bytes:
        return xport_bytes(table, describe_columns("pairs", list(table.columns)), "PAIRS", "")

    def back(name: str, row: int) -> object:
        return read_xport(written())[name].iloc[row]

    def keeps_long_text() -> bool:
        return f"{back('REASON', 1)}{back('REASON1', 1)}" == _REASON

    def difference(row: int) -> float:
        return float(str(back("DIFF", row)))

    return Requirement(
        "The XPORT files",
        "They are of version 5, and hold each number to its last digit and each text whole.",
        "A synthetic table, written as the package writes it and read back by pandas, which "
        "shares no code with the writer.",
        [
            equal("Version 5", True, lambda: b"LIBRARY HEADER RECORD" in written()[:80]),
            equal("Rows", 2, lambda: len(read_xport(written()))),
            near("A difference", _DIFFERENCE, lambda: difference(0), 0),
            equal("A missing value stays missing", True, lambda: math.isnan(difference(1))),
            equal("An id keeps its zeros", "007", lambda: back("SUBJID", 0)),
            equal("True is written as 1", 1.0, lambda: back("DUP", 0)),
            equal("Chinese text is kept", True, lambda: back("SENSORSI", 1) == "耳"),
            equal("Text of over 200 bytes is kept", True, keeps_long_text),
        ],
    )
