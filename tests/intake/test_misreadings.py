"""Rounded ids, rows of means, near misses, ids spelled differently, and columns like a site."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ramgt.intake import read_intake
from ramgt.intake.cells.near_misses import nearly_matches
from ramgt.intake.read_once import reading_once
from tests.intake.cures import cured, figures, problems
from tests.intake.helpers import read, refusal, study_of, warnings, workbook

NAMES = ["Ana", "Ben", "Cy", "Dora", "Eli", "Fay"]


def table(ids=("S01", "S02", "S03", "S04", "S05", "S06"), seed=3, each=4):
    random = np.random.RandomState(seed)
    reference = random.uniform(72, 98, len(ids) * each).round(1)
    device = (reference + random.normal(0, 1.5, len(reference))).round().clip(max=100).astype(int)
    return pd.DataFrame({"Subject": np.repeat(ids, each), "SpO2": device, "SaO2": reference})


def text(rows):
    return rows.to_csv(index=False)


PLAIN = table()
ERRORS = PLAIN.SpO2 - PLAIN.SaO2
RIGHT = pytest.approx((6, 24, ERRORS.mean(), np.sqrt((ERRORS**2).mean())))


def summary(label, rows=PLAIN, statistic="mean", places=1):
    values = rows[["SpO2", "SaO2"]].agg(statistic)
    return f"{label},{values.SpO2:.{places}f},{values.SaO2:.{places}f}\n"


@pytest.mark.parametrize(
    "id", ["4.10E+11", "4.10002E+11", "4.1e+11", '"4,1E+11"', "1.23457E+15", "410000000000"]
)
def test_a_rounded_id_stops_the_run(tmp_path, id):
    data = text(PLAIN).replace("S02", id).replace("S03", id)
    assert "row 6, column 'Subject'" in (message := refusal(tmp_path, data))
    assert "has lost digits" in message


def test_ids_beyond_a_spreadsheets_digits(tmp_path):
    rows = table([4_100_001_000_170_000_00 + 1000 * at for at in range(6)])
    book = workbook([list(rows), *rows.astype(object).to_numpy().tolist()])
    assert "has lost digits" in refusal(tmp_path, text(rows))
    assert figures(read(tmp_path, text(rows), similar_ids="different")) == RIGHT
    assert "has lost digits" in refusal(tmp_path, book)


@pytest.mark.parametrize("id", ["410000100017", "4.10000100017E+11", "1e+05", "12E3", "100000"])
def test_a_whole_id_is_read(tmp_path, id):
    assert figures(read(tmp_path, text(PLAIN).replace("S02", id))) == RIGHT


def test_a_rounded_key_stops_the_run(tmp_path):
    files = {"data.csv": text(PLAIN.assign(Stay="4.1E+11")), "stays.csv": "Stay,Ward\n4.1E+11,A\n"}
    assert "has lost digits" in refusal(
        tmp_path, files, join=[{"data": "stays.csv", "keys": "Stay"}]
    )


@pytest.mark.parametrize("places", [0, 1, 3])
@pytest.mark.parametrize("label", ["All subjects", "Summary", "Pooled", "n=12", "Ø", "平均", "1-6"])
def test_a_row_of_means_under_any_label(tmp_path, label, places):
    assert figures(cured(tmp_path, text(PLAIN) + summary(label, places=places))) == RIGHT


def test_a_row_of_means_first_or_like_an_id_or_among_names(tmp_path):
    header, body = text(PLAIN).split("\n", 1)
    for data in (
        f"{header}\n{summary('Group')}{body}",
        text(PLAIN) + summary("S99"),
        text(table(NAMES)) + summary("Everyone"),
        text(PLAIN) + summary("Middle", statistic="median"),
        text(PLAIN) + summary("Most of them", PLAIN[5:], places=2),
    ):
        assert figures(cured(tmp_path, data)) == RIGHT


@pytest.mark.parametrize("ids", [PLAIN.Subject.unique(), NAMES])
def test_means_below_each_subject(tmp_path, ids):
    blocks = [rows for _, rows in table(ids).groupby("Subject")]

    def written(label):
        lines = (
            rows.to_csv(index=False, header=False) + summary(label or rows.Subject.iloc[0], rows)
            for rows in blocks
        )
        return "Subject,SpO2,SaO2\n" + "".join(lines)

    first, *others = problems(tmp_path, written("Schnitt"))
    assert len(others) == 5
    assert figures(read(tmp_path, written("Schnitt"), **first.settings)) == RIGHT
    assert "rows 6, 11, 16" in warnings(read(tmp_path, written(None)))["summary_rows"]


def test_means_in_the_long_layout_and_in_a_file_of_one_subject(tmp_path):
    long = PLAIN.assign(Sample=range(24)).melt(["Subject", "Sample"], var_name="Method")
    data = text(long) + "".join(f"Pooled,,{m},{PLAIN[m].mean():.2f}\n" for m in ("SpO2", "SaO2"))
    assert figures(read(tmp_path, data, **problems(tmp_path, data)[0].settings)) == RIGHT
    files = {
        f"{who}.csv": text(rows.assign(Subject="09:00").rename(columns={"Subject": "Clock"}))
        + summary("Alle", rows)
        for who, rows in PLAIN.groupby("Subject")
    }
    keys = {"data": "S*.csv", "subject_from": "filename"}
    assert (
        figures(read(tmp_path, files, **keys, **problems(tmp_path, files, **keys)[0].settings))
        == RIGHT
    )


@settings(max_examples=40)
@given(seed=st.integers(0, 2**31), each=st.integers(1, 4))
def test_true_subjects_with_odd_ids_are_no_summaries(tmp_path_factory, seed, each):
    rows = table(["S01", "Pilot", "S02", "S03", "S3b", "S04", "S05", "12"], seed, each)
    intake = read(tmp_path_factory.mktemp("odd"), text(rows[: len(rows) - each + 1]))
    assert intake.pairs.subject.nunique() == 8 and "summary_rows" not in warnings(intake)


@pytest.mark.parametrize(
    ("cell", "listed"),
    [
        *((cell, "Arterial") for cell in ("Arterial.", "Arteral", "Artreial", "Art", "Artérial")),
        *((cell, "Arterial") for cell in ("arterial line", "Arterial (A)", "Arteriall", "Art.")),
        ("Arterial", "Arterial blood"), ("Sp02", "SpO2"), ("SpO₂", "SpO2"), ("01", "1"),
        ("Lot_A", "Lot A"), ("yes!", "yes"), ("M.", "M"), ("Site-1", "Site 1"),
    ],
)  # fmt: skip
def test_a_slip_nearly_matches(cell, listed):
    assert nearly_matches(cell, listed)


@pytest.mark.parametrize(
    ("cell", "listed"),
    [
        ("Venous", "Arterial"), ("Non-arterial", "Arterial"), ("SaO2", "SpO2"), ("Female", "Male"),
        ("Site B", "Site A"), ("Lot 12", "Lot 11"), ("1.5", "15"), ("-1", "1"), ("A+", "A-"),
        ("SpO2 alarm", "SpO2"), ("No motion", "Motion"), ("Invalid", "Valid"), ("1-11", "11-1"),
        ("Level III", "Level II"), ("<70", "70"), ("Abnormal", "Normal"), ("GroupA", "GroupB"),
        ("Finger left", "Finger right"), ("P11", "P1"),
    ],
)  # fmt: skip
def test_another_value_does_not(cell, listed):
    assert not nearly_matches(cell, listed)


@pytest.mark.parametrize(
    "keys",
    [
        lambda values: {"only": {"Type": values}},
        lambda values: {"codes": {"Type": dict.fromkeys(values, "A")}},
        lambda values: {"exclude": [{"where": {"Type": values}, "reason": "A reason"}]},
    ],
    ids=["only", "codes", "where"],
)
def test_a_near_miss_is_named_until_it_is_listed(tmp_path, keys):
    data = text(PLAIN.assign(Type=["Motion.", *["Motion", "Still"] * 11, "Motion"]))
    found = warnings(read(tmp_path, data, **keys(["Motion"])))
    assert "'Motion.' is not 'Motion'" in found["value_nearly_matches"]
    assert not warnings(read(tmp_path, data, **keys(["Motion", "Motion."])))


def joined(spell, people=str):
    rows = PLAIN.assign(Sample=range(24))
    gases = rows.assign(Subject=rows.Subject.map(spell)).drop(columns="SpO2")
    enrolled = pd.DataFrame({"Code": [people(f"S0{n}") for n in range(1, 8)], "Age": 30})
    files = {"data.csv": rows.drop(columns="SaO2"), "gases.csv": gases, "people.csv": enrolled}
    join = [
        {"data": "gases.csv", "keys": ["Subject", "Sample"]},
        {"data": "people.csv", "keys": {"Subject": "Code"}},
    ]
    return {name: text(rows) for name, rows in files.items()}, {"join": join}


@pytest.mark.parametrize("spell", ["s{}", "{}", "Subject {:03}", "{}.0", "P-{}"])
def test_ids_are_matched_by_number(tmp_path, spell):
    files, keys = joined(lambda id: spell.format(int(id[1:])), lambda id: id[-1])
    intake = cured(tmp_path, files, **keys)
    assert figures(intake) == RIGHT
    assert (set(intake.pairs.age), len(intake.record.unpaired), intake.pairs.subject[0]) == (
        {30},
        1,
        "S01",
    )
    out = read(
        tmp_path, files, **keys, similar_ids="by_number", exclude=[{"subject": 2, "reason": "Ill"}]
    )
    assert set(out.pairs.subject[out.pairs.fate == "excluded"]) == {"S02"}


def test_some_ids_that_do_not_match_are_named_and_counted_once(tmp_path):
    files, keys = joined(lambda id: id.replace("S02", "2"), lambda id: id.replace("S03", "S3"))
    intake = read(tmp_path, files, **keys)
    said = " ".join(
        one.message for one in intake.record.warnings if one.code == "ids_spelled_differently"
    )
    assert "'2' for 'S02'" in said and "'S3' for 'S03'" in said
    assert [one.subject for one in intake.record.unpaired] == ["S07"]
    assert figures(read(tmp_path, files, **keys, similar_ids="by_number")) == RIGHT
    assert len(read(tmp_path, files, **keys, similar_ids="different").record.unpaired) == 3


def test_two_ids_of_one_table_are_never_merged_by_number(tmp_path):
    files, keys = joined(lambda id: id.replace("S02", "B1"))
    assert "'S01' and 'B1' have the same number" in refusal(
        tmp_path, files, **keys, similar_ids="by_number"
    )
    data = text(PLAIN).replace("S02", "T01")
    assert "have the same number" in refusal(tmp_path, data, similar_ids="by_number")


@pytest.mark.parametrize("heading", ["lab_name", "Trial", "Study", "Location", "Site"])
@pytest.mark.parametrize("values", ["abab", "abbc", "aabb"])
def test_a_column_that_could_be_a_site_needs_evidence(tmp_path, heading, values):
    rows = PLAIN.assign(**{heading: list(values) * 6})
    if heading == "Site":
        rows["Age"] = np.repeat(range(30, 60, 5), 4)
    assert figures(read(tmp_path, text(rows))) == RIGHT
    assert figures(read(tmp_path, text(rows.sort_values(heading)))) == RIGHT


@pytest.mark.parametrize("trait", [{"Age": [30, 40, 50, 31, 62, 50]}, {"Sex": list("FFMFMM")}])
def test_another_trait_is_evidence_of_two_people(tmp_path, trait):
    rows = table(list("123123")).assign(Lab=np.repeat(["A", "B"], 12))
    data = text(rows.assign(**{name: np.repeat(own, 4) for name, own in trait.items()}))
    [problem] = (one for one in problems(tmp_path, data) if one.settings)
    assert figures(read(tmp_path, data, **problem.settings)) == RIGHT


def test_a_transfer_between_hospitals_is_one_person(tmp_path):
    intake = read(tmp_path, text(PLAIN.assign(Hospital=["A"] * 10 + ["B"] * 14)))
    assert figures(intake) == RIGHT
    assert "taken as one person" in intake.record.assumptions[-1].message


@pytest.mark.parametrize(
    "row",
    ["S06,90,91,99,F", "S06,90,91,3,M", "S06,90,5,91,3,4", "Mean,90,91,,", "4.1E+11,90,91,3,F",
     "-,90,91,3,F", "S06,9o,91,3,F", f"{'S' * 300},90,91,3,F"],
)  # fmt: skip
@pytest.mark.parametrize("by_flag", [False, True])
def test_an_exclusion_clears_the_problem_of_its_row_and_of_no_other(tmp_path, row, by_flag):
    rows = PLAIN.assign(MST=3, Sex="F", Out="")
    rows = rows[["Subject", "Out", "SpO2", "SaO2", "MST", "Sex"]]

    def line(flag):
        return row.replace(",", f",{flag},", 1) + "\n"

    keys = (
        {"columns": {"exclude": "Out"}}
        if by_flag
        else {"exclude": [{"row": 26, "reason": "A slip"}]}
    )
    data = text(rows) + line("A slip" if by_flag else "")
    intake = read(tmp_path, data, **keys)
    assert figures(intake) == RIGHT
    assert "90,5" not in row or intake.pairs.fate[24] == "excluded_invalid"
    assert {one.row for one in problems(tmp_path, data + line(""), **keys)} == {27}


@pytest.mark.parametrize("row", ["S06,25,91,99", "S06,25,91,5,3", "S06,25,91,3\nS06,25,91,4"])
def test_an_exclusion_clears_the_problem_of_its_row_in_a_joined_table(tmp_path, row):
    rows = PLAIN.assign(Sample=range(1, 25), MST=3)
    gases = text(rows[["Subject", "Sample", "SaO2", "MST"]]) + f"{row}\n"
    files = {"data.csv": text(rows[["Subject", "Sample", "SpO2"]]) + "S06,25,90\n", "g.csv": gases}
    keys = {
        "join": [{"data": "g.csv", "keys": ["Subject", "Sample"]}],
        "exclude": [{"row": 26, "reason": "A slip"}],
    }
    intake = read(tmp_path, files, **keys)
    assert figures(intake) == RIGHT
    assert intake.pairs.fate[24] == ("excluded_invalid" if "91,5" in row else "excluded")
    # The row is still needed by one that is not excluded.
    files["data.csv"] += "S06,25,89\n"
    assert "g.csv" in {one.file for one in problems(tmp_path, files, **keys)}


def test_a_reading_that_is_remembered_keeps_its_concerns(tmp_path):
    study = study_of(tmp_path, {"a.csv": text(PLAIN), "b.csv": text(PLAIN)}, data="?.csv")
    with reading_once():
        first, again = (warnings(read_intake(study)) for _ in range(2))
    assert "identical_files" in first and again == first


def test_an_exclusion_does_not_clear_a_whole_columns_problem(tmp_path):
    data = text(PLAIN.assign(SaO2=PLAIN.SaO2 / 100))
    assert "look like fractions" in refusal(
        tmp_path, data, exclude=[{"row": 2, "reason": "A slip"}]
    )


def test_an_excluded_slip_in_a_subjects_first_row_reaches_no_other(tmp_path):
    data = text(PLAIN.assign(Sex=["M", "", *"F" * 22], MST=[9, "", *[3] * 22]))
    pairs = read(tmp_path, data, exclude=[{"row": 2, "reason": "Another's sample"}]).pairs
    assert (set(pairs.sex), set(pairs.mst)) == ({"female"}, {3})
