"""The data dictionary: what each column of the submitted data sets means."""

import re
import unicodedata
from dataclasses import dataclass, replace

from ramgt.errors import RunError
from ramgt.intake import claim_columns as claims
from ramgt.intake.record import SUBGROUP_PREFIX

# These stand for units that differ from study to study.
MEASURED = "the quantity's unit"
OF_DIFFERENCES = "the differences' unit"
OF_PULSE = "the pulse rate's unit"
OF_AGE = "the age's unit"

SOURCE_PREFIX = "data:"
"""Goes before the heading of a column that selects, excludes or groups the pairs."""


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
_DEVICE_NAME = Variable("DEVNAME", "Device", "The device's name in the report.")
_ANALYSIS = Variable("ANALYSIS", "Analysis", "main, or the name of a further analysis.")
_REFERENCE_ID = Variable(
    "REFID", "Sample of the reference", "Links a pair with the runs in reference_runs.csv."
)

VARIABLES = {
    "pairs": {
        "analysis": _ANALYSIS,
        "comparison": _COMPARISON,
        "device_name": _DEVICE_NAME,
        "reference_id": _REFERENCE_ID,
        "site": Variable("SITE", "Study site", "As the data give it."),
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
            "True (1 in SAS) for the condition that the main analysis is about. "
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
        "age": Variable("AGE", "Age", "As the data give it.", OF_AGE),
        "race": Variable("RACE", "Race", "As the data give it."),
        "ethnicity": Variable("ETHNIC", "Ethnicity", "As the data give it."),
    },
    "subjects": {
        "comparison": _COMPARISON,
        "device_name": _DEVICE_NAME,
        "subject": _SUBJECT,
        "pairs": Variable("NPAIRS", "Pairs analysed", "The subject's included pairs."),
        "mean": Variable(
            "MEAN", "Mean difference", "Over the subject's included pairs.", OF_DIFFERENCES
        ),
    },
    "comparisons": {
        "comparison": Variable("COMPARE", "Comparison", "Its number, counted from 0."),
        "device_name": replace(_DEVICE_NAME, sas_name="DEVLABEL"),
        "device": Variable("DEVNAME", "Device in the data", "The device's heading in the data."),
        "reference": Variable("REFNAME", "Reference", "Empty when only differences were given."),
        "subjects": Variable("NSUBJ", "Subjects analysed", "Subjects with an included pair."),
        "pairs": Variable("NPAIRS", "Pairs analysed", "Included pairs."),
        "sse": Variable(
            "SSE",
            "Within-subject sum of squares",
            "Of the differences. With the subjects' means it is all that the tests need.",
            f"{OF_DIFFERENCES}, squared",
        ),
        "condition": Variable("COND", "Main condition", "The one that this row describes."),
        "is_comparator": Variable(
            "ISCOMP", "Is the comparator", "True (1 in SAS) for the device that is not judged."
        ),
        "synthetic": Variable("SYNTH", "Synthetic data", "True (1 in SAS) for made-up data."),
    },
}

_PAIRS = VARIABLES["pairs"]
_PERSONAL = ("sex", "age", "race", "ethnicity", "mst", "dark")

VARIABLES["runs"] = {
    "analysis": _ANALYSIS,
    "reference_id": replace(_REFERENCE_ID, description="The same on all runs of one sample."),
    "subject": _SUBJECT,
    "sample": _PAIRS["sample"],
    "column": Variable("COLUMN", "Source column", "The heading above the run."),
    "reading": Variable(
        "READING", "Reading of the run", "Empty where it is none, or is not selected.", MEASURED
    ),
    "as_written": Variable("WRITTEN", "The cell as written", "Whether or not it was read."),
    "reference": Variable(
        "REF",
        "Reference of the sample",
        "What its runs give. Empty where they disagree, or the sample is not selected.",
        MEASURED,
    ),
    "file": replace(_PAIRS["file"], description="The file that the run was read from."),
    **{name: _PAIRS[name] for name in ("sheet", "row")},
}
VARIABLES["screened"] = {
    "subject": _SUBJECT,
    "enrolled": Variable("ENROLLED", "Enrolled", "False (0 in SAS) for someone only screened."),
    "analysed": Variable("ANALYSED", "Analysed", "True (1 in SAS) with an included pair."),
    "pairs": Variable("NPAIRS", "Pairs analysed", "For the device that has most."),
    "status": Variable("STATUS", "Status", "As the data give it."),
    "reason": Variable(
        "REASON", "Reason", "For the status, or else why none of the subject's pairs was analysed."
    ),
    **{name: _PAIRS[name] for name in _PERSONAL},
    **{
        name: replace(_PAIRS[name], description="Individual typology angle: the mean of all.")
        for name in ("ita", "ita_forehead")
    },
}

_BY_PREFIX = {
    SUBGROUP_PREFIX: Variable("GRP", "Subgroup: {}", "The group by {}, as the report names it."),
    claims.POOL_PREFIX: Variable("POL", "Pooled over: {}", "The level of {}."),
    claims.REFERENCE_PREFIX: Variable(
        "REF", "Part of the reference: {}", "The column {}, before it is weighted.", MEASURED
    ),
    claims.PULSE_PREFIX: Variable(
        "PUL", "Device pulse rate: {}", "The column {} of the data.", OF_PULSE
    ),
    SOURCE_PREFIX: Variable(
        "VAL", "In the data: {}", "The column {}, by which pairs are selected, excluded or grouped."
    ),
}
"""Columns that take their names from the study. `sas_name` ends a name that is taken already."""
_LONGEST_LABEL = 40


def describe_columns(dataset: str, columns: list[str]) -> dict[str, Variable]:
    known = dict(VARIABLES[dataset])
    taken = [known[column].sas_name for column in columns if column in known]
    for column in (one for one in columns if one not in known):
        prefix, colon, heading = column.partition(":")
        if (form := _BY_PREFIX.get(prefix + colon)) is None:
            raise RunError(
                f"This release cannot describe the column {column} of {dataset}.csv. "
                "Package the folder with the release that made it."
            )
        taken.append(_sas_name(heading, form.sas_name, taken))
        label = form.label.format(heading).encode()[:_LONGEST_LABEL].decode(errors="ignore")
        known[column] = Variable(taken[-1], label, form.description.format(heading), form.unit)
    return {column: known[column] for column in columns}


def _sas_name(heading: str, kind: str, taken: list[str]) -> str:
    """As much of the heading as SAS allows."""
    stem = re.sub("[^A-Z0-9]", "", unicodedata.normalize("NFKD", heading).upper())
    stem = stem if stem[:1].isalpha() else kind + stem
    letters = [chr(code) for code in range(ord("B"), ord("Z") + 1)]
    endings = [f"_{letter}" for letter in letters] + [a + b for a in letters for b in letters]
    names = [stem[:8], f"{stem[:4]}_{kind}", *(stem[:5] + ending for ending in endings)]
    return next(name for name in names if not any(_may_clash(name, other) for other in taken))


def _may_clash(one: str, other: str) -> bool:
    """Long text runs on in variables whose names end in a number."""
    return one[:7] == other[:7] or any(
        re.fullmatch(f"{first[:7]}[0-9]+", second) for first, second in ((one, other), (other, one))
    )
