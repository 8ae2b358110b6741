"""Methods: the objective, the hypothesis and its test, and every other analysis that is used."""

from collections.abc import Iterator

from ramgt import numbers
from ramgt.analysis import thresholds
from ramgt.analysis.terms import TEST_NAMES
from ramgt.report.document import Blocks, Paragraph, paragraph
from ramgt.report.methods.scope import Scope
from ramgt.report.spans import Piece, bold, maths, ref
from ramgt.study.analysis_settings import NO_TEST

_CHANGES = {
    "baseline": "from each subject's first analysed pair to each later one",
    "previous": "between neighbouring pairs, whose small steps flatter a sluggish device",
}


def margins(scope: Scope) -> str:
    """'3%', or '3% for Finger and 3.5% for Ear'."""
    names: dict[str, list[str]] = {}
    for device in scope.tested:
        margin = numbers.with_unit(numbers.plain(device.margin), scope.unit)
        names.setdefault(margin, []).append(device.name)
    if len(names) == 1:
        return next(iter(names))
    return ", and ".join(f"{margin} for {numbers.listed(own)}" for margin, own in names.items())


def objective(scope: Scope) -> str:
    study = scope.study
    devices = numbers.listed(device.name for device in scope.tested)
    if len(scope.devices) == 1 and not scope.has_references:
        devices = "the device"
    under = f" under “{scope.main_condition}”" if scope.main_condition else ""
    ranges = {device.range for device in scope.tested}
    over = ""
    if scope.has_references and len(ranges) == 1 and (ends := ranges.pop()):
        span = numbers.with_unit(numbers.plain_range(ends), study.measurand.unit)
        over = f", for reference values from {span}"
    relation = "within" if study.settings.test == NO_TEST else "below"
    text = (
        f"To show that the root mean square difference (Arms) of {devices} from "
        f"{scope.reference or 'the reference'} is {relation} {margins(scope)}{under}{over}."
    )
    if scope.has_further_endpoints:
        text += " A device meets the objective only if it meets its other endpoints too."
    if study.standard:
        text += f" The study is held against this standard: {study.standard.title}."
    return text


def accuracy(scope: Scope) -> Blocks:
    settings, alpha = scope.study.settings, scope.study.alpha
    yield paragraph(
        maths(
            "Subject $i$ has differences $d_{ij}$, and there are $N$ pairs in all. Pooled Arms is "
            "the figure that a label states. Pairs from one subject are not independent, so its "
            "true value $ρ$ is defined by a one-way random-effects model:"
        ),
        style="lead-in",
    )
    yield paragraph(
        maths(
            "Arms = $√(Σ d_{ij}^2 / N)$, \u2003$d_{ij} = μ + u_i + e_{ij}$, \u2003"
            "$ρ^2 = μ^2 + σ_b^2 + σ_w^2$."
        ),
        style="formula",
    )
    restricted = "restricted " if settings.estimation == "reml" else ""
    yield paragraph(
        maths(
            "The subject effects $u_i$ and the errors $e_{ij}$ are normal, with variances $σ_b^2$ "
            f"and $σ_w^2$, and the model is fitted by {restricted}maximum likelihood. The "
            "hypothesis $ρ ≥ ρ_0$ is tested against $ρ < ρ_0$, where the margin $ρ_0$ is "
        ),
        f"{margins(scope)}. A test shows equivalence when its one-sided p-value is below ",
        maths(f"$α$ = {numbers.plain(alpha)}, "),
        f"that is, when the two-sided {numbers.percent(1 - 2 * alpha)} interval ends below the "
        f"margin. {_deciding(scope)} The Z-score and Z-Wald tests are given for comparison; the "
        "latter shows equivalence far too easily, and never decides. ",
        *(f"{sentence} " for sentence in _multiplicity(scope)),
        ref("formulas"),
        " has the formulas.",
    )


def _deciding(scope: Scope) -> str:
    test = scope.study.settings.test
    if test == NO_TEST:
        return (
            "No test decides here: the standard's own endpoints do, and the generalized test of "
            "Bai et al. (2019) supports them."
        )
    if test == "generalized":
        return "The generalized test of Bai et al. (2019) decides."
    name = TEST_NAMES[test]
    return (
        f"The {name if name.startswith('Z') else name.lower()} decides, and the generalized test "
        "of Bai et al. (2019) supports it."
    )


def _multiplicity(scope: Scope) -> Iterator[str]:
    if scope.has_further_endpoints:
        yield "Every endpoint must be met, so their number needs no adjustment."
    if len(scope.tested) > 1:
        yield "Each device is judged on its own pairs, with no adjustment for their number."


def _topic(title: str, *pieces: Piece) -> Paragraph:
    return paragraph(bold(f"{title}. "), *pieces)


def other_analyses(scope: Scope) -> Blocks:
    settings = scope.study.settings
    text = "The 95% limits are those of Bland and Altman (2007) for repeated measurements."
    if settings.varying_limits:
        text += " Limits that vary with the level follow Bland and Altman (1999)."
    if scope.has_pairs:
        text += f" A pair more than {thresholds.OUTLIER_SDS} SD from the bias is an outlier."
    yield _topic("Agreement", text)
    if scope.skin_scales:
        yield _topic("Skin pigment", " ".join(_skin(scope)))
    if scope.has_missing_readings:
        yield _topic(
            "Missing readings",
            "A reading is missing when a sample has a reference in the range and the device gives "
            "no value. Rates have the intervals of Korn and Graubard (1998), with subjects as "
            "clusters.",
        )
    if settings.subgroups:
        named = numbers.listed(settings.subgroup_columns)
        yield _topic("Subgroups", f"Accuracy is described by {named}. Subgroups decide nothing.")
    yield from _further_claims(scope)


def _changes(scope: Scope) -> Iterator[str]:
    if trend := scope.study.settings.trend:
        margin = numbers.with_unit(numbers.plain(trend.margin), scope.unit)
        yield (
            "The error of a change is the device's change minus the reference's. Changes are taken "
            f"{_CHANGES[trend.start]}. Their Arms is judged like that of the readings, against "
            f"{margin if trend.margin else 'the same margin'}."
        )
    yield (
        "The share of a change that a device shows is its slope on the reference within subjects, "
        "with a cluster-robust interval."
    )


def _skin(scope: Scope) -> Iterator[str]:
    yield (
        "Within each band of the reference, a mixed model has an intercept for each subject and "
        "the reference as a covariate."
    )
    if "mst" in scope.skin_scales:
        cohorts = numbers.listed(f"{low}–{high}" for low, high in scope.cohorts)
        yield (
            "It compares the cohorts of Monk Skin Tone (MST, from 1 for the lightest to 10): "
            f"{cohorts}."
        )
    if "ita" in scope.skin_scales:
        yield (
            "A line in the individual typology angle (ITA, lower for darker skin) at the sensor "
            "site gives the bias at −50° minus that at +50°."
        )
    standard = scope.study.standard
    if standard and any(one.is_endpoint and one.band for one in standard.criteria):
        judged = "cluster-robust" if standard.pigment_interval == "robust" else "model's"
        yield (
            f"An endpoint is met when the {judged} 95% interval of every difference in its band "
            "lies within the bound."
        )


def _with_margins(usual: str, own: dict[str, float], unit: str) -> str:
    others = [f"{numbers.with_unit(numbers.plain(m), unit)} under “{n}”" for n, m in own.items()]
    return f"{numbers.listed(others)}, and otherwise {usual}" if others else usual


def _further_claims(scope: Scope) -> Blocks:
    settings = scope.study.settings
    if scope.follows_changes or settings.trend:
        yield _topic("Changes", " ".join(_changes(scope)))
    if deming := settings.deming:
        yield _topic(
            "Deming regression",
            f"The ratio of the device's error variance to the reference's is taken to be "
            f"{numbers.plain(deming.variance_ratio)}. The intervals are expanded percentile "
            "intervals, from resampling whole subjects.",
        )
    if conditions := settings.conditions:
        main = f"“{scope.main_condition}”" if scope.main_condition else "that of rest"
        yield _topic(
            "Conditions",
            "Each condition is tested on its own pairs, and none are pooled. The margin is "
            f"{_with_margins(margins(scope), conditions.margins, scope.unit)}. Where no "
            f"condition is named, the main one is meant, {main}.",
        )
    if pulse := settings.pulse_rate:
        judged = "It is described, and not judged."
        if pulse.margin:
            usual = numbers.with_unit(numbers.plain(pulse.margin), pulse.unit)
            judged = f"Its margin is {_with_margins(usual, pulse.margins, pulse.unit)}."
        yield _topic(
            "Pulse rate",
            f"Pulse rate is compared with {pulse.columns.reference} by the same methods, in every "
            "sample that has both and that the sponsor did not exclude. A pulse rate of 0 is no "
            f"reading. {judged}",
        )
    if comparator := settings.comparator:
        judged = "No bound is set, and an interval that holds 1 does not show them to be alike."
        if comparator.bound:
            judged = (
                "A device is non-inferior when the 95% interval of the ratio of Arms ends below "
                f"{numbers.plain(comparator.bound)}."
            )
        yield _topic(
            "Comparator",
            f"A device is compared with {comparator.device} on the samples that both read, so that "
            "neither gains by skipping hard ones. Intervals come from leaving out each subject in "
            f"turn (the jackknife), and are widened for skewness and long tails. {judged}",
        )
    if settings.detection:
        below = numbers.listed(f"{numbers.plain(one)}%" for one in settings.detection)
        yield _topic(
            "Hypoxaemia",
            f"Sensitivity and specificity are given for references below {below}, with the "
            "intervals of Korn and Graubard (1998).",
        )
    if settings.poolability:
        yield _topic(
            "Poolability",
            f"Groups are compared by {numbers.listed(settings.poolability)}. Each subject gives a "
            "group one mean difference and one Arms. Every two groups are compared with an "
            "intercept for each subject, cluster-robust errors and Bonferroni's adjustment.",
        )


def sensitivity(scope: Scope) -> Blocks:
    if not scope.has_pairs:
        return
    yield _topic("Sensitivity", " ".join(_tried_again(scope)))
    yield _topic(
        "Concerns",
        "Fixed checks look for data that are copies or implausible, for errors and missing "
        "readings within a band or a group, for ranges and skin tones that few subjects cover, and "
        "for a pass that rests on a choice or on the model. What they find is stated in the "
        "summary as a concern, and changes no endpoint's outcome.",
    )


def _tried_again(scope: Scope) -> Iterator[str]:
    test = scope.study.settings.test
    if scope.has_choices:
        yield (
            "Every choice that drops a complete pair, moves a reading in time or loosens a "
            "criterion is undone, and the endpoints are judged again."
        )
    if test != NO_TEST:
        yield "A pass is tested again without each subject in turn."
    if test != "robust":
        yield (
            "A second opinion takes subjects as its units, because samples that are close in time "
            "can share their error."
        )
    yield (
        "The tipping ceiling assumes no distribution: the claim for Arms holds provided that no "
        "subject's own Arms can exceed it."
    )
