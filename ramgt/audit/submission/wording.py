"""The package's two texts: the guide, and the settings in words."""

import textwrap
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from ramgt import numbers
from ramgt.analysis.results import Results
from ramgt.archive.manifest import Manifest
from ramgt.archive.stored_verdicts import stated_outcome
from ramgt.audit.submission.analyses import Analysis
from ramgt.audit.submission.definitions import Result, steps_taken_as_given
from ramgt.audit.verify import Verification
from ramgt.intake.log_record import LOG_ROLE
from ramgt.report.document import Paragraph
from ramgt.report.methods import pairs
from ramgt.report.methods.scope import found_scope
from ramgt.stats.registry import TESTS
from ramgt.study.cuts import Threshold
from ramgt.study.data_settings import Exclusion

_WIDTH = 96
_ITEM = "- "
_JUDGED = {
    "pooled_arms": "the estimate",
    "ratio_of_arms": "the upper limit of the two-sided 95% interval",
    "bias_between_cohorts": "the upper 95% limit of the largest difference between two cohorts",
    "bias_along_ita": "the upper 95% limit of its size",
}


def _text(sections: Mapping[str, Iterable[str]]) -> bytes:
    """A section without paragraphs is left out. A list's items have no gap between them."""
    lines: list[str] = []
    for heading, given in sections.items():
        if not (paragraphs := list(given)):
            continue
        lines += ["", *textwrap.wrap(heading, _WIDTH), "=" * min(len(heading), _WIDTH)]
        for at, one in enumerate(paragraphs):
            is_item = one.startswith(_ITEM)
            lines += [""] if at and not is_item else []
            indent = "  " if is_item else ""
            lines += textwrap.wrap(one, _WIDTH, subsequent_indent=indent, break_on_hyphens=False)
    return "".join(f"{line}\r\n" for line in lines[1:]).encode()


def _items(texts: Iterable[str]) -> Iterator[str]:
    return (_ITEM + text for text in texts)


def _synthetic(main: Analysis) -> list[str]:
    return ["SYNTHETIC DATA: these readings are made up."] if main.reported["synthetic"] else []


def guide(
    main: Analysis, manifest: Manifest, found: Verification, files: Mapping[str, str]
) -> bytes:
    """`files` says what each file, or pair of files, holds."""
    settings, has_pairs = main.study.settings, not main.intake.pairs.empty
    compared = zip(main.device_names, main.reported["comparisons"], strict=True)
    verified = f"When this package was made: {found.headline}."
    again = found.outcomes if found.unchecked else []
    if found.unchecked:
        verified += (
            " Other software made the report, so its numbers were computed again from the stored "
            "data but its pages were not. Rely on the values that reanalysis.R prints."
        )
    return _text(
        {
            f"Guide to the data of the study {settings.title or manifest.study}": [
                *_synthetic(main),
                f"The report was written by ramgt {manifest.versions['ramgt']}. The fingerprint "
                f"of this analysis is {manifest.fingerprint}: compare it with the report's footer.",
                verified,
                "The outcome that was stored with the report:",
                *_items(f"{name}: {stated_outcome(one)}." for name, one in compared),
                *(["The outcome as it was computed again:"] if again else []),
                *_items(f"{outcome}." for outcome in again),
            ],
            "The files": _items(f"{name}: {what}" for name, what in files.items()),
            "Getting the numbers again": [
                "Put the files in one folder, and run `Rscript reanalysis.R` there. The script "
                "needs R 4 and no part of ramgt, and writes nothing. It works out the references "
                "and differences, applies the range, and computes every endpoint. It prints each "
                "value beside the report's, and ends with exit status 1 if any two disagree.",
                "An endpoint on skin pigment needs the R packages lme4 and clubSandwich. Without "
                "them its values are marked NOT CHECKED, and the last lines say AGREES IN PART. "
                "The script takes these things as given:",
                *_items(steps_taken_as_given(main)),
            ],
            "Reading the data": [
                _how_to_select(main)
                if has_pairs
                else "The study was given as summary statistics, so there is no line listing.",
                "The .xpt files are SAS XPORT version 5, with the same rows as their CSV files. "
                "They are not CDISC data sets. Text of more than 200 bytes continues in further "
                "variables, such as REASON1, and the dates in the headers are fixed.",
                "All text is UTF-8, and an empty cell means no value. In the CSV files, text that "
                "a spreadsheet would run as a formula has an apostrophe put before it.",
            ],
        }
    )


def _how_to_select(main: Analysis) -> str:
    by_condition = " and one condition" if main.study.settings.conditions else ""
    return (
        f"To get a device's Arms, take the rows of the line listing with one device_name"
        f"{by_condition} whose fate is included. Arms is the root of the mean of their squared "
        "differences. Every other row has its reason, and each names the file and row that it came "
        "from. The pairs of one subject are not independent."
    )


def settings_in_words(analyses: list[Analysis], results: list[Result]) -> bytes:
    main = analyses[0]
    settings, record = main.study.settings, main.intake.record
    scope = found_scope(main.study, Results.model_validate(main.reported))
    scope = replace(scope, averages_runs=main.sources.runs is not None)
    blocks = [*pairs.reference(scope), *pairs.pairing(scope), *pairs.pairs_analysed(scope)]
    endpoints = [one for one in results if one.is_endpoint]

    def endpoints_of(analysis: Analysis) -> Iterator[str]:
        own = (one for one in endpoints if one.definition["analysis"] == analysis.name)
        return _items(map(_endpoint, own))

    return _text(
        {
            f"Settings of the analysis of {settings.title or main.study.name}": [
                *_synthetic(main),
                *_general(main),
            ],
            "The reference and the pairs": [
                "".join(span.text for span in one.spans)
                for one in blocks
                if isinstance(one, Paragraph)
            ],
            "Endpoints": endpoints_of(main),
            "The sponsor's exclusions": _items(_exclusions(main)),
            "Further results, which decide nothing": _items(_further_results(main)),
            **{
                f"Further analysis: {one.name}": [_changes(one), *endpoints_of(one)]
                for one in analyses[1:]
            },
            "The columns of the lab's files": _items(
                f"{one.role.replace('_', ' ')}: {one.column}" for one in record.columns
            ),
            "How the lab's files were read": _items(
                f"{one.name}{f', sheet {one.sheet}' if one.sheet else ''} ({one.role}). "
                + " ".join(one.notes)
                for one in record.files
                if one.role != LOG_ROLE
            ),
            "What was assumed": _items(one.message for one in record.assumptions),
        }
    )


def _general(main: Analysis) -> Iterator[str]:
    claim = main.claims[0]
    settings, unit = claim.settings, claim.measurand.unit
    yield f"What is measured: {claim.measurand.name}{f', in {unit}' if unit else ''}."
    if claim.standard:
        yield f"The study is held to: {claim.standard.title}."
    test = TESTS[settings.test].citation
    yield (
        f"Arms is judged by {test}, one-sided at a level of {numbers.plain(claim.alpha)}."
        if claim.test_decides
        else f"No test decides. The standard's own endpoints do, with {test} as support."
    )
    if settings.ceiling:
        yield f"No subject's own Arms is taken to exceed {numbers.plain(settings.ceiling)}."
    if claim.condition:
        yield f"Conditions are judged apart, and the main one is “{claim.condition}”."
    if rule := settings.darkly_pigmented:
        yield f"Who counts as darkly pigmented: {rule.describe()}."
    for one in (one for one in main.claims if one.is_main):
        name = main.device_names[one.comparison]
        sensor = f", a sensor of the type {one.settings.sensor}," if one.settings.sensor else ""
        margin = numbers.with_unit(numbers.plain(one.margin), one.unit)
        source = {"study": "the sponsor's", "standard": "the standard's", "default": "a default"}
        yield _ITEM + (
            f"{name} is the comparator, and is not judged."
            if one.is_comparator
            else f"{name}{sensor} has a margin of {margin}, which is {source[one.margin_source]}."
        )


def _changes(further: Analysis) -> str:
    changes = further.reported["changes"]
    return f"It does not change the study's outcome. Against the main analysis, {changes}."


def _endpoint(result: Result) -> str:
    one = result.definition
    judged = _JUDGED.get(one["method"], "its value")
    if "test" in one:
        level, test = numbers.plain(100 * one["confidence_level"]), TESTS[one["test"]].word
        judged = f"the upper limit of the {test} test's two-sided {level}% interval"
    bounds = " and ".join(
        f"{relation.replace('_', ' ')} {numbers.plain(one[relation])}"
        for relation in ("at_least", "at_most", "below")
        if relation in one
    )
    return f"{one['device_name']}, {one['name']}: {judged} must be {bounds}."


def _exclusions(main: Analysis) -> Iterator[str]:
    settings = main.study.settings
    yield from (f"{_excluded(one)}. Reason: {one.reason}" for one in settings.exclude)
    if flag := settings.columns.exclude:
        yield f"The rows that the column {flag} flags. The line listing gives each reason."


def _excluded(rule: Exclusion) -> str:
    named = {"subject": rule.subject, "device": rule.device, "row": rule.row}
    named |= {key: [text] for key, text in (("file", rule.file), ("sheet", rule.sheet)) if text}
    conditions = [f"the {key} is {' or '.join(texts)}" for key, texts in named.items() if texts]
    for column, match in rule.where.items():
        wanted = match.describe() if isinstance(match, Threshold) else " or ".join(match)
        conditions.append(f"{column} is {wanted}")
    return f"The pairs where {numbers.listed(conditions)}"


def _further_results(main: Analysis) -> Iterator[str]:
    claim = main.claims[0]
    settings = claim.settings
    if claim.bands and not settings.summary:
        yield f"Accuracy in the bands {numbers.listed(claim.bands.inside)} of the reference."
    for one in settings.subgroups:
        groups = one if isinstance(one, str) else f"{one.column}: {numbers.listed(one.labels)}"
        yield f"Accuracy by {groups}."
    if settings.poolability:
        yield f"Whether the data can be pooled over {numbers.listed(settings.poolability)}."
    if settings.detection:
        thresholds = numbers.listed(map(numbers.plain, settings.detection))
        yield f"Sensitivity and specificity for a reference below {thresholds}."
    if settings.deming:
        ratio = numbers.plain(settings.deming.variance_ratio)
        yield f"Deming's line, with the device's error variance {ratio} times the reference's."
    if settings.varying_limits:
        yield "Limits of agreement that vary with the level."
    yield (
        f"The Z-tests, on a fit by {settings.estimation.upper()}, and resampling of subjects with "
        f"the seed {settings.seed}."
    )
