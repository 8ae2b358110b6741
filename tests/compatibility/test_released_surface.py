"""Every module, function, class and parameter of a release works in the later ones."""

import enum
import functools
import importlib
import json
from pathlib import Path

import pytest

from tests.compatibility.surface import parameters

RELEASED = json.loads(Path(__file__).with_name("surface-0.1.0.json").read_bytes())


def breaks(old, new):
    """Why a call written for the old parameters could fail with the new ones."""

    def named(listed):
        return {p.strip("*=."): p for p in listed}

    def positional(listed):
        return [p.strip("=") for p in listed if not p.startswith("*")]

    if positional(new)[: len(positional(old))] != positional(old):
        yield "the positions changed"
    for name, now in named(new).items():
        was_needed = name in named(old) and not named(old)[name].endswith("=")
        if not (was_needed or now.endswith("=") or now.startswith(("**", "..."))):
            yield f"{name} is now required"
    yield from (f"{name} is gone" for name in named(old) if name not in named(new))


@pytest.mark.parametrize(
    ("old", "new", "count"),
    [
        (["a", "b="], ["a", "b=", "c=", "*d="], 0),
        (["a", "b"], ["b", "a"], 1),
        (["a="], ["a"], 1),
        (["a"], ["a", "*b"], 1),
        (["*a="], [], 1),
    ],
)
def test_a_break_is_noticed(old, new, count):
    assert len(list(breaks(old, new))) == count


@pytest.mark.parametrize("path", RELEASED)
def test_the_released_names_still_work(path):
    module = importlib.import_module(path)
    problems = []
    for name, old in RELEASED[path].items():
        try:
            target = functools.reduce(getattr, name.split("."), module)
        except AttributeError:
            problems.append(f"{name} is gone: list its new place in ramgt/_moved.py")
        else:
            if isinstance(target, enum.EnumType):
                continue  # its signature is Python's, and changes from one version to the next
            new = None if old is None else parameters(target)
            problems += [f"{name}: {why}" for why in breaks(old or [], new or [])]
    assert not problems


def test_an_old_path_gives_the_very_same_module():
    import ramgt.audit.manifest

    import ramgt.archive.manifest
    from ramgt.audit import manifest

    assert ramgt.audit.manifest is manifest is ramgt.archive.manifest
    assert manifest.__name__ == "ramgt.archive.manifest"


def test_a_name_that_never_existed_is_an_error():
    with pytest.raises(ImportError):
        from ramgt.simulation.results import nothing  # noqa: F401
