"""The problems of joined tables carry their cells, and their cures work."""

from tests.intake.cures import problems
from tests.intake.helpers import included, read

PAIRS = [("A", 1), ("A", -1), ("B", -2)]


def joined(*keys):
    return [{"data": "b.csv", "keys": list(keys)}]


def test_a_further_key_tells_rows_apart(tmp_path):
    readings = "Subject,Sample,SpO2,SaO2\nA,1,97,96\nA,2,90,91\nB,1,80,82\n"
    files = {"a.csv": readings, "b.csv": "Subject,Sample,Arm\nA,1,left\nA,2,right\nB,1,left\n"}
    (problem,) = problems(tmp_path, files, join=joined("Subject"), subgroups="Arm")
    assert (problem.file, problem.row, problem.column, problem.value) == (
        "b.csv",
        3,
        "Arm",
        "right",
    )
    intake = read(tmp_path, files, join=joined("Subject", "Sample"), subgroups="Arm")
    assert list(intake.pairs["group:Arm"]) == ["left", "right", "left"]


def test_naming_a_tables_column_settles_a_disagreement(tmp_path):
    files = {
        "a.csv": "Subject,Sample,SpO2,Sex\nA,1,97,F\nA,2,90,F\nB,1,80,F\n",
        "b.csv": "Subject,Sample,SaO2,Sex\nA,1,96,F\nA,2,91,F\nB,1,82,M\n",
    }
    join = joined("Subject", "Sample")
    (problem,) = problems(tmp_path, files, join=join)
    assert (problem.file, problem.row, "'b.Sex'" in problem.cure) == ("b.csv", 4, True)
    intake = read(tmp_path, files, join=join, columns={"sex": "b.Sex"})
    assert (included(intake), intake.pairs.sex.iloc[-1]) == (PAIRS, "male")
