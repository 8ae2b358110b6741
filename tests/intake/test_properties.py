"""Seeded properties of the reader, against tables whose right reading is known by construction."""

import csv
import io
import tempfile
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from ramgt.errors import InputError
from ramgt.intake import load_intake, write_intake
from tests.intake.helpers import PLAIN, included, read, workbook

IDS = [
    "007",
    "NA",
    "=1+1",
    "'a",
    "-x",
    'say "hi"',
    "a,b;c",
    "{{ x }}",
    "<b>$x$",
    "Zoë",
    "1e3",
    "true",
]
readings = st.integers(700, 1000).map(lambda tenths: Decimal(tenths) / 10)
rows = st.tuples(st.sampled_from(IDS), st.none() | readings, readings)
tables = st.lists(rows, max_size=12).map(
    lambda drawn: [("S1", Decimal(97), Decimal(96)), *drawn, ("S2", Decimal(90), Decimal(91))]
)


def right_pairs(table):
    return [(subject, float(device - ref)) for subject, device, ref in table if device is not None]


def as_text(lines, delimiter=",", line_end="\n"):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator=line_end).writerows(lines)
    return stream.getvalue()


def read_apart(files, **options):
    with tempfile.TemporaryDirectory() as folder:
        return read(Path(folder), files, **options)


@settings(max_examples=120)
@given(tables, st.data())
def test_any_way_of_saving_a_table_gives_its_pairs_and_rows(table, data):
    def choose(*options):
        return data.draw(st.sampled_from(options))

    mark, missing, sign = choose(".", ","), choose("", "NA", "0", "--"), choose("", "%")
    order = data.draw(st.permutations(range(3)))

    def arranged(*cells):
        return [cells[at] for at in order]

    def spelt(value):
        return missing if value is None else str(value).replace(".", mark) + sign

    header = arranged("Subject ID", "SpO2 (%)", "SaO2")
    titles = choose([], [["Synthetic study, 2026"], []])
    lines = [*titles, header, *choose([], [arranged("", "%", "%")])]
    numbers = []
    for subject, device, reference in table:
        lines += choose([], [], [[]], [header])
        lines.append(arranged(subject, spelt(device), spelt(reference)))
        numbers.append(len(lines))
    lines += choose([], [["End of the data file"]])
    text = as_text(lines, choose(",", ";", "\t", "|"), choose("\n", "\r\n", "\r"))

    intake = read_apart(text.encode(choose("utf-8", "utf-8-sig", "utf-16", "cp1252")))
    assert included(intake) == right_pairs(table)
    assert list(intake.pairs.row) == numbers
    assert intake.record.files[0].rows_read == len(lines) - len(titles) - 1


@given(tables, st.randoms(use_true_random=False))
def test_long_and_joined_tables_in_any_order_give_the_same_pairs(table, random):
    def shuffled(header, lines):
        return as_text([header, *random.sample(lines, len(lines))])

    devices = [(row[0], sample, "SpO2", row[1]) for sample, row in enumerate(table)]
    gases = [(row[0], sample, "SaO2", row[2]) for sample, row in enumerate(table)]
    long = read_apart(shuffled(["Subject", "Sample", "Method", "Value"], devices + gases))
    files = {
        "a.csv": shuffled(["Subject", "Sample", "Kind", "SpO2"], devices),
        "b.csv": shuffled(["Subject", "Sample", "Kind", "SaO2"], gases),
    }
    joined = read_apart(files, join=[{"data": "b.csv", "keys": ["Subject", "Sample"]}])
    assert sorted(included(long)) == sorted(included(joined)) == sorted(right_pairs(table))


@given(tables, st.floats(1.1, 100), st.booleans())
def test_what_is_written_is_loaded_to_the_bit_and_holds_no_formula(table, odd, as_book):
    lines = [
        ["Subject", "SpO2", "SaO2", "=Site", "ITA"],
        *([*row, row[0], -odd / 3] for row in table),
    ]
    lines.append(["S2", odd, 90, "", ""])
    plain = [list(line) for line in lines if "=1+1" not in line]
    plain[0][3] = "Site"
    intake = read_apart(workbook(plain) if as_book else as_text(lines), subgroups=["=Site"])
    with tempfile.TemporaryDirectory() as folder:
        write_intake(intake, Path(folder))
        loaded = load_intake(Path(folder))
        written = Path(folder, "pairs.csv").read_text("utf-8-sig")
    pd.testing.assert_frame_equal(loaded.pairs, intake.pairs, check_exact=True)
    assert loaded.record == intake.record
    cells = [cell for row in csv.reader(io.StringIO(written)) for cell in row]
    assert not [cell for cell in cells if cell.startswith(("=", "+", "@", "-x"))]


def test_a_summary_has_no_rows_and_is_loaded_back(tmp_path):
    intake = read(tmp_path, {}, summary={"counts": [3, 4], "means": [0.1, -1], "sse": 2})
    write_intake(intake, tmp_path)
    pd.testing.assert_frame_equal(load_intake(tmp_path).pairs, intake.pairs)
    assert (len(intake.pairs), intake.record.comparisons[0].rows_read) == (0, 7)


edits = st.tuples(
    st.integers(0, len(PLAIN)),
    st.integers(0, 6),
    st.sampled_from(
        [b"", b",", b";", b'"', b"\n", b"\r", b" ", b"\t", b"\xe9", b"\0", b"%", b"-", b"e"]
    ),
)


@settings(max_examples=200)
@given(st.lists(edits, min_size=1, max_size=5))
def test_a_damaged_file_is_read_with_a_full_account_or_refused(changes):
    content = PLAIN.encode()
    for start, length, insert in changes:
        content = content[:start] + insert + content[start + length :]
    with suppress(InputError):
        pairs = read_apart(content).pairs.query("fate == 'included'")
        assert pairs[["device", "reference"]].stack().between(1.05, 105).all()
        assert "" not in set(pairs.subject)
