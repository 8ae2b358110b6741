import io
from pathlib import Path

import pandas as pd
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from ramgt.intake import read_intake
from ramgt.study import load_study
from ramgt.study.paths import portable_names
from tests.intake.helpers import PLAIN, study_of, write


def test_globs_are_in_natural_order_and_skip_what_is_not_data(tmp_path):
    files = dict.fromkeys(["s10.csv", "s2.csv", "~$s2.csv", ".hidden.csv"], PLAIN)
    assert study_of(tmp_path, files, data="*").files() == ["s2.csv", "s10.csv"]


def test_a_path_written_on_windows(tmp_path):
    assert study_of(tmp_path, {"lab/a.csv": PLAIN}, data="lab\\a.csv").files() == ["lab/a.csv"]


def test_a_relocated_study_reads_the_same_and_relocates_to_itself(tmp_path):
    home = tmp_path / "user"
    write(
        home,
        {
            "raw/site 1/day/x.csv": PLAIN,
            "raw/site 2/day/x.csv": PLAIN.replace("007", "008"),
            "people[1].csv": "Subject,Sex\n007,F\n008,M\nNA,F\n",
            "rules/study.yaml": "{name: own, title: Ours}",
            "looks/sections/a.html": "a",
            "looks/.git/config": "hidden",
        },
    )
    logo = io.BytesIO()
    Image.new("RGB", (1, 1)).save(logo, "PNG")
    study = study_of(
        home / "work",
        {"text/rig.md": "The rig.", "logo.png": logo.getvalue()},
        data="../raw/*/day/x.csv",
        join=[{"data": str(home / "people[1].csv"), "keys": "Subject"}],
        exclude=[{"file": "../raw/site 2/day/x.csv", "row": 2, "reason": "Why"}],
        standard="../rules/study.yaml",
        report={
            "logo": "./logo.png",
            "templates": "../looks",
            "narrative": {"apparatus": "text/rig.md", "outliers": "None."},
        },
    )
    relocated, sources = study.relocated()
    assert list(sources) == [
        "logo.png", "other/study.yaml", "people[1].csv", "rig.md", "site 1/day/x.csv",
        "site 2/day/x.csv", "templates/sections/a.html",
    ]  # fmt: skip
    assert {(study.folder / file).resolve() for file in study.files()} == set(sources.values())

    text = yaml.safe_dump(relocated.model_dump(mode="json", exclude_unset=True))
    copies = {name: path.read_bytes() for name, path in sources.items()}
    write(tmp_path / "inputs", copies | {"study.yaml": text})
    copy = load_study(tmp_path / "inputs/study.yaml")
    assert "user" not in text
    assert copy.relocated()[0] == relocated
    assert sorted(copy.files()) == list(sources)
    before, after = read_intake(study), read_intake(copy)
    assert before.record == after.record
    pd.testing.assert_frame_equal(before.pairs, after.pairs)


folders = st.lists(st.sampled_from(["a", "A", "b", "templates", "other"]), max_size=3)
files = st.sampled_from(["x.csv", "X.csv", "study.yaml"])


@settings(max_examples=300)
@given(
    st.lists(
        st.builds(lambda up, name: Path("/home/me", *up, name), folders, files),
        max_size=6,
        unique=True,
    )
)
def test_portable_names_are_unique_private_and_stable(paths):
    names = portable_names(paths)
    assert len({name.casefold() for name in names.values()}) == len(paths)
    for path, name in names.items():
        assert Path(name).name == path.name
        assert not {"/", "home", "me"} & set(Path(name).parts)
        assert Path(name).parts[0] not in ("study.yaml", "templates")
    copies = {Path("/out/inputs", name): name for name in names.values()}
    assert portable_names(copies) == copies
