"""The page's building blocks. Text passed to them is escaped; static/app.js makes them act."""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal
from urllib.parse import urlencode

from htmltools import Tag, TagChild, tags

from ramgt.app.study_file import EditedStudy
from ramgt.study.yaml_file import Location

Attributes = dict[str, Any]
_NOT_A_SHINY_INPUT: Attributes = {"data-shiny-no-bind-input": ""}

Options = Mapping[str, str] | Iterable[str]
"""Values with their labels, or values that are their own labels."""


def acts(do: str, **arguments: Any) -> Attributes:
    """A control's attributes: its action, and an id by which it regains the focus."""
    action = json.dumps({"do": do, **arguments})
    identity = "c" + hashlib.sha256(action.encode()).hexdigest()[:12]
    return {"data-action": action, "id": identity} | _NOT_A_SHINY_INPUT


def button(label: TagChild, do: str, look: str = "", **arguments: Any) -> Tag:
    return tags.button(label, acts(do, **arguments), type="button", class_=look or None)


def download(label: str, kind: str, path: str, look: str = "") -> Tag:
    return tags.a(label, href=address_of(kind, path), download="", class_=f"button {look}")


def address_of(kind: str, path: str) -> str:
    return f"download/{kind}?{urlencode({'path': path}, errors='replace')}"


def select(options: Options, chosen: str, *attributes: Attributes) -> Tag:
    labels = dict(options) if isinstance(options, Mapping) else {one: one for one in options}
    labels.setdefault(chosen, chosen or "Choose …")  # a value from the file is never dropped
    items = (tags.option(text, value=v, selected=v == chosen) for v, text in labels.items())
    return tags.select(*attributes, *items)


def labelled(label: str, control: Tag, hint: str = "", look: str = "") -> Tag:
    note = tags.small(hint) if hint else None
    return tags.label(tags.span(label), control, note, class_=f"field {look}")


def chooser(label: str, name: str, options: Options, chosen: str) -> Tag:
    """A list that changes what the page shows, and no setting."""
    return labelled(label, select(options, chosen, acts("choose", name=name)))


def message(tone: Literal["good", "bad", "warn", "busy", "plain"], *content: TagChild) -> Tag:
    return tags.div(*content, class_=f"message {tone}")


def card(title: str, *content: TagChild) -> Tag:
    return tags.section(tags.h3(title), *content, class_="card")


def folded(title: str, *content: TagChild, is_open: bool = False) -> Tag:
    summary = tags.summary(title, id=acts("fold", title=title)["id"])
    return tags.details(summary, *content, open=is_open, class_="card")


def row(*content: TagChild) -> Tag:
    return tags.div(*content, class_="row")


def fields(*content: TagChild) -> Tag:
    return tags.div(*content, class_="fields")


def bullets(lines: Iterable[TagChild]) -> Tag:
    return tags.ul(*(tags.li(line) for line in lines))


def with_keys(text: str) -> TagChild:
    """A message, with the study-file keys that it has in backticks set apart."""
    parts = enumerate(re.split("`([^`]+)`", text))
    return tags.span(*(tags.code(part) if at % 2 else part for at, part in parts))


def scrolling(label: str, content: Tag, look: str = "") -> Tag:
    """The keyboard can scroll it too."""
    attributes = {"aria-label": label, "id": acts("scroll", label=label)["id"]}
    return tags.div(content, attributes, class_=f"scroll {look}", tabindex="0", role="region")


def entry_form(label: str, do: str, *boxes: Tag, **fixed: Any) -> Tag:
    """A line of boxes that is sent as a whole."""
    submit = tags.button(label, type="submit", id=acts(do, **fixed)["id"] + "-add")
    return tags.form(acts(do, **fixed), *boxes, submit, class_="row entry")


def box(label: str, name: str, options: Options | None = None, required: bool = True) -> Tag:
    attributes: Attributes = {"name": name, "required": required, **_NOT_A_SHINY_INPUT}
    control = tags.input(attributes) if options is None else select(options, "", attributes)
    return labelled(label, control, look="wide" if name == "reason" else "")


def removable(entries: Iterable[tuple[str, Location]]) -> Tag:
    """Lines of text, each with a button that removes the setting at its location."""
    lines = [
        tags.li(tags.span(text), button("Remove", "set_value", "small", at=at))
        for text, at in entries
    ]
    return tags.ul(*lines, class_="entries")


def as_text(value: Any) -> str:
    """A setting as its box shows it."""
    if isinstance(value, dict):
        return "; ".join(f"{key} = {as_text(inner)}" for key, inner in value.items())
    if isinstance(value, list):
        return "; ".join(map(as_text, value))
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


@dataclass(frozen=True)
class Controls:
    """Makes the controls for the settings under one location. A key may be dotted."""

    study: EditedStudy
    above: Location = ()

    def text(self, key: str, label: str, hint: str = "", kind: str = "text") -> Tag:
        """`kind` says how the text is read: text, list, numbers or pairs."""
        at = self._at(key)
        value = as_text(self.study.get(*at))
        if key.endswith(("range", "window")):
            value = value.replace("; ", " to ")
        action = acts("set_value", at=at, kind=kind, is_typed=True)
        return labelled(label, tags.input(action, value=value, autocomplete="off"), hint)

    def prose(self, key: str, label: str) -> Tag:
        at = self._at(key)
        action = acts("set_value", at=at, is_typed=True)
        area = tags.textarea(as_text(self.study.get(*at)), action, rows="3")
        return labelled(label, area, look="wide")

    def choice(self, key: str, label: str, options: Options, unset: str, hint: str = "") -> Tag:
        at = self._at(key)
        labels = dict(options) if isinstance(options, Mapping) else {one: one for one in options}
        chosen = as_text(self.study.get(*at))
        return labelled(label, select({"": unset} | labels, chosen, acts("set_value", at=at)), hint)

    def switch(self, key: str, label: str) -> Tag:
        at = self._at(key)
        value = self.study.get(*at)
        is_on = value is not None and as_text(value).casefold() not in ("false", "no", "off", "0")
        tick = tags.input(acts("set_value", at=at), type="checkbox", checked=is_on)
        return tags.label(tick, tags.span(label), class_="switch")

    def _at(self, key: str) -> Location:
        return (*self.above, *key.split("."))
