"""Step 3: what is tested, what is left out, and the sponsor's part. No result is shown here."""

from htmltools import TagChild, TagList, tags

from ramgt import numbers
from ramgt.app import exclusions, placement, words
from ramgt.app import widgets as w
from ramgt.app.forms import Form, way_to
from ramgt.app.offers import offered
from ramgt.app.page import Page
from ramgt.app.shapes import shape_at
from ramgt.app.steps import documents
from ramgt.errors import InputError
from ramgt.stats.registry import TESTS
from ramgt.study.analysis_settings import NO_TEST

_NEW = ("exclude", 0)
_BOXES = ("subject", "row", "file", "sheet", "device", "column", "relation", "value")


def view(page: Page) -> TagChild:
    form = Form(page)
    sections = placement.PLAN | {"Further settings": (*placement.further_keys("plan"),)}
    of_report = placement.others(("report",), placement.REPORT, *placement.FACTS)
    of_report_sections = placement.REPORT | {"Logo, paper and further facts": (*of_report,)}
    settings = tags.div(
        w.card(
            "What is tested",
            tags.p("Enter what the protocol says."),
            form.controls((), placement.TESTED),
        ),
        _exclusions(page, form),
        tags.h3("Further claims and analyses"),
        *(form.section(title, (), keys) for title, keys in sections.items()),
        w.card(
            "The sponsor's part",
            w.fields(
                form.control(("title",)),
                *(form.control(("report", key)) for key in placement.FACTS),
                form.control(("synthetic",)),
            ),
        ),
        *(form.section(title, ("report",), keys) for title, keys in of_report_sections.items()),
        documents.analysis_plan(page),
        id="settings",
    )
    return TagList(
        tags.h2("Set the plan before you see any result"),
        tags.div(tags.aside(_in_force(page), id="in-force"), settings, class_="beside", id="plan"),
    )


def _in_force(page: Page) -> TagChild:
    """It follows the boxes as they are filled in."""
    edited = page.study
    if page.faults:
        lines = [
            TagList(way_to(page, at, words.full_label(at), "link"), f": {text}") if at else text
            for at, text in page.faults
        ]
        return w.message("bad", tags.b("A setting needs correcting"), w.bullets(lines))
    if not edited.has_plan:
        lacking = (
            [] if edited.get("margin") or edited.get("standard") else ["A standard, or a margin"]
        )
        lacking += [] if edited.get("test") else ["The test that decides"]
        lead, rest = tags.b("Still to choose"), "No result is shown until then."
        return w.message("warn", lead, w.bullets(lacking), rest)
    study = edited.load_plan()
    unit = study.settings.quantity.unit
    margin_unit = "log units" if study.settings.scale == "log" else unit
    margin = numbers.with_unit(numbers.plain(study.margin), margin_unit)
    limits = " to ".join(map(numbers.plain, study.range or ()))
    tested = [
        f"Arms must be shown to be below {margin}",
        f"{TESTS[study.settings.printed_test].label}, one-sided α = {numbers.plain(study.alpha)}",
    ]
    has_own = any(own.margin or own.sensor or own.range for own in study.settings.devices.values())
    facts = [
        f"Standard: {study.standard.name if study.standard else 'none'}",
        *(["The standard's own endpoints decide"] if study.settings.test == NO_TEST else tested),
        f"References from {numbers.with_unit(limits, unit)}" if limits else "All references",
        *(["Some devices have their own sensor type, margin or range"] if has_own else []),
        numbers.count(len(study.settings.exclude), "exclusion"),
    ]
    return w.message("good", tags.b("The plan in force"), w.bullets(facts))


def _exclusions(page: Page, form: Form) -> TagChild:
    if page.study.get("summary"):
        return None
    line = w.Line(page, "exclude")

    def box(key: str, least: int = 0) -> TagChild:
        options = offered(page, (*_NEW, key))
        if len(options) < least:
            return None
        return line.box(words.label_of((*_NEW, key)), key, options and {"": "Any"} | options)

    try:
        understood = exclusions.preview(page, {name: line.entered(name) for name in _BOXES})
        note = tags.small(understood)
    except InputError as error:
        note = tags.small(page.explain(error), class_="fault")
    tables = page.sheets.tables
    parts = len(page.sheets.parts(tables[0])) if tables and len(tables[0].files) == 1 else 0
    has_devices = bool(tables) and [*page.sheets.roles(tables[0]).values()].count("device") != 1
    return w.card(
        "Exclusions",
        tags.p("The report prints each with its reason, and the result with them put back."),
        form.entries(("exclude",), lambda entry: _checked(page, entry)),
        line.form(
            "Add exclusion",
            box("subject"),
            line.box("Rows, such as 17, 40 to 45", "row"),
            box("file", least=2),
            box("sheet") if parts > 1 else None,
            box("device", least=2) if has_devices else None,
            _by_value(page, line),
            line.box("Reason", "reason", look="wide"),
            note=note,
        ),
    )


def _by_value(page: Page, line: w.Line) -> TagChild:
    headings = offered(page, (*_NEW, "where"), of_names=True)
    column = line.box("Rows whose column", "column", headings and {"": "Any"} | headings)
    if not (heading := line.entered("column")):
        return column
    at = (*_NEW, "where", heading)
    relations = {"": "equal to"} | {key: key.replace("_", " ") for key in shape_at(at).keys}
    values = None if line.entered("relation") else offered(page, at)
    return TagList(
        column, line.box("is", "relation", relations), line.box("the value", "value", values)
    )


def _checked(page: Page, entry: object) -> TagChild:
    try:
        return exclusions.understood(page, entry) if isinstance(entry, dict) else None
    except InputError as error:
        return tags.span(page.explain(error), class_="fault")
