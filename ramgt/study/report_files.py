"""Opens the narrative files, the logo and the fonts that a study names, within their limits."""

import codecs
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from ramgt import fonts
from ramgt.errors import InputError, Problem
from ramgt.study.report_settings import (
    LONGEST_NARRATIVE,
    ReportOptions,
    check_narrative,
    is_markdown_path,
)

if TYPE_CHECKING:
    from PIL.Image import Image

MOST_LOGO_PIXELS = 25_000_000


def check_report_files(options: ReportOptions, folder: Path) -> None:
    """Raises InputError now, rather than once the analysis has run."""
    for _, given in options.narrative:
        if is_markdown_path(given):
            read_narrative(folder, given)
    if options.logo:
        with opened_logo(folder, options.logo):
            pass
    for name in options.fonts:
        try:
            fonts.characters_of(folder / name)
        except ValueError as error:
            cure = "Name a TrueType or OpenType file (.ttf or .otf) that holds one font."
            message = f"{name}: report.fonts cannot use this file: {error}. {cure}"
            problem = Problem(message, file=name, column="report.fonts", cure=cure)
            raise InputError(problem) from error


def read_narrative(folder: Path, name: str) -> str:
    # A character takes four bytes at most, so this is enough to tell that a file is too long.
    most_bytes = 4 * (LONGEST_NARRATIVE + 3)
    try:
        with (folder / name).open("rb") as file:
            content = file.read(most_bytes)
        encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        text = codecs.getincrementaldecoder(encoding)().decode(content, len(content) < most_bytes)
        return check_narrative(text)
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        cure = "Save it as UTF-8."
        message = f"{name}, line {line}: the text is not UTF-8. {cure}"
        raise InputError(Problem(message, file=name, row=line, cure=cure)) from error
    except (OSError, ValueError) as error:
        raise InputError(Problem(f"{name}: {error}.", file=name)) from error


@contextmanager
def opened_logo(folder: Path, name: str) -> "Iterator[Image]":
    """The picture, with its size checked before any pixel is decoded."""
    from PIL import Image

    def refusal(cause: str, cure: str) -> InputError:
        message = f"{name}: report.logo {cause}. {cure}"
        return InputError(Problem(message, file=name, column="report.logo", cure=cure))

    too_large = refusal(
        f"has more than {MOST_LOGO_PIXELS:,} pixels", "Scale it down; 1,600 by 500 is plenty."
    )
    try:
        with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
            logo = Image.open(folder / name, formats=["PNG", "JPEG"])
        with logo:
            if logo.width * logo.height > MOST_LOGO_PIXELS:
                raise too_large
            yield logo
    except InputError:
        raise
    except Image.DecompressionBombError as error:
        raise too_large from error
    except (OSError, ValueError) as error:
        raise refusal("cannot be read as a picture", "Save it as a PNG or JPEG file.") from error
