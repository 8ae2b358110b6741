"""Each cure that a problem offers, applied, gives the same four pairs.

The cures for times and for logs with several series are applied in tests/streams.
"""

import math

import pytest

from tests.intake.cures import problems
from tests.intake.helpers import LITRES, read, workbook
from tests.streams.usual import merged

RIGHT = [0.7, -1.1, -0.4, -1.5]
PAIRS = [("A", 97, 96.3), ("A", 88, 89.1), ("B", 95, 95.4), ("B", 71, 72.5)]
RIGHT_RATIOS = pytest.approx([math.log(d / r) for _, d, r in PAIRS])


def rows(header="Subject,SpO2,SaO2", form="{s},{d},{r}", pairs=PAIRS, end=""):
    """s is the subject, d the device, r the reference, n the sample and k its count from 1."""
    lines = (
        form.format(s=s, d=d, r=r, n=k % 2 + 1, k=k + 1, e=round(d - r, 1), f=r / 100)
        for k, (s, d, r) in enumerate(pairs)
    )
    return "\n".join(filter(None, [header, *lines, end])) + "\n"


def columns(**roles):
    return {"columns": roles}


def sheet(pairs=PAIRS):
    return [["Subject", "SpO2", "SaO2"], *pairs]


def out(row):
    return {"exclude": [{"row": row, "reason": "A slip"}]}


def logged(gases=None, log=None, **keys):
    files = {
        "gases.csv": gases or rows("Subject,Time,SaO2", "{s},09:0{k}:10,{r}"),
        "log.csv": log or rows("Subject,Time,SpO2", "{s},09:0{k}:11,{d}"),
    }
    return files, {"streams": [{"data": "log.csv", "window": [-5, 5]} | keys]}


def stream(**keys):
    return {"stream": keys}


LONG = "Subject,Method,Value"
ODD_HEADINGS = rows("Subject,Ring,Gas"), LITRES
BY_FILE = {
    f"{s}.csv": rows("SpO2,SaO2", "{d},{r}", own) for s, own in (("A", PAIRS[:2]), ("B", PAIRS[2:]))
}
SPLIT = {"data.csv": rows("Subject,Sample,SpO2", "{s},{n},{d}")}
GASES = rows("Subject,Sample,SaO2", "{s},{n},{r}")
JOIN = {"join": [{"data": "gases.csv", "keys": ["Subject", "Sample"]}]}
SITES = rows("Site,Subject,SpO2,SaO2", "{s},1,{d},{r}")
BY_SITE = {
    f"site {s}.csv": rows(form="{k},{d},{r}", pairs=own)
    for s, own in (("A", PAIRS[:2]), ("B", PAIRS[2:]))
}
VISITS = rows("Subject,Round,SpO2,SaO2,MST", "{s},{n},{d},{r},{n}")
SKIN = rows("Subject,SpO2,SaO2,MST", "{s},{d},{r},x")
RUNS = rows("Subject,SpO2,SaO2 1,SaO2 2", "{s},{d},{r},{r}")
UNHEADED_RUN = rows("Subject,SpO2,SaO2,", "{s},{d},{r},{r}")
MARKED_LOG = rows("Subject,Time,SpO2,Mark", "{s},09:0{k}:11,{d},{n}")
PULSE = {"pulse_rate": {"columns": {"device": "PR", "reference": "HR"}, "margin": 3}}
TWO_DEVICES = rows("Subject,Ring,Clip,SaO2", "{s},{d},{d},{r}")
BY_DEVICE = rows("Subject,Unit,Step,SpO2,SaO2", "{s},Ring,{n},{d},{r}\n{s},Clip,{n},{d},{r}")
TWO_PULSES = rows("Subject,Ring,Clip,SaO2,Ring PR,Clip PR,HR", "{s},{d},{d},{r},7{k},7{n},70")
ON_LOG_SCALE = {"scale": "log", "margin": 0.1}
TWO_VISITS = {"gases.csv": rows("Subject,Visit,Time,SaO2", "{s},V{k},09:00:10,{r}")} | {
    f"{s} V{k}.csv": f"Time,SpO2\n09:00:09,{d}\n09:00:11,{d}\n"
    for k, (s, d, _) in enumerate(PAIRS, start=1)
}
OF_VISITS = {"data": "? V?.csv", "window": [-5, 5], "subject_from": "filename"}
LETTERS = columns(subject="column A", device="column B", reference="column C")

# The files, their settings, words of the cure, and the settings that follow them.
CURES = [
    (rows("Who,SpO2,SaO2"), {}, "under `columns`", columns(subject="Who")),
    (BY_FILE, {"data": "?.csv"}, "`subject_from` to filename", {"subject_from": "filename"}),
    (rows("SpO2,SaO2", "{d},{r}"), {}, "sheet or row", {"subject_from": "row"}),
    (*ODD_HEADINGS, "under `columns`", columns(device="Ring", reference="Gas")),
    (rows("ID,Who,SpO2,SaO2", "{k},{s},{d},{r}"), {}, "subject's column", columns(subject="Who")),
    (rows("Subject,HR,ECG"), columns(device="HR", reference="ECG"), "`quantity", LITRES),
    (
        rows("Subject,X,Y,Error", "{s},{d},{r},{e}"),
        {},
        "Name the device",
        columns(device="X", reference="Y"),
    ),
    (
        rows("Subject,SpO2,SaO2,SaO2", "{s},{d},{r},"),
        {},
        "'column C'",
        columns(reference="column C"),
    ),
    (
        rows("Subject,Sample,Kind,Score", "{s},{n},X,{d}\n{s},{n},Y,{r}"),
        columns(device="X", reference="Y"),
        "`value: Score`",
        columns(method="Kind", value="Score"),
    ),
    (RUNS, {}, "`side_by_side: runs`", {"side_by_side": "runs"}),
    (
        RUNS,
        {"side_by_side": "runs"} | columns(reference="SaO2 1"),
        "List them",
        columns(reference=["SaO2 1", "SaO2 2"]),
    ),
    (
        "Subject,SpO2 1,SpO2 2,SaO2 1,SaO2 2\nA,97,88,96.3,89.1\nB,95,71,95.4,72.5\n",
        {},
        "`side_by_side: replicates`",
        {"side_by_side": "replicates"},
    ),
    (UNHEADED_RUN, {}, "`ignore_columns`", {"ignore_columns": "column D"}),
    (rows(), {"repeat_runs": True}, "remove `repeat_runs`", {"repeat_runs": False}),
    (rows("Subject,Difference", "{s},{e}"), {"range": [70, 100]}, "Remove it", {"range": None}),
    (rows(""), LETTERS, "`header_row: none`", {"header_row": "none"}),
    (rows("Subject,2,3"), LETTERS | LITRES, "`header_row: 1`", {"header_row": 1}),
    ("Limits,85,100\n" + rows(), {}, "`header_row: 2`", {"header_row": 2}),
    (rows(), {"header_row": [1, 2]} | LETTERS, "`header_row: 1`", {"header_row": 1}),
    (rows("Subject,SpO2,SaO2\n,finger,blood"), {}, "`header_row: [1, 2]`", {"header_row": [1, 2]}),
    (
        rows("Subject,Sat,Sat\n,SpO2,SaO2"),
        {"header_row": 1} | columns(device="Sat", reference="column C"),
        "`header_row: [1, 2]`",
        {"header_row": [1, 2]} | columns(device="Sat SpO2"),
    ),
    (
        rows("", "{e}").replace(".", ","),
        {"header_row": "none", "subject_from": "row"} | columns(difference="column A"),
        "else to space",
        {"delimiter": "space"},
    ),
    (rows(form="{k},{s},{d},{r}"), {}, "`extra_cells: row_names`", {"extra_cells": "row_names"}),
    (rows(form="{s},{d},{r},{k}"), {}, "`extra_cells: ignore`", {"extra_cells": "ignore"}),
    (
        {"data.xlsx": workbook({"Old": sheet(PAIRS[:3]), "New": sheet()})},
        {},
        "under `sheet`",
        {"sheet": "New"},
    ),
    (
        {"data.xlsx": workbook({"A": sheet(PAIRS[:2]), "B": sheet(PAIRS[2:])})},
        {},
        "`subject_from: sheet`",
        {"subject_from": "sheet"},
    ),
    (
        rows(end="José,,").encode("cp1252"),
        {"encoding": "utf-8"},
        "`encoding`",
        {"encoding": "cp1252"},
    ),
    (
        rows("Subject,Age,SpO2,SaO2", "{s}1,30,{d},{r}", end="Subject,SpO2\nC1,9,90,91"),
        {},
        "`last_row: 5`",
        {"last_row": 5},
    ),
    (rows(end="Mean,87.8,88.3"), {}, "`not_data`", {"not_data": "Mean"}),
    (rows(end=",80,81"), {}, "exclude the row", out(6)),
    (rows(end=",80,81"), {}, "`last_row`", {"last_row": 5}),
    (
        rows().replace("\nA,88", '\n"""",88').replace("\nB,71", '\n"""",71'),
        {},
        "`fill_down: true`",
        {"fill_down": True},
    ),
    (rows().replace("A,88", "a,88"), {}, "`same`", {"similar_ids": "same"}),
    (rows().replace("B,", "a,"), {}, "`different`", {"similar_ids": "different"}),
    (
        rows().replace("A,", "José,").replace("B,", "Jos?,"),
        {},
        "`similar_ids: different`",
        {"similar_ids": "different"},
    ),
    (SITES, {}, "subject: [Site, Subject]", columns(subject=["Site", "Subject"])),
    (
        rows("Site,Subject,SpO2,SaO2", "W{n},{s},{d},{r}"),
        {},
        "`ignore_columns`",
        {"ignore_columns": "Site"},
    ),
    (BY_SITE, {"data": "site*"}, "subject: [file, Subject]", columns(subject=["file", "Subject"])),
    (BY_SITE, {"data": "site*"}, "visit: file", columns(visit="file")),
    (rows(end="B,Off,80"), {}, "under `missing`", {"missing": "Off"}),
    (rows(end="B,127,80"), {}, "under `missing`", {"missing": 127}),
    (rows(end="B,9o,80"), {}, "exclude the row", out(6)),
    (rows(form="{s},{d}?,{r}"), {}, '`marks: ["?"]`', {"marks": "?"}),
    (rows(form="{s},{d},{f:.3f}"), {}, "`fractions: true`", {"fractions": True}),
    (
        rows("Subject;SpO2;SaO2", "{s};{d};{r}00").replace(".", ","),
        LITRES,
        "`decimal`",
        {"decimal": ","},
    ),
    (SKIN, {}, "`codes`", {"codes": {"mst": {"x": 10}}}),
    (SKIN, {}, "`missing`", {"missing": "x"}),
    (SKIN, {}, "`ignore_columns`", {"ignore_columns": "MST"}),
    (VISITS, {}, "`visit`", columns(visit="Round")),
    (
        rows("Subject,SpO2,SaO2,Out,Why", "{s},{d},{r},,", end="B,80,90,yes,Cold"),
        columns(exclude="Out"),
        "`exclude_reason`",
        columns(exclude_reason="Why"),
    ),
    (
        rows("Subject,SpO2,SaO2,PR,HR", "{s},{d},{r},7{k},70", end="B,,,511,70"),
        PULSE,
        "`missing` under `pulse_rate`",
        {"pulse_rate": {"missing": 511}},
    ),
    (
        rows("Subject,SpO2,SaO2,Motion", "{s},{d},{r},", end="A,,,yes"),
        {"conditions": {"column": "Motion"}},
        "`blank`",
        {"conditions": {"blank": "still"}},
    ),
    (
        rows("Subject,Form,SpO2,SaO2", "{s},{n},{d},\n{s},{n},,{r}"),
        {},
        "`merge_rows: true`",
        {"merge_rows": True} | columns(pair="Form"),
    ),
    (
        rows("Subject,Day,Form,SpO2,SaO2", "{s},{n},1,{d},\n{s},{n},1,,{r}"),
        {"merge_rows": True} | columns(pair="Form"),
        "as `pair`",
        columns(pair=["Day", "Form"]),
    ),
    (
        rows("Subject,Step,Method,Value", "{s},{n},SpO2,{d}\n{s},{n},SaO2,{r}"),
        {},
        "name as `pair`",
        columns(pair="Step"),
    ),
    (
        rows(
            "Subject,Sample,Method,Value",
            "{s},{n},SpO2,{d}\n{s},{n},SaO2,{r}",
            end="B,2,SaO2,72.4\nB,2,SaO2,72.6",
        ),
        {},
        "`repeat_runs: true`",
        {"repeat_runs": True},
    ),
    (
        rows(LONG, "{k},X,{d}\n{k},Y,{r}"),
        LITRES,
        "under `columns`",
        columns(device="X", reference="Y"),
    ),
    (
        SPLIT | {"gases.csv": GASES},
        {"join": [{"data": "gases.csv", "keys": "Subject"}]},
        "Add the key",
        JOIN,
    ),
    (
        SPLIT | {"gases.csv": GASES + "B,2,72.4\nB,2,72.6\n"},
        JOIN,
        "`repeat_runs: true`",
        {"repeat_runs": True},
    ),
    (
        SPLIT | {"gases.csv": rows("Subject,Sample,SaO2,SpO2", "{s},{n},{r},90")},
        JOIN,
        "'data.SpO2'",
        columns(device="data.SpO2"),
    ),
    (
        *logged(rows("Subject,Drawn,Run,SaO2", "{s},09:0{k}:10,09:30:0{k},{r}")),
        "name as `time`",
        columns(time="Drawn"),
    ),
    (
        *logged(rows("Subject,Sample,SaO2", "{s},{n},{r}"), MARKED_LOG),
        "`marker`",
        stream(columns={"marker": "Mark"}),
    ),
    (
        *logged(
            rows("Subject,Sample,SaO2", "{s},{n},{r}\n{s},{n},{r}"),
            MARKED_LOG,
            columns={"marker": "Mark"},
        ),
        "`repeat_runs: true`",
        {"repeat_runs": True},
    ),
    (
        *logged(rows("Subject,Time,Gas", "{s},09:0{k}:10,{r}")),
        "Name it as `reference`",
        columns(reference="Gas"),
    ),
    (
        *logged(log=rows("Subject,Time,Ring", "{s},09:0{k}:11,{d}")),
        "Name it as `device`",
        stream(columns={"device": "Ring"}),
    ),
    (
        *logged(log=rows("Subject,Time,SpO2", "{s},09:3{k}:11,{d}")),
        "`clock_offset`",
        stream(clock_offset=-1800),
    ),
    (
        *logged(
            log=rows("Subject,Time,SpO2", "{s},09:0{k}:11,{d}\n{s},09:0{k}:41,90"), window=[2, 3]
        ),
        "`window`",
        stream(window=[-5, 5]),
    ),
    (
        *logged(log=rows("Subject,Time,SpO2", "{s},09:0{k}:11,{d}", end=",09:05:00,90")),
        "`fill_down: true`",
        stream(fill_down=True),
    ),
    (
        *logged(
            log=rows("Subject,Time,SpO2", "{s},{k}70,{d}")
            .replace("270", "230")
            .replace("370", "290")
            .replace("470", "350")
        ),
        "`start`",
        stream(start="08:58:21"),
    ),
    (
        *logged(rows("Subject,Time,SaO2", "{s},10:0{k}:10+01:00,{r}")),
        "`utc_offset`",
        stream(utc_offset="+00:00"),
    ),
    (
        *logged(rows("Subject,Time,Hour,SaO2", "{s},2030-01-14,09:0{k}:10,{r}"))[:1],
        logged()[1] | columns(time="Time"),
        "`time: [DATE, TIME]`",
        columns(time=["Time", "Hour"]),
    ),
    (
        TWO_VISITS,
        {"streams": [OF_VISITS | {"subject_pattern": "^[AB]"}]},
        "visit's column as `match`",
        stream(match="Visit", subject_pattern="V[0-9]"),
    ),
    (
        {name.replace("V3", "V1").replace("V4", "V2"): own for name, own in TWO_VISITS.items()}
        | {"gases.csv": rows("Subject,Visit,Time,SaO2", "{s},V{n},09:00:10,{r}")},
        {"streams": [OF_VISITS | {"match": "Visit", "subject_pattern": "V[0-9]"}]},
        "subject's column to `match`",
        stream(match=["Subject", "Visit"], subject_pattern="([AB]) (V[0-9])"),
    ),
    (
        TWO_DEVICES,
        {"comparator": "Clip"} | columns(device="Ring"),
        "List them all as `device`",
        columns(device=["Ring", "Clip"]),
    ),
    (
        TWO_DEVICES,
        {"comparator": "Clasp"} | columns(device=["Ring", "Clip"]),
        "Name one of them",
        {"comparator": "Clip"},
    ),
    (
        BY_DEVICE,
        {"comparator": "Clip"} | columns(device_id="Unit"),
        "tell samples apart",
        columns(pair="Step"),
    ),
    (rows(end="B,0,80"), LITRES | ON_LOG_SCALE, "exclude the row with its reason", out(6)),
    (
        rows("Subject,Error,X,Y", "{s},{e},{d},{r}"),
        LITRES | ON_LOG_SCALE | columns(difference="Error"),
        "Name the `device` and the `reference`",
        columns(difference=None, device="X", reference="Y"),
    ),
    (
        TWO_PULSES,
        columns(device=["Ring", "Clip"])
        | merged(PULSE, {"pulse_rate": columns(device=["Clip PR", "Ring PR"])}),
        "in the order of the devices",
        {"pulse_rate": columns(device=["Ring PR", "Clip PR"])},
    ),
]


@pytest.mark.parametrize(("files", "settings", "words", "cure"), CURES, ids=[c[2] for c in CURES])
def test_a_cure_leads_to_the_right_pairs(tmp_path, files, settings, words, cure):
    found = problems(tmp_path, files, **settings)
    assert any(words in (one.cure or one) for one in found), found
    cured = merged(settings, cure)
    if keys := cured.pop("stream", None):
        cured["streams"] = [merged(settings["streams"][0], keys)]
    pairs = read(tmp_path, files, **cured).pairs
    for _, own in pairs.groupby("comparison"):
        differences = own.difference[own.fate == "included"].tolist()
        assert differences == (RIGHT_RATIOS if cured.get("scale") == "log" else RIGHT)
