"""Step 1's forms: how a table is read, how a log is paired, and which rows count."""

from typing import Any, get_args

from htmltools import TagChild, TagList, tags

from ramgt.app import widgets as w
from ramgt.app.sheets import Sheets, StudyTable
from ramgt.app.study_file import EditedStudy
from ramgt.study.stream_settings import Take, TimeFormat

_FOUND = "Found by itself"
_SEVERAL = "Separate several with semicolons."
_TIME_FORMATS = f"{_FOUND}. Or one or several of: {'; '.join(get_args(TimeFormat))}."
_EXTRA_CELLS = {"ignore": "Ignore them", "row_names": "Each row starts with a name"}
_SUBJECT_FROM = {"filename": "The file's name", "sheet": "The sheet's name"}


def options_of(sheets: Sheets, table: StudyTable) -> TagChild:
    study = sheets.study
    own = w.Controls(study, table.location)
    names = sheets.sheet_names(table.files[0]) if table.files else []
    layout = w.folded(
        "Where the table lies in the file",
        w.fields(
            own.text("sheet", "Sheet or sheets", _SEVERAL, "list") if names else None,
            own.text("header_row", "Header row", "Such as 3, or 1; 2, or none.", "numbers"),
            own.text("last_row", "Last row", "Rows below it are not read."),
            own.text("not_data", "Labels of rows that are not data", "Such as Mean; SD.", "list"),
            own.choice("decimal", "Decimal mark", {".": "Point", ",": "Comma"}, _FOUND),
            own.choice("delimiter", "Separator", ["comma", "semicolon", "tab", "space"], _FOUND),
            own.text("encoding", "Text encoding", "Such as cp1252."),
            own.text("marks", "Signs that leave a reading valid", "Such as ?; L.", "list"),
            own.choice("extra_cells", "Cells beyond the header", _EXTRA_CELLS, "Stop"),
        ),
        own.switch("fill_down", "An empty subject cell means the subject above"),
        own.switch("merge_rows", "Rows of one sample fill each other's empty cells (REDCap)"),
    )
    if not table.location:
        return TagList(
            layout,
            _readings(own, "method" in sheets.roles(table).values()),
            _selection(study, sheets.headings()),
        )
    remove = w.button("Stop using this table", "set_value", at=table.location)
    return TagList(_log(own) if table.is_log else _join(own), layout, remove)


def _readings(own: w.Controls, is_long: bool) -> TagChild:
    side_by_side = {"runs": "Repeat runs of one sample", "replicates": "A pair each"}
    similar = {
        "same": "One subject",
        "different": "Different subjects",
        "by_number": "One subject, and so are S01 and 1",
    }
    return w.folded(
        "What the readings are",
        w.fields(
            own.text("quantity.name", "What is measured", "Empty means oxygen saturation."),
            own.text("quantity.unit", "Its unit", "Such as % or mmol/L."),
            own.text("missing", "Codes that mean no reading", _SEVERAL, "list"),
            own.choice(
                "subject_from", "The subject is in", _SUBJECT_FROM | {"row": "Each row"}, "A column"
            ),
            own.choice("similar_ids", "Ids such as s1 and S-1 are", similar, "Ask"),
            own.choice("side_by_side", "Several reference columns are", side_by_side, "Not used"),
            own.text("columns.device", "The device's name", _SEVERAL, "list") if is_long else None,
            own.text("columns.reference", "The reference's name") if is_long else None,
            own.text(
                "columns.subject", "A subject's id is made of", "Such as file; Subject.", "list"
            ),
            own.text("ignore_columns", "Columns to ignore", _SEVERAL, "list"),
            _times(own) if own.study.get("streams") else None,
        ),
        own.switch("fractions", "Percentages are written as fractions (0.97 for 97%)"),
        own.switch("repeat_runs", "Each blood sample was run several times: check and average"),
        own.switch("unstable_plateaus", "Drop samples taken while the saturation was unstable"),
        is_open=is_long,
    )


def _selection(study: EditedStudy, headings: list[str]) -> TagChild:
    only, codes = _mapping(study.get("only")), _mapping(study.get("codes"))
    return w.folded(
        "Which rows count, and what codes mean",
        tags.p("Use only some kinds of row, such as those whose sample type is Arterial."),
        w.removable((f"Only {name} = {w.as_text(only[name])}", ("only", name)) for name in only),
        w.entry_form(
            "Use only these",
            "select_rows",
            w.box("Rows whose column", "column", headings),
            w.box("has the value", "text"),
        ),
        tags.p("Say what a code stands for, such as 1 for male."),
        w.removable(
            (f"{name}: {code} means {meaning}", ("codes", name, code))
            for name in codes
            for code, meaning in _mapping(codes[name]).items()
        ),
        w.entry_form(
            "Add code",
            "add_code",
            w.box("In the column", "column", headings),
            w.box("the code", "code"),
            w.box("means", "meaning"),
        ),
        is_open=bool(only or codes),
    )


def _join(own: w.Controls) -> TagChild:
    hint = "Such as Subject; Sample. If the headings differ: Patient = Subject ID."
    return w.card("How it is joined", w.fields(own.text("keys", "Match rows on", hint, "pairs")))


def _log(own: w.Controls) -> TagChild:
    by_subject = "One for all, or by subject: P1 = -42; P2 = 10."
    backward = {"sort": "Sort the rows", "drop": "Drop times that occur twice"}
    pairing = w.card(
        "How each sample gets its reading from these logs",
        w.fields(
            own.text(
                "window",
                "Window, in seconds (required)",
                "From the sample's time, as the protocol sets it. Such as -5 to 5.",
                "numbers",
            ),
            own.choice("take", "Take the window's", get_args(Take)[1:], "mean"),
            own.text("name", "The instrument's name"),
            own.choice("subject_from", "The subject is in", _SUBJECT_FROM, "A column"),
        ),
    )
    details = w.folded(
        "Clocks, ids and unstable readings",
        w.fields(
            own.text("subject_pattern", "Pattern of the id in a file's name", r"Such as P\d+."),
            own.text("match", "That id stands for the columns", "Empty means the subject.", "list"),
            own.text("clock_offset", "Seconds to add to the log's clock", by_subject, "pairs"),
            own.text("start", "Clock time at which the log starts", "For elapsed times.", "pairs"),
            own.text("min_readings", "Fewest readings in a window"),
            own.text("max_spread", "Largest spread in a window", "Highest minus lowest."),
            own.choice("backward_times", "If the clock runs backwards", backward, "Stop"),
            own.choice("gaps", "A gap means", {"no_reading": "No reading"}, "Not recorded"),
            own.choice(
                "uncovered", "Samples that no log covers", {"lost": "Count as lost"}, "Stop"
            ),
            _times(own),
        ),
    )
    several = w.folded(
        "Logs with several parameters or sensors",
        w.fields(
            own.text("only", "Read only the rows with", "Such as Parameter = SpO2.", "pairs"),
            own.text("columns.device_id", "The column that tells devices apart"),
            own.text("columns.method", "Long form: the column of parameters"),
            own.text("columns.value", "Long form: the column of values"),
        ),
    )
    return TagList(pairing, several, details)


def _times(own: w.Controls) -> TagChild:
    return TagList(
        own.text("time_format", "Times are written as", _TIME_FORMATS, "list"),
        own.text("utc_offset", "Their offset from UTC", "Such as +01:00.", "pairs"),
    )


def _mapping(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}
