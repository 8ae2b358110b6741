"""How many subjects a study needs, as `ramgt plan` finds it."""

import json
import re
from pathlib import Path
from typing import Any

from htmltools import TagChild, TagList, tags

from ramgt.app import products
from ramgt.app import widgets as w
from ramgt.app.offers import standards
from ramgt.app.page import Page, folder_version
from ramgt.errors import InputError
from ramgt.figures import style
from ramgt.planning import justification, sentences
from ramgt.planning.request import build_request
from ramgt.planning.sample_size import Plan, make_plan
from ramgt.planning.standard_sentences import StandardWords
from ramgt.report.render import data_uri
from ramgt.simulation.output import write_document
from ramgt.stats.registry import DECIDING, TESTS

_ASSUMED = {
    "mu": ("Mean bias", "Device minus reference."),
    "sd_between": ("SD between subjects", "That of the subjects' biases."),
    "sd_within": ("SD within a subject", ""),
    "pairs": ("Pairs a subject", ""),
}
_AIM = {
    "standard": ("Standard", ""),
    "sensor": ("Type of sensor", ""),
    "margin": ("Margin", "Empty means the standard's, or else 3."),
    "power": ("Power", "Empty means 0.8."),
    "dropout": ("Share of subjects lost", "Such as 0.1."),
}
_FURTHER = {
    "pilot": ("Pilot study", "Its results stand for the assumptions."),
    "device": ("The pilot's device", "If it has several."),
    "test": ("Test that decides", ""),
    "alpha": ("One-sided α", "Empty means the standard's, or else 0.05."),
    "unit": ("Unit", "Empty means %."),
    "ceiling": ("Ceiling", "For the robust test: the most that a subject's Arms can be."),
    "differential_bias": ("Differential bias", "The darkest cohort's bias minus the lightest's."),
    "differential_bias_low": ("Differential bias up to 85", "If it differs."),
    "cohorts": ("Subjects in each cohort", "From light to dark, such as 56, 56, 38."),
    "cohort_ita": ("Each cohort's mean ITA", "Such as 45, -5, -50."),
    "ita_sd": ("SD of ITA within a cohort", "Empty means 15."),
}
OPTIONS = _ASSUMED | _AIM | _FURTHER
_TEXTS = ("standard", "sensor", "pilot", "device", "test", "unit", "cohorts", "cohort_ita")


def view(page: Page) -> TagChild:
    asked = json.loads(page.choices.get("assumed", "{}"))
    line = w.Line(page, "size")
    standard = standards().get(line.entered("standard") or asked.get("standard", ""))
    lists = {
        "standard": {"": "None"} | {name: one.title for name, one in standards().items()},
        "sensor": {"": "Not stated"}
        | w.as_labels(standard.sensor_margins.keys() if standard else ()),
        "pilot": {"": "None"} | w.as_labels(page.folder.contents()[1]),
        "test": {"": "The generalized test, or the pilot's"}
        | {n: TESTS[n].label for n in DECIDING},
    }

    def boxes(options: dict[str, tuple[str, str]]) -> TagChild:
        return w.fields(
            *(
                line.box(label, name, lists.get(name), hint, value=asked.get(name, ""))
                for name, (label, hint) in options.items()
            )
        )

    form = tags.form(
        line.attributes,
        w.card("What you expect of the device", boxes(_ASSUMED)),
        w.card("What the study is to show", boxes(_AIM)),
        w.folded(
            page,
            "A pilot study, another test, and skin pigment",
            lambda: boxes(_FURTHER),
            is_open=bool(asked.keys() & _FURTHER.keys()),
        ),
        w.row(tags.button("Work it out", type="submit", class_="primary")),
    )
    is_edited = any(
        line.entered(name, asked.get(name, "")) != asked.get(name, "") for name in OPTIONS
    )
    return TagList(
        tags.h2("How many subjects does the study need?"),
        form,
        _answer(page, asked) if asked and not is_edited else None,
        w.row(w.go("Back to the first screen", step=None, assumed=None)),
    )


def _answer(page: Page, asked: dict[str, str]) -> TagChild:
    pilot = page.folder.inside(asked["pilot"]) if "pilot" in asked else None
    key = (json.dumps(asked), pilot and folder_version(pilot))
    answer = products.make(page, "size", key, lambda out: _work_out(asked, pilot, out))
    if waiting := products.unfinished(page, answer, "Working out the power"):
        return waiting
    plan, curve, pdf = answer.result()
    whole = StandardWords.of(plan)
    table = whole.endpoint_table if whole else sentences.size_table(plan)
    return tags.section(
        tags.h3(sentences.answer(plan)),
        tags.p(sentences.summary(plan)),
        w.row(
            products.link(page, "Download the justification as PDF", pdf, lambda: True, "primary")
        ),
        tags.img(src=curve, alt="The power against the number of subjects"),
        w.table(table.header, table.rows),
        tags.small(table.note),
        w.bullets(map(_in_words, plan.notes)),
        class_="card",
        id="size",
    )


def _work_out(asked: dict[str, str], pilot: Path | None, out: Path) -> tuple[Plan, str, Path]:
    options = {
        name: _value(name, asked[name]) for name in OPTIONS.keys() & asked.keys() - {"pilot"}
    }
    if options.get("standard", "") not in ("", *standards()):
        raise InputError("Choose one of the standards.")
    try:
        plan = make_plan(build_request(options, pilot))
    except InputError as error:
        raise InputError(*map(_in_words, error.problems)) from None
    write_document(out / "sample-size", plan, justification.render(plan))
    with style.house_style():
        whole = plan.whole_standard
        figure = (
            justification.endpoint_figure(whole, plan.request.power)
            if whole
            else justification.power_figure(plan)
        )
        return plan, data_uri(style.svg_bytes(figure)), out / "sample-size.pdf"


def _value(name: str, typed: str) -> Any:
    text = typed.replace("−", "-")
    if name in _TEXTS:
        return text
    is_percentage = name in ("power", "dropout", "alpha") and text.endswith("%")
    try:
        number = int(text) if name == "pairs" else float(text.removesuffix("%"))
    except ValueError:
        kind = "a whole number" if name == "pairs" else "a number, with a point for decimals"
        raise InputError(f"“{OPTIONS[name][0]}” is “{typed}”. Write {kind}.") from None
    return number / 100 if is_percentage else number


def _in_words(text: str) -> str:
    def label(flag: re.Match[str]) -> str:
        return f"“{OPTIONS.get(flag[1].replace('-', '_'), (flag[1],))[0]}”"

    return re.sub("--([a-z][a-z-]+)", label, text)
