"""The sponsor's text prints as it was typed. A study file holds Markdown, so it is escaped."""

import re
from itertools import groupby

_BULLET = re.compile(r"\s*(?:[•·▪◦‣●■\uf0a7\uf0b7\uf0d8\uf0fc]\s*|[-*o§]\t)(?=\S)")
_NUMBERED = re.compile(r"\s*\(?\w{1,3}[.)]\t[^\t]*$")
_QUOTED_CELL = re.compile(r'(?:^|(?<=\t))"((?:[^"\t]|"")*\n(?:[^"\t]|"")*)"(?=\t|$)', re.M)
_MARKUP = re.compile(r"[\\`*_\[\]<>&|~#]")
_STARTS_A_BLOCK = re.compile(r"^(\d*)((?<=\d)[.)]|(?<!\d)[-+=:])")
_ESCAPED = re.compile(r"\\([^\w\s]|_)|(&nbsp;)|&#46;")
_HARD_BREAK = "\\\n"


def to_markdown(typed: str) -> str:
    """Word's bullets become a list, and Excel's cells a table. All else stays as it is."""
    text = re.sub(r"\r\n?|[\v\u2028\u2029]", "\n", typed)
    if "\t" in text:
        text = _QUOTED_CELL.sub(lambda cell: cell[1].replace('""', '"').replace("\n", " "), text)
    blocks = []
    for kind, group in groupby(text.split("\n"), key=_kind):
        lines = list(group)
        if kind == "list":
            blocks.append("\n".join(f"- {_line(_BULLET.sub('', one, 1))}" for one in lines))
        elif kind == "table" and lines[1:]:
            blocks.append(_table([line.split("\t") for line in lines]))
        elif kind != "blank":
            blocks.append(_HARD_BREAK.join(map(_line, lines)))
    # One line that ends so would be taken for the path of a file.
    return re.sub(r"(?i)\.(?=md\Z)", "&#46;", "\n\n".join(blocks))


def as_typed(markdown: str) -> str | None:
    """The text that gives this Markdown. None if someone wrote it as Markdown."""
    blocks = []
    for block in markdown.strip().split("\n\n"):
        lines = block.split("\n")
        if block.startswith("- "):
            lines = [f"• {line[2:]}" for line in lines]
        elif block.startswith("| "):
            lines = ["\t".join(line[2:-2].split(" | ")) for line in (lines[0], *lines[2:])]
        else:
            lines = block.split(_HARD_BREAK)
        blocks.append("\n".join(lines))
    typed = _ESCAPED.sub(lambda one: one[1] or (" " if one[2] else "."), "\n\n".join(blocks))
    return typed if to_markdown(typed) == markdown.strip() else None


def _kind(line: str) -> str:
    if not line.strip():
        return "blank"
    if _BULLET.match(line):
        return "list"
    has_cells = "\t" in line.lstrip("\t") or line.startswith("\t\t")
    return "table" if has_cells and not _NUMBERED.match(line) else "text"


def _escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", text.strip().replace("\t", " "))


def _line(text: str) -> str:
    indent = len(text.expandtabs(4)) - len(text.expandtabs(4).lstrip(" "))
    return "&nbsp;" * indent + _STARTS_A_BLOCK.sub(r"\1\\\2", _escaped(text))


def _table(rows: list[list[str]]) -> str:
    width = max(map(len, rows))
    cells = [[*map(_escaped, row), *[""] * (width - len(row))] for row in rows]
    return "\n".join(f"| {' | '.join(row)} |" for row in (cells[0], ["---"] * width, *cells[1:]))
