"""figures.json: the figures that were drawn, with their captions, and why others were not."""

from ramgt.documents import Document

CATALOGUE_FILE = "figures.json"


class FigureEntry(Document):
    name: str
    """The stem of its .svg and .png files."""
    kind: str
    comparison: int | None
    """Index into the results' comparisons; None for a figure of the whole study."""
    title: str
    caption: str


class AbsentFigure(Document):
    kind: str
    comparison: int
    reason: str


class Catalogue(Document):
    figures: list[FigureEntry]
    absent: list[AbsentFigure]
