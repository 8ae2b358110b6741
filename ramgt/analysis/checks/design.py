"""What the study's design leaves in doubt: its sensors, its subjects and their repeats."""

from collections.abc import Iterator

import numpy as np

from ramgt import numbers
from ramgt.analysis.cohorts import NOT_RECORDED, in_words
from ramgt.analysis.estimates import Estimates
from ramgt.documents import Notice, Rank
from ramgt.intake.pairs.units import age_unit_of

FEW_REPEATS = 8
"""With no more degrees of freedom within subjects, the generalized test loses much power."""

CONCERNS = {
    "one_sensor_type": "One lenient `sensor` was given for several devices. Give each its own "
    "type under `devices`.",
    "subjects_alike": "The standard asks for subjects who vary, but the recorded ages span less "
    "than one unit, only one sex is recorded, or all skin is dark or in one skin group.",
    "few_repeats": "The generalized test fails, and the scatter within subjects rests on at most "
    f"{FEW_REPEATS} repeated pairs, which makes its interval very wide. The likelihood test suits "
    "such a design, if it is chosen in advance.",
}


def one_sensor_type(found: Estimates) -> Iterator[Notice]:
    claim, standard = found.claim, found.claim.standard
    devices = len(found.intake.record.comparisons) - (claim.comparator is not None)
    if devices < 2 or claim.is_comparator or claim.own.sensor or not (standard and standard.margin):
        return
    if claim.standards_margin > standard.margin:
        lenient, strict = (
            found.notation.with_unit(numbers.plain(margin))
            for margin in (claim.standards_margin, standard.margin)
        )
        seen = (
            f"One sensor type, {claim.settings.sensor}, was given for the whole study of {devices} "
            f"devices, and allows an Arms of {lenient} where other types have {strict}."
        )
        yield Notice(
            code="one_sensor_type",
            rank=Rank.CHOICE,
            numbers={"margin": claim.standards_margin, "strictest": standard.margin},
            message=f"{seen} The study file's `devices` gives each its own type.",
            in_report=seen,
        )


def subjects_alike(found: Estimates) -> Iterator[Notice]:
    """Only what was recorded for two subjects or more can be seen not to vary."""
    claim, sample, alike = found.claim, found.sample, []
    asked = claim.standard.subjects_vary_in if claim.standard and len(sample) else []
    ages = sample.subject_means(sample.numbers("age")) if "age" in asked else np.array([])
    ages = ages[np.isfinite(ages)]
    if len(ages) > 1 and np.ptp(ages) < 1:
        age = numbers.plain(round(float(np.median(ages)), 1))
        alike.append(f"every recorded age is {age} {age_unit_of(found.intake.record)}")
    sexes = [sex for sex in sample.texts("sex")[sample.first_rows] if sex] if "sex" in asked else []
    if len(sexes) > 1 and len(set(sexes)) == 1:
        alike.append(f"every recorded sex is {sexes[0]}")
    if "skin" in asked and (skin := _one_skin(found)):
        alike.append(skin)
    if alike:
        yield Notice(
            code="subjects_alike",
            rank=Rank.COVERAGE,
            message=f"The standard asks for subjects who vary in {numbers.listed(asked)}, but "
            f"{numbers.listed(alike)}.",
        )


def _one_skin(found: Estimates) -> str | None:
    dark = found.sample.subject_means(found.sample.numbers("dark"))
    if len(dark := dark[np.isfinite(dark)]) > 1 and (dark == 1).all():
        return "all skin that was recorded is darkly pigmented"
    groups = {
        k: part for k, part in found.in_skin_groups.items() if k != NOT_RECORDED and len(part)
    }
    if len(groups) != 1 or len(np.unique(dark)) > 1:
        return None
    [(label, part)] = groups.items()
    is_known = len(part.names) > 1
    return f"all skin that was recorded is that of {in_words(label)}" if is_known else None


def few_repeats(found: Estimates) -> Iterator[Notice]:
    """docs/behaviour.md has the simulation behind the advice."""
    claim, test = found.claim, found.test
    if test is None or test.equivalent or claim.settings.test != "generalized":
        return
    summary = found.summary
    repeats = summary.pairs - summary.subjects
    is_few = 0 < repeats <= FEW_REPEATS and 2 * repeats <= summary.subjects and summary.sse > 0
    if is_few and claim.test_decides and summary.arms < claim.margin:
        freedom = "one degree" if repeats == 1 else f"{repeats} degrees"
        seen = (
            f"With {summary.pairs:,} pairs from {summary.subjects:,} subjects, the scatter within "
            f"subjects rests on {freedom} of freedom, which makes the generalized interval very "
            "wide."
        )
        yield Notice(
            code="few_repeats",
            rank=Rank.MODEL,
            numbers={"degrees_of_freedom": repeats, "subjects": summary.subjects},
            message=f"{seen} The likelihood test (`test: likelihood`) suits such a design, if it "
            "is chosen before the data are seen.",
            in_report=f"{seen} The likelihood test suits such a design.",
        )
