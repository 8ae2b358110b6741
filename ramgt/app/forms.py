"""A control for any key of the study file, made from what the key may hold."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from htmltools import Tag, TagChild, TagList, tags

from ramgt.app import prose, words
from ramgt.app import widgets as w
from ramgt.app.offers import offered
from ramgt.app.page import Page
from ramgt.app.placement import step_of
from ramgt.app.shapes import ANY_NAME, Shape, key_of, shape_at, study_shape
from ramgt.app.study_file import TABLE_KEYS
from ramgt.app.typed import as_text, is_on
from ramgt.study.further import OF_THE_WHOLE_STUDY
from ramgt.study.yaml_file import Location

_ALL_NAMES_SHOWN = ("margins", "devices")
"""Mappings with few possible names, each of which gets its control at once."""
_MOST_NAMES_SHOWN = 12
_FILES = ("logo", "fonts", "planned")
"""Always picked from a list, even while it is empty."""
_UNSET = {"standard": "None", "test": "Choose …"}
_WIDE = ("title", "standard", "data")


def control_id(at: Location, scope: str = "") -> str:
    return w.identity("setting", at, scope)


@dataclass(frozen=True)
class Form:
    page: Page
    scope: str = ""
    """Tells apart two controls for one setting."""

    def controls(self, above: Location, keys: Iterable[str]) -> Tag:
        return w.fields(*(self.control((*above, key)) for key in keys))

    def section(self, title: str, above: Location, keys: Sequence[str]) -> TagChild:
        """Folded away, with a note of how many of its keys are set."""
        holds = [(*above, key) for key in keys if key in shape_at(above).keys]
        used = sum(self.page.study.get(*at) is not None for at in holds)
        has_fault = any(at[: len(own)] == own for at, _ in self.page.faults for own in holds)
        if not holds:
            return None
        return w.folded(
            self.page,
            title,
            lambda: w.fields(*map(self.control, holds)),
            holds,
            is_open=has_fault,
            note=f"{used} set" if used else "",
        )

    def control(self, at: Location) -> TagChild:
        shape = shape_at(at)
        if shape.is_study:
            keys = [key for key in study_shape().keys if key not in (*OF_THE_WHOLE_STUDY, "data")]
            return self._group(at, self._changes(at, keys))
        if shape.items:
            return self._group(at, self._entries(at, shape.items))
        if shape.keys and shape.is_list:
            return self._values_or_bounds(at, shape)
        if shape.keys:
            return self._keys(at, shape)
        if shape.each:
            return self._mapping(at, shape)
        return self._plain(at, shape)

    def is_list_of_choices(self, at: Location) -> bool:
        shape = shape_at(at)
        return not (shape.keys or shape.items) and bool(offered(self.page, at))

    def _plain(self, at: Location, shape: Shape) -> Tag:
        value, options = self.page.study.get(*at), offered(self.page, at)
        if "narrative" in key_of(at):
            return self._prose(at, as_text(value))
        if shape.is_switch and shape.default is False:
            return self._switch(at)
        if shape.is_switch:
            options = {"true": "Yes", "false": "No"}
            value = None if value is None else is_on(value)
        if shape.is_list and (options or at[-1] in _FILES):
            return self._chips(at, options)
        if options or at[-1] in _FILES:
            default = words.value_label(at, shape.default) if shape.default is not None else ""
            unset = _UNSET.get(str(at[-1]), f"Default: {default}" if default else "Not set")
            return self._field(at, w.select({"": unset} | options, as_text(value), self._sets(at)))
        usual = as_text(shape.default).removesuffix(".0") or None
        box = tags.input(self._sets(at), value=as_text(value, shape), placeholder=usual)
        box.attrs.update({"data-typed": "", "autocomplete": "off"})
        return self._field(at, box, "Separate several with semicolons." if shape.is_list else "")

    def _sets(self, at: Location, **more: Any) -> w.Attributes:
        return w.acts("set_value", at=at, **more) | self._marks(at)

    def _marks(self, at: Location) -> w.Attributes:
        return {
            "id": control_id(at, self.scope),
            "data-key": ".".join(key_of(at)),
            "data-label": words.full_label(at),
        }

    def _field(self, at: Location, control: Tag, usual_hint: str = "", *below: TagChild) -> Tag:
        is_empty = at[-1] in _FILES and len(control.children) < 2
        hint = "Add the file under Files, then choose it here." if is_empty else ""
        faults = self._faults(at)
        control.attrs.update({"aria-invalid": "true" if faults else None})
        is_wide = at[-1] in _WIDE or control.name == "textarea"
        return w.labelled(
            words.label_of(at),
            control,
            *below,
            faults or hint or words.hint_of(at) or usual_hint,
            look="wide" if is_wide else "",
        )

    def _faults(self, at: Location) -> TagChild:
        is_of_values = not shape_at(at).items
        own = [
            text
            for place, text in self.page.faults
            if place == at or (is_of_values and place[:-1] == at and type(place[-1]) is int)
        ]
        return tags.span(" ".join(own), class_="fault") if own else None

    def _switch(self, at: Location) -> Tag:
        tick = tags.input(self._sets(at), type="checkbox", checked=is_on(self.page.study.get(*at)))
        label = tags.label(tick, tags.span(words.label_of(at)), class_="switch")
        return tags.div(label, class_="wide", id=f"{tick.attrs['id']}-field")

    def _prose(self, at: Location, stored: str) -> Tag:
        typed = prose.as_typed(stored)
        hint = words.hint_of(at)
        if typed is None:
            hint = "This section was written as Markdown, or names a file, and is read so."
        attributes = self._sets(at, is_prose=typed is not None) | {"data-typed": ""}
        area = tags.textarea(stored if typed is None else typed, attributes, rows="3")
        return w.labelled(words.label_of(at), area, self._faults(at) or hint, look="wide")

    def _chips(self, at: Location, options: dict[str, str]) -> Tag:
        value = self.page.study.get(*at)
        chosen = [] if isinstance(value, dict) else self.page.study.items(*at)
        chips = []
        for item in chosen:
            name = options.get(as_text(item), as_text(item))
            remove = w.button("×", "remove_item", "link", at=at, item=item)
            remove.attrs["aria-label"] = f"Remove {name}"
            chips.append(tags.span(name, remove, class_="chip"))
        rest = {one: label for one, label in options.items() if one not in chosen}
        first = {"": "Add another …" if chosen else "Choose …"}
        adder = w.select(first | rest, "", w.acts("add_item", at=at) | self._marks(at))
        return self._field(at, adder, "", tags.div(*chips, class_="chips") if chips else None)

    def _group(self, at: Location, *content: TagChild) -> Tag:
        is_removable = key_of(at)[-1] == ANY_NAME and self.page.study.get(*at) is not None
        remove = w.button("Remove", "set_value", "small", at=at) if is_removable else None
        return tags.fieldset(
            tags.legend(words.label_of(at), remove),
            tags.small(self._faults(at) or words.hint_of(at)),
            *content,
            class_="wide",
            id=control_id(at, f"{self.scope} group"),
        )

    def _keys(self, at: Location, shape: Shape) -> TagChild:
        if not shape.is_switch:
            return self._group(at, self.controls(at, shape.keys))
        if not is_on(self.page.study.get(*at)):
            return self._switch(at)
        return TagList(self._switch(at), tags.div(self.controls(at, shape.keys), class_="wide own"))

    def _values_or_bounds(self, at: Location, shape: Shape) -> Tag:
        value = self.page.study.get(*at)
        values = bounds = None
        if not isinstance(value, dict):
            values = self._plain(at, shape)
            values.children[0] = tags.label("Is one of", for_=control_id(at, self.scope))
        if value is None or isinstance(value, dict):
            bounds = [self.control((*at, key)) for key in shape.keys]
        return self._group(at, w.fields(values, bounds))

    def _mapping(self, at: Location, shape: Shape) -> TagChild:
        value, options = self.page.study.get(*at), offered(self.page, at, of_names=True)
        names = list(value) if isinstance(value, dict) else []
        adder = None
        if at[-1] in _ALL_NAMES_SHOWN and 0 < len(options) <= _MOST_NAMES_SHOWN:
            names += options
        else:
            adder, drafted = self._name_box(at, words.adding_label(at), options)
            names += drafted
        own = [self.control((*at, name)) for name in dict.fromkeys(names)]
        if shape.is_plain:
            plain = None if isinstance(value, dict) else self._plain(at, shape)
            return TagList(plain, own, adder)
        return (
            TagList(own)
            if at[-1] == "margins" and not adder
            else self._group(at, w.fields(own, adder))
        )

    def _name_box(self, at: Location, label: str, options: w.Options) -> tuple[Tag, list[str]]:
        """To enter a name changes nothing yet. It brings up the control for that name."""
        own: w.Attributes = {"id": w.identity("name", at), "data-draft": ""}
        box = w.select(options, "", own) if options else tags.input(own, autocomplete="off")
        name = self.page.drafts.get(own["id"], "").strip()
        return w.labelled(label, box), [name] if name else []

    def _entries(self, at: Location, entry: Shape) -> TagChild:
        line = w.Line(self.page, "add_entry", at=at)
        keys = entry.required[:1] if entry.is_text else entry.required
        keys = [*keys, "subject", "row"] if at[-1] == "exclude" else keys
        keys = list(entry.keys) if len(entry.keys) < 3 and not entry.is_text else keys
        boxes = [
            line.box(words.label_of((*at, 0, key)), key, offered(self.page, (*at, 0, key)))
            for key in keys
        ]
        return TagList(self.entries(at), line.form(f"Add to {words.label_of(at).lower()}", *boxes))

    def entries(self, at: Location, note: Callable[[Any], TagChild] = lambda _: None) -> TagChild:
        """Each entry of a list in a line, which unfolds to its controls."""
        keys = list(shape_at((*at, 0)).keys)

        def entry(own: Location, item: Any) -> Tag:
            fold = w.folded(
                self.page,
                "Change",
                lambda: self.controls(own, keys),
                [own],
                is_open=any(place[: len(own)] == own for place, _ in self.page.faults),
            )
            remove = w.button("Remove", "remove_item", "small", at=at, item=item)
            text = tags.div(_in_words(own, item), tags.small(self._faults(own) or note(item)))
            return tags.li(text, remove, fold, id=control_id(own, self.scope))

        items = enumerate(self.page.study.items(*at))
        return tags.ul(*(entry((*at, index), item) for index, item in items), class_="entries")

    def _changes(self, at: Location, keys: Iterable[str]) -> TagChild:
        """The keys in which a further analysis differs from the study, or one of its tables."""
        own = self.page.study.get(*at)
        labels = sorted((words.label_of((*at, key)), key) for key in keys)
        adder, drafted = self._name_box(
            at, "Setting to change", {key: text for text, key in labels}
        )
        changed = dict.fromkeys([*(own if isinstance(own, dict) else ()), *drafted])
        return w.fields([self._change((*at, key)) for key in changed], adder)

    def _change(self, at: Location) -> TagChild:
        study, key = self.page.study, str(at[-1])
        if key in TABLE_KEYS:
            keys = [one for one in shape_at((*at, 0)).keys if one != "data"]
            tables = [(*at, index) for index in range(len(study.items(key)))]
            return [self._group(table, self._changes(table, keys)) for table in tables]
        if not (shape_at(at).items and study.get(key)):
            return self.control(at)
        offers = {"Start from the study's own": study.get(key), "Use none": []}
        buttons = [
            w.button(label, "set_value", "small", at=at, value=value)
            for label, value in offers.items()
            if study.get(*at) != value
        ]
        note = "This list takes the place of the study's."
        note = "This analysis uses none." if study.get(*at) == [] else note
        return TagList(self.control(at), w.row(buttons, note).add_class("wide"))


def way_to(page: Page, at: Location, label: str = "", look: str = "") -> Tag:
    """A button that leads to the setting's control, wherever that is folded away."""
    tables, at = page.study.tables(), with_control(page, at)
    table = tables.index(at[:2]) if at[:2] in tables else 0
    return w.go(
        label or f"Go to “{words.full_label(at)}”",
        look,
        step=step_of(at),
        table=table,
        show=json.dumps(at),
        focus=[control_id(at), control_id(at, " group")],
    )


def with_control(page: Page, at: Location) -> Location:
    """A value in a list has no control of its own, and a whole table has many."""
    if isinstance(at[-1], int) and not shape_at(at).keys:
        return at[:-1]
    if at in page.study.tables():
        missing = (key for key in shape_at(at).required if not page.study.get(*at, key))
        return (*at, next(missing, "data"))
    return at


def _in_words(at: Location, entry: Any) -> str:
    if not isinstance(entry, dict):
        return as_text(entry)
    return " · ".join(f"{words.label_of((*at, key))}: {as_text(entry[key])}" for key in entry)
