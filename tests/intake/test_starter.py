"""ramgt init"""

import re
import shutil

import pytest
import yaml

from ramgt.cli.init import init
from ramgt.errors import InputError
from ramgt.intake import read_intake
from ramgt.intake.starter import draft_study
from ramgt.resources import resource
from ramgt.study import load_study
from tests.intake.cures import CASES, USUAL, case, figures
from tests.intake.helpers import PLAIN, PLAIN_PAIRS, included, workbook, write

TWO = [("A", 1), ("B", -2)]
LOG = "Time,SpO2\n" + "".join(f"09:00:{second:02},95\n" for second in range(30))
SAMPLES = "Subject,Time,SaO2\n" + "".join(f"{one},09:00:10,94\n" for one in ("P1", "P2", "P12"))


def drafted(folder, files):
    write(folder, files)
    draft = draft_study([folder], folder, "study")
    loaded = yaml.safe_load(re.sub(r"(?m)^ *window: *#.*", "", draft.text))
    assert {key: value for key, value in loaded.items() if value is not None} == draft.settings
    assert draft.text.count("# TO DO") == len(draft.to_dos)
    return draft


def questions(draft):
    return {to_do.path: to_do for to_do in draft.to_dos}


def settled(folder, draft, *changes):
    """Reads the data once each (old, new) has been edited in the draft's text."""
    text = draft.text
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    write(folder, {"study.yaml": text})
    return read_intake(load_study(folder / "study.yaml"))


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"a.csv": PLAIN}, PLAIN_PAIRS),
        ({"#1: [it's] {x}.csv": PLAIN.replace("SpO2", '"SpO₂: ""a"" #1"')}, PLAIN_PAIRS),
        ({"a.csv": "id,SpO2 L,SpO2 R,SaO2,Sex,L*\nA,97,97,96,F,50\nB,90,90,92,M,40\n"}, TWO * 2),
        ({"a.csv": "id,Difference\nA,1\nB,-2\n"}, TWO),
        ({"a.csv": "id,Method,Value\nA,SpO2,97\nA,SaO2,96\nB,SpO2,90\nB,SaO2,92\n"}, TWO),
        ({"a.csv": "id,SpO2,SaO2\nA,97,96\n", "b.csv": "id,SaO2,SpO2,Note\nB,92,90,\n"}, TWO),
        (
            {
                "gas.csv": "Patient,Sample,SaO2\nB,1,92\nA,1,96\n",
                "ox.csv": "Subject,Sample,SpO2\nA,1,97\nB,1,90\n",
            },
            TWO,
        ),
    ],
    ids=["wide", "odd names", "devices", "differences", "long", "files", "two tables"],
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
        3,
        "Company name",
    )


def test_nothing_is_overwritten(tmp_path):
    write(tmp_path, {"a.csv": PLAIN, "a.yaml": "mine"})
    with pytest.raises(InputError, match="exists, and was left alone"):
        init([tmp_path / "a.csv"])
    assert (tmp_path / "a.yaml").read_text() == "mine"


@pytest.mark.parametrize(
    ("files", "origin"),
    [
        ({"A.csv": "SpO2,SaO2\n97,96\n", "B.csv": "SpO2,SaO2\n90,92\n"}, "filename"),
        (
            {
                "a.xlsx": workbook(
                    {"A": [["SpO2", "SaO2"], [97, 96]], "B": [["SpO2", "SaO2"], [90, 92]]}
                )
            },
            "sheet",
        ),
    ],
    ids=["files", "sheets"],
)
def test_files_and_sheets_are_subjects_only_once_the_user_says_so(tmp_path, files, origin):
    draft = drafted(tmp_path, files)
    assert questions(draft)["subject_from",].guess == origin
    with pytest.raises(InputError, match="subject_from"):
        settled(tmp_path, draft)
    assert included(settled(tmp_path, draft, ("# subject_from", "subject_from"))) == TWO


def test_sheets_of_different_analytes_are_asked_about(tmp_path):
    draft = drafted(tmp_path, case("init-sheets-as-subjects/data.xlsx"))
    assert not {"sheet", "subject_from"} & set(draft.settings)
    assert questions(draft)["sheet",].options == ["Glucose", "Sodium"]
    assert ("quantity",) in questions(draft)


def test_a_method_that_starts_late_is_listed(tmp_path):
    files = case("init-misses-late-method/data.csv")
    methods = {line.split(",")[0] for line in files["data.csv"].decode().splitlines()[1:]}
    assert len(methods) == 3
    assert set(questions(drafted(tmp_path, files))["columns", "device"].options) == methods


@pytest.mark.parametrize("name", ["data.csv", "reversed.csv"])
def test_a_draft_does_not_vouch_for_a_derived_column(tmp_path, name):
    draft = drafted(tmp_path, case(f"error-column-taken/{name}"))
    assert not questions(draft)["columns", "difference"].is_applied
    with pytest.raises(InputError):
        settled(tmp_path, draft)


def test_a_redcap_export(tmp_path):
    draft = drafted(tmp_path, case("redcap-two-forms/data.csv"))
    assert questions(draft)["merge_rows",].is_applied
    assert figures(settled(tmp_path, draft)) == USUAL


def test_a_file_with_no_header(tmp_path):
    draft = drafted(tmp_path, case("no-header/data.csv"))
    letters = {"subject": "A", "device": "B", "reference": "C"}
    changes = [(f"  # {role}:  ", f"  {role}: column {at} ") for role, at in letters.items()]
    assert figures(settled(tmp_path, draft, *changes)) == USUAL


def test_demographics_on_another_sheet_are_joined(tmp_path):
    readings = [["Subject", "SpO2", "SaO2"], ["A", 97, 96], ["B", 90, 92]]
    book = workbook({"People": [["Subject", "Sex"], ["A", "F"], ["B", "M"]], "Raw": readings})
    intake = settled(tmp_path, drafted(tmp_path, {"a.xlsx": book}))
    assert (included(intake), list(intake.pairs.sex)) == (TWO, ["female", "male"])


def test_logs_become_a_stream_whose_window_stops_the_run(tmp_path):
    shutil.copytree(CASES / "pair-by-time", tmp_path, dirs_exist_ok=True)
    draft = drafted(tmp_path, {})
    with pytest.raises(InputError, match="`window` is required"):
        settled(tmp_path, draft)
    intake = settled(tmp_path, draft, ("window:  ", "window: [-10, 10]"))
    assert figures(intake) == pytest.approx((3, 9, -0.344444, 1.288841), abs=1e-6)


@pytest.mark.parametrize(
    "name", ["{device}/{id}.csv", "{device}_{id}_20300114.csv", "{id}/{id} {device}.txt"]
)
def test_logs_with_the_same_headings_are_told_apart_by_their_names(tmp_path, name):
    ids, devices = ("P1", "P2", "P12"), ("ear", "ox2")
    logs = {name.format(device=device, id=one): LOG for device in devices for one in ids}
    draft = drafted(tmp_path, logs | {"gas.csv": SAMPLES})
    intake = settled(tmp_path, draft, ("window:  ", "window: [-5, 5]"))
    assert [one.device for one in intake.record.comparisons] == list(devices)
    assert included(intake) == [(one, 1) for one in ids] * 2


def test_the_draft_of_the_lab_day_gives_the_examples_pairs(tmp_path):
    shutil.copytree(resource("config", "examples", "lab-day"), tmp_path, dirs_exist_ok=True)
    example = load_study(tmp_path / "lab-day.yaml")
    settings = drafted(tmp_path, {}).settings
    settings |= {"repeat_runs": True, "range": list(example.range)}
    settings["columns"]["time"] = "Drawn"
    for stream, meant in zip(settings["streams"], example.settings.streams, strict=True):
        protocol = {"window", "min_readings", "clock_offset"}
        stream |= meant.model_dump(mode="json", include=protocol)
    write(tmp_path, {"study.yaml": yaml.safe_dump(settings)})
    intake = read_intake(load_study(tmp_path / "study.yaml"))
    assert included(intake) == included(read_intake(example))
    assert intake.pairs.mst.notna().any()


def test_what_a_folder_holds_besides_is_named_or_passed_over(tmp_path):
    files = {
        "a.csv": PLAIN,
        "invoice.csv": "Item,Price\nProbe,30\n",
        "broken\n.xlsx": b"PK\x03\x04",
        "results/a/manifest.json": "{}",
        "results/a/inputs/a.csv": PLAIN,
        ".hidden/b.csv": PLAIN,
    }
    draft = drafted(tmp_path, files)
    remarks = [to_do.question for to_do in draft.to_dos if not to_do.path]
    assert [remark.split(" went")[0] for remark in remarks] == ["'invoice.csv'", "'broken .xlsx'"]
    assert included(settled(tmp_path, draft)) == PLAIN_PAIRS


def test_a_folders_study_file_is_written_in_it(tmp_path, capsys):
    write(tmp_path, {"day/gas/a.csv": PLAIN, "empty/notes.pdf": ""})
    init([tmp_path / "day"])
    assert capsys.readouterr().out.strip() == str(tmp_path / "day/day.yaml")
    with pytest.raises(InputError, match="no data file here"):
        init([tmp_path / "empty"])


def test_a_long_table_with_unusual_headings_is_offered_as_one(tmp_path):
    draft = drafted(tmp_path, case("long-unusual-headings/data.csv"))
    names = {"method": "", "value": " Score", "device": " AA", "reference": " BB"}
    changes = {f"  # {role}:": f"  {role}:{name}" for role, name in names.items()}
    assert figures(settled(tmp_path, draft, *changes.items())) == USUAL


def test_no_log_is_left_out_for_being_short_or_lacking_a_heading(tmp_path):
    logs = {"P1.csv": LOG, "P2.csv": LOG, "P12.csv": LOG[:54]}
    settings = drafted(tmp_path / "a", logs | {"gas.txt": SAMPLES}).settings
    assert (settings["data"], settings["streams"][0]["data"]) == ("gas.txt", "*.csv")
    both = LOG.replace("SpO2", "SpO2,SaO2").replace("95", "95,94")
    settings = drafted(tmp_path / "b", {"A.csv": both, "B.csv": both.removeprefix("Time")}).settings
    assert settings["data"] == ["A.csv", "B.csv"]
