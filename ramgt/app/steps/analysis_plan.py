"""Step 3: what is tested, what is left out, and the sponsor's part. No result is shown here."""

from htmltools import TagChild, TagList, tags

from ramgt import numbers
from ramgt.app import widgets as w
from ramgt.app.page import Page
from ramgt.app.sheets import Sheets
from ramgt.app.study_file import EditedStudy
from ramgt.errors import InputError
from ramgt.stats.registry import DECIDING, TESTS
from ramgt.study.analysis_settings import NO_TEST
from ramgt.study.report_settings import Narrative
from ramgt.study.standards import Standard, shipped_standards
from ramgt.study.validation import validate
from ramgt.study.yaml_file import read_yaml

_NOT_USED = "Not used"
_FACTS = {
    "sponsor": "Sponsor",
    "device": "Device's trade name",
    "protocol": "Protocol number",
    "document": "Document number",
    "revision": "Revision",
    "date": "Date of the report",
}


def view(page: Page) -> TagChild:
    """What is in force, which follows the boxes as they are filled in."""
    edited = page.study
    try:
        study = edited.load()
    except InputError as error:
        lines = map(page.in_words, error.problems)
        return w.message(
            "bad", tags.b("A setting needs correcting"), w.bullets(map(w.with_keys, lines))
        )
    if not edited.has_plan:
        return w.message(
            "warn",
            tags.b("Still to choose"),
            w.bullets(
                ["A standard, or a margin"] * (not edited.get("margin") and not study.standard)
                + ["The test that decides"] * (not edited.get("test"))
            ),
            "No result is shown until then.",
        )
    unit = study.settings.quantity.unit
    margin_unit = "log units" if study.settings.scale == "log" else unit
    margin = numbers.with_unit(numbers.plain(study.margin), margin_unit)
    limits = " to ".join(map(numbers.plain, study.range or ()))
    margin += ", or a device's own margin" if study.settings.devices else ""
    judged = [
        f"Arms must be shown to be below {margin}",
        f"{TESTS[study.settings.printed_test].label}, one-sided α = {numbers.plain(study.alpha)}",
    ]
    if study.settings.test == NO_TEST:
        judged = [f"No test decides: the standard's endpoints do, at a margin of {margin}"]
    facts = [
        f"Standard: {study.standard.name if study.standard else 'none'}",
        *judged,
        f"References from {numbers.with_unit(limits, unit)}" if limits else "All references",
        numbers.count(len(study.settings.exclude), "exclusion"),
    ]
    return w.message("good", tags.b("The plan in force"), w.bullets(facts))


def form(page: Page) -> TagChild:
    study = page.study
    own, sheets = w.Controls(study), Sheets(study)
    return TagList(
        tags.h2("Set the plan before you see any result"),
        _what_is_tested(own),
        _exclusions(study, sheets) if sheets.tables else None,
        _claims(own, sheets) if sheets.tables else None,
        _sponsor(own),
    )


def _what_is_tested(own: w.Controls) -> TagChild:
    standards = {n: validate(Standard, read_yaml(path)) for n, path in shipped_standards().items()}
    chosen = standards.get(w.as_text(own.study.get("standard")))
    sensors = chosen.sensor_margins if chosen else {}
    titles = {name: standard.title for name, standard in standards.items()}
    tests = {name: TESTS[name].label for name in DECIDING}
    tests["generalized"] += " (usual)"
    tests[NO_TEST] = "None: the standard's endpoints"
    default = "Empty means the standard's."
    return w.card(
        "What is tested",
        tags.p("Enter what the protocol says."),
        w.fields(
            own.choice("standard", "Standard", titles, "None").add_class("wide"),
            own.choice("test", "Test that decides", tests, "Choose …"),
            own.text("margin", "Margin", f"The largest acceptable Arms. {default}"),
            own.choice("sensor", "Type of sensor", list(sensors), "Not stated")
            if sensors
            else None,
            own.text("alpha", "One-sided α", f"{default} Without one it is 0.05."),
            own.text("range", "Range of the reference", f"Such as 70 to 100. {default}", "numbers"),
            own.text("ceiling", "Ceiling (optional)", "An Arms that no subject can exceed.")
            if own.study.get("test") == "robust" or own.study.get("ceiling")
            else None,
        ),
    )


def _exclusions(study: EditedStudy, sheets: Sheets) -> TagChild:
    files = sheets.tables[0].files
    return w.card(
        "Exclusions",
        tags.p("The report prints each with its reason, and the result with them put back."),
        w.removable(
            (_in_words(entry), ("exclude", index))
            for index, entry in enumerate(study.items("exclude"))
        ),
        w.entry_form(
            "Add exclusion",
            "exclude",
            w.box("Subjects (S1; S7)", "subject", required=False),
            w.box("Rows (17; 40-45)", "row", required=False),
            w.box("In the file", "file", files, required=False) if files[1:] else tags.span(),
            w.box("Reason", "reason"),
        ),
    )


def _claims(own: w.Controls, sheets: Sheets) -> TagChild:
    headings, in_logs_too = sheets.headings(), sheets.headings(with_logs=True)
    keys = ("subgroups", "conditions", "comparator", "pulse_rate", "detection", "poolability")
    columns = "Headings, such as Site; Sensor."
    return w.folded(
        "Further claims: conditions, pulse rate, a comparator, subgroups",
        tags.h4("Conditions, such as motion"),
        w.fields(
            own.choice("conditions.column", "Column with the condition", headings, _NOT_USED),
            own.text("conditions.margins", "Their own margins", "Such as motion = 3.5.", "pairs"),
            own.text("conditions.main", "The main condition", "Empty means that of rest."),
            own.text("conditions.blank", "An empty cell means", "Such as still."),
        ),
        tags.h4("Pulse rate"),
        w.fields(
            own.choice("pulse_rate.columns.device", "Device's pulse", in_logs_too, _NOT_USED),
            own.choice("pulse_rate.columns.reference", "Reference pulse", in_logs_too, _NOT_USED),
            own.text("pulse_rate.margin", "Pulse margin", "In beats a minute."),
        ),
        tags.h4("A comparator"),
        w.fields(
            own.text("comparator.device", "Comparator", "One of the devices, by its heading."),
            own.text("comparator.bound", "Largest ratio of Arms", "For non-inferiority."),
        ),
        tags.h4("Groups and thresholds"),
        w.fields(
            own.text("subgroups", "Subgroups", columns, "list"),
            own.text("poolability", "Check pooling across", columns, "list"),
            own.text("detection", "Thresholds of hypoxaemia", "Such as 88; 90.", "numbers"),
            own.text("darkly_pigmented.mst_at_least", "Darkly pigmented from Monk tone"),
            own.choice("scale", "Errors are", {"log": "Ratios (log scale)"}, "Differences"),
        ),
        own.switch("varying_limits", "Add limits of agreement that vary with the level"),
        is_open=any(map(own.study.get, keys)),
    )


def _sponsor(own: w.Controls) -> TagChild:
    report = w.Controls(own.study, ("report",))
    signatures = enumerate(own.study.items("report", "signatures"))
    return TagList(
        w.card(
            "The sponsor's part",
            w.fields(
                own.text("title", "Title of the report").add_class("wide"),
                *(report.text(key, label) for key, label in _FACTS.items()),
                report.choice("paper", "Paper", {"a4": "A4"}, "US letter"),
                report.text("standard_checked.by", "Criteria checked against the standard by"),
                report.text("standard_checked.date", "Date of that check"),
            ),
            own.switch("synthetic", "The data are made up: say so on every page"),
            tags.small("For a logo, add a PNG or JPEG file under Files."),
        ),
        w.folded(
            "Sections that only the sponsor can write",
            w.fields(
                *(
                    report.prose(f"narrative.{key}", key.replace("_", " ").capitalize())
                    for key in Narrative.model_fields
                )
            ),
        ),
        w.folded(
            "Signatures",
            w.removable(
                (_in_words(entry), ("report", "signatures", index)) for index, entry in signatures
            ),
            w.entry_form(
                "Add signature line",
                "add_signatory",
                w.box("Role", "role"),
                w.box("Name", "name", required=False),
            ),
        ),
    )


def _in_words(entry: object) -> str:
    if not isinstance(entry, dict):
        return w.as_text(entry)
    return " · ".join(f"{key.capitalize()}: {w.as_text(value)}" for key, value in entry.items())
