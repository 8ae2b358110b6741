"""One known study, written in many shapes with one quirk each, is read rightly or refused.

A shape gives the files and what a user would have said without being asked. It may also give
the settings that describe it in full, and with those it must be read.
"""

import io
import random
import re
import zipfile
from collections import defaultdict

import pytest

from ramgt.errors import InputError
from tests.intake.helpers import included, read, workbook

HEADER = ["Subject", "SpO2", "SaO2"]
SHAPES = {}


def shape(function):
    SHAPES[function.__name__] = function
    return function


def known_study(chance):
    """Rows of subject, sample, device and reference, with three samples a subject."""
    return [
        (
            subject,
            sample,
            round(reference + chance.gauss(0, 2.5)) if reference < 95 else 97,
            reference,
        )
        for subject in range(1, 2 * chance.randint(2, 5) + 1)
        for sample, level in enumerate((97, 88, 76), start=1)
        for reference in [round(level + chance.uniform(-2, 2), 1)]
    ]


def text(rows, chance, header=HEADER):
    delimiter, end = chance.choice(",;\t"), chance.choice(["\n", "\r\n"])
    rows = [header, *rows] if header else rows
    return "".join(delimiter.join(map(str, row)) + end for row in rows)


def plain(study):
    return [[subject, device, reference] for subject, _, device, reference in study]


def with_one_more(rows, row, chance):
    at = chance.randint(1, len(rows))
    return [*rows[:at], row, *rows[at:]]


@shape
def as_it_is(study, chance):
    return text(plain(study), chance), {}, {}


@shape
def row_names_without_a_heading(study, chance):
    rows = [[number, s, round(r), r, d] for number, (s, _, d, r) in enumerate(study, start=1)]
    return (
        text(rows, chance, ["Subject", "Target", "SaO2", "SpO2"]),
        {},
        {"extra_cells": "row_names"},
    )


@shape
def a_delimiter_after_every_row(study, chance):
    return text([[*row, ""] for row in plain(study)], chance), {}, {}


@shape
def no_header(study, chance):
    columns = {"subject": "column A", "device": "column B", "reference": "column C"}
    return text(plain(study), chance, None), {"columns": columns}, {"header_row": "none"}


@shape
def a_derived_column(study, chance):
    derive = chance.choice(
        [lambda d, r: abs(d - r), lambda d, r: r - d, lambda d, r: 100 * (d - r) / r]
    )
    rows = [[s, d, r, round(derive(d, r), 2)] for s, _, d, r in study]
    header = ["Subject", "New", "Old", chance.choice(["Error", "Diff", "Bias (%)", "Delta"])]
    return text(rows, chance, header), {}, {"columns": {"device": "New", "reference": "Old"}}


@shape
def ids_that_restart_at_each_site(study, chance):
    sites = chance.choice([("A", "B"), (1, 2), ("Manchester", "Springfield")])
    rows = [[sites[s % 2], (s + 1) // 2, d, r] for s, _, d, r in study]
    heading = chance.choice(["Site", "Centre", "Site ID", "Hospital"])
    described = {"columns": {"subject": [heading, "Subject"]}}
    return text(rows, chance, [heading, *HEADER]), {}, described


@shape
def ids_that_restart_in_each_sites_file(study, chance):
    files = {
        f"site{at}.csv": text([[(s + 1) // 2, d, r] for s, _, d, r in study if s % 2 == at], chance)
        for at in (0, 1)
    }
    return files, {"data": "site*.csv"}, {"columns": {"subject": ["file", "Subject"]}}


@shape
def one_id_in_two_encodings(study, chance):
    lines = text([[f"Zoë {s}", d, r] for s, _, d, r in study], chance).splitlines(keepends=True)
    odd = chance.randrange(1, len(lines))
    encoded = (line.encode("cp1252" if at == odd else "utf-8") for at, line in enumerate(lines))
    return b"".join(encoded), {}, None


@shape
def one_id_in_two_cases(study, chance):
    rows = [[f"S{s}", d, r] for s, _, d, r in study]
    row = chance.choice(rows)
    row[0] = row[0].lower()
    return text(rows, chance), {}, {"similar_ids": "same"}


@shape
def a_formula_that_was_never_calculated(study, chance):
    rows = plain(study)
    row = chance.choice(rows)
    row[2] = f"={row[2]}+0"
    stream, stored = io.BytesIO(), chance.choice([b"", b"<v>0</v>"])
    book = zipfile.ZipFile(io.BytesIO(workbook([HEADER, *rows])))
    with zipfile.ZipFile(stream, "w") as copy:
        for name in book.namelist():
            copy.writestr(name, re.sub(rb"</f><v ?/?>(?:</v>)?", b"</f>" + stored, book.read(name)))
    return {"data.xlsx": stream.getvalue()}, {}, None


@shape
def a_word_for_no_reading(study, chance):
    row = [1, chance.choice(["N/D", "#NULL!", "NA", "--", "0"]), 90.5]
    return text(with_one_more(plain(study), row, chance), chance), {}, {}


@shape
def a_device_code(study, chance):
    rows = with_one_more(plain(study), [1, 127, 90.5], chance)
    return text(rows, chance), {}, {"missing": [127]}


@shape
def not_a_saturation_and_with_true_zeros(study, chance):
    lowest = min(device for _, _, device, _ in study)
    rows = [[s, d - lowest, round(r - lowest, 1)] for s, _, d, r in study]
    described = {"quantity": {"name": "Events", "unit": "/h"}}
    return text(rows, chance, ["Subject", "Device", "Reference"]), {"margin": 4}, described


@shape
def a_saturation_under_other_headings(study, chance):
    columns = {"device": "Ring", "reference": "Lab"}
    return text(plain(study), chance, ["Subject", "Ring", "Lab"]), {"columns": columns}, {}


@shape
def fractions(study, chance):
    rows = [[s, round(d / 100, 2), round(r / 100, 3)] for s, _, d, r in study]
    return text(rows, chance), {}, {"fractions": True}


@shape
def a_control_without_an_id(study, chance):
    rows = with_one_more([[*row, "Arterial"] for row in plain(study)], ["", 95, 70, "QC"], chance)
    return text(rows, chance, [*HEADER, "Type"]), {}, {"only": {"Type": "Arterial"}}


@shape
def venous_rows_in_a_joined_table(study, chance):
    gases = with_one_more([[s, n, "Art", r] for s, n, _, r in study], [1, 1, "Ven", 61], chance)
    files = {
        "data.csv": text([row[:3] for row in study], chance, ["Subject", "Sample", "SpO2"]),
        "gases.csv": text(gases, chance, ["Subject", "Sample", "Type", "sO2"]),
    }
    join = [{"data": "gases.csv", "keys": ["Subject", "Sample"]}]
    return files, {"join": join}, {"only": {"Type": "Art"}}


@shape
def the_id_once_a_block(study, chance):
    return text([[s if n == 1 else "", d, r] for s, n, d, r in study], chance), {}, {}


@shape
def a_row_of_means(study, chance):
    return text([*plain(study), ["Mean", 87.2, 87.1]], chance), {}, {"not_data": ["Mean"]}


@shape
def long_with_unusual_headings(study, chance):
    rows = [[s, who, n, v] for s, n, d, r in study for who, v in (("AA", d), ("BB", r))]
    chance.shuffle(rows)
    named = {"device": "AA", "reference": "BB"}
    described = {"columns": named | {"method": "Observer", "value": "Score"}}
    return (
        text(rows, chance, ["Subject", "Observer", "Replicate", "Score"]),
        {"columns": named},
        described,
    )


@shape
def replicates_side_by_side(study, chance):
    blocks = [study[at : at + 3] for at in range(0, len(study), 3)]
    rows = [[block[0][0], *(value for row in block for value in row[2:])] for block in blocks]
    header = ["Subject", *(f"{name}_{k}" for k in (1, 2, 3) for name in HEADER[1:])]
    return text(rows, chance, header), {}, {"side_by_side": "replicates"}


@shape
def runs_under_a_header_of_two_rows(study, chance):
    rows = [[s, d, round(r - 0.2, 1), round(r + 0.2, 1)] for s, _, d, r in study]
    content = text([["", "", "Run 1", "Run 2"], *rows], chance, [*HEADER, ""])
    hasty = chance.choice([{}, {"missing": ["Run 1"]}])
    return content, hasty, {"header_row": [1, 2], "side_by_side": "runs"}


@shape
def one_row_a_form(study, chance):
    rows = [row for s, n, d, r in study for row in ([s, n, d, ""], [s, n, "", r])]
    chance.shuffle(rows)
    described = {"merge_rows": True, "columns": {"pair": "Instance"}}
    return text(rows, chance, ["Subject", "Instance", "SpO2", "SaO2"]), {}, described


def by_subject(pairs):
    """Each subject's differences, whatever the subjects are called."""
    groups = defaultdict(list)
    for subject, difference in pairs:
        groups[subject].append(round(difference, 9))
    return sorted(map(sorted, groups.values()))


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("name", SHAPES)
def test_the_right_numbers_or_a_stop(tmp_path, name, seed):
    chance = random.Random(f"{name} {seed}")
    study = known_study(chance)
    right = by_subject((subject, device - reference) for subject, _, device, reference in study)
    files, unasked, described = SHAPES[name](study, chance)
    try:
        intake = read(tmp_path, files, **unasked)
    except InputError as error:  # the command's exit status 2
        assert all(problem.cure for problem in error.problems)
    else:
        assert by_subject(included(intake)) == right
    if described is not None:
        assert by_subject(included(read(tmp_path, files, **unasked | described))) == right
