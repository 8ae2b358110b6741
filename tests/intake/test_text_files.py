"""Delimited text as people and programs save it."""

import codecs

import pytest

from ramgt.intake import limits
from tests.intake.helpers import (
    PLAIN,
    PLAIN_PAIRS,
    included,
    read,
    refusal,
    row_account,
    warnings,
)

HEADER, *ROWS = PLAIN.splitlines()
BODY = "\n".join(ROWS) + "\n"
EUROPEAN = PLAIN.replace(",", ";").replace(".", ",")

SAME_DATA = {
    "utf-8 mark": codecs.BOM_UTF8 + PLAIN.encode(),
    "utf-16": PLAIN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": PLAIN.encode("utf-16-le"),
    "utf-16 big-endian": PLAIN.encode("utf-16-be"),
    "utf-32": PLAIN.encode("utf-32"),
    "crlf": PLAIN.replace("\n", "\r\n"),
    "cr": PLAIN.replace("\n", "\r"),
    "doubled cr": PLAIN.replace("\n", "\r\r\n"),
    "ctrl-z": PLAIN + "\x1a",
    "no last line end": PLAIN.rstrip(),
    "decimal commas": EUROPEAN,
    "quoted decimal commas": '"'
    + EUROPEAN.rstrip().replace(";", '","').replace("\n", '"\n"')
    + '"',
    "sep line": "sep=:\n" + PLAIN.replace(",", ":"),
    "bars": PLAIN.replace(",", "|"),
    "aligned with spaces": " " + PLAIN.replace(",", "    ").replace("\n", " \n "),
    "stray spaces": PLAIN.replace(",", " ,\xa0"),
    "per cent signs": HEADER + "\n" + BODY.replace("\n", " %\n"),
    "text formula": PLAIN.replace("007", '="007"'),
    "trailing delimiters": HEADER + "\n" + BODY.replace("\n", ",\n"),
    "empty first column": "".join(f",{line}\n" for line in PLAIN.splitlines()),
    "titles": "Study 12, site 3; draft\nDevice:,X200,Reference:,ABL90\nVersion,2\n\n" + PLAIN,
    "titles with usual names": "Device,X200,Reference,ABL,Subject,all\n" + PLAIN,
    "units": f"{HEADER}\nid,%SpO2,(%)\n{BODY}",
    "a remark beyond the header": PLAIN.replace("89.1", "89.1,cold hands"),
    "a remark of two lines": PLAIN.replace("SaO2", "SaO2,Note").replace("89.1", '89.1,"a, b\nc"'),
    "a ruled line": f"{HEADER}\n-------,----,----\n{BODY}",
    "a dated footer": PLAIN + "Exported,2026-01-05\n",
    "other headings": "participant,SpO₂ (%),sao2\n" + BODY,
}


@pytest.mark.parametrize("form", SAME_DATA)
def test_the_form_of_a_file_changes_no_pair(tmp_path, form):
    assert included(read(tmp_path, SAME_DATA[form])) == PLAIN_PAIRS


def test_every_row_below_the_header_is_accounted_for(tmp_path):
    lines = [
        "Title", HEADER, ",%,%", *ROWS[:2], "", " , ,", "Second session", "\ufeffsubject,spo2,sao2",
        ",%,%", *ROWS[2:], "008,,", "End of export", "Printed by,the laboratory",
    ]  # fmt: skip
    intake = read(tmp_path, "\n".join(lines))
    assert included(intake) == PLAIN_PAIRS
    assert list(intake.pairs.row) == [4, 5, 11, 12, 13]
    assert intake.pairs.fate.iloc[-1] == "missing_both"
    assert intake.record.files[0].rows_read == len(lines) - 2
    assert row_account(intake) == {
        "data": 5, "empty": 2, "units": 2, "repeated_header": 1, "note": 1, "footer": 2,
    }  # fmt: skip


def test_a_short_row_has_missing_readings(tmp_path):
    intake = read(tmp_path, PLAIN + "NA,90\n")
    assert intake.pairs.fate.iloc[-1] == "missing_reference"
    assert "ended before the last column (row 6)" in " ".join(intake.record.files[0].notes)


def test_a_last_row_with_a_reading_is_never_a_footer(tmp_path):
    assert included(read(tmp_path, PLAIN + "\nlate entry,90,91\n"))[-1] == ("late entry", -1)
    assert "row 6, column 'SpO2': '9o'" in refusal(tmp_path, PLAIN + "late entry,9o,\n")
    assert "row 6, column 'SpO2': 'LOW'" in refusal(tmp_path, PLAIN + "late entry,LOW,\n")
    assert "row 6, column 'SpO2': 'probe off'" in refusal(tmp_path, PLAIN + "007,probe off,\n")


def test_a_second_table_is_not_read_under_the_first_header(tmp_path):
    assert "row 6, column 'SpO2'" in refusal(tmp_path, PLAIN + "Subject,SaO2,SpO2\n9,90,91\n")
    text = "Subject,Age,SpO2,SaO2\n1,30,97,96\n2,30,97,95\nSubject,SpO2\n9,90,91,92\n"
    assert "row 4: this looks like the header of another table" in refusal(tmp_path, text)


def test_unlabelled_means_below_a_block_are_a_warning(tmp_path):
    text = f"{HEADER}\nA,97,96\n,91,90\nB,95,96\n,80,82\n"
    assert warnings(read(tmp_path, text)) == {}
    assert "row 6 holds the means" in warnings(read(tmp_path, text + ",90.75,91"))["summary_rows"]


def test_an_empty_file_among_several_is_a_warning(tmp_path):
    intake = read(tmp_path, {"a.csv": PLAIN, "b.csv": HEADER}, data="*.csv")
    assert warnings(intake) == {"empty_file": "b.csv has no rows of data."}


def test_dashes_in_place_of_units_are_no_sample(tmp_path):
    assert row_account(read(tmp_path, f"{HEADER}\n,-,-\n{BODY}")) == {"data": 4, "units": 1}
    assert row_account(read(tmp_path, f"{HEADER}\n007,-,-\n{BODY}")) == {"data": 5}


def test_words_in_the_first_row_are_not_units(tmp_path):
    assert "row 2, column 'SpO2': 'LOW'" in refusal(tmp_path, f"{HEADER}\n007,LOW,ERR\n{BODY}")


@pytest.mark.parametrize("label", ["Mean", "TOTAL:", "007 average", "SD", "#007"])
def test_a_summary_row_is_not_a_subject(tmp_path, label):
    text = PLAIN.replace("NA", "008") + f"{label},87.75,88.3\n"
    assert f"row 6: '{label}' looks like the label of a summary" in refusal(tmp_path, text)
    assert row_account(read(tmp_path, text, not_data=[label])) == {"data": 4, "not_data": 1}
    assert row_account(read(tmp_path, text, last_row=5)) == {"data": 4, "after_last_row": 1}


def test_a_summary_label_in_another_column_is_a_warning(tmp_path):
    text = "Subject,Sample,SpO2,SaO2\nA,1,97,96\nA,2,91,90\nA,Mean,94,93\nB,1,90,92\n"
    assert "'Mean' or the like in row 4" in warnings(read(tmp_path, text))["summary_rows"]
    assert list(read(tmp_path, text, not_data="mean").pairs.row) == [2, 3, 5]
    assert "no row is labelled 'Maen'" in refusal(tmp_path, text, not_data="Maen")


def test_initials_are_not_summary_labels(tmp_path):
    assert included(read(tmp_path, f"{HEADER}\nSD,97,96\nJB,90,92\n")) == [("SD", 1), ("JB", -2)]
    assert len(included(read(tmp_path, f"{HEADER}\n1,97,96\n2,90,92\nMax,90,91\nMax,80,81\n"))) == 4


@pytest.mark.parametrize(
    "text",
    [PLAIN + "NA,90,5,91\n", PLAIN.replace("SaO2", "SaO2,Note") + "NA,90,91,5,\n"],
    ids=["into no column", "into an empty column"],
)
def test_an_unquoted_decimal_comma_stops_the_run(tmp_path, text):
    assert "row 6" in (message := refusal(tmp_path, text))
    assert "slipped a column" in message


def test_numbers_beyond_the_header_can_be_ignored(tmp_path):
    text = PLAIN.replace("89.1", "89.1,37.2")
    assert included(read(tmp_path, text, extra_cells="ignore")) == PLAIN_PAIRS


def test_a_stray_quotation_mark_does_not_swallow_rows(tmp_path):
    text = f'{HEADER},Note\n1,97,96,"left\n1,90,91,\n2,88,87,5"\n2,80,81,\n'
    assert "row 2: a quotation mark" in refusal(tmp_path, text)


def test_a_gap_in_space_aligned_text_stops_the_run(tmp_path):
    text = "Subject SpO2 SaO2 Pulse\n1 97 96 70\n1 95 94 71\n2    91 72\n2 90 91 75\n"
    assert "row 4" in refusal(tmp_path, text)


def test_readings_above_the_header_are_not_lost(tmp_path):
    text = "009,90,91\n" + PLAIN
    assert "row 1: this looks like readings" in refusal(tmp_path, text)
    assert included(read(tmp_path, text, header_row=2)) == PLAIN_PAIRS


def test_blank_and_doubled_headings_are_named_by_letter(tmp_path):
    text = ",SpO2,SpO2\n" + BODY
    columns = {"subject": "column A", "device": "SpO2", "reference": "column C"}
    assert "'column B' or 'column C'" in refusal(tmp_path, text, columns=columns)
    assert included(read(tmp_path, text, columns=columns | {"device": "column B"})) == PLAIN_PAIRS


@pytest.mark.parametrize(("encoding", "name"), [("cp1252", "José"), ("cp1251", "Пациент Иванов")])
def test_a_legacy_code_page_is_inferred_with_a_warning(tmp_path, encoding, name):
    intake = read(tmp_path, PLAIN.replace("NA", name).encode(encoding))
    assert included(intake)[-1] == (name, -1.5)
    assert "encoding_inferred" in warnings(intake)


def test_a_named_encoding_is_used_or_refused(tmp_path):
    data = PLAIN.replace("NA", "Łoś").encode("cp1250")
    intake = read(tmp_path, data, encoding="cp1250")
    assert (included(intake)[-1][0], warnings(intake)) == ("Łoś", {})
    assert "row 4: the text is not valid utf-8" in refusal(tmp_path, data, encoding="utf-8")


def test_one_id_in_two_encodings_is_one_subject(tmp_path):
    data = PLAIN.encode() + "José,90,91\n".encode() + "José,80,81\n".encode("cp1252")
    assert included(read(tmp_path, data))[-2:] == [("José", -1), ("José", -1)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        (HEADER, "no rows of data"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "zero byte"),
        (b"\x1f\x8b\x08abc", "cannot be unpacked"),
        (b"PK\x03\x04 cut short", "cannot be read as a workbook"),
        (b"\xd0\xcf\x11\xe0 cut short", "cannot be read as a workbook"),
        (b"HEADER RECORD*******LIBRARY".ljust(160), "cannot be read as SAS data"),
        ("<html><table>", "web page"),
        (PLAIN + '"' + "x" * 200_000, "never closed"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_not_a_table_is_refused(tmp_path, content, cause):
    assert cause in refusal(tmp_path, content)


@pytest.mark.parametrize(
    ("limit", "value"),
    [("MAX_FILE_BYTES", 20), ("MAX_ROWS", 3), ("MAX_COLUMNS", 2), ("MAX_PAIRS", 3)],
)
def test_limits(tmp_path, monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    assert f"beyond the limit of {value}." in refusal(tmp_path, PLAIN)


@pytest.mark.parametrize(
    ("text", "cure", "correction"),
    [
        (PLAIN.replace("96.3", "96,3"), "Put quotes round", ("96,3", '"96,3"')),
        (PLAIN.replace("007,97", '"007,97'), "Remove the mark", ('"', "")),
        (
            f"Pulse {HEADER}\n70 {ROWS[0]}\n {ROWS[1]}\n71 {ROWS[2]}\n72 {ROWS[3]}".replace(
                ",", " "
            ),
            "Write NA",
            ("\n ", "\nNA "),
        ),
        (
            f"{ROWS[0]}\n{HEADER}\n" + BODY.split("\n", 1)[1],
            "Put the header above",
            (f"{ROWS[0]}\n{HEADER}", f"{HEADER}\n{ROWS[0]}"),
        ),
    ],
    ids=["quotes", "open quote", "gap", "header"],
)
def test_the_advised_correction_gives_the_right_pairs(tmp_path, text, cure, correction):
    assert cure in refusal(tmp_path, text)
    assert included(read(tmp_path, text.replace(*correction))) == PLAIN_PAIRS
