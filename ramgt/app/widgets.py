"""The page's building blocks. Text passed to them is escaped; static/app.js makes them act."""

import hashlib
import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal
from urllib.parse import urlencode

from htmltools import Tag, TagChild, tags

from ramgt.app.page import Page
from ramgt.study.yaml_file import Location

Attributes = dict[str, Any]
Options = Mapping[str, str] | Iterable[str]
"""Values with their labels, or values that are their own labels."""

_CHOICES_THAT_DEPEND_ON = {
    "table": ("file", "sheet"),
    "file": ("sheet",),
    "audited": ("compared", "comparison", "condition", "group", "pair", "first_pair"),
    "comparison": ("group", "pair", "first_pair"),
    "condition": ("group", "pair", "first_pair"),
    "group": ("pair", "first_pair"),
}


def identity(*parts: Any) -> str:
    """An id by which an element is known from one drawing to the next."""
    return "c" + hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:12]


def acts(do: str, **arguments: Any) -> Attributes:
    """The attributes of a control that the server acts on."""
    return {"data-action": json.dumps({"do": do, **arguments}), "id": identity(do, arguments)}


def leads(**choices: Any) -> Attributes:
    """The attributes of a control that changes what the tab shows, and nothing else."""
    cleared = {one: None for name in choices for one in _CHOICES_THAT_DEPEND_ON.get(name, ())}
    return {"data-go": json.dumps(cleared | choices), "id": identity("go", choices)}


def button(label: TagChild, do: str, look: str = "", **arguments: Any) -> Tag:
    return tags.button(label, acts(do, **arguments), type="button", class_=look or None)


def go(label: TagChild, look: str = "", **choices: Any) -> Tag:
    attributes = leads(**choices) | {"id": identity("go", choices, look)}
    return tags.button(label, attributes, type="button", class_=look or None)


def download(label: str, kind: str, look: str = "", **query: str) -> Tag:
    return tags.a(label, href=address_of(kind, **query), download="", class_=f"button {look}")


def address_of(kind: str, **query: str) -> str:
    return f"download/{kind}?{urlencode(query, errors='replace')}"


def as_labels(options: Options) -> dict[str, str]:
    return dict(options) if isinstance(options, Mapping) else {one: one for one in options}


def select(options: Options, chosen: str, *attributes: Attributes) -> Tag:
    labels = as_labels(options)
    if chosen not in labels:  # a value from the file is never dropped
        labels = {chosen: chosen or "Choose …"} | labels
    items = (tags.option(text, value=v, selected=v == chosen) for v, text in labels.items())
    return tags.select(*attributes, *items)


def labelled(label: str, control: Tag, *notes: TagChild, look: str = "") -> Tag:
    own = str(control.attrs["id"])
    control.attrs["aria-describedby"] = f"{own}-notes"
    return tags.div(
        tags.label(label, for_=own),
        control,
        tags.small(*notes, id=f"{own}-notes"),
        class_=f"field {look}",
        id=f"{own}-field",
    )


def chooser(label: str, name: str, options: Options, chosen: str) -> Tag:
    """A list that changes what the page shows, and no setting."""
    return labelled(label, select(options, chosen, leads(**{name: None}), {"name": name}))


def message(tone: Literal["good", "bad", "warn", "busy", "plain"], *content: TagChild) -> Tag:
    return tags.div(*content, class_=f"message {tone}")


def card(title: str, *content: TagChild) -> Tag:
    return tags.section(tags.h3(title), *content, class_="card", id=identity("card", title))


def folded(
    page: Page,
    title: str,
    content: Callable[[], TagChild],
    holds: Sequence[Location] = (),
    is_open: bool = False,
    note: str = "",
) -> Tag:
    """Its content is drawn only while it is open. A link to a setting that it `holds` opens it."""
    own = identity("fold", title, holds[:1])
    is_open = page.folds.get(own, is_open or any(page.sought[: len(at)] == at for at in holds))
    summary = tags.summary(title, tags.small(note) if note else None, id=f"{own}-summary")
    return tags.details(
        summary, content() if is_open else None, open=is_open, class_="card", id=own
    )


def row(*content: TagChild) -> Tag:
    return tags.div(*content, class_="row")


def fields(*content: TagChild) -> Tag:
    return tags.div(*content, class_="fields")


def bullets(lines: Iterable[TagChild]) -> Tag:
    return tags.ul(*(tags.li(line) for line in lines))


def entries(lines: Iterable[tuple[TagChild, TagChild]]) -> Tag:
    """Lines of text, each with its controls."""
    return tags.ul(*(tags.li(tags.div(text), row(own)) for text, own in lines), class_="entries")


def table(header: Sequence[str], rows: Iterable[Sequence[TagChild]], look: str = "") -> Tag:
    head = tags.tr(*(tags.th(name, scope="col") for name in header))
    body = (tags.tr(*map(tags.td, cells)) for cells in rows)
    whole = tags.table(tags.thead(head), tags.tbody(*body), class_=f"list {look}")
    return tags.div(whole, class_="sideways")


def scrolling(label: str, content: Tag, look: str = "") -> Tag:
    """The keyboard can scroll it too."""
    return tags.div(
        content, {"aria-label": label}, class_=f"scroll {look}", tabindex="0", role="region"
    )


def picker(label: str, is_folder: bool = False) -> Tag:
    attributes: Attributes = {"webkitdirectory": ""} if is_folder else {"multiple": ""}
    chooser = tags.input(attributes, type="file", id=identity("picker", label))
    return tags.label(label, chooser, class_="button picker")


class Line:
    """Boxes that are sent as a whole. The tab keeps what they hold until then."""

    def __init__(self, page: Page, do: str, **fixed: Any) -> None:
        self.page, self.attributes = page, acts(do, **fixed)

    def entered(self, name: str, at_first: str = "") -> str:
        return self.page.drafts.get(f"{self.attributes['id']}-{name}", at_first).strip()

    def box(
        self,
        label: str,
        name: str,
        options: Options | None = None,
        hint: str = "",
        look: str = "",
        value: str = "",
    ) -> Tag:
        own: Attributes = {"name": name, "id": f"{self.attributes['id']}-{name}", "data-draft": ""}
        if options:
            return labelled(label, select(options, value, own), hint, look=look)
        return labelled(label, tags.input(own, value=value, autocomplete="off"), hint, look=look)

    def form(self, label: str, *boxes: TagChild, note: TagChild = None) -> Tag:
        submit = tags.button(label, type="submit", id=f"{self.attributes['id']}-add")
        return tags.form(
            self.attributes,
            {"data-label": label},
            row(*boxes, submit),
            tags.div(note, role="status"),
            class_="entry",
        )
