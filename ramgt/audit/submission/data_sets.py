"""The tables of data that a reviewer gets."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

from ramgt.analysis.demographics import Roster
from ramgt.archive.stored_verdicts import main_condition
from ramgt.audit.submission.analyses import Analysis


def line_listing(analysis: Analysis) -> pd.DataFrame:
    pairs = analysis.intake.pairs.assign(**analysis.sources.columns)
    names = np.array(analysis.device_names, dtype=object)[pairs["comparison"].to_numpy()]
    return pairs.assign(device_name=pd.array(names, dtype="str"))


def led_by_name(table: pd.DataFrame) -> pd.DataFrame:
    """With the device's name in the place of its number."""
    if "comparison" not in table:
        return table
    others = table.columns.drop("device_name")
    return table[["device_name" if name == "comparison" else name for name in others]]


def stacked(tables: dict[str, pd.DataFrame | None]) -> pd.DataFrame:
    """The tables of several analyses as one, with each analysis's name in the first column."""
    given = {name: table for name, table in tables.items() if table is not None}
    if not given:
        return pd.DataFrame()
    whole = pd.concat(given, names=["analysis"]).reset_index(level=0).reset_index(drop=True)
    for name in whole.select_dtypes(exclude=["number", "bool"]):
        whole[name] = whole[name].astype(object).fillna("").astype("str")
    return whole


def subjects_screened(analysis: Analysis) -> pd.DataFrame:
    pairs = analysis.intake.pairs
    if pairs.empty:
        return pd.DataFrame()
    people = Roster(analysis.intake, analysis.claims[0]).screened()
    standings = {one.subject: one for one in analysis.intake.record.standings}
    own = [standings.get(name) for name in people.index]
    lost = pairs[pairs["subject"].isin(people.index[people["pairs"] == 0])]
    reasons = lost.groupby("subject")["reason"].agg(lambda texts: "; ".join(dict.fromkeys(texts)))
    why = reasons.reindex(people.index).fillna("No sample").mask(people["pairs"] > 0, "")
    table = pd.DataFrame(
        {
            "subject": people.index,
            "enrolled": [one is None or one.is_enrolled for one in own],
            "analysed": people["pairs"].to_numpy() > 0,
            "pairs": people["pairs"].to_numpy(dtype=int),
            "status": [(one and one.status) or "" for one in own],
            "reason": [(one and one.reason) or text for one, text in zip(own, why, strict=True)],
        }
    )
    for name, values in people.drop(columns="pairs").reset_index(drop=True).items():
        is_number = pd.api.types.is_numeric_dtype(pairs[name])
        table[name] = values.astype(float) if is_number else values.fillna("").astype("str")
    return table


def summaries(folder: Path, analysis: Analysis) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The subjects' means and the devices, from which the tests can be redone without the pairs."""
    stored = json.loads((folder / "summary.json").read_bytes())["comparisons"]
    names = analysis.device_names
    subjects = [
        {"comparison": at, "subject": who, "pairs": count, "mean": mean, "device_name": names[at]}
        for at, one in enumerate(stored)
        for who, count, mean in zip(one["subjects"], one["counts"], one["means"], strict=True)
    ]
    devices = pd.DataFrame(
        {
            "comparison": at,
            "device": one["device"],
            "reference": one["reference"] or "",
            "subjects": len(one["subjects"]),
            "pairs": one["pairs"],
            "sse": one["sse"],
            "synthetic": analysis.reported["synthetic"],
        }
        for at, one in enumerate(stored)
    )
    compared = analysis.reported["comparisons"]
    for column, values in (
        ("condition", list(map(main_condition, compared))),
        ("is_comparator", [one.get("is_comparator") for one in compared]),
    ):
        if any(values):
            devices[column] = values
    return pd.DataFrame(subjects), devices.assign(device_name=names)
