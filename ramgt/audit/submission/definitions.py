"""What reanalysis.R is to compute, and the report's values that it must then get.

The definitions come from the claims, and the values from results.json as it is stored.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from ramgt.analysis.changes import analysed, ordering
from ramgt.analysis.claim import Claim
from ramgt.analysis.cohorts import cohorts_of
from ramgt.analysis.criteria import Criterion
from ramgt.analysis.judge import judge
from ramgt.analysis.outcome import endpoint_code
from ramgt.analysis.results.verdict import ARMS, RATIO
from ramgt.analysis.terms import under
from ramgt.audit.submission.analyses import Analysis
from ramgt.intake.claim_columns import REFERENCE_PREFIX
from ramgt.stats.registry import TESTS
from ramgt.study.bands import Band, Bands

Json = dict[str, Any]

COLUMNS = {
    "result": "Links the definition with its rows in report_values.csv.",
    "analysis": "main, or the name of a further analysis.",
    "device_name": "The device whose rows of the line listing are used.",
    "name": "What the result is.",
    "method": "The function of reanalysis.R that computes it.",
    "below": "An endpoint is met when the judged value is below this.",
    "at_most": "The same, when it is at most this.",
    "at_least": "The same, when it is at least this.",
    "condition": "Only the pairs of this condition are used.",
    "range": "Only references in this interval are used. A square bracket includes its end.",
    "band": "A further limit on the references that are used.",
    "bands_needed": "An endpoint is not met unless each of these holds a pair.",
    "standards_range": "A standard's endpoint for Arms is assessed only over this whole range.",
    "pulse_column": "For pulse rate, the column of the device's readings.",
    "changes_from": "For trend: baseline is the subject's first pair, previous the one before.",
    "ordered_by": "For trend: time, pair (the sample's number) or row.",
    "test": "generalized, likelihood, robust, z_score or z_wald.",
    "margin": "The margin that the test's p-value refers to.",
    "confidence_level": "Of the test's two-sided interval.",
    "estimation": "How the model behind the Z-tests is fitted: reml or ml.",
    "ceiling": "The robust test's stated ceiling on a subject's own Arms.",
    "comparator": "The device that a ratio is taken to.",
    "comparator_range": "The comparator's own range.",
    "cohorts": "The cohorts of Monk Skin Tone.",
    "interval": "Of a contrast between skin tones: robust (CR2) or model.",
    "needs_both_ends": "True where the contrast of ITA needs both light and dark subjects.",
    "variance_ratio": "For Deming's line, the device's error variance over the reference's.",
    "not_assessed_because": "The report's reason, if it gives no verdict on the endpoint.",
}
VALUE_COLUMNS = {
    "result": "Links the value with its row in endpoint_definitions.csv.",
    **{name: COLUMNS[name] for name in ("analysis", "device_name", "name")},
    "quantity": "Which of the result's values it is.",
    "value": "As results.json has it, before the report rounds it. Empty where there is none.",
}
_POOLED = ("subjects", "pairs", "bias", "sd", "arms")
_PIGMENT_METHODS = {
    "mst_bias_upper_limit": "bias_between_cohorts",
    "ita_bias_upper_limit": "bias_along_ita",
}


@dataclass(frozen=True)
class Result:
    definition: Json
    """By the names of `COLUMNS`. What does not apply is left out."""
    values: Json

    @property
    def is_endpoint(self) -> bool:
        return "status" in self.values


def results_of(analysis: Analysis) -> Iterator[Result]:
    """Device by device. The first of each is about its main claim, with no band."""
    for index, compared in enumerate(analysis.reported["comparisons"]):
        claims = [claim for claim in analysis.claims if index in claim.owners]
        for claim in (one for one in claims if one.comparison == index):
            yield from _descriptive(analysis, claim)
        if not claims[0].is_comparator:
            yield from _endpoints(analysis, claims, compared)


def _interval(ends: Band | tuple[float, float] | None) -> str:
    if ends is None:
        return ""
    band = ends if isinstance(ends, Band) else Band(low=ends[0], high=ends[1])
    low, high = (repr(float(end)).removesuffix(".0") for end in (band.low, band.high))
    return f"{'[' if band.include_low else '('}{low}, {high}{']' if band.include_high else ')'}"


def _intervals(bands: Iterable[Band | tuple[float, float]]) -> str:
    return "; ".join(map(_interval, bands))


def _scope(analysis: Analysis, claim: Claim, name: str) -> Json:
    """Which pairs the claim is about."""
    pairs = analysis.intake.pairs
    found = {
        "analysis": analysis.name,
        "device_name": analysis.device_names[claim.comparison],
        "name": name,
        "condition": claim.condition,
        "pulse_column": claim.pulse and claim.pulse.column,
    }
    if claim.changes_from:
        main = _main_claim(analysis, claim.comparison)
        order = ordering(analysed(main.rows(pairs), claim.comparison))[0]
        found |= {"changes_from": claim.changes_from, "ordered_by": order}
        claim = main
    return found | {"range": _interval(claim.range) if _has_references(analysis, claim) else ""}


def _main_claim(analysis: Analysis, comparison: int) -> Claim:
    return next(one for one in analysis.claims if one.is_main and one.comparison == comparison)


def _has_references(analysis: Analysis, claim: Claim) -> bool:
    source = analysis.intake.record.comparisons[claim.comparison]
    return bool(claim.pulse or source.reference is not None)


def _test(claim: Claim, name: str, margin: float, level: float) -> Json:
    return {
        "method": "test_of_arms",
        "test": name,
        "margin": margin,
        "confidence_level": round(level, 12),
        "estimation": claim.settings.estimation,
        "ceiling": claim.settings.ceiling,
    }


def _stored_part(analysis: Analysis, claim: Claim) -> Json:
    """The claim's own part of results.json; empty if its release had none."""
    compared: Json = analysis.reported["comparisons"][claim.comparison]
    if claim.changes_from:
        trend = compared.get("trend")
        return trend | {"pairs": trend["changes"]} if trend else {}
    if claim.is_main:
        return compared
    parts = compared.get("conditions", [])
    if claim.pulse:
        wanted = claim.pulse.column, list(claim.owners)
        pulses = analysis.reported.get("pulse_rate", [])
        parts = [one for one in pulses if (one["column"], one["comparisons"]) == wanted]
    return next((one for one in parts if one["condition"] == claim.condition), {})


def _pooled(part: Json) -> Json:
    return {key: part[key] for key in _POOLED if part.get(key) is not None}


def _descriptive(analysis: Analysis, claim: Claim) -> Iterator[Result]:
    """What the report prints beside the endpoints: accuracy, the tests, the bands and the line."""
    if not (part := _stored_part(analysis, claim)):
        return
    of = f" of {claim.pulse.name}" if claim.pulse else " of trend" if claim.changes_from else ""

    def scope(name: str) -> Json:
        return _scope(analysis, claim, under(name + of, claim.condition))

    values = _pooled(part)
    if limits := part.get("limits_of_agreement"):
        values["lower_limit_of_agreement"] = limits["low"]
        values["upper_limit_of_agreement"] = limits["high"]
    yield Result(scope("Accuracy") | {"method": "pooled_arms"}, values)
    if part.get("lower_limit") is not None:  # a further analysis stores this one interval
        how = _test(claim, claim.settings.test, claim.margin, 1 - 2 * claim.alpha)
        values = {key: part[key] for key in ("lower_limit", "upper_limit")}
        yield Result(scope(TESTS[claim.settings.test].label) | how, values)
    for name, test in (part.get("tests") or {claim.settings.test: part.get("test")}).items():
        if test:
            low, high = test["ci"]
            how = _test(claim, name, claim.margin, 1 - 2 * claim.alpha)
            values = {"pvalue": test["pvalue"], "lower_limit": low, "upper_limit": high}
            yield Result(scope(TESTS[name].label) | how, values)
    if not claim.is_main:
        return
    bands = claim.bands.inside | claim.bands.beyond
    for row in (one for one in part.get("accuracy", []) if one["label"] in bands):
        band = {"method": "pooled_arms", "band": _interval(bands[row["label"]])}
        values = {key: row[key] for key in ("pairs", "bias", "arms") if row[key] is not None}
        yield Result(scope(f"Accuracy, reference {row['label']}") | band, values)
    if line := part.get("deming"):
        how = {"method": "deming_line", "variance_ratio": line["variance_ratio"]}
        values = {key: line[key] for key in ("slope", "intercept")}
        for key in (one for one in ("slope", "intercept") if line[f"{one}_ci"]):
            values[f"{key}_lower_limit"], values[f"{key}_upper_limit"] = line[f"{key}_ci"]
        yield Result(scope("Deming's line") | how, values)


def _endpoints(analysis: Analysis, claims: list[Claim], compared: Json) -> Iterator[Result]:
    criteria = {
        endpoint_code(one.criterion.code, claim): (one.criterion, claim)
        for claim in claims
        for one in judge(analysis.intake, claim).criteria
        if one.criterion.is_endpoint
    }
    outcome = compared.get("outcome")
    for stored in outcome["endpoints"] if outcome else _first_release(analysis, compared, criteria):
        stated = {stored.get("relation", "below"): stored["bound"]}
        if stored["status"] == "cannot_be_assessed":
            stated["not_assessed_because"] = stored.get("note")
        criterion, claim = criteria.get(stored["code"], (None, claims[0]))
        how, (estimate, limit) = _method(analysis, criterion, claim)
        if not outcome and "needs_both_ends" in how:
            how["needs_both_ends"] = bool(claim.standard and claim.standard.ita_needs_both_ends)
        values = {limit: stored["limit"]} | {estimate: stored["estimate"]}
        values = {name: value for name, value in reversed(values.items()) if value is not None}
        definition = _scope(analysis, claim, stored["label"]) | how | stated
        yield Result(definition, values | {"status": stored["status"]})


def _first_release(
    analysis: Analysis, compared: Json, criteria: dict[str, tuple[Criterion, Claim]]
) -> Iterator[Json]:
    """Release 0.1.0 stored no endpoints, but the verdict of its test and a checklist."""
    results = analysis.reported
    yield {
        "code": ARMS,
        "label": "Arms",
        "estimate": compared["arms"],
        "limit": compared["tests"][results["test"]]["ci"][1],
        "bound": results["margin"],
        "status": "met" if compared["equivalent"] else "not_met",
    }
    items = {item["criterion"]: item for item in compared["checklist"]}
    for code, (criterion, _) in criteria.items():
        if criterion.written and (item := items.get(criterion.written.label)):
            limit = max(item["observed"], default=None)
            yield {
                "code": code,
                "label": item["criterion"],
                "estimate": None if criterion.confidence_level else limit,
                "limit": limit,
                "relation": list(criterion.bounds)[-1],
                "bound": item["limits"][-1],
                "status": item["status"].replace(" ", "_"),
                "note": item["note"],
            }


def _method(
    analysis: Analysis, criterion: Criterion | None, claim: Claim
) -> tuple[Json, tuple[str, str]]:
    """How an endpoint is computed, and what reanalysis.R calls its estimate and its limit."""
    if criterion is None:
        return {"method": "unknown"}, ("estimate", "limit")
    written, standard = criterion.written, claim.standard
    how: Json = {str(relation): bound for relation, bound in criterion.bounds.items()}
    if written and standard and written.measure in _PIGMENT_METHODS:
        how |= {"method": _PIGMENT_METHODS[written.measure], "band": _interval(written.band)}
        how["interval"] = standard.pigment_interval
        if how["method"] == "bias_along_ita":
            how["needs_both_ends"] = True
        else:
            how["cohorts"] = _intervals((one.low, one.high) for one in cohorts_of(claim))
        return how, ("difference_in_bias", "upper_limit")
    how["bands_needed"] = _intervals(_bands_needed(analysis, claim, bool(written)))
    if written and standard and _has_references(analysis, claim):
        how["standards_range"] = _interval(standard.range)
    if criterion.code == RATIO and claim.comparator is not None:
        other = _scope(analysis, _main_claim(analysis, claim.comparator), "")
        how |= {"comparator": other["device_name"], "comparator_range": other["range"]}
        return how | {"method": "ratio_of_arms"}, ("ratio", "upper_limit")
    if criterion.confidence_level is None:
        return how | {"method": "pooled_arms"}, ("arms", "arms")
    margin = claim.standards_margin if written else claim.margin
    how |= _test(claim, claim.settings.test, margin, criterion.confidence_level)
    return how, ("arms", "upper_limit")


def _bands_needed(analysis: Analysis, claim: Claim, is_the_standards: bool) -> Iterable[Band]:
    bands, ends = claim.bands, claim.range
    if is_the_standards and claim.standard:
        bands, ends = Bands(claim.usual_bands) or bands, claim.standard.range
    is_asked = ends and claim.measurand.every_band_counts and _has_references(analysis, claim)
    return bands.claimed(ends).values() if is_asked else ()


PARAMETER_COLUMNS = {
    "analysis": COLUMNS["analysis"],
    "parameter": "readings (pairs, differences or summary), scale, the weight of each part of the "
    "reference, the rule for runs, and each step that reanalysis.R takes as given.",
    "value": "The parameter's value.",
}


def parameters_of(analysis: Analysis) -> Iterator[tuple[str, object]]:
    """What holds for all the results of one analysis."""
    settings, sources = analysis.study.settings, analysis.sources
    kind = "differences" if sources.has_differences else "pairs"
    yield "readings", "summary" if settings.summary else kind
    yield "scale", settings.scale
    headings = [name for name in analysis.intake.pairs.columns if name.startswith(REFERENCE_PREFIX)]
    for name, weight in zip(headings, settings.columns.weights.values(), strict=True):
        yield f"weight:{name.removeprefix(REFERENCE_PREFIX)}", weight
    if sources.runs is not None:
        rule = settings.repeat_runs
        yield "largest_gap_of_two_runs", rule.max_gap if rule else "Inf"
        yield "largest_gap_from_median", rule.max_from_median if rule else "Inf"
        yield "single_run", rule.single_run if rule else "keep"
    yield from (("taken_as_given", step) for step in steps_taken_as_given(analysis))


def steps_taken_as_given(analysis: Analysis) -> list[str]:
    settings = analysis.study.settings
    if settings.summary:
        steps = {
            "The subjects' counts and means, and the sum of squares: there are no pairs.": True
        }
    else:
        steps = {
            "That the data here are those of the lab's files, matched into pairs rightly.": True,
            "The readings that were taken from instruments' logs.": bool(settings.streams),
            "Which pairs the sponsor selected or excluded.": bool(
                settings.only or settings.exclude or settings.columns.exclude
            ),
            "Which samples are unstable.": bool(settings.unstable_plateaus),
        }
    rest = (
        "The report's other numbers, such as subgroups, missing readings, design criteria, "
        "sensitivity analyses and concerns."
    )
    copies = "That the .xpt files hold what the CSV files hold."
    return [*(step for step, applies in steps.items() if applies), copies, rest]
