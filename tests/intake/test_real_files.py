"""Other people's files, as they are. The expected figures were computed independently of ramgt."""

import numpy as np
import pytest

from tests.intake.helpers import LITRES, read, refusal, row_account

LONG = {"subject": "item", "method": "meth", "value": "y", "pair": "repl"}
OX = {"columns": LONG | {"device": "pulse", "reference": "CO"}}
SEALEY = {"columns": {"device": "Pulse oximeter", "reference": "Saturation monitor"}}


def figures(intake, comparison=0):
    pairs = intake.pairs.query(f"fate == 'included' and comparison == {comparison}")
    arms = np.sqrt((pairs.difference**2).mean())
    return pairs.subject.nunique(), len(pairs), pairs.difference.mean(), arms


@pytest.mark.parametrize(
    ("file", "settings", "expected"),
    [
        ("ox.csv", OX, (61, 177, -2.477401, 6.637775)),
        ("ox.csv", OX | {"range": [70, 100]}, (51, 136, -3.639706, 5.652004)),
        (
            "cardiac.csv",
            {"columns": {"device": "RV", "reference": "IC"}} | LITRES,
            (12, 60, 0.6021667),
        ),
        ("reps.csv", {"columns": {"device": "x", "reference": "y"}} | LITRES, (4, 18)),
        ("sealey.csv", SEALEY, (72, 72, -0.4125, 1.271209)),
        ("sealey_example.xlsx", SEALEY, (72, 72, -0.4125, 1.271209)),
    ],
)
def test_published_data(tmp_path, real_data, file, settings, expected):
    intake = read(tmp_path, {}, data=str(real_data / file), **settings)
    assert figures(intake)[: len(expected)] == pytest.approx(expected, abs=1e-6)


def test_a_desaturation_study_with_a_file_for_each_subject(tmp_path, real_data):
    settings = {"data": str(real_data / "uw/*.csv"), "subject_from": "filename"}
    columns = {"device": ["SpO2 1", "SpO2 2", "SpO2 4"], "reference": "SpO2 5"}
    intake = read(tmp_path, {}, columns=columns, **settings)
    expected = [(0.006244, 1.786840), (0.696399, 3.019757), (-0.376941, 1.635520)]
    for comparison, accuracy in enumerate(expected):
        assert figures(intake, comparison) == pytest.approx((6, 6054, *accuracy), abs=1e-6)
    assert row_account(intake) == {"data": 1090, "footer": 1}
    dead = refusal(tmp_path, {}, columns=columns | {"device": "SpO2 3"}, **settings)
    assert "'SpO2 3' has no readings" in dead
