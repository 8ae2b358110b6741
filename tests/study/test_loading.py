import json
import subprocess
import sys

import pytest
import yaml

from ramgt.errors import InputError
from ramgt.study import load_study
from tests.intake.helpers import PLAIN, write

DATA = "data: a.csv\n"
EVERYTHING = """
title: no
data: [a.csv]
sheet: 2026
delimiter: tab
columns: {subject: 007, device: [1.10, "null"], reference: on}
missing: [127, 1e3, N/A]
range: [70, 100]
margin: 1e-3
repeat_runs: yes
unstable_plateaus: {step: 2}
join: [{data: a.csv, keys: {1: 01}}]
exclude: [{subject: 007, row: [3, 5-7], where: {Motion: no}, reason: "😀: #1"}]
report: {revision: 1.10, date: 2026-01-05, protocol: 12:30, document: 0x1F}
"""


def load(folder, text, **overrides):
    write(folder, {"a.csv": PLAIN, "s.yaml": text})
    return load_study(folder / "s.yaml", overrides)


def test_text_stays_as_typed(tmp_path):
    settings = load(tmp_path, EVERYTHING).settings
    assert (settings.title, settings.sheet, settings.margin) == ("no", "2026", 0.001)
    assert settings.columns.model_dump(exclude_unset=True) == {
        "subject": "007", "device": ["1.10", "null"], "reference": "on",
    }  # fmt: skip
    assert list(settings.report.model_dump(exclude_unset=True).values()) == [
        "12:30", "0x1F", "1.10", "2026-01-05",
    ]  # fmt: skip
    assert settings.exclude[0].where == {"Motion": ["no"]}


@pytest.mark.parametrize("dump", [yaml.safe_dump, json.dumps])
@pytest.mark.parametrize("exclude_unset", [True, False])
def test_settings_round_trip(tmp_path, dump, exclude_unset):
    settings = load(tmp_path, EVERYTHING).settings
    again = load(tmp_path, dump(settings.model_dump(mode="json", exclude_unset=exclude_unset)))
    assert again.settings.model_dump() == settings.model_dump()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", (3, 0.05, None)),
        ("standard: fda-2025-draft", (3, 0.025, (70, 100))),
        ("standard: fda-2013\nsensor: reflectance", (3.5, 0.05, (70, 100))),
        ("standard: iso-2017\nmargin: 2\nalpha: .01\nrange: [60, 90]", (2, 0.01, (60, 90))),
        ("standard: own.yaml\nquantity: {name: Pulse, unit: bpm}", (5, 0.05, (30, 240))),
        ("quantity: {name: SpO₂}", (3, 0.05, None)),
    ],
)
def test_margin_alpha_and_range_come_from_file_standard_or_default(tmp_path, text, expected):
    write(tmp_path, {"own.yaml": "{name: own, title: Ours, margin: 5, range: [30, 240]}"})
    study = load(tmp_path, DATA + text)
    assert (study.margin, study.alpha, study.range) == expected


def test_flags_replace_the_file_and_defaults_stay_out_of_the_settings(tmp_path):
    text = DATA + "margin: 2\nstandard: iso-2017\ncolumns: {subject: A, device: B}"
    study = load(tmp_path, text, margin=2.5, device=["C"], reference=None, alpha=None)
    assert (study.margin, study.settings.margin, study.settings.alpha) == (2.5, 2.5, None)
    assert (study.settings.columns.subject, study.settings.columns.device) == ("A", "C")


def test_a_data_file_is_a_study(tmp_path, monkeypatch):
    write(tmp_path, {"lab/run [1].csv": PLAIN, "own.yaml": "{name: own, title: Ours, margin: 5}"})
    monkeypatch.chdir(tmp_path)
    study = load_study("lab/run [1].csv", {"standard": "own.yaml"})
    assert (study.name, study.margin, study.data_files()) == ("run [1]", 5, ["run [1].csv"])


@pytest.mark.parametrize(
    "text",
    [
        (DATA + "margin: 2").encode("utf-16"),
        (DATA + "margin: 2").encode("utf-8-sig"),
        "---\r\ndata: a.csv\r\nmargin:\xa02\r\ncolumns:\r\n\xa0\xa0subject: x\r\n...",
        "<<: {data: a.csv, margin: 1}\nmargin: 2\nreport:\nexclude:",
    ],
    ids=["utf-16", "marked", "pasted", "merged"],
)
def test_ways_of_saving_a_study_file(tmp_path, text):
    assert load(tmp_path, text).margin == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("margn: 3", "line 2, margn: unknown key. Did you mean 'margin'?"),
        ("Margin: 3", "Did you mean 'margin'?"),
        ("report:\n  sponser: x", "line 3, report.sponser: unknown key. Did you mean 'sponsor'?"),
        ("repeat_runs: {maxgap: 1}", "Did you mean 'max_gap'?"),
        ("join: [{data: a.csv, key: x}]", "join[1].key: unknown key. Did you mean 'keys'?"),
        ("reference: SaO2", "It belongs under `columns`"),
        ("columns: {margin: 3}", "It belongs at the top level"),
        ("margin: 3\nmargin: 4", "line 3: 'margin' is already set on line 2"),
        ("margin:", "margin: there is no value"),
        ("margin: 2,5", "found '2,5'. Write a number"),
        ("margin: yes", "Write a number"),
        ("margin: 0", "greater than 0"),
        ("margin: inf", "a finite number"),
        ("alpha: 5", "less than 0.5"),
        ("range: 70-100", "as in [70, 100]"),
        ("range: [100, 70]", "lower end first"),
        ("test: wald", "'wald' is not a choice"),
        ("standard: fda2013", "Did you mean 'fda-2013'?"),
        ("standard: fda-2013\nsensor: toe", "no sensor type 'toe'"),
        ("standard: a.yaml", "no file matches 'a.yaml'"),
        ("quantity: {name: Pulse, unit: bpm}", "only oxygen saturation has a default margin"),
        ("quantity: {name: Pulse}", "give both name and unit"),
        ("quantity: {name: Pulse, unit: bpm}\nstandard: iso-2017", "is for oxygen saturation"),
        ("columns: {device: [a, [b]]}", "columns.device[2]: found ['b']"),
        ("columns: {device: a, difference: d}", "difference stands in place of device"),
        ("encoding: klingon", "not an encoding"),
        ("report: {logo: logo.png}", "no file matches 'logo.png'"),
        ("report: {narrative: {apparatus: text.md}}", "no file matches 'text.md'"),
        ("report: {templates: mine}", "no folder 'mine'"),
        ("summary: {counts: [2, 2], means: [0, 1], sse: 1}", "data: a study given as a summary"),
        ("summary: {counts: [2, 2], means: [0], sse: 1}", "2 counts but 1 means"),
        ("summary: {counts: [2, 2.5], means: [0, 1], sse: 1}", "counts[2]: found '2.5'"),
        ("title: a: b", "line 2: this is not valid YAML"),
        ("title: {{ x }}", "a key must be text"),
        ("columns:\n\tsubject: x", "Use spaces, not tabs"),
        ('title: "C:\\data"', "single quotes"),
        ("---\nmargin: 3", "not one set of keys"),
        ("title: &a [*a]", "expands to more than"),
        ("a: &a x\nb: [" + "*a," * 101 + "]", "more than 100 aliases"),
        ("title: " + "[" * 50 + "]" * 50, "nested more than"),
        ("#" * 1_000_000, "larger than the limit"),
    ],
    ids=lambda text: text[:24],
)
def test_a_fault_is_named_with_its_place_and_cure(tmp_path, text, message):
    with pytest.raises(InputError) as caught:
        load(tmp_path, DATA + text)
    assert message in str(caught.value)
    assert "s.yaml" in str(caught.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("title: x", "there are no data"),
        ("data: b.csv", "Did you mean 'a.csv'?"),
        ("data: .", "is a folder"),
        ("data: [a.csv, '*.csv']", "a.csv is named twice"),
        ("data: a.csv\ntitle: café".encode("cp1252"), "line 2: the text is not UTF-8"),
    ],
)
def test_faults_of_the_whole_file(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, text)


def test_aliases_cannot_expand_without_bound(tmp_path):
    levels = [f"k{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]" for n in range(1, 11)]
    with pytest.raises(InputError, match="expands to more than"):
        load(tmp_path, "\n".join(["k0: &a0 x", *levels]))


def test_all_faults_come_at_once(tmp_path):
    with pytest.raises(InputError) as caught:
        load(tmp_path, DATA + "margn: 3\nalpha: x\ncolumns: {devise: a}")
    assert len(caught.value.problems) == 3


def test_a_study_is_loaded_without_the_heavy_libraries():
    code = "import sys, ramgt.study; sys.exit(bool({'pandas', 'scipy'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
