"""Turns what a Python caller gives into what the command line would: a path and plain settings."""

import csv
import datetime
import numbers
import os
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ramgt.errors import InputError, Problem
from ramgt.study.report_settings import is_markdown_path

if TYPE_CHECKING:
    import pandas as pd

DEFAULT_NAME = "data"

# Stated, so that nothing about a file that we wrote ourselves is left to be guessed.
_CSV_FORMAT = {"encoding": "utf-8", "delimiter": ",", "decimal": ".", "header_row": 1}
_KEYS_OF_PATHS = ("data", "logo", "templates", "planned")


@contextmanager
def as_files(
    source: object, settings: Mapping[str, Any], name: str | None = None
) -> Iterator[tuple[Path, dict[str, Any]]]:
    """Yields the source's path and the settings. DataFrames are CSV files for that long."""
    is_frame = _is_frame(source)
    if not is_frame and not isinstance(source, str | os.PathLike):
        raise TypeError(f"source is a {type(source).__name__}. Give a path or a pandas DataFrame.")
    if name is not None and not is_frame:
        raise InputError("`name` is for a DataFrame. A study is called after its file.")
    if name is not None and (not name.isprintable() or "/" in name or not 0 < len(name) <= 60):
        raise InputError(f"A study cannot be called {name!r}. Use 1 to 60 characters and no slash.")
    if is_frame and settings.get("data") is not None:
        raise InputError("The DataFrame is the data. Remove the setting `data`.")
    with tempfile.TemporaryDirectory(prefix="ramgt-") as scratch:
        converter = _Converter(Path(scratch), starts_here=is_frame)
        plain = converter.plain(settings, ())
        if isinstance(source, str | os.PathLike):
            yield Path(source), plain
            return
        path = converter.store(source, name or DEFAULT_NAME)
        try:
            yield path, _CSV_FORMAT | plain
        except InputError as error:
            problems = (_without_folder(problem, scratch) for problem in error.problems)
            raise InputError(*problems, total=error.total) from None


class _Converter:
    """`starts_here`: there is no study file, so relative paths start at the working folder."""

    def __init__(self, scratch: Path, starts_here: bool) -> None:
        self.scratch, self.starts_here = scratch, starts_here

    def plain(self, value: Any, keys: tuple[str, ...]) -> Any:
        """The value as JSON can hold it, which is how it reaches the workflow's jobs."""
        if _is_frame(value):
            return str(self.store(value, "-".join(key for key in keys if key != "data") or "table"))
        if isinstance(value, Mapping):
            inner = {str(key): self.plain(one, (*keys, str(key))) for key, one in value.items()}
            return _CSV_FORMAT | inner if _is_frame(value.get("data")) else inner
        if isinstance(value, os.PathLike) or (self.starts_here and _names_a_file(value, keys)):
            return str(Path(value).absolute())
        if hasattr(value, "tolist"):  # NumPy's numbers and arrays, and pandas' Series
            return self.plain(value.tolist(), keys)
        if value is None or isinstance(value, str | int | float):
            return value
        if isinstance(value, datetime.date | numbers.Number):
            return str(value)
        if isinstance(value, Iterable) and not isinstance(value, bytes):
            items = sorted(value, key=str) if isinstance(value, set | frozenset) else value
            return [self.plain(item, keys) for item in items]
        raise InputError(
            f"{'.'.join(keys)}: a {type(value).__name__} is no setting. "
            "Give text, a number, a list or a dict."
        )

    def store(self, frame: Any, name: str) -> Path:
        path, number = self.scratch / f"{name}.csv", 1
        while path.exists():
            number += 1
            path = self.scratch / f"{name}-{number}.csv"
        write_frame(frame, path)
        return path


def write_frame(frame: "pd.DataFrame", path: Path) -> None:
    """As CSV, with every digit of every number. The named levels of the index become columns."""
    named = [at for at, level in enumerate(frame.index.names) if level not in (None, *frame)]
    if named:
        frame = frame.reset_index(level=named)
    headings = [
        " ".join(map(str, heading)).strip() if isinstance(heading, tuple) else str(heading)
        for heading in frame.columns
    ]
    columns = [
        ["" if gap else _cell(value) for value, gap in zip(cells.array, cells.isna(), strict=True)]
        for _, cells in frame.items()
    ]
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as stream:
        csv.writer(stream).writerows([headings, *zip(*columns, strict=True)])


def _cell(value: object) -> str:
    # A column of ids turns into floats as soon as one is missing, and 7.0 is still subject 7.
    return str(value).removesuffix(".0") if isinstance(value, numbers.Real) else str(value)


def _is_frame(value: object) -> bool:
    pandas = sys.modules.get("pandas")  # whoever has a DataFrame has imported it
    return pandas is not None and isinstance(value, pandas.DataFrame)


def _names_a_file(value: object, keys: tuple[str, ...]) -> bool:
    if not isinstance(value, str):
        return False
    return keys[-1] in _KEYS_OF_PATHS or ("narrative" in keys and is_markdown_path(value))


def _without_folder(problem: Problem, folder: str) -> Problem:
    prefix = folder + os.sep
    file = problem.file and problem.file.removeprefix(prefix)
    return problem.replacing(message=problem.replace(prefix, ""), file=file)
