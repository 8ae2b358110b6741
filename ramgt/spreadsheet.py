"""Keeps text from being run as a formula when a CSV is opened in a spreadsheet."""

import re

_GUARD = "'"
# A leading guard is guarded too, so that from_text() can undo every change.
_NEEDS_GUARD = re.compile(r"['\t\r\n]|\s*[=+\-@＝＋－＠]")
_SIGNED_NUMBER = re.compile(r"[+-](?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")


def as_text(value: str) -> str:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    if _NEEDS_GUARD.match(value) and not _SIGNED_NUMBER.fullmatch(value):
        return _GUARD + value
    return value


def from_text(cell: str) -> str:
    """The value that as_text() was given."""
    return cell.removeprefix(_GUARD)
