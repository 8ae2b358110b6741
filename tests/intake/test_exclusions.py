import pytest

from tests.intake.helpers import read, refusal

TEXT = (
    "Subject,A,B,SaO2,Motion\n"
    "007,97,96,96,no\n007,90,91,91,yes\n7,95,,95,no\n7,65,66,60,no\n8,88,87,88,no\n9,80,81,80,no\n"
)
SETTINGS = {"columns": {"device": ["A", "B"]}, "range": [70, 100]}
FLAGS = "Subject,SpO2,SaO2,Flag,Why\n1,97,96,no,\n2,90,91,,\n3,80,81,{},{}\n"


def excluded(intake):
    pairs = intake.pairs[intake.pairs.fate == "excluded"]
    return list(zip(pairs.comparison, pairs.row, strict=True))


@pytest.mark.parametrize(
    ("conditions", "expected"),
    [
        ({"subject": "007"}, [(0, 2), (0, 3), (1, 2), (1, 3)]),
        ({"subject": "7"}, [(0, 4)]),  # its other pairs are missing or out of range already
        ({"row": ["2-3", 6], "device": "a"}, [(0, 2), (0, 3), (0, 6)]),
        ({"where": {"Motion": "Yes"}, "subject": "007"}, [(0, 3), (1, 3)]),
    ],
)
def test_the_exclusion_is_the_last_fate_applied(tmp_path, conditions, expected):
    intake = read(tmp_path, TEXT, exclude=[conditions | {"reason": "=Why"}], **SETTINGS)
    assert excluded(intake) == expected
    assert set(intake.pairs.reason[intake.pairs.fate == "excluded"]) == {"=Why"}
    put_back = intake.pairs.fate.replace("excluded", "included")
    assert list(put_back) == list(read(tmp_path, TEXT, **SETTINGS).pairs.fate)


@pytest.mark.parametrize(
    ("conditions", "cause"),
    [
        ({"subject": ["8", "07"]}, "has subject '07'"),
        ({"row": 1}, "has row 1"),
        ({"subject": "8", "row": 2}, "meets the other conditions"),
        ({"subject": "8", "device": "C"}, "no device 'C'"),
        ({"file": "other.csv"}, "has file 'other.csv'"),
        ({"where": {"Motoin": "yes"}}, "Did you mean 'Motion'?"),
        ({"row": "9-3"}, "not a row number"),
        ({"device": "A"}, "say which pairs"),
        ({"row": 2, "reason": " "}, "reason is empty"),
        ({"row": 2, "reason": None}, "reason: this key is required"),
    ],
)
def test_an_exclusion_needs_a_reason_and_a_match(tmp_path, conditions, cause):
    assert cause in refusal(tmp_path, TEXT, exclude=[{"reason": "Why"} | conditions], **SETTINGS)


def test_a_row_in_several_files_needs_its_file(tmp_path):
    files = {"lab/a.csv": TEXT, "lab/b.csv": TEXT}
    settings = SETTINGS | {"data": "lab/*.csv"}
    exclusion = {"row": 2, "reason": "Why"}
    assert "Say which" in refusal(tmp_path, files, exclude=[exclusion], **settings)
    pairs = read(tmp_path, files, exclude=[exclusion | {"file": "b.csv"}], **settings).pairs
    assert list(pairs.file[pairs.fate == "excluded"]) == ["b.csv", "b.csv"]


def test_excluding_an_invalid_reading_cures_it_where_it_is_excluded(tmp_path):
    text = TEXT.replace("8,88,87,88", "8,88,87,127")
    exclusion = {"row": 6, "reason": "Analyser fault"}
    pairs = read(tmp_path, text, exclude=[exclusion], **SETTINGS).pairs.query("row == 6")
    assert set(zip(pairs.fate, pairs.reason, strict=True)) == {
        ("excluded_invalid", "Analyser fault")
    }
    assert pairs.reference.isna().all()
    for_one = [exclusion | {"device": "A"}]
    assert "'127' is impossible" in refusal(tmp_path, text, exclude=for_one, **SETTINGS)


def test_either_row_of_a_long_pair_excludes_it(tmp_path):
    rows = [
        f"{s},{m},90,{'Clot' * ((s, m) == (1, 'SaO2'))}"
        for s in range(1, 5)
        for m in ("SpO2", "SaO2")
    ]
    text = "Subject,Method,Value,Flag\n" + "\n".join(rows)
    intake = read(
        tmp_path, text, columns={"exclude": "Flag"}, exclude=[{"row": 5, "reason": "Air"}]
    )
    assert list(intake.pairs.reason) == ["Clot", "Air", "", ""]


@pytest.mark.parametrize(
    ("flag", "why", "reason_column", "outcome"),
    [
        ("TRUE", "Probe off", "Why", "Probe off"),
        ("Probe off", "", None, "Probe off"),
        ("0", "A remark", "Why", ""),
    ],
)
def test_flag_columns(tmp_path, flag, why, reason_column, outcome):
    columns = {"exclude": "Flag", "exclude_reason": reason_column}
    assert list(read(tmp_path, FLAGS.format(flag, why), columns=columns).pairs.reason) == [
        "",
        "",
        outcome,
    ]


@pytest.mark.parametrize(
    ("flag", "reason_column", "cause"),
    [
        ("1", "Why", "without a reason"),
        ("yes", None, "without a reason"),
        ("2", None, "neither yes nor no"),
        ("maybe", "Why", "neither yes nor no"),
    ],
)
def test_doubtful_flags(tmp_path, flag, reason_column, cause):
    columns = {"exclude": "Flag", "exclude_reason": reason_column}
    message = refusal(tmp_path, FLAGS.format(flag, ""), columns=columns)
    assert message.startswith("data.csv, row 4, column 'Flag'")
    assert cause in message
