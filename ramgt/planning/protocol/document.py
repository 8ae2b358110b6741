"""The plan as one document. Its Methods are the report's own."""

from ramgt import numbers
from ramgt._version import __version__
from ramgt.analysis.checklist import overrides
from ramgt.analysis.further import changes_in_words
from ramgt.analysis.results import Endpoint
from ramgt.analysis.results.verdict import ARMS
from ramgt.analysis.terms import SYNTHETIC
from ramgt.planning.protocol.foreseen import AT_REST, Foreseen, conditions_of, foresee
from ramgt.planning.protocol.shells import shells
from ramgt.planning.protocol.size import sample_size
from ramgt.report import sponsor
from ramgt.report.document import (
    Blocks,
    Contents,
    Document,
    Facts,
    Heading,
    Logo,
    paragraph,
    present,
)
from ramgt.report.further import described
from ramgt.report.methods import analysis, chapters
from ramgt.report.methods.scope import Scope, planned_scope
from ramgt.report.spans import Span, bold, ref
from ramgt.report.statements import judged_by, requirement
from ramgt.report.table import Table
from ramgt.report.words import override_sentence
from ramgt.stats.registry import TESTS
from ramgt.study.analysis_settings import NO_TEST
from ramgt.study.differences import comparable
from ramgt.study.loading import further_study
from ramgt.study.model import Study
from ramgt.study.setting_words import excluded, sentence

_KIND = "Statistical analysis plan"


def analysis_plan(study: Study, sha256: str) -> Document:
    scope, devices, settings = planned_scope(study), foresee(study), study.settings
    blocks = [
        *_title(study, sha256),
        Contents(new_page=False),
        Heading("objectives", 1, "Objectives and claims"),
        paragraph(analysis.objective(scope)),
        *_claims(scope, devices),
        *_design(study, devices[0]),
        *sample_size(scope),
        *_who_and_what(scope),
        *chapters.methods(scope),
        *_further_analyses(study),
        *sponsor.signatures(study),
        Heading("shells", 1, "Shells of the report's tables", appendix=True, new_page=True),
        paragraph("The report gives each table for every device.") if len(devices) > 1 else None,
        *shells(scope, devices),
        *chapters.formulas(scope, level=1),
        *chapters.references(scope),
    ]
    return Document(
        title=f"{_KIND}: {settings.title or study.name}",
        blocks=present(blocks),
        paper=settings.report.paper,
        header_right=SYNTHETIC if settings.synthetic else "",
        footer_left=f"Plan {sha256[:16]}, ramgt {__version__}",
    )


def _title(study: Study, sha256: str) -> Blocks:
    options = study.settings.report
    if logo := sponsor.logo_uri(study):
        yield Logo(logo)
    yield paragraph(_KIND, style="kind")
    yield paragraph(study.settings.title or study.name, style="title")
    if study.settings.synthetic:
        yield paragraph(f"{SYNTHETIC}: the study is made up.", style="synthetic")
    names = ("sponsor", "device", "date", "protocol")
    if facts := [(name.capitalize(), value) for name in names if (value := getattr(options, name))]:
        yield Facts(facts)
    yield paragraph(
        "This plan is made from the study's settings, and from no data. The study report will "
        "name each departure from them, and cite their SHA-256 hash:",
        style="lead-in",
    )
    yield paragraph(Span(sha256, ("code",)), style="formula")


def _claims(scope: Scope, devices: list[Foreseen]) -> Blocks:
    study = scope.study
    rows = [
        [
            f"{device.name}: {one.label}" if len(devices) > 1 else one.label,
            _null_hypothesis(one),
            judged_by(one),
            requirement(one),
            _level(one),
        ]
        for device in devices
        for one in device.endpoints
    ]
    notes = [
        "A null hypothesis is of the true value. Limits end two-sided intervals; α is one-sided."
    ]
    if study.settings.test != NO_TEST and any(one.code == ARMS for one in devices[0].endpoints):
        notes.append(f"Arms is judged by the {TESTS[study.settings.printed_test].word} test.")
    if conditions := conditions_of(study):
        main = " The main condition is the one at rest." if conditions[0] == AT_REST else ""
        notes.append(f"Any other condition in the data is a claim too, with the main margin.{main}")
    header = ["Claim", "Null hypothesis", "Judged by", "Bound", "α"]
    yield Table("claims", "The claims.", header, rows, note=" ".join(notes))
    for override in overrides(study):
        yield paragraph(override_sentence(override))


def _null_hypothesis(endpoint: Endpoint) -> str:
    if endpoint.confidence_level is None:
        return "none"
    bound = numbers.with_unit(numbers.plain(endpoint.bound), endpoint.unit)
    sign = {"below": "≥", "at_most": ">", "at_least": "<"}[endpoint.relation]
    return f"{sign} {bound}"


def _level(endpoint: Endpoint) -> str:
    level = endpoint.confidence_level
    return numbers.ABSENT if level is None else numbers.plain(round((1 - level) / 2, 9))


def _design(study: Study, first: Foreseen) -> Blocks:
    if not (standard := study.standard):
        return
    yield Heading("design", 1, "The standard's design")
    is_second_hand = standard.provenance == "second-hand"
    source = "Its criteria are taken from accounts of it, and not from its own text."
    parts = [f"The standard is {standard.title}.", source if is_second_hand else "", standard.note]
    yield paragraph(" ".join(filter(None, parts)))
    if rows := [[one.criterion, one.required] for one in first.design]:
        yield Table("design", "The design criteria.", ["Criterion", "Required"], rows)


def _who_and_what(scope: Scope) -> Blocks:
    if not scope.has_pairs:
        return
    settings = scope.study.settings
    yield Heading("analysed", 1, "Who and what is analysed")
    yield paragraph(
        "The analysis takes in every subject who gives at least one pair, and the report accounts "
        "for everyone else who is enrolled. ",
        ref("pairs"),
        " says which pairs are analysed.",
    )
    if settings.darkly_pigmented and not settings.darkly_pigmented.subjects:
        yield paragraph(
            f"Subjects with {settings.darkly_pigmented.describe()} are darkly pigmented."
        )
    rules = [sentence(excluded(one)) for one in comparable(settings)["exclude"]]
    if settings.columns.exclude:
        rules.append("The samples that the site flags, each with its reason.")
    lead = "These pairs are excluded. Any other" if rules else "None is planned. Any"
    yield paragraph(
        bold("Exclusions. "),
        f"{lead} exclusion is a departure from this plan. The report lists every excluded pair, "
        "and judges the endpoints again with them put back.",
        style="lead-in" if rules else "body",
    )
    yield from (paragraph(rule, style="item") for rule in rules)
    yield paragraph(
        bold("Missing data. "),
        "A sample that lacks a reading or its reference gives no pair, and nothing is imputed. "
        "The report counts such samples by their cause, and gives the device's rate of missing "
        "readings.",
    )


def _further_analyses(study: Study) -> Blocks:
    yield Heading("further-analyses", 2, "Further analyses")
    if not study.settings.analyses:
        yield paragraph("None is planned. Any that is added will be marked as post hoc.")
        return
    yield paragraph(
        "Each differs from the main analysis as follows, and changes no outcome. Any that is "
        "added will be marked as post hoc.",
        style="lead-in",
    )
    for name in study.settings.analyses:
        yield described(name, changes_in_words(study, further_study(study, name, is_plan=True)))
