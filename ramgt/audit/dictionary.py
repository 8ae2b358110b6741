"""The data dictionary: what each column of the submitted data sets means."""

from dataclasses import dataclass

from ramgt.errors import RunError
from ramgt.intake import claim_columns as claims
from ramgt.intake.record import SUBGROUP_PREFIX

# These stand for units that differ from study to study.
MEASURED = "the quantity's unit"
OF_DIFFERENCES = "the differences' unit"
OF_PULSE = "the pulse rate's unit"


@dataclass(frozen=True)
class Variable:
    sas_name: str
    """At most 8 characters."""
    label: str
    """At most 40 characters."""
    description: str
    unit: str = ""


_COMPARISON = Variable("COMPARE", "Comparison", "Key to comparisons.csv, counted from 0.")
_SUBJECT = Variable("SUBJID", "Subject", "The subject's id, as text.")

VARIABLES = {
    "pairs": {
        "comparison": _COMPARISON,
        "subject": _SUBJECT,
        "device": Variable("DEVICE", "Device reading", "Empty where there is none.", MEASURED),
        "reference": Variable("REF", "Reference reading", "Empty where there is none.", MEASURED),
        "difference": Variable(
            "DIFF",
            "Difference",
            "Device minus reference; on a log scale, ln(device / reference).",
            OF_DIFFERENCES,
        ),
        "file": Variable("FILE", "Source file", "The file that the pair was read from."),
        "sheet": Variable("SHEET", "Source sheet", "Empty unless the file is a workbook."),
        "row": Variable("ROW", "Source row", "As a spreadsheet numbers the file's rows."),
        "other_rows": Variable(
            "OTHROWS", "Further source rows", "Other rows or tables that went into the pair."
        ),
        "sample": Variable("SAMPLE", "Sample", "The sample's number, as the data give it."),
        "device_column": Variable(
            "DEVCOL", "Device column", "The heading above the device's reading."
        ),
        "reference_column": Variable(
            "REFCOL", "Reference columns", "The headings above the reference's readings."
        ),
        "time": Variable("DRAWN", "Time of the sample", "As the data give it."),
        "log_file": Variable("LOGFILE", "Device's log", "The file that gave the device's reading."),
        "log_rows": Variable(
            "LOGROWS",
            "Rows of the device's log",
            "Those used; without a reading, all in the window.",
        ),
        "reference_log_file": Variable(
            "RLOGFILE", "Reference's log", "The file that gave the reference."
        ),
        "reference_log_rows": Variable(
            "RLOGROWS",
            "Rows of the reference's log",
            "Those used; without a reading, all in the window.",
        ),
        claims.CONDITION: Variable("COND", "Test condition", "Conditions are never pooled."),
        claims.MAIN_CONDITION: Variable(
            "MAINCOND",
            "In the main condition",
            "True (1 in SAS) for the condition that subjects.csv and comparisons.csv describe. "
            "Select on it, as well as on the fate, to get the main Arms.",
        ),
        claims.SHARED_SAMPLE: Variable(
            "SHARED", "Shared sample", "The same number on every device's pair with one sample."
        ),
        claims.LOG_REFERENCE: Variable(
            "LOGREF", "Logarithm of the reference", "The natural logarithm.", OF_DIFFERENCES
        ),
        claims.ORDER_IN_TIME: Variable(
            "TIMERANK", "Order in time", "The rank of the sample's time, for changes in a subject."
        ),
        claims.PULSE_REFERENCE: Variable(
            "PULSEREF", "Reference pulse rate", "Empty where there is none.", OF_PULSE
        ),
        claims.PULSE_LEFT_OUT: Variable(
            "PULSEOUT",
            "Why the pulse rates do not count",
            "excluded, not_selected, no_subject, or repeated for a row that an earlier pair has "
            "used. Empty where they count, whatever the fate of the pair.",
        ),
        "fate": Variable("FATE", "Fate of the pair", "Only included pairs were analysed."),
        "reason": Variable("REASON", "Reason for leaving out", "Empty for an included pair."),
        "duplicate": Variable(
            "DUP", "Duplicate row", "True (1 in SAS) for a repeated row. It is kept all the same."
        ),
        "sex": Variable("SEX", "Sex", "female, male, or other text as it was written."),
        "mst": Variable("MST", "Monk Skin Tone", "From 1 (lightest) to 10 (darkest)."),
        "ita": Variable("ITA", "ITA at the sensor site", "Individual typology angle.", "degrees"),
        "ita_forehead": Variable(
            "ITAFORE", "ITA at the forehead", "Individual typology angle.", "degrees"
        ),
        "dark": Variable("DARK", "Darkly pigmented", "1 for yes, 0 for no, as the data say."),
        "age": Variable("AGE", "Age", "As the data give it, in the unit that the report states."),
        "race": Variable("RACE", "Race", "As the data give it."),
        "ethnicity": Variable("ETHNIC", "Ethnicity", "As the data give it."),
    },
    "subjects": {
        "comparison": _COMPARISON,
        "subject": _SUBJECT,
        "pairs": Variable("NPAIRS", "Pairs analysed", "The subject's included pairs."),
        "mean": Variable(
            "MEAN", "Mean difference", "Over the subject's included pairs.", OF_DIFFERENCES
        ),
    },
    "comparisons": {
        "comparison": Variable("COMPARE", "Comparison", "Its number, counted from 0."),
        "device": Variable("DEVNAME", "Device", "The device's name in the report."),
        "reference": Variable("REFNAME", "Reference", "Empty when only differences were given."),
        "subjects": Variable("NSUBJ", "Subjects analysed", "Subjects with an included pair."),
        "pairs": Variable("NPAIRS", "Pairs analysed", "Included pairs."),
        "sse": Variable(
            "SSE",
            "Within-subject sum of squares",
            "Of the differences. With subjects.csv it is all that the tests need.",
            f"{OF_DIFFERENCES}, squared",
        ),
        "condition": Variable("COND", "Main condition", "This row and subjects.csv describe it."),
        "is_comparator": Variable(
            "ISCOMP", "Is the comparator", "True (1 in SAS) for the device that is not judged."
        ),
        "synthetic": Variable("SYNTH", "Synthetic data", "True (1 in SAS) for made-up data."),
    },
}


_BY_PREFIX = {
    SUBGROUP_PREFIX: Variable("GRP{}V", "Subgroup {}", "The level of {}, as the data give it."),
    claims.POOL_PREFIX: Variable(
        "POOL{}V", "Pooled factor {}", "The level of {}, as the data give it."
    ),
    claims.REFERENCE_PREFIX: Variable(
        "REF{}V", "Part {} of the reference", "The column {}, before it is weighted.", MEASURED
    ),
    claims.PULSE_PREFIX: Variable(
        "PULSE{}V", "Device pulse rate {}", "The column {} of the data.", OF_PULSE
    ),
}
"""Columns that take their names from the study. They are numbered in SAS."""


def describe_columns(dataset: str, columns: list[str]) -> dict[str, Variable]:
    known = dict(VARIABLES[dataset])
    for prefix, form in _BY_PREFIX.items():
        for number, column in enumerate((c for c in columns if c.startswith(prefix)), start=1):
            names = form.sas_name.format(number), form.label.format(number)
            description = form.description.format(column.removeprefix(prefix))
            known[column] = Variable(*names, description, form.unit)
    if unknown := [column for column in columns if column not in known]:
        raise RunError(
            f"This release cannot describe the column {unknown[0]} of {dataset}.csv. "
            "Package the folder with the release that made it."
        )
    return {column: known[column] for column in columns}
