from typing import get_args

import pytest

from ramgt.analysis.choices import UNDOINGS
from ramgt.analysis.undone import OTHER_DEVICES
from ramgt.study.base import Settings
from ramgt.study.choices import CHOICES, NO_CHOICES
from ramgt.study.model import StudyFile


def settings_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, Settings):
        yield annotation
    for inner in get_args(annotation):
        yield from settings_in(inner)


def keys_of(model, declared, prefix=""):
    """Down to those that are declared, since a key stands for all below it."""
    for name, field in model.model_fields.items():
        key = prefix + (field.alias or name)
        inner = [] if key in declared else list(settings_in(field.annotation))
        yield from (below for one in inner for below in keys_of(one, declared, f"{key}."))
        yield from [] if inner else [key]


def test_every_key_says_whether_it_is_a_choice():
    declared = CHOICES.keys() | NO_CHOICES.keys()
    assert set(keys_of(StudyFile, declared)) == declared, "List the key in ramgt/study/choices.py"
    assert not CHOICES.keys() & NO_CHOICES.keys()


def test_a_new_key_is_noticed():
    class Later(StudyFile):
        skip_first: int = 0

    assert "skip_first" in keys_of(Later, CHOICES.keys() | NO_CHOICES.keys())


@pytest.mark.parametrize("name", sorted(set(CHOICES.values())))
def test_every_choice_can_be_undone(name):
    assert name in {*UNDOINGS, OTHER_DEVICES}
