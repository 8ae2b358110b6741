"""The plan's sample size, as `ramgt plan` would work it out."""

from dataclasses import replace

from ramgt.errors import InputError
from ramgt.planning import sentences
from ramgt.planning.request import build_request
from ramgt.planning.sample_size import make_plan
from ramgt.report.document import Blocks, Heading, paragraph
from ramgt.report.methods.scope import Scope
from ramgt.study.analysis_settings import CLINICAL, NO_TEST


def sample_size(scope: Scope) -> Blocks:
    study, settings = scope.study, scope.study.settings
    yield Heading("sample-size", 1, "Sample size")
    if (assumed := settings.sample_size) is None:
        least = " The standard's design criteria set its least size." if study.standard else ""
        yield paragraph(f"This plan states no assumptions from which to work out the size.{least}")
        return
    own = settings.own_standard and str(study.folder / settings.own_standard)
    standard = None if settings.population == CLINICAL else own or settings.standard
    options = assumed.model_dump() | {
        "margin": min(device.margin for device in scope.tested),
        "alpha": study.alpha,
        "test": settings.printed_test,
        "ceiling": settings.ceiling if settings.test == "robust" else None,
        "unit": scope.unit,
        "standard": standard,
    }
    try:
        plan = make_plan(build_request(options))
    except InputError as error:
        raise InputError(*(f"{study.name}, sample_size: {one}" for one in error.problems)) from None
    # The first paragraph gives the hypothesis, which the plan has already.
    yield from map(paragraph, sentences.justification(plan)[1:])
    if len({device.margin for device in scope.tested}) > 1:
        yield paragraph("The size is that for the device with the smallest margin.")
    if settings.test == NO_TEST:
        yield paragraph("The power is that of the supporting test, which does not decide.")
    if settings.conditions or settings.pulse_rate or settings.trend or settings.comparator:
        yield paragraph(
            "No power is worked out for further conditions, pulse rate, trend or a comparator."
        )
    yield replace(sentences.size_table(plan), name="sample-size")
