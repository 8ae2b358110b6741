"""The queries of `ramgt check`: each fault is named once, and none depends on the accuracy."""

import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
from typer.testing import CliRunner

import ramgt
from ramgt.cli.app import app
from ramgt.resources import resource
from ramgt.simulation.lifelike import MIXES
from tests.interim.studies import at, clean, with_faults


def asked(found):
    return sorted((one.code, one.subject, one.sample) for one in found.queries)


def test_each_fault_gets_one_query_that_names_its_row():
    table, expected = with_faults()
    found = ramgt.check(table)
    assert asked(found) == sorted(expected)
    for query in found.queries:
        row = table.iloc[query.row - 2]
        assert (row["Subject"], str(row["Sample"])) == (query.subject, query.sample)
        assert query.message.startswith(f"data.csv, row {query.row}")
        assert f"subject '{query.subject}', sample {query.sample}:" in query.message


@pytest.mark.parametrize("shift", [-12, -0.5, 4])
def test_shifting_the_device_changes_nothing(shift):
    table = with_faults()[0]
    shifted = table.assign(SpO2=table["SpO2"] + shift)
    assert ramgt.check(shifted, standard="iso-2026") == ramgt.check(table, standard="iso-2026")


def test_a_device_that_errs_or_copies_the_reference_is_not_queried():
    table = clean(8)
    table.loc[table["Subject"] == "S2", "SpO2"] -= 15
    table.loc[table["Subject"] == "S3", "SpO2"] = table["SaO2"]
    found = ramgt.check(table)
    assert (found.queries, found.notes) == ([], [])
    assert not any(word in found.to_json().casefold() for word in ("arms", "bias"))


@pytest.mark.parametrize("mix", MIXES)
def test_a_clean_study_gets_at_most_two_queries(mix):
    for seed in range(2):
        table = clean(seed=seed, mix=mix, arms=2.5)
        assert len(ramgt.check(table if seed else table[["Subject", "SpO2", "SaO2"]]).queries) <= 2


def test_what_the_protocol_does_is_no_fault():
    one, other = clean(6), clean(6, seed=1)
    room_air = one[one["Sample"] == 24].assign(Sample=25, SpO2=99, SaO2=99.1)
    runs = pd.concat(
        [one, room_air, other[other["Sample"] > 8].assign(Sample=lambda t: t["Sample"] - 8)]
    )
    assert not ramgt.check(runs.drop(columns="Time").sort_values("Subject", kind="stable")).queries
    visits = pd.concat(
        [one.assign(Visit=1), other.assign(Visit=2, Age=one["Age"] + 1, ITA=one["ITA"] + 4)]
    )
    assert not ramgt.check(visits).queries
    assert not ramgt.check(one.sample(frac=1, random_state=0)).queries


def test_one_copied_column_is_found():
    table = clean(8)
    table.loc[24:47, "SaO2"] = table["SaO2"][:24].to_numpy()
    [query] = ramgt.check(table).queries
    assert (query.code, query.subject, query.column) == ("copied", "S2", "SaO2")


def test_rows_that_cannot_be_read_are_listed_and_passed(tmp_path):
    table = clean(4).astype({"SpO2": object})
    table.loc[3, "SpO2"], table.loc[30, "SaO2"], table.loc[60, "SaO2"] = "9o", 932, 38.0
    lines = table.to_csv(index=False).splitlines()
    lines[80] = lines[80].replace(".", ",")
    (tmp_path / "interim.csv").write_text("\n".join(lines))
    found = ramgt.check(tmp_path / "interim.csv").queries
    assert [(one.code, one.row, one.subject) for one in found] == [
        ("unreadable", 5, "S1"),
        ("unreadable", 32, "S2"),
        ("off_plateau", 62, "S3"),
        ("unreadable", 81, "S4"),
    ]
    excluded = ramgt.check(tmp_path / "interim.csv", exclude=[{"row": [5, 62], "reason": "Known"}])
    assert [one.row for one in excluded.queries] == [32, 81]


def test_tables_are_held_against_each_other():
    table = clean(6)
    readings = table[["Subject", "Sample", "SpO2"]].drop(at(table, "S1", 24))
    gases = table[["Subject", "Sample", "SaO2"]].drop(at(table, "S2", 5))
    gases.loc[at(table, "S3", 6), "SaO2"] = 39.0
    people = table.groupby("Subject", as_index=False)[["Sex", "MST"]].first()
    joins = [
        {"data": gases[gases["Subject"] != "S4"], "keys": ["Subject", "Sample"]},
        {"data": people.replace({"S6": "S60"}), "keys": "Subject"},
    ]
    found = ramgt.check(readings, join=joins)
    assert asked(found) == [
        ("blood_without_reading", "S1", "24"),
        ("off_plateau", "S3", "6"),
        ("reading_without_blood", "S2", "5"),
        ("subject_missing", "S4", "1"),
        ("subject_missing", "S6", "1"),
        ("subject_missing", "S60", None),
    ]
    jump = next(one for one in found.queries if one.code == "off_plateau")
    assert (jump.file, jump.row) == ("join.csv", at(table, "S3", 6) + 1)


def test_the_long_layout_names_the_row_of_the_reading():
    table = clean(4)
    table.loc[at(table, "S2", 6), "SaO2"] = 39.0
    long = table.melt(["Subject", "Sample"], ["SpO2", "SaO2"], "Method", "Value").drop(2)
    found = ramgt.check(long, columns={"method": "Method", "value": "Value", "pair": "Sample"})
    assert asked(found) == [("blood_without_reading", "S1", "3"), ("off_plateau", "S2", "6")]
    assert long["Value"].iloc[found.queries[1].row - 2] == 39


def test_logs_are_checked_too():
    found = ramgt.check(resource("config", "examples", "lab-day", "lab-day.yaml"))
    assert {one.code for one in found.queries} == {"blood_without_reading", "runs_disagree"}
    assert {one.device for one in found.enrolment} == {"Finger", "Ring"}


def test_the_first_subject_can_be_checked_and_a_summary_cannot():
    assert not ramgt.check(clean(1), standard="fda-2025-draft").queries
    assert asked(ramgt.check(clean(1).assign(SpO2=np.nan))) == [
        ("blood_without_reading", "S1", "1")
    ]
    with pytest.raises(ramgt.InputError, match="no rows to check"):
        ramgt.check(resource("config", "examples", "bai-2019.yaml"))


def test_the_workbook_keeps_text_as_text_and_never_loses_an_answer(tmp_path):
    table = clean(3).replace({"S1": "=1+1", "S2": "007"})
    table.loc[[2, 30], "SpO2"] = np.nan
    table.to_csv(tmp_path / "a.csv", index=False)
    command = ["check", str(tmp_path / "a.csv"), "--json", "--out", str(tmp_path / "q.xlsx")]
    for _ in range(2):
        printed = json.loads(CliRunner().invoke(app, command).stdout)
    assert [(one["file"], one["row"]) for one in printed["queries"]] == [
        ("a.csv", 4),
        ("a.csv", 32),
    ]
    book = openpyxl.load_workbook(tmp_path / "q.xlsx")
    assert [(c.value, c.data_type) for c in book["Queries"]["F"][1:]] == [
        ("=1+1", "s"),
        ("007", "s"),
    ]
    book["Queries"]["J2"] = "The sensor fell off."
    book.save(tmp_path / "q.xlsx")
    with pytest.raises(ramgt.InputError, match="holds answers"):
        ramgt.check(tmp_path / "a.csv", tmp_path / "q.xlsx")


def test_every_sheet_of_a_synthetic_study_says_so(tmp_path):
    study = resource("config", "examples", "synthetic-pass.yaml")
    for _ in range(2):  # and is no answer, which would keep it from being replaced
        book = openpyxl.load_workbook(ramgt.check(study, tmp_path / "q.xlsx").workbook)
    assert {next(sheet.values)[-1] for sheet in book.worksheets} == {"Synthetic data"}
