"""ramgt init"""

import re

import pytest

from ramgt.cli.init import init
from ramgt.errors import InputError
from ramgt.intake import read_intake
from ramgt.study import load_study
from tests.intake.helpers import PLAIN, PLAIN_PAIRS, included, workbook, write

TWO = [("A", 1), ("B", -2)]


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"a.csv": PLAIN}, PLAIN_PAIRS),
        ({"#1: [it's] {x}.csv": PLAIN.replace("SpO2", '"SpO₂: ""a"" #1"')}, PLAIN_PAIRS),
        ({"a.csv": "id,SpO2 L,SpO2 R,SaO2,Sex,L*\nA,97,97,96,F,50\nB,90,90,92,M,40\n"}, TWO * 2),
        ({"a.csv": "id,Difference\nA,1\nB,-2\n"}, TWO),
        ({"a.csv": "id,Method,Value\nA,SpO2,97\nA,SaO2,96\nB,SpO2,90\nB,SaO2,92\n"}, TWO),
        ({"A.csv": "SpO2,SaO2\n97,96\n", "B.csv": "SpO2,SaO2\n90,92\n"}, TWO),
        (
            {
                "a.xlsx": workbook(
                    {"A": [["SpO2", "SaO2"], [97, 96]], "B": [["SpO2", "SaO2"], [90, 92]]}
                )
            },
            TWO,
        ),
    ],
    ids=["wide", "odd names", "devices", "differences", "long", "files", "sheets"],
)
def test_the_study_file_reads_the_data(tmp_path, capsys, files, expected):
    write(tmp_path, files)
    init([tmp_path / name for name in files])
    printed = capsys.readouterr()
    assert included(read_intake(load_study(printed.out.strip()))) == expected
    assert "can be read" in printed.err


def test_doubts_are_left_to_the_user(tmp_path, capsys):
    write(tmp_path, {"lab/a.csv": PLAIN.replace("SpO2,SaO2", "x,z")})
    init([tmp_path / "lab/a.csv"], tmp_path / "b.yaml")
    text = (tmp_path / "b.yaml").read_text()
    assert re.search(r"# device: +# TO DO: choose from 'x' and 'z'", text)
    assert "Settle this" in capsys.readouterr().err
    settled = text.replace("# device: ", "device: x ", 1).replace("# reference:", "reference: z")
    write(tmp_path, {"b.yaml": settled})
    assert included(read_intake(load_study(tmp_path / "b.yaml"))) == PLAIN_PAIRS


def test_the_commented_settings_are_valid(tmp_path):
    write(tmp_path, {"a.csv": PLAIN})
    init([tmp_path / "a.csv"])
    text = (tmp_path / "a.yaml").read_text()
    write(tmp_path, {"a.yaml": re.sub(r"(?m)^# (?!quantity)(?=\w+:|  )", "", text)})
    settings = load_study(tmp_path / "a.yaml").settings
    assert (settings.standard, len(settings.exclude), settings.report.sponsor) == (
        "fda-2013",
        2,
        "Company name",
    )


def test_nothing_is_overwritten(tmp_path):
    write(tmp_path, {"a.csv": PLAIN, "a.yaml": "mine"})
    with pytest.raises(InputError, match="exists, and was left alone"):
        init([tmp_path / "a.csv"])
    assert (tmp_path / "a.yaml").read_text() == "mine"
