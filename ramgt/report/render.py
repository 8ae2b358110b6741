"""Templates to HTML, and HTML to PDF/A, for every document that ramgt writes."""

import base64
import dataclasses
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from ramgt import fonts, numbers
from ramgt.report.document import Document, outline_of
from ramgt.report.outline import Outline
from ramgt.report.pdf import write_pdf
from ramgt.report.sandbox import Copier, Sandbox, kind_of
from ramgt.resources import resource

__all__ = ["data_uri", "html_of", "render_document", "render_html", "write_pdf"]


def data_uri(content: bytes, media_type: str = "image/svg+xml") -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def _css_string(text: str) -> Markup:
    """A CSS string literal that no text can break out of."""
    spelt = fonts.printable(" ".join(str(text).split()))
    return Markup('"' + "".join(c if c.isalnum() else f"\\{ord(c):06x}" for c in spelt) + '"')


def _shipped_section(path: str) -> str | None:
    """ramgt's own sections are blocks of the document, and need no file each."""
    name = re.fullmatch(r"sections/([\w-]+)\.html", path)
    return name and f'{{% set name = "{name[1]}" %}}{{% include "ramgt/section.html" %}}'


def _place_in(item: object, items: list[object]) -> int:
    return next(place for place, other in enumerate(items) if other is item)


class _NotingLoader(jinja2.ChoiceLoader):
    """Notes the name of each template that is used."""

    used: set[str]

    def load(self, environment: jinja2.Environment, name: str, *rest: Any) -> jinja2.Template:
        self.used.add(name.removeprefix("ramgt/"))
        return super().load(environment, name, *rest)


def _environment(overrides: Path | None, used: set[str] | None = None) -> jinja2.Environment:
    files = jinja2.FileSystemLoader(resource("templates"))
    shipped = jinja2.ChoiceLoader([files, jinja2.FunctionLoader(_shipped_section)])
    loaders: list[jinja2.BaseLoader] = [jinja2.PrefixLoader({"ramgt": shipped}), shipped]
    if overrides is not None:
        loaders.insert(1, jinja2.FileSystemLoader(overrides, encoding="utf-8-sig"))
    loader = _NotingLoader(loaders)
    loader.used = set() if used is None else used
    environment = Sandbox(
        loader=loader,
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(css_string=_css_string, kind_of=kind_of, place_in=_place_in)
    environment.globals.update(
        numbers=Copier().plain(numbers), serif_stack=Markup(fonts.SERIF_STACK)
    )
    return environment


def render_document(
    template: str,
    context: Mapping[str, Any],
    overrides: Path | None = None,
    used: set[str] | None = None,
) -> tuple[str, Outline]:
    """The HTML, and what it holds. Files in `overrides` replace the shipped ones.

    The templates get read-only copies of the context; see `ramgt.report.sandbox`. `used` is
    given the name of each that is read.
    """
    copier = Copier()
    return _render(_environment(overrides, used), template, copier.plain(context), copier)


def render_html(template: str, context: Mapping[str, Any]) -> str:
    """Renders a shipped template, which nobody can replace and so gets the context as it is.

    The macros of macros.html are there as `doc`.
    """
    return _render(_environment(None), template, context, Copier())[0]


def html_of(document: Document) -> str:
    known = outline_of(document.blocks)
    return _render(_environment(None), "document.html", vars(document), Copier(), known)[0]


def _render(
    environment: jinja2.Environment,
    template: str,
    context: Mapping[str, Any],
    copier: Copier,
    known: Outline | None = None,
) -> tuple[str, Outline]:
    outline = known or Outline()
    # The first pass learns the numbers that the contents and forward references need.
    for _ in range(1 if known else 2):
        # A new object, since the copier remembers the old one as it was: empty.
        known, outline = dataclasses.replace(outline), Outline()
        so_far = copier.plain(outline)
        macros = environment.get_template("macros.html").make_module(
            {"outline": so_far, "known": copier.plain(known)}
        )
        html = environment.get_template(template).render(
            {**context, "doc": macros, "so_far": so_far}
        )
    return html, outline
