"""Follows the cure that a problem carries, and reads the shared cases."""

from pathlib import Path

import numpy as np
import pytest

from ramgt.errors import InputError
from ramgt.intake import read_intake
from tests.intake.helpers import read, study_of

CASES = Path(__file__).parents[1] / "cases" / "files"
USUAL = pytest.approx((6, 18, -0.216667, 1.015710), abs=1e-6)


def case(name):
    return {Path(name).name: (CASES / name).read_bytes()}


def figures(intake):
    """Subjects, pairs, bias and Arms."""
    pairs = intake.pairs[intake.pairs.fate == "included"]
    arms = np.sqrt((pairs.difference**2).mean())
    return pairs.subject.nunique(), len(pairs), pairs.difference.mean(), arms


def problems(folder, files, **settings):
    with pytest.raises(InputError) as caught:
        read_intake(study_of(folder, files, **settings))
    return caught.value.problems


def cured(folder, files, **settings):
    """The intake once the settings of the only problem are applied."""
    (problem,) = problems(folder, files, **settings)
    assert all(f"`{key}" in problem.cure for key in problem.settings)
    return read(folder, files, **settings | problem.settings)
