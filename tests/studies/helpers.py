from pathlib import Path

import pandas as pd
import pytest

from ramgt.errors import InputError
from tests.helpers import analysed, analysed_file

CASES = Path(__file__).parent / "cases"


def case(name, file="study.yaml"):
    return analysed_file(CASES / name / file)


def table(name, file="data.csv"):
    return pd.read_csv(CASES / name / file)


def numbers_of(comparison):
    return comparison.subjects, comparison.pairs, comparison.bias, comparison.arms


def near(*values):
    return pytest.approx(values if len(values) > 1 else values[0], abs=1e-6)


def concerns(comparison):
    return {concern.code: concern for concern in comparison.outcome.concerns}


def endpoints(comparison):
    return {endpoint.code: endpoint for endpoint in comparison.outcome.endpoints}


def refusal(folder, data, **settings):
    with pytest.raises(InputError) as caught:
        analysed(folder, data, **settings)
    return str(caught.value)
