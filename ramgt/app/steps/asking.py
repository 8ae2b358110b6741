"""The open questions of a study, each with the controls that answer it."""

from collections.abc import Sequence
from functools import partial
from pathlib import PurePosixPath

from htmltools import Tag, TagChild, TagList, tags

from ramgt import numbers
from ramgt.app import holdings, words
from ramgt.app import widgets as w
from ramgt.app.cures import cure_button
from ramgt.app.forms import way_to
from ramgt.app.page import Page
from ramgt.app.questions import Question
from ramgt.app.shapes import shape_at
from ramgt.app.typed import as_text

_MOST_FILES_ASKED = 7
_MOST_ANSWERS = 6


def about_files(page: Page) -> TagChild:
    """Those that were added, and are not in use until the user has said how."""
    study = page.study
    asked = [one for one in study.questions if one.file and study.expand(one.file)]
    used = study.files()
    asked = [one for one in asked if one.file not in used]
    namesakes = {one.replaces: one.file for one in asked if one.replaces in used}
    spare = [one.file for one in asked if one.replaces not in used]
    lists = {f"What are all {len(spare)} new files?": spare} if spare[1:] else {}
    lists |= {f"What is {PurePosixPath(one).name}?": [one] for one in spare[:_MOST_FILES_ASKED]}
    uses = (w.labelled(label, use_list(page, files)) for label, files in lists.items())
    return TagList(
        _replacements(page, namesakes) if namesakes else None,
        w.message("warn", w.fields(*uses)) if spare else None,
    )


def use_list(page: Page, files: list[str]) -> Tag:
    uses = {"nothing": "Not part of this study"} | holdings.USES
    for table in page.sheets.tables:
        if table.is_log:
            uses[f"streams:{table.location[1]}"] = f"More files for {table.name}"
    if not files[1:]:
        name = PurePosixPath(files[0])
        alike = [one for one in page.study.files() if PurePosixPath(one).suffix == name.suffix]
        alike.sort(key=lambda one: PurePosixPath(one).name != name.name)
        uses |= {f"replace:{one}": f"In place of {one}" for one in alike[:50]}
    return w.select(uses, "", w.acts("use_files", files=files))


def _replacements(page: Page, renamed: dict[str, str]) -> TagChild:
    lines = []
    for old, new in list(renamed.items())[:_MOST_FILES_ASKED]:
        study = page.study
        key = (study.version(), new)
        answer = page.background.ask(
            "differences", key, partial(holdings.differences, study, old, new)
        )
        found = answer.result() if answer.done() else ["Comparing the two …"]
        text = TagList(
            tags.b(f"Replace {PurePosixPath(old).name} by the file that you added?"),
            w.bullets(map(page.in_words, found)),
        )
        buttons = TagList(
            w.button("Replace it", "replace_files", "primary", renamed={old: new}),
            w.button("Keep the present one", "use_files", files=[new], value="nothing"),
        )
        lines.append((text, buttons))
    every = w.button(f"Replace all {len(renamed)} files", "replace_files", renamed=renamed)
    return w.message("warn", w.entries(lines), every if len(renamed) > 1 else None)


def about_settings(page: Page, questions: Sequence[Question] | None = None) -> TagChild:
    asked = [
        one for one in (page.study.questions if questions is None else questions) if not one.file
    ]
    if not asked:
        return None
    lead = tags.b(f"Please check {numbers.count(len(asked), 'point')} that the files left open.")
    return w.message("warn", lead, w.entries(_question(page, one) for one in asked))


def _question(page: Page, question: Question) -> tuple[TagChild, TagChild]:
    at, text = question.at, words.in_words(question.text)
    is_of_a_list = bool(at) and bool(shape_at(at).items)
    value = page.study.get(*at) if at and not is_of_a_list else None
    lead = None
    if at and not is_of_a_list:
        now = f" ({words.value_label(at, value)})" if as_text(value) else ""
        lead = tags.b(f"{words.full_label(at)}{now}. ")
        text = f"{text[:1].upper()}{text[1:].removesuffix('.')}."
    answers = question.answers if len(question.answers) <= _MOST_ANSWERS else []
    buttons = [cure_button(at, one, "small", question=question.comment) for one in answers]
    way = way_to(page, at, "Change", "small") if lead else None
    word = "Keep it" if value else "Leave it unset" if lead else "No" if answers else "Done"
    close = w.button(word, "settle", "small", question=question.comment)
    return tags.span(lead, text), TagList(buttons, way, close)
